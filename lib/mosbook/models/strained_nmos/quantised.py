"""Chapter 3's improved variant with quantised electrons, under a gate that depletes.

Subbands and slices of a free band leak by one law. Both run along a last axis, so whatever goes
with them passes through `last`.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from mosbook.constants import chi_si, q
from mosbook.models.compile import compiled
from mosbook.models.device import Value
from mosbook.models.modes import last
from mosbook.models.special import gauss
from mosbook.models.strained_nmos.box import Pull

_potential = compiled("strained_nmos.potential")
_law = compiled("strained_nmos.tunnelling")
_exchange = compiled("strained_nmos.exchange")
_surface = compiled("strained_nmos.surface")
_well = compiled("strained_nmos.subbands")
_gate = compiled("strained_nmos.gate")

_M_L, _M_T = 0.916, 0.19  # silicon's masses; (m_l m_t²)^(1/3) is the 0.32 of the source's Table 1
#: The two valleys normal to a (100) surface, and the four in its plane, which tension raises.
_VALLEYS = {
    "g_v": np.array([2.0, 4.0]),
    "m_z": np.array([_M_L, _M_T]),
    "m_p": np.array([_M_T, np.sqrt(_M_L * _M_T)]),
}
_AIRY_ZEROS = np.array([2.338107, 4.087949, 5.520560, 6.786708])
_SLICES = 12  # of a free band


def _newton(miss: Callable[[Value], Value], x: Value, steps: int) -> Value:
    """Newton's method, for a function that bends one way only and an `x` of the order of one."""
    for _ in range(steps):
        here = miss(x)
        x = x - here * 1e-6 / (miss(x + 1e-6) - here)
    return x


class Electrode:
    """A piece of n⁺ silicon with a `doping` (1/m³), whose two ladders are raised by `lift` (V)."""

    def __init__(self, device: Any, doping: Value, lift: Value) -> None:
        given = {"T": last(device.T), "phi_t": last(device.phi_t), **_VALLEYS}

        def total(equation: Callable[..., Value], level: Value) -> Value:
            return equation(E_Fc=last(level) - lift, **given).sum(axis=-1)

        self.doping = doping
        #: The Fermi level above the band edge (V), and the screening length (m).
        self.level = _newton(lambda E: np.log(total(_gate.free_density, E) / doping), 0.0, 8)
        self.screening = _gate.screening_length(n_slope=total(_gate.free_slope, self.level))

    def depth(self, charge: Value) -> Value:
        """The mean depth (m) at which it holds `charge` (C/m²)."""
        return _gate.charge_depth(Q_g=charge, N_e=self.doping, l_s=self.screening)

    def drop(self, charge: Value) -> Value:
        """The potential of its neutral part above that of its face, V."""
        return _gate.electrode_drop(Q_g=charge, w_e=self.depth(charge))


class Layer(NamedTuple):
    """The inversion layer at a point of a long channel."""

    Q_inv: Value  # C/m²
    Q_dep: Value  # C/m²
    psi_s: Value  # V
    V_ch: Value  # the electrons' voltage, V
    levels: Value  # V above each ladder's band edge at the surface, along the last axis
    fermi: Value  # V above the lower band edge at the surface


