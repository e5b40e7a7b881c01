"""Short and narrow channels: charge sharing, velocity saturation and the field at the drain."""

import sympy as sp

from mosbook.equations.algebra import (
    Quantity,
    definition,
    derived,
    empirical,
    premise,
    printed,
    shared,
    step,
)
from mosbook.equations.capacitor.symbols import Q_B
from mosbook.equations.mosfet.strong import gain_factor, square_law
from mosbook.equations.mosfet.symbols import V, V_Dsat, beta
from mosbook.equations.quasi_2d import psi, psi_0
from mosbook.equations.symbols import (
    I_D,
    V_DS,
    V_GS,
    V_T,
    C_ox,
    L,
    T,
    W,
    W_d,
    eps_si,
    k_B,
    lam,
    mu,
    q,
    v_sat,
    x,
    x_j,
    y,
)

a_j = Quantity("a_j", "a", "m", "length of depletion edge lost to one junction", positive=True)
F_Y = Quantity("F_Y", "F", "", "share of the depletion charge that the gate controls")
alpha_W = Quantity("alpha_W", r"\alpha", "", "sideways spread of depletion over W_d", positive=True)
E_x = Quantity("E_x", "E_x", "V/m", "field along the channel", positive=True)
v_d = Quantity("v_d", "v", "m/s", "drift velocity", positive=True)
E_m = Quantity("E_m", "E_m", "V/m", "peak field at the drain", positive=True)
V_c = Quantity("V_c", "V_c", "V", "critical field times channel length", positive=True)
l_d = Quantity("l_d", r"\ell", "m", "length over which the drain's field decays", positive=True)
L_n = Quantity("L_n", "L_n", "m", "length of a lightly doped drain", nonnegative=True)
tau_E = Quantity("tau_E", r"\tau_E", "s", "energy relaxation time", positive=True)
T_e = Quantity("T_e", "T_e", "K", "temperature of the electrons", positive=True)
behind = Quantity("behind", "s", "m", "distance back from the drain", positive=True)
alpha_i = Quantity("alpha_i", r"\alpha_i", "1/m", "pairs made per length by one carrier")
A_i = Quantity("A_i", "A_i", "1/m", "prefactor of the ionisation rate", positive=True)
B_i = Quantity("B_i", "B_i", "V/m", "field scale of the ionisation rate", positive=True)


@premise()
def junction_triangle() -> sp.Eq:
    """Pythagoras at the point where the junction's depletion edge meets the gate's.

    The junction is a quarter circle of radius x_j, depleted to a further W_d.
    """
    return sp.Eq((x_j + a_j) ** 2 + W_d**2, (x_j + W_d) ** 2)


@derived(a_j)
def shared_length() -> sp.Expr:
    """The positive root of the triangle's equation."""
    ratio = sp.Dummy(positive=True)
    triangle = junction_triangle()
    quadratic = sp.Eq(sp.expand(triangle.lhs - triangle.rhs), 0)
    step("Multiply out; the squares of $x_j$ and $W_d$ cancel", quadratic)
    roots = sp.solve(quadratic.subs(W_d, ratio * x_j), a_j, check=False)
    (root,) = (r for r in roots if r.subs({x_j: 1, ratio: 1}) > 0)
    return x_j * sp.expand(root / x_j).subs(ratio, W_d / x_j)


@derived(F_Y)
def charge_sharing() -> sp.Expr:
    """Yau's factor: the area of the gate's trapezoid over that of the long-channel rectangle."""
    trapezoid = W_d * (L + (L - 2 * a_j)) / 2
    share = sp.expand(trapezoid / (W_d * L))
    step("The trapezoid is $L$ long at the top and $L - 2a$ at the bottom", share, F_Y)
    return share.subs(a_j, shared_length())


