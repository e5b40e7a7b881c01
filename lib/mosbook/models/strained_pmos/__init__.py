"""Chapter 2: a pMOSFET with a strained silicon channel on relaxed SiGe, under a poly-SiGe gate."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from mosbook.constants import T_ref
from mosbook.models.compile import compiled
from mosbook.models.device import Device, Value, broadcasts, choice, parameter

_silicon = compiled("silicon")
_quasi_2d = compiled("quasi_2d")
_bands = compiled("strained_pmos.bands")
_poisson = compiled("strained_pmos.poisson")
_threshold = compiled("strained_pmos.threshold")
_current = compiled("strained_pmos.current")

_DRAIN = (-20.0, 0.0)  # V


def _symbol(module: compiled, equation: str, meaning: str) -> Any:
    """A property that one equation gives from the device's other attributes, computed once."""

    def value(device: Device) -> Value:
        return getattr(module, equation)(device)

    value.__doc__ = f"{meaning}."
    return cached_property(value)


@dataclass(frozen=True, kw_only=True)
class StrainedPmos(Device):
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
    a_field
        The gradient of the field along the channel, over V_DS/L². The paper gives about 0.2.
    variant
        "corrected" is the paper's model as we rebuilt it. "printed" takes the field in the cap as
        our copy of eq. 3 has it. "improved" keeps the current's law, but turns on with the first of
        the surface and buried channels and takes roll-off and DIBL from the quasi-2-D potential.
        That ignores `x_j` and punch-through, so it is only a rough guide to a short channel.

    Examples
    --------
    >>> round(float(StrainedPmos(y=0).gate_work_function()), 4)
    5.1619
    """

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
    variant: str = choice("corrected", "printed", "improved")

    T: ClassVar[float] = T_ref

    def __post_init__(self) -> None:
        super().__post_init__()
        own_bending = -_poisson.surface_potential(self, t_d=0)
        if (bad := self._first(own_bending >= self.psi_th, self.N_ch, self.t_si)) is not None:
            raise ValueError(
                f"N_ch = {bad[0]:g} m⁻³ and t_si = {bad[1]:g} m leave the cap undepleted at "
                "threshold, and the model needs the depletion layer to reach the SiGe: lower either"
            )
        if self.variant == "improved":
            return
        if (
            bad := self._first(self.L <= self.L_pole * (1 + 1e-12), self.L, self.L_pole)
        ) is not None:
            raise ValueError(
                f"L = {bad[0]:g} m is at or under the pole of the short-channel factor k, at "
                f"λ_d ln 2 = {bad[1]:.4g} m, where the depletion depth becomes infinite and then "
                "negative: give a longer L or a higher N_b, or use variant='improved'"
            )

    def _first(self, wrong: Value, *values: Value) -> list[float] | None:
        """The values of the first device for which `wrong` holds, if there is one."""
        if not np.any(wrong):
            return None
        wrong = np.broadcast_to(wrong, self.shape)
        return [np.broadcast_to(value, self.shape)[wrong][0] for value in values]

    @property
    def X_sub(self) -> Value:
        """The field `x`, under the name of its symbol."""
        return self.x

    phi_t = _symbol(_silicon, "thermal_voltage", "Thermal voltage, V")
    C_ox = _symbol(_silicon, "oxide_capacitance", "Oxide capacitance, F/m²")
    chi_ssi = _symbol(_bands, "affinity", "Electron affinity of the cap, V (Table 1)")
    E_g_ssi = _symbol(_bands, "band_gap", "Band gap of the cap, V (Table 1)")
    dE_c = _symbol(_bands, "conduction_offset", "Conduction-band offset, V (Table 1)")
    dE_v = _symbol(_bands, "valence_offset", "Valence-band offset, V (Table 1)")
    eps_sige = _symbol(_bands, "substrate_permittivity", "SiGe's permittivity, F/m (Table 1)")
    E_g_sige = _symbol(_bands, "substrate_gap", "Band gap of the SiGe, V")
    n_i_sige = _symbol(_bands, "substrate_intrinsic_density", "SiGe's intrinsic density, 1/m³")
    phi_F = _symbol(_bands, "fermi_potential", "Fermi potential of the SiGe, V")
    V_FB = _symbol(_bands, "flat_band_voltage", "Flat-band voltage against the neutral SiGe, V")
    V_bi = _symbol(_threshold, "built_in_potential", "Built-in potential of the junctions, V")
    W_S = _symbol(_threshold, "junction_width", "Depletion width of a junction, m (eq. 12)")
    lam_d = _symbol(_threshold, "decay_length", "Decay length of the short-channel factor, m")
    L_pole = _symbol(_threshold, "pole_length", "Length at which k is infinite, m")
    k_short = _symbol(_threshold, "short_channel_factor", "The short-channel factor k (eq. 11)")
    t_d_max = _symbol(_threshold, "short_depleted_depth", "Depleted depth with k, m (eq. 9)")
    F_Y = _symbol(_threshold, "gate_share", "The gate's share of the depletion charge")
    V_T0 = _symbol(_threshold, "long_threshold", "Threshold of a long channel, V")
    V_T1 = _symbol(_threshold, "shared_threshold", "Threshold without DIBL, V (eq. 14)")
    sigma = _symbol(_threshold, "dibl_factor", "The paper's DIBL factor, V/V")
    psi_cap = _symbol(_threshold, "cap_bending", "Band bending that inverts the surface, V")
    t_bur = _symbol(_threshold, "buried_depth", "Depleted depth when the SiGe inverts, m")
    psi_bur = _symbol(_threshold, "buried_bending", "Band bending that inverts the SiGe, V")
    lam = _symbol(_threshold, "natural_length", "Natural length of the quasi-2-D potential, m")
    decay = _symbol(_quasi_2d, "channel_decay", "Decay of a junction's potential over L")
    V_b = _symbol(_threshold, "source_barrier", "Barrier at the source at threshold, V")
    mu_0 = _symbol(_current, "low_field_mobility", "Low-field hole mobility under strain, m²/Vs")
    delta_w = _symbol(_current, "relaxation_length", "Energy relaxation length, m")

    @cached_property
    def Phi_M(self) -> Value:
        """Work function of the gate, V."""
        return _bands.gate_work_function(Y_gate=self.y)

    @cached_property
    def psi_th(self) -> Value:
        """Band bending at threshold, V (eq. 8, unless improved)."""
        if self.variant == "improved":
            return _threshold.first_bending(self)
        return _threshold.threshold_bending(self)

    @cached_property
    def t_d(self) -> Value:
        """Depleted depth of the SiGe under a long channel at threshold, m (eq. 10)."""
        if self.variant == "printed":
            return _poisson.printed_depleted_depth(self)
        return _poisson.depleted_depth(self, t_cap=_poisson.scaled_cap(self))

    @broadcasts()
    def gate_work_function(self) -> Value:
        """Work function of the p⁺ poly-SiGe gate, V: the fit of the paper's figure 2."""
        return self.Phi_M

    @broadcasts(V_DS=_DRAIN)
    def threshold_voltage(self, V_DS: Value = 0.0) -> Value:
        """Threshold voltage, V (eq. 15).

        Parameters
        ----------
        V_DS
            Drain voltage, V; not positive.
        """
        return self._threshold(V_DS)

    def _threshold(self, V_DS: Value) -> Value:
        if self.variant != "improved":
            return _threshold.threshold_voltage(self, V_DS=V_DS)
        lowering = _threshold.barrier_lowering(self, V_SD=-V_DS)
        return _threshold.improved_threshold(self, lowering=lowering)

    @broadcasts(V_DS=_DRAIN)
    def saturation_voltage(self, V_GS: Value, V_DS: Value = 0.0) -> Value:
        """The drain voltage at which the current saturates, V. Zero below threshold.

        Parameters
        ----------
        V_GS
            Gate voltage, V.
        V_DS
            Drain voltage at which the threshold is taken, V; not positive.
        """
        V_ov = np.maximum(self._threshold(V_DS) - V_GS, 0)
        return 0 - _current.saturation_voltage(self, V_ov=V_ov)

    @broadcasts(V_DS=_DRAIN)
    def current(self, V_GS: Value, V_DS: Value) -> Value:
        """Drain current, A (eqs. 19 and 20). Negative above threshold, and zero below it.

        Parameters
        ----------
        V_GS, V_DS
            Gate and drain voltages, V. `V_DS` is not positive.
        """
        V_ov = np.maximum(self._threshold(V_DS) - V_GS, 0)
        V_SD = np.minimum(-V_DS, _current.saturation_voltage(self, V_ov=V_ov))
        return 0 - _current.linear_current(self, V_ov=V_ov, V_SD=V_SD)
