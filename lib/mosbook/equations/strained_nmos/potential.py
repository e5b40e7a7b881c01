"""The surface potential and the threshold, from Gauss's law on a slice of the depleted channel."""

import sympy as sp

from mosbook.equations import quasi_2d, silicon
from mosbook.equations.algebra import Quantity, definition, derived, premise, printed, shared, step
from mosbook.equations.quasi_2d import psi, psi_0
from mosbook.equations.strained_nmos.bands import E_gs, N_vs, chi_s
from mosbook.equations.symbols import (
    N_A,
    V_DS,
    V_FB,
    V_GS,
    V_T,
    C_ox,
    E_g,
    L,
    V_bi,
    W_d,
    chi_si,
    eps_si,
    lam,
    phi_F,
    phi_t,
    psi_s,
    q,
    x,
)

V_ox = Quantity("V_ox", "V_{ox}", "V", "voltage across the oxide, gate less silicon")
psi_T = Quantity("psi_T", r"\psi_T", "V", "surface potential at threshold")
N_v0 = Quantity("N_v0", "N_{v,Si}", "m⁻³", "valence states of unstrained silicon", positive=True)
E_Fv = Quantity("E_Fv", "E_{Fv}", "V", "height of the body's Fermi level above its valence band")
Q_box = Quantity("Q_box", "Q", "C", "charge inside a closed surface")
w_S = Quantity("w_S", "w_S", "1", "share of the source's potential that reaches a point")
w_D = Quantity("w_D", "w_D", "1", "share of the drain's potential that reaches a point")
w_mid = Quantity("w_mid", "w_m", "1", "share of a junction's potential that reaches mid-channel")


@premise("p", unit="m⁻³")
def hole_density() -> sp.Expr:
    """Boltzmann's law for the holes of the neutral body."""
    return N_vs * sp.exp(-E_Fv / phi_t)


@derived(E_Fv, source="9")
def fermi_level() -> sp.Expr:
    """The Fermi level at which Boltzmann's density of holes equals the doping."""
    (root,) = sp.solve(step("The body is neutral", sp.Eq(hole_density(), N_A)), E_Fv, check=False)
    return phi_t * sp.logcombine(sp.expand(sp.expand_log(root) / phi_t))


@definition(r"\Phi_s", unit="V")
def work_function() -> sp.Expr:
    """The depth of the body's Fermi level below the vacuum level."""
    return chi_s + E_gs - E_Fv


@derived(V_FB, source="8")
def flat_band_voltage() -> sp.Expr:
    """The work function of an n⁺ gate, taken as silicon's affinity, less that of the channel."""
    return chi_si - work_function()


@derived(V_bi, source="6")
def built_in_potential() -> sp.Expr:
    """Unstrained silicon's, plus what strain adds to the conduction band's height in the body."""
    height = step("The conduction band's height in the body", E_gs - fermi_level(), "E_c - E_F")
    shift = height - height.subs({E_gs: E_g, N_vs: N_v0})
    logs = sp.logcombine(sp.expand(sp.expand_log(shift - E_gs + E_g) / phi_t))
    unstrained = silicon.built_in_potential().subs(silicon.fermi_potential(), phi_F)
    return unstrained + step("What strain adds to it", E_gs - E_g + phi_t * logs, r"\Delta V_{bi}")


@printed(psi_T)
def printed_threshold_potential() -> sp.Expr:
    """Twice the Fermi potential of unstrained silicon."""
    return 2 * phi_F


@derived(psi_T)
def threshold_potential() -> sp.Expr:
    """The same density of electrons, so the same distance below V_bi, as without strain."""
    unstrained = built_in_potential().subs({E_gs: E_g, N_vs: N_v0})
    below = unstrained - printed_threshold_potential()
    return V_bi - step("Without strain, threshold lies below the source by", below, V_bi - psi_T)


@premise(V_ox, source="7")
def oxide_voltage() -> sp.Expr:
    """What the flat band and the silicon leave of the gate voltage."""
    return V_GS - V_FB - psi_s


@premise(r"\oint_S \varepsilon E_n \, dS", source="1", unit="C")
def gauss_law() -> sp.Expr:
    """The flux of the displacement out of a closed surface is the charge inside it."""
    return Q_box


@definition("Q_d", unit="C/m²")
def depletion_charge() -> sp.Expr:
    """The size of the acceptors' charge in the depleted depth, per area."""
    return q * N_A * W_d


@derived(source="2")
def gauss_box() -> sp.Eq:
    """Gauss's law for a short box of depth W_d, per area of its roof. None leaves by its floor."""
    field = -psi(x).diff(x)
    walls = step("The flux out of the walls", eps_si * W_d * field.diff(x), r"\Phi_{walls}")
    roof = -C_ox * oxide_voltage().subs(psi_s, psi(x))
    step("The flux out of the roof", roof, r"\Phi_{roof}")
    charge = step("The acceptors inside", gauss_law().subs(Q_box, -depletion_charge()), "Q")
    return sp.Eq(-walls - roof, -charge)


