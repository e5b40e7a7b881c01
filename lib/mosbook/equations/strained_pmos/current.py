"""The drain current with velocity saturation and overshoot, rebuilt from the paper's premises.

Voltages, fields and the current are magnitudes here. The device restores the signs of a pMOSFET.
"""

import sympy as sp

from mosbook.equations.algebra import Quantity, derived, empirical, premise, reconstructed, step
from mosbook.equations.strained_pmos.bands import X_sub
from mosbook.equations.symbols import C_ox, L, W, mu, q, t_si, v_sat, x

mu_0 = Quantity("mu_0", r"\mu_0", "m²/(V s)", "low-field mobility under strain", positive=True)
mu_p = Quantity("mu_p", r"\mu_p", "m²/(V s)", "hole mobility in a high field", positive=True)
mobility_gain = Quantity("mobility_gain", "g", "", "relative gain in hole mobility per unit of X")
tau_w = Quantity("tau_w", r"\tau_w", "s", "energy relaxation time", nonnegative=True)
tau_gain = Quantity("tau_gain", r"g_\tau", "", "relative gain in relaxation time per unit of X")
delta_w = Quantity("delta_w", r"\delta", "m", "energy relaxation length", nonnegative=True)
a_field = Quantity("a_field", "a", "", "the field's gradient over V_SD/L²", positive=True)
p_cap = Quantity("p_cap", "p", "m⁻³", "hole density in the strained cap", positive=True)
E_x = Quantity("E_x", "E", "V/m", "field along the channel", positive=True)
E_slope = Quantity("E_slope", "E'", "V/m²", "gradient of the field along the channel")
V_ch = Quantity("V_ch", "V", "V", "voltage drop from the source to a point of the channel")
V_ov = Quantity("V_ov", "V_{ov}", "V", "gate overdrive", nonnegative=True)
V_SD = Quantity("V_SD", "V_{SD}", "V", "source-drain voltage of a pMOSFET", nonnegative=True)
V_sat = Quantity("V_sat", "V_{sat}", "V", "source-drain voltage at saturation", nonnegative=True)
I_SD = Quantity("I_SD", "I", "A", "current from source to drain of a pMOSFET")


@empirical(mu_0)
def low_field_mobility() -> sp.Expr:
    """Our assumption. The paper cites a Monte Carlo study and gives neither formula nor value."""
    return mu * (1 + mobility_gain * X_sub)


@reconstructed(I_SD, source="16")
def local_current() -> sp.Expr:
    """Drift, with the velocity that holes gain where the field rises faster than they heat up."""
    return q * W * t_si * p_cap * mu_p * (E_x + delta_w * E_slope)


@empirical(r"\tau_w(X)", unit="s")
def relaxation_time() -> sp.Expr:
    """Our assumption. The paper says that the time varies with germanium, and does not say how."""
    return tau_w * (1 + tau_gain * X_sub)


@premise(delta_w)
def relaxation_length() -> sp.Expr:
    """Price's length, as cited by the paper."""
    return 2 * v_sat * tau_w / 3


@premise(p_cap, source="17")
def hole_density() -> sp.Expr:
    """The charge of the channel, spread through the strained cap."""
    return C_ox * (V_ov - V_ch) / (q * t_si)


@reconstructed(mu_p, source="18")
def high_field_mobility() -> sp.Expr:
    """The usual law for holes, whose velocity tends to v_sat."""
    return mu_0 / (1 + mu_0 * E_x / v_sat)


@premise(E_slope)
def field_gradient() -> sp.Expr:
    """The estimate of Roldán and others, as cited by the paper, with a near 0.2."""
    return a_field * V_SD / L**2


@reconstructed(I_SD, source="19")
def linear_current() -> sp.Expr:
    """The local current, cleared of its denominator and integrated from source to drain.

    Terms in E integrate exactly, since E dx = dV. The small overshoot term needs V(x) itself,
    and there we take a straight line.
    """
    local = local_current().subs({p_cap: hole_density(), mu_p: high_field_mobility()})
    step("Put the hole density and the mobility into the local current", local, I_SD)
    balance = sp.expand(sp.numer(sp.together(local - I_SD)) / v_sat)
    step("Clear the denominator", sp.Eq(sp.collect(balance, E_x, sp.factor), 0))
    by_voltage = sp.integrate(balance.coeff(E_x, 1), (V_ch, 0, V_SD))
    step("Integrate the terms in $E$, with $E\\,dx = dV$", sp.collect(by_voltage, I_SD, sp.factor))
    by_length = sp.integrate(balance.coeff(E_x, 0).subs(V_ch, V_SD * x / L), (x, 0, L))
    step("Integrate the rest, with $V = V_{SD}\\,x/L$", sp.collect(by_length, I_SD, sp.factor))
    (current,) = sp.solve((by_voltage + by_length).subs(E_slope, field_gradient()), I_SD)
    factors = (V_ov - V_SD / 2) * (1 + a_field * delta_w / L) / (L + mu_0 * V_SD / v_sat)
    return sp.cancel(current / factors) * factors


@reconstructed(V_sat)
def saturation_voltage() -> sp.Expr:
    """The peak of the linear current at a fixed threshold, in a form that does not cancel."""
    slope = sp.numer(sp.together(sp.diff(sp.log(linear_current()), V_SD)))
    step("The slope of the current vanishes where", sp.Eq(sp.collect(sp.expand(slope), V_SD), 0))
    a, b, c = sp.Poly(slope, V_SD).coeffs()
    return sp.cancel(-2 * c / b) / (1 + sp.sqrt(1 - sp.cancel(4 * a * c / b**2)))


@reconstructed("I_{sat}", source="20", unit="A")
def saturation_current() -> sp.Expr:
    """The linear current at its peak, with the overdrive eliminated by the peak's condition."""
    (overdrive,) = sp.solve(sp.numer(sp.together(linear_current().diff(V_SD))), V_ov)
    step("At the peak", sp.expand(overdrive).subs(V_SD, V_sat), V_ov)
    return sp.factor(linear_current().subs(V_ov, overdrive)).subs(V_SD, V_sat)


@derived(r"I/I_{\delta=0}", unit="")
def overshoot_gain() -> sp.Expr:
    """The current over that without overshoot. It is the same at every bias."""
    return sp.expand(sp.cancel(linear_current() / linear_current().subs(delta_w, 0)))
