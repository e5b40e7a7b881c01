"""The gate stack of chapter 3's transistor: all that does not depend on the bias."""

from functools import cached_property
from typing import ClassVar

from mosbook.models.compile import compiled
from mosbook.models.device import Value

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
    variant: str

    T: ClassVar[float] = 300.0  # K: the source's band parameters hold at room temperature only
    n_i: ClassVar[float] = 1.5e16  # 1/m³, of unstrained silicon: Table 3
    chi_ox: ClassVar[float] = 0.95  # V, assumed: it gives silicon the usual barrier of 3.1 V

    @cached_property
    def phi_t(self) -> Value:
        """Thermal voltage, V."""
        return _silicon.thermal_voltage(self)

    @cached_property
    def C_ox(self) -> Value:
        """Oxide capacitance, F/m²."""
        return _silicon.oxide_capacitance(self)

    @cached_property
    def E_gs(self) -> Value:
        """Band gap of the channel, V: Table 3."""
        return self._band("band_gap")

    @cached_property
    def chi_s(self) -> Value:
        """Electron affinity of the channel, V: Table 3."""
        return _bands.affinity(self)

    @cached_property
    def N_vs(self) -> Value:
        """Effective density of valence states, 1/m³: Table 3."""
        return self._band("valence_states")

    @cached_property
    def m_d(self) -> Value:
        """Density-of-states mass of the channel's electrons, in electron masses: eq. 10."""
        masses = {"m_2": self._band("lower_valley_mass"), "m_4": _bands.upper_valley_mass(self)}
        return _bands.density_of_states_mass(self, E_split=_bands.valley_splitting(self), **masses)

    @cached_property
    def N_cs(self) -> Value:
        """Effective density of conduction states, 1/m³."""
        return _bands.conduction_states(self)

    @cached_property
    def m_b(self) -> Value:
        """The tunnelling mass in use, in electron masses."""
        if self.m_ox is not None:
            return self.m_ox
        return self.m_d if self.variant == "printed" else 0.5

    @cached_property
    def phi_b(self) -> Value:
        """The barrier height in use, V."""
        return _bands.barrier_height(self) if self.phi_ox is None else self.phi_ox

    @cached_property
    def A_fn(self) -> Value:
        """Prefactor of eq. 12, A/V²."""
        return (_law.printed_prefactor if self.variant == "printed" else _law.prefactor)(self)

    @cached_property
    def B_fn(self) -> Value:
        """Characteristic field of eq. 12, V/m."""
        return _law.characteristic_field(self)

    @cached_property
    def V_FB(self) -> Value:
        """Flat-band voltage, V: eq. 8."""
        return _potential.flat_band_voltage(self, E_Fv=_potential.fermi_level(self))

    @cached_property
    def V_bi(self) -> Value:
        """Built-in potential, V: eq. 6, or in the improved variant the band edge's own."""
        if self.variant == "improved":
            return _surface.band_edge_potential(self, E_Fv=_potential.fermi_level(self))
        return _potential.built_in_potential(self, **self._unstrained)

    @cached_property
    def psi_T(self) -> Value:
        """Surface potential at threshold, V."""
        if self.variant == "improved":
            return _surface.inversion_potential(self)
        if self.variant == "printed":
            return _potential.printed_threshold_potential(self, **self._unstrained)
        return _potential.threshold_potential(self, **self._unstrained)

    @cached_property
    def _unstrained(self) -> dict[str, Value]:
        return {
            "E_g": self._band("band_gap", y=0.0),
            "N_v0": self._band("valence_states", y=0.0),
            "phi_F": _silicon.fermi_potential(self),
        }

    def _band(self, name: str, **values: Value) -> Value:
        prefix = "printed_" if self.variant == "printed" else ""
        return getattr(_bands, prefix + name)(self, **values)
