"""Bulk silicon and its oxide: the relations that every chapter starts from."""

import sympy as sp

from mosbook import constants
from mosbook.equations.algebra import Quantity, definition, derived, empirical, premise, step
from mosbook.equations.symbols import (
    N_A,
    C_ox,
    E_g,
    S,
    T,
    V_bi,
    W_d,
    eps_0,
    eps_ox,
    eps_si,
    k_B,
    n_i,
    phi_F,
    phi_t,
    psi,
    psi_s,
    q,
    t_ox,
    y,
)

T_ref = Quantity("T_ref", "T_0", "K", "reference temperature, 300 K", positive=True)
E_g_ref = Quantity("E_g_ref", "E_{g0}", "V", "band gap of silicon at 300 K", positive=True)
n_i_ref = Quantity("n_i_ref", "n_{i0}", "m⁻³", "intrinsic density at 300 K", positive=True)
kappa = Quantity(
    "kappa", r"\kappa_{ox}", "", "dielectric constant of the gate insulator", positive=True
)
eps_sio2 = Quantity(
    "eps_sio2",
    r"\varepsilon_{SiO_2}",
    "F/m",
    "permittivity of SiO₂, 3.9 ε₀",
    positive=True,
    value=constants.eps_ox,
)


@definition(phi_t)
def thermal_voltage() -> sp.Expr:
    """The thermal energy per elementary charge."""
    return k_B * T / q


@empirical(E_g, unbalanced="Varshni's two coefficients are in V/K and K")
def band_gap() -> sp.Expr:
    """Varshni's law with silicon's usual coefficients, anchored to the gap at 300 K."""
    narrowing = sp.Float(4.73e-4) * T**2 / (T + 636)
    return E_g_ref + narrowing.subs(T, T_ref) - narrowing


@premise(n_i)
def intrinsic_density() -> sp.Expr:
    """Mass action with densities of states that grow as T^(3/2), scaled to the value at 300 K."""
    law = T ** sp.Rational(3, 2) * sp.exp(-q * E_g / (2 * k_B * T))
    return n_i_ref * sp.powsimp(law / law.subs({T: T_ref, E_g: E_g_ref}))


@premise("p", unit="m⁻³")
def hole_density() -> sp.Expr:
    """Boltzmann's law for holes, where the potential is ψ above the neutral body's."""
    return n_i * sp.exp((phi_F - psi) / phi_t)


@premise("n", unit="m⁻³")
def electron_density() -> sp.Expr:
    """Boltzmann's law for electrons, in equilibrium with those holes."""
    return n_i * sp.exp((psi - phi_F) / phi_t)


@derived(phi_F)
def fermi_potential() -> sp.Expr:
    """The Fermi potential at which the neutral body has as many holes as acceptors."""
    neutral = step(
        "In the body ψ = 0, and each acceptor has its hole.",
        sp.Eq(hole_density().subs(psi, 0), N_A),
    )
    potential = sp.Dummy(real=True)
    (root,) = sp.solve(neutral.subs(phi_F, potential), potential)
    return phi_t * sp.logcombine(sp.expand(sp.expand_log(root) / phi_t))


@derived(V_bi)
def built_in_potential() -> sp.Expr:
    """The step in Fermi potential to a source whose Fermi level lies at its band edge."""
    return E_g / 2 + fermi_potential()


@definition(eps_ox)
def insulator_permittivity() -> sp.Expr:
    """The dielectric constant is the permittivity over that of the vacuum."""
    return kappa * eps_0


@definition(C_ox)
def oxide_capacitance() -> sp.Expr:
    """A parallel-plate capacitor."""
    return eps_ox / t_ox


@definition("t_{eq}", unit="m")
def equivalent_thickness() -> sp.Expr:
    """The thickness of silicon dioxide that has the same capacitance."""
    return eps_sio2 / oxide_capacitance()


@premise(r"\frac{d^2\psi}{dy^2}", unit="V/m²")
def depleted_poisson() -> sp.Expr:
    """Poisson's equation where the only charge is that of bare acceptors."""
    return q * N_A / eps_si


@derived(W_d)
def depletion_width() -> sp.Expr:
    """Poisson's equation for bare dopants, integrated twice from the edge of the neutral body."""
    field = depleted_poisson() * sp.integrate(1, (y, y, W_d))
    step("Integrate from the edge of the layer, where the field is zero.", field, r"\mathcal{E}")
    drop = step(
        "Integrate again, across the layer.", sp.integrate(sp.expand(field), (y, 0, W_d)), psi_s
    )
    bending = sp.Dummy(positive=True)
    (width,) = sp.solve(drop - bending, W_d)
    return sp.sqrt((width**2).subs(bending, psi_s), evaluate=False)


@derived(S)
def ideal_swing() -> sp.Expr:
    """The change of potential that multiplies Boltzmann's density by ten."""
    return sp.log(10) / sp.cancel(electron_density().diff(psi) / electron_density())
