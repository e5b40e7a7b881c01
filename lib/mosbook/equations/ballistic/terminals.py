"""From the top of the barrier to the terminals: symmetry, leakage, contacts and stored charges."""

import sympy as sp

from mosbook.equations import silicon
from mosbook.equations.algebra import Quantity, definition, derived, empirical, premise, step
from mosbook.equations.ballistic.barrier import body_factor
from mosbook.equations.ballistic.charge import Q_d, Q_i, eta_0, psi_T
from mosbook.equations.special import softplus
from mosbook.equations.symbols import I_D, N_A, V_DS, V_GS, V_T, C_ox, L, W, phi_t, psi_s, q, x

V_round = Quantity("V_round", r"\delta", "V", "width over which a corner is rounded", positive=True)
V_knee = Quantity("V_knee", r"\delta_g", "V", "the same for the gate", positive=True, value=0.005)
V_tiny = Quantity("V_tiny", r"\delta_0", "V", "floor that avoids 0/0", positive=True, value=1e-7)
V_fall = Quantity("V_fall", "V_f", "V", "fall of voltage along the channel", positive=True)
V_lead = Quantity("V_lead", "V_g", "V", "gate voltage above the end that supplies the carriers")
V_plus = Quantity("V_plus", "V_+", "V", "positive part of the gate voltage")
I_forward = Quantity("I_forward", "I_f", "A", "current from the end that supplies the carriers")
G_leak = Quantity("G_leak", "G_l", "S/m", "conductance of the leak, per width", nonnegative=True)
k_leak = Quantity("k_leak", "k_l", "1", "exponent of the leak's growth with the drain voltage")
I_leak = Quantity("I_leak", "I_l", "A", "current that the gate does not control")
R_c = Quantity("R_c", "R_c", "Ω m", "resistance of one contact, times the width", nonnegative=True)
V_inner = Quantity("V_inner", "V_{DS}'", "V", "drain voltage between the contacts")
V_excess = Quantity("V_excess", "h", "V", "voltage that the contacts leave unaccounted for")
g_inner = Quantity("g_inner", "g'", "S", "slope of the current against the inner drain voltage")
far = Quantity("far", r"\rho", "1", "charge at the far end, as a share of Q_i", nonnegative=True)
Q_channel = Quantity("Q_channel", "Q_{ch}", "C", "magnitude of the whole channel's charge")
Q_far = Quantity("Q_far", "Q_{far}", "C", "part of the channel's charge that the far end supplies")
V_stack = Quantity("V_stack", "V_{gb}", "V", "gate voltage that acts on the body's charge")
V_depleting = Quantity("V_depleting", "V_{dep}", "V", "positive part of V_gb", positive=True)
Q_G = Quantity("Q_G", "Q_G", "C", "charge of the gate terminal")
Q_D = Quantity("Q_D", "Q_D", "C", "charge of the drain terminal")
Q_S = Quantity("Q_S", "Q_S", "C", "charge of the source terminal")
Q_B = Quantity("Q_B", "Q_B", "C", "charge of the body terminal")


def _magnitude(voltage: sp.Expr, width: sp.Expr) -> sp.Expr:
    return voltage * sp.tanh(voltage / width)


@definition(V_fall)
def rounded_fall() -> sp.Expr:
    """|V_DS| without its corner. The two never differ by more than 0.28 δ."""
    return _magnitude(V_DS, V_round) + V_tiny


@definition(V_plus)
def rounded_gate() -> sp.Expr:
    """max(V_GS, 0) without its corner."""
    return (V_GS + _magnitude(V_GS, V_knee)) / 2


@definition(V_lead)
def leading_gate() -> sp.Expr:
    """V_GS if the drain is the higher end, and V_GD if the source is."""
    return V_GS + (V_fall - V_DS) / 2


@empirical(I_leak)
def leakage() -> sp.Expr:
    """It saturates as a junction's does at an exponent of −1, is ohmic at 0, and steeper above."""
    return W * G_leak * V_fall * (1 + V_fall / phi_t) ** k_leak


@definition(I_forward)
def leaky_current() -> sp.Expr:
    """The leak flows beside the channel."""
    return I_forward + I_leak