@derived(r"\Delta V_T", unit="V")
def roll_off() -> sp.Expr:
    """The threshold's term -Q_B/C_ox with the gate's share of the charge, less that with all."""
    shift = Q_B / C_ox * (1 - F_Y)
    step("The gate depletes $FQ_B$ in place of $Q_B$", shift, r"\Delta V_T")
    return shift.subs(F_Y, charge_sharing())


@printed(r"\Delta V_T", unit="V")
def printed_roll_off() -> sp.Expr:
    """The lecture's shift, in which Q_B is negative for an n channel as everywhere else."""
    return -Q_B / C_ox * (sp.sqrt(1 + 2 * W_d / x_j) - 1) * x_j / L


@premise("w(y)", unit="m")
def depleted_breadth() -> sp.Expr:
    """The gate also depletes a wedge of width α W_d and depth W_d along either edge."""
    return W + 2 * alpha_W * (W_d - y)


@derived(r"\Delta V_T", unit="V")
def narrow_shift() -> sp.Expr:
    """The threshold's term -Q_B/C_ox with the wedges' charge, less that without."""
    share = sp.expand(sp.integrate(depleted_breadth(), (y, 0, W_d)) / (W * W_d))
    step("The depleted area, over that of the rectangle under the gate", share, F_Y)
    return -Q_B / C_ox * (share - 1)


@premise()
def gauss_box() -> sp.Eq:
    """Gauss's law for a slice of the depletion layer, less the same law for a long channel."""
    return sp.Eq(eps_si * W_d * psi(x).diff(x, 2), C_ox * (psi(x) - psi_0))


@derived(lam)
def natural_length() -> sp.Expr:
    """The length that turns Gauss's law for the slice into ψ″ = (ψ - ψ_0)/λ²."""
    (curvature,) = sp.solve(gauss_box(), psi(x).diff(x, 2))
    step("Solve for the curvature", curvature, psi(x).diff(x, 2))
    return sp.sqrt(sp.cancel((psi(x) - psi_0) / curvature))


@empirical(v_d)
def drift_velocity() -> sp.Expr:
    """The simplest law that is ohmic in a weak field and saturates in a strong one."""
    return mu * E_x / (1 + mu * E_x / v_sat)


@definition(V_c)
def critical_voltage() -> sp.Expr:
    """The drain voltage at which an ohmic carrier would reach the saturation velocity."""
    return v_sat * L / mu


@derived(I_D)
def limited_current() -> sp.Expr:
    """Charge times velocity, cleared of its fraction and integrated from source to drain."""
    flow = W * C_ox * (V_GS - V_T - V) * drift_velocity()
    step("Where the channel's potential is $V$, the current is charge times velocity", flow, I_D)
    top, bottom = sp.fraction(sp.together(flow))
    balance = sp.expand((I_D * bottom - top) / v_sat)
    slope = sp.collect(-balance.coeff(E_x), mu * W * C_ox)
    step("Clear the fraction and gather the field", sp.Eq(balance.coeff(E_x, 0), slope * E_x))
    whole = sp.Eq(balance.coeff(E_x, 0) * L, sp.Integral(slope, (V, 0, V_DS)))
    step(r"Integrate along the channel, with $E_x\,dx = dV$", whole)
    (speed,) = sp.solve(critical_voltage() - V_c, v_sat)
    (root,) = sp.solve(whole.doit().subs(v_sat, speed), I_D)
    loss = sp.expand(sp.cancel(square_law().subs(beta, gain_factor()) / root))
    return square_law() / loss


@shared
def _peak() -> sp.Eq:
    """The condition that the limited current is at its maximum."""
    slope = sp.numer(sp.together(limited_current().diff(V_DS)))
    slope = sp.collect(sp.expand(-slope / (beta * V_c)), V_c, sp.factor)
    return step("At the peak, the numerator of the current's slope vanishes", sp.Eq(slope, 0))


