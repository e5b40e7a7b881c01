"""Weak inversion: the diffusion current below threshold, and its swing."""

import sympy as sp

from mosbook.equations.algebra import Quantity, derived, premise, printed, step
from mosbook.equations.capacitor import depletion
from mosbook.equations.capacitor.symbols import C_d, gamma
from mosbook.equations.capacitor.well import E_s
from mosbook.equations.mosfet import strong
from mosbook.equations.mosfet.symbols import U_0, V, V_Dsat, beta
from mosbook.equations.symbols import (
    I_D,
    N_A,
    V_BS,
    V_DS,
    C_ox,
    L,
    S,
    W,
    eps_si,
    mu,
    n_i,
    phi_t,
    psi_s,
    q,
    y,
)

n_s = Quantity("n_s", "n_s", "m⁻³", "electron density at the surface", positive=True)
n_slope = Quantity("n_slope", "n", "", "slope factor, 1 + C_d/C_ox", positive=True)
d_eff = Quantity("d_eff", "d_{eff}", "m", "thickness of the weak inversion layer", positive=True)


def _oxide_voltage() -> sp.Expr:
    return gamma * depletion.depleted_gate_voltage().coeff(gamma)


@premise(n_s)
def surface_density() -> sp.Expr:
    """Boltzmann's law where the electrons' quasi-Fermi potential is V − V_BS above the body's."""
    return n_i**2 / N_A * sp.exp((psi_s + V_BS - V) / phi_t)


@derived(d_eff)
def layer_thickness() -> sp.Expr:
    """The integral over the depth of a density that decays in the depletion layer's field."""
    field = step("The field at the surface.", C_ox * _oxide_voltage() / eps_si, E_s)
    decay = sp.powsimp(surface_density().subs(psi_s, psi_s - E_s * y) / surface_density())
    decay = step(
        "Below the surface the density decays as", sp.exp(sp.expand(decay.args[0])), "n/n_s"
    )
    return sp.integrate(decay, (y, 0, sp.oo)).subs(E_s, field)


@derived(I_D)
def subthreshold_current() -> sp.Expr:
    """Fick's law between the two ends, with Einstein's diffusivity μ φ_t."""
    source = surface_density().subs(V, 0)
    exponent = sp.expand(sp.log(surface_density().subs(V, V_DS) / source).expand(force=True))
    step("The density at the source.", source, "n_s(0)")
    step("At the drain it is smaller by the factor", sp.exp(exponent), "n_s(L)/n_s(0)")
    per_density = q * mu * phi_t * W * layer_thickness() / L
    step("The density falls in a straight line.", per_density, r"\frac{I_D}{n_s(0) - n_s(L)}")
    per_density *= beta / strong.gain_factor()
    per_density *= gamma**2 / depletion.body_factor() ** 2
    return per_density * source * (1 - sp.exp(exponent))


@derived(S)
def swing() -> sp.Expr:
    """The gate voltage that raises the exponential of the current by a decade."""
    decades = sp.diff(surface_density(), psi_s) / surface_density() / sp.log(10)
    oxide = sp.diff(_oxide_voltage(), psi_s)  # the change of the depletion charge over C_ox
    step("The decades of current for each volt at the surface.", decades, r"d\log_{10} I_D/d\psi_s")
    divider = slope_factor().subs(oxide, C_d / C_ox)
    return step("The gate voltage for each volt at the surface.", divider, n_slope) / decades


@derived(n_slope)
def slope_factor() -> sp.Expr:
    """The gate voltage that it takes to move the depleted surface by one volt."""
    return sp.diff(depletion.depleted_gate_voltage(), psi_s)


@premise("f_j", unit="")
def joining_factor() -> sp.Expr:
    """Our join: above threshold the diffusion current leaves at its own slope and levels off."""
    return 2 - sp.exp(-V_Dsat / phi_t)


@premise("f_{max}", unit="")
def joining_ceiling() -> sp.Expr:
    """Our join: no current rises faster than the diffusion current would if it went on."""
    return sp.exp(V_Dsat / phi_t)


@premise("V_{ov,eff}", unit="V")
def eased_overdrive() -> sp.Expr:
    """Our join: the overdrive, with an exponential foot where its square would rise too steeply."""
    knee = 2 * n_slope * phi_t
    return sp.Piecewise((knee * sp.exp(U_0 / knee - 1), knee > U_0), (U_0, True))


@printed(I_D)
def printed_subthreshold_current() -> sp.Expr:
    """The lecture's diffusion current, without a body bias."""
    thickness = sp.sqrt(eps_si / (2 * q * N_A * psi_s), evaluate=False)
    density = n_i**2 / N_A * sp.exp(psi_s / phi_t)
    return mu * W / L * phi_t**2 * q * thickness * density * (1 - sp.exp(-V_DS / phi_t))
