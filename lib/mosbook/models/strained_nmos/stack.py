"""The gate stack of chapter 3's transistor: all that does not depend on the bias."""

from functools import cached_property
from typing import ClassVar

import numpy as np

from mosbook.models.compile import compiled, follows
from mosbook.models.device import Value, outside

_silicon = compiled("silicon")
_bands = compiled("strained_nmos.bands")
_potential = compiled("strained_nmos.potential")
_law = compiled("strained_nmos.tunnelling")
_surface = compiled("strained_nmos.surface")


class StrainedStack:
    """The bands, barrier and potentials of a `StrainedNmos`, named as the equations' symbols."""

    m_ox: Value
    phi_ox: Value
    N_poly: Value
    T: Value = 300.0
    variant: str
    electrons: str

    n_i_ref: ClassVar[float] = 1.5e16  # 1/m³, of unstrained silicon at 300 K: Table 3
    chi_ox: ClassVar[float] = 0.95  # V, assumed: it gives silicon the usual barrier of 3.1 V

    phi_t = follows(_silicon, "thermal_voltage", "Thermal voltage, V.")
    C_ox = follows(_silicon, "oxide_capacitance", "Oxide capacitance, F/m².")
    chi_s = follows(_bands, "affinity", "Electron affinity of the channel, V: Table 3.")
    E_split = follows(_bands, "valley_splitting", "Height of the four raised valleys, V: Table 3.")
    N_cs = follows(_bands, "conduction_states", "Effective density of conduction states, 1/m³.")
    B_fn = follows(_law, "characteristic_field", "Characteristic field of eq. 12, V/m.")
    E_Fv = follows(_potential, "fermi_level", "The body's Fermi level above E_v, V: eq. 9.")
    V_FB = follows(_potential, "flat_band_voltage", "Flat-band voltage, V: eq. 8.")

    @property
    def has_subbands(self) -> bool:
        """Whether the electrons are quantised and the gate depletes."""
        return self.variant == "improved" and self.electrons == "quantised"

    @cached_property
    def n_i(self) -> Value:
        """Intrinsic density of unstrained silicon, 1/m³."""
        return _silicon.intrinsic_density(self, E_g=_silicon.band_gap(self))

    @cached_property
    def E_gs(self) -> Value:
        """Band gap of the channel, V: Table 3."""
        return self._gap()

    @cached_property
    def N_vs(self) -> Value:
        """Effective density of valence states, 1/m³: Table 3."""
        return self._valence_states()

    @cached_property
    def m_d(self) -> Value:
        """Density-of-states mass of the channel's electrons, in electron masses: eq. 10."""
        masses = {"m_2": self._band("lower_valley_mass"), "m_4": _bands.upper_valley_mass(self)}
        return _bands.density_of_states_mass(self, **masses)

    @cached_property
    def m_b(self) -> Value:
        """The tunnelling mass in use, in electron masses."""
        if self.m_ox is not None:
            return self.m_ox
        if self.variant == "printed":
            return self.m_d
        return 0.4 if self.has_subbands else 0.5

    @cached_property
    def phi_b(self) -> Value:
        """The barrier height in use, V."""
        return _bands.barrier_height(self) if self.phi_ox is None else self.phi_ox

    @cached_property
    def A_fn(self) -> Value:
        """Prefactor of eq. 12, A/V²."""
        return (_law.printed_prefactor if self.variant == "printed" else _law.prefactor)(self)

    @cached_property
    def V_bi(self) -> Value:
        """Built-in potential, V: eq. 6, or in the improved variant the band edge's own."""
        if self.variant == "improved":
            return _surface.band_edge_potential(self)
        return _potential.built_in_potential(self, **self._unstrained)

    @cached_property
    def psi_T(self) -> Value:
        """Surface potential at threshold, V."""
        if self.variant == "improved":
            psi_T = _surface.inversion_potential(self)
        elif self.variant == "printed":
            psi_T = _potential.printed_threshold_potential(self, **self._unstrained)
        else:
            psi_T = _potential.threshold_potential(self, **self._unstrained)
        outside(psi_T < 4 * self.phi_t, "the body is nearly intrinsic: lower T or raise N_A")
        return np.maximum(psi_T, self.phi_t)

    @cached_property
    def W_T(self) -> Value:
        """Depletion width at threshold, m."""
        return _potential.depletion_width(self, psi_0=self.psi_T)

    @cached_property
    def _unstrained(self) -> dict[str, Value]:
        return {
            "E_g": self._gap(y=0.0),
            "N_v0": self._valence_states(y=0.0),
            "phi_F": _silicon.fermi_potential(self),
        }

    def _gap(self, **values: Value) -> Value:
        return _bands.gap_at_temperature(self, E_gs=self._band("band_gap", **values))

    def _valence_states(self, **values: Value) -> Value:
        return _bands.states_at_temperature(self, N_vs=self._band("valence_states", **values))

    def _band(self, name: str, **values: Value) -> Value:
        """An entry of the source's tables, with its misprint in the printed variant."""
        prefix = "printed_" if self.variant == "printed" else ""
        return getattr(_bands, prefix + name)(self, **values)
