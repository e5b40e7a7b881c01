"""The source's model, printed or corrected: a parabola across the film, and its lowest point."""

from typing import Any

import numpy as np

from mosbook.models.compile import compiled
from mosbook.models.device import Value
from mosbook.models.double_gate import channel

parabola = compiled("double_gate.potential")
diffusion = compiled("double_gate.current")
printed = compiled("double_gate.printed")


def _steps(device: Any) -> channel.Pair:
    """The rises of the long-channel potential at the two joints, V."""
    first, second, third = device.work_functions
    return first - second, second - third


def _gates(device: Any, V_GS: Value, V_DS: Value, first: bool = False) -> list[channel.Section]:
    """The solution under each gate, or only under the `first`."""
    level = parabola.long_channel_potential(device, V_GS=V_GS, V_FB=device.flat_band_voltages[0])
    steps, U_s = _steps(device), device.V_bi - level
    U_d = U_s + (V_DS - sum(steps))
    return channel.sections(
        device.lengths, device.lam, level=level, steps=steps, U_s=U_s, U_d=U_d, first=first
    )


def potential(device: Any, x: Value, y: Value, V_GS: Value, V_DS: Value) -> Value:
    """The potential (V) in the film."""
    gates = _gates(device, V_GS, V_DS)
    psi_s, V_FB = channel.potential(gates, x), channel.under(gates, x, device.flat_band_voltages)
    return parabola.film_potential(device, y=y, psi_s=psi_s, V_GS=V_GS, V_FB=V_FB)


def minimum(device: Any, V_GS: Value, V_DS: Value) -> channel.Triple:
    """The place (m) and value (V) of the surface minimum, and the flat-band voltage above it."""
    (first,) = _gates(device, V_GS, V_DS, first=True)
    (x, lowest), found = first.minimum(), first.has_minimum()
    if device.variant != "printed":  # with falling work functions no later minimum is lower
        found = found & (x >= first.x_a) & (x <= first.x_b) & (np.minimum(*_steps(device)) >= 0)
    usual = x, lowest, device.flat_band_voltages[0]
    if found.all():
        return usual
    gates = _gates(device, V_GS, V_DS)
    place, lowest = channel.minimum(gates, device.V_bi)
    V_FB = channel.under(gates, place, device.flat_band_voltages)
    x, psi_min, V_FB = map(np.where, [found] * 3, usual, (place, lowest, V_FB))
    return x, psi_min, V_FB


def barrier(device: Any, V_GS: Value, V_DS: Value) -> channel.Pair:
    """R_n (m³) of a barrier as long as the channel, and the electrons per area on it (1/m²)."""
    _, psi_min, V_FB = minimum(device, V_GS, V_DS)
    psi_c = diffusion.centre_potential(device, psi_min=psi_min, V_GS=V_GS, V_FB=V_FB)
    at_top = {"psi_min": channel.bounded(psi_min), "psi_c": channel.bounded(psi_c)}
    # With the neutral film's density for its prefactor, the current counts the electrons.
    N_top = diffusion.current(device, K=diffusion.electron_density(device, psi=0), **at_top)
    return device.L / N_top, N_top


def control(device: Any, V_GS: Value, V_DS: Value) -> Value:
    """The share of a step in gate voltage that reaches the minimum."""
    x = minimum(device, V_GS, V_DS)[0]
    eta = diffusion.gate_control(device, x=x)
    if device.variant != "printed":
        return eta
    real = _gates(device, V_GS, V_DS)[0].has_minimum()
    return np.where(real, printed.printed_control_at(device, x=x), eta)
