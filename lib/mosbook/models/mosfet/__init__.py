"""The bulk MOSFET: section 1.2's long channel, and appendix C's model of a whole process."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from mosbook.models.capacitor.stack import VOLTS
from mosbook.models.compile import compiled, follows
from mosbook.models.device import Charges, Value, broadcasts, checked, choice, parameter
from mosbook.models.mosfet import bias, charge_sheet, piecewise, process
from mosbook.models.mosfet.effects import DEFAULTS, ProcessEffects
from mosbook.models.mosfet.slopes import slope

_exact = compiled("capacitor.exact")
_depletion = compiled("capacitor.depletion")
_threshold = compiled("mosfet.threshold")
_strong = compiled("mosfet.strong")
_weak = compiled("mosfet.weak")
_corrections = compiled("mosfet.corrections")
_temperature = compiled("temperature")

_biases = broadcasts(V_GS=VOLTS, V_DS=VOLTS, V_BS=VOLTS, V_CS=VOLTS)
_HOLES = 0.4  # the mobility of holes at a surface over that of electrons, roughly


@dataclass(frozen=True, kw_only=True)
class Mosfet(ProcessEffects):
    """The long-channel transistor of section 1.2, or as a variant that of a whole process.

    The gate, insulator and body have the parameters of `MosCapacitor`. Voltages are measured from
    the source and carry their physical signs, as does the current. ``Mosfet().complement()`` is a
    pMOS. A depletion device is one whose `V_FB` or `N_I` takes the threshold through zero. The
    defaults are ours.

    Parameters
    ----------
    L, W
        Length and width of the channel, m.
    mu
        Low-field mobility at the temperature `T`, m²/(V s).
    x_j
        Junction depth, m. Only the simulator uses it.
    theta
        Mobility degradation per volt of gate overdrive, 1/V.
    lambda_c
        Channel-length modulation, 1/V.
    v_sat
        Saturation velocity, m/s, which bounds the current before `lambda_c` multiplies it.
        With None nothing bounds it, not even the ballistic limit.
    dibl
        Fall in the size of the threshold per volt on the drain, V/V.
    C_ov
        Overlap capacitance of the gate to the source, and to the drain, per width, F/m.
    variant
        "corrected" is the lecture's subthreshold and bulk-charge currents. Just above threshold
        a join of ours leads from one to the other, with kinks but no step.
        "printed" has the first form of the bulk-charge current in our copy, slip included.
        "improved" is the charge-sheet model, which is smooth in every region and through
        V_DS = 0, and far nearer the truth around threshold.
        "process" is appendix C's model, in which one set of parameters serves every L and W.
        It alone reads the parameters that follow. Its `square_law_current`, `saturation_voltage`,
        `surface_potential`, `inversion_charge` and `beta` are still those of the ideal channel.
    dL, dW
        Drawn length and width less those of the channel, m.
    P_body, P_sheet
        The pockets' doping, m⁻², and their dose at the surface, m⁻¹, summed along the channel.
    V_halo, L_halo
        Extra threshold, V, and joint length, m, of the channel's two ends.
    grading
        Power of the depth with which the doping rises.
    k_share, k_lam, k_W
        Strength of charge sharing, factor on the natural length, and narrow-width effect.
    dibl_L
        DIBL that falls as 1/√L, at L = 1 µm, V/V.
    n_0
        Share by which interface traps widen the swing.
    theta_B, L_mu
        Power with which body bias lowers the mobility, and length, m, at which pockets halve it.
    R_c
        Resistance of source and drain together, times the width, Ω m.
    m_sat, l_clm
        Sharpness of velocity saturation, and length scale, m, of channel-length modulation.
    """

    L: Value = parameter(10e-6, 10e-9, 1e-2, "m")
    W: Value = parameter(10e-6, 10e-9, 100, "m")
    mu: Value = parameter(0.05, 1e-4, 10, "m²/(V s)")
    x_j: Value = parameter(0.2e-6, 2e-9, 10e-6, "m")
    theta: Value = parameter(0.0, 0, 10, "1/V")
    lambda_c: Value = parameter(0.0, 0, 2, "1/V")
    v_sat: Value = parameter(None, 1e3, 1e8, "m/s")
    dibl: Value = parameter(0.0, 0, 0.5, "V/V")
    C_ov: Value = parameter(0.0, 0, 1e-6, "F/m")
    variant: str = choice("corrected", "printed", "improved", "process")

    beta = follows(_strong, "gain_factor", "Gain factor μ C_ox W/L, A/V².")

    def complement(self, **changes: Any) -> Self:
        """The transistor of the other type that a CMOS process would pair with this one.

        Doping, implant and gate are mirrored, and holes have 0.4 of the electrons' mobility.
        `changes` apply last.
        """
        return super().complement(**{"mu": self.mu * _HOLES**self.polarity} | changes)

    def at_temperature(self, T: Value, k_mu: Value = 1.5) -> Self:
        """The same transistor at the temperature `T` (K).

        Its mobility falls as T to the power −`k_mu`, and its flat-band voltage moves as that of a
        `MosCapacitor` does. ``replace(T=...)`` would leave both where they are. The default power
        is that of scattering by the lattice; the lecture reports 1 up to 150 °C.
        """
        moved = super().at_temperature(T)
        law = {"mu_ref": self.mu, "T_ref": self.T, "k_mu": checked("k_mu", k_mu, 0, 4)}
        return moved.replace(mu=_temperature.mobility(T=moved.T, **law))

    @cached_property
    def _body_factor(self) -> Value:
        """With the pockets' doping."""
        return process.evaluate(self, process.SIZE)["gamma_P"]

    def _current(self, V_GS: Value, V_DS: Value, V_BS: Value) -> Value:
        """`current` for voltages that may carry a change, as `slopes` explains."""
        if self.variant == "process":
            bias.ends(self, V_DS, V_BS)
            return process.current(self, V_GS, V_DS, V_BS)
        sign, V_GS, V_DS, V_BS = bias.forward(self, V_GS, V_DS, V_BS)
        model = charge_sheet if self.variant == "improved" else piecewise
        return sign * model.current(self, V_GS, V_DS, V_BS)

    def _channel(self, V_GS: Value, V_CS: Value, V_BS: Value) -> tuple[Value, Value]:
        V_GS, V_BS = bias.gate(self, V_GS), bias.body(self, V_BS)
        return charge_sheet.bending(self, V_GS, self.polarity * V_CS, V_BS)

    @_biases
    def threshold_voltage(self, V_BS: Value = 0) -> Value:
        """Threshold voltage, V, under the body bias `V_BS` (V) and at zero drain voltage."""
        if self.variant == "process":
            return self.polarity * process.at_threshold(self, -bias.body(self, V_BS))["V_T"]
        return self.flat_band + self.polarity * piecewise.threshold(self, bias.body(self, V_BS))

    @_biases
    def current(self, V_GS: Value, V_DS: Value, V_BS: Value = 0) -> Value:
        """Current of the channel into the drain, A, at the given voltages (V).

        Source and drain change places when `V_DS` changes sign. The junctions' own currents are
        left out, and a forward bias of the drain junction counts only up to 2 φ_F.
        """
        return self._current(V_GS, V_DS, V_BS)

    @_biases
    def transconductance(self, V_GS: Value, V_DS: Value, V_BS: Value = 0) -> Value:
        """g_m = ∂I_D/∂V_GS of `current`, S, at the given voltages (V)."""
        return slope(self._current, 0, V_GS, V_DS, V_BS)

    @_biases
    def output_conductance(self, V_GS: Value, V_DS: Value, V_BS: Value = 0) -> Value:
        """g_d = ∂I_D/∂V_DS of `current`, S, at the given voltages (V)."""
        return slope(self._current, 1, V_GS, V_DS, V_BS)

    @_biases
    def body_transconductance(self, V_GS: Value, V_DS: Value, V_BS: Value = 0) -> Value:
        """g_mb = ∂I_D/∂V_BS of `current`, S, at the given voltages (V)."""
        return slope(self._current, 2, V_GS, V_DS, V_BS)

    def charges(self, V_GS: Value, V_DS: Value, V_BS: Value = 0) -> Charges:
        """The charges, C, of gate, drain, source and body at the given voltages (V).

        They sum to zero. Every variant takes them from appendix C's straight-line charge sheet,
        with a long channel's profile and the depletion approximation. The junctions' are left out.
        """
        named = {"V_GS": V_GS, "V_DS": V_DS, "V_BS": V_BS}
        V_GS, V_DS, V_BS = (checked(name, value, *VOLTS, "V") for name, value in named.items())
        bias.ends(self, V_DS, V_BS)
        return process.charges(self._charged, V_GS, V_DS, V_BS)

    @cached_property
    def _charged(self) -> Self:
        """The process device with this one's charges: for the other variants, a long channel."""
        if self.variant == "process":
            return self
        return self.replace(**DEFAULTS | {"k_lam": 1e-6, "variant": "process"})

    @_biases
    def square_law_current(self, V_GS: Value, V_DS: Value, V_BS: Value = 0) -> Value:
        """Drain current of the square law, A, at the given voltages (V): SPICE's level 1.

        It is zero below threshold. Of the corrections, only `lambda_c` applies.
        """
        sign, V_GS, V_DS, V_BS = bias.forward(self, V_GS, V_DS, V_BS)
        V_T = piecewise.threshold(self, V_BS)
        V_ch = np.clip(_strong.square_law_pinch_off(V_GS=V_GS, V_T=V_T), 0, V_DS)
        current = abs(_strong.square_law(self, V_GS=V_GS, V_T=V_T, V_DS=V_ch))
        return sign * _corrections.length_factor(self, V_DS=V_DS) * current

    @_biases
    def saturation_voltage(self, V_GS: Value, V_BS: Value = 0) -> Value:
        """Drain voltage, V, at which the ideal bulk-charge current saturates; zero when off."""
        V_GS, V_BS = bias.gate(self, V_GS), bias.body(self, V_BS)
        return self.polarity * piecewise.pinch_off(self, V_GS, V_BS)

    @_biases
    def surface_potential(self, V_GS: Value, V_CS: Value = 0, V_BS: Value = 0) -> Value:
        """Exact band bending, V, where the channel's quasi-Fermi potential is `V_CS` (V)."""
        u, _ = self._channel(V_GS, V_CS, V_BS)
        return self.polarity * self.phi_t * u

    @_biases
    def inversion_charge(self, V_GS: Value, V_CS: Value = 0, V_BS: Value = 0) -> Value:
        """Exact channel charge, C/m², where its quasi-Fermi potential is `V_CS` (V)."""
        u, u_T = self._channel(V_GS, V_CS, V_BS)
        return self.polarity * self._integral(_exact.inversion_integrand, u, u_T)

    @_biases
    def swing(self, V_BS: Value = 0) -> Value:
        """Subthreshold swing, V/decade, from the depletion capacitance at threshold."""
        if self.variant == "process":
            return process.at_threshold(self, -bias.body(self, V_BS))["S"]
        pinned = _threshold.source_bending(self, V_BS=bias.body(self, V_BS))
        W_d = _depletion.maximum_width(self, phi_F=(pinned + piecewise.TINY) / 2)
        return _weak.swing(self, C_d=_depletion.depletion_capacitance(W_d=W_d))

    @_biases
    def on_resistance(self, V_GS: Value, V_BS: Value = 0) -> Value:
        """V_DS/I_D of `current` as the drain voltage tends to zero, Ω."""
        with np.errstate(divide="ignore", over="ignore"):
            return 1 / slope(self._current, 1, V_GS, 0, V_BS)
