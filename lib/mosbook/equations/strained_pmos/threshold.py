"""The paper's threshold voltage, rebuilt from its surviving premises, and our alternative to it."""

import sympy as sp

from mosbook.equations import quasi_2d, short_channel, silicon
from mosbook.equations.algebra import Quantity, derived, empirical, premise, reconstructed
from mosbook.equations.quasi_2d import V_b, lowering
from mosbook.equations.strained_pmos import poisson
from mosbook.equations.strained_pmos.bands import N_b, dE_v, eps_sige, n_i_sige
from mosbook.equations.strained_pmos.current import V_SD
from mosbook.equations.strained_pmos.poisson import N_ch, psi_th, t_d
from mosbook.equations.symbols import (
    N_A,
    V_DS,
    V_T,
    C_ox,
    L,
    V_bi,
    W_d,
    eps_si,
    lam,
    n_i,
    phi_F,
    phi_t,
    psi_s,
    t_si,
)

N_sd = Quantity("N_sd", "N_{sd}", "m⁻³", "doping of the source and drain", positive=True)
W_S = Quantity("W_S", "W_S", "m", "depletion width of the source junction", positive=True)
lam_d = Quantity("lam_d", r"\lambda_d", "m", "decay length of the factor k", positive=True)
k_short = Quantity("k_short", "k", "", "widening of a short channel's depletion layer")
t_d_max = Quantity("t_d_max", r"t_{d,\max}", "m", "depleted depth of a short channel")
V_T1 = Quantity("V_T1", "V_{T1}", "V", "threshold of a short channel at low drain bias")
V_T0 = Quantity("V_T0", "V_{T0}", "V", "threshold of a long channel")
sigma = Quantity("sigma", r"\sigma", "", "threshold shift per volt on the drain")
psi_cap = Quantity("psi_cap", r"\psi_{cap}", "V", "band bending that inverts the surface")
psi_bur = Quantity("psi_bur", r"\psi_{bur}", "V", "band bending that inverts the top of the SiGe")
t_bur = Quantity("t_bur", "t_{bur}", "m", "depleted depth when the SiGe inverts", positive=True)
F_Y = short_channel.F_Y


def _inverting(offset: sp.Expr) -> sp.Expr:
    """The bending at which a valence band `offset` below the SiGe's holds N_b holes per volume."""
    bending = sp.Dummy(real=True)
    log_holes, log_donors = (bending - offset - phi_F) / phi_t, phi_F / phi_t  # over n_i
    (root,) = sp.solve(log_holes - log_donors, bending)
    return root


def _substrate_width(bending: sp.Expr) -> sp.Expr:
    """The depth of uniform SiGe that `bending` depletes, kept under one root."""
    width = silicon.depletion_width().subs({eps_si: eps_sige, N_A: N_b, psi_s: bending})
    return sp.sqrt(width**2, evaluate=False)


@derived(psi_cap)
def cap_bending() -> sp.Expr:
    """The strained silicon has as many holes as the neutral substrate has electrons."""
    return _inverting(dE_v)


@reconstructed(psi_th, source="7, 8")
def threshold_bending() -> sp.Expr:
    """The mean of the bendings that invert relaxed SiGe and strained silicon.

    Only these words survive. Other readings of them give other trends with X; see chapter 2.
    """
    return (_inverting(sp.S.Zero) + cap_bending()) / 2


@reconstructed(V_bi, source="12")
def built_in_potential() -> sp.Expr:
    """The sum of the Fermi potentials on the two sides of a junction in the SiGe."""
    sides = (silicon.fermi_potential().subs({N_A: N, n_i: n_i_sige}) for N in (N_sd, N_b))
    return phi_t * sp.logcombine(sp.expand(sum(sides) / phi_t))


@reconstructed(W_S, source="12")
def junction_width() -> sp.Expr:
    """The depletion width of a one-sided junction without bias."""
    return _substrate_width(V_bi)


