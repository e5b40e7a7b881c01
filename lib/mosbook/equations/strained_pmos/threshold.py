"""The paper's threshold voltage, rebuilt from its surviving premises, and the buried channel's."""

import sympy as sp

from mosbook.equations import quasi_2d, short_channel, silicon
from mosbook.equations.algebra import (
    Quantity,
    definition,
    derived,
    empirical,
    premise,
    reconstructed,
    step,
)
from mosbook.equations.bulk_channel import N_T, N_sd
from mosbook.equations.quasi_2d import V_b, lowering
from mosbook.equations.strained_pmos import poisson
from mosbook.equations.strained_pmos.bands import N_b, dE_c, dE_v, eps_sige, n_i_sige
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
    q,
    t_si,
)

W_S = Quantity("W_S", "W_S", "m", "depletion width of the source junction", positive=True)
lam_d = Quantity("lam_d", r"\lambda_d", "m", "decay length of the factor k", positive=True)
k_short = Quantity("k_short", "k", "", "widening of a short channel's depletion layer")
t_d_max = Quantity("t_d_max", r"t_{d,\max}", "m", "depleted depth of a short channel")
V_T1 = Quantity("V_T1", "V_{T1}", "V", "threshold of a short channel at low drain bias")
V_T0 = Quantity("V_T0", "V_{T0}", "V", "threshold of a long channel")
sigma = Quantity("sigma", r"\sigma", "", "threshold shift per volt on the drain")
sigma_0 = Quantity("sigma_0", r"\sigma_0", "", "fitting constant of the DIBL factor")
bending = Quantity("bending", r"\psi", "V", "band bending towards inversion")
dE_layer = Quantity("dE_layer", r"\Delta E", "V", "depth of a layer's valence band below SiGe's")
psi_cap = Quantity("psi_cap", r"\psi_{cap}", "V", "band bending that inverts the surface")
psi_bur = Quantity("psi_bur", r"\psi_{bur}", "V", "band bending that inverts the top of the SiGe")
t_bur = Quantity("t_bur", "t_{bur}", "m", "depleted depth when the SiGe inverts", positive=True)
F_Y = short_channel.F_Y


@premise("p", unit="m⁻³")
def layer_holes() -> sp.Expr:
    """Boltzmann's law in a layer whose valence band lies ΔE below that of the SiGe."""
    return N_b * sp.exp((bending - dE_layer - 2 * phi_F) / phi_t)


def _inverting(offset: sp.Expr) -> sp.Expr:
    """The bending at which a valence band `offset` below the SiGe's holds N_b holes per volume."""
    inverted = sp.Eq(layer_holes().subs(dE_layer, offset), N_b)
    (root,) = sp.solve(step("As many holes as the substrate has donors", inverted), bending)
    return sp.expand(root)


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


@reconstructed(psi_th, source="7, 8")
def offset_bending() -> sp.Expr:
    """The likeliest reading of the same words: each offset of Table 1 lowers one layer's bending.

    So it would, if each were the narrowing of that layer's gap. No line-up of the bands gives this.
    """
    layers = sp.Tuple(*(_inverting(-offset) for offset in (dE_c, dE_v)))
    return sum(layers) / 2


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


@derived(r"L_{pole}", unit="m")
def pole_length() -> sp.Expr:
    """The length at which the denominator of k vanishes."""
    decay, unknown = sp.exp(-L / lam_d), sp.Dummy()
    (value,) = sp.solve((1 / short_channel_factor()).subs(decay, unknown), unknown)
    return -lam_d * sp.log(step("The denominator vanishes where", value, decay))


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
    step("The part of the threshold that the donors cost", charge)
    return unshared_threshold() - charge + F_Y * charge


@empirical(sigma)
def dibl_factor() -> sp.Expr:
    """Arora's factor, as cited by the paper, if its lost symbol is the permittivity of vacuum."""
    return eps_si / (sp.pi * C_ox * L)


@reconstructed(sigma)
def scaled_dibl_factor() -> sp.Expr:
    """The same, if that symbol is a fitting constant. Only its subscript, 0, survives."""
    return sigma_0 * dibl_factor()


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


@derived("t_{crit}", unit="m")
def critical_cap() -> sp.Expr:
    """The thickness of an undoped cap at which both channels form together."""
    tie = step("Both bendings are equal", sp.Eq(buried_bending().subs(N_ch, 0), cap_bending()))
    (thickness,) = sp.solve(tie, t_si, check=False)
    return thickness


@premise(psi_th)
def first_bending() -> sp.Expr:
    """The transistor turns on when the first of its two channels does."""
    return sp.Min(psi_cap, psi_bur)


@definition(lam)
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


@premise(V_T)
def improved_threshold() -> sp.Expr:
    """The one-term estimate: the gate need not supply the bending that the junctions do."""
    return V_T0 + lowering


@derived(N_T)
def threshold_sheet() -> sp.Expr:
    """The carriers per area of a long channel of plain silicon, doped as the SiGe, at 2φ_F.

    There the surface holds N_b of them per volume, and they thin out over φ_t/E.
    """
    plain = silicon.fermi_potential().subs({N_A: N_b, n_i: silicon.n_i_ref})
    field = step("The field at the surface", q * N_b * W_d / eps_si, "E")
    sheet = step("The density times the thickness", N_b * phi_t / field, N_T)
    width = silicon.depletion_width().subs({N_A: N_b, psi_s: 2 * plain})
    return sp.sqrt(sheet.subs(W_d, width) ** 2, evaluate=False)
