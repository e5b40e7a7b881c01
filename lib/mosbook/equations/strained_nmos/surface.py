"""The surface with classical electrons: an inversion layer, and the two overlaps."""

import sympy as sp

from mosbook.equations.algebra import Quantity, derived, premise, step
from mosbook.equations.quasi_2d import psi_0
from mosbook.equations.strained_nmos.bands import E_gs, N_cs
from mosbook.equations.strained_nmos.exchange import (
    N_e,
    V_acc,
    electrode_level,
    n_e,
    pressure_balance,
)
from mosbook.equations.strained_nmos.potential import (
    E_Fv,
    consistent_width,
    depletion_charge,
    depletion_width,
    long_channel_potential,
    oxide_voltage,
    psi_T,
)
from mosbook.equations.symbols import N_A, V_FB, V_GS, C_ox, L, V_bi, W_d, phi_t, psi_s, x

N_sd = Quantity("N_sd", "N_{sd}", "m⁻³", "doping of the source and drain", positive=True)
V_ch = Quantity("V_ch", "V_c", "V", "voltage of the channel's electrons, from the source")
u_n = Quantity("u_n", "u", "1", "potential that the inversion layer screens, in kT", positive=True)
u_S = Quantity("u_S", "u_S", "1", "screened potential at the source, in kT", positive=True)
u_D = Quantity("u_D", "u_D", "1", "screened potential at the drain, in kT", positive=True)
Q_inv = Quantity("Q_inv", "Q_i", "C/m²", "size of the inversion charge", positive=True)


@premise("n_s", unit="m⁻³")
def electron_density() -> sp.Expr:
    """Boltzmann's law at the surface. In the body the band edge lies E_gs - E_Fv above the Fermi
    level, and the potential pulls it down."""
    return N_cs * sp.exp((psi_s - V_ch - E_gs + E_Fv) / phi_t)


def _potential_for(density: sp.Expr) -> sp.Expr:
    """The potential at which electrons in equilibrium with the source have that density."""
    (root,) = sp.solve(electron_density().subs(V_ch, 0) - density, psi_s, check=False)
    rest, logs = sp.expand(sp.expand_log(root, force=True)).as_independent(sp.log, as_Add=True)
    return rest + phi_t * sp.logcombine(sp.expand(logs / phi_t), force=True)


@derived(V_bi)
def band_edge_potential() -> sp.Expr:
    """The potential that brings the conduction band down to the body's Fermi level."""
    return _potential_for(N_cs)


@derived(psi_T)
def inversion_potential() -> sp.Expr:
    """The potential at which the surface holds as many electrons as the body does holes."""
    return _potential_for(N_A) - band_edge_potential() + V_bi


@premise(psi_s)
def screened_potential() -> sp.Expr:
    """An inversion layer pulls the surface of a long channel down by u kT."""
    return psi_0 - phi_t * u_n


@derived(Q_inv)
def inversion_charge() -> sp.Expr:
    """To do so, its electrons must charge the oxide and the depletion layer."""
    (bending,) = sp.solve(depletion_width() ** 2 - W_d**2, psi_0)
    depleted = depletion_charge().diff(W_d) / bending.diff(W_d)
    step("The acceptors' capacitance", depleted, "C_d")
    return (-C_ox * oxide_voltage().diff(psi_s) + depleted) * (psi_0 - screened_potential())


@derived(V_ch)
def channel_voltage() -> sp.Expr:
    """The Fermi level of the electrons, from the first integral of Poisson's equation."""
    balance = pressure_balance().subs({N_e: 0, V_acc: 1 / C_ox})
    (per_square,) = sp.solve(balance, n_e, check=False)
    depleted = depletion_charge()
    density = sp.factor((Q_inv + depleted) ** 2 - depleted**2) * per_square
    step("The electrons' pressure bears what they add to the field's energy", density, "n_s")
    needed = _potential_for(n_e) - band_edge_potential() + V_bi
    return screened_potential() - needed.subs(n_e, density)


@derived(u_n)
def newton_step() -> sp.Expr:
    """One step of Newton's method in ln u, towards the charge at a given channel voltage."""
    excess = channel_voltage().subs(Q_inv, inversion_charge()) - V_ch
    step("What is left to cancel", excess, "F(u)")
    return u_n * sp.exp(-excess / (u_n * excess.diff(u_n)))


@premise()
def constant_current() -> sp.Eq:
    """The drain current is the same at every x. Drift goes as u du/dx, and diffusion as du/dx."""
    u = sp.Function("u", unit="1")(x)
    return sp.Eq(sp.Derivative((u + 1) * u.diff(x), x), 0)


@derived(u_n)
def charge_profile() -> sp.Expr:
    """Drift and diffusion carry one current, so u²/2 + u runs straight from source to drain."""
    current = constant_current().lhs.expr
    (slope,) = current.atoms(sp.Derivative)
    flow = sp.integrate(current.subs(slope, 1).subs(slope.expr, u_n), u_n)
    source, drain = flow.subs(u_n, u_S), flow.subs(u_n, u_D)
    here = step("Integrate twice", source + sp.factor(drain - source) * x / L, flow)
    value = sp.Dummy(positive=True)
    (root,) = sp.solve(flow - value, u_n)
    conjugate = root + 2  # so that a small charge is not lost in the difference
    return (sp.expand(root * conjugate) / conjugate).subs(value, here)


@derived(psi_s)
def junction_potential() -> sp.Expr:
    """The potential of the neutral source, whose Fermi level lies above the band edge."""
    return _potential_for(N_sd) - band_edge_potential() + V_bi


@derived(psi_s)
def overlap_potential() -> sp.Expr:
    """An n⁺ surface at the voltage V_c: depleted as the body is, or else accumulated."""
    bulk = junction_potential() + V_ch
    drive = V_GS - V_FB - bulk
    depleted = long_channel_potential().subs(W_d, consistent_width())
    depleted = depleted.subs({N_A: N_sd, V_FB: 0, V_GS: -drive}, simultaneous=True)
    accumulated = V_bi + V_ch + phi_t * electrode_level().subs({N_e: N_sd, V_acc: drive})
    return sp.Piecewise((bulk - depleted, drive < 0), (accumulated, True))