@definition(I_D)
def signed_current() -> sp.Expr:
    """The channel's conductance, which is even in V_DS, times V_DS."""
    return I_forward / V_fall * V_DS


@premise(V_excess)
def contact_residual() -> sp.Expr:
    """The channel and its two contacts share the drain voltage, so this must vanish."""
    return V_inner + 2 * R_c * I_D / W - V_DS


@derived("V_{GS}'", unit="V")
def inner_gate() -> sp.Expr:
    """The gate voltage above the inner source, which one contact's drop has lifted."""
    step("The source's contact takes its drop from the gate.", V_GS - R_c * I_D / W, "V_{GS}'")
    (current,) = sp.solve(contact_residual().subs(R_c, resistance := sp.Dummy(positive=True)), I_D)
    return V_GS - sp.factor(resistance * current / W)


@derived("V_{DS}''", unit="V")
def contact_step() -> sp.Expr:
    """Newton's step towards the inner drain voltage."""
    residual = contact_residual()
    slope = residual.diff(V_inner) + residual.diff(I_D) * g_inner
    return V_inner - residual / step("The slope of the residual.", slope, "dh/dV_{DS}'")


@empirical(far)
def far_share() -> sp.Expr:
    """It starts to fall as a long channel's charge does, in weak and in strong inversion."""
    return 1 - sp.tanh(V_fall / (phi_t + Q_i / (body_factor * C_ox)))


@premise("Q(x)", unit="C/m²")
def charge_profile() -> sp.Expr:
    """As in a long channel, the square of the charge falls linearly from one end to the other."""
    return Q_i * sp.sqrt(1 + (far**2 - 1) * x / L)


def _weighted(weight: sp.Expr) -> sp.Expr:
    """W ∫ weight · Q dx, with the local charge as the variable of integration."""
    local = sp.Symbol("u", positive=True)
    (position,) = sp.solve(charge_profile() ** 2 - (local * Q_i) ** 2, x)
    step("Where the charge is the share $u$ of $Q_i$.", position, x)
    integrand = W * weight.subs(x, position) * local * Q_i * position.diff(local)
    return sp.factor(sp.integrate(integrand, (local, 1, far)))


@derived(Q_channel)
def channel_charge() -> sp.Expr:
    """The profile, integrated over the gate."""
    return _weighted(sp.S.One)


@derived(Q_far)
def far_charge() -> sp.Expr:
    """The charge at x belongs to the far end with the share x/L."""
    return _weighted(x / L)


@empirical(V_stack)
def body_drive() -> sp.Expr:
    """It follows the gate up to threshold. Beyond that the channel screens the body."""
    return psi_T + Q_d / C_ox - eta_0 * phi_t * softplus((V_T - V_GS) / (eta_0 * phi_t))


@empirical(V_depleting)
def depleting_drive() -> sp.Expr:
    """The part of that voltage which depletes the body. The rest accumulates it."""
    return 2 * phi_t * softplus(V_stack / (2 * phi_t))


@derived(Q_B)
def body_charge() -> sp.Expr:
    """The depleting voltage divides between silicon and oxide. The rest meets only the oxide."""
    charge = sp.Symbol("Q", positive=True)
    (bending,) = sp.solve((q * N_A * silicon.depletion_width()) ** 2 - charge**2, psi_s)
    total = step("The voltages add up.", bending + charge / C_ox, V_depleting)
    a, b = (total.coeff(charge, power) for power in (2, 1))
    root = 2 * V_depleting / (b + sp.sqrt(b**2 + 4 * a * V_depleting))
    step("The positive root.", root, charge)
    return -W * L * (root + C_ox * (V_stack - V_depleting))


@definition(Q_D)
def drain_charge() -> sp.Expr:
    """The far end's part if the drain is the higher end, and the rest if the source is."""
    return -Q_channel / 2 + (Q_channel / 2 - Q_far) * V_DS / V_fall


@definition(Q_S)
def source_charge() -> sp.Expr:
    """The rest of the channel."""
    return -Q_channel - Q_D


@premise(Q_G)
def gate_charge() -> sp.Expr:
    """The transistor as a whole is neutral."""
    return Q_channel - Q_B
