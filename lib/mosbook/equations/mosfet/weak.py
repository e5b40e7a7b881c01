"""Weak inversion: the diffusion current below threshold, and its swing."""

import sympy as sp

from mosbook.equations.algebra import Quantity, derived, empirical, premise, printed
from mosbook.equations.capacitor import depletion
from mosbook.equations.capacitor.symbols import C_d, gamma
from mosbook.equations.mosfet import strong
from mosbook.equations.mosfet.symbols import V, V_Dsat, beta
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
)

n_s = Quantity("n_s", "n_s", "m⁻³", "electron density at the surface", positive=True)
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
    depth, field = sp.symbols("depth field", positive=True)
    thickness = sp.integrate(sp.exp(-field * depth / phi_t), (depth, 0, sp.oo))
    return thickness.subs(field, C_ox * _oxide_voltage() / eps_si)


@derived(I_D)
def subthreshold_current() -> sp.Expr:
    """Fick's law between the two ends, with Einstein's diffusivity μ φ_t."""
    source = surface_density().subs(V, 0)
    exponent = sp.expand(sp.log(surface_density().subs(V, V_DS) / source).expand(force=True))
    per_density = q * mu * phi_t * W * layer_thickness() / L * beta / strong.gain_factor()
    per_density *= gamma**2 / depletion.body_factor() ** 2
    return per_density * source * (1 - sp.exp(exponent))


@derived(S)
def swing() -> sp.Expr:
    """The gate voltage that raises the exponential of the current by a decade."""
    decades = sp.diff(surface_density(), psi_s) / surface_density() / sp.log(10)
    oxide = sp.diff(_oxide_voltage(), psi_s)  # the change of the depletion charge over C_ox
    return sp.diff(depletion.depleted_gate_voltage(), psi_s).subs(oxide, C_d / C_ox) / decades


@empirical("f_j")
def joining_factor() -> sp.Expr:
    """Our join: above threshold the diffusion current leaves at its own slope and levels off."""
    return 2 - sp.exp(-V_Dsat / phi_t)


@printed(I_D)
def printed_subthreshold_current() -> sp.Expr:
    """The lecture's diffusion current, without a body bias."""
    thickness = sp.sqrt(eps_si / (2 * q * N_A * psi_s), evaluate=False)
    density = n_i**2 / N_A * sp.exp(psi_s / phi_t)
    return mu * W / L * phi_t**2 * q * thickness * density * (1 - sp.exp(-V_DS / phi_t))
