"""What the gate's size and the voltages on drain and body do to a real transistor's threshold."""

import sympy as sp

from mosbook.equations import quasi_2d, short_channel
from mosbook.equations.algebra import Quantity, definition, derived, empirical, premise, step
from mosbook.equations.capacitor import depletion
from mosbook.equations.capacitor.symbols import N_I, Q_B, V_G, W_m, gamma
from mosbook.equations.mosfet import threshold
from mosbook.equations.mosfet.corrections import dibl
from mosbook.equations.mosfet.linear_sheet import kept_above, psi_B
from mosbook.equations.symbols import (
    N_A,
    V_BS,
    V_DS,
    V_FB,
    V_T,
    C_ox,
    L,
    S,
    W,
    W_d,
    lam,
    phi_F,
    phi_t,
    x,
    y,
)

dL = Quantity("dL", r"\Delta L", "m", "drawn length less the channel's")
dW = Quantity("dW", r"\Delta W", "m", "drawn width less the channel's")
P_body = Quantity("P_body", "P_b", "m⁻²", "the pockets' doping, summed along the channel")
P_sheet = Quantity("P_sheet", "P_s", "m⁻¹", "the pockets' surface dose, summed along the channel")
l_P = Quantity("l_P", r"\ell_P", "m", "length of a pocket", positive=True)
V_halo = Quantity("V_halo", "V_h", "V", "extra threshold of the channel's ends")
L_halo = Quantity("L_halo", "L_h", "m", "length of the two ends together", positive=True)
f_h = Quantity("f_h", "f_h", "", "share of the channel that has the ends' threshold", positive=True)
grading = Quantity("grading", "g", "", "power of the depth with which the doping rises")
k_share = Quantity("k_share", "k_s", "", "strength of charge sharing")
k_lam = Quantity("k_lam", r"k_\lambda", "", "fitted over ideal natural length", positive=True)
k_W = Quantity("k_W", "k_W", "", "strength of the narrow-width effect")
dibl_L = Quantity("dibl_L", r"\eta_L", "V/V", "DIBL of the pockets, in a channel of 1 µm")
L_1 = Quantity("L_1", "L_1", "m", "length at which that DIBL is given", 1e-6, positive=True)
n_0 = Quantity("n_0", "n_0", "", "share by which interface traps widen the swing")
V_SB = Quantity("V_SB", "V_{SB}", "V", "source-body voltage")
V_DB = Quantity("V_DB", "V_{DB}", "V", "drain-body voltage")
V_abs = Quantity("V_abs", "V_a", "V", "size of V_DS, with its corner rounded", positive=True)
V_low = Quantity("V_low", "V_l", "V", "voltage of the end that acts as the source, from the body")
V_high = Quantity("V_high", "V_u", "V", "voltage of the end that acts as the drain, from the body")
r_B = Quantity("r_B", "r_B", "", "ψ_B over its value without body bias", positive=True)
reach = Quantity(
    "reach", r"\xi", "", "share of a junction's potential at mid-channel", positive=True
)
phi_n = Quantity("phi_n", r"\phi_n", "V", "thermal voltage as the gate feels it", positive=True)
V_size = Quantity("V_size", r"\Delta V_{size}", "V", "rise of the threshold with the gate's size")
V_short = Quantity("V_short", r"\Delta V_{short}", "V", "fall of the threshold by the junctions")
V_j = Quantity("V_j", "V_j", "V", "step from the channel up to the source", 0.15, positive=True)
V_dp = Quantity("V_dp", "V_{dp}", "V", "drain voltage that lowers the drain's halo", 0.7)


@definition("L_{eff}", unit="m")
def effective_length() -> sp.Expr:
    """The junctions reach under the gate. A fifth of it is kept, so that every L has a channel."""
    return sp.Max(L - dL, L / 5)


@definition("W_{eff}", unit="m")
def effective_width() -> sp.Expr:
    """The same for the width."""
    return sp.Max(W - dW, W / 5)


@premise("N(x)", unit="m⁻³")
def pocket_profile() -> sp.Expr:
    """Each junction is wrapped in extra acceptors, which fade over a length ℓ_P."""
    return N_A + P_body / (2 * l_P) * (sp.exp(-x / l_P) + sp.exp((x - L) / l_P))


@derived("N_{eff}", unit="m⁻³")
def mean_doping() -> sp.Expr:
    """The profile's mean along a channel that is longer than its pockets."""
    excess = sp.integrate(sp.expand(pocket_profile() - N_A), (x, 0, L)) / L
    mean = step("Average along the channel.", N_A + sp.factor_terms(sp.expand(excess)), "N_{eff}")
    return mean.subs(sp.exp(-L / l_P), 0)


@derived(V_size)
def size_shift() -> sp.Expr:
    """The pockets' shallow part is a threshold implant spread over L; the edges add a wedge."""
    pockets = step("The pockets:", threshold.implant_shift().subs(N_I, P_sheet / L))
    wedge = {short_channel.alpha_W: k_W, W_d: W_m, Q_B: -C_ox * gamma * sp.sqrt(2 * phi_F)}
    return pockets + step("The edges, of either sign:", short_channel.narrow_shift().subs(wedge))


@premise(V_abs)
def rounded_drain() -> sp.Expr:
    """φ_t ln(2 cosh(V_DS/φ_t)), which is |V_DS| without its corner, written not to overflow."""
    size = sp.Abs(V_DB - V_SB)
    return size + phi_t * sp.log(1 + sp.exp(-2 * size / phi_t))


