"""The source's current and swing: diffusion over the lowest point of the surface potential."""

import sympy as sp
from sympy.codegen.cfunctions import expm1

from mosbook.equations.algebra import Quantity, derived, premise, step
from mosbook.equations.double_gate.amplitudes import drain_pull, first_constants, source_pull
from mosbook.equations.double_gate.potential import (
    C_1,
    C_2,
    V_1,
    V_2,
    A,
    B,
    film_potential,
    linear_coefficient,
    parabola,
    quadratic_coefficient,
    solution,
)
from mosbook.equations.symbols import (
    I_D,
    N_A,
    V_DS,
    V_GS,
    L,
    S,
    W,
    lam,
    mu,
    n_i,
    phi_t,
    psi_s,
    q,
    t_si,
    x,
    y,
)

n = Quantity("n", "n", "m⁻³", "electron density", positive=True)
K = Quantity("K", "K", "A/m", "prefactor of the subthreshold current")
psi_min = Quantity("psi_min", r"\psi_{\min}", "V", "lowest surface potential")
psi_c = Quantity("psi_c", r"\psi_c", "V", "potential at the centre of the film")
psi = Quantity("psi", r"\psi", "V", "electrostatic potential")
E_s = Quantity("E_s", "E_s", "V/m", "mean field between the surface and the centre", nonzero=True)
eta = Quantity("eta", r"\eta", "1", "share of a gate-voltage step that reaches the surface")


@derived(psi_min, source="18")
def first_minimum() -> sp.Expr:
    """The first gate's solution where its slope vanishes, for positive A₁ and B₁."""
    a, b, growth = sp.symbols("a b growth", positive=True)
    potential = solution(1).subs({A[1]: a, B[1]: b, x: lam * sp.log(growth)})
    step("The slope must vanish", sp.Eq(solution(1).diff(x), 0))
    (root,) = sp.solve(potential.diff(growth), growth)
    step("It does so where", (root**2).subs({a: A[1], b: B[1]}), sp.exp(2 * x / lam))
    return potential.subs(growth, root).subs(sp.sqrt(a * b), sp.sqrt(A[1] * B[1]))


@premise("J_n", source="15", unit="A/m²")
def diffusion() -> sp.Expr:
    """Electrons diffuse from the top of the barrier, down a gradient as long as the channel."""
    return q * mu * phi_t * n / L * (1 - sp.exp(-V_DS / phi_t))


@premise(n, source="16")
def electron_density() -> sp.Expr:
    """Boltzmann's law, for electrons in equilibrium with the source."""
    return n_i**2 / N_A * sp.exp(psi / phi_t)


@derived(K, source="19")
def prefactor() -> sp.Expr:
    """The current per unit depth, less its Boltzmann factor."""
    return W * diffusion().subs(n, electron_density()).subs(psi, 0)


@derived(I_D, source="19")
def current_integral() -> sp.Expr:
    """The current density, summed over the cross-section through the minimum."""
    factor = W * diffusion().subs(n, electron_density()) / prefactor()
    return K * sp.Integral(factor, (y, 0, t_si))


@derived("y_m", source="21", unit="m")
def turning_depth() -> sp.Expr:
    """The depth at which the parabola turns."""
    slope = step("Its slope", parabola().diff(y), r"\partial\psi/\partial y")
    (depth,) = sp.solve(slope, y)
    return sp.cancel(depth.subs({C_1: linear_coefficient(), C_2: quadratic_coefficient()}))


@derived(psi_c, source="17")
def centre_potential() -> sp.Expr:
    """The parabola at its turning point."""
    return film_potential().subs({y: turning_depth(), psi_s: psi_min})


@derived(E_s, source="25")
def mean_field() -> sp.Expr:
    """The slope of the straight line that replaces each half of the parabola."""
    return sp.factor((psi_c - psi_min) / turning_depth())


@derived(I_D, source="21-24")
def linearised_current() -> sp.Expr:
    """Twice the integral over half of the film, with the potential along that straight line."""
    (integral,) = current_integral().atoms(sp.Integral)
    half = sp.Integral(integral.function / E_s, (psi, psi_min, psi_c))
    both = current_integral().subs(integral, 2 * half)
    step(r"Along a straight line $dy = d\psi/E_s$, and there are two halves", both, I_D)
    primitive = sp.integrate(half.function, psi)
    return sp.factor(both.subs(half, primitive.subs(psi, psi_c) - primitive.subs(psi, psi_min)))


@derived(I_D)
def current() -> sp.Expr:
    """The same, without the 0/0 of a flat cross-section. The centre is z φ_t above the surface."""
    z = sp.Dummy(real=True)
    exact = linearised_current().subs(E_s, mean_field()).subs(psi_c, psi_min + z * phi_t)
    flat = step("For a flat one, by l'Hôpital's rule", sp.expand(exact * z).diff(z).subs(z, 0), I_D)
    bowing = sp.factor(sp.expand(exact / flat)).subs(sp.exp(z) - 1, expm1(z))
    rise = (psi_c - psi_min) / phi_t
    return flat * sp.Piecewise((1, sp.Eq(rise, 0)), (bowing.subs(z, rise), True))


@premise(S, source="26")
def swing() -> sp.Expr:
    """The gate voltage for a decade of current, if the current follows the surface minimum."""
    return phi_t * sp.log(10) / eta


def _per_gate_volt(expr: sp.Expr) -> sp.Expr:
    """The derivative with respect to V_GS, on which A₁ and B₁ depend through V₁ and V₂."""
    pulls = {V_1: source_pull(), V_2: drain_pull()}
    total = expr.diff(V_GS)
    for constant in first_constants():
        rate = sp.factor(constant.rhs.subs(pulls).diff(V_GS))
        step("Per volt on the gate", rate, rf"\partial {constant.lhs.tex}/\partial V_{{GS}}")
        total += expr.diff(constant.lhs) * rate
    return total


@derived(eta, source="27")
def first_control() -> sp.Expr:
    """The derivative of the first gate's minimum with respect to the gate voltage."""
    root = sp.sqrt(A[1] * B[1])
    return 1 - sp.factor(sp.expand((1 - _per_gate_volt(first_minimum())) * root)) / root


@derived(r"\eta(x)", unit="1")
def gate_control() -> sp.Expr:
    """The derivative of the surface potential at a fixed place.

    The constants of the three gates differ by terms without V_GS, so it holds under all of them.
    """
    falling, rising, decay = sp.symbols("falling rising decay", positive=True)
    loss = 1 - _per_gate_volt(solution(1))
    loss = loss.xreplace({sp.exp(-x / lam): falling, sp.exp(x / lam): rising / decay})
    loss = sp.factor(loss.subs(L, -lam * sp.log(decay)))
    names = {falling: -x / lam, rising: (x - L) / lam, decay: -L / lam}
    return 1 - loss.xreplace({name: sp.exp(power) for name, power in names.items()})
