"""The gate current of a simulated nMOSFET, from the exact transmission of its oxide.

DEVSIM gives the oxide voltage, the band edge and the electrons' Fermi level along the gate. At each
point, Schrödinger's equation is solved across the barrier in Airy functions, and the transmission
is summed over the two electrodes' Fermi seas. The gate current does not act back on the potential.

Both electrodes have one parabolic band, and lateral motion plays no part in the transmission.
Energies are per elementary charge (V), and masses are in electron masses.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import airy, airye

from mosbook.constants import eps_0, eps_ox, eps_si, hbar, m_0, q
from mosbook.reference import planar
from mosbook.reference.checks import Array, biases, within
from mosbook.reference.materials import thermal_voltage

_ENERGIES = 48  # nodes of Gauss's rule
_FLAT = 1e-5  # V: a smaller tilt is given this value, since Airy's scale diverges without one
_ALONG_OXIDE = (
    "oxide_voltage",
    "surface_density",
    "sheet_density",
    "surface_E_c",
    "surface_E_v",
    "surface_E_F",
)


def _airy(s: Array) -> Array:
    """Ai, Ai', Bi and Bi' without their exponential growth or decay."""
    under = s > 0
    values = np.empty((4, *s.shape))
    values[:, under], values[:, ~under] = airye(s[under]), airy(s[~under])
    return values


def transmission(
    entering: ArrayLike,
    leaving: ArrayLike,
    near: ArrayLike,
    far: ArrayLike,
    *,
    thickness: float,
    m_ox: float,
    mass: float,
) -> Array:
    """The probability that an electron crosses a barrier with a straight top.

    Parameters
    ----------
    entering, leaving
        Its kinetic energy before and behind the barrier, V; both positive.
    near, far
        The height of the barrier above the electron at the two faces, V; of either sign.
    thickness
        Of the barrier, m.
    m_ox, mass
        The electron's mass inside and outside the barrier.
    """
    entering, leaving, near, far = np.broadcast_arrays(
        *map(np.asarray, (entering, leaving, near, far))
    )
    wavenumber = np.sqrt(2 * m_0 * q) / hbar
    tilt = np.where(np.abs(far - near) < _FLAT, _FLAT, far - near)
    rate = np.cbrt(wavenumber**2 * m_ox * tilt / thickness)  # of Airy's argument with distance
    start = np.asarray(wavenumber**2 * m_ox * (near + far - tilt) / (2 * rate**2))
    end = np.asarray(start + rate * thickness)
    (a1, da1, b1, db1), (a2, da2, b2, db2) = _airy(start), _airy(end)
    growth = 2 / 3 * (np.maximum(end, 0) ** 1.5 - np.maximum(start, 0) ** 1.5)
    up, down = np.exp(growth - np.abs(growth)), np.exp(-growth - np.abs(growth))

    # The matrix that carries the wave and its slope over the mass across, less exp|growth|.
    slope = rate / m_ox
    m11 = np.pi * (a2 * db1 * down - b2 * da1 * up)
    m12 = np.pi * (b2 * a1 * up - a2 * b1 * down) / slope
    m21 = np.pi * (da2 * db1 * down - db2 * da1 * up) * slope
    m22 = np.pi * (db2 * a1 * up - da2 * b1 * down)
    v1, v2 = (wavenumber * np.sqrt(energy / mass) for energy in (entering, leaving))
    reflected = (v2 * m11 + v1 * m22) ** 2 + (m21 - v1 * v2 * m12) ** 2
    return np.asarray(4 * v1 * v2 * np.exp(-2 * np.abs(growth)) / reflected)


def electrode_level(field: ArrayLike, doping: float, mass: float, T: float = 300.0) -> Array:
    """The Fermi level above the band edge (V) at the surface of an n⁺ electrode.

    ``field`` (V/m) is the oxide's, positive where it draws electrons to the surface; a depleted
    surface keeps the bulk's level. The first integral of Poisson's equation is solved for it.
    """
    V_t = thermal_voltage(T)
    stress = (eps_ox * np.maximum(field, 0)) ** 2 / (2 * eps_si * q * V_t * doping)
    bending = np.log1p(stress + np.sqrt(2 * stress))
    for _ in range(6):
        excess = np.expm1(bending)
        bending = bending - (excess - bending - stress) / np.maximum(excess, 1e-12)
    return np.asarray(V_t * (bending + np.log(doping / _states(mass, V_t))))


def _states(mass: float, V_t: float) -> float:
    return float(2 * (mass * m_0 * q * V_t / (2 * np.pi * hbar**2)) ** 1.5)


def current_density(
    V_ox: ArrayLike,
    V_F: ArrayLike,
    silicon_level: ArrayLike,
    gate_level: ArrayLike,
    *,
    t_ox: float,
    phi_ox: float,
    m_ox: float,
    mass: float,
    T: float = 300.0,
) -> Array:
    """Tsu and Esaki's integral: the density of the current into the gate, A/m².

    Parameters
    ----------
    V_ox, V_F
        The oxide voltage, and the height of the silicon's Fermi level above the gate's, V.
    silicon_level, gate_level
        Each electrode's Fermi level above its band edge at the oxide, V.
    t_ox, phi_ox
        The oxide's thickness (m), and its barrier above the silicon's band edge (V).
    m_ox, mass
        The electron's mass in the oxide and in the electrodes.
    """
    V_t = thermal_voltage(T)
    given = np.broadcast_arrays(V_ox, V_F, silicon_level, gate_level)
    V_ox, V_F, silicon, level = (np.asarray(a, dtype=float)[..., None] for a in given)
    gate = silicon - V_F  # from here on, energies are measured from the silicon's band edge
    gate_edge = gate - level
    bottom = np.maximum(0, gate_edge)
    width = np.maximum(np.maximum(silicon, gate) - bottom, 0) + 25 * V_t
    # Not the models' cached rule: importing it would key every stored result to their code.
    nodes, weights = np.polynomial.legendre.leggauss(_ENERGIES)
    root = (nodes + 1) / 2  # the transmission starts as the root of the energy
    E = bottom + width * root**2
    supply = np.logaddexp(0, (silicon - E) / V_t) - np.logaddexp(0, (gate - E) / V_t)
    through = transmission(
        E, E - gate_edge, phi_ox - E, phi_ox - V_ox - E, thickness=t_ox, m_ox=m_ox, mass=mass
    )
    rate = q**3 * mass * m_0 * V_t / (2 * np.pi**2 * hbar**3)
    return np.asarray(rate * np.sum(through * supply * width * root * weights, axis=-1))


def terminal_currents(
    transistor: dict[str, Array], density: Array, L: float, W: float
) -> dict[str, Array]:
    """The currents (A) of :func:`solve`, from the `density` (A/m²) along a simulated gate."""
    x, sheet = transistor["x"], transistor["sheet_density"]
    middle = (x[1:] + x[:-1]) / 2
    strips = W * np.diff(x) * (density[..., 1:] + density[..., :-1]) / 2
    inside = (middle > 0) & (middle < L)
    # An electron reaches the drain in proportion to the resistance between it and the source.
    resistance = inside * np.diff(x) / np.sqrt(sheet[..., 1:] * sheet[..., :-1])
    share = (resistance.cumsum(axis=-1) - resistance / 2) / resistance.sum(axis=-1, keepdims=True)
    return {
        "gate_current": strips.sum(axis=-1),
        "source_overlap_current": strips[..., middle < 0].sum(axis=-1),
        "drain_overlap_current": strips[..., middle > L].sum(axis=-1),
        "gate_channel_current": strips[..., inside].sum(axis=-1),
        "drain_current": transistor["current"] - (share * strips).sum(axis=-1),
    }


def solve(
    *,
    V_GS: ArrayLike,
    V_DS: ArrayLike,
    L: float,
    W: float,
    t_ox: float,
    channel: dict[str, float],
    phi_ox: float,
    m_ox: float,
    mass: float,
    N_poly: float,
    outputs: Sequence[str] = (),
    **transistor: Any,
) -> dict[str, Array]:
    """Simulate an nMOSFET at 300 K, and add up what tunnels through its oxide.

    Parameters
    ----------
    V_GS, V_DS, L, W, t_ox, outputs, **transistor
        As for :func:`.planar.solve`.
    channel
        The one layer of the body. Its ``N_c`` follows from ``mass``.
    phi_ox, m_ox, mass
        As for :func:`current_density`.
    N_poly
        The gate's doping, 1/m³. It sets the gate's supply of electrons; its depletion is ignored.

    Returns
    -------
    dict
        What :func:`.planar.solve` returns, where ``current`` is the channel's alone, and in A:
        ``gate_current``, into the gate; its parts ``source_overlap_current``,
        ``drain_overlap_current`` and ``gate_channel_current``; and ``drain_current``, into the
        drain, which collects what tunnels on its side of the channel's barrier. With the output
        ``"oxide"`` or ``"surface"``, ``tunnelling_density`` (A/m²) is given along ``x``.
    """
    barrier = {
        "phi_ox": within("phi_ox", phi_ox, 0.5, 6, "V"),
        "m_ox": within("m_ox", m_ox, 0.05, 3),
        "mass": within("mass", mass, 0.05, 3),
    }
    within("N_poly", N_poly, 1e24, 1e27, "1/m³")
    for name, fixed in (("T", 300.0), ("eps_ox", eps_ox / eps_0)):
        within(name, transistor.get(name, fixed), fixed - 1e-9, fixed + 1e-9)
    V_GS, V_DS = biases(V_GS=V_GS, V_DS=V_DS)
    layer = {**channel, "N_c": _states(mass, thermal_voltage(300.0))}
    sizes = {"L": L, "W": W, "t_ox": t_ox, "layers": [layer], **transistor}
    result = planar.solve(V_GS=V_GS, V_DS=V_DS, outputs=[*outputs, "oxide"], **sizes)

    V_ox, E_F = result["oxide_voltage"], result["surface_E_F"]
    gate_level = electrode_level(-V_ox / t_ox, N_poly, mass)
    silicon_level = E_F - result["surface_E_c"]
    V_F = V_GS[..., None] + E_F
    density = current_density(V_ox, V_F, silicon_level, gate_level, t_ox=t_ox, **barrier)
    result |= terminal_currents(result, density, L, W) | {"tunnelling_density": density}
    unasked = [] if "oxide" in outputs else list(_ALONG_OXIDE)
    if not {"oxide", "surface"} & set(outputs):
        unasked += ["x", "tunnelling_density"]
    return {name: np.asarray(value) for name, value in result.items() if name not in unasked}
