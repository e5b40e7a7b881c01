"""Small signals in a long n channel: conductances, charging and speed (lecture, §5.3)."""

import sympy as sp

from mosbook.equations.algebra import (
    Quantity,
    definition,
    derived,
    empirical,
    premise,
    printed,
    shared,
    step,
)
from mosbook.equations.capacitor.depletion import inversion_charge
from mosbook.equations.capacitor.symbols import Q_B, V_G
from mosbook.equations.mosfet.strong import (
    gain_factor,
    saturation_current,
    simple_charge,
    square_law,
)
from mosbook.equations.mosfet.symbols import V, V_Dsat, beta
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
v_gs = Quantity("v_gs", "v_{gs}", "V", "small change of V_GS")
v_ds = Quantity("v_ds", "v_{ds}", "V", "small change of V_DS")
v_bs = Quantity("v_bs", "v_{bs}", "V", "small change of V_BS")
i_d = Quantity("i_d", "i_d", "A", "small change of the drain current")


@definition(i_d)
def signal_current() -> sp.Expr:
    """Each conductance is the slope of the current against one voltage."""
    return g_m * v_gs + g_mb * v_bs + g_d * v_ds


@derived("g_{m,lin}", unit="S")
def linear_transconductance() -> sp.Expr:
    """The square law's slope against the gate voltage, below pinch-off."""
    return sp.factor(square_law().diff(V_GS))


@derived("g_{m,sat}", unit="S")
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
    by_threshold = sp.cancel(square_law().diff(V_T) / square_law().diff(V_GS))
    words = "Raising the threshold acts as lowering the gate does."
    step(words, by_threshold, r"\frac{\partial I_D/\partial V_T}{g_m}")
    rate = step("A forward body bias lowers it.", threshold_voltage().diff(V_BS), "dV_T/dV_{BS}")
    return by_threshold * rate


@definition(E_eff)
def effective_field() -> sp.Expr:
    """Gauss's law half-way through the inversion charge, at the source end."""
    return (C_ox * V_ov / 2 - Q_B) / eps_si


@empirical(r"\mu_{eff}", unit="m²/(V s)")
def surface_mobility() -> sp.Expr:
    """The usual fit to the fall of an inversion layer's mobility with the normal field."""
    return mu / (1 + (E_eff / E_mu) ** nu_mu)


@derived("g_{m,sat}", unit="S")
def degraded_transconductance() -> sp.Expr:
    """The slope of the saturation current when the mobility depends on the gate voltage too."""
    current = saturation_current().subs(V_GS, V_T + V_ov) * surface_mobility() / mu
    return current.subs(E_eff, effective_field()).diff(V_ov)


@derived("g_m^*", unit="S")
def extrinsic_transconductance() -> sp.Expr:
    """The current answers to what is left of a gate signal after the drops on the resistances."""
    inner = {v_gs: v_gs - i_d * R_S, v_ds: -i_d * (R_S + R_D), v_bs: 0}
    loop = sp.Eq(i_d, signal_current().subs(inner, simultaneous=True))
    step("The channel sees the terminals' signals less the drops.", loop)
    (answer,) = sp.solve(loop, i_d)
    return sp.collect(answer / v_gs, g_d)


@derived(Delta_L)
def pinched_length() -> sp.Expr:
    """The depletion width of a one-sided junction that takes the voltage beyond pinch-off."""
    return sp.sqrt((depletion_width() ** 2).subs(psi_s, V_DS - V_Dsat), evaluate=False)


@premise(I_D)
def modulated_current() -> sp.Expr:
    """The saturation current of a channel that is shorter by the pinched-off length."""
    return I_Dsat * gain_factor().subs(L, L - Delta_L) / gain_factor()


@derived("g_{d,sat}", unit="S")
def saturated_conductance() -> sp.Expr:
    """The chain rule through the pinched-off length."""
    growth = sp.factor((pinched_length() ** 2).diff(V_DS) / pinched_length() ** 2) / 2
    step("The gap grows as a square root.", Delta_L * growth, r"d\Delta L/dV_{DS}")
    rate = step(
        "The current grows with the gap.", modulated_current().diff(Delta_L), r"dI_D/d\Delta L"
    )
    return rate * Delta_L * growth


@derived("|Q_n(x)|", unit="C/m²")
def charge_profile() -> sp.Expr:
    """In saturation, the part of the channel beyond x carries the same current as the whole."""
    local = Quantity("U", "U", "V", "overdrive at the position x", positive=True)
    current = saturation_current().subs(beta, gain_factor()).subs(V_GS, V_T + V_ov)
    same = sp.Eq(current.subs({L: L - x, V_ov: local}), current)
    step("That part has the length $L - x$, and its own overdrive $U = |Q_n|/C_{ox}$.", same)
    (square,) = sp.solve(same.subs(local**2, local), local)
    overdrive = V_ov * sp.sqrt(sp.expand(square / V_ov**2))
    return -simple_charge().subs({V: 0, V_GS: V_T + overdrive})


