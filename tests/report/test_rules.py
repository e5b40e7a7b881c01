import numpy as np
import pytest

from mosbook.report import Page, rules
from mosbook.report.sample import Sample

ONES = np.ones(4)


@pytest.mark.parametrize(
    ("rule", "inside", "outside"),
    [
        (lambda x: rules.accuracy(x, 0.08), -0.079, 0.081),
        (lambda x: rules.bound(x, low=2, high=5), 4.9, 1.9),
        (lambda x: rules.bound(x, high=-2), -2.1, -1.9),
        (lambda x: rules.bound(x, low=0), 0, -1e-30),
        (lambda x: rules.trend([1, 2, x], rules.RISES), 2.001, 2 + 1e-9),
        (lambda x: rules.trend([2, x], rules.FALLS, noise=0.1), 1.89, 1.91),
        (lambda x: rules.number(x, 80), 87.9, 88.1),
        (lambda x: rules.number(x, 80, about=True), 60.1, 59.9),
        (lambda x: rules.number(x, 0.2), 0.249, 0.251),
        (lambda x: rules.number(x, "0.20"), 0.219, 0.221),
        (lambda x: rules.magnitude(x, 9), 3.1, 2.9),
        (lambda x: rules.formula([1, x], 1), 0.51, 2.01),
        (lambda x: rules.formula(x, 1), 1, -1),
        (lambda x: rules.voltage([0, x], 0), -0.0516, 0.0518),
        (lambda x: rules.voltage(x, 0, T=600), 0.0516, 0.0518),
        (lambda x: rules.swing([60, x], 60), 65.9, 53.9),
        (lambda x: rules.exponential([0.5, x], 1), 1.99, 2.01),
        (lambda x: rules.agreement([1, x], 1), 1.19, 0.79),
        (lambda x: rules.agreement(x, 1), 1, np.nan),
    ],
)
def test_each_rule_turns_at_its_limit(rule, inside, outside):
    assert rule(inside).holds
    assert not rule(outside).holds


def test_one_call_judges_each_device_of_a_sample():
    errors = np.array([0.02, 0.05, 0.2, 0.3])
    test = rules.agreement(1 + errors * np.ones((7, 1)), 1, axis=0)
    assert Sample({"L": (1, 2)}, 4).share(test).fraction == 0.5
    both = rules.every(test, rules.bound(errors, low=0.03))
    assert both.holds.tolist() == [False, True, False, False]


def claim(**given):
    page = Page("study", {})
    page.claim("a", "A.", evidence="", **given)
    return page.results.claims[0]


@pytest.mark.parametrize(
    ("printed", "corrected", "verdict", "marginal"),
    [
        (1.07, 1.11, "reproduced", False),
        (1.09, None, "reproduced", True),
        (1.11, None, "not reproduced", True),
        (1.13, None, "not reproduced", False),
        (2, 1.01, "reproduced after correction", False),
        (2, 1.09, "reproduced after correction", True),
        (None, None, "not run", False),
    ],
)
def test_the_kit_decides_and_flags(printed, corrected, verdict, marginal):
    tests = {"test": rules.agreement(printed, ONES), "corrected": rules.agreement(corrected, ONES)}
    item = claim(basis="simulation", **tests)
    assert (item.verdict, item.marginal) == (verdict, marginal)


@pytest.mark.parametrize(("count", "flagged"), [(1, False), (2, True), (8, True), (9, False)])
def test_a_verdict_that_depends_on_the_device_says_so(count, flagged):
    share = Sample({"L": (1, 2)}, 10).share(np.arange(10) < count)
    item = claim(test=rules.agreement(1, 1), basis="model", share=share)
    assert item.grounds == ["model", "depends on the device"][: 1 + flagged]


def test_a_rule_needs_a_basis():
    with pytest.raises(ValueError, match="basis is one of algebra"):
        claim(test=rules.agreement(1, 1))
