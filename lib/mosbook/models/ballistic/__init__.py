"""The quantum-corrected ballistic compact model of a bulk n-channel MOSFET (chapter 5)."""

from dataclasses import dataclass, fields
from functools import cached_property
from types import SimpleNamespace
from typing import Any, Self

import numpy as np

from mosbook.constants import m_0
from mosbook.models.ballistic.table import FITTED, GROUPS, PARAMETER_SETS
from mosbook.models.compile import compiled
from mosbook.models.device import Device, Value, broadcasts, checked, choice, one_of, parameter
from mosbook.units import nm, per_cm3

__all__ = ["FITTED", "PARAMETER_SETS", "BallisticMosfet"]

silicon, quasi_2d = compiled("silicon"), compiled("quasi_2d")
barrier, charge = compiled("ballistic.barrier"), compiled("ballistic.charge")
gate, transport = compiled("ballistic.gate"), compiled("ballistic.transport")

_DEFAULT = PARAMETER_SETS["default"]
_DECAY = 4.0  # the source's choice of α in eq. 2
_GATE, _DRAIN = (-5, 5), (0, 5)


@dataclass(frozen=True, kw_only=True)
class BallisticMosfet(Device):
    """A sub-100 nm bulk nMOSFET. The defaults are the source's 45 nm device and Table 2's defaults.

    Parameters
    ----------
    L, W, t_ox
        Channel length, width (assumed) and oxide thickness, m
    N_sub, N_poly
        Doping of the substrate and of the gate (the source's figure 4), m⁻³
    V_FB
        Flat-band voltage, V. If None, the gate's Fermi level lies at its conduction band edge
    T
        Temperature, K
    m_t, m_l
        Masses along and across the channel, kg (silicon's electrons; the source gives none)
    DVT0, DVT1
        Size and decay of the threshold roll-off (eq. 17)
    ETA0, Dsub
        Size and decay of drain-induced barrier lowering (eq. 18)
    U0, U1, U2, U3, U4
        The mobility of eq. 19, in m²/(V s), 1/V, 1/V², 1/V² and m
    alpha, beta
        Exponent and potential drop (in kT) of the critical length for backscattering
    quantum_1d, quantum_2d, quantum_poly
        Whether to include quantisation across the channel,
        the correction along it (eq. 3) and that of the gate (eq. 11)
    poly_depletion
        Whether the gate depletes. For a metal, clear this and `quantum_poly`
    variant
        "corrected"; "printed" for eqs. 3, 11 and 12 as our copy has them; or "improved",
        with pinch-off and another roll-off. Table 2's values were not fitted to the last
    """

    L: Value = parameter(45e-9, 10e-9, 100e-6, "m")
    W: Value = parameter(1e-6, 1e-9, 1.0, "m")
    t_ox: Value = parameter(1.3e-9, 0.5e-9, 6e-9, "m")
    N_sub: Value = parameter(1.25e24, 1e22, 1e25, "m⁻³")
    N_poly: Value = parameter(1e26, 1e25, 1e27, "m⁻³")
    V_FB: Value = parameter(None, -2, 1, "V")
    T: Value = parameter(300.0, 200, 450, "K")
    m_t: Value = parameter(0.19 * m_0, 0.05 * m_0, 2 * m_0, "kg")
    m_l: Value = parameter(0.916 * m_0, 0.05 * m_0, 2 * m_0, "kg")
    DVT0: Value = parameter(_DEFAULT["DVT0"], 0, 100)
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
    def quantities(self) -> dict[str, Value]:
        """The parameters and all that depends on no bias, in SI, by the names of their symbols."""
        return dict(vars(self._fixed))

    @broadcasts(V_DS=_DRAIN)
    def surface_potential(self, x: Value, V_DS: Value = 0.0) -> Value:
        """Surface potential (V) at threshold, x metres from the source (eq. 4)."""
        checked("x/L", x / self.L, 0, 1)
        L = self._span
        x = np.where(x < self.L / 2, np.minimum(x, L / 2), L - np.minimum(self.L - x, L / 2))
        return quasi_2d.surface_potential(self._fixed, L=L, x=x, V_DS=V_DS)

    @broadcasts(V_DS=_DRAIN)
    def curvature(self, V_DS: Value = 0.0) -> Value:
        """Second derivative (V/m²) of the surface potential at its minimum, at threshold (eq. 5).

        Once the drain has pushed the minimum to the source, it is the value there.
        """
        return self._curvature(V_DS)

    @broadcasts(V_DS=_DRAIN)
    def lateral_shift(self, V_DS: Value = 0.0) -> Value:
        """Threshold shift (V) by quantum effects along the channel (eq. 3); 0 if switched off."""
        return self._lateral_shift(V_DS)

    @broadcasts()
    def gate_shift(self) -> Value:
        """Threshold shift (V) by quantum effects in the gate (eq. 11); 0 if switched off."""
        return self._fixed.dV_PG

    @broadcasts(V_DS=_DRAIN)
    def threshold_voltage(self, V_DS: Value = 0.0) -> Value:
        """Threshold voltage (V) with all corrections (eq. 16)."""
        return self._threshold(V_DS)

    @broadcasts(V_GS=_GATE, V_DS=_DRAIN)
    def inversion_charge(self, V_GS: Value, V_DS: Value = 0.0) -> Value:
        """Magnitude of the electron charge (C/m²) at the top of the barrier (eq. 6)."""
        return self._charge(V_GS, V_DS)

    @broadcasts(V_GS=_GATE)
    def mobility(self, V_GS: Value) -> Value:
        """Mobility in m²/(V s) (eq. 19). Below V_GS = 0, where the fit can have poles, it is U0."""
        return self._mobility(V_GS)

    @broadcasts(V_GS=_GATE, V_DS=_DRAIN)
    def backscattering(self, V_GS: Value, V_DS: Value) -> Value:
        """The share of the injected electrons that returns to the source."""
        return self._streams(V_GS, V_DS)["r"]

    @broadcasts(V_GS=_GATE, V_DS=_DRAIN)
    def current(self, V_GS: Value, V_DS: Value, *, ballistic: bool = False) -> Value:
        """Drain current (A) by eq. 14; with `ballistic`, its limit without scattering."""
        equation = transport.ballistic_limit if ballistic else transport.current
        return equation(self._fixed, **self._streams(V_GS, V_DS))

    def _curvature(self, V_DS: Value) -> Value:
        fixed, L = self._fixed, self._span
        V_aD = np.minimum(fixed.V_a + V_DS, barrier.barrier_limit(fixed, L=L))
        return barrier.curvature(fixed, L=L, V_aD=V_aD)

    def _lateral_shift(self, V_DS: Value) -> Value:
        if not self.quantum_2d:
            return 0.0
        printed = self.variant == "printed"
        lowering = barrier.printed_barrier_lowering if printed else barrier.barrier_lowering
        Delta_E = lowering(self._fixed, sigma=self._curvature(V_DS))
        return barrier.lateral_shift(self._fixed, Delta_E=Delta_E)

    def _threshold(self, V_DS: Value) -> Value:
        with np.errstate(over="ignore"):
            dV_DIBL = barrier.drain_shift(self._fixed, V_DS=V_DS)
        return barrier.threshold(self._fixed, dV_2D=self._lateral_shift(V_DS), dV_DIBL=dV_DIBL)

    def _loss(self, Q_i: Value) -> Value:
        fixed = self._fixed
        if self.quantum_1d:
            loss = charge.quantum_loss(fixed, Q_i=Q_i, dE_1=charge.subband_rise(fixed, Q_i=Q_i))
        else:
            loss = charge.classical_loss(fixed, Q_i=Q_i)
        if self.poly_depletion:
            loss = loss + gate.gate_depletion(fixed, Q_g=fixed.Q_d + Q_i) - fixed.V_PD
        return loss

    def _charge(self, V_GS: Value, V_DS: Value) -> Value:
        fixed, V_T = self._fixed, self._threshold(V_DS)
        Q_0 = charge.pinned_charge(fixed, V_GS=V_GS, V_T=V_T)
        Q_i = charge.shared_charge(fixed, Q_0=Q_0, V_loss=self._loss(Q_0))
        return charge.inversion_charge(fixed, V_GS=V_GS, V_T=V_T, V_gt=V_GS - V_T - self._loss(Q_i))

    def _mobility(self, V_GS: Value) -> Value:
        with np.errstate(divide="ignore"):
            mu = transport.mobility(self, V_GS=np.maximum(V_GS, 0))
        if not np.all((mu > 0) & (mu < np.inf)):
            raise ValueError(
                f"U1 = {np.min(self.U1):g} 1/V leaves no positive mobility at some V_GS up to "
                f"{np.max(V_GS):g} V: raise U1 or U2"
            )
        return mu

    def _streams(self, V_GS: Value, V_DS: Value) -> dict[str, Value]:
        fixed = self._fixed
        Q_i, U_D = self._charge(V_GS, V_DS), V_DS / fixed.phi_t
        eta = transport.fermi_level(fixed, Q_i=Q_i, U_D=U_D)
        mfp = transport.mean_free_path(fixed, eta=eta, mu=self._mobility(V_GS))
        if self._improved:
            V = np.maximum(V_DS, 1e-7)  # at zero the expression is 0/0
            V_p = transport.pinch_off(fixed, Q_i=Q_i)
            ell = transport.improved_critical_length(
                fixed, eta=eta, U_D=V / fixed.phi_t, V_DS=V, V_p=V_p
            )
        else:
            ell = transport.critical_length(fixed, V_DS=V_DS)
        r = transport.backscattering(mfp=mfp, ell=ell)
        return {"Q_i": Q_i, "U_D": U_D, "eta": eta, "r": r}

    @property
    def _improved(self) -> bool:
        return self.variant == "improved"

    @cached_property
    def _span(self) -> Value:
        """The length without the flat middle of a long channel, where sinh would overflow."""
        return np.minimum(self.L, 600 * self._fixed.lam)

    @cached_property
    def _fixed(self) -> SimpleNamespace:
        v = SimpleNamespace(**{field.name: getattr(self, field.name) for field in fields(self)})
        v.N_A, v.t_nm, v.alpha_wkb = self.N_sub, self.t_ox / nm, _DECAY

        def find(**equations: Any) -> None:
            for name, equation in equations.items():
                setattr(v, name, equation(v))

        find(phi_t=silicon.thermal_voltage, E_g=silicon.band_gap, n_i=silicon.intrinsic_density)
        find(phi_F=silicon.fermi_potential, V_bi=silicon.built_in_potential)
        v.psi_0 = v.psi_T = 2 * v.phi_F
        v.V_a, v.W_d = v.V_bi - v.psi_0, silicon.depletion_width(v, psi_s=v.psi_0)
        v.V_FB = -v.V_bi if self.V_FB is None else self.V_FB
        find(C_ox=silicon.oxide_capacitance, lam=barrier.natural_length)
        find(body_factor=barrier.gate_leverage, Q_d=charge.depletion_charge)
        v.E_1 = v.V_PD = v.dV_PG = 0.0
        for _ in range(4 if self.quantum_1d else 0):  # each pass gains more than a digit
            find(E_1=charge.ground_level, N_2D=charge.subband_states, N_cl=charge.classical_states)
            find(psi_T=charge.threshold_potential, Q_d=charge.depletion_charge)
        if self.poly_depletion:
            v.V_PD = gate.gate_depletion(v, Q_g=v.Q_d)
        find(V_T1=charge.long_threshold, Q_T=charge.threshold_charge, eta_0=charge.slope_factor)
        if self.quantum_poly:
            v.V_ox = v.Q_d / v.C_ox
            find(K_g=gate.field_coefficient, B_g=gate.doping_voltage, c_2=gate.doping_factor)
            if self.variant == "printed":
                find(c_1=gate.printed_field_factor, dV_PG=gate.printed_gate_shift)
            else:
                find(c_1=gate.field_factor, dV_PG=gate.gate_shift)
        with np.errstate(over="ignore"):  # in a long channel, one over infinity is the answer
            find(dV_SCE=barrier.improved_roll_off if self._improved else barrier.roll_off)
        find(v_T=transport.thermal_velocity, Q_1=transport.stream_states)
        return v
