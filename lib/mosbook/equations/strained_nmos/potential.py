"""The surface potential and the threshold, from Gauss's law on a slice of the depleted channel."""

import sympy as sp

from mosbook.equations import quasi_2d, silicon
from mosbook.equations.algebra import Quantity, agree, derived, empirical, premise, printed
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


@derived(E_Fv, source="9")
def fermi_level() -> sp.Expr:
    """The Fermi level at which Boltzmann's density of holes equals the doping."""
    (root,) = sp.solve(N_vs * sp.exp(-E_Fv / phi_t) - N_A, E_Fv)
    return phi_t * sp.logcombine(sp.expand(sp.expand_log(root) / phi_t))


@derived(V_FB, source="8")
def flat_band_voltage() -> sp.Expr:
    """The work function of an n⁺ gate, taken as silicon's affinity, less that of the channel."""
    return chi_si - (chi_s + E_gs - E_Fv)


@derived(V_bi, source="6")
def built_in_potential() -> sp.Expr:
    """Unstrained silicon's, plus what strain adds to the conduction band's height in the body."""
    height = E_gs - fermi_level()
    shift = height - height.subs({E_gs: E_g, N_vs: N_v0})
    logs = sp.logcombine(sp.expand(sp.expand_log(shift - E_gs + E_g) / phi_t))
    unstrained = silicon.built_in_potential().subs(silicon.fermi_potential(), phi_F)
    return unstrained + E_gs - E_g + phi_t * logs


@printed(psi_T)
def printed_threshold_potential() -> sp.Expr:
    """Twice the Fermi potential of unstrained silicon."""
    return 2 * phi_F


@derived(psi_T)
def threshold_potential() -> sp.Expr:
    """The same density of electrons, so the same distance below V_bi, as without strain."""
    unstrained = built_in_potential().subs({E_gs: E_g, N_vs: N_v0})
    return V_bi - (unstrained - printed_threshold_potential())


@empirical(V_ox, source="7")
def oxide_voltage() -> sp.Expr:
    """What the flat band and the silicon leave of the gate voltage."""
    return V_GS - V_FB - psi_s


@premise(r"\oint_S \varepsilon E_n \, dS", source="1")
def gauss_law() -> sp.Expr:
    """The flux of the displacement out of a closed surface is the charge inside it."""
    return Q_box


@derived(source="2")
def gauss_box() -> sp.Eq:
    """Gauss's law for a box of depth W_d as its length shrinks. No flux leaves by its floor."""
    length = sp.Dummy(positive=True)
    field = -psi(x).diff(x)
    walls = eps_si * W_d * ((field + length * field.diff(x)) - field)
    roof = -C_ox * oxide_voltage().subs(psi_s, psi(x)) * length
    charge = -q * N_A * W_d * length
    return sp.Eq(-walls / length - roof / length, -charge / length)


def _curvature() -> sp.Expr:
    """The box, solved for the second derivative of the potential, as a polynomial in psi_s."""
    balance = gauss_box().subs(psi(x).diff(x, 2), second := sp.Dummy()).subs(psi(x), psi_s)
    (curvature,) = sp.solve(balance, second)
    return sp.expand(curvature)


@derived(lam)
def natural_length() -> sp.Expr:
    """The curvature grows with the potential at the rate 1/λ²."""
    return sp.sqrt(1 / _curvature().coeff(psi_s))


@derived(psi_0)
def long_channel_potential() -> sp.Expr:
    """The potential at which the box needs no curvature."""
    (root,) = sp.solve(_curvature(), psi_s)
    return sp.expand(root)


@derived()
def relaxation() -> sp.Eq:
    """With these two names the box is the equation that all the bulk devices share."""
    shared = quasi_2d.relaxation()
    named = {psi(x): psi_s, psi_0: long_channel_potential(), lam: natural_length()}
    if not agree(shared.rhs.subs(named), _curvature()):
        raise ArithmeticError("the Gauss box does not reduce to the shared equation")
    return shared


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
    balance = balance.subs({W_d: width, V_GS: V_FB + drive})
    a, b, c = sp.Poly(balance, width).all_coeffs()
    return (sp.sqrt((b / (2 * a)) ** 2 - c / a) - b / (2 * a)).subs(drive, V_GS - V_FB)


@derived(w_D)
def drain_weight() -> sp.Expr:
    """The drain's share in the shared solution, in exponentials that cannot overflow."""
    share = quasi_2d.surface_potential().diff(V_DS)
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
    return _gate_voltage((psi_T - sp.factor(rest)) / slope)


@derived(V_T)
def threshold_at_minimum() -> sp.Expr:
    """The gate voltage at which the true minimum of the potential reaches its threshold value."""
    return _gate_voltage(psi_T - quasi_2d.lowering)
