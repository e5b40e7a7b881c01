"""The charge sheet as a straight line: one equation for the charge, at every level of inversion."""

import sympy as sp

from mosbook.equations.algebra import Quantity, definition, derived, premise, step
from mosbook.equations.capacitor.symbols import V_G, Q_n, gamma
from mosbook.equations.mosfet import charge_sheet, strong
from mosbook.equations.mosfet.symbols import V, beta
from mosbook.equations.mosfet.weak import n_slope as n
from mosbook.equations.symbols import I_D, V_FB, C_ox, L, W, mu, phi_F, phi_t, psi_s, x

s_P = Quantity("s_P", "s_P", "√V", "√(ψ_P − φ_t), at pinch-off", positive=True)
psi_P = Quantity("psi_P", r"\psi_P", "V", "band bending at which the sheet is empty", positive=True)
psi_B = Quantity("psi_B", r"\psi_B", "V", "band bending that inverts the source end", positive=True)
V_P = Quantity("V_P", "V_P", "V", "pinch-off voltage, from the body")
z = Quantity("z", "z", "", "inversion charge in units of −2 n C_ox φ_t", positive=True)
z_s = Quantity("z_s", "z_s", "", "reduced inversion charge at the source", positive=True)
z_d = Quantity("z_d", "z_d", "", "reduced inversion charge at the drain", positive=True)
ln_z = Quantity("ln_z", r"\zeta", "", "logarithm of the reduced inversion charge")
ln_s = Quantity("ln_s", r"\zeta_s", "", "ln z at the source")
ln_d = Quantity("ln_d", r"\zeta_d", "", "ln z at the drain")
w_P = Quantity("w_P", "w", "", "distance of the channel from pinch-off, in thermal voltages")
h_z = Quantity("h_z", "h_z", "", "velocity at the source in units of μ φ_t/L", positive=True)
U_s = Quantity("U_s", "U_s", "V", "inversion charge over −C_ox at the end that acts as the source")
U_m = Quantity("U_m", r"\bar U", "V", "mean inversion charge of the two ends over −C_ox")


def _sheet(root: sp.Expr) -> sp.Expr:
    """The sheet's charge where √(ψ_s − φ_t) is `root`."""
    return charge_sheet.sheet_charge().subs(psi_s, root**2 + phi_t)


def kept_above(voltage: sp.Expr, floor: sp.Expr) -> sp.Expr:
    """The larger of the two, with the corner rounded over φ_t."""
    beyond = voltage - floor
    return floor + sp.Mul(sp.S.Half, beyond + sp.sqrt(beyond**2 + 4 * phi_t**2), evaluate=False)


@derived(s_P)
def pinch_off_root() -> sp.Expr:
    """Where the sheet's charge is zero: the positive root of a quadratic."""
    empty = step("The sheet is empty.", sp.Eq(_sheet(s_P) / C_ox, 0))
    c, b, a = sp.Poly(empty.lhs, s_P).all_coeffs()[::-1]
    return sp.sqrt(sp.expand((b / (2 * a)) ** 2 - c / a)) - b / (2 * a)


@definition(psi_P)
def pinch_off_bending() -> sp.Expr:
    """The band bending that belongs to that root."""
    return s_P**2 + phi_t


@derived(n)
def chord_slope() -> sp.Expr:
    """The slope of the straight line through the sheet's charge at threshold and at pinch-off."""
    s_B = sp.Symbol("s_B", positive=True)
    rise = sp.collect(sp.expand((_sheet(s_P) - _sheet(s_B)) / C_ox), gamma)
    chord = step("The chord, with $s_B$ the root at threshold.", rise / (s_P**2 - s_B**2), n)
    slope = sp.apart(sp.cancel(chord), s_P)
    step("Cancel $s_P - s_B$, and take $s_B^2$ to be $\\psi_B$.", slope, n)
    return slope.subs(s_B, sp.sqrt(psi_B))


@premise(Q_n)
def straight_charge() -> sp.Expr:
    """The depletion charge bends so gently with ψ_s that a straight line can stand for it."""
    return -n * C_ox * (psi_P - psi_s)


@definition(Q_n)
def reduced_charge() -> sp.Expr:
    """In these units, z is far below 1 in weak inversion and far above it in strong."""
    return -2 * n * C_ox * phi_t * z


@premise(Q_n)
def dilute_charge() -> sp.Expr:
    """Section 1.2's weak inversion layer, whose few electrons leave the bands at ψ_P."""
    return -gamma * C_ox * phi_t / (2 * sp.sqrt(psi_P)) * sp.exp((psi_P - 2 * phi_F - V) / phi_t)


def _current_per_slope() -> sp.Expr:
    """Drift and diffusion together, per unit of dz/dx."""
    (bending,) = sp.solve(straight_charge() - reduced_charge(), psi_s)
    step("On the straight line, the charge gives the surface potential.", bending, psi_s)
    slopes = {sp.Derivative(Q_n, x): reduced_charge().diff(z)}
    slopes[sp.Derivative(psi_s, x)] = bending.diff(z)
    law = sp.factor(charge_sheet.drift_diffusion().subs(slopes).subs(Q_n, reduced_charge()))
    step("So drift and diffusion both follow the slope of $z$.", law * sp.Derivative(z, x), I_D)
    return law


