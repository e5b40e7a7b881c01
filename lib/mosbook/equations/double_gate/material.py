"""The strained film: its bands, its flat-band and built-in potentials and its mobility."""

import sympy as sp

from mosbook.equations.algebra import Quantity, derived, empirical, printed, reconstructed
from mosbook.equations.silicon import E_g_ref, n_i_ref
from mosbook.equations.symbols import N_A, V_FB, E_g, V_bi, chi_si, mu, n_i, phi_t

X = Quantity("X", "X", "1", "germanium fraction of the layer that strains the film")
phi_M = Quantity("phi_M", r"\phi_M", "V", "work function of a gate metal", positive=True)
chi = Quantity("chi", r"\chi", "V", "electron affinity of the strained film", positive=True)
N_c = Quantity("N_c", "N_c", "m⁻³", "effective density of conduction states", positive=True)
N_v = Quantity("N_v", "N_v", "m⁻³", "effective density of valence states", positive=True)
mu_0 = Quantity("mu_0", r"\mu_0", "m²/(V s)", "mobility of the unstrained film", positive=True)


@empirical(chi)
def affinity() -> sp.Expr:
    """Tensile strain lowers the conduction band."""
    return chi_si + 0.57 * X


@empirical(E_g)
def band_gap() -> sp.Expr:
    """It narrows the gap."""
    return E_g_ref - 0.4 * X


@derived(N_c)
def conduction_states() -> sp.Expr:
    """Mass action in unstrained silicon, whose intrinsic level we take to lie at mid-gap."""
    (states,) = sp.solve(N_c * sp.exp(-E_g_ref / (2 * phi_t)) - n_i_ref, N_c)
    return states


@empirical(N_v)
def valence_states() -> sp.Expr:
    """Strain splits the valence bands, which leaves fewer states at the edge."""
    return N_c * sp.exp(-0.075 * X / phi_t)


def _strained(expr: sp.Expr) -> sp.Expr:
    bands = {chi: affinity(), E_g: band_gap(), N_v: valence_states()}
    return sp.expand(sp.expand_log(expr.subs(bands).subs(N_c, conduction_states())))


@reconstructed(V_bi)
def built_in_potential() -> sp.Expr:
    """The distance from the film's Fermi level to its conduction band, where the source's lies."""
    terms = sp.collect(_strained(E_g - phi_t * sp.log(N_v / N_A)), phi_t, evaluate=False)
    return terms[1] + phi_t * sp.logcombine(terms[phi_t])


@derived(V_FB)
def flat_band_voltage() -> sp.Expr:
    """The work function of the metal less that of the film."""
    return phi_M - affinity() - built_in_potential()


@printed(V_FB)
def printed_flat_band_voltage() -> sp.Expr:
    """The unnumbered equation after the source's equation 4."""
    return phi_M - (chi_si + E_g_ref / 2 + phi_t * sp.log(N_A / n_i_ref)) - 0.245 * X


@reconstructed(n_i)
def intrinsic_density() -> sp.Expr:
    """Mass action in the strained film."""
    return sp.powsimp(sp.exp(_strained(sp.log(N_c * N_v) / 2 - E_g / (2 * phi_t))).expand())


@empirical(mu_0, source="20")
def unstrained_mobility() -> sp.Expr:
    """Scattering by dopants, with the source's coefficients converted to SI units."""
    lowest, highest, doping = 55.3e-4, 1430e-4, sp.Float(1.072e23)
    ratio = sp.Mul(N_A, sp.Pow(doping, -1, evaluate=False), evaluate=False)
    return lowest + (highest - lowest) / (1 + sp.Pow(ratio, 0.73, evaluate=False))


@empirical(mu, source="20")
def mobility() -> sp.Expr:
    """The gain from strain: a fit in two pieces, for X up to 0.4."""
    weak, strong = 1 + 7.969 * X - 10.90 * X**2, 1.789 + 1.708 * X - 2.663 * X**2
    return mu_0 * sp.Piecewise((weak, X <= 0.15), (strong, True))
