"""The source's potential: a parabola across the film, and exponentials along each of the gates."""

import sympy as sp

from mosbook.equations.algebra import Quantity, derived, premise, shared, step
from mosbook.equations.quasi_2d import psi_0
from mosbook.equations.symbols import (
    N_A,
    V_DS,
    V_FB,
    V_GS,
    L,
    V_bi,
    eps_0,
    eps_si,
    lam,
    psi_s,
    q,
    t_si,
    x,
    y,
)

t_f = Quantity("t_f", "t_f", "m", "thickness of the gate dielectric", positive=True)
eps_f = Quantity("eps_f", r"\varepsilon_f", "1", "dielectric constant of the gate", positive=True)
L_1 = Quantity("L_1", "L_1", "m", "length of the control gate, by the source", positive=True)
L_2 = Quantity("L_2", "L_2", "m", "length of the middle gate", positive=True)
L_3 = Quantity("L_3", "L_3", "m", "length of the gate by the drain", positive=True)
C_1 = Quantity("C_1", "C_1", "V/m", "linear coefficient of the parabola")
C_2 = Quantity("C_2", "C_2", "V/m²", "quadratic coefficient of the parabola")
D = Quantity("D", "D", "V/m²", "forcing term of the surface equation")
V_1 = Quantity("V_1", "V_1", "V", "pull of the source on the channel")
V_2 = Quantity("V_2", "V_2", "V", "pull of the drain and the screen gates on the channel")

GATES = (1, 2, 3)
A = {j: Quantity(f"A_{j}", f"A_{j}", "V", "amplitude of the rising exponential") for j in GATES}
B = {j: Quantity(f"B_{j}", f"B_{j}", "V", "amplitude of the falling exponential") for j in GATES}
P = {j: Quantity(f"P_{j}", f"P_{j}", "V", "gate voltage lost on the way in") for j in GATES}
A_j = Quantity("A_j", "A_j", "V", "amplitude of the rising exponential under gate j")
B_j = Quantity("B_j", "B_j", "V", "amplitude of the falling exponential under gate j")
P_j = Quantity("P_j", "P_j", "V", "gate voltage lost on the way in, under gate j")
JOINTS = {1: L_1, 2: L_1 + L_2}

psi = sp.Function("psi", unit="V")(x, y)
surface = sp.Function("psi_s", unit="V")(x)
under = {j: sp.Function(f"psi_s{j}", unit="V") for j in GATES}


@premise(source="1")
def poisson() -> sp.Eq:
    """Below threshold the only charge in the film is that of its acceptors."""
    return sp.Eq(psi.diff(x, 2) + psi.diff(y, 2), q * N_A / eps_si)


@premise(psi, source="2")
def parabola() -> sp.Expr:
    """Across a thin film the potential is taken to be a parabola."""
    return psi_s + C_1 * y + C_2 * y**2


@premise(source="3, 4")
def gate_conditions() -> sp.Tuple:
    """At each face the flux in the silicon is that in the dielectric, a plate capacitor."""
    return sp.Tuple(
        *(
            sp.Eq(
                eps_si * sp.Subs(psi.diff(y), y, face),
                eps_0 * eps_f * (sign * (psi.subs(y, face) - V_GS + V_FB)) / t_f,
            )
            for face, sign in ((0, 1), (t_si, -1))
        )
    )


@shared
def _coefficients() -> dict[sp.Symbol, sp.Expr]:
    shape = sp.Lambda((x, y), parabola())
    conditions = [
        step(f"The parabola at the {face} face", condition.replace(psi.func, shape).doit())
        for face, condition in zip(("upper", "lower"), gate_conditions(), strict=True)
    ]
    return {name: sp.factor(value) for name, value in sp.solve(conditions, [C_1, C_2]).items()}


@derived(C_1, source="11")
def linear_coefficient() -> sp.Expr:
    """The parabola put into the two gate conditions."""
    return _coefficients()[C_1]


@derived(C_2, source="12")
def quadratic_coefficient() -> sp.Expr:
    """The other half of the same solution."""
    return _coefficients()[C_2]


