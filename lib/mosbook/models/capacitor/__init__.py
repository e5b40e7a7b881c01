"""The MOS capacitor."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mosbook.constants import q
from mosbook.models.capacitor.stack import VOLTS, GateStack
from mosbook.models.compile import compiled
from mosbook.models.device import Value, broadcasts, checked, choice, one_of

_silicon = compiled("silicon")
_exact = compiled("capacitor.exact")
_depletion = compiled("capacitor.depletion")

_MODES = ("low", "high", "deep")
_NEVER = 1e9  # a threshold, in thermal voltages, that no bias reaches
_DEPTHS = 800  # points of a profile


class Profile(NamedTuple):
    """The solution in the depth of a capacitor. The first axis runs from the surface down."""

    y: Value  #: depth, m
    potential: Value  #: V, from the neutral body
    field: Value  #: V/m, positive into the body
    charge_density: Value  #: C/m³


@dataclass(frozen=True, kw_only=True)
class MosCapacitor(GateStack):
    """The MOS capacitor of section 1.1.

    Dopants are fully ionised and carriers obey Boltzmann statistics at every temperature and
    density. Voltages and charges carry their physical signs. The lecture gives no device, so the
    defaults are ours: a polysilicon gate on a process of the one-micrometre generation.

    Parameters
    ----------
    N_A
        Doping of the body, m⁻³: acceptors under an n channel, donors under a p channel.
    t_ox
        Physical thickness of the gate insulator, m.
    V_FB
        Flat-band voltage before any implant or oxide charge, V: the difference of the work
        functions. Give it, or `gate`, or `phi_m`. If given, it does not change with `T` or
        `channel`; see `at_temperature` and `complement`.
    T
        Temperature, K.
    N_I
        Dose of a shallow implant, m⁻², positive for acceptors and negative for donors.
    channel
        "n" for a p-type body, whose inversion layer holds electrons; "p" for an n-type body.
    kappa, kappa_si
        Dielectric constants of the insulator (SiO₂ 3.9, Si₃N₄ 7.5, HfO₂ about 20) and the body.
    n_i_ref
        Intrinsic density at 300 K, m⁻³. The default is the sources'; today's books have 1e16.
    Q_0
        Effective oxide charge, C/m², as a sheet at the interface.
    gate
        "n+" or "p+" for degenerate polysilicon, or a metal at that band edge; or "midgap".
    phi_m
        Work function of any other gate, V: about 4.1 for aluminium.
    variant
        "corrected" solves the lecture's Poisson and Boltzmann equations exactly. "depletion" is
        its depletion approximation: the bands bend only between flat band and 2 φ_F, and the
        carriers are sheets. "printed" is the same, but with the slip of our copy's last form of
        the minimum capacitance.

    Notes
    -----
    The attributes `phi_t`, `phi_F`, `E_g`, `n_i`, `C_ox`, `t_eq`, `gamma`, `L_D` and `W_m` hold
    the section's quantities of those names, in SI units. `flat_band` is `V_FB` with its shifts.
    """

    variant: str = choice("corrected", "depletion", "printed")

    # The private methods see a p-type body, with its gate voltage `drive` counted from flat band.

    def _drive(self, V_G: Value) -> Value:
        if self.variant != "corrected":
            self._need_doping()
        return self.polarity * (V_G - self.flat_band)

    def _solve(self, drive: Value, mode: str = "low") -> tuple[Value, Value]:
        u_T = _NEVER if mode == "deep" else 2 * self.phi_F / self.phi_t
        return self._bending(drive, u_T), u_T

    def _potential(self, drive: Value, mode: str = "low") -> Value:
        if self.variant == "corrected":
            return self.phi_t * self._solve(drive, mode)[0]
        psi_s = _depletion.depleted_surface_potential(self, V_G=np.maximum(drive, 0), V_FB=0)
        return psi_s if mode == "deep" else np.minimum(psi_s, _depletion.threshold_bending(self))

    def _approximate_capacitance(self, drive: Value, mode: str) -> Value:
        depleted = _depletion.depleted_capacitance(self, V_G=np.maximum(drive, 0), V_FB=0)
        if mode == "deep":
            return depleted
        if mode == "low":
            inverted = self.C_ox
        elif self.variant == "printed":
            inverted = _depletion.printed_minimum_capacitance(self)
        else:
            inverted = _depletion.minimum_capacitance(self)
        return np.where(drive > _depletion.threshold_voltage(self, V_FB=0), inverted, depleted)

    def _approximate_profile(self, drive: Value) -> tuple[Value, ...]:
        W_d = _silicon.depletion_width(self, psi_s=self._potential(drive))
        y = W_d * self.leading(np.linspace(0, 1, _DEPTHS), drive)
        potential = _depletion.potential_profile(self, y=y, W_d=W_d)
        return y, potential, _depletion.field_profile(self, y=y, W_d=W_d), -q * self.N_A * (y < W_d)

    def _exact_profile(self, drive: Value) -> tuple[Value, ...]:
        surface, u_T = self._solve(drive)
        # Even steps in u near the surface, and even steps in its logarithm in the tail.
        share = np.logaddexp(0, np.linspace(20, -9, _DEPTHS))
        share = self.leading(share / share[0], surface)
        u = surface * share
        slope = _exact.field(self, F=self._terms(u, u_T)["F"])  # the field over u
        steps = -np.diff(np.log(share), axis=0) * self.phi_t * (1 / slope[1:] + 1 / slope[:-1]) / 2
        y = np.cumsum(np.concatenate([np.zeros_like(steps[:1]), steps]), axis=0)
        return y, self.phi_t * u, slope * u, _exact.charge_density(self, u=u, r=np.exp(-u_T))

    @broadcasts()
    def threshold_voltage(self) -> Value:
        """Gate voltage at which the bands are bent by 2 φ_F in the depletion approximation, V."""
        self._need_doping()
        return self.flat_band + self.polarity * _depletion.threshold_voltage(self, V_FB=0)

    @broadcasts(V_G=VOLTS)
    def surface_potential(self, V_G: Value, mode: str = "low") -> Value:
        """Band bending, V, at the gate voltage `V_G` (V). `mode` is as for `capacitance`."""
        return self.polarity * self._potential(self._drive(V_G), one_of("mode", mode, _MODES))

    @broadcasts(V_G=VOLTS)
    def surface_charge(self, V_G: Value) -> Value:
        """Total charge in the semiconductor, C/m², at the gate voltage `V_G` (V)."""
        drive = self._drive(V_G)
        if self.variant != "corrected":
            known = {"V_G": drive, "V_FB": 0, "psi_s": self._potential(drive)}
            return self.polarity * _depletion.balancing_charge(self, **known)
        u, u_T = self._solve(drive)
        return self.polarity * _exact.surface_charge(self, F=u * self._terms(u, u_T)["F"])

    @broadcasts(V_G=VOLTS)
    def inversion_charge(self, V_G: Value) -> Value:
        """Charge of the minority carriers in excess of the body's, C/m², at `V_G` (V)."""
        drive = self._drive(V_G)
        if self.variant != "corrected":
            V_T = _depletion.threshold_voltage(self, V_FB=0)
            known = {"V_G": np.maximum(drive, V_T), "V_T": V_T}
            return self.polarity * _depletion.inversion_charge(self, **known)
        return self.polarity * self._integral(_exact.inversion_integrand, *self._solve(drive))

    @broadcasts(V_G=VOLTS)
    def capacitance(self, V_G: Value, mode: str = "low") -> Value:
        """Small-signal capacitance, F/m², at the gate voltage `V_G` (V).

        In `mode` "low" the minority carriers follow the signal. In "high" they follow the bias,
        but the signal only moves them about. In "deep" (depletion) they follow neither.
        """
        drive, mode = self._drive(V_G), one_of("mode", mode, _MODES)
        if self.variant != "corrected":
            return self._approximate_capacitance(drive, mode)
        u, u_T = self._solve(drive, mode)
        if mode == "high":
            u = np.where(u == 0, 1e-30, u)
            J = self._integral(_exact.rearrangement_integrand, u, u_T)
            body = _exact.high_frequency_capacitance(self, J=J / u, **self._terms(u, u_T))
        else:
            body = _exact.low_frequency_capacitance(self, **self._terms(u, u_T))
        return _exact.series_capacitance(self, C_s=body)

    def profile(self, V_G: Value) -> Profile:
        """Potential, field and charge at 800 depths, in equilibrium at the gate voltage `V_G` (V).

        The result has the arrays `y` (m), `potential` (V), `field` (V/m) and `charge_density`
        (C/m³). The depths reach to where the potential has fallen to about 1e-5 of its surface
        value. The depletion approximation gives the depleted layer, without its sheets of carriers.
        """
        drive = self._drive(checked("V_G", V_G, *VOLTS, "V")) + np.zeros(self.shape)
        solve = self._exact_profile if self.variant == "corrected" else self._approximate_profile
        y, *signed = solve(drive)
        return Profile(y, *(self.polarity * values for values in signed))
