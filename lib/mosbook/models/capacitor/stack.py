"""The gate, oxide and body that the capacitor and the transistor share, and their exact charge."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from mosbook import constants
from mosbook.models.compile import compiled, follows
from mosbook.models.device import Device, Value, choice, outside, parameter
from mosbook.models.roots import settled
from mosbook.models.special import gauss

_silicon = compiled("silicon")
_exact = compiled("capacitor.exact")
_numerics = compiled("capacitor.numerics")
_depletion = compiled("capacitor.depletion")
_threshold = compiled("mosfet.threshold")

VOLTS = (-1e3, 1e3)  # the range of every bias


class _Unasked(float):
    """A default, which can be told from the same number given on purpose."""


_V_FB = _Unasked(-0.9)  # V, where neither it nor a gate is given
#: Each gate's Fermi level lies this share of the gap below silicon's conduction band.
_GATES = {"n+": 0.0, "midgap": 0.5, "p+": 1.0}


def _gauss(f: Callable[[Value], Value], low: Value, high: Value, order: int, panels: int) -> Value:
    """The integral of `f` by Gauss and Legendre's rule, on equal panels."""
    points, weights = gauss(order)
    width = (high - low) / panels
    values = (f(low + np.multiply.outer(panel + points, width)) for panel in range(panels))
    return width * np.tensordot(weights, sum(values), 1)


