"""The quantum-corrected ballistic compact model of a bulk MOSFET (chapter 5)."""

from dataclasses import dataclass
from functools import cached_property
from types import SimpleNamespace
from typing import Any, Self

import numpy as np

from mosbook.constants import m_0
from mosbook.models.ballistic import chain, released, unbiased, validity
from mosbook.models.ballistic.table import FITTED, GROUPS, PARAMETER_SETS
from mosbook.models.compile import compiled
from mosbook.models.device import (
    Charges,
    Device,
    Value,
    broadcasts,
    checked,
    choice,
    one_of,
    parameter,
)
from mosbook.units import nm, per_cm3

__all__ = ["FITTED", "PARAMETER_SETS", "BallisticMosfet"]

quasi_2d = compiled("quasi_2d")
# Released programs may import these from here.
silicon, barrier, charge = unbiased.silicon, unbiased.barrier, unbiased.charge
gate, transport = unbiased.gate, unbiased.transport

_DEFAULT = PARAMETER_SETS["default"]
_GATE = _DRAIN = (-5, 5)


@dataclass(frozen=True, kw_only=True)
class BallisticMosfet(Device):
    """A sub-100 nm bulk MOSFET. The defaults are the source's 45 nm device and Table 2's defaults.

    Voltages are measured from the source and carry their physical signs, as does the current.
    Source and drain change places when `V_DS` changes sign. The body has no effect on the current.

    Parameters
    ----------
    L, W, t_ox
        Channel length, width (assumed) and oxide thickness, m
    N_sub, N_poly
        Doping of the substrate and of the gate (the source's figure 4), m⁻³
    V_FB
        Flat-band voltage, V. If None, the gate's Fermi level lies at the edge of the channel's band
    T
        Temperature, K
    m_t, m_l
        Masses along and across the channel, kg (silicon's electrons; the source gives none)
    DVT0, DVT1
        Size and decay of the threshold roll-off (eq. 17)
    ETA0, Dsub
        Size and decay of drain-induced barrier lowering (eq. 18)
    U0, U1, U2, U3, U4
        The mobility of eq. 19 at 300 K, in m²/(V s), 1/V, 1/V², 1/V² and m
    alpha, beta
        Exponent and potential drop (in kT) of the critical length for backscattering. In the
        improved variant they set the slope in saturation and scale the voltage of pinch-off
    quantum_1d, quantum_2d, quantum_poly
        Whether to include quantisation across the channel,
        the correction along it (eq. 3) and that of the gate (eq. 11)
    poly_depletion
        Whether the gate depletes
    variant
        "corrected"; "printed" for eqs. 3, 11 and 12 as our copy has them; or "improved",
        with pinch-off, another roll-off, a short channel's swing and a softer turn-on.
        Table 2's values were not fitted to the last
    channel
        "n", or "p" for its mirror image. The masses and the mobility stay as they are given
    gate
        "polysilicon", or "metal", which neither depletes nor has a quantum shift
    gate_follows_bias
        Whether eq. 11 follows the gate voltage, as in the source, or keeps its value at
        threshold. Simulation shows the opposite of the source's trend, so by default it does not
    R_c
        Resistance of each of the two contacts, times the width, Ω m
    G_leak, k_leak
        A leak from drain to source that the gate does not control: its conductance per width at
        V_DS = 0, S/m, and the exponent with which that grows
    k_mu
        The mobility falls as this power of the temperature (assumed: scattering by phonons)
    V_round
        Source and drain change places smoothly, over this range of V_DS, V.
        If None, 25 mV in the improved variant, and 2.5 mV in the others
    n_body, n_short, n_drain
        Improved variant: the weights in the slope factor of the body, of the junctions and
        of the drain voltage (1/V). The defaults are assumed, near what simulation gives
    v_sat
        Improved variant: the drift velocity that scattering allows at most, m/s; None for no
        limit. The ballistic limit acts besides, so the carriers at the barrier are slower
    L_extra
        Improved variant: the length added to L in eqs. 17 and 18, m
    softness, V_off
        Improved variant: the width of the turn-on in units of nφ_t, and the threshold of weak
        inversion less that of strong, V. The defaults give eq. 6
    """

    L: Value = parameter(45e-9, 10e-9, 100e-6, "m")
    W: Value = parameter(1e-6, 1e-9, 1.0, "m")
    t_ox: Value = parameter(1.3e-9, 0.5e-9, 6e-9, "m")
    N_sub: Value = parameter(1.25e24, 1e22, 1e25, "m⁻³")
    N_poly: Value = parameter(1e26, 1e25, 1e27, "m⁻³")
    V_FB: Value = parameter(None, -3, 3, "V")
    T: Value = parameter(300.0, 200, 450, "K")
    m_t: Value = parameter(0.19 * m_0, 0.05 * m_0, 2 * m_0, "kg")
    m_l: Value = parameter(0.916 * m_0, 0.05 * m_0, 2 * m_0, "kg")
    DVT0: Value = parameter(_DEFAULT["DVT0"], -100, 100)
    DVT1: Value = parameter(_DEFAULT["DVT1"], 0.05, 3)
    beta: Value = parameter(_DEFAULT["beta"], 0.2, 20)
    U0: Value = parameter(_DEFAULT["U0"], 1e-3, 1.0, "m²/(V s)")
    U1: Value = parameter(_DEFAULT["U1"], -1, 10, "1/V")
    U2: Value = parameter(_DEFAULT["U2"], 0, 10, "1/V²")
    U3: Value = parameter(_DEFAULT["U3"], 0, 50, "1/V²")
    U4: Value = parameter(_DEFAULT["U4"], 2e-9, 500e-9, "m")
    alpha: Value = parameter(_DEFAULT["alpha"], 0, 1)
    Dsub: Value = parameter(_DEFAULT["Dsub"], 0.05, 3)
    ETA0: Value = parameter(_DEFAULT["ETA0"], 0, 5)
    quantum_1d: bool = choice(True, False)
    quantum_2d: bool = choice(True, False)
    quantum_poly: bool = choice(True, False)
    poly_depletion: bool = choice(True, False)
    variant: str = choice("corrected", "printed", "improved")
    channel: str = choice("n", "p")
    gate: str = choice("polysilicon", "metal")
    gate_follows_bias: bool = choice(False, True)
    R_c: Value = parameter(0.0, 0, 0.01, "Ω m")
    G_leak: Value = parameter(0.0, 0, 100, "S/m")
    k_leak: Value = parameter(0.0, -1, 3)
    k_mu: Value = parameter(1.5, 0, 3)
    V_round: Value = parameter(None, 1e-4, 0.05, "V")
    n_body: Value = parameter(1.0, 0, 50)
    n_short: Value = parameter(10.0, 0, 100)
    n_drain: Value = parameter(0.3, 0, 20, "1/V")
    v_sat: Value = parameter(None, 1e4, 2e6, "m/s")
    L_extra: Value = parameter(0.0, 0, 200e-9, "m")
    softness: Value = parameter(2.0, 1, 6)
    V_off: Value = parameter(0.0, -0.4, 0.2, "V")

    @classmethod
    def upgraded(cls, parameters: dict[str, Any]) -> dict[str, Any]:
        """The parameters of a file from the first release, completed so that its currents stay."""
        return released.upgraded(cls, parameters)

    @classmethod
    def group(cls, number: int, **changes: Any) -> list[Self]:
        """The devices of test group 1, 2 or 3 of Table 2, with its published parameters."""
        sizes = GROUPS[one_of("number", number, tuple(GROUPS))]
        shapes = [
            {"L": L * nm, "t_ox": t_ox * nm, "N_sub": N * 1e18 * per_cm3}
            for L, (t_ox, N) in sizes.items()
        ]
        return [cls(**{**shape, **PARAMETER_SETS[number], **changes}) for shape in shapes]

    def classical(self) -> Self:
        """The same device with a metal gate and no quantum correction."""
        return self.replace(
            quantum_1d=False, quantum_2d=False, quantum_poly=False, poly_depletion=False
        )

    @property
    def polarity(self) -> int:
        """1 for an n channel and -1 for a p channel."""
        return 1 if self.channel == "n" else -1

    @property
    def quantities(self) -> dict[str, Value]:
        """The parameters and all that depends on no bias, by the names of their symbols.

        They are in SI units, with the signs of an n channel.
        """
        return dict(vars(self._fixed))

    @broadcasts(V_DS=_DRAIN)
    def surface_potential(self, x: Value, V_DS: Value = 0.0) -> Value:
        """Surface potential (V) at threshold, x metres from the source (eq. 4)."""
        checked("x/L", x / self.L, 0, 1)
        L, sign = self._fixed.L_span, self.polarity
        x = np.where(x < self.L / 2, np.minimum(x, L / 2), L - np.minimum(self.L - x, L / 2))
        return sign * quasi_2d.surface_potential(self._fixed, L=L, x=x, V_DS=sign * V_DS)

    @broadcasts(V_DS=_DRAIN)
    def curvature(self, V_DS: Value = 0.0) -> Value:
        """Magnitude of the barrier's second derivative (V/m²) at its top, at threshold (eq. 5).

        Once the drain has pushed the top to the source, it is the value there.
        """
        return chain.run(chain.CURVATURE, self._fixed, V_fall=np.abs(V_DS)).sigma

    @broadcasts(V_DS=_DRAIN)
    def lateral_shift(self, V_DS: Value = 0.0) -> Value:
        """Threshold shift (V) by quantum effects along the channel (eq. 3); 0 if switched off."""
        return self.polarity * self._barrier(V_DS).dV_2D

    def gate_shift(self, V_GS: Value = None) -> Value:
        """Threshold shift (V) by quantum effects in the gate (eq. 11); 0 if switched off.

        Without `V_GS` it is taken where the oxide holds only the depletion charge.
        """
        if V_GS is None:
            return np.full(self.shape, self.polarity * self._fixed.dV_PG)[()]
        return self._gate_shift(V_GS)

    @broadcasts(V_GS=_GATE)
    def _gate_shift(self, V_GS: Value) -> Value:
        return self.polarity * self._solve(chain.charge(self), V_GS, 0.0).dV_PG

    @broadcasts(V_DS=_DRAIN)
    def threshold_voltage(self, V_DS: Value = 0.0) -> Value:
        """Threshold (V) with all corrections (eq. 16), from the end that supplies the carriers."""
        return self.polarity * self._barrier(V_DS).V_T

    @broadcasts(V_GS=_GATE, V_DS=_DRAIN)
    def inversion_charge(self, V_GS: Value, V_DS: Value = 0.0) -> Value:
        """Magnitude of the carriers' charge (C/m²) at the top of the barrier (eq. 6)."""
        links = chain.current(self) if np.any(self.R_c) else chain.charge(self)
        return self._solve(links, V_GS, V_DS).Q_i

    @broadcasts(V_GS=_GATE)
    def mobility(self, V_GS: Value) -> Value:
        """Mobility in m²/(V s) (eq. 19). The fit ends at V_GS = 0, since poles lie below."""
        return chain.run(chain.MOBILITY, self._fixed, V_lead=self.polarity * V_GS).mu

    @broadcasts(V_GS=_GATE, V_DS=_DRAIN)
    def backscattering(self, V_GS: Value, V_DS: Value) -> Value:
        """The share of the injected carriers that returns to the source."""
        return self._solve(chain.current(self), V_GS, V_DS).r

    @broadcasts(V_GS=_GATE, V_DS=_DRAIN)
    def current(self, V_GS: Value, V_DS: Value, *, ballistic: bool = False) -> Value:
        """Drain current (A) by eq. 14; with `ballistic`, its limit without scattering."""
        links = chain.current(self, ballistic=ballistic)
        v = self._solve(links, V_GS, V_DS)
        if self.variant == "improved":
            validity.check_slope(links, self._fixed, v)
            validity.check_output(links, self._fixed, v)
        return self.polarity * v.I_D

    def charges(self, V_GS: Value, V_DS: Value) -> Charges:
        """The charges (C) of gate, drain, source and body, which sum to zero.

        The channel's charge has a long channel's profile. Overlaps and junctions are left out.
        """
        V_GS, V_DS = checked("V_GS", V_GS, *_GATE, "V"), checked("V_DS", V_DS, *_DRAIN, "V")
        zero = np.zeros(np.broadcast_shapes(self.shape, V_GS.shape, V_DS.shape))
        v = chain.run(chain.CHARGES, self._solve(chain.current(self), V_GS, V_DS))
        return Charges(*(self.polarity * Q + zero for Q in (v.Q_G, v.Q_D, v.Q_S, v.Q_B)))

    def _barrier(self, V_DS: Value) -> SimpleNamespace:
        v = chain.run(chain.threshold(self), self._fixed, V_fall=np.abs(V_DS))
        validity.check_threshold(v)
        return v

    def _solve(self, links: list[chain.Link], V_GS: Value, V_DS: Value) -> SimpleNamespace:
        v = chain.solve(links, self._fixed, self.polarity * V_GS, self.polarity * V_DS)
        validity.check_threshold(v)
        return v

    @cached_property
    def _fixed(self) -> SimpleNamespace:
        v = unbiased.quantities(self)
        validity.check_variant(v)
        return v
