"""Chapter 2: a pMOSFET with a strained silicon channel on relaxed SiGe, under a poly-SiGe gate."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mosbook.constants import m_0
from mosbook.models.compile import compiled
from mosbook.models.device import Value, broadcasts, one_of, outside
from mosbook.models.strained_pmos import improved
from mosbook.models.strained_pmos.structure import Heterostructure

_bands = compiled("strained_pmos.bands")
_threshold = compiled("strained_pmos.threshold")
_current = compiled("strained_pmos.current")
_transport = compiled("double_gate.transport")

_DRAIN = (-20.0, 0.0)  # V
_HOLE_MASS = 0.2 * m_0  # assumed: the light holes' along the channel. It only sets a warning


@dataclass(frozen=True, kw_only=True)
class StrainedPmos(Heterostructure):
    """The threshold and current of Qu, Zhang, Hu, Xu and Wang, rebuilt from their premises.

    Voltages and currents have the signs of a pMOSFET: negative when it is on. The paper's
    dimensions and dopings are lost from our copy, so every default but `a_field` is assumed. Its
    material fits hold at 300 K. The properties are the symbols of chapter 2, in SI units.

    Parameters
    ----------
    L, W
        Channel length and width, m. Their default ratio of 10 is that of the paper's figure 9.
        Unless the variant is "improved", `L` must exceed `L_pole`, where eq. 11 has a pole.
    t_ox, t_si, x_j
        Thickness of the oxide and of the strained silicon, and depth of the junctions, m.
    N_ch, N_b, N_sd
        Donors in the strained silicon and in the SiGe, and acceptors in source and drain, 1/m³.
    x, y
        Germanium fractions of the virtual substrate and of the gate.
    Q_ox
        Fixed charge at the oxide's interface, C/m².
    mu, mobility_gain
        The low-field hole mobility is ``mu * (1 + mobility_gain * x)``, m²/Vs. The paper only cites
        its mobility; the default doubles that of a silicon inversion layer at x = 0.4.
    v_sat, tau_w
        Saturation velocity (m/s) and energy relaxation time (s) of the holes.
    tau_gain
        The relaxation time under strain is ``tau_w * (1 + tau_gain * x)``.
    sigma_0
        A factor on the paper's DIBL, whose formula has lost a symbol that may be such a constant.
    a_field
        The gradient of the field along the channel, over V_DS/L². The paper gives about 0.2.
    reading
        Of the lost bending at threshold and the lost flat-band voltage. "line-up" takes both from
        the line-up of the bands, as physics asks. "offsets" is what the paper most likely had: its
        bending is 2φ_F - (ΔE_c + ΔE_v)/2. The improved variant needs no reading.
    variant
        "corrected" is the paper's model as we rebuilt it. "printed" takes the field in the cap as
        our copy of eq. 3 has it. "improved" takes the threshold from the two-dimensional potential,
        and the current from the holes in the cap and in the buried SiGe, each with its own
        mobility, also below threshold. It iterates: a threshold takes milliseconds.

    Warns
    -----
    ValidityWarning
        If the paper's model leaves the gate no charge, or its channel is buried; if the improved
        one punches through, or the drain's region fills half of it; if the holes would have to
        outrun their thermal velocity.

    Examples
    --------
    >>> round(float(StrainedPmos(y=0).gate_work_function()), 4)
    5.1619
    """

    @broadcasts()
    def gate_work_function(self) -> Value:
        """Work function of the p⁺ poly-SiGe gate, V: the fit of the paper's figure 2."""
        return self.Phi_M

    @broadcasts(V_DS=_DRAIN)
    def threshold_voltage(self, V_DS: Value = 0.0) -> Value:
        """Threshold voltage, V (eq. 15).

        The improved one is the gate voltage at which the current, at one constant mobility, is
        that of `N_T` holes per area.

        Parameters
        ----------
        V_DS
            Drain voltage, V; not positive.
        """
        if self.variant == "improved":
            return self.V_FB - improved.threshold(self, -V_DS).drive
        outside(
            self.F_Y <= 0,
            "L is under L_end, where charge sharing leaves the gate no charge and the paper's "
            "threshold ends: lengthen L, or use variant='improved'",
        )
        return _threshold.threshold_voltage(self, V_DS=V_DS)

    @broadcasts(V_DS=_DRAIN)
    def quasi_2d_threshold(self, V_DS: Value = 0.0) -> Value:
        """An estimate in closed form, V: the first channel's threshold, less one decaying term.

        It knows nothing of `x_j`, and is the same for every variant.

        Parameters
        ----------
        V_DS
            Drain voltage, V; not positive.
        """
        first = self.replace(variant="improved")
        lowering = _threshold.barrier_lowering(first, V_SD=-V_DS)
        return _threshold.improved_threshold(first, lowering=lowering)

    @broadcasts()
    def hole_charge(self, V_GS: Value, layer: str = "cap") -> Value:
        """The charge of the holes at the source end of a long channel, C/m², for every variant.

        Parameters
        ----------
        V_GS
            Gate voltage, V.
        layer
            "cap" for the strained silicon, or "buried" for the SiGe.
        """
        layers = ("cap", "buried")
        place = layers.index(one_of("layer", layer, layers))
        return improved.charges(self, _bands.flat_band_voltage(self) - V_GS, 0.0)[place]

    @broadcasts(V_DS=_DRAIN)
    def saturation_voltage(self, V_GS: Value, V_DS: Value = 0.0) -> Value:
        """The drain voltage at which the current saturates, V.

        Below threshold it is zero, or a few kT/q in the improved variant.

        Parameters
        ----------
        V_GS
            Gate voltage, V.
        V_DS
            Drain voltage at which the threshold is taken, V; not positive.
        """
        if self.variant == "improved":
            return 0 - improved.Flow(self, self.V_FB - V_GS, -V_DS).saturation_voltage()
        V_ov = np.maximum(self.threshold_voltage(V_DS) - V_GS, 0)
        return 0 - _current.saturation_voltage(self, V_ov=V_ov)

    @broadcasts(V_DS=_DRAIN)
    def current(self, V_GS: Value, V_DS: Value) -> Value:
        """Drain current, A (eqs. 19 and 20). Negative; the paper's is zero below threshold.

        Parameters
        ----------
        V_GS, V_DS
            Gate and drain voltages, V. `V_DS` is not positive.
        """
        if self.variant == "improved":
            flow = improved.Flow(self, self.V_FB - V_GS, -V_DS)
            current = _current.overshoot_gain(self) * flow.current()
            self._check_speed(current, lambda: sum(improved.charges(self, flow.drive, 0.0)))
            return 0 - current
        outside(
            self.psi_bur < self.psi_cap,
            "the first holes are buried in the SiGe, and the paper's current has them all in the "
            "cap: thicken t_si, or use variant='improved'",
        )
        V_ov = np.maximum(self.threshold_voltage(V_DS) - V_GS, 0)
        V_SD = np.minimum(-V_DS, _current.saturation_voltage(self, V_ov=V_ov))
        current = _current.linear_current(self, V_ov=V_ov, V_SD=V_SD)
        self._check_speed(current, lambda: self.C_ox * V_ov)
        return 0 - current

    def _check_speed(self, current: Value, source_charge: Callable[[], Value]) -> None:
        """Warn of a current above the ballistic limit, which only fast enough holes can reach."""
        v_T = _transport.thermal_velocity(self, m_c=_HOLE_MASS)
        if np.any(self.v_sat * _current.overshoot_gain(self) > v_T):
            outside(
                current > self.W * source_charge() * v_T,
                "the holes would leave the source faster than their thermal velocity, which limits "
                "a ballistic channel: lower v_sat or tau_w, or lengthen L",
            )
