"""The symmetric triple-material double-gate MOSFET on strained silicon, below threshold."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from mosbook.constants import T_ref, m_0
from mosbook.models.compile import compiled, follows
from mosbook.models.device import Device, Value, broadcasts, choice, outside, parameter
from mosbook.models.double_gate import channel, source
from mosbook.models.double_gate.modes import Modes

silicon = compiled("silicon")
material = compiled("double_gate.material")
parabola = compiled("double_gate.potential")
diffusion = compiled("double_gate.current")
printed = source.printed
improved = compiled("double_gate.improved")
flight = compiled("double_gate.transport")

_BIASES = {"V_GS": (-5.0, 5.0), "V_DS": (0.0, 5.0)}
_LEAST_CONTROL = 0.01  # where the gate has lost the barrier the swing stops at 100 times the ideal
_FEW_HOLES = 0.1  # of the screening density: more would raise the current by over a tenth
_NUDGE = 1e-4  # V, half of the step over which the improved current is differenced
_TOO_FAST = (
    "at constant mobility the double gate's current exceeds its ballistic limit: "
    'for a real device give variant="improved" and transport="scattering"'
)


@dataclass(frozen=True, kw_only=True)
class TripleMaterialGate(Device):
    """An n-channel film between two equal gates, each made of three metals (Xin, Yuan and Xin).

    Potentials are measured from the neutral film, and the temperature is 300 K. Every variant
    takes the film to be fully depleted and is meant for biases below threshold. Where carriers
    gather on or beside the barrier the answers stay finite, and the current and the swing give a
    `ValidityWarning`. Our copy of the source gives only the work functions; the other defaults
    are assumed, as typical of a thin-film transistor.

    The defaults replicate the source. **To predict a real device, give both**
    ``variant="improved"`` **and** ``transport="scattering"``.

    Parameters
    ----------
    L, W
        Length of the channel and width of each gate, m.
    split
        The ratio L₁ : L₂ : L₃ of the three gates' lengths, from the source to the drain.
    work_functions
        Their work functions, V. The defaults are those of the source's section 2.
    t_si, t_f
        Thicknesses of the film and of each gate dielectric, m.
    eps_f
        Relative permittivity of the dielectric.
    N_A
        Acceptor density of the film, 1/m³.
    X
        Germanium fraction of the relaxed layer that strains the film.
    mu
        Electron mobility, m²/(V s). By default it follows from `N_A` and `X` (equation 20).
    variant
        ``"corrected"`` is the source's model, with the minimum sought under all three gates and
        the swing that follows from equation 26. ``"printed"`` keeps equations 18 and 27 as our
        copy has them, and is the corrected model only where they have no real minimum.
        ``"improved"`` solves for the potential in two dimensions and integrates over the barrier.
    transport
        ``"diffusion"`` keeps the mobility constant at any length, as the source does. `current`
        warns where that passes more than electrons can carry, as it does at the defaults.
        ``"scattering"`` puts the variant's diffusion in series with its ballistic limit. On its
        own that is not enough, since the source's variants diffuse along the whole channel. At
        V_GS = 0.1 V and V_DS = 0.05 V the default variant then passes 0.073 nA, the improved one
        0.129 nA, and Boltzmann's equation 0.134 nA.
    m_c
        Mass of an electron along the channel, kg. The default is silicon's transverse mass: strain
        and a thin film both favour the two valleys that have it.
    """

    L: Value = parameter(60e-9, 5e-9, 1e-4, "m")
    W: Value = parameter(1e-6, 1e-9, 1.0, "m")
    split: channel.Triple = parameter((1.0, 1.0, 1.0), 1e-12, 1e12, count=3)
    work_functions: channel.Triple = parameter((4.8, 4.6, 4.4), 3.5, 6.0, "V", count=3)
    t_si: Value = parameter(10e-9, 2e-9, 100e-9, "m")
    t_f: Value = parameter(2e-9, 0.3e-9, 20e-9, "m")
    eps_f: Value = parameter(3.9, 1.0, 100.0)
    N_A: Value = parameter(1e22, 1e19, 1e25, "m⁻³")
    X: Value = parameter(0.2, 0.0, 0.4)
    mu: Value | None = parameter(None, 1e-4, 10.0, "m²/(V s)")
    variant: str = choice("corrected", "printed", "improved")
    transport: str = choice("diffusion", "scattering")
    m_c: Value = parameter(0.19 * m_0, 0.01 * m_0, 2 * m_0, "kg")

    T: ClassVar[float] = T_ref

    phi_t = follows(silicon, "thermal_voltage", "Thermal voltage, V.")
    chi = follows(material, "affinity", "Electron affinity of the strained film, V.")
    E_g = follows(material, "band_gap", "Band gap of the strained film, V.")
    N_c = follows(material, "conduction_states", "Effective density of conduction states, 1/m³.")
    N_v = follows(material, "valence_states", "Effective density of valence states, 1/m³.")
    n_i = follows(material, "intrinsic_density", "Intrinsic density of the strained film, 1/m³.")
    V_bi = follows(material, "built_in_potential", "Built-in potential of either contact, V.")
    lam = follows(parabola, "natural_length", "The source's natural length (equation 13), m.")
    v_T = follows(flight, "thermal_velocity", "Mean speed of the electrons that go one way, m/s.")

    @cached_property
    def mobility(self) -> Value:
        """The mobility in use, m²/(V s): `mu` if given, else the source's equation 20."""
        if self.mu is not None:
            return self.mu
        return material.mobility(self, mu_0=material.unstrained_mobility(self))

    @cached_property
    def mfp(self) -> Value:
        """Mean free path for backscattering, m."""
        return flight.mean_free_path(self, mu=self.mobility)

    @cached_property
    def lengths(self) -> channel.Triple:
        """The lengths of the three gates, m."""
        L_1, L_2, L_3 = (self.L * part / sum(self.split) for part in self.split)
        return L_1, L_2, L_3

    @cached_property
    def flat_band_voltages(self) -> channel.Triple:
        """The flat-band voltages of the three gates, V."""
        V_1, V_2, V_3 = (material.flat_band_voltage(self, phi_M=m) for m in self.work_functions)
        return V_1, V_2, V_3

    @cached_property
    def modes(self) -> Modes:
        """The modes of the cross-section, on which the improved variant rests."""
        return Modes(self)

    @broadcasts(**_BIASES)
    def surface_potential(self, x: Value, V_GS: Value, V_DS: Value) -> Value:
        """Potential (V) under the dielectric, `x` (m) from the source. Equation 14."""
        return self.potential(x, 0.0, V_GS, V_DS)

    @broadcasts(**_BIASES)
    def potential(self, x: Value, y: Value, V_GS: Value, V_DS: Value) -> Value:
        """Potential (V) at `x` (m) from the source and `y` (m) into the film. Equation 2."""
        _inside("x", x, "L", self.L)
        _inside("y", y, "t_si", self.t_si)
        if self.variant == "improved":
            return self.modes.potential(x, y, V_GS, V_DS)
        return source.potential(self, x, y, V_GS, V_DS)

    @broadcasts(**_BIASES)
    def minimum_position(self, V_GS: Value, V_DS: Value) -> Value:
        """Distance (m) from the source at which the variant puts the surface potential's minimum.

        The printed equation 18 may put it beyond the first gate, where that equation does not hold.
        """
        if self.variant == "improved":
            return self.modes.minimum_position(V_GS, V_DS)
        return source.minimum(self, V_GS, V_DS)[0]

    @broadcasts(**_BIASES)
    def minimum_potential(self, V_GS: Value, V_DS: Value) -> Value:
        """The lowest surface potential (V), at the top of the barrier. Equation 18."""
        if self.variant == "improved":
            return self.modes.potential(self.modes.minimum_position(V_GS, V_DS), 0.0, V_GS, V_DS)
        return source.minimum(self, V_GS, V_DS)[1]

    @broadcasts(**_BIASES)
    def current(self, V_GS: Value, V_DS: Value) -> Value:
        """Drain current (A) under both gates, at biases in V. By default, equation 22."""
        R_n, N_top = self._barrier(V_GS, V_DS)
        if self.transport == "diffusion":
            short = flight.barrier_length(R_n=R_n, N_top=N_top) < self.mfp
            outside(short & (V_DS > 0), _TOO_FAST)
        return self._current(R_n, N_top, V_DS)

    @broadcasts(**_BIASES)
    def ballistic_current(self, V_GS: Value, V_DS: Value) -> Value:
        """The current (A) that the variant's barrier would pass if nothing scattered."""
        return flight.ballistic_current(self, N_top=self._barrier(V_GS, V_DS)[1], V_DS=V_DS)

    @broadcasts(**_BIASES)
    def barrier_length(self, V_GS: Value, V_DS: Value) -> Value:
        """The length (m) across which the variant lets electrons diffuse. The source's is `L`."""
        R_n, N_top = self._barrier(V_GS, V_DS)
        return flight.barrier_length(R_n=R_n, N_top=N_top)

    @broadcasts(**_BIASES)
    def swing(self, V_GS: Value, V_DS: Value) -> Value:
        """Subthreshold swing (V/decade) at biases in V. Equations 26 and 27.

        The source takes it from the surface minimum, and the improved variant from its current.
        Where the barrier has gone the swing would be infinite: it stops at 100 φ_t ln 10.
        """
        if self.variant == "improved":  # the factor in V_DS cancels, so any value serves for it
            low, high = (
                self._current(*self._barrier(V_GS + h, V_DS), 1) for h in (-_NUDGE, _NUDGE)
            )
            eta = self.phi_t * np.log(high / low) / (2 * _NUDGE)
        else:
            self._barrier(V_GS, V_DS)  # for its warnings
            eta = source.control(self, V_GS, V_DS)
        return diffusion.swing(self, eta=np.maximum(eta, _LEAST_CONTROL))

    def _barrier(self, V_GS: Value, V_DS: Value) -> channel.Pair:
        """The barrier's integral R_n (m³), and the electrons per area at its top (1/m²)."""
        if self.variant == "improved":
            R_n, N_top = self.modes.barrier(V_GS, V_DS)
        else:
            R_n, N_top = source.barrier(self, V_GS, V_DS)
            well = "electrons fill the double gate's film between the source and the barrier"
            outside(V_GS > self._well_fills, well)
        fewest, most = self._depleted
        outside(N_top > most, "the double gate is above threshold: electrons screen its gates")
        outside(N_top < fewest, "the double gate's film is not depleted: holes screen its gates")
        return R_n, N_top

    @cached_property
    def _depleted(self) -> channel.Pair:
        """The electrons per area (1/m²) on the barrier between which neither carrier screens it."""
        most = improved.screening_density(self)
        return (self.n_i * self.t_si) ** 2 / (_FEW_HOLES * most), most

    @cached_property
    def _well_fills(self) -> Value:
        """The gate voltage (V) at which electrons screen a gate that a higher metal follows."""
        neutral = diffusion.electron_density(self, psi=0) * self.t_si
        level = self.phi_t * np.log(self._depleted[1] / neutral)
        P_1, P_2, P_3 = (parabola.gate_offset(self, V_FB=V) for V in self.flat_band_voltages)
        first, second = np.maximum(P_2, P_3) > P_1, P_3 > np.maximum(P_1, P_2)
        return level + np.minimum(np.where(first, P_1, np.inf), np.where(second, P_2, np.inf))

    def _current(self, R_n: Value, N_top: Value, V_DS: Value) -> Value:
        if self.transport == "diffusion":
            return improved.barrier_current(self, mu=self.mobility, V_DS=V_DS, R_n=R_n)
        I_B = flight.ballistic_current(self, N_top=N_top, V_DS=V_DS)
        return flight.scattering_current(
            self, I_B=I_B, L_b=flight.barrier_length(R_n=R_n, N_top=N_top)
        )


def _inside(name: str, position: Value, size_name: str, size: Value) -> None:
    position, size = np.broadcast_arrays(position, size)
    beyond = (position < -1e-9 * size) | (position > (1 + 1e-9) * size)
    if beyond.any():
        raise ValueError(
            f"{name} = {position[beyond][0]:g} m is out of range: "
            f"give a number from 0 to {size_name} = {size[beyond][0]:g} m"
        )
