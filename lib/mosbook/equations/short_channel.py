"""Short and narrow channels: charge sharing, velocity saturation and the field at the drain."""

import sympy as sp

from mosbook.equations.algebra import Quantity, derived, empirical, premise, printed
from mosbook.equations.capacitor.symbols import Q_B
from mosbook.equations.mosfet.strong import gain_factor, square_law
from mosbook.equations.mosfet.symbols import V_Dsat, beta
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
    roots = sp.solve(junction_triangle().subs(W_d, ratio * x_j), a_j, check=False)
    (root,) = (r for r in roots if r.subs({x_j: 1, ratio: 1}) > 0)
    return x_j * sp.expand(root / x_j).subs(ratio, W_d / x_j)


@derived(F_Y)
def charge_sharing() -> sp.Expr:
    """Yau's factor: the area of the gate's trapezoid over that of the long-channel rectangle."""
    trapezoid = W_d * (L + (L - 2 * a_j)) / 2
    return sp.expand(trapezoid / (W_d * L)).subs(a_j, shared_length())


@derived(r"\Delta V_T")
def roll_off() -> sp.Expr:
    """The threshold's term -Q_B/C_ox with the gate's share of the charge, less that with all."""
    term = -Q_B / C_ox
    return term * (charge_sharing() - 1)


@printed(r"\Delta V_T")
def printed_roll_off() -> sp.Expr:
    """The lecture's shift, in which Q_B is negative for an n channel as everywhere else."""
    return -Q_B / C_ox * (sp.sqrt(1 + 2 * W_d / x_j) - 1) * x_j / L


@derived(r"\Delta V_T")
def narrow_shift() -> sp.Expr:
    """The gate also depletes a wedge of width α W_d and depth W_d along either edge."""
    depth = sp.Dummy()
    area = sp.integrate(W + 2 * alpha_W * (W_d - depth), (depth, 0, W_d))
    return -Q_B / C_ox * sp.expand(area / (W * W_d) - 1)


@premise()
def gauss_box() -> sp.Eq:
    """Gauss's law for a slice of the depletion layer, less the same law for a long channel."""
    return sp.Eq(eps_si * W_d * psi(x).diff(x, 2), C_ox * (psi(x) - psi_0))


@derived(lam)
def natural_length() -> sp.Expr:
    """The length that turns Gauss's law for the slice into ψ″ = (ψ - ψ_0)/λ²."""
    (curvature,) = sp.solve(gauss_box(), psi(x).diff(x, 2))
    return sp.sqrt(sp.cancel((psi(x) - psi_0) / curvature))


@empirical(v_d)
def drift_velocity() -> sp.Expr:
    """The simplest law that is ohmic in a weak field and saturates in a strong one."""
    return mu * E_x / (1 + mu * E_x / v_sat)


@empirical(V_c)
def critical_voltage() -> sp.Expr:
    """The drain voltage at which an ohmic carrier would reach the saturation velocity."""
    return v_sat * L / mu


@derived(I_D)
def limited_current() -> sp.Expr:
    """Charge times velocity, cleared of its fraction and integrated from source to drain."""
    potential, current = sp.Dummy(), sp.Dummy()
    top, bottom = sp.fraction(sp.together(drift_velocity()))
    balance = sp.expand(current * bottom - W * C_ox * (V_GS - V_T - potential) * top)
    whole = balance.coeff(E_x, 0) * L + sp.integrate(balance.coeff(E_x), (potential, 0, V_DS))
    (root,) = sp.solve(whole.subs(v_sat, mu * V_c / L), current)
    loss = sp.expand(sp.cancel(square_law().subs(beta, gain_factor()) / root))
    return square_law() / loss


@derived(V_Dsat)
def limited_voltage() -> sp.Expr:
    """The drain voltage at which that current peaks: the carriers leave at v_sat."""
    drive = sp.Dummy(positive=True)
    slope = limited_current().subs(V_GS, V_T + drive * V_c).diff(V_DS)
    roots = sp.solve(sp.numer(sp.together(slope)), V_DS, check=False)
    (root,) = (r for r in roots if r.subs({V_c: 1, drive: 1}) > 0)
    return V_c * sp.expand(root / V_c).subs(drive, (V_GS - V_T) / V_c)


@derived("I_{Dsat}")
def limited_saturation_current() -> sp.Expr:
    """The peak current, with the gate voltage eliminated by the condition for the peak."""
    (gate,) = sp.solve(sp.numer(sp.together(limited_current().diff(V_DS))), V_GS)
    return sp.factor(limited_current().subs(V_GS, gate)).subs(V_DS, V_Dsat)


@derived("g_m")
def limited_transconductance() -> sp.Expr:
    """The current's slope against the gate voltage. Past saturation, V_Dsat stands for V_DS."""
    return limited_current().diff(V_GS)


@derived(r"\lim_{L \to 0} I_{Dsat}")
def ultimate_current() -> sp.Expr:
    """The saturation current of an ever shorter channel."""
    drive, root = sp.symbols("drive root", positive=True)
    current = limited_saturation_current().subs({V_Dsat: limited_voltage(), beta: gain_factor()})
    current = current.subs(V_c, critical_voltage()).subs(V_GS, V_T + drive).subs(L, root**2)
    return sp.limit(current, root, 0).subs(drive, V_GS - V_T)


@derived(l_d)
def drain_length() -> sp.Expr:
    """The natural length of the pinched-off region, whose slice is as deep as the junction."""
    return natural_length().subs(W_d, x_j)


@derived(E_m)
def peak_field() -> sp.Expr:
    """The field grows as exp(x/ℓ) up to the drain, then stays level across a lightly doped one."""
    behind = sp.Dummy(positive=True)
    drop = sp.integrate(E_m * sp.exp(-behind / l_d), (behind, 0, sp.oo)) + E_m * L_n
    (root,) = sp.solve(drop - (V_DS - V_Dsat), E_m)
    return root


@derived("T_e")
def electron_temperature() -> sp.Expr:
    """The power q v E from the field balances the loss of the excess energy to the lattice."""
    rise = sp.Dummy()
    (root,) = sp.solve(q * v_d * E_x - 3 * k_B * rise / (2 * tau_E), rise)
    return T + root


@empirical(r"\alpha_i")
def ionisation_rate() -> sp.Expr:
    """Chynoweth's law for the pairs that an electron makes per length."""
    return A_i * sp.exp(-B_i / E_x)


@derived("I_{sub}/I_D")
def substrate_ratio() -> sp.Expr:
    """The rate integrated over the exponential field, with dx = ℓ dE/E, for E_m well below B_i."""
    inverse = sp.Dummy(positive=True)  # 1/E less its value at the peak
    rate = sp.expand(ionisation_rate().subs(E_x, 1 / (1 / E_m + inverse)))
    return sp.integrate(rate * l_d * E_m, (inverse, 0, sp.oo))
