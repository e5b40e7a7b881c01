"""The parameters of chapter 2's pMOSFET, and the symbols that follow from them without a bias."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from mosbook.constants import T_ref
from mosbook.models.compile import compiled, follows
from mosbook.models.device import Device, Value, choice, parameter
from mosbook.models.modes import root

_silicon = compiled("silicon")
_quasi_2d = compiled("quasi_2d")
_bands = compiled("strained_pmos.bands")
_poisson = compiled("strained_pmos.poisson")
_threshold = compiled("strained_pmos.threshold")
_current = compiled("strained_pmos.current")


@dataclass(frozen=True, kw_only=True)
class Heterostructure(Device):
    """A gate on strained silicon on relaxed SiGe. See `StrainedPmos` for the parameters."""

    L: Value = parameter(200e-9, 10e-9, 1e-3, "m")
    W: Value = parameter(2e-6, 10e-9, 1e-2, "m")
    t_ox: Value = parameter(5e-9, 0.5e-9, 100e-9, "m")
    t_si: Value = parameter(10e-9, 0.5e-9, 50e-9, "m")
    x_j: Value = parameter(50e-9, 5e-9, 1e-6, "m")
    N_ch: Value = parameter(1e22, 1e19, 5e24, "m⁻³")
    N_b: Value = parameter(5e23, 1e21, 1e25, "m⁻³")
    N_sd: Value = parameter(1e26, 2e25, 1e27, "m⁻³")
    x: Value = parameter(0.2, 0, 0.5)
    y: Value = parameter(0.3, 0, 1)
    Q_ox: Value = parameter(0.0, -1e-2, 1e-2, "C/m²")
    mu: Value = parameter(0.015, 1e-4, 1, "m²/Vs")
    mobility_gain: Value = parameter(2.5, 0, 30)
    v_sat: Value = parameter(8e4, 1e4, 1e12, "m/s")
    tau_w: Value = parameter(0.2e-12, 0, 5e-12, "s")
    a_field: Value = parameter(0.2, 0, 2)
    tau_gain: Value = parameter(0.0, 0, 30)
    sigma_0: Value = parameter(1.0, 0, 10)
    reading: str = choice("line-up", "offsets")
    variant: str = choice("corrected", "printed", "improved")

    T: ClassVar[float] = T_ref

    def __post_init__(self) -> None:
        super().__post_init__()
        own_bending = -_poisson.surface_potential(self, t_d=0)
        if bad := self._first(own_bending >= self.psi_th, self.N_ch, self.t_si):
            raise ValueError(
                f"N_ch = {bad[0]:g} m⁻³ and t_si = {bad[1]:g} m leave the cap undepleted at "
                "threshold, and the model needs the depletion layer to reach the SiGe: lower either"
            )
        too_short = self.variant != "improved" and self.L <= self.L_pole * (1 + 1e-12)
        if bad := self._first(too_short, self.L, self.L_pole):
            raise ValueError(
                f"L = {bad[0]:g} m is at or under the pole of the short-channel factor k, at "
                f"λ_d ln 2 = {bad[1]:.4g} m, where the depletion depth becomes infinite and then "
                "negative: give a longer L or a higher N_b, or use variant='improved'"
            )

    def _first(self, wrong: Value, *values: Value) -> list[float]:
        """The values of the first device for which `wrong` holds, or none."""
        if not np.any(wrong):
            return []
        wrong = np.broadcast_to(wrong, self.shape)
        return [np.broadcast_to(value, self.shape)[wrong][0] for value in values]

    @property
    def X_sub(self) -> Value:
        """The field `x`, under the name of its symbol."""
        return self.x

    phi_t = follows(_silicon, "thermal_voltage", "Thermal voltage, V.")
    C_ox = follows(_silicon, "oxide_capacitance", "Oxide capacitance, F/m².")
    chi_ssi = follows(_bands, "affinity", "Electron affinity of the cap, V (Table 1).")
    E_g_ssi = follows(_bands, "band_gap", "Band gap of the cap, V (Table 1).")
    dE_c = follows(_bands, "conduction_offset", "Conduction-band offset, V (Table 1).")
    dE_v = follows(_bands, "valence_offset", "Valence-band offset, V (Table 1).")
    eps_sige = follows(_bands, "substrate_permittivity", "SiGe's permittivity, F/m (Table 1).")
    E_g_sige = follows(_bands, "substrate_gap", "Band gap of the SiGe, V.")
    n_i_sige = follows(_bands, "substrate_intrinsic_density", "SiGe's intrinsic density, 1/m³.")
    phi_F = follows(_bands, "fermi_potential", "Fermi potential of the SiGe, V.")
    V_bi = follows(_threshold, "built_in_potential", "Built-in potential of the junctions, V.")
    W_S = follows(_threshold, "junction_width", "Depletion width of a junction, m (eq. 12).")
    lam_d = follows(_threshold, "decay_length", "Decay length of the short-channel factor, m.")
    L_pole = follows(_threshold, "pole_length", "Length at which k is infinite, m.")
    k_short = follows(_threshold, "short_channel_factor", "The short-channel factor k (eq. 11).")
    t_d_max = follows(_threshold, "short_depleted_depth", "Depleted depth with k, m (eq. 9).")
    F_Y = follows(_threshold, "gate_share", "The gate's share of the depletion charge.")
    V_T0 = follows(_threshold, "long_threshold", "Threshold of a long channel, V.")
    V_T1 = follows(_threshold, "shared_threshold", "Threshold without DIBL, V (eq. 14).")
    sigma = follows(_threshold, "scaled_dibl_factor", "The DIBL factor of eq. 15, V/V.")
    N_T = follows(_threshold, "threshold_sheet", "Holes per m² at the improved threshold.")
    psi_cap = follows(_threshold, "cap_bending", "Band bending that inverts the surface, V.")
    t_bur = follows(_threshold, "buried_depth", "Depleted depth when the SiGe inverts, m.")
    psi_bur = follows(_threshold, "buried_bending", "Band bending that inverts the SiGe, V.")
    lam = follows(_threshold, "natural_length", "Natural length of the quasi-2-D potential, m.")
    decay = follows(_quasi_2d, "channel_decay", "Decay of a junction's potential over L.")
    V_b = follows(_threshold, "source_barrier", "Barrier at the source at threshold, V.")
    mu_0 = follows(_current, "low_field_mobility", "Low-field hole mobility under strain, m²/Vs.")

    @cached_property
    def delta_w(self) -> Value:
        """Energy relaxation length, m."""
        return _current.relaxation_length(self, tau_w=_current.relaxation_time(self))

    @cached_property
    def V_FB(self) -> Value:
        """Flat-band voltage, V: against the neutral SiGe, unless the reading is "offsets"."""
        if self.reading == "offsets" and self.variant != "improved":
            return _bands.cap_flat_band_voltage(self)
        return _bands.flat_band_voltage(self)

    @cached_property
    def L_end(self) -> Value:
        """The length at which the gate's share of the charge falls to zero, m."""

        def has_charge(L: Value) -> Value:
            k = _threshold.short_channel_factor(self, L=L)
            depth = _threshold.short_depleted_depth(self, k_short=k)
            return np.sign(_threshold.gate_share(self, L=L, t_d_max=depth)) - 0.5

        return root(has_charge, self.L_pole * (1 + 1e-9), 10 * (self.L_pole + self.t_d), 40)

    @cached_property
    def Phi_M(self) -> Value:
        """Work function of the gate, V."""
        return _bands.gate_work_function(Y_gate=self.y)

    @cached_property
    def psi_th(self) -> Value:
        """Band bending at threshold, V (eq. 8, unless improved)."""
        if self.variant == "improved":
            return _threshold.first_bending(self)
        if self.reading == "offsets":
            return _threshold.offset_bending(self)
        return _threshold.threshold_bending(self)

    @cached_property
    def t_d(self) -> Value:
        """Depleted depth of the SiGe under a long channel at threshold, m (eq. 10)."""
        if self.variant == "printed":
            return _poisson.printed_depleted_depth(self)
        return _poisson.depleted_depth(self, t_cap=_poisson.scaled_cap(self))