@dataclass(frozen=True, kw_only=True)
class GateStack(Device):
    """A gate and its oxide on uniformly doped silicon. See `MosCapacitor` for the parameters."""

    N_A: Value = parameter(5e22, 1e20, 1e25, "m⁻³")
    t_ox: Value = parameter(20e-9, 0.5e-9, 2e-6, "m")
    V_FB: Value = parameter(_V_FB, -50, 50, "V")
    T: Value = parameter(300.0, 77, 500, "K")
    N_I: Value = parameter(0.0, -1e18, 1e18, "m⁻²")
    channel: str = choice("n", "p")
    kappa: Value = parameter(3.9, 1, 300)
    kappa_si: Value = parameter(11.9, 5, 20)
    n_i_ref: Value = parameter(constants.n_i_ref, 1e15, 1e17, "m⁻³")
    Q_0: Value = parameter(0.0, -0.1, 0.1, "C/m²")
    gate: str | None = choice(None, *_GATES)
    phi_m: Value = parameter(None, 2, 7, "V")

    def __post_init__(self) -> None:
        given = not isinstance(self.V_FB, _Unasked)
        super().__post_init__()
        if self.gate and self.phi_m is not None:
            raise ValueError(f"gate = {self.gate!r} and phi_m both set the work function: give one")
        if self.work_function is None:
            return
        signed = self.polarity * self.phi_F
        phi_ms = _exact.work_function_difference(
            phi_m=self.work_function, E_g=self.E_g, phi_F=signed
        )
        if given and not np.allclose(self.V_FB, phi_ms, rtol=0, atol=1e-9):
            name = "gate" if self.gate else "phi_m"
            raise ValueError(f"V_FB and {name} both set the flat-band voltage: give one")
        check = self.__dataclass_fields__["V_FB"].metadata["check"]
        object.__setattr__(self, "V_FB", check("V_FB", phi_ms))

    def replace(self, **changes: Any) -> Self:
        """A copy with some parameters changed. `V_FB`, `gate` and `phi_m` displace one another."""
        given = [name for name in ("V_FB", "gate", "phi_m") if changes.get(name) is not None]
        if given:
            changes = {"V_FB": _V_FB, "gate": None, "phi_m": None} | changes
        elif changes.get("gate", self.gate) or changes.get("phi_m", self.phi_m) is not None:
            changes = {"V_FB": _V_FB} | changes
        return super().replace(**changes)

    def complement(self, **changes: Any) -> Self:
        """The device of the other channel type that a CMOS process would pair with this one.

        The doping, the implant and the gate's Fermi level are mirrored, so the threshold changes
        sign. The oxide charge is not: it shifts both types the same way. `changes` apply last.
        """
        mirrored = {"channel": "p" if self.channel == "n" else "n", "N_I": 0.0 - self.N_I}
        if self.gate:
            mirrored["gate"] = {"n+": "p+", "p+": "n+"}.get(self.gate, self.gate)
        elif self.phi_m is not None:
            mirrored["phi_m"] = 2 * constants.chi_si + self.E_g - self.phi_m
        else:
            mirrored["V_FB"] = 0.0 - self.V_FB
        return self.replace(**mirrored).replace(**changes)

    def at_temperature(self, T: Value) -> Self:
        """The same device at the temperature `T` (K), with its flat-band voltage moved.

        A gate that is known only by its `V_FB` is taken to move as polysilicon of the channel's
        type does. ``replace(T=...)`` would leave that `V_FB` where it is.
        """
        moved = self.replace(T=T)
        if self.work_function is not None:
            return moved
        before, after = (one.replace(gate=f"{self.channel}+").V_FB for one in (self, moved))
        return moved.replace(V_FB=self.V_FB + after - before)

    @property
    def work_function(self) -> Value:
        """Work function of the gate, V, or None if the gate is known only by its `V_FB`."""
        return constants.chi_si + _GATES[self.gate] * self.E_g if self.gate else self.phi_m

    @property
    def _doubts(self) -> dict[str, str]:
        """What a compiled equation must not take from the device without a warning."""
        shifted = np.any(self.Q_0) or np.any(self.N_I)
        return {"V_FB": "leaves out Q_0 and N_I: give V_FB=device.flat_band"} if shifted else {}

    @cached_property
    def eps_si(self) -> Value:
        """Permittivity of the body, F/m."""
        return _silicon.insulator_permittivity(kappa=self.kappa_si)

    @property
    def polarity(self) -> int:
        """+1 for an n channel and −1 for a p channel."""
        return 1 if self.channel == "n" else -1

    phi_t = follows(_silicon, "thermal_voltage", "Thermal voltage, V.")
    ideal_swing = follows(_silicon, "ideal_swing", "The steepest swing of a barrier, V/decade.")
    E_g = follows(_silicon, "band_gap", "Band gap at the device's temperature, V.")
    n_i = follows(_silicon, "intrinsic_density", "Intrinsic density at that temperature, m⁻³.")
    phi_F = follows(
        _exact,
        "neutral_fermi_potential",
        "Size of the body's Fermi potential, V: φ_t ln(N_A/n_i) unless n_i approaches N_A.",
    )
    V_bi = follows(
        _silicon,
        "built_in_potential",
        "Size of the built-in potential between the body and a degenerate source, V.",
    )
    eps_ox = follows(_silicon, "insulator_permittivity", "Permittivity of the gate insulator, F/m.")
    t_eq = follows(_silicon, "equivalent_thickness", "Thickness of SiO₂ of the same C_ox, m.")
    C_ox = follows(_silicon, "oxide_capacitance", "Oxide capacitance, F/m².")
    gamma = follows(_depletion, "body_factor", "Body factor, √V.")
    W_m = follows(_depletion, "maximum_width", "Depletion width at threshold and no body bias, m.")
    p_0 = follows(_exact, "majority_density", "Density of the neutral body's carriers, m⁻³.")
    L_D = follows(_exact, "debye_length", "Debye length of the majority carriers, m.")

    @cached_property
    def flat_band(self) -> Value:
        """Flat-band voltage with the shifts of the oxide charge and the implant, V."""
        return _exact.flat_band_voltage(self, phi_ms=self.V_FB) + _threshold.implant_shift(self)

    def _need_doping(self) -> None:
        """Warn where the depletion approximation has no majority carriers to deplete."""
        outside(
            self.n_i > self.N_A / 10, "n_i is over a tenth of N_A: the body is nearly intrinsic"
        )

    @cached_property
    def _coupling(self) -> Value:
        return _numerics.coupling(self)

    def _bending(self, drive: Value, u_T: Value) -> Value:
        """Band bending over φ_t for an n channel whose gate is `drive` volts above flat band."""
        known = {"v": drive / self.phi_t, "u_T": u_T, "G": self._coupling}
        return settled(
            lambda u: u + _numerics.newton_step(u=u, **known),
            _numerics.first_guess(**known),
            1e-6,  # the error that remains is about its square
            "the surface potential",
        )

    @staticmethod
    def _terms(u: Value, u_T: Value) -> dict[str, Value]:
        """F/u, m/u², h'/u and m'/u. Where they are used, the powers of u cancel or are restored."""
        h, m, dh, dm = _numerics.reduced_terms(u=u, u_T=u_T)
        return {"F": np.sqrt(h + m), "m": m, "dh": dh, "dm": dm}

    def _integral(self, integrand: Callable[..., Value], u: Value, u_T: Value) -> Value:
        """An equation in the minority carriers' terms, integrated from the body up to `u`."""

        def f(z: Value) -> Value:
            return integrand(self, **self._terms(z, u_T))

        def from_body(end: Value) -> Value:
            # The carriers that are left out, further down, are under 1e-9 of the whole.
            return _gauss(f, np.maximum(np.minimum(end, u_T) - 22, 0), end, 8, 8)

        if self.shape or np.ndim(u_T) or np.size(u) < 200:
            return from_body(u + np.zeros(self.shape))
        whole = np.trunc(u).astype(int)  # a long sweep shares the integrals up to whole numbers
        table = from_body(np.arange(whole.min(), whole.max() + 1))
        return table[whole - whole.min()] + _gauss(f, whole, u, 4, 1)
