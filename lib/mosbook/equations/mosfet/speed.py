"""How fast a long n channel charges and follows a signal (the lecture's §5.3)."""

import sympy as sp

from mosbook.equations.algebra import Quantity, derived, premise, printed, shared, step
from mosbook.equations.capacitor.depletion import inversion_charge
from mosbook.equations.capacitor.symbols import V_G
from mosbook.equations.mosfet import conductances
from mosbook.equations.mosfet.conductances import V_ov, g_m, i_d, v_bs, v_ds, v_gs
from mosbook.equations.mosfet.strong import gain_factor, saturation_current, simple_charge
from mosbook.equations.mosfet.symbols import V, beta
from mosbook.equations.symbols import V_GS, V_T, C_ox, L, W, mu, x

C_gs = Quantity("C_gs", "C_{gs}", "F", "gate-source capacitance", positive=True)
C_gd = Quantity("C_gd", "C_{gd}", "F", "gate-drain capacitance", nonnegative=True)
R_gs = Quantity("R_gs", "R_{gs}", "Ω", "resistance through which C_gs charges", positive=True)
omega = Quantity("omega", r"\omega", "rad/s", "angular frequency", positive=True)
f_T = Quantity("f_T", "f_T", "Hz", "frequency of unit current gain", positive=True)
tau_t = Quantity("tau_t", r"\tau", "s", "transit time of the channel", positive=True)


def _at_overdrive(expr: sp.Expr) -> sp.Expr:
    """A result of the square law, in the overdrive and with the gain factor written out."""
    return expr.subs(beta, gain_factor()).subs(V_GS, V_T + V_ov)


@derived("|Q_n(x)|", unit="C/m²")
def charge_profile() -> sp.Expr:
    """In saturation, the part of the channel beyond x carries the same current as the whole."""
    local = Quantity("U", "U", "V", "overdrive at the position x", positive=True)
    current = _at_overdrive(saturation_current())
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
    velocity = _at_overdrive(saturation_current()) / (W * charge_profile())
    step("Where the electrons are few, they are fast.", velocity, "v(x)")
    return _along_channel(1 / velocity)


@premise("|i_g|", unit="A")
def gate_current() -> sp.Expr:
    """With source and drain held still, the gate's signal charges both capacitors."""
    return omega * (C_gs + C_gd) * sp.Abs(v_gs)


@derived("|i_d/i_g|", unit="")
def current_gain() -> sp.Expr:
    """With the output shorted the gate feeds both capacitors; C_gd's own output is neglected."""
    shorted = conductances.signal_current().subs({v_ds: 0, v_bs: 0})
    return sp.Abs(step("The output is shorted.", shorted, i_d)) / gate_current()


@derived(f_T)
def cutoff_frequency() -> sp.Expr:
    """The frequency at which the current gain is one."""
    (root,) = sp.solve(current_gain() - 1, omega)
    return root / (2 * sp.pi)


@derived(f_T)
def intrinsic_cutoff() -> sp.Expr:
    """The cut-off frequency of the bare channel in saturation."""
    slope = _at_overdrive(conductances.saturated_transconductance())
    return cutoff_frequency().subs({g_m: slope, C_gs: gate_capacitance(), C_gd: 0})


@derived(f_T)
def linear_cutoff() -> sp.Expr:
    """The cut-off frequency of the bare channel at a small drain voltage."""
    whole = sp.diff(-W * L * inversion_charge(), V_G)
    step("A uniform channel is the whole lower plate of the gate.", whole, C_gs + C_gd)
    slope = conductances.linear_transconductance().subs(beta, gain_factor())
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
    slope = _at_overdrive(conductances.saturated_transconductance())
    gate = sp.expand(slope * (source - drain))
    series = _j_omega * C_gs - _j_omega**2 * R_gs * C_gs**2
    step("The gate supplies the difference. Match it, power by power, to", series, "i_g/v_{gs}")
    return -gate.coeff(_j_omega, 2) / gate_capacitance() ** 2 * slope / g_m
