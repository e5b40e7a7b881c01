"""How the long-channel transistor depends on temperature (the lecture's section 5.7)."""

import sympy as sp

from mosbook.equations import silicon
from mosbook.equations.algebra import Quantity, derived, empirical, step
from mosbook.equations.capacitor import exact
from mosbook.equations.mosfet import strong, threshold
from mosbook.equations.mosfet.symbols import beta
from mosbook.equations.silicon import T_ref
from mosbook.equations.symbols import V_DS, V_FB, V_GS, V_T, E_g, T, k_B, mu, n_i, phi_F, phi_t

mu_ref = Quantity("mu_ref", r"\mu_0", "m²/(V s)", "mobility at 300 K", positive=True)
k_mu = Quantity("k_mu", r"k_\mu", "", "exponent of the mobility's fall with T", positive=True)
dE_g = Quantity("dE_g", r"\dot E_g", "V/K", "temperature coefficient of the band gap")
dphi_F = Quantity("dphi_F", r"\dot\phi_F", "V/K", "temperature coefficient of the Fermi potential")
dV_FB = Quantity("dV_FB", r"\dot V_{FB}", "V/K", "temperature coefficient of the flat-band voltage")
dV_T = Quantity("dV_T", r"\dot V_T", "V/K", "temperature coefficient of the threshold")


@empirical(mu)
def mobility() -> sp.Expr:
    """A power law, with the exponent 1 or 3/2 in the lecture."""
    return mu_ref * (T / T_ref) ** -k_mu


def _rate(expr: sp.Expr, rates: dict[sp.Symbol, sp.Expr]) -> sp.Expr:
    """The chain rule, for symbols that change at the given rates."""
    return sp.Add(*(sp.diff(expr, symbol) * rate for symbol, rate in rates.items()))


@derived(dE_g)
def gap_coefficient() -> sp.Expr:
    """The slope of Varshni's law."""
    return sp.diff(silicon.band_gap(), T)


@derived(dphi_F)
def fermi_coefficient() -> sp.Expr:
    """The derivative of φ_t ln(N_A/n_i), in which φ_t, n_i and E_g all change."""
    density = silicon.intrinsic_density()
    growth = sp.expand(_rate(density, {T: 1, E_g: dE_g}) / density)
    growth = growth.subs(sp.solve(silicon.thermal_voltage() - phi_t, k_B, dict=True)[0])
    step("The intrinsic density grows at the relative rate", growth, r"\dot n_i/n_i")
    rate = _rate(silicon.fermi_potential(), {phi_t: phi_t / T, n_i: n_i * growth})
    step(r"Differentiate the product, in which $\phi_t$ is proportional to $T$", rate, dphi_F)
    rate = sp.expand(rate.subs(silicon.fermi_potential() / phi_t, phi_F / phi_t))
    return sp.collect(rate, 1 / T)


@derived(dV_FB)
def flat_band_coefficient() -> sp.Expr:
    """For an n⁺ polysilicon gate, whose Fermi level stays at the edge of its conduction band."""
    return _rate(exact.work_function_difference(), {E_g: dE_g, phi_F: dphi_F})


@derived(dV_T)
def threshold_coefficient() -> sp.Expr:
    """The chain rule on the threshold voltage."""
    return _rate(threshold.threshold_voltage(), {V_FB: dV_FB, phi_F: dphi_F})


def _relative_rate(quantity: sp.Expr) -> sp.Expr:
    """d ln(quantity)/dT, through the gain factor and the threshold."""
    slowing = sp.powsimp(sp.diff(mobility(), T) / mobility())
    step("The gain factor follows the mobility", slowing, r"\dot\beta/\beta")
    step(r"Apply the chain rule, through $\beta$ and $V_T$, to", quantity)
    rates = {beta: beta * slowing, V_T: dV_T}
    return sp.Add(*(sp.factor(sp.diff(quantity, s) / quantity) * rates[s] for s in rates))


@derived(r"\frac{1}{I_{Dsat}} \frac{dI_{Dsat}}{dT}", unit="1/K")
def saturation_coefficient() -> sp.Expr:
    """The square law's current in saturation. The transconductance has half the second term."""
    return _relative_rate(strong.saturation_current())


@derived(r"\frac{1}{g} \frac{dg}{dT}", unit="1/K")
def conductance_coefficient() -> sp.Expr:
    """β (V_GS − V_T), which is both g_m in saturation and g_d at zero drain voltage."""
    return _relative_rate(sp.diff(strong.square_law(), V_DS).subs(V_DS, 0))


@derived("V_{ZTC}", unit="V")
def saturation_crossing() -> sp.Expr:
    """The gate voltage at which the saturation current does not depend on temperature."""
    return sp.expand(sp.solve(saturation_coefficient(), V_GS)[0])


@derived("V_{ZTC}", unit="V")
def linear_crossing() -> sp.Expr:
    """The same for the current below pinch-off."""
    balance = step("The two effects cancel where", sp.Eq(_relative_rate(strong.square_law()), 0))
    return sp.expand(sp.solve(balance, V_GS)[0])
