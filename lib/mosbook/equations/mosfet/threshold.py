"""The threshold voltage, and the means of moving it."""

import sympy as sp

from mosbook.equations.algebra import derived, printed, step
from mosbook.equations.capacitor import depletion, exact
from mosbook.equations.capacitor.symbols import N_I, Q_0, V_G, gamma
from mosbook.equations.mosfet.symbols import psi_0
from mosbook.equations.symbols import V_BS, V_FB, V_T, C_ox, phi_F, psi_s, q


@derived(psi_0)
def source_bending() -> sp.Expr:
    """The band bending that inverts the source end: the body bias lowers the reference."""
    return depletion.threshold_bending() - V_BS


@derived(V_T)
def threshold_voltage() -> sp.Expr:
    """The depleted capacitor's gate voltage at that bending, counted from the source."""
    gate = depletion.depleted_gate_voltage().subs(psi_s, source_bending())
    return step("From the body, the gate stands at", gate, V_G) + V_BS


@derived(r"\Delta V_T", unit="V")
def body_effect() -> sp.Expr:
    """The threshold with a body bias less the threshold without."""
    biased = threshold_voltage().coeff(gamma)  # the only term that the bias enters
    return gamma * (biased - biased.subs(V_BS, 0))


@derived(r"\Delta V_T", unit="V")
def implant_shift() -> sp.Expr:
    """A shallow implant is a sheet of ionised acceptors, and acts as oxide charge does."""
    rate = step(
        "The flat band's response to a sheet.",
        sp.diff(exact.flat_band_voltage(), Q_0),
        "dV_{FB}/dQ_0",
    )
    return rate * (-q * N_I)


@derived("Q_B", unit="C/m²")
def biased_bulk_charge() -> sp.Expr:
    """The depletion charge at the source: what the threshold spends across the oxide."""
    return -C_ox * (threshold_voltage() - V_FB - depletion.threshold_bending())


@printed("Q_B", unit="C/m²", unbalanced="a factor C_ox is missing")
def printed_bulk_charge() -> sp.Expr:
    """The depletion charge under a body bias."""
    return -gamma * sp.sqrt(2 * phi_F - V_BS)


@printed(r"\Delta V_T", unit="V")
def printed_body_effect() -> sp.Expr:
    """The lecture's second form of the body effect."""
    return gamma * (sp.sqrt(2 * phi_F + V_BS) - sp.sqrt(2 * phi_F))
