"""The charge-sheet model: drift and diffusion in one formula, for every level of inversion."""

import sympy as sp

from mosbook.equations.algebra import Quantity, definition, derived, premise, shared, step
from mosbook.equations.capacitor import exact
from mosbook.equations.capacitor.symbols import L_D, V_G, F, Q_n, gamma, h, m, p_0
from mosbook.equations.mosfet import corrections, strong
from mosbook.equations.mosfet.symbols import U_0, U_L, V_ch, beta, psi_0
from mosbook.equations.symbols import (
    I_D,
    V_BS,
    V_DS,
    V_FB,
    C_ox,
    L,
    W,
    mu,
    phi_F,
    phi_t,
    psi_s,
    q,
    x,
)

psi_L = Quantity("psi_L", r"\psi_{sL}", "V", "band bending at the drain end")
s_0 = Quantity("s_0", "s_0", "√V", "√(ψ_s0 − φ_t), at the source end", positive=True)
s_L = Quantity("s_L", "s_L", "√V", "√(ψ_sL − φ_t), at the drain end", positive=True)
ds = Quantity("ds", r"\Delta s", "√V", "s_L − s_0", nonnegative=True)
I_drift = Quantity("I_drift", "I_{drift}", "A", "part of the drain current due to drift")
I_diff = Quantity("I_diff", "I_{diff}", "A", "part of the drain current due to diffusion")
_charge_rise = Quantity("dQ_n", r"\Delta Q_n", "C/m²", "Q_n at the drain less that at the source")


@premise(Q_n)
def sheet_charge() -> sp.Expr:
    """A sheet of no thickness carries all the charge that the holes and acceptors do not."""
    return -C_ox * (V_G - V_FB - psi_s - gamma * sp.sqrt(psi_s - phi_t))


@premise(I_D)
def drift_diffusion() -> sp.Expr:
    """Drift down the slope of the surface potential, and diffusion down that of the charge."""
    return mu * W * (phi_t * sp.Derivative(Q_n, x) - Q_n * sp.Derivative(psi_s, x))


def _at(expr: sp.Expr, bending: sp.Expr, root: sp.Expr) -> sp.Expr:
    return expr.subs(sp.sqrt(psi_s - phi_t), root).subs(psi_s, bending)


def _between_ends(primitive: sp.Expr) -> sp.Expr:
    """The value at the drain less that at the source, power by power so that each stays in view."""
    root = sp.Dummy(positive=True)
    primitive = sp.expand(primitive.subs(sp.sqrt(psi_s - phi_t), root))
    terms = [
        sp.factor_terms(coefficient * (end**n - start**n))
        for variable, start, end in ((psi_s, psi_0, psi_L), (root, s_0, s_L))
        for n in (1, 2, 3)
        if (coefficient := primitive.coeff(variable, n)) != 0
    ]
    return sp.Add(*terms)


@shared
def _two_integrals() -> tuple[sp.Expr, sp.Expr]:
    """The drift and the diffusion current over β."""
    slopes = sp.Derivative(psi_s, x), sp.Derivative(Q_n, x)
    law = sp.expand(drift_diffusion() / (L * strong.gain_factor()))
    by_bending, by_charge = (law.coeff(slope) for slope in slopes)
    whole = sp.Integral(by_bending, (psi_s, psi_0, psi_L)) + by_charge * _charge_rise
    step(
        "Multiply by $dx$ and integrate. Diffusion needs only the ends' charges.", whole, I_D / beta
    )
    integrand = sp.expand_mul(by_bending.subs(Q_n, sheet_charge()))
    step("For the drift, put in the sheet's charge.", integrand, by_bending)
    drift = sp.Add(*(sp.integrate(term, psi_s) for term in sp.Add.make_args(integrand)))
    step(r"Integrate over $\psi_s$, term by term, and take this between the ends.", drift)
    rise = _between_ends(sheet_charge() / C_ox)
    step("For the diffusion, the gate voltage drops out.", C_ox * rise, _charge_rise)
    return _between_ends(drift), by_charge * C_ox * rise


@derived(I_D)
def charge_sheet_current() -> sp.Expr:
    """Both terms integrated from source to drain."""
    return beta * sp.Add(*_two_integrals())


@derived()
def charge_sheet_parts() -> sp.Tuple:
    """The same current, with drift and diffusion kept apart."""
    drift, diffusion = (beta * part for part in _two_integrals())
    return sp.Tuple(sp.Eq(I_D, I_drift + I_diff), sp.Eq(I_drift, drift), sp.Eq(I_diff, diffusion))


@derived(U_0)
def inversion_voltage() -> sp.Expr:
    """The exact charge less that of holes and acceptors, rationalised so that nothing cancels."""
    per_field = sp.diff(exact.surface_charge(), F) / -C_ox
    total, depleted = sp.sqrt(h + m), sp.sqrt(h)
    return per_field * sp.expand((total - depleted) * (total + depleted)) / (total + depleted)


@premise("I_b", unit="A")
def body_current() -> sp.Expr:
    """The body's own electrons within a Debye length diffuse too: a floor under the current.

    They matter only within a few φ_t of flat band, where the excess electrons vanish.
    """
    density = p_0 * sp.exp((V_BS - 2 * phi_F) / phi_t)
    return q * mu * phi_t * W * L_D * density * (1 - sp.exp(-V_DS / phi_t)) / L


@derived(ds)
def root_difference() -> sp.Expr:
    """s_L − s_0 from the two charges, which in weak inversion differ where the bendings do not."""
    ends = [_at(sheet_charge(), s**2 + phi_t, s) / -C_ox for s in (s_0, s_L)]
    return (U_0 - U_L) / sp.cancel((ends[0] - ends[1]) / (s_L - s_0))


@definition(V_ch)
def potential_rise() -> sp.Expr:
    """The difference of the two bendings."""
    return sp.factor((s_0 + ds) ** 2 - s_0**2)


@derived(I_D)
def stable_current() -> sp.Expr:
    """The charge-sheet current as a polynomial in Δs, free of differences of large numbers."""
    gate = sp.solve(_at(sheet_charge(), psi_0, s_0) + C_ox * U_0, V_G)[0]
    current = charge_sheet_current().subs(V_G, gate)
    current = current.subs({psi_0: s_0**2 + phi_t, psi_L: s_L**2 + phi_t}).subs(s_L, s_0 + ds)
    return beta * sp.horner(sp.expand(current / beta), wrt=ds)


@derived(r"\delta s", unit="√V")
def saturation_step() -> sp.Expr:
    """Newton's correction to Δs, towards the maximum of the velocity-limited current."""
    current, slowing = stable_current() / beta, 1 / corrections.velocity_factor()
    slope = sp.diff(current, ds) / sp.diff(potential_rise(), ds)  # with respect to V_ch
    residual = slope * slowing.subs(V_ch, potential_rise()) - current * sp.diff(slowing, V_ch)
    return -residual / sp.diff(residual, ds)
