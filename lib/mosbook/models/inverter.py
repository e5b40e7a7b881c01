"""The CMOS inverter on square-law (SPICE level 1) transistors (lecture, §5.6)."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

import numpy as np

from mosbook.models.compile import compiled
from mosbook.models.device import Device, Value, broadcasts, one_of, outside, parameter

if TYPE_CHECKING:
    from mosbook.models.mosfet import Mosfet

eq = compiled("inverter")

_LEAST_OVERDRIVE = 0.1  # V, about four thermal voltages: below it a transistor is hardly inverted


@dataclass(frozen=True, kw_only=True)
class Inverter(Device):
    """A complementary pair that drives a capacitor. The input steps instantly between the rails.

    The lecture gives no values. The defaults are assumed, with thresholds at a fifth of the supply.
    A supply that exceeds a threshold by less than 0.1 V draws a `ValidityWarning`.

    Parameters
    ----------
    V_DD
        Supply voltage [V]. It must exceed V_Tn - V_Tp.
    V_Tn, V_Tp
        Threshold voltages, positive and negative [V].
    beta_n, beta_p
        Gain factors μ C_ox W/L [A/V²].
    C_L
        Capacitance from the output to ground [F].
    """

    V_DD: Value = parameter(5.0, 0.1, 100, "V")
    V_Tn: Value = parameter(1.0, 1e-3, 50, "V")
    V_Tp: Value = parameter(-1.0, -50, -1e-3, "V")
    beta_n: Value = parameter(2e-4, 1e-9, 100, "A/V²")
    beta_p: Value = parameter(2e-4, 1e-9, 100, "A/V²")
    C_L: Value = parameter(1e-13, 1e-18, 1e-6, "F")

    def __post_init__(self) -> None:
        super().__post_init__()
        supply, least = map(np.ravel, np.broadcast_arrays(self.V_DD, self.V_Tn - self.V_Tp))
        for i in np.flatnonzero(supply <= least)[:1]:
            raise ValueError(
                f"V_DD = {supply[i]:g} V is out of range: give more than V_Tn - V_Tp = "
                f"{least[i]:g} V, or some inputs leave both transistors off"
            )
        outside(
            self.V_DD - np.maximum(self.V_Tn, -self.V_Tp) < _LEAST_OVERDRIVE,
            f"V_DD is within {_LEAST_OVERDRIVE:g} V of a threshold, where the square law fails",
        )

    @classmethod
    def from_transistors(cls, nmos: "Mosfet", pmos: "Mosfet", *, V_DD: Value, C_L: Value) -> Self:
        """The inverter with the thresholds and gain factors of two transistors.

        It warns if the square law misses either one's own on-current by more than half, as it does
        for a large body factor or a saturating velocity.
        """
        one_of("nmos.channel", nmos.channel, ("n",))
        one_of("pmos.channel", pmos.channel, ("p",))
        pair = cls(
            V_DD=V_DD,
            V_Tn=nmos.threshold_voltage(),
            V_Tp=pmos.threshold_voltage(),
            beta_n=nmos.beta,
            beta_p=pmos.beta,
            C_L=C_L,
        )
        for fet, on in ((nmos, pair.V_DD), (pmos, -pair.V_DD)):
            ratio = fet.square_law_current(on, on) / fet.current(on, on)
            outside(
                abs(ratio - 1) > 0.5,
                f"the square law gives up to {np.max(ratio):.2g} times the {fet.channel} channel's "
                "on-current, so the inverter's times and currents are rough",
            )
        return pair

    @broadcasts()
    def switching_point(self) -> Value:
        """The input that the output equals [V]."""
        return eq.switching_point(self, r_beta=eq.strength_ratio(self))

    @broadcasts()
    def output(self, V_in: Value) -> Value:
        """The steady output [V] for an input `V_in` [V]."""
        return eq.transfer_curve(self, V_in=V_in, V_M=self.switching_point())

    @broadcasts()
    def supply_current(self, V_in: Value) -> Value:
        """The steady current [A] through both transistors for an input `V_in` [V]."""
        return eq.supply_current(self, V_in=V_in, V_M=self.switching_point())

    @broadcasts()
    def noise_margin(self, level: str = "high") -> Value:
        """How far [V] a "high" or "low" input may leave its rail before the gain reaches one."""
        ratio, n, p = eq.strength_ratio(self), self.V_Tn, self.V_Tp
        if one_of("level", level, ("high", "low")) == "low":  # the mirror image
            ratio, n, p = 1 / ratio, -p, -n
        return self.V_DD - eq.high_input(V_DD=self.V_DD, V_Tn=n, V_Tp=p, r_beta=ratio)

    @broadcasts(time=(0, np.inf))
    def step_response(self, time: Value, edge: str = "fall") -> Value:
        """The output [V] at `time` [s] after the step that makes it "fall" or "rise"."""
        left = eq.falling_output(self, time=time, **self._switch(edge))
        return left if edge == "fall" else self.V_DD - left

    @broadcasts()
    def delay(self, edge: str = "fall") -> Value:
        """The time [s] to half the supply: t_PHL for a "fall" and t_PLH for a "rise"."""
        return self._time_to(0.5, edge)

    @broadcasts()
    def transition_time(self, edge: str = "fall") -> Value:
        """The time [s] between 10 % and 90 % of the supply, for a "fall" or a "rise"."""
        return self._time_to(0.1, edge) - self._time_to(0.9, edge)

    @broadcasts()
    def resistance(self, edge: str = "fall") -> Value:
        """The on-resistance [Ω] of the transistor that drives a "fall" or a "rise"."""
        return self._switch(edge)["R_sw"]

    def _time_to(self, share_left: float, edge: str) -> Value:
        return eq.time_to_fall(self, V_out=share_left * self.V_DD, **self._switch(edge))

    def _switch(self, edge: str) -> dict[str, Value]:
        """The conducting transistor. A rise is the mirror image of a fall."""
        falling = one_of("edge", edge, ("fall", "rise")) == "fall"
        beta, V_T = (self.beta_n, self.V_Tn) if falling else (self.beta_p, -self.V_Tp)
        return {"V_T": V_T, "R_sw": eq.switch_resistance(self, beta=beta, V_T=V_T)}