class QuantisedStack:
    """The electrons on both sides of the oxide of `device`, a `StrainedNmos`."""

    def __init__(self, device: Any) -> None:
        self.device, self.phi_t = device, device.phi_t
        self.lift = last(device.E_split) * np.array([0.0, 1.0])
        self.gate = Electrode(device, device.N_poly, 0.0)
        self.junction = Electrode(device, device.N_sd, self.lift)
        #: The mass m_z, the states N_2 and the band edge's `lift` (V) of each subband.
        self.subbands = self._ladders(len(_AIRY_ZEROS))

    @cached_property
    def _pull(self) -> Pull:
        return Pull(self.device)

    def _ladders(self, count: int) -> dict[str, Value]:
        """The constants of `count` levels in each ladder."""
        each = {name: np.repeat(values, count) for name, values in _VALLEYS.items()}
        N_2 = _well.sheet_states(phi_t=last(self.phi_t), **each)
        return {"m_z": each["m_z"], "N_2": N_2, "lift": np.repeat(self.lift, count, axis=-1)}

    def capacitance(self, charge: Value) -> Value:
        """The gate's `charge` (C/m²) over the voltage on the oxide and the gate, F/m²."""
        return _gate.gate_capacitance(self.device, w_e=self.gate.depth(charge))

    def charge(self, voltage: Value, facing: Electrode | None = None) -> Value:
        """The gate's charge (C/m²) for a `voltage` on gate, oxide and any electrode `facing` it."""
        C_ox = self.device.C_ox

        def miss(V_ox: Value) -> Value:
            beyond = facing.drop(-C_ox * V_ox) if facing else 0.0
            return V_ox + self.gate.drop(C_ox * V_ox) - beyond - voltage

        return C_ox * _newton(miss, voltage, 7)

    def occupied(self, levels: Value, fermi: Value) -> Value:
        """The electrons per m² in each subband."""
        ladder = {"N_2": self.subbands["N_2"], "E_Fc": last(fermi) - self.subbands["lift"]}
        return _well.subband_density(E_s=levels, phi_t=last(self.phi_t), **ladder)

    def holding(self, Q_inv: Value, V_GS: Value) -> Layer:
        """The layer that holds the charge `Q_inv` (C/m²) under the gate voltage `V_GS` (V)."""
        device, Q_dep = self.device, 0.0
        for _ in range(3):  # the electrons take their share of the drive, and acceptors the rest
            C_g = self.capacitance(Q_inv + Q_dep)
            rest = np.maximum(V_GS - Q_inv / C_g, device.V_FB + 1e-9)
            Q_dep = q * device.N_A * _potential.consistent_width(device, V_GS=rest, C_ox=C_g)
        state = {"Q_inv": Q_inv, "Q_dep": Q_dep, "V_GS": V_GS, "C_g": C_g}
        field, zeros = _well.well_field(**state), np.tile(_AIRY_ZEROS, 2)
        levels = _well.subband_level(F_well=last(field), a_n=zeros, m_z=self.subbands["m_z"])

        def miss(fermi: Value) -> Value:
            return np.log(q * self.occupied(levels, fermi).sum(axis=-1) / Q_inv)

        filling = Q_inv / (q * self.subbands["N_2"][..., 0])  # were the lowest subband alone
        start = levels[..., 0] + self.phi_t * (np.log(-np.expm1(-filling)) + filling)
        fermi = _newton(miss, start, 4)
        psi_s = _gate.charged_potential(device, **state)
        V_ch = _gate.layer_voltage(device, E_Fc=fermi, **state)
        return Layer(Q_inv, Q_dep, psi_s, V_ch, levels, fermi)

    def layer(self, x: Value, V_GS: Value, V_DS: Value) -> Layer:
        """The layer at `x` (m), without the junctions' pull. Accumulation counts as flat band."""
        device = self.device
        V_GS = np.maximum(V_GS, device.V_FB + self.phi_t)
        C_g = self.capacitance(self.charge(V_GS - device.V_FB) / 2)
        # As with classical electrons, the charge is counted as u times this unit.
        unit = _surface.inversion_charge(device, u_n=1.0, W_d=device.W_T, C_ox=C_g)
        V_GS, unit, V_DS = np.broadcast_arrays(V_GS, unit, V_DS)
        ends = np.stack([0 * V_DS, V_DS])

        def miss(log_u: Value) -> Value:
            return self.holding(unit * np.exp(log_u), V_GS).V_ch - ends

        most = np.maximum(self.charge(V_GS - device.V_FB - device.psi_T) / unit, 1)
        estimate = np.minimum(np.logaddexp(0, 1 + miss(0.0) / self.phi_t), most)
        source, drain = np.exp(_newton(miss, np.log(estimate), 5))
        u, first = (  # round-off must not take the charge below the drain's
            np.maximum(_surface.charge_profile(device, x=place, u_S=source, u_D=drain), drain)
            for place in (x, 0.0)
        )
        found = self.holding(unit * u, V_GS)
        V_ch = np.where(V_DS > 0, found.V_ch - self.holding(unit * first, V_GS).V_ch, 0.0)
        return found._replace(V_ch=np.clip(V_ch, 0, V_DS))

    def overlap(self, V_GS: Value, V_ch: Value) -> tuple[Value, Value]:
        """The surface potential (V) and the gate's charge (C/m²) over a junction at `V_ch` (V)."""
        bulk = self.device.V_bi + self.junction.level + V_ch
        charge = self.charge(V_GS - self.device.V_FB - bulk, self.junction)
        return bulk - self.junction.drop(-charge), charge

    def surface(self, x: Value, V_GS: Value, V_DS: Value) -> tuple[Value, Value, Layer]:
        """The surface potential and the electrons' voltage (V) at `x` (m), which the junctions pull
        towards their own, and the layer without that pull."""
        device, layer = self.device, self.layer(x, V_GS, V_DS)
        source, drain = (self.overlap(V_GS, V)[0] for V in (0.0, V_DS))
        shares = {"w_S": self._pull.weight(x), "w_D": self._pull.weight(device.L - x)}
        pulled = _potential.weighted_potential
        psi_s = pulled(V_bi=source, psi_0=layer.psi_s, V_DS=drain - source, **shares)
        V_ch = pulled(V_bi=0.0, psi_0=layer.V_ch, V_DS=V_DS, **shares)
        below = self._pull.from_below(x) + self._pull.from_below(device.L - x)
        screening = 1 + layer.Q_inv / _surface.inversion_charge(device, u_n=1.0, W_d=device.W_T)
        return psi_s + layer.psi_s * below / screening, V_ch, layer

    def overlap_density(self, V_GS: Value, V_ch: Value) -> Value:
        """The current density (A/m²) into the gate from a junction at `V_ch` (V)."""
        psi_s, charge = self.overlap(V_GS, V_ch)
        return self.between_seas(psi_s - V_ch - self.device.V_bi, V_GS - V_ch, charge)

    def channel_density(self, x: Value, V_GS: Value, V_DS: Value) -> Value:
        """The current density (A/m²) into the gate at `x` (m).

        Electrons that leave the gate arrive far above the well, so they need no subbands.
        """
        psi_s, V_ch, layer = self.surface(x, V_GS, V_DS)
        up = self.from_subbands(layer, np.maximum(V_GS - layer.V_ch, 0)).sum(axis=-1)
        for V, distance in ((0.0, x), (V_DS, self.device.L - x)):
            J_ov = np.maximum(self.overlap_density(V_GS, V), 0)
            up = _gate.spilled_density(J_ch=up, J_ov=J_ov, x=distance, l_s=self.junction.screening)
        charge = self.charge(V_GS - self.device.V_FB - psi_s)
        fermi = psi_s - V_ch - self.device.V_bi
        return up + self.between_seas(fermi, np.minimum(V_GS - V_ch, 0), charge)

    def valence_density(self, V_GS: Value) -> Value:
        """The current density (A/m²) from the valence band of a long channel."""
        device, layer = self.device, self.layer(0.0, V_GS, 0.0)
        barrier = {"phi_b": device.phi_b + device.E_gs}
        barrier["V_ox"] = np.minimum((layer.Q_inv + layer.Q_dep) / device.C_ox, barrier["phi_b"])
        barrier["B_fn"] = _law.characteristic_field(device, **barrier)
        seas = {"V_F": V_GS, "eta_s": (layer.psi_s - device.V_bi) / self.phi_t}
        J_T, Theta = _exchange.thermal_density(device), _law.wkb_exponent(device, **barrier)
        return _exchange.valence_density(device, J_T=J_T, Theta=Theta, **seas)

    def strikes(self, layer: Layer) -> Value:
        """How often an electron of each subband strikes the oxide, 1/s."""
        push = _well.mean_field(Q_inv=layer.Q_inv, Q_dep=layer.Q_dep)
        m_z = self.subbands["m_z"]
        speed = _well.speed(E_s=layer.levels, m_z=m_z)
        return _well.bounce_rate(F_push=last(push), v_out=speed, m_z=m_z)

    def from_subbands(self, layer: Layer, V_F: Value) -> Value:
        """The current density (A/m²) from each subband into a gate that lies `V_F` (V) lower."""
        charge = layer.Q_inv + layer.Q_dep
        return self._leak(
            self.subbands, layer.levels, self.strikes(layer), layer.fermi, V_F, charge
        )

    def between_seas(self, fermi: Value, V_F: Value, charge: Value) -> Value:
        """The current density (A/m²) between the gate and free electrons in the silicon.

        Their Fermi level lies `fermi` above the band edge at the surface and `V_F` above the
        gate's (V), which holds `charge` (C/m²).
        """
        ladders = self._ladders(_SLICES)
        nodes, weights = (np.tile(part, 2) for part in gauss(_SLICES))
        bottom = np.maximum(last(self.gate_edge(charge)) - ladders["lift"], 0)
        top = last(fermi - np.minimum(V_F, 0)) - ladders["lift"]
        width = np.maximum(top - bottom, 0) + 12 * last(self.phi_t)
        nu = _well.free_rate(E_step=2 * width * nodes * weights)
        return self._leak(ladders, bottom + width * nodes**2, nu, fermi, V_F, charge).sum(axis=-1)

    def gate_edge(self, charge: Value) -> Value:
        """The height (V) of the gate's band edge above the silicon's, across the oxide."""
        return self.device.chi_s - chi_si - self.gate.level - charge / self.device.C_ox

    def _leak(
        self, ladders: Any, levels: Value, nu: Value, fermi: Value, V_F: Value, charge: Value
    ) -> Value:
        """The current density (A/m²) from each of the `levels`, struck `nu` times a second."""
        device, lift = self.device, ladders["lift"]
        through = _exchange.transmission(
            E_s=levels,
            E_gate=np.maximum(levels + lift - last(self.gate_edge(charge)), 0),
            V_ox=last(charge / device.C_ox),
            phi_b=last(device.phi_b) - lift,
            m_d=ladders["m_z"],
            m_b=last(device.m_b),
            t_ox=last(device.t_ox),
        )
        seas = {"E_Fc": last(fermi) - lift, "V_F": last(V_F), "phi_t": last(self.phi_t)}
        return _well.subband_current(E_s=levels, nu=nu, T_ox=through, N_2=ladders["N_2"], **seas)
