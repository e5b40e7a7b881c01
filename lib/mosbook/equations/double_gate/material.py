"""The strained film: its bands, its flat-band and built-in potentials and its mobility."""

import sympy as sp

from mosbook.equations.algebra import (
    Quantity,
    derived,
    empirical,
    premise,
    printed,
    reconstructed,
    step,
)
from mosbook.equations.silicon import E_g_ref, n_i_ref
from mosbook.equations.symbols import N_A, V_FB, E_g, V_bi, chi_si, mu, n_i, phi_t

X = Quantity("X", "X", "1", "germanium fraction of the layer that strains the film")
phi_M = Quantity("phi_M", r"\phi_M", "V", "work function of a gate metal", positive=True)
chi = Quantity("chi", r"\chi", "V", "electron affinity of the strained film", positive=True)
N_c = Quantity("N_c", "N_c", "m⁻³", "effective density of conduction states", positive=True)
N_v = Quantity("N_v", "N_v", "m⁻³", "effective density of valence states", positive=True)
mu_0 = Quantity("mu_0", r"\mu_0", "m²/(V s)", "mobility of the unstrained film", positive=True)

a_c = Quantity("a_c", "a_c", "V", "fall of the conduction band with X", value=0.57)
a_g = Quantity("a_g", "a_g", "V", "narrowing of the gap with X", value=0.4)
a_v = Quantity("a_v", "a_v", "V", "loss of valence states with X, as an energy", value=0.075)
mu_min = Quantity("mu_min", r"\mu_{\min}", "m²/(V s)", "mobility at heavy doping", value=55.3e-4)
mu_max = Quantity("mu_max", r"\mu_{\max}", "m²/(V s)", "mobility of pure silicon", value=1430e-4)
N_r = Quantity("N_r", "N_r", "m⁻³", "doping that halves the mobility's range", value=1.072e23)


@empirical(chi)
def affinity() -> sp.Expr:
    """Tensile strain lowers the conduction band."""
    return chi_si + a_c * X


@empirical(E_g)
def band_gap() -> sp.Expr:
    """It narrows the gap."""
    return E_g_ref - a_g * X


@premise(n_i)
def mass_action() -> sp.Expr:
    """The density at which electrons and holes are equal in number."""
    return sp.sqrt(N_c * N_v) * sp.exp(-E_g / (2 * phi_t))


@derived(N_c)
def conduction_states() -> sp.Expr:
    """Mass action in unstrained silicon, whose intrinsic level we take to lie at mid-gap."""
    (states,) = sp.solve(mass_action().subs({N_v: N_c, E_g: E_g_ref}) - n_i_ref, N_c)
    return states


@empirical(N_v)
def valence_states() -> sp.Expr:
    """Strain splits the valence bands, which leaves fewer states at the edge."""
    return N_c * sp.exp(-a_v * X / phi_t)


def _strained(expr: sp.Expr) -> sp.Expr:
    bands = {E_g: band_gap(), N_v: valence_states()}
    return sp.expand(sp.expand_log(expr.subs(bands).subs(N_c, conduction_states())))


@reconstructed(V_bi)
def built_in_potential() -> sp.Expr:
    """The distance from the film's Fermi level to its conduction band, where the source's lies."""
    distance = step("The neutral film holds $N_A$ holes", E_g - phi_t * sp.log(N_v / N_A), V_bi)
    terms = sp.collect(_strained(distance), phi_t, evaluate=False)
    return sp.collect(terms[1], X) + phi_t * sp.logcombine(terms[phi_t])


@derived(V_FB)
def flat_band_voltage() -> sp.Expr:
    """The work function of the metal less that of the film."""
    return sp.collect(sp.expand(phi_M - affinity() - built_in_potential(), log=False), X)


@printed(V_FB, unbalanced="the coefficient of X is in volts")
def printed_flat_band_voltage() -> sp.Expr:
    """The unnumbered equation after the source's equation 4."""
    return phi_M - (chi_si + E_g_ref / 2 + phi_t * sp.log(N_A / n_i_ref)) - 0.245 * X


@reconstructed(n_i)
def intrinsic_density() -> sp.Expr:
    """Mass action in the strained film."""
    return sp.powsimp(sp.exp(_strained(sp.log(mass_action()))).expand()).replace(
        sp.exp, lambda power: sp.exp(sp.factor(power))
    )


@empirical(mu_0, source="20")
def unstrained_mobility() -> sp.Expr:
    """Scattering by dopants."""
    return mu_min + (mu_max - mu_min) / (1 + sp.Pow(N_A / N_r, 0.73, evaluate=False))


@empirical(mu, source="20")
def mobility() -> sp.Expr:
    """The gain from strain: a fit in two pieces, for X up to 0.4."""
    weak, strong = 1 + 7.969 * X - 10.90 * X**2, 1.789 + 1.708 * X - 2.663 * X**2
    return mu_0 * sp.Piecewise((weak, X <= 0.15), (strong, True))
