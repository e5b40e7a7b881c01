"""The current over the top of the barrier: two opposed streams, one partly scattered back."""

import sympy as sp
from sympy.codegen.cfunctions import expm1

from mosbook.equations.algebra import (
    Quantity,
    definition,
    derived,
    empirical,
    premise,
    printed,
    reconstructed,
    step,
)
from mosbook.equations.ballistic.barrier import body_factor, m_t
from mosbook.equations.ballistic.charge import Q_i, m_l
from mosbook.equations.special import fermi_dirac, radical
from mosbook.equations.symbols import I_D, V_DS, V_GS, C_ox, L, W, hbar, mu, phi_t, q, x

eta = Quantity("eta", r"\eta", "1", "source's Fermi level above the subband, in kT")
U_D = Quantity("U_D", "U_D", "1", "drain voltage in thermal voltages", nonnegative=True)
v_T = Quantity("v_T", "v_T", "m/s", "thermal velocity of a one-way stream", positive=True)
r = Quantity("r", "r", "1", "backscattering coefficient", nonnegative=True)
Q_1 = Quantity("Q_1", "Q_1", "C/m²", "charge of one stream's effective states", positive=True)
ell = Quantity("ell", r"\ell", "m", "length from which electrons can return", positive=True)
mfp = Quantity("mfp", r"\lambda_0", "m", "mean free path for backscattering", positive=True)
alpha = Quantity("alpha", r"\alpha", "1", "exponent of the critical length", nonnegative=True)
beta = Quantity("beta", r"\beta", "1", "potential drop over that length, in kT", positive=True)
V_p = Quantity("V_p", "V_p", "V", "drain voltage of pinch-off", positive=True)
U0 = Quantity("U0", "U_0", "m²/(V s)", "mobility at zero gate voltage", positive=True)
U1 = Quantity("U1", "U_1", "1/V", "linear degradation of the mobility")
U2 = Quantity("U2", "U_2", "1/V²", "quadratic degradation of the mobility")
U3 = Quantity("U3", "U_3", "1/V²", "further degradation in a short channel")
U4 = Quantity("U4", "U_4", "m", "length over which that degradation fades", positive=True)
Q_s = Quantity("Q_s", "Q_s", "C/m²", "charge scale of one stream", positive=True)
v_x = Quantity("v_x", "v_x", "m/s", "velocity along the channel", positive=True)
g_v = Quantity("g_v", "g_v", "1", "effective number of valleys, 2.5", positive=True, value=2.5)

_HALF = sp.S.Half


@definition(U_D)
def scaled_drain() -> sp.Expr:
    """How far the drain's Fermi level lies below the source's, in kT."""
    return V_DS / phi_t


@premise("M(v_x)", unit="s/m")
def maxwellian() -> sp.Expr:
    """The distribution of velocities among the electrons that move towards the drain."""
    return sp.sqrt(2 * m_t / (sp.pi * q * phi_t)) * sp.exp(-m_t * v_x**2 / (2 * q * phi_t))


@derived(v_T)
def thermal_velocity() -> sp.Expr:
    """The mean velocity of the half of a Maxwellian that moves towards the drain."""
    return step("The mean.", sp.Integral(v_x * maxwellian(), (v_x, 0, sp.oo)), v_T).doit()


@premise()
def streams() -> sp.Tuple:
    """A share r of each stream turns back. The streams' charges add, and their fluxes subtract."""
    charge = (1 + r) * fermi_dirac(0, eta) + (1 - r) * fermi_dirac(0, eta - U_D)
    flux = (1 - r) * (fermi_dirac(_HALF, eta) - fermi_dirac(_HALF, eta - U_D))
    return sp.Tuple(sp.Eq(Q_i, Q_s * charge), sp.Eq(I_D, W * Q_s * v_T * flux))


@derived(I_D, source="14")
def current() -> sp.Expr:
    """The number of states drops out of the ratio of the current to the charge."""
    charge, flux = streams()
    step("The gate has fixed the charge, and so the scale.", Q_s * charge.lhs / charge.rhs, Q_s)
    return charge.lhs * flux.rhs / charge.rhs


@printed(I_D, source="14")
def printed_current() -> sp.Expr:
    """The source's arrangement."""
    share = (1 - r) / (1 + r)
    velocity = v_T * fermi_dirac(_HALF, eta) / fermi_dirac(0, eta)
    top = 1 - fermi_dirac(_HALF, eta - U_D) / fermi_dirac(_HALF, eta)
    bottom = 1 + share * fermi_dirac(0, eta - U_D) / fermi_dirac(0, eta)
    return W * Q_i * share * velocity * top / bottom


@empirical(Q_1, source="15")
def stream_states() -> sp.Expr:
    """The source replaces the sum over valleys and subbands by 2.5 valleys of one subband."""
    return g_v * q**2 * phi_t * radical(m_t * m_l, 2) / (2 * sp.pi * hbar**2)


@premise(Q_i, source="15")
def ballistic_charge() -> sp.Expr:
    """The charge of the two streams without scattering."""
    return Q_1 * (sp.log(1 + sp.exp(eta)) + sp.log(1 + sp.exp(eta - U_D)))


