"""The current of two sheets of holes, with velocity saturation and a high field at the drain.

Voltages, fields and the current are magnitudes. V is the holes' quasi-Fermi potential, so that its
slope E drives drift and diffusion together.
"""

import sympy as sp

from mosbook.equations.algebra import Quantity, definition, derived, premise, shared, step
from mosbook.equations.strained_pmos.current import I_SD, V_SD, E_x, V_ch, high_field_mobility, mu_0
from mosbook.equations.strained_pmos.sheets import Q_bur, Q_cap
from mosbook.equations.symbols import L, W, mu, phi_t, v_sat

mu_m = Quantity("mu_m", r"\bar\mu", "m²/(V s)", "mean mobility of both sheets", positive=True)
Q_p = Quantity("Q_p", "Q_p", "C/m²", "charge of all the holes", positive=True)
G_1 = Quantity("G_1", "G_1", "A", "integral of the sheet conductance over V", positive=True)
M_1 = Quantity("M_1", "M_1", "m²/s", "integral of the mean mobility over V", positive=True)
V_1 = Quantity("V_1", "V_1", "V", "channel voltage where the drain's region begins")
lam_1 = Quantity("lam_1", r"\lambda_1", "m", "decay length of the first mode", positive=True)
L_drain = Quantity("L_drain", r"\Delta L", "m", "length of the drain's region")
E_c = Quantity("E_c", "E_{sat}", "V/m", "field at which the mobility has halved", positive=True)
hold = Quantity("hold", "h", "", "swing of a long channel over that of a short one")
V_below = Quantity("V_below", "V_{sub}", "V", "distance of the gate voltage below threshold")

_s = Quantity("s", "s", "m", "distance into the drain's region")
_voltage = sp.Function("V", unit="V")


@premise(r"\Delta V_{sub}", unit="V")
def weakened_gate() -> sp.Expr:
    """Below threshold only the share h of a gate's step acts, and the rest is given back.

    The root rounds the corner at threshold, over φ_t.
    """
    return (1 - hold) * (sp.sqrt(V_below**2 + phi_t**2) - phi_t)


@definition(mu_m)
def mean_mobility() -> sp.Expr:
    """Holes in the cap have the strained mobility, and buried ones the unstrained."""
    return (mu_0 * Q_cap + mu * Q_bur) / (Q_cap + Q_bur)


@derived(I_SD)
def sheet_current() -> sp.Expr:
    """The charge times its velocity. For two sheets, that is exact in weak and strong fields."""
    return W * Q_p * high_field_mobility().subs(mu_0, mu_m) * E_x


@definition()
def channel_integrals() -> sp.Tuple:
    """The two integrals along the part of the channel that the gate controls."""
    charge, mobility = sp.Function("Q_p", unit="C/m²"), sp.Function("mubar", unit="m²/(V s)")
    span = (V_ch, 0, V_1)
    return sp.Tuple(
        sp.Eq(G_1, sp.Integral(mobility(V_ch) * charge(V_ch), span)),
        sp.Eq(M_1, sp.Integral(mobility(V_ch), span)),
    )


@derived(I_SD)
def channel_current() -> sp.Expr:
    """The local law, cleared of its denominator and integrated up to the drain's region."""
    balance = sp.expand(sp.numer(sp.together(sheet_current() - I_SD)) / v_sat)
    step("Clear the denominator", sp.Eq(balance, 0))
    by_voltage = balance.coeff(E_x, 1).subs(Q_p, G_1 / mu_m).subs(mu_m, M_1)
    total = by_voltage + balance.coeff(E_x, 0) * (L - L_drain)
    step("Integrate over $L - \\Delta L$, with $E\\,dx = dV$", sp.Eq(total, 0))
    return total.subs(I_SD, 0) / sp.expand(-total.diff(I_SD))


@definition(E_c)
def critical_field() -> sp.Expr:
    """The field beyond which a hole in the cap gains little speed."""
    return v_sat / mu_0


@premise()
def drain_region() -> sp.Eq:
    """Near the drain the holes' charge stops following the gate, and the first mode takes over."""
    return sp.Eq(_voltage(_s).diff(_s, 2), (_voltage(_s) - V_1) / lam_1**2)


@shared
def _rise() -> sp.Expr:
    """V - V₁ in the drain's region."""
    start = {_voltage(0): V_1, _voltage(_s).diff(_s).subs(_s, 0): E_c}
    solution = sp.dsolve(drain_region(), ics=start).rhs
    rise = sp.expand((solution - V_1).replace(sp.exp, lambda u: sp.cosh(u) + sp.sinh(u)))
    return step("Solve it, starting from $V_1$ with the field $E_{sat}$", rise, _voltage(_s) - V_1)


@derived(L_drain)
def drain_length() -> sp.Expr:
    """The distance in which that solution reaches the drain's voltage."""
    (sine,) = _rise().atoms(sp.sinh)
    value = (V_SD - V_1) / _rise().coeff(sine)
    (length,) = sp.solve(sine.args[0] - sp.asinh(value), _s)
    return length


@derived("E_D", unit="V/m")
def drain_field() -> sp.Expr:
    """The slope of that solution at the drain."""
    square = sp.expand(_rise().diff(_s).subs(_s, drain_length()) ** 2 - E_c**2)
    return sp.sqrt(E_c**2 + sp.factor(square))
