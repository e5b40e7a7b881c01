"""The surface that the improved model needs: an inversion layer, and the two overlaps."""

import sympy as sp

from mosbook.equations.algebra import Quantity, derived, empirical
from mosbook.equations.quasi_2d import psi_0
from mosbook.equations.strained_nmos.bands import E_gs, N_cs
from mosbook.equations.strained_nmos.exchange import N_e, V_acc, electrode_level
from mosbook.equations.strained_nmos.potential import (
    E_Fv,
    consistent_width,
    long_channel_potential,
    psi_T,
)
from mosbook.equations.symbols import (
    N_A,
    V_FB,
    V_GS,
    C_ox,
    L,
    V_bi,
    W_d,
    eps_si,
    phi_t,
    psi_s,
    q,
    x,
)

N_sd = Quantity("N_sd", "N_{sd}", "m⁻³", "doping of the source and drain", positive=True)
V_ch = Quantity("V_ch", "V_c", "V", "voltage of the channel's electrons, from the source")
u_n = Quantity("u_n", "u", "1", "potential that the inversion layer screens, in kT", positive=True)
u_S = Quantity("u_S", "u_S", "1", "screened potential at the source, in kT", positive=True)
u_D = Quantity("u_D", "u_D", "1", "screened potential at the drain, in kT", positive=True)
Q_inv = Quantity("Q_inv", "Q_i", "C/m²", "size of the inversion charge", positive=True)


@derived(V_bi)
def band_edge_potential() -> sp.Expr:
    """The potential that brings the conduction band down to the body's Fermi level."""
    return E_gs - E_Fv


@derived(psi_T)
def inversion_potential() -> sp.Expr:
    """The potential at which the surface holds as many electrons as the body does holes."""
    (root,) = sp.solve(N_cs * sp.exp((psi_T - V_bi) / phi_t) - N_A, psi_T)
    return V_bi + phi_t * sp.logcombine(sp.expand((root - V_bi) / phi_t))


@derived(Q_inv)
def inversion_charge() -> sp.Expr:
    """To lower the surface by u kT, electrons must charge the oxide and the depletion layer."""
    return (C_ox + eps_si / W_d) * phi_t * u_n


@derived(psi_s)
def screened_potential() -> sp.Expr:
    """The potential of a long channel with its inversion layer."""
    return psi_0 - phi_t * u_n


@derived(V_ch)
def channel_voltage() -> sp.Expr:
    """The Fermi level of the electrons, from the first integral of Poisson's equation."""
    depleted = q * N_A * W_d
    density = sp.factor((Q_inv + depleted) ** 2 - depleted**2) / (2 * eps_si * q * phi_t)
    return screened_potential() - V_bi - phi_t * sp.log(density / N_cs)


@derived(u_n)
def newton_step() -> sp.Expr:
    """One step of Newton's method in ln u, towards the charge at a given channel voltage."""
    excess = channel_voltage().subs(Q_inv, inversion_charge()) - V_ch
    return u_n * sp.exp(-excess / (u_n * excess.diff(u_n)))


@derived(u_n)
def charge_profile() -> sp.Expr:
    """Drift and diffusion carry one current, so u²/2 + u runs straight from source to drain."""
    flow = sp.integrate(u_n + 1, u_n)
    source, drain = flow.subs(u_n, u_S), flow.subs(u_n, u_D)
    here = source + sp.factor(drain - source) * x / L
    value = sp.Dummy(positive=True)
    (root,) = sp.solve(flow - value, u_n)
    conjugate = root + 2  # so that a small charge is not lost in the difference
    return (sp.expand(root * conjugate) / conjugate).subs(value, here)


@empirical(psi_s)
def junction_potential() -> sp.Expr:
    """The potential of the neutral source, whose Fermi level lies above the band edge."""
    return V_bi + phi_t * sp.log(N_sd / N_cs)


@empirical(psi_s)
def overlap_potential() -> sp.Expr:
    """An n⁺ surface at the voltage V_c: depleted as the body is, or else accumulated."""
    bulk = junction_potential() + V_ch
    drive = V_GS - V_FB - bulk
    depleted = long_channel_potential().subs(W_d, consistent_width())
    depleted = depleted.subs({N_A: N_sd, V_FB: 0, V_GS: -drive}, simultaneous=True)
    accumulated = V_bi + V_ch + phi_t * electrode_level().subs({N_e: N_sd, V_acc: drive})
    return sp.Piecewise((bulk - depleted, drive < 0), (accumulated, True))
