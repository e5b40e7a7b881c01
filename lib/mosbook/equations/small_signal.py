"""Small signals in a long n channel: conductances, charging and speed (lecture, §5.3)."""

import sympy as sp

from mosbook.equations.algebra import Quantity, derived, empirical, premise, printed, shared
from mosbook.equations.capacitor.symbols import Q_B
from mosbook.equations.mosfet.strong import gain_factor, saturation_current, square_law
from mosbook.equations.mosfet.symbols import V_Dsat, beta
from mosbook.equations.mosfet.threshold import threshold_voltage
from mosbook.equations.silicon import depletion_width
from mosbook.equations.symbols import I_D, V_BS, V_DS, V_GS, V_T, C_ox, L, W, eps_si, mu, psi_s, x

g_m = Quantity("g_m", "g_m", "S", "transconductance", positive=True)
g_mb = Quantity("g_mb", "g_{mb}", "S", "body transconductance")
g_d = Quantity("g_d", "g_d", "S", "drain conductance", positive=True)
R_S = Quantity("R_S", "R_S", "Ω", "series resistance of the source", nonnegative=True)
R_D = Quantity("R_D", "R_D", "Ω", "series resistance of the drain", nonnegative=True)
V_ov = Quantity("V_ov", "V_{ov}", "V", "gate overdrive, V_GS − V_T", positive=True)
I_Dsat = Quantity("I_Dsat", "I_{Dsat}", "A", "drain current at pinch-off", positive=True)
Delta_L = Quantity("Delta_L", r"\Delta L", "m", "length of the pinched-off region", positive=True)
E_eff = Quantity("E_eff", "E_{eff}", "V/m", "mean normal field in the channel", positive=True)
E_mu = Quantity("E_mu", r"E_\mu", "V/m", "normal field that halves the mobility", positive=True)
nu_mu = Quantity("nu_mu", r"\nu", "", "exponent of the mobility's fall with field", positive=True)
C_gs = Quantity("C_gs", "C_{gs}", "F", "gate-source capacitance", positive=True)
C_gd = Quantity("C_gd", "C_{gd}", "F", "gate-drain capacitance", nonnegative=True)
R_gs = Quantity("R_gs", "R_{gs}", "Ω", "resistance through which C_gs charges", positive=True)
omega = Quantity("omega", r"\omega", "rad/s", "angular frequency", positive=True)
f_T = Quantity("f_T", "f_T", "Hz", "frequency of unit current gain", positive=True)
tau_t = Quantity("tau_t", r"\tau", "s", "transit time of the channel", positive=True)


@derived("g_{m,lin}")
def linear_transconductance() -> sp.Expr:
    """The square law's slope against the gate voltage, below pinch-off."""
    return sp.factor(square_law().diff(V_GS))


@derived("g_{m,sat}")
def saturated_transconductance() -> sp.Expr:
    """The saturation current's slope against the gate voltage."""
    return sp.factor(saturation_current().diff(V_GS))


@derived(g_d)
def drain_conductance() -> sp.Expr:
    """The square law's slope against the drain voltage, below pinch-off."""
    return beta * sp.expand(square_law().diff(V_DS) / beta)


@derived(g_mb / g_m)
def body_ratio() -> sp.Expr:
    """The chain rule: the body acts on the square law through the threshold alone."""
    return sp.cancel(square_law().diff(V_T) / square_law().diff(V_GS)) * threshold_voltage().diff(
        V_BS
    )


@derived(E_eff)
def effective_field() -> sp.Expr:
    """Gauss's law half-way through the inversion charge, at the source end."""
    passed = sp.Dummy()
    return sp.integrate(C_ox * V_ov * passed - Q_B, (passed, 0, 1)) / eps_si


@empirical(r"\mu_{eff}")
def surface_mobility() -> sp.Expr:
    """The usual fit to the fall of an inversion layer's mobility with the normal field."""
    return mu / (1 + (E_eff / E_mu) ** nu_mu)


@derived("g_{m,sat}")
def degraded_transconductance() -> sp.Expr:
    """The slope of the saturation current when the mobility depends on the gate voltage too."""
    current = saturation_current().subs(V_GS, V_T + V_ov) * surface_mobility() / mu
    return current.subs(E_eff, effective_field()).diff(V_ov)


@derived("g_m^*")
def extrinsic_transconductance() -> sp.Expr:
    """The current answers to what is left of a gate signal after the drops on the resistances."""
    i = sp.Dummy()
    (answer,) = sp.solve(g_m * (1 - i * R_S) - g_d * i * (R_S + R_D) - i, i)
    return sp.collect(answer, g_d)


@derived(Delta_L)
def pinched_length() -> sp.Expr:
    """The depletion width of a one-sided junction that takes the voltage beyond pinch-off."""
    return sp.sqrt((depletion_width() ** 2).subs(psi_s, V_DS - V_Dsat), evaluate=False)


