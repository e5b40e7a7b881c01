"""Bulk silicon and its oxide: the relations that every chapter starts from."""

import sympy as sp

from mosbook.equations.algebra import Quantity, derived, empirical
from mosbook.equations.symbols import (
    N_A,
    C_ox,
    E_g,
    T,
    V_bi,
    W_d,
    eps_ox,
    eps_si,
    k_B,
    n_i,
    phi_F,
    phi_t,
    psi_s,
    q,
    t_ox,
    y,
)

T_ref = Quantity("T_ref", "T_0", "K", "reference temperature, 300 K", positive=True)
E_g_ref = Quantity("E_g_ref", "E_{g0}", "V", "band gap of silicon at 300 K", positive=True)
n_i_ref = Quantity("n_i_ref", "n_{i0}", "m⁻³", "intrinsic density at 300 K", positive=True)


@empirical(phi_t)
def thermal_voltage() -> sp.Expr:
    """The thermal energy per elementary charge."""
    return k_B * T / q


@empirical(E_g)
def band_gap() -> sp.Expr:
    """Varshni's law with silicon's usual coefficients, anchored to the gap at 300 K."""
    narrowing = sp.Float(4.73e-4) * T**2 / (T + 636)
    return E_g_ref + narrowing.subs(T, T_ref) - narrowing


@derived(n_i)
def intrinsic_density() -> sp.Expr:
    """Mass action with densities of states that grow as T^(3/2), scaled to the value at 300 K."""
    law = T ** sp.Rational(3, 2) * sp.exp(-q * E_g / (2 * k_B * T))
    return n_i_ref * sp.powsimp(law / law.subs({T: T_ref, E_g: E_g_ref}))


@derived(phi_F)
def fermi_potential() -> sp.Expr:
    """The potential at which Boltzmann's majority density equals the doping."""
    potential = sp.Dummy(real=True)
    (root,) = sp.solve(n_i * sp.exp(potential / phi_t) - N_A, potential)
    return phi_t * sp.logcombine(sp.expand(sp.expand_log(root) / phi_t))


@derived(V_bi)
def built_in_potential() -> sp.Expr:
    """The step in Fermi potential to a source whose Fermi level lies at its band edge."""
    return E_g / 2 + fermi_potential()


@empirical(C_ox)
def oxide_capacitance() -> sp.Expr:
    """A parallel-plate capacitor."""
    return eps_ox / t_ox


@derived(W_d)
def depletion_width() -> sp.Expr:
    """Poisson's equation for bare dopants, integrated twice from the edge of the neutral body."""
    field = sp.integrate(q * N_A / eps_si, (y, y, W_d))
    bending = sp.Dummy(positive=True)
    (width,) = sp.solve(sp.integrate(field, (y, 0, W_d)) - bending, W_d)
    return sp.sqrt((width**2).subs(bending, psi_s), evaluate=False)
