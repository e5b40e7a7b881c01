"""Chapter 3's device: a strained-silicon nMOSFET whose gate leaks by direct tunnelling."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from mosbook.models.compile import compiled
from mosbook.models.device import Device, Value, broadcasts, choice, parameter
from mosbook.models.strained_nmos import improved
from mosbook.models.strained_nmos.stack import StrainedStack

_quasi_2d = compiled("quasi_2d")
_potential = compiled("strained_nmos.potential")
_law = compiled("strained_nmos.tunnelling")
_chain = compiled("strained_nmos.chain")
_surface = compiled("strained_nmos.surface")

_GATE, _DRAIN = (-5.0, 5.0), (0.0, 5.0)  # V
_NODES = 16  # of Gauss's rule, in each half of the channel


@dataclass(frozen=True, kw_only=True)
class StrainedNmos(Device, StrainedStack):
    """A strained-Si nMOSFET with an n⁺ gate at 300 K, after Wu, Zhang, Wang and Hu.

    The defaults are the 90 nm node of the source's Table 2 unless they are marked as assumed.

    Parameters
    ----------
    L, W
        Channel length between the junctions, and width (assumed), m.
    t_ox
        Oxide thickness, m.
    N_A
        Channel doping, 1/m³.
    y
        Germanium fraction of the relaxed substrate. The source gives 0.2 to 0.5.
    m_ox
        Tunnelling mass, in electron masses. By default 0.5, the usual value for SiO₂; the printed
        variant takes the density-of-states mass of eq. 10.
    phi_ox
        Barrier height, V. By default eq. 11 with an assumed oxide affinity of 0.95 V.
    L_ov, N_sd, N_poly
        Length of each overlap (m), and doping of the source and drain (assumed) and of the gate
        (1/m³). Only the improved variant and the simulation use them.
    x_j
        Junction depth, m. Only the simulation uses it.
    variant
        ``"corrected"`` integrates eq. 12 along the channel, with the source's slips mended.
        ``"printed"`` is eq. 18 and all that leads to it, as our copy has them. ``"improved"``
        counts the electrons on both sides of the oxide, and adds the overlaps.

    Attributes
    ----------
    V_FB, V_bi, psi_T
        Flat-band voltage (eq. 8), built-in potential (eq. 6) and potential at threshold, V.
    phi_b, m_b
        The barrier height (V) and the tunnelling mass (electron masses) in use.
    """

    L: Value = parameter(65e-9, 10e-9, 1e-3, "m")
    W: Value = parameter(1e-6, 10e-9, 1.0, "m")
    t_ox: Value = parameter(1.3e-9, 0.5e-9, 10e-9, "m")
    N_A: Value = parameter(1.15e24, 1e21, 1e25, "m⁻³")
    y: Value = parameter(0.2, 0, 0.5)
    m_ox: Value = parameter(None, 0.1, 2, "electron masses")
    phi_ox: Value = parameter(None, 1, 5, "V")
    L_ov: Value = parameter(12.5e-9, 0, 1e-6, "m")
    x_j: Value = parameter(71.5e-9, 5e-9, 1e-6, "m")
    N_sd: Value = parameter(1e26, 1e25, 1e27, "m⁻³")
    N_poly: Value = parameter(0.92e26, 1e25, 1e27, "m⁻³")
    variant: str = choice("corrected", "printed", "improved")

    @broadcasts(V_ox=(-20, 20))
    def tunnelling_density(self, V_ox: Value) -> Value:
        """Current density into the gate (A/m²) at the oxide voltage `V_ox` (V): eq. 12.

        It has the sign of `V_ox`, and becomes Fowler–Nordheim's above the barrier height. The
        improved law is given for two like electrodes, both doped as the gate is.
        """
        if self.variant != "improved":
            return _law.density(self, V_ox=V_ox)
        return improved.junction_density(self, V_ox)

    @broadcasts(V_GS=_GATE, V_DS=_DRAIN)
    def gate_current(self, V_GS: Value, V_DS: Value) -> Value:
        """Current into the gate (A) at the biases (V): eq. 14, or eq. 18 as printed.

        The source and the body are grounded, and `V_DS` is not negative. The printed formula can
        overflow to infinity where eq. 3 makes ψ₀ negative, as under a thick oxide.
        """
        if self.variant == "printed":
            return self._printed_current(V_GS, V_DS)
        return self._channel_current(V_GS, V_DS) + self.overlap_current(V_GS, V_DS)

    @broadcasts(V_GS=_GATE, V_DS=_DRAIN)
    def overlap_current(self, V_GS: Value, V_DS: Value) -> Value:
        """The part of the gate current (A) that crosses the overlaps. The source leaves it out."""
        if self.variant != "improved":
            return 0.0
        ends = [(_surface.overlap_potential(self, V_GS=V_GS, V_ch=V), V) for V in (0.0, V_DS)]
        return self.W * self.L_ov * sum(self._local_density(V_GS, *end) for end in ends)

    @broadcasts(V_GS=_GATE, V_DS=_DRAIN)
    def surface_potential(self, x: Value, V_GS: Value, V_DS: Value) -> Value:
        """Surface potential (V) at `x` (m), from 0 at the source to L at the drain: eq. 4."""
        return self._channel(self._inside(x), V_GS, V_DS)[0]

    @broadcasts(V_GS=_GATE, V_DS=_DRAIN)
    def oxide_voltage(self, x: Value, V_GS: Value, V_DS: Value) -> Value:
        """Voltage across the oxide (V) at `x` (m) in the channel: eq. 7."""
        return _potential.oxide_voltage(
            self, V_GS=V_GS, psi_s=self.surface_potential(x, V_GS, V_DS)
        )

    @broadcasts(V_GS=_GATE, V_DS=_DRAIN)
    def channel_density(self, x: Value, V_GS: Value, V_DS: Value) -> Value:
        """Current density into the gate (A/m²) at `x` (m) in the channel: what eq. 14 sums."""
        return self._local_density(V_GS, *self._channel(self._inside(x), V_GS, V_DS))

    @broadcasts(V_GS=_GATE)
    def natural_length(self, V_GS: Value) -> Value:
        """The distance λ (m) over which a junction's potential dies away, at `V_GS` (V)."""
        return self._long_channel(V_GS)["lam"]

    @broadcasts(V_DS=_DRAIN)
    def threshold_voltage(self, V_DS: Value = 0.0) -> Value:
        """Threshold (V) at `V_DS` (V): eq. 5, with the depletion width that ψ_T gives.

        The improved variant takes the potential's true minimum instead of mid-channel, and the
        junctions' potential from their doping.
        """
        W_d = _potential.depletion_width(self, psi_0=self.psi_T)
        state = {"V_DS": V_DS, "W_d": W_d, "lam": _potential.natural_length(self, W_d=W_d)}
        if self.variant == "improved":
            step = _surface.junction_potential(self) - self.psi_T
            decay = _quasi_2d.channel_decay(self, **state)
            lowering = _quasi_2d.barrier_lowering(V_b=np.maximum(step, 0), decay=decay, V_DS=V_DS)
            return _potential.threshold_at_minimum(self, lowering=lowering, W_d=W_d)
        middle = _potential.drain_weight(self, x=self.L / 2, **state)
        return _potential.threshold_voltage(self, w_mid=middle, **state)

    def _inside(self, x: Value) -> Value:
        if np.any((x < 0) | (x > self.L * (1 + 1e-12))):
            span = f"{np.min(x):g} to {np.max(x):g} m"
            raise ValueError(f"x = {span} leaves the channel: give 0 to L = {np.min(self.L):g} m")
        return np.minimum(x, self.L)

    def _long_channel(self, V_GS: Value) -> dict[str, Value]:
        """W_d, psi_0 and lam. In accumulation they keep their values just above flat band."""
        V_GS = np.maximum(V_GS, self.V_FB + self.phi_t)
        if self.variant == "printed":
            W_d = _potential.printed_depletion_width(self, V_GS=V_GS)
        else:
            W_d = _potential.consistent_width(self, V_GS=V_GS)
        psi_0 = _potential.long_channel_potential(self, V_GS=V_GS, W_d=W_d)
        if self.variant == "corrected":  # the inversion layer holds the surface at threshold
            psi_0 = np.minimum(psi_0, self.psi_T)
            W_d = _potential.depletion_width(self, psi_0=psi_0)
        return {"W_d": W_d, "psi_0": psi_0, "lam": _potential.natural_length(self, W_d=W_d)}

    def _channel(self, x: Value, V_GS: Value, V_DS: Value) -> tuple[Value, Value]:
        """The surface potential at `x`, and in the improved variant the electrons' voltage."""
        state = self._long_channel(V_GS)
        shares = {
            "w_S": _potential.drain_weight(self, x=self.L - x, **state),
            "w_D": _potential.drain_weight(self, x=x, **state),
        }

        def between(source: Value, middle: Value, rise: Value) -> Value:
            return _potential.weighted_potential(V_bi=source, psi_0=middle, V_DS=rise, **shares)

        if self.variant != "improved":
            return between(self.V_bi, state["psi_0"], V_DS), None
        psi_s, V_ch = improved.inversion_layer(self, x, V_DS, state)
        source, drain = (_surface.overlap_potential(self, V_GS=V_GS, V_ch=V) for V in (0.0, V_DS))
        return between(source, psi_s, drain - source), between(0.0, V_ch, V_DS)

    def _channel_current(self, V_GS: Value, V_DS: Value) -> Value:
        """Eq. 14, on nodes that crowd within a fraction of λ of each junction."""
        nodes, weights = (self.leading(a, V_GS, V_DS) for a in _gauss())
        scale = self._long_channel(V_GS)["lam"] / 2
        span = np.log1p(self.L / (2 * scale))
        near = scale * np.expm1(span * nodes)
        psi_s, V_ch = self._channel(np.stack([near, self.L - near]), V_GS, V_DS)
        density = self._local_density(V_GS, psi_s, V_ch).sum(axis=0)
        return self.W * (weights * span * (near + scale) * density).sum(axis=0)

    def _local_density(self, V_GS: Value, psi_s: Value, V_ch: Value) -> Value:
        V_ox = _potential.oxide_voltage(self, V_GS=V_GS, psi_s=psi_s)
        if self.variant != "improved":
            return _law.density(self, V_ox=V_ox)
        return improved.surface_density(self, V_ox, V_GS - V_ch, psi_s - V_ch - self.V_bi)

    def _printed_current(self, V_GS: Value, V_DS: Value) -> Value:
        state = {"V_GS": V_GS, "V_DS": V_DS, **self._long_channel(V_GS)}
        bounded = np.minimum(self.L, 700 * state["lam"])  # beyond this both amplitudes are nil
        m_S = _chain.source_amplitude(self, L=bounded, **state)
        n_D = _chain.drain_amplitude(self, L=bounded, **state)
        return _chain.printed_current(self, m_S=m_S, n_D=n_D, **state)


@cache
def _gauss() -> tuple[Value, Value]:
    """Gauss's nodes and weights from 0 to 1."""
    nodes, weights = np.polynomial.legendre.leggauss(_NODES)
    return (nodes + 1) / 2, weights / 2
