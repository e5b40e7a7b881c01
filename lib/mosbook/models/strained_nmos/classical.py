"""Chapter 3's improved variant with classical electrons: where they are, and their net flow.

`state` holds the long channel's W_d, psi_0 and lam at the gate voltage in question. For `surface`
it also holds the junctions' shares w_S and w_D.
"""

import numpy as np

from mosbook.models.compile import compiled
from mosbook.models.device import Value
from mosbook.models.strained_nmos.stack import StrainedStack

_potential = compiled("strained_nmos.potential")
_exchange = compiled("strained_nmos.exchange")
_surface = compiled("strained_nmos.surface")


def inversion_layer(
    stack: StrainedStack, x: Value, V_DS: Value, state: dict[str, Value]
) -> tuple[Value, Value]:
    """The surface potential and the electrons' voltage (V) at `x`, without the junctions' pull."""
    ends = {"u_S": _screening(stack, 0.0, state), "u_D": _screening(stack, V_DS, state)}
    u, first = (  # round-off must not take the charge below the drain's
        np.maximum(_surface.charge_profile(stack, x=place, **ends), ends["u_D"])
        for place in (x, 0.0)
    )
    V_ch = _channel_voltage(stack, u, state) - _channel_voltage(stack, first, state)
    return _surface.screened_potential(stack, u_n=u, **state), V_ch


def surface(
    stack: StrainedStack, x: Value, V_GS: Value, V_DS: Value, state: dict[str, Value]
) -> tuple[Value, Value]:
    """The same two voltages, which the junctions pull towards their own."""
    psi_s, V_ch = inversion_layer(stack, x, V_DS, state)
    source, drain = (_surface.overlap_potential(stack, V_GS=V_GS, V_ch=V) for V in (0.0, V_DS))
    shares = {"w_S": state["w_S"], "w_D": state["w_D"]}
    return (
        _potential.weighted_potential(V_bi=source, psi_0=psi_s, V_DS=drain - source, **shares),
        _potential.weighted_potential(V_bi=0.0, psi_0=V_ch, V_DS=V_DS, **shares),
    )


def overlap_density(stack: StrainedStack, V_GS: Value, V_ch: Value) -> Value:
    """Current density (A/m²) into the gate from a junction at `V_ch` (V)."""
    return local_density(stack, V_GS, _surface.overlap_potential(stack, V_GS=V_GS, V_ch=V_ch), V_ch)


def local_density(stack: StrainedStack, V_GS: Value, psi_s: Value, V_ch: Value) -> Value:
    """Current density (A/m²) from a surface at `psi_s`, whose electrons are at `V_ch` (V)."""
    V_ox = _potential.oxide_voltage(stack, V_GS=V_GS, psi_s=psi_s)
    return surface_density(stack, V_ox, V_GS - V_ch, psi_s - V_ch - stack.V_bi)


def surface_density(stack: StrainedStack, V_ox: Value, V_F: Value, height: Value) -> Value:
    """Current density (A/m²) where the Fermi level is `height` (V) above the band edge."""
    return _net_flow(stack, V_ox, V_F, height / stack.phi_t, _electrode(stack, -V_ox))


def junction_density(stack: StrainedStack, V_ox: Value) -> Value:
    """Current density (A/m²) between two n⁺ electrodes, both doped as the gate is."""
    eta_s, eta_g = _electrode(stack, V_ox), _electrode(stack, -V_ox)
    return _net_flow(stack, V_ox, V_ox + stack.phi_t * (eta_s - eta_g), eta_s, eta_g)


def _screening(stack: StrainedStack, V_ch: Value, state: dict[str, Value]) -> Value:
    """The inversion charge at a channel voltage, by Newton's method from an estimate."""
    u = np.logaddexp(0, 1 + (_channel_voltage(stack, 1.0, state) - V_ch) / stack.phi_t)
    for _ in range(4):
        u = _surface.newton_step(stack, u_n=u, V_ch=V_ch, **state)
    return u


def _channel_voltage(stack: StrainedStack, u: Value, state: dict[str, Value]) -> Value:
    Q_inv = _surface.inversion_charge(stack, u_n=u, **state)
    return _surface.channel_voltage(stack, u_n=u, Q_inv=Q_inv, **state)


def _electrode(stack: StrainedStack, V_acc: Value) -> Value:
    return _exchange.electrode_level(stack, N_e=stack.N_poly, V_acc=np.maximum(V_acc, 0))


def _net_flow(stack: StrainedStack, V_ox: Value, V_F: Value, eta_s: Value, eta_g: Value) -> Value:
    local = {"V_ox": V_ox, "V_F": V_F, "eta_s": eta_s, "eta_g": eta_g}
    local["E_s"] = _exchange.silicon_energy(stack, **local)
    local["E_gate"] = _exchange.gate_energy(stack, **local)
    local["eta_0"] = _exchange.open_level(stack, **local)
    local["T_ox"] = _exchange.transmission(stack, **local)
    return _exchange.exchange_density(stack, J_T=_exchange.thermal_density(stack), **local)