@empirical(lam_d)
def decay_length() -> sp.Expr:
    """0.65 times the widths of both junctions, which are equal at low drain bias."""
    return 0.65 * (W_S + W_S)


@empirical(k_short, source="11")
def short_channel_factor() -> sp.Expr:
    """Suzuki's factor, as cited by the paper."""
    return 1 / (1 - 2 * sp.exp(-L / lam_d))


@empirical(t_d_max, source="9")
def short_depleted_depth() -> sp.Expr:
    """The junctions help to deplete a short channel, so its depletion layer is deeper."""
    return k_short * t_d


@derived(r"L_{pole}")
def pole_length() -> sp.Expr:
    """The length at which the denominator of k vanishes."""
    (length,) = sp.solve(1 / short_channel_factor(), L)
    return sp.expand_log(length)


@reconstructed(V_T0)
def long_threshold() -> sp.Expr:
    """The gate voltage that bends the bands by ψ_th."""
    return poisson.gate_voltage().subs(psi_s, -psi_th)


@reconstructed(V_T, source="13")
def unshared_threshold() -> sp.Expr:
    """The same with the deeper depletion layer of a short channel."""
    return long_threshold().subs(t_d, t_d_max)


@reconstructed(F_Y)
def gate_share() -> sp.Expr:
    """Yau's factor for that depth. We stop it at zero, where the gate has no charge left."""
    return sp.Max(0, short_channel.charge_sharing().subs(W_d, t_d_max), evaluate=False)


@reconstructed(V_T1, source="14")
def shared_threshold() -> sp.Expr:
    """Only the gate's share of the donors counts."""
    charge = unshared_threshold() - unshared_threshold().subs({N_ch: 0, N_b: 0})
    return unshared_threshold() - charge + F_Y * charge


@empirical(sigma)
def dibl_factor() -> sp.Expr:
    """Arora's factor, as cited by the paper."""
    return eps_si / (sp.pi * C_ox * L)


@empirical(V_T, source="15")
def threshold_voltage() -> sp.Expr:
    """A negative drain voltage makes the threshold less negative. Our copy has lost the sign."""
    return V_T1 - sigma * V_DS


@derived(t_bur)
def buried_depth() -> sp.Expr:
    """The depleted depth when the bending at the top of the SiGe is 2φ_F."""
    return _substrate_width(_inverting(sp.S.Zero))


@derived(psi_bur)
def buried_bending() -> sp.Expr:
    """The bending at the surface at that moment: 2φ_F and the drop across the cap."""
    return -poisson.surface_potential().subs(t_d, t_bur).xreplace({t_bur**2: buried_depth() ** 2})


@derived("t_{crit}")
def critical_cap() -> sp.Expr:
    """The thickness of an undoped cap at which both channels form together."""
    (thickness,) = sp.solve(buried_bending().subs(N_ch, 0) - cap_bending(), t_si, check=False)
    return thickness


@premise(psi_th)
def first_bending() -> sp.Expr:
    """Our threshold: the transistor turns on when the first of its two channels does."""
    return sp.Min(psi_cap, psi_bur)


@empirical(lam)
def natural_length() -> sp.Expr:
    """The usual length of a bulk channel, with both depleted layers and no fitting factor."""
    return sp.sqrt((eps_si * t_si + eps_sige * t_d) / C_ox, evaluate=False)


@derived(V_b)
def source_barrier() -> sp.Expr:
    """The built-in potential less the bending. The band offset adds to both, and cancels."""
    return V_bi - _inverting(sp.S.Zero)


@derived(lowering)
def barrier_lowering() -> sp.Expr:
    """The lowering of an n channel's barrier, mirrored for holes."""
    return quasi_2d.barrier_lowering().subs(V_DS, V_SD)


@derived(V_T)
def improved_threshold() -> sp.Expr:
    """The gate need not supply the bending that the junctions do."""
    return V_T0 + lowering