def _along_channel(integrand: sp.Expr) -> sp.Expr:
    rest = sp.Dummy(positive=True)  # the share of the channel that lies ahead
    return sp.integrate(L * sp.expand(integrand.subs(x, L * (1 - rest))), (rest, 0, 1))


@derived(C_gs)
def gate_capacitance() -> sp.Expr:
    """The change of the whole channel's charge with the gate voltage, in saturation."""
    charge = step("Add up the charge along the channel.", _along_channel(W * charge_profile()), "Q")
    return charge.diff(V_ov)


@derived(tau_t)
def transit_time() -> sp.Expr:
    """The integral of dx/v, where the velocity is the current over the charge per length."""
    current = saturation_current().subs(beta, gain_factor()).subs(V_GS, V_T + V_ov)
    velocity = step(
        "Where the electrons are few, they are fast.", current / (W * charge_profile()), "v(x)"
    )
    return _along_channel(1 / velocity)


@premise("|i_g|", unit="A")
def gate_current() -> sp.Expr:
    """With source and drain held still, the gate's signal charges both capacitors."""
    return omega * (C_gs + C_gd) * sp.Abs(v_gs)


@derived("|i_d/i_g|", unit="")
def current_gain() -> sp.Expr:
    """With the output shorted the gate feeds both capacitors; C_gd's own output is neglected."""
    shorted = step("The output is shorted.", signal_current().subs({v_ds: 0, v_bs: 0}), i_d)
    return sp.Abs(shorted) / gate_current()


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


@derived(f_T)
def linear_cutoff() -> sp.Expr:
    """The cut-off frequency of the bare channel at a small drain voltage."""
    whole = sp.diff(-W * L * inversion_charge(), V_G)
    step("A uniform channel is the whole lower plate of the gate.", whole, C_gs + C_gd)
    slope = linear_transconductance().subs(beta, gain_factor())
    return cutoff_frequency().subs({g_m: slope, C_gs: whole, C_gd: 0})


@printed(f_T)
def printed_cutoff() -> sp.Expr:
    """The lecture's form in saturation, which takes the whole of W L C_ox for C_gs."""
    return mu * V_ov / (2 * sp.pi * L**2)


@derived(f_T * tau_t)
def cutoff_transit_product() -> sp.Expr:
    """Neither the device nor the bias is left in the product."""
    return intrinsic_cutoff() * transit_time()


_w = sp.Function("w", unit="")
_j_omega = Quantity("j_omega", r"(j\omega)", "rad/s", "angular frequency times √−1")
_ahead = Quantity("z", "z", "", "share of the channel that lies ahead, 1 − x/L", positive=True)


@premise()
def charging_line() -> sp.Eq:
    """Continuity for a small signal in the saturated channel. Its current is proportional to w′."""
    storage = _j_omega * C_ox / (mu * charge_profile())
    return sp.Eq(_w(x).diff(x, 2), storage * _w(x))


@shared
def _terminal_currents() -> tuple[sp.Expr, sp.Expr]:
    """The source's and the drain's current over g_m v_gs, as far as (jω)²."""
    z = _ahead
    storage = (L**2 * charging_line().rhs / _w(x)).subs(x, L * (1 - z))
    step("In $z = 1 - x/L$, the equation is", storage, r"\frac{1}{w}\frac{d^2w}{dz^2}")
    terms = [step("At zero frequency $w$ is a straight line, from 1 to 0.", z, "w_0")]
    for n in (1, 2):
        term = sp.integrate(sp.integrate(sp.expand(storage * terms[-1]), z), z)
        terms.append(sp.factor_terms(term - z * term.subs(z, 1)))
        words = f"Put $w_{n - 1}$ on the right, integrate twice, and let both ends vanish."
        step(words, terms[-1], f"w_{n}")
    source, drain = (sp.expand(sp.Add(*terms).diff(z)).subs(z, end) for end in (1, 0))
    step("The slope of the sum at the source.", source, r"\frac{i_s}{g_m v_{gs}}")
    step("And at the drain.", drain, r"\frac{i_d}{g_m v_{gs}}")
    return source, drain


@derived(r"\omega_{gm}", unit="rad/s")
def transconductance_cutoff() -> sp.Expr:
    """The pole that gives the drain current its lag: 1/(1 + jω/ω_gm) starts as 1 − jω/ω_gm."""
    return -1 / _terminal_currents()[1].coeff(_j_omega)


@derived(R_gs)
def charging_resistance() -> sp.Expr:
    """The gate current, source less drain, matched to that of R_gs in series with C_gs."""
    source, drain = _terminal_currents()
    gate = sp.expand(_saturated(g_m) * (source - drain))
    series = _j_omega * C_gs - _j_omega**2 * R_gs * C_gs**2
    step("The gate supplies the difference. Match it, power by power, to", series, "i_g/v_{gs}")
    return -gate.coeff(_j_omega, 2) / gate_capacitance() ** 2 * _saturated(g_m) / g_m