@derived(V_Dsat)
def limited_voltage() -> sp.Expr:
    """The drain voltage at which that current peaks: the carriers leave at v_sat."""
    drive = sp.Dummy(positive=True)
    roots = sp.solve(_peak().subs(V_GS, V_T + drive * V_c), V_DS, check=False)
    root = max(roots, key=lambda r: sp.re(r.subs({V_c: 1, drive: sp.Rational(1, 4)})))
    return V_c * sp.expand(root / V_c).subs(drive, (V_GS - V_T) / V_c)


@derived("I_{Dsat}", unit="A")
def limited_saturation_current() -> sp.Expr:
    """The peak current, with the gate voltage eliminated by the condition for the peak."""
    (gate,) = sp.solve(_peak(), V_GS)
    step("Solve that for the gate, and put it into the current", gate.subs(V_DS, V_Dsat), V_GS)
    return sp.factor(limited_current().subs(V_GS, gate)).subs(V_DS, V_Dsat)


@derived("g_m", unit="A/V")
def limited_transconductance() -> sp.Expr:
    """The current's slope against the gate voltage. Past saturation, V_Dsat stands for V_DS."""
    return limited_current().diff(V_GS)


@derived(r"\lim_{L \to 0} I_{Dsat}", unit="A")
def ultimate_current() -> sp.Expr:
    """The saturation current of an ever shorter channel."""
    (length,) = sp.solve(critical_voltage() - V_c, L)
    current = limited_saturation_current().subs(beta, gain_factor()).subs(L, length)
    step("Write the length in terms of $V_c$, which vanishes with it", current, "I_{Dsat}")
    (square,) = sp.solve(_peak(), V_DS**2)
    square = sp.factor(square.subs(V_DS, 0))
    step("That $V_{DS}$ vanishes too, and drops out beside the overdrive", square, V_Dsat**2)
    return current.subs(V_Dsat**2, square)


@derived(l_d)
def drain_length() -> sp.Expr:
    """The natural length of the pinched-off region, whose slice is as deep as the junction."""
    return natural_length().subs(W_d, x_j)


@premise(E_x)
def drain_profile() -> sp.Expr:
    """Like any disturbance of the potential, the drain's field dies away over a natural length."""
    return E_m * sp.exp(-behind / l_d)


@derived(E_m)
def peak_field() -> sp.Expr:
    """The field grows as exp(x/ℓ) up to the drain, then stays level across a lightly doped one."""
    drop = sp.Eq(sp.Integral(drain_profile(), (behind, 0, sp.oo)) + E_m * L_n, V_DS - V_Dsat)
    step("The area under the field is the voltage beyond saturation", drop)
    (root,) = sp.solve(drop.doit(), E_m)
    return root


@premise()
def energy_balance() -> sp.Eq:
    """The power q v E from the field balances the loss of the excess energy to the lattice."""
    return sp.Eq(q * v_d * E_x, 3 * k_B * (T_e - T) / (2 * tau_E))


@derived(T_e)
def electron_temperature() -> sp.Expr:
    """The balance solved for the temperature."""
    (root,) = sp.solve(energy_balance(), T_e)
    return sp.expand(root)


@empirical(alpha_i)
def ionisation_rate() -> sp.Expr:
    """Chynoweth's law for the pairs that an electron makes per length."""
    return A_i * sp.exp(-B_i / E_x)


@derived("I_{sub}/I_D", unit="")
def substrate_ratio() -> sp.Expr:
    """The rate integrated over the exponential field, for E_m well below B_i.

    It counts the pairs that each electron makes. At 1 the drain avalanches, and beyond that the
    value means nothing.
    """
    inverse = 1 / drain_profile()
    inverse = inverse.subs(behind, 0) + behind * inverse.diff(behind).subs(behind, 0)
    step("Only the peak matters, so expand the inverse field about it", inverse, "1/E_x")
    rate = sp.expand(ionisation_rate().subs(E_x, 1 / inverse))
    step("The rate then decays exponentially, and can be integrated", rate, alpha_i)
    return sp.integrate(rate, (behind, 0, sp.oo))