@derived(I_D)
def modulated_current() -> sp.Expr:
    """The saturation current of a channel that is shorter by the pinched-off length."""
    return I_Dsat * gain_factor().subs(L, L - Delta_L) / gain_factor()


@derived("g_{d,sat}")
def saturated_conductance() -> sp.Expr:
    """The chain rule through the pinched-off length."""
    growth = sp.factor((pinched_length() ** 2).diff(V_DS) / pinched_length() ** 2) / 2
    return modulated_current().diff(Delta_L) * Delta_L * growth


@derived("|Q_n(x)|")
def charge_profile() -> sp.Expr:
    """In saturation, the part of the channel beyond x carries the same current as the whole."""
    drive = sp.Dummy(positive=True)
    current = saturation_current().subs(beta, gain_factor()).subs(V_GS, V_T + V_ov)
    (square,) = sp.solve(current.subs({L: L - x, V_ov: sp.sqrt(drive)}) - current, drive)
    return C_ox * V_ov * sp.sqrt(sp.expand(square / V_ov**2))


def _along_channel(integrand: sp.Expr) -> sp.Expr:
    rest = sp.Dummy(positive=True)  # the share of the channel that lies ahead
    return sp.integrate(L * sp.expand(integrand.subs(x, L * (1 - rest))), (rest, 0, 1))


@derived(C_gs)
def gate_capacitance() -> sp.Expr:
    """The change of the whole channel's charge with the gate voltage, in saturation."""
    return _along_channel(W * charge_profile()).diff(V_ov)


@derived(tau_t)
def transit_time() -> sp.Expr:
    """The integral of dx/v, where the velocity is the current over the charge per length."""
    current = saturation_current().subs(beta, gain_factor()).subs(V_GS, V_T + V_ov)
    return _along_channel(W * charge_profile() / current)


@derived("|i_d/i_g|")
def current_gain() -> sp.Expr:
    """With the output shorted the gate feeds both capacitors; C_gd's own output is neglected."""
    return g_m / sp.Abs(sp.I * omega * (C_gs + C_gd))


@derived(f_T)
def cutoff_frequency() -> sp.Expr:
    """The frequency at which the current gain is one."""
    (root,) = sp.solve(current_gain() - 1, omega)
    return root / (2 * sp.pi)


def _saturated(expr: sp.Expr) -> sp.Expr:
    slope = saturated_transconductance().subs(beta, gain_factor()).subs(V_GS, V_T + V_ov)
    return expr.subs(g_m, slope)


@derived(f_T)
def intrinsic_cutoff() -> sp.Expr:
    """The cut-off frequency of the bare channel in saturation."""
    return _saturated(cutoff_frequency().subs({C_gd: 0, C_gs: gate_capacitance()}))


@printed(f_T)
def printed_cutoff() -> sp.Expr:
    """The lecture's form in saturation, which takes the whole of W L C_ox for C_gs."""
    return mu * V_ov / (2 * sp.pi * L**2)


@derived(f_T * tau_t)
def cutoff_transit_product() -> sp.Expr:
    """Neither the device nor the bias is left in the product."""
    return intrinsic_cutoff() * transit_time()


_w, _j_omega = sp.Function("w"), sp.Symbol(r"j\omega")


@premise()
def charging_line() -> sp.Eq:
    """Continuity for a small signal in the saturated channel. Its current is proportional to w′."""
    storage = _j_omega * C_ox / (mu * charge_profile())
    return sp.Eq(_w(x).diff(x, 2), storage * _w(x))


@shared
def _terminal_currents() -> list[tuple[sp.Expr, sp.Expr]]:
    """Source and drain currents over g_m v_gs: the coefficients of 1, jω and (jω)²."""
    rest = sp.Dummy(positive=True)
    storage = (charging_line().rhs / (_w(x) * _j_omega)).subs(x, L * (1 - rest))
    terms = [rest]  # the steady solution, with w = 1 at the source and 0 at pinch-off
    for _ in range(2):
        term = sp.integrate(sp.integrate(sp.expand(L**2 * storage * terms[-1]), rest), rest)
        terms.append(term - rest * term.subs(rest, 1))
    return [(t.diff(rest).subs(rest, 1), t.diff(rest).subs(rest, 0)) for t in terms]


@derived(r"\omega_{gm}")
def transconductance_cutoff() -> sp.Expr:
    """The pole that gives the drain current its lag, to first order in frequency."""
    return -1 / _terminal_currents()[1][1]


@derived(R_gs)
def charging_resistance() -> sp.Expr:
    """The gate current, source less drain, matched to that of R_gs in series with C_gs."""
    _, first, second = (source - drain for source, drain in _terminal_currents())
    return -second / (g_m * first**2)
