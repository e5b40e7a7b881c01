"""The six constants of the potential: in the source's form, and in one that cannot overflow.

The source measures every exponential from x = 0, so that e^(2L/λ) appears and a long channel
overflows. Measured from the ends of its own gate, each exponential only decays.
"""

import sympy as sp

from mosbook.equations.algebra import Quantity, definition, derived, premise, shared, step
from mosbook.equations.double_gate.potential import (
    GATES,
    JOINTS,
    L_1,
    L_2,
    L_3,
    V_1,
    V_2,
    A,
    B,
    end_conditions,
    imposed,
    joint_conditions,
    solution,
)
from mosbook.equations.quasi_2d import psi_0, x_min
from mosbook.equations.symbols import V_DS, L, V_bi, lam, psi_s, x

alpha = Quantity("alpha", r"\alpha", "V", "rising exponential at a gate's end", positive=True)
beta = Quantity("beta", r"\beta", "V", "falling exponential at a gate's start", positive=True)
x_a = Quantity("x_a", "x_a", "m", "position at which a gate starts")
x_b = Quantity("x_b", "x_b", "m", "position at which a gate ends")
U_s = Quantity("U_s", "U_s", "V", "height of the source above the long-channel potential")
U_d = Quantity("U_d", "U_d", "V", "height of the drain above the long-channel potential")
step_1 = Quantity("step_1", r"\Delta_1", "V", "rise of the long-channel potential at x = L₁")
step_2 = Quantity("step_2", r"\Delta_2", "V", "rise of the long-channel potential at x = L₁ + L₂")


def _solve(equations: list[sp.Expr], unknowns: list[sp.Symbol]) -> list[sp.Expr]:
    """Cramer's rule, which is far quicker than `solve` among exponentials."""
    matrix, right = sp.linear_eq_to_matrix(equations, unknowns)
    return list(matrix.adjugate() * right / matrix.det())


@derived()
def later_constants() -> sp.Tuple:
    """The conditions at a joint give the next gate's constants from those of the last."""
    conditions = imposed(joint_conditions(), {j: solution(j) for j in GATES})
    relations = []
    for j in JOINTS:
        unknowns = [A[j + 1], B[j + 1]]
        if j == 1:
            for what, gap in zip(("potential", "slope"), conditions[::2], strict=True):
                step(f"At the first joint the {what} may not jump", sp.Eq(gap, 0))
        values = _solve(conditions[j - 1 :: 2], unknowns)
        for name, last, value in zip(unknowns, (A[j], B[j]), values, strict=True):
            relations.append(sp.Eq(name, last + _tidy(value - last)))
    return sp.Tuple(*relations)


def _tidy(term: sp.Expr) -> sp.Expr:
    """A product with its exponentials gathered into one."""
    rest, growth = sp.factor(sp.expand(term)).as_independent(lam)
    number, difference = sp.factor_terms(rest).as_coeff_Mul()
    return sp.Mul(number, difference, sp.exp(sp.factor(sp.powsimp(growth).exp)))


@shared
def _ends() -> list[sp.Expr]:
    """The two end conditions, with A₁ and B₁ as their only unknowns."""
    chain = [(relation.lhs, relation.rhs) for relation in reversed(later_constants())]
    for name in (A[3], B[3]):
        step("Carried through both joints", name.subs(chain), name)
    return imposed(end_conditions(), {1: solution(1), 3: solution(3).subs(chain)})


@derived(V_1)
def source_pull() -> sp.Expr:
    """What A₁ and B₁ must supply at the source."""
    return -_ends()[0].subs({A[1]: 0, B[1]: 0})