@definition(V_low)
def lower_end() -> sp.Expr:
    """Neither terminal is preferred: whichever is lower supplies the electrons."""
    return sp.together((V_SB + V_DB - V_abs) / 2)


@definition(V_high)
def upper_end() -> sp.Expr:
    """The other collects them."""
    return V_low + V_abs


@derived(psi_B)
def inverting_bending() -> sp.Expr:
    """The bending that inverts the source end, kept smoothly above φ_F/2 under forward bias."""
    return kept_above(threshold.source_bending().subs(V_BS, -V_low), phi_F / 2)


@derived(r_B)
def bending_ratio() -> sp.Expr:
    """The measure of body bias on which the depletion layer and the mobility depend."""
    return psi_B / depletion.threshold_bending()


@premise("N(y)", unit="m⁻³")
def graded_doping() -> sp.Expr:
    """An implanted well is not uniform. With g > 0 it is retrograde: denser further down."""
    return N_A * (y / W_m) ** grading


def _grown(moment: int) -> sp.Expr:
    """The power of W_d with which the doping's `moment` over the depletion layer grows."""
    p = sp.Dummy(positive=True)  # g + 1, so that the integral exists
    profile = sp.expand_power_base(graded_doping().subs(grading, p - 1), force=True)
    total = sp.integrate(sp.powsimp(profile * y**moment), (y, 0, W_d))
    return sp.simplify(W_d * total.diff(W_d) / total).subs(p, grading + 1)


@derived(W_d)
def graded_depth() -> sp.Expr:
    """By Poisson's equation the bending is the first moment of the depleted doping."""
    bending = step("The moment grows as a power.", (W_d / W_m) ** _grown(1), r_B)
    return W_m * bending_ratio() ** (1 / bending.as_base_exp()[1])


@empirical("F_s", unit="")
def shared_charge() -> sp.Expr:
    """For k_s = 1 and a long channel, Yau's factor for deep junctions. It never turns negative."""
    return 1 / (1 + k_share * W_d / L)


@derived(r"\gamma_{eff}", unit="√V")
def effective_body_factor() -> sp.Expr:
    """The gate's share of the graded layer's charge, per square root of the bending."""
    power = _grown(0) / _grown(1)
    step("The depleted charge grows as a power of the bending.", r_B**power, "Q_B/Q_{B0}")
    return gamma * shared_charge() * r_B ** sp.factor(power - sp.S.Half)


@derived(reach)
def junction_reach() -> sp.Expr:
    """Section 1.8's decay over half of the channel, with a fitted natural length.

    That length goes as the root of a depth, and a body bias widens the junctions' layers as √ψ_B.
    """
    fitted = k_lam * lam * r_B ** sp.Rational(1, 4)
    return quasi_2d.channel_decay().subs({L: L / 2, lam: fitted}, simultaneous=True)


@empirical(r"\eta", unit="V/V")
def lasting_dibl() -> sp.Expr:
    """With a pocket at the drain, some DIBL outlasts the exponential by far."""
    return dibl + dibl_L * sp.sqrt(L_1 / L)


@derived(V_short)
def short_shift() -> sp.Expr:
    """Section 1.8's lowering of the barrier to second order in ξ, and the DIBL that lasts."""
    whole = quasi_2d.barrier_lowering().subs({quasi_2d.V_b: V_j, V_DS: V_abs})
    whole = step(r"Over the whole channel, $D = \xi^2$.", whole.subs(quasi_2d.decay, reach**2))
    terms = (sp.factor(whole.diff(reach, k).subs(reach, 0) / k) * reach**k for k in (1, 2))
    return sum(terms) + lasting_dibl() * V_abs


@derived(phi_n)
def felt_thermal_voltage() -> sp.Expr:
    """The junctions hold part of the barrier, and traps screen it: the gate must move further."""
    middle = quasi_2d.surface_potential().subs(x, L / 2).diff(quasi_2d.psi_0)
    step("The gate's hold on the middle of the channel.", middle, r"d\psi_s/d\psi_0")
    hold = sp.cancel(middle.rewrite(sp.exp).subs(L, -2 * lam * sp.log(reach)))
    step(r"In terms of $\xi$. Its inverse is taken to first order.", sp.factor(hold))
    return phi_t * (sp.series(1 / hold, reach, 0, 2).removeO() + n_0)


@definition("V_{G,eff}", unit="V")
def gate_drive() -> sp.Expr:
    """A shift of the threshold acts as the opposite shift of the gate voltage."""
    return V_G - V_size + V_short


@empirical(f_h)
def halo_share() -> sp.Expr:
    """The share of the channel in its two ends, of which a drain voltage lowers the drain's."""
    return L_halo / L * (1 - sp.exp(-L / L_halo)) * (1 + sp.exp(-V_abs / V_dp)) / 2


@derived(V_T)
def process_threshold() -> sp.Expr:
    """Section 1.2's threshold with every shift, and with the ends' averaged along the channel."""
    ideal = threshold.threshold_voltage().subs(sp.sqrt(2 * phi_F - V_BS), sp.sqrt(psi_B))
    (gate,) = sp.solve(gate_drive() - ideal, V_G)
    return gate + f_h * V_halo


@derived(S)
def process_swing() -> sp.Expr:
    """The gate voltage that moves the bands at threshold by φ_n ln 10."""
    gate = depletion.depleted_gate_voltage() - V_FB
    (bending,) = gate.free_symbols - {gamma}
    return sp.log(10) * phi_n * gate.diff(bending).subs(bending, psi_B)
