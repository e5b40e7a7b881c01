"""Chapter 3's device: a strained-silicon nMOSFET whose gate leaks by direct tunnelling."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from mosbook.models.compile import compiled
from mosbook.models.device import Device, Value, broadcasts, choice, outside, parameter
from mosbook.models.special import gauss
from mosbook.models.strained_nmos import box, classical
from mosbook.models.strained_nmos.quantised import QuantisedStack
from mosbook.models.strained_nmos.stack import StrainedStack

_potential = compiled("strained_nmos.potential")
_law = compiled("strained_nmos.tunnelling")
_chain = compiled("strained_nmos.chain")

_GATE, _DRAIN = (-5.0, 5.0), (0.0, 5.0)  # V
_ACCUMULATED = "V_GS is below flat band, where holes accumulate and the gate's valence band leaks"
_NODES = 16  # of Gauss's rule, in each half of the channel


@dataclass(frozen=True, kw_only=True)
class StrainedNmos(Device, StrainedStack):
    """A strained-Si nMOSFET with an n⁺ gate, after Wu, Zhang, Wang and Hu.

    The defaults are the 90 nm node of the source's Table 2 unless they are marked as assumed.
    The best model, and the one that meets measured currents, is ``variant="improved"``.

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
        Tunnelling mass, in electron masses. By default 0.4 with quantised electrons, as is usual
        for direct tunnelling through SiO₂, and otherwise the 0.5 of Fowler–Nordheim data. The
        printed variant takes the density-of-states mass of eq. 10.
    phi_ox
        Barrier height, V. By default eq. 11 with an assumed oxide affinity of 0.95 V.
    L_ov, x_j, N_sd, N_poly
        Length of each overlap and depth of the junctions (m); doping of the source and drain
        (assumed) and of the gate (1/m³). Only the improved variant and the simulation use them.
        The overlaps are abrupt, and leak more than those of a real process.
    T
        Temperature, K. The source's bands are for 300 K, and move from there as silicon's do.
    variant
        ``"corrected"`` integrates eq. 12 along the channel, with the source's slips mended.
        ``"printed"`` is eq. 18 and all that leads to it, as our copy has them. ``"improved"``
        counts the electrons on both sides of the oxide, and adds the overlaps.
    electrons
        For the improved variant only. ``"quantised"`` fills subbands under a gate that depletes,
        with Fermi's statistics. ``"classical"``, the model of version 0.1.0, has one band,
        Boltzmann's electrostatics and an ideal gate. The device is simulated with the same kind.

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
    T: Value = parameter(300.0, 200, 450, "K")
    variant: str = choice("corrected", "printed", "improved")
    electrons: str = choice("quantised", "classical")

    @classmethod
    def upgraded(cls, parameters: dict[str, Any]) -> dict[str, Any]:
        """An improved device whose file does not say what its electrons are has classical ones."""
        if parameters.get("variant") != "improved":
            return parameters
        return {"electrons": "classical", **parameters}

    @broadcasts(V_ox=(-20, 20))
    def tunnelling_density(self, V_ox: Value) -> Value:
        """Current density into the gate (A/m²) at the oxide voltage `V_ox` (V): eq. 12.

        It has the sign of `V_ox`, and becomes Fowler–Nordheim's above the barrier height. The
        improved law is given for two like, classical electrodes, both doped as the gate is.
        """
        if self.variant != "improved":
            return _law.density(self, V_ox=V_ox)
        return classical.junction_density(self, V_ox)

    @broadcasts(V_GS=_GATE, V_DS=_DRAIN)
    def gate_current(self, V_GS: Value, V_DS: Value) -> Value:
        """Current into the gate (A) at the biases (V): eq. 14, or eq. 18 as printed.

        The source and the body are grounded, and `V_DS` is not negative. The printed formula can
        overflow to infinity where eq. 3 makes ψ₀ negative, as under a thick oxide.
        """
        outside(V_GS < self.V_FB, _ACCUMULATED)
        if self.variant == "printed":
            return self._printed_current(V_GS, V_DS)
        if self.has_subbands:
            drop = self._quantised.gate.drop(self._quantised.overlap(V_GS, 0.0)[1])
            outside(drop > self.E_gs, "the gate inverts, but is taken to deplete: raise N_poly")
        return self._channel_current(V_GS, V_DS) + self.overlap_current(V_GS, V_DS)

    @broadcasts(V_GS=_GATE, V_DS=_DRAIN)
    def overlap_current(self, V_GS: Value, V_DS: Value) -> Value:
        """The part of the gate current (A) that crosses the overlaps. The source leaves it out."""
        if self.variant != "improved":
            return 0.0
        if self.has_subbands:
            ends = [self._quantised.overlap_density(V_GS, V) for V in (0.0, V_DS)]
        else:
            ends = [classical.overlap_density(self, V_GS, V) for V in (0.0, V_DS)]
        return self.W * self.L_ov * sum(ends)

    @broadcasts(V_GS=_GATE, V_DS=_DRAIN)
    def surface_potential(self, x: Value, V_GS: Value, V_DS: Value) -> Value:
        """Surface potential (V) at `x` (m), from 0 at the source to L at the drain: eq. 4."""
        x = self._inside(x)
        if self.has_subbands:
            return self._quantised.surface(x, V_GS, V_DS)[0]
        state = self._with_shares(x, V_GS)
        if self.variant == "improved":
            return classical.surface(self, x, V_GS, V_DS, state)[0]
        return _potential.weighted_potential(self, V_DS=V_DS, **state)

    @broadcasts(V_GS=_GATE, V_DS=_DRAIN)
    def oxide_voltage(self, x: Value, V_GS: Value, V_DS: Value) -> Value:
        """Voltage across the oxide (V) at `x` (m) in the channel: eq. 7."""
        psi_s = self.surface_potential(x, V_GS, V_DS)
        voltage = _potential.oxide_voltage(self, V_GS=V_GS, psi_s=psi_s)
        return self._quantised.charge(voltage) / self.C_ox if self.has_subbands else voltage

    @broadcasts(V_GS=_GATE, V_DS=_DRAIN)
    def channel_density(self, x: Value, V_GS: Value, V_DS: Value) -> Value:
        """Current density into the gate (A/m²) at `x` (m) in the channel: what eq. 14 sums."""
        x = self._inside(x)
        if self.has_subbands:
            return self._quantised.channel_density(x, V_GS, V_DS)
        if self.variant == "improved":
            psi_s, V_ch = classical.surface(self, x, V_GS, V_DS, self._with_shares(x, V_GS))
            return classical.local_density(self, V_GS, psi_s, V_ch)
        return _law.density(self, V_ox=self.oxide_voltage(x, V_GS, V_DS))

    @broadcasts(V_GS=_GATE)
    def valence_current(self, V_GS: Value) -> Value:
        """An estimate of the current (A) that valence electrons add to the gate's, at `V_GS` (V).

        It is that of a long channel with quantised electrons and a grounded drain. Its holes leave
        by the body. `gate_current` does not include it.
        """
        device = self.replace(variant="improved", electrons="quantised")
        return self.W * self.L * QuantisedStack(device).valence_density(V_GS)

    @broadcasts(V_GS=_GATE)
    def natural_length(self, V_GS: Value) -> Value:
        """The distance λ (m) over which a junction's potential dies away, at `V_GS` (V)."""
        return self._long_channel(V_GS)["lam"]

    @broadcasts(V_DS=_DRAIN)
    def threshold_voltage(self, V_DS: Value = 0.0) -> Value:
        """Threshold (V) at `V_DS` (V): eq. 5, with the depletion width that ψ_T gives.

        The improved variant solves the depleted channel in two dimensions, with classical
        electrons and an ideal gate, and asks when the lowest surface potential reaches ψ_T.
        """
        if self.variant == "improved":
            return box.threshold(self, V_DS)
        lam = _potential.natural_length(self, W_d=self.W_T)
        outside(self.L < 2 * lam, "L is under two natural lengths: eq. 5 has no barrier")
        w_mid = _potential.drain_weight(self, x=self.L / 2, lam=lam)
        return _potential.threshold_voltage(self, V_DS=V_DS, W_d=self.W_T, w_mid=w_mid)

    @cached_property
    def _quantised(self) -> QuantisedStack:
        return QuantisedStack(self)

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

    def _with_shares(self, x: Value, V_GS: Value) -> dict[str, Value]:
        """The long channel's state, and the shares w_S and w_D of the junctions at `x`."""
        state = self._long_channel(V_GS)
        w_S, w_D = (_potential.drain_weight(self, x=place, **state) for place in (self.L - x, x))
        return state | {"w_S": w_S, "w_D": w_D}

    def _channel_current(self, V_GS: Value, V_DS: Value) -> Value:
        """Eq. 14, on nodes that crowd within a fraction of λ of each junction."""
        nodes, weights = (self.leading(a, V_GS, V_DS) for a in gauss(_NODES))
        scale = self._long_channel(V_GS)["lam"] / 2
        span = np.log1p(self.L / (2 * scale))
        near = scale * np.expm1(span * nodes)
        density = self.channel_density(np.stack([near, self.L - near]), V_GS, V_DS).sum(axis=0)
        return self.W * (weights * span * (near + scale) * density).sum(axis=0)

    def _printed_current(self, V_GS: Value, V_DS: Value) -> Value:
        state = {"V_GS": V_GS, "V_DS": V_DS, **self._long_channel(V_GS)}
        bounded = np.minimum(self.L, 700 * state["lam"])  # beyond this both amplitudes are nil
        m_S = _chain.source_amplitude(self, L=bounded, **state)
        n_D = _chain.drain_amplitude(self, L=bounded, **state)
        return _chain.printed_current(self, m_S=m_S, n_D=n_D, **state)
