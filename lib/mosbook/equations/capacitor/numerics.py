"""The exact equations in forms that neither overflow nor give 0/0 at flat band."""

import sympy as sp

from mosbook.equations.algebra import Quantity, derived, premise
from mosbook.equations.capacitor import exact
from mosbook.equations.capacitor.symbols import V_G, F, Q_s, dh, dm, m, r, u
from mosbook.equations.symbols import V_FB, phi_t, psi_s

u_T = Quantity("u_T", "u_T", "", "band bending at threshold in thermal voltages, −ln r")
v = Quantity("v", "v", "", "gate voltage above flat band, in thermal voltages")
G = Quantity("G", "G", "", "oxide voltage per unit of F, in thermal voltages", positive=True)
dv = Quantity("dv", r"\delta v", "", "small change of v")
du_T = Quantity("du_T", r"\delta u_T", "", "small change of u_T")

_NEAR = 3e-3  # below this |u|, four terms of a series are more precise than the closed form


def _over_power(term: sp.Expr, power: int) -> sp.Expr:
    """`term` divided by the power of u with which it vanishes, with r written as exp(−u_T)."""
    series = sp.S.Zero
    for n in reversed(range(power, power + 4)):
        series = sp.diff(term, u, n).subs(u, 0) / sp.factorial(n) + u * series
    closed = sp.powsimp(sp.expand(term).subs(r, sp.exp(-u_T))) / u**power
    return sp.Piecewise((series.subs(r, sp.exp(-u_T)), abs(u) < _NEAR), (closed, True))


@derived()
def reduced_terms() -> sp.Tuple:
    """h/u², m/u², h'/u and m'/u, which are smooth and positive through flat band."""
    terms = exact.majority_term(), exact.minority_term()
    return sp.Tuple(
        *(_over_power(term, 2) for term in terms),
        *(_over_power(sp.diff(term, u), 1) for term in terms),
    )


@derived(G)
def coupling() -> sp.Expr:
    """The coefficient of F in the gate voltage, which thus reads v = u + G F."""
    return sp.diff(exact.gate_voltage().subs(Q_s, exact.surface_charge()), F) / phi_t


@derived(v)
def reduced_voltage() -> sp.Expr:
    """The gate voltage above flat band, in thermal voltages."""
    voltage = exact.gate_voltage().subs({Q_s: exact.surface_charge(), psi_s: phi_t * u})
    return sp.expand((V_G - V_FB).subs(V_G, voltage) / phi_t).subs(coupling(), G)


@derived(r"\delta u", unit="")
def bending_change() -> sp.Expr:
    """The change of u that keeps the gate voltage's equation true when v and u_T change."""
    du, voltage = sp.Dummy(), reduced_voltage()
    dF = ((dh + dm) * du - m * du_T) / (2 * F)  # F² = h + m, and m is proportional to exp(−u_T)
    return sp.solve(voltage.diff(u) * du + voltage.diff(F) * dF - dv, du)[0]


@derived(r"\delta u", unit="")
def newton_step() -> sp.Expr:
    """Newton's correction to u: the residual of the gate voltage over its slope."""
    square = exact.majority_term() + exact.minority_term()
    root = sp.sqrt(_over_power(square, 2))
    slope = _over_power(sp.diff(square, u), 1) / (2 * root)
    voltage = reduced_voltage()
    return (v - voltage.subs(F, u * root)) / (sp.diff(voltage, u) + sp.diff(voltage, F) * slope)


@premise(u)
def first_guess() -> sp.Expr:
    """A start for Newton's method, from the term of F that dominates in each regime."""
    linear = v / (1 + G / sp.sqrt(2))
    tail = sp.Min(linear, 1)
    depleted = tail + (sp.sqrt(G**2 / 4 + v - tail) - G / 2) ** 2
    inverted = u_T + sp.log(sp.Max(((v - u_T) / G) ** 2 - u_T + 2, 1))
    accumulated = -sp.log(1 - sp.sqrt(2) * v / G + (v / G) ** 2)
    return sp.Piecewise((sp.Min(depleted, inverted), v > 0), (sp.Max(linear, accumulated), True))