@derived(w_P)
def charge_law() -> sp.Expr:
    """Drift and diffusion must add up to Ohm's law in the quasi-Fermi potential V."""
    ohm = strong.drift_current().subs(sp.Derivative(V, x), 1).subs(Q_n, reduced_charge())
    slope = sp.expand(_current_per_slope() / ohm)
    step("Ohm's law gives the same current. Divide one by the other.", slope, sp.Derivative(V, z))
    return sp.integrate(sp.expand(-slope / phi_t), z)


@definition(w_P)
def reduced_distance() -> sp.Expr:
    """The constant of that integration is the pinch-off voltage."""
    return (V_P - V) / phi_t


@derived(V_P)
def pinch_off_voltage() -> sp.Expr:
    """The constant of the charge law, fixed where the layer is dilute and only ln z counts."""
    (dilute,) = sp.solve(reduced_charge() - dilute_charge(), z)
    factor, exponential = dilute.as_independent(V)
    step("The dilute layer in reduced units.", dilute, z)
    logarithm = charge_law().coeff(sp.log(z)) * (
        sp.expand_log(sp.log(exponential), force=True) - sp.log(1 / factor)
    )
    law = step(
        "For small $z$ the charge law is $w = \\ln z$.", sp.Eq(reduced_distance(), logarithm)
    )
    return sp.expand_mul(phi_t * (law.rhs - law.lhs) + V_P)


@derived("F", unit="")
def charge_residual() -> sp.Expr:
    """The charge law in ζ = ln z, which no bias can make overflow or vanish. It is zero at ζ."""
    return charge_law().subs(z, charge_from_logarithm()) - w_P


@premise(r"\zeta_{guess}", unit="")
def charge_guess() -> sp.Expr:
    """The law's two asymptotes, with the corner between them rounded. It is within 0.4 of ζ."""
    return sp.Min(w_P, 0) + sp.log(1 + sp.Max(w_P, 0) / 2) - 3 / (4 + sp.Abs(w_P))


@derived(r"\zeta_{next}", unit="")
def charge_step() -> sp.Expr:
    """Newton's better value. Four of these steps from the guess leave only round-off."""
    return ln_z - charge_residual() / charge_residual().diff(ln_z)


@definition(z)
def charge_from_logarithm() -> sp.Expr:
    """The reduced charge itself."""
    return sp.exp(ln_z)


@derived(I_D)
def inversion_current() -> sp.Expr:
    """The current is the same all along the channel, so it integrates from z_s to z_d."""
    primitive = sp.integrate(sp.expand(_current_per_slope() / L), z)
    whole = primitive.subs(z, z_d) - primitive.subs(z, z_s)
    per_gain = sp.factor(whole / strong.gain_factor())
    scale = 2 * n * phi_t**2
    return scale * beta * sp.expand(per_gain / scale)


@derived(h_z)
def source_velocity() -> sp.Expr:
    """The current over the charge at the source, which is finite even where both underflow."""
    current = inversion_current().subs(beta, strong.gain_factor())
    velocity = sp.factor(current / (-W * reduced_charge().subs(z, z_s)))
    step("The current is $W |Q_n|$ times a velocity. At the source:", velocity, "v_0")
    ends = sp.factor(velocity * L / (mu * phi_t) / (1 - z_d / z_s))
    return (1 - sp.exp(ln_d - ln_s)) * ends.subs({z_s: sp.exp(ln_s), z_d: sp.exp(ln_d)})


@derived(U_s)
def source_overdrive() -> sp.Expr:
    """The reduced charge at the source, turned back into volts."""
    return -reduced_charge().subs(z, z_s) / C_ox


@derived(U_m)
def mean_overdrive() -> sp.Expr:
    """The same, averaged over the two ends."""
    return sp.factor((source_overdrive() + source_overdrive().subs(z_s, z_d)) / 2)


@derived("g_m/I_D", unit="1/V")
def efficiency() -> sp.Expr:
    """In saturation z_d is zero, and the gate moves V_P by 1/n of its own change."""
    saturated = step("In saturation:", inversion_current().subs(z_d, 0), I_D)
    gain = reduced_distance().diff(V_P) / n / charge_law().diff(z).subs(z, z_s)
    step("The charge law says how the gate moves $z_s$.", gain, sp.Derivative(z_s, V_G))
    return sp.factor(saturated.diff(z_s) * gain / saturated)


@premise("V_{G,dep}", unit="V")
def depleting_voltage() -> sp.Expr:
    """The gate voltage, kept smoothly above V_FB + φ_t, under which there is no sheet to empty."""
    return kept_above(V_G, V_FB + phi_t)
