"""The charge on each terminal, for a channel that keeps up with its voltages."""

import sympy as sp

from mosbook.equations.algebra import Quantity, derived, premise, shared, step
from mosbook.equations.capacitor import depletion
from mosbook.equations.capacitor.symbols import V_G
from mosbook.equations.mosfet import linear_sheet
from mosbook.equations.mosfet.linear_sheet import z, z_d, z_s
from mosbook.equations.mosfet.process import V_DB, V_SB, V_abs
from mosbook.equations.symbols import L, W, psi_s, x

C_ov = Quantity("C_ov", "C_{ov}", "F/m", "overlap capacitance of source or drain, per width")
Q_I = Quantity("Q_I", "Q_I", "C", "charge of the whole channel")
Q_far = Quantity("Q_far", "Q_u", "C", "share of that charge that the upper end supplies")
Q_gate = Quantity("Q_gate", "Q_G", "C", "charge on the gate")
Q_drain = Quantity("Q_drain", "Q_D", "C", "charge on the drain")
Q_source = Quantity("Q_source", "Q_S", "C", "charge on the source")
Q_body = Quantity("Q_body", "Q_{body}", "C", "charge on the body")


@shared
def _position() -> sp.Expr:
    """x/L where the reduced charge is z: the first part of the channel carries the same current."""
    current = linear_sheet.inversion_current()
    return step("Where the charge is $z$.", sp.factor(current.subs(z_d, z) / current), x / L)


def _whole(weight: sp.Expr) -> sp.Expr:
    """The sheet's charge times `weight`, integrated over the gate."""
    primitive = sp.integrate(
        sp.expand(sp.numer(whole := sp.factor(weight * z * _position().diff(z)))), z
    )
    mean = sp.factor((primitive.subs(z, z_d) - primitive.subs(z, z_s)) / sp.denom(whole))
    step("Integrate over $z$ in place of $x$. The mean is", mean)
    return W * L * linear_sheet.reduced_charge().subs(z, mean)


@derived(Q_I)
def channel_charge() -> sp.Expr:
    """The sheet's charge, integrated along the channel."""
    return _whole(sp.S.One)


@premise("w_D", unit="")
def partition() -> sp.Expr:
    """Ward and Dutton's rule, which continuity gives: the drain supplies x/L of the charge at x."""
    return x / L


@derived(Q_far)
def far_charge() -> sp.Expr:
    """Half of the charge, and the same integral weighted by what the rule adds to a half."""
    return Q_I / 2 + _whole(partition().subs(x, L * _position()) - sp.S.Half)


@premise(Q_drain)
def drain_charge() -> sp.Expr:
    """That share or the rest, as the sign of V_DS has it, and the charge of the overlap."""
    return Q_I / 2 + (Q_far - Q_I / 2) * (V_DB - V_SB) / V_abs - C_ov * W * (V_G - V_DB)


@derived(Q_source)
def source_charge() -> sp.Expr:
    """The same, with source and drain exchanged."""
    return drain_charge().subs({V_DB: V_SB, V_SB: V_DB}, simultaneous=True)


@derived(Q_body)
def body_charge() -> sp.Expr:
    """All the charge in the silicon, at the mean surface potential, less the channel's."""
    (mean,) = sp.solve(W * L * linear_sheet.straight_charge() - Q_I, psi_s)
    mean = step("The straight line gives the mean bending.", sp.expand(mean), r"\bar\psi_s")
    silicon = depletion.balancing_charge()
    return sp.collect(sp.expand(W * L * silicon.subs(psi_s, mean) - Q_I), [Q_I], sp.factor_terms)


@premise(Q_gate)
def gate_charge() -> sp.Expr:
    """The transistor as a whole is neutral."""
    return -(Q_drain + Q_source + Q_body)
