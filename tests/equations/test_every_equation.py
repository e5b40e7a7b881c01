"""What every equation must pass: its dimensions balance, and a derived one is really derived."""

import signal
from contextlib import contextmanager, suppress

import pytest
import sympy as sp

import dimensions
from mosbook.equations import algebra, silicon
from mosbook.equations.algebra import definition, derived, shared, step
from mosbook.equations.symbols import V_GS, C_ox, L, eps_ox, phi_t, t_ox, x
from mutants import ancestors, every_equation, mutants

pytestmark = pytest.mark.xdist_group("every equation")  # one process derives them all once
EQUATIONS = every_equation()
DERIVED = [name for name, equation in EQUATIONS.items() if equation.status == "derived"]


@pytest.mark.parametrize("name", EQUATIONS)
def test_the_dimensions_balance(name):
    equation = EQUATIONS[name]
    if equation.unbalanced:
        assert equation.status in ("empirical", "printed"), "only a fit or a slip may be excused"
        with pytest.raises(dimensions.Unbalanced):
            dimensions.check(equation)
        return
    try:
        dimensions.check(equation)
    except dimensions.Unbalanced:  # it may hold the bare coefficients of a fit that it uses
        fits = [older for older in ancestors(equation) if older.unbalanced]
        if not (fits and (equation().has(sp.Float) or equation.status == "printed")):
            raise


@pytest.mark.parametrize(
    "wrong",
    [
        eps_ox * t_ox,
        eps_ox / (t_ox + 1),
        eps_ox / t_ox * sp.exp(V_GS),
        sp.Integral(eps_ox / t_ox, (x, 0, L)),
        sp.Piecewise((eps_ox / t_ox, V_GS > L), (0, True)),
    ],
)
def test_wrong_dimensions_are_found(wrong):
    dimensions.check(definition(C_ox)(lambda: eps_ox / t_ox * sp.exp(V_GS / phi_t)))
    with pytest.raises(dimensions.Unbalanced):
        dimensions.check(definition(C_ox)(lambda: wrong))


@contextmanager
def altered(parent, wrong, child):
    """Derive `child` afresh from a wrong parent. Sympy may never finish, hence the alarm."""

    def give_up(*_):
        raise TimeoutError

    before, helpers = dict(algebra.worked), algebra.worked[(child.derive,)].helpers
    for key in (key for key in before if key[0] in (child.derive, *helpers)):
        del algebra.worked[key]
    algebra.worked[(parent.derive,)] = algebra.Working(wrong)
    usual = signal.signal(signal.SIGALRM, give_up)
    signal.alarm(20)
    try:
        yield
    finally:
        signal.alarm(0)
        signal.signal(signal.SIGALRM, usual)
        algebra.worked.clear()
        algebra.worked.update(before)


def follows(equation):
    """Whether a wrong parent gives another result. A refusal to give any proves only a check."""
    right = equation()
    for parent in equation.parents:
        for wrong in mutants(parent).values():
            with altered(parent, wrong, equation), suppress(Exception):
                if equation() != right:
                    return True
    return False


@pytest.mark.parametrize("name", DERIVED)
def test_a_derived_equation_follows_from_others(name):
    assert EQUATIONS[name].parents, "it uses no other equation: derive it, or mark it otherwise"
    assert follows(EQUATIONS[name]), "its result is the same when its parents are altered"


def test_a_typed_in_result_does_not_follow():
    def checked():
        assert silicon.oxide_capacitance() == eps_ox / t_ox
        return 2 * eps_ox / t_ox

    assert not follows(derived(C_ox)(checked))
    assert not follows(derived(C_ox)(lambda: eps_ox / t_ox + 0 * silicon.oxide_capacitance()))
    assert follows(derived(C_ox)(lambda: 2 * silicon.oxide_capacitance()))


def test_shared_work_runs_once_and_counts_for_all_that_use_it():
    runs = []

    @shared
    def work():
        runs.append(1)
        return step("Halve it.", silicon.oxide_capacitance() / 2, C_ox)

    first, second = derived(C_ox)(lambda: work()), derived(C_ox)(lambda: 3 * work())
    assert first.parents == second.parents == [silicon.oxide_capacitance]
    assert first.steps == second.steps == [("Halve it.", eps_ox / t_ox / 2, C_ox)]
    assert runs == [1]
