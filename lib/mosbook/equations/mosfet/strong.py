"""Strong inversion: the bulk-charge current, and the square law as its limit."""

import sympy as sp

from mosbook.equations.algebra import Quantity, definition, derived, premise, printed, step
from mosbook.equations.capacitor import depletion, exact
from mosbook.equations.capacitor.symbols import V_G, Q_n, Q_s, gamma
from mosbook.equations.mosfet import threshold
from mosbook.equations.mosfet.symbols import R_on, V, V_Dsat, beta, psi_0
from mosbook.equations.symbols import (
    I_D,
    V_BS,
    V_DS,
    V_FB,
    V_GS,
    C_ox,
    L,
    W,
    mu,
    phi_F,
    psi_s,
    x,
)

k_b = Quantity("k_b", "k", "√V", "the lecture's body factor, γ/√2", positive=True)
_root = Quantity("s", "s", "√V", "square root of the band bending", positive=True)


@definition(beta)
def gain_factor() -> sp.Expr:
    """All that geometry and material contribute to the current."""
    return mu * C_ox * W / L


@premise(I_D)
def drift_current() -> sp.Expr:
    """Ohm's law for a sheet of electrons."""
    return -mu * W * Q_n * sp.Derivative(V, x)


def channel_integral(charge: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """A primitive of the drift law over L, in units of β. The current is the same at every x."""
    law = drift_current().subs(sp.Derivative(V, x), 1).subs(Q_n, charge)
    terms = sp.Add.make_args(sp.expand_mul(law / L / gain_factor()))
    return sp.Add(*(sp.integrate(term, variable) for term in terms))


@derived(I_D)
def channel_current() -> sp.Expr:
    """The drift law, separated and integrated over the length, for any charge Q_n(V)."""
    conductance = drift_current().subs(sp.Derivative(V, x), 1) / Q_n
    return conductance / L * sp.Integral(Q_n, (V, 0, V_DS))


@derived(Q_n)
def channel_charge() -> sp.Expr:
    """The whole charge less the acceptors', with the bending pinned at V above the source's."""
    total = depletion.balancing_charge()
    acceptors = sp.solve(exact.gate_voltage() - depletion.depleted_gate_voltage(), Q_s)[0]
    pinned = {V_G: V_GS - V_BS, psi_s: threshold.source_bending() + V}
    step("The oxide's voltage gives all the charge of a slice.", sp.factor(total.subs(pinned)), Q_s)
    step("The bending gives that of its acceptors.", acceptors.subs(pinned), "Q_d")
    return sp.Mul(-1, C_ox, sp.expand((acceptors - total) / C_ox).subs(pinned))


def _source_to_drain(charge: sp.Expr) -> sp.Expr:
    primitive = channel_integral(charge, V)
    words = "Integrate the charge term by term. Take this between 0 and $V_{DS}$."
    step(words, sp.collect(primitive, V), r"-\int \frac{Q_n}{C_{ox}}\,dV")
    rise = primitive.subs(V, V_DS) - primitive.subs(V, 0)
    gate, body = rise.subs(gamma, 0), sp.diff(rise, gamma)
    scale = sp.Rational(2, 3)
    return beta * (V_DS * sp.expand(gate / V_DS) - scale * gamma * (-body / scale))


@derived(I_D)
def bulk_charge_current() -> sp.Expr:
    """The drift law integrated from source to drain."""
    return _source_to_drain(channel_charge())


@derived(I_D)
def bulk_charge_law() -> sp.Expr:
    """The drift law integrated from source to drain, written with the bending at the source."""
    (body,) = sp.solve(threshold.source_bending() - psi_0, V_BS)
    return sp.expand_mul(_source_to_drain(channel_charge().subs(V_BS, body)), deep=False)


@derived(V_Dsat)
def pinch_off_voltage() -> sp.Expr:
    """The drain voltage that empties the drain end, where the current has its maximum."""
    drain = _root**2 - threshold.source_bending()
    left = sp.expand(channel_charge().subs(V, drain) / -C_ox)
    step("With $s^2$ for the bending at the drain, the charge there vanishes where", sp.Eq(left, 0))
    roots = sp.solve(left, _root)
    (radical,) = (power for power in roots[0].atoms(sp.Pow) if power.exp == sp.S.Half)
    found = step("Its positive root is", max(roots, key=lambda s: s.coeff(radical)), _root)
    return sp.expand(drain.subs(_root, found)).subs(radical, 2 * sp.sqrt(radical.base / 4))


@derived(Q_n)
def simple_charge() -> sp.Expr:
    """The capacitor's inversion charge, with the lower plate at V and the source's threshold."""
    return sp.Mul(-1, C_ox, (depletion.inversion_charge() / -C_ox).subs(V_G, V_GS - V))


@derived(I_D)
def square_law() -> sp.Expr:
    """The drift law integrated from source to drain, with a threshold the same all along."""
    return _source_to_drain(simple_charge())


@derived(V_Dsat)
def square_law_pinch_off() -> sp.Expr:
    """The top of the square law's parabola."""
    slope = sp.factor(sp.diff(square_law(), V_DS))
    return sp.solve(step("The current stops rising where", sp.Eq(slope, 0)), V_DS)[0]


@derived("I_{Dsat}", unit="A")
def saturation_current() -> sp.Expr:
    """The square law at pinch-off."""
    return sp.factor(square_law().subs(V_DS, square_law_pinch_off()))


@derived(R_on)
def on_resistance() -> sp.Expr:
    """The reciprocal of the current's slope at zero drain voltage."""
    slope = step(
        "At zero drain voltage,", sp.diff(square_law(), V_DS).subs(V_DS, 0), "dI_D/dV_{DS}"
    )
    return 1 / slope


@printed(I_D)
def printed_bulk_charge_current() -> sp.Expr:
    """The lecture's first form, for a gate whose flat-band voltage is zero."""
    power = sp.Rational(3, 2)
    start = sp.Mul(-1, sp.Pow(2 * phi_F, power, evaluate=False), evaluate=False)
    body = sp.Add((V_G + 2 * phi_F) ** power, start, evaluate=False)
    return beta * (V_DS * (V_G - 2 * phi_F - V_DS / 2) - sp.Rational(2, 3) * gamma * body)


@printed(V_Dsat)
def printed_pinch_off_voltage() -> sp.Expr:
    """The lecture's pinch-off voltage."""
    drive = V_GS - V_FB
    return drive - 2 * phi_F + k_b**2 * (1 - sp.sqrt(2 * drive / k_b**2 + 1))
