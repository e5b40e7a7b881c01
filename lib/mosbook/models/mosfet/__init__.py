"""The long-channel MOSFET."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mosbook.models.capacitor.stack import VOLTS, GateStack
from mosbook.models.compile import compiled
from mosbook.models.device import Value, broadcasts, choice, parameter

_exact = compiled("capacitor.exact")
_numerics = compiled("capacitor.numerics")
_depletion = compiled("capacitor.depletion")
_threshold = compiled("mosfet.threshold")
_strong = compiled("mosfet.strong")
_weak = compiled("mosfet.weak")
_sheet = compiled("mosfet.charge_sheet")
_corrections = compiled("mosfet.corrections")

_biases = broadcasts(V_GS=VOLTS, V_DS=VOLTS, V_BS=VOLTS, V_CS=VOLTS)
_TINY = 1e-12  # V; keeps square roots and their slopes finite where the depletion layer vanishes


@dataclass(frozen=True, kw_only=True)
class Mosfet(GateStack):
    """The long-channel transistor of section 1.2.

    `N_A`, `t_ox`, `V_FB`, `T`, `N_I` and `channel` are those of `MosCapacitor`. Voltages are
    measured from the source and carry their physical signs, as does the current: the mirror image
    of the default device is ``Mosfet(channel="p", V_FB=0.9)``. A depletion device is one whose
    `V_FB` or `N_I` takes the threshold through zero. The defaults are ours.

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
        Saturation velocity, m/s, or None for no limit.
    dibl
        Fall in the size of the threshold per volt on the drain, V/V.
    variant
        "corrected" is the lecture's subthreshold and bulk-charge currents. Just above threshold
        the first levels off until the second overtakes it, which leaves a kink but no step.
        "printed" has the first form of the bulk-charge current in our copy, slip included.
        "improved" is the charge-sheet model, which is smooth in every region and far nearer the
        truth around threshold.
    """

    L: Value = parameter(10e-6, 10e-9, 1e-2, "m")
    W: Value = parameter(10e-6, 10e-9, 100, "m")
    mu: Value = parameter(0.05, 1e-4, 10, "m²/(V s)")
    x_j: Value = parameter(0.2e-6, 2e-9, 10e-6, "m")
    theta: Value = parameter(0.0, 0, 10, "1/V")
    lambda_c: Value = parameter(0.0, 0, 2, "1/V")
    v_sat: Value = parameter(None, 1e3, 1e8, "m/s")
    dibl: Value = parameter(0.0, 0, 0.5, "V/V")
    variant: str = choice("corrected", "printed", "improved")

    @cached_property
    def beta(self) -> Value:
        """Gain factor μ C_ox W/L, A/V²."""
        return _strong.gain_factor(self)

    # The private methods see an n channel, with its gate voltage `V_GS` counted from flat band.

    def _gate(self, V_GS: Value) -> Value:
        return self.polarity * (V_GS - self.flat_band)

    def _body(self, V_BS: Value) -> Value:
        beyond = self.polarity * V_BS > 2 * self.phi_F
        if np.any(beyond):
            bias, limit, _ = np.broadcast_arrays(V_BS, 2 * self.polarity * self.phi_F, beyond)
            raise ValueError(
                f"V_BS = {bias[beyond].flat[0]:g} V is out of range: it turns the source junction "
                f"on; give at {'most' if self.polarity > 0 else 'least'} "
                f"{limit[beyond].flat[0]:.3g} V (twice the Fermi potential)"
            )
        return self.polarity * V_BS

    def _forward(self, V_GS: Value, V_DS: Value, V_BS: Value) -> tuple[Value, Value, Value, Value]:
        """The sign of the current, and the biases from whichever end supplies the carriers."""
        gate, drain, body = self._gate(V_GS), self.polarity * V_DS, self._body(V_BS)
        if np.all(drain >= 0):
            return self.polarity, gate, drain, body
        source = np.minimum(drain, 0)
        body = np.minimum(body - source, 2 * self.phi_F)
        return np.where(drain < 0, -self.polarity, self.polarity), gate - source, abs(drain), body

    def _threshold(self, V_BS: Value) -> Value:
        return _threshold.threshold_voltage(self, V_FB=0, V_BS=V_BS)

    def _pinch_off(self, V_GS: Value, V_BS: Value) -> Value:
        V_GS = np.maximum(V_GS, self._threshold(V_BS))
        return np.maximum(_strong.pinch_off_voltage(self, V_GS=V_GS, V_FB=0, V_BS=V_BS), 0)

    def _exact_bending(self, V_GS: Value, V_CS: Value, V_BS: Value) -> tuple[Value, Value]:
        u_T = np.maximum(2 * self.phi_F + V_CS - V_BS, 0) / self.phi_t
        return self._bending(V_GS - V_BS, u_T), u_T

    def _saturate(self, ds: Value, **channel: Value) -> Value:
        """`ds`, held back to where the velocity-limited current has its maximum."""
        for _ in range(100):
            step = np.minimum(_sheet.saturation_step(self, ds=ds, **channel), 0)
            ds = np.maximum(ds + step, 0)
            if np.all(step > -1e-9):
                break
        return ds

    def _slowed(self, mu: Value, V_ch: Value) -> Value:
        """The share of the ideal current that the mobility `mu` and the velocity limit leave."""
        if self.v_sat is None:
            return mu / self.mu
        return mu / self.mu * _corrections.velocity_factor(self, mu=mu, V_ch=V_ch)

    def _piecewise(self, V_GS: Value, V_DS: Value, V_BS: Value) -> Value:
        pinned = _threshold.source_bending(self, V_BS=V_BS)
        V_G = np.maximum(V_GS - V_BS, 0)
        psi_s = np.minimum(_depletion.depleted_surface_potential(self, V_G=V_G, V_FB=0), pinned)
        psi_s = np.maximum(psi_s, self.phi_t / 2)  # the formula has its minimum here
        weak = _weak.subthreshold_current(self, psi_s=psi_s, V_DS=V_DS, V_BS=V_BS)
        V_Dsat = self._pinch_off(V_GS, V_BS)
        weak = weak * _weak.joining_factor(self, V_Dsat=V_Dsat)
        weak = weak * self._slowed(self.mu, self.phi_t)  # diffusion too is bound by v_sat

        U_0 = np.maximum(V_GS - self._threshold(V_BS), 0)
        mu = _corrections.degraded_mobility(self, U_0=U_0)
        V_ch = np.minimum(V_DS, V_Dsat)
        if self.v_sat is not None:
            s_0 = np.sqrt(pinned + _TINY)
            ds = V_ch / (np.sqrt(s_0**2 + V_ch) + s_0)
            ds = self._saturate(ds, s_0=s_0, U_0=U_0, mu=mu, phi_t=0)
            V_ch = _sheet.potential_rise(s_0=s_0, ds=ds)
        if self.variant == "printed":
            strong = _strong.printed_bulk_charge_current(self, V_G=V_G, V_DS=V_ch, phi_F=pinned / 2)
            return np.where(U_0 > 0, strong * self._slowed(mu, V_ch), weak)
        strong = _strong.bulk_charge_current(self, V_GS=V_GS, V_DS=V_ch, V_BS=V_BS, V_FB=0)
        return np.maximum((U_0 > 0) * strong * self._slowed(mu, V_ch), weak)

    def _end(self, V_GS: Value, V_CS: Value, V_BS: Value) -> tuple[Value, Value]:
        """The inversion charge over −C_ox, and s, at one end of the channel."""
        u, u_T = self._exact_bending(V_GS, V_CS, V_BS)
        u = np.maximum(u, _TINY)  # an accumulated surface has no channel
        h, m, _, _ = _numerics.reduced_terms(u=u, u_T=u_T)
        return u * _sheet.inversion_voltage(self, h=h, m=m), u * np.sqrt(self.phi_t * h)

    def _charge_sheet(self, V_GS: Value, V_DS: Value, V_BS: Value) -> Value:
        (U_0, s_0), (U_L, s_L) = self._end(V_GS, 0, V_BS), self._end(V_GS, V_DS, V_BS)
        gamma = self._coupling * np.sqrt(self.phi_t)  # γ, with p_0 in the place of N_A
        ds = _sheet.root_difference(U_0=U_0, U_L=U_L, s_0=s_0, s_L=s_L, gamma=gamma)
        ds = (V_DS > 0) * np.maximum(ds, 0)
        mu = _corrections.degraded_mobility(self, U_0=U_0)
        if self.v_sat is not None:
            ds = self._saturate(ds, s_0=s_0, U_0=U_0, mu=mu, gamma=gamma)
        current = _sheet.stable_current(self, U_0=U_0, s_0=s_0, ds=ds, gamma=gamma)
        return current * self._slowed(mu, _sheet.potential_rise(s_0=s_0, ds=ds))

    @_biases
    def threshold_voltage(self, V_BS: Value = 0) -> Value:
        """Threshold voltage, V, under the body bias `V_BS` (V) and at zero drain voltage."""
        return self.flat_band + self.polarity * self._threshold(self._body(V_BS))

    @_biases
    def current(self, V_GS: Value, V_DS: Value, V_BS: Value = 0) -> Value:
        """Current of the channel into the drain, A, at the given voltages (V).

        Source and drain change places when `V_DS` changes sign. The junctions' own currents are
        left out, and a forward bias of the drain junction counts only up to 2 φ_F.
        """
        sign, V_GS, V_DS, V_BS = self._forward(V_GS, V_DS, V_BS)
        if np.any(self.dibl):
            V_GS = _corrections.effective_gate_voltage(self, V_GS=V_GS, V_DS=V_DS)
        model = self._charge_sheet if self.variant == "improved" else self._piecewise
        return sign * _corrections.length_factor(self, V_DS=V_DS) * model(V_GS, V_DS, V_BS)

    @_biases
    def square_law_current(self, V_GS: Value, V_DS: Value, V_BS: Value = 0) -> Value:
        """Drain current of the square law, A, at the given voltages (V): SPICE's level 1.

        It is zero below threshold. Of the corrections, only `lambda_c` applies.
        """
        sign, V_GS, V_DS, V_BS = self._forward(V_GS, V_DS, V_BS)
        V_T = self._threshold(V_BS)
        V_ch = np.clip(_strong.square_law_pinch_off(V_GS=V_GS, V_T=V_T), 0, V_DS)
        current = abs(_strong.square_law(self, V_GS=V_GS, V_T=V_T, V_DS=V_ch))
        return sign * _corrections.length_factor(self, V_DS=V_DS) * current

    @_biases
    def saturation_voltage(self, V_GS: Value, V_BS: Value = 0) -> Value:
        """Drain voltage, V, at which the ideal bulk-charge current saturates; zero when off."""
        return self.polarity * self._pinch_off(self._gate(V_GS), self._body(V_BS))

    @_biases
    def surface_potential(self, V_GS: Value, V_CS: Value = 0, V_BS: Value = 0) -> Value:
        """Exact band bending, V, where the channel's quasi-Fermi potential is `V_CS` (V)."""
        u, _ = self._exact_bending(self._gate(V_GS), self.polarity * V_CS, self._body(V_BS))
        return self.polarity * self.phi_t * u

    @_biases
    def inversion_charge(self, V_GS: Value, V_CS: Value = 0, V_BS: Value = 0) -> Value:
        """Exact channel charge, C/m², where its quasi-Fermi potential is `V_CS` (V)."""
        u, u_T = self._exact_bending(self._gate(V_GS), self.polarity * V_CS, self._body(V_BS))
        return self.polarity * self._integral(_exact.inversion_integrand, u, u_T)

    @_biases
    def swing(self, V_BS: Value = 0) -> Value:
        """Subthreshold swing, V/decade, from the depletion capacitance at threshold."""
        pinned = _threshold.source_bending(self, V_BS=self._body(V_BS))
        W_d = _depletion.maximum_width(self, phi_F=(pinned + _TINY) / 2)
        return _weak.swing(self, C_d=_depletion.depletion_capacitance(W_d=W_d))

    @_biases
    def on_resistance(self, V_GS: Value, V_BS: Value = 0) -> Value:
        """Resistance of the ideal channel at zero drain voltage, Ω; infinite below threshold."""
        V_T = self._threshold(self._body(V_BS))
        with np.errstate(divide="ignore"):
            return _strong.on_resistance(self, V_GS=np.maximum(self._gate(V_GS), V_T), V_T=V_T)