@derived(V_2)
def drain_pull() -> sp.Expr:
    """What they must supply at the drain. Pairs of exponentials combine into cosh."""
    pull = sp.powsimp(sp.expand(-_ends()[1].subs({A[1]: 0, B[1]: 0, L: L_1 + L_2 + L_3})))
    pull = sp.expand(pull.replace(sp.exp, lambda u: sp.cosh(u) + sp.sinh(u)))
    pull = sp.collect(pull, sorted(pull.atoms(sp.cosh), key=str))
    return pull.replace(sp.cosh, lambda u: sp.cosh(sp.factor(u)))


@derived()
def first_constants() -> sp.Tuple:
    """The two end conditions, solved for the first gate's constants."""
    unknowns = [A[1], B[1]]
    ends = [
        sum(end.diff(name) * name for name in unknowns) - pull
        for end, pull in zip(_ends(), (V_1, V_2), strict=True)
    ]
    for contact, end in zip(("source", "drain"), ends, strict=True):
        step(f"At the {contact}", sp.Eq(end, 0))
    return sp.Tuple(*map(sp.Eq, unknowns, map(sp.cancel, _solve(ends, unknowns))))


@premise(psi_s)
def decaying_solution() -> sp.Expr:
    """The general solution again, with each exponential measured from where it is largest."""
    return psi_0 + alpha * sp.exp((x - x_b) / lam) + beta * sp.exp((x_a - x) / lam)


@derived(r"(\alpha_1, \beta_1, \alpha_2, \beta_2, \alpha_3, \beta_3)", unit="V")
def amplitudes() -> sp.Tuple:
    """The same six conditions, solved for the amplitudes of the decaying exponentials."""
    edges = [0, L_1, L_1 + L_2, L_1 + L_2 + L_3]
    levels = [0, step_1, step_1 + step_2]
    unknowns = sp.symbols("a1 b1 a2 b2 a3 b3")
    pieces = {}
    for j in GATES:
        place = {psi_0: levels[j - 1], x_a: edges[j - 1], x_b: edges[j]}
        own = {alpha: unknowns[2 * j - 2], beta: unknowns[2 * j - 1]}
        pieces[j] = decaying_solution().subs(place | own)
    ends = end_conditions().subs({L: edges[3], V_DS: U_d + levels[2] - U_s, V_bi: U_s})
    decays = {sp.exp(-length / lam): sp.Dummy() for length in (L_1, L_2, L_3)}
    system = [sp.expand(c.subs(decays)) for c in imposed(joint_conditions() + ends, pieces)]
    (values,) = sp.linsolve(system, unknowns)
    back = {name: decay for decay, name in decays.items()}
    drives = (U_s, U_d, step_1, step_2)  # one product for each keeps long sweeps cheap
    return sp.Tuple(*(sum(sp.cancel(v.diff(u)).xreplace(back) * u for u in drives) for v in values))


@derived(x_min)
def stationary_point() -> sp.Expr:
    """Where the slope of one gate's solution vanishes: its two terms cancel."""
    terms = sp.Add.make_args(step("The slope", decaying_solution().diff(x), r"d\psi_s/dx"))
    balance = sp.expand(sp.expand_log(sp.log(-terms[0] / terms[1])))
    step("The logarithm of the ratio of their sizes is linear in $x$", sp.Eq(balance, 0))
    place = sp.expand(x - balance / balance.diff(x))
    middle = place.subs(alpha, beta)
    return sp.factor(middle) + lam / 2 * sp.logcombine(sp.expand(2 * (place - middle) / lam))


@definition(r"(\alpha_1, \beta_1)", unit="V")
def first_amplitudes() -> sp.Tuple:
    """The first gate's pair alone, which is all that the current usually needs."""
    return amplitudes()[:2]


@derived(psi_s)
def stationary_value() -> sp.Expr:
    """One gate's solution at its stationary point, where its two exponential terms are equal."""
    rising, falling = sp.Add.make_args(decaying_solution() - psi_0)
    product = step("Their product is the same everywhere", sp.powsimp(sp.expand(rising * falling)))
    return psi_0 + 2 * sp.sqrt(product, evaluate=False)