@derived(eta)
def fermi_level() -> sp.Expr:
    """The exponential of the charge is a quadratic in exp η.

    It is solved for the reciprocal, scaled by exp(Q_i/2Q_1), so that nothing cancels or overflows.
    """
    w, d, e, gap = sp.symbols("w d e gap", positive=True)
    product = sp.exp(sp.expand(ballistic_charge() / Q_1)).subs(U_D, -sp.log(d))
    step("Take the exponential.", sp.Eq(sp.exp(Q_i / Q_1), product.subs(d, sp.exp(-U_D))))
    product = sp.expand(product).subs(eta, -sp.log(w * e))  # e = exp(-Q_i/2Q_1)
    quadratic = sp.expand((1 / e**2 - product) * (w * e) ** 2)
    a, b, c = (quadratic.coeff(w, power) for power in (2, 1, 0))
    discriminant = sp.collect(sp.expand(b**2 - 4 * a * c), e, sp.factor)
    reciprocal = 2 * gap / (sp.factor(-b) + sp.sqrt(discriminant))
    filling = Q_i / Q_1
    back = {gap: a.subs(e**2, 1 + expm1(-filling)), e: sp.exp(-filling / 2), d: sp.exp(-U_D)}
    return filling / 2 + sp.log(reciprocal.subs(back))


@derived(r"I_D\big|_{r=0}", unit="A")
def ballistic_limit() -> sp.Expr:
    """No electron is scattered back."""
    return current().subs(r, 0)


@derived(r"I_D\big|_{\eta\ll0}", unit="A")
def nondegenerate_limit() -> sp.Expr:
    """Every Fermi-Dirac integral tends to the exponential of its argument."""
    return current().replace(fermi_dirac, lambda _, level: sp.exp(level - eta))


@derived(r"I_D\big|_{U_D\ll1}", unit="A")
def linear_limit() -> sp.Expr:
    """The first term of the series in the drain voltage."""
    slope = sp.factor(current().diff(U_D).subs(U_D, 0) / (1 - r)) * (1 - r)
    words = r"The derivative of $\mathcal F_j$ is $\mathcal F_{j-1}$."
    return step(words, slope, r"\partial I_D/\partial U_D") * scaled_drain()


@reconstructed(r)
def backscattering() -> sp.Expr:
    """In a slab, each stream loses dx/λ₀ of itself to the other. None enters from the far side."""
    gathered = sp.Eq(r, sp.Integral((1 - r) / mfp, (x, 0, ell)))
    step("The net flux is $1 - r$ everywhere, and feeds the backward stream.", gathered)
    (share,) = sp.solve(gathered.doit(), r)
    return share


@reconstructed(mfp)
def mean_free_path() -> sp.Expr:
    """The value at which a long channel obeys Ohm's law with the mobility μ."""
    long = sp.limit(sp.factor(L * (1 - backscattering().subs(ell, L))), L, sp.oo) / L
    step("What a long channel lets through.", long, 1 - r)
    ohmic = sp.Eq(sp.factor(linear_limit().subs(r, 1 - long)), W * mu * Q_i * V_DS / L)
    (path,) = sp.solve(step("Its current must be Ohm's.", ohmic), mfp)
    return path


@derived(r"I_D\big|_{U_D\ll1}", unit="A")
def diffusive_limit() -> sp.Expr:
    """The linear current with the whole channel scattering: Ohm's law, with L + λ₀ for L."""
    (velocity,) = sp.solve(mean_free_path() - mfp, v_T)
    step("The thermal velocity, in terms of the mobility.", velocity, v_T)
    return sp.factor(linear_limit().subs(r, backscattering().subs(ell, L)).subs(v_T, velocity))


@reconstructed(ell)
def critical_length() -> sp.Expr:
    """Where a potential that goes as x^(1/α) has dropped by βφ_t, rounded so as not to pass L."""
    return L / (1 + (V_DS / (beta * phi_t)) ** 4) ** (alpha / 4)


@empirical(V_p)
def pinch_off() -> sp.Expr:
    """The square law's half of the saturation voltage, scaled by β, plus φ_t for diffusion."""
    return phi_t + beta * Q_i / (2 * body_factor * C_ox)


@empirical("I_{long}", unit="A")
def long_current() -> sp.Expr:
    """Ohm's law that levels off at pinch-off. The last factor is the shortening of the channel."""
    return W * mu * Q_i * V_p * sp.tanh(V_DS / V_p) / L * (1 + V_DS / V_p) ** alpha


@derived(ell)
def improved_critical_length() -> sp.Expr:
    """The length at which strong scattering gives that current. It is L where V_DS vanishes."""
    small = sp.Dummy(positive=True)
    leading = current().subs(r, backscattering().subs(mfp, small * ell)).diff(small).subs(small, 0)
    step("The current to first order in $\\lambda_0/\\ell$.", leading * mfp / ell, I_D)
    return sp.factor_terms(leading * mean_free_path() / long_current())


@empirical(mu, source="19")
def mobility() -> sp.Expr:
    """The source's fit to the gate voltage and the length."""
    return U0 / (1 + U1 * V_GS + (U2 + U3 * sp.exp(-L / U4)) * V_GS**2)