@derived(psi, source="17")
def film_potential() -> sp.Expr:
    """The parabola with its coefficients: the surface potential fixes the whole cross-section."""
    return psi_s + sp.factor(parabola().subs(_coefficients()) - psi_s)


@shared
def _curvature() -> sp.Expr:
    """The second derivative of the surface potential, from Poisson's equation at y = 0."""
    at_surface = poisson().subs(psi, film_potential().subs(psi_s, surface)).doit().subs(y, 0)
    step("Poisson's equation for the parabola, at $y = 0$", at_surface)
    (curvature,) = sp.solve(at_surface, surface.diff(x, 2))
    return sp.expand(curvature.subs(surface, psi_s))


@derived(lam, source="13")
def natural_length() -> sp.Expr:
    """One over the root of the factor of the surface potential in its own curvature."""
    return sp.sqrt(1 / _curvature().coeff(psi_s), evaluate=False)


def _with_lambda(expr: sp.Expr) -> sp.Expr:
    (thickness,) = sp.solve(natural_length() ** 2 - lam**2, t_f)
    return sp.collect(sp.expand(expr.subs(t_f, thickness)), lam)


@derived(D, source="13")
def forcing() -> sp.Expr:
    """The part of the curvature that does not depend on the surface potential."""
    return _with_lambda(_curvature().subs(psi_s, 0))


@derived(source="13")
def surface_equation() -> sp.Eq:
    """Poisson's equation for the parabola, taken at the surface."""
    rest = sp.expand(_with_lambda(_curvature()) - forcing())
    return sp.Eq(surface.diff(x, 2) - rest.subs(psi_s, surface), D)


@derived(psi_0)
def long_channel_potential() -> sp.Expr:
    """The constant solution of the surface equation."""
    flat = step("A constant has no curvature", surface_equation().subs(surface, psi_0).doit())
    (level,) = sp.solve(flat, psi_0)
    return sp.expand(level.subs(D, forcing()))


@derived(P_j)
def gate_offset() -> sp.Expr:
    """What separates the long-channel potential from the gate voltage."""
    return V_GS - long_channel_potential()


@derived(r"\psi_{sj}(x)", source="14", unit="V")
def general_solution() -> sp.Expr:
    """The constant solution plus the exponentials whose rates solve the characteristic equation."""
    rate = Quantity("rate", "r", "1/m", "rate of growth of a trial exponential")
    trial = surface_equation().lhs.subs(surface, sp.exp(rate * x)).doit().subs(x, 0)
    step("Without $D$, a trial $e^{rx}$ is a solution if", sp.Eq(trial, 0))
    falling, rising = sorted(sp.solve(trial, rate), key=lambda root: root * lam)
    constant = step("The constant solution", long_channel_potential() + gate_offset() - P_j, psi_0)
    return A_j * sp.exp(rising * x) + B_j * sp.exp(falling * x) + constant


def solution(j: int) -> sp.Expr:
    """The general solution under gate `j`."""
    return general_solution().subs({A_j: A[j], B_j: B[j], P_j: P[j]})


@premise(source="5-8")
def joint_conditions() -> sp.Tuple:
    """Where two gates meet, the surface potential and its slope are continuous."""
    values = [sp.Eq(under[j](at), under[j + 1](at)) for j, at in JOINTS.items()]
    slopes = [
        sp.Eq(*(sp.Subs(under[k](x).diff(x), x, at) for k in (j, j + 1)))
        for j, at in JOINTS.items()
    ]
    return sp.Tuple(*values, *slopes)


@premise(source="9, 10")
def end_conditions() -> sp.Tuple:
    """The source and the drain hold the ends of the channel."""
    return sp.Tuple(sp.Eq(under[1](0), V_bi), sp.Eq(under[3](L), V_bi + V_DS))


def imposed(conditions: sp.Tuple, solutions: dict[int, sp.Expr]) -> list[sp.Expr]:
    """What must vanish if `solutions`, one for each gate, are to meet the `conditions`."""
    for j, expr in solutions.items():
        conditions = conditions.replace(under[j], sp.Lambda(x, expr))
    return [(condition.lhs - condition.rhs).doit() for condition in conditions]
