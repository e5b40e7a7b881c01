"""How fast electrons can cross a barrier: the ballistic limit, and its join with diffusion."""

import sympy as sp

from mosbook.equations.algebra import Quantity, definition, derived, premise, step
from mosbook.equations.double_gate.improved import R_n, barrier_current
from mosbook.equations.symbols import I_D, V_DS, W, mu, phi_t, q

m_c = Quantity("m_c", "m_c", "kg", "mass of an electron along the channel", positive=True)
v = Quantity("v", "v", "m/s", "velocity of an electron along the channel")
v_T = Quantity("v_T", "v_T", "m/s", "thermal velocity of a one-way stream", positive=True)
mfp = Quantity("mfp", r"\lambda_0", "m", "mean free path for backscattering", positive=True)
L_b = Quantity("L_b", "L_b", "m", "effective length of the barrier", positive=True)
N_top = Quantity("N_top", r"N_\text{top}", "m⁻²", "least of N along the channel", positive=True)
I_B = Quantity("I_B", "I_B", "A", "ballistic limit of the current")
V_in = Quantity("V_in", "V_-", "V", "quasi-Fermi potential just before the top of the barrier")
V_out = Quantity("V_out", "V_+", "V", "quasi-Fermi potential just after the top of the barrier")


@premise("f(v)", unit="s/m")
def velocity_distribution() -> sp.Expr:
    """Maxwell's law: the share of the electrons per unit of velocity along the channel."""
    return sp.sqrt(m_c / (2 * sp.pi * q * phi_t)) * sp.exp(-m_c * v**2 / (2 * q * phi_t))


@derived(v_T)
def thermal_velocity() -> sp.Expr:
    """The mean velocity of those that move forward."""
    flux = sp.integrate(v * velocity_distribution(), (v, 0, sp.oo))
    step("The forward flux per electron, which half of them carry", flux, r"\int_0^\infty v f\,dv")
    return 2 * flux


@premise(I_D)
def emission() -> sp.Expr:
    """Two streams cross the top, each with half the electrons that its own side would put there."""
    return q * W * v_T * N_top / 2 * (sp.exp(-V_in / phi_t) - sp.exp(-V_out / phi_t))


@derived(I_B)
def ballistic_current() -> sp.Expr:
    """If nothing scatters, the streams come straight from the source and the drain."""
    return emission().subs({V_in: 0, V_out: V_DS})


@definition(mfp)
def mean_free_path() -> sp.Expr:
    """The diffusion constant over the one-way flux per electron."""
    return 2 * mu * phi_t / v_T


@definition(L_b)
def barrier_length() -> sp.Expr:
    """The length of a flat barrier of the same height and the same resistance."""
    return N_top * R_n


@derived(I_D)
def scattering_current() -> sp.Expr:
    """Electrons diffuse up to the top, are emitted over it, and diffuse on to the drain.

    Each stage carries the same current, and takes a part of the fall of exp(-V/φ_t) in proportion
    to it. The parts add up to the whole fall, from the source to the drain.
    """
    whole, top = 1 - sp.exp(-V_DS / phi_t), sp.exp(-V_in / phi_t) - sp.exp(-V_out / phi_t)
    slopes = step(
        r"Diffusion, before and after the top, takes this much of the fall of $e^{-V/\phi_t}$",
        I_D * whole / barrier_current(),
    )
    jump = step("Emission over the top takes", I_D * top / emission())
    step("Together they take the whole fall", sp.Eq(slopes + jump, whole))
    found = whole / sp.factor((slopes + jump) / I_D)
    (mobility,) = sp.solve(mean_free_path() - mfp, mu)
    (resistance,) = sp.solve(barrier_length() - L_b, R_n)
    return I_B * sp.factor((found / ballistic_current()).subs({mu: mobility, R_n: resistance}))