@shared
def _curvature() -> sp.Expr:
    """The box, solved for the second derivative of the potential, as a polynomial in psi_s."""
    balance = gauss_box().subs(psi(x).diff(x, 2), second := sp.Dummy()).subs(psi(x), psi_s)
    (curvature,) = sp.solve(balance, second)
    return step("Solve the box for the curvature", sp.expand(curvature), psi(x).diff(x, 2))


@derived(lam)
def natural_length() -> sp.Expr:
    """The curvature is the potential's excess over that of a long channel, divided by λ²."""
    return sp.sqrt(sp.factor((psi_s - long_channel_potential()) / _curvature()))


@derived(psi_0)
def long_channel_potential() -> sp.Expr:
    """The potential at which the box needs no curvature."""
    (root,) = sp.solve(_curvature(), psi_s)
    return sp.expand(root)


@derived()
def relaxation() -> sp.Eq:
    """With these two names the box is the equation that all the bulk devices share."""
    (gate,) = sp.solve(long_channel_potential() - psi_0, V_GS)
    (oxide,) = sp.solve(natural_length() ** 2 - lam**2, C_ox, check=False)
    curvature = sp.expand(_curvature().subs(V_GS, gate).subs(C_ox, oxide) * lam**2)
    return sp.Eq(psi(x).diff(x, 2), curvature.subs(psi_s, psi(x)) / lam**2)


@printed(W_d, source="3")
def printed_depletion_width() -> sp.Expr:
    """The whole gate drive stands where the band bending belongs."""
    return sp.sqrt((silicon.depletion_width() ** 2).subs(psi_s, V_GS - V_FB), evaluate=False)


@derived(W_d, source="3")
def depletion_width() -> sp.Expr:
    """The width that the long-channel potential depletes."""
    return sp.sqrt((silicon.depletion_width() ** 2).subs(psi_s, psi_0), evaluate=False)


@derived(W_d)
def consistent_width() -> sp.Expr:
    """The width at which the oxide and the depletion layer share the gate drive between them."""
    width, drive = sp.Dummy(), sp.Dummy()
    (bending,) = sp.solve(depletion_width() ** 2 - W_d**2, psi_0)
    balance = sp.expand(bending - long_channel_potential())
    step("The bending that depletes $W_d$ must be $\\psi_0$", sp.Eq(balance, 0))
    balance = balance.subs({W_d: width, V_GS: V_FB + drive})
    a, b, c = sp.Poly(balance, width).all_coeffs()
    return (sp.sqrt((b / (2 * a)) ** 2 - c / a) - b / (2 * a)).subs(drive, V_GS - V_FB)


@derived(w_D)
def drain_weight() -> sp.Expr:
    """The drain's share in the shared solution, in exponentials that cannot overflow."""
    share = step("The drain's share", quasi_2d.surface_potential().diff(V_DS), w_D)
    return share.replace(sp.sinh, lambda u: sp.exp(u) * (1 - sp.exp(-2 * u))).powsimp()


@derived(psi_s)
def weighted_potential() -> sp.Expr:
    """The shared solution, with a name for each junction's share."""
    whole = sp.sinh(L / lam)
    shares = {sp.sinh((L - x) / lam): w_S * whole, sp.sinh(x / lam): w_D * whole}
    return quasi_2d.surface_potential().subs(shares)


@derived(w_mid)
def middle_weight() -> sp.Expr:
    """Either junction's share at the middle of the channel."""
    return quasi_2d.surface_potential().diff(V_DS).subs(x, L / 2)


def _gate_voltage(potential: sp.Expr) -> sp.Expr:
    """The gate voltage at which a long channel has this potential."""
    return V_GS - long_channel_potential() + potential


@derived(V_T, source="5")
def threshold_voltage() -> sp.Expr:
    """The gate voltage at which the potential at mid-channel reaches its threshold value."""
    middle = weighted_potential().subs({w_S: w_mid, w_D: w_mid})
    slope, rest = sp.Poly(middle, psi_0).all_coeffs()
    step("The potential at mid-channel", sp.Eq(slope * psi_0 + sp.factor(rest), psi_T))
    needed = step("Solve for the long channel's", (psi_T - sp.factor(rest)) / slope, psi_0)
    return _gate_voltage(needed)


@derived(V_T)
def threshold_at_minimum() -> sp.Expr:
    """The gate voltage at which the true minimum of the potential reaches its threshold value."""
    return _gate_voltage(psi_T - quasi_2d.lowering)


@derived("N_T", unit="m⁻²")
def threshold_sheet() -> sp.Expr:
    """The electrons per area of a long channel at threshold, where the surface holds N_A."""
    field = step("The field at the surface", depletion_charge() / eps_si, r"\mathcal{E}_s")
    return N_A * phi_t / field
