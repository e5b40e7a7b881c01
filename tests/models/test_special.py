import mpmath
import numpy as np
import pytest

from mosbook.models.special import fermi_dirac, softplus

ORDERS = [-0.5, 0, 0.5, 1, 1.5]


@pytest.mark.parametrize("order", ORDERS)
def test_fermi_dirac_integrals_match_the_polylogarithm(order):
    seams = [-50, -26.01, -25.99, -0.1, 0, 0.13, 39.99, 40, 40.01, 100]
    eta = np.concatenate([seams, np.random.default_rng(5).uniform(-50, 100, 12), [-1.9, 1.1, 3.3]])
    with mpmath.workdps(40):
        exact = [float(mpmath.re(-mpmath.polylog(order + 1, -mpmath.exp(e)))) for e in eta]
    np.testing.assert_allclose(fermi_dirac(order, eta), exact, rtol=1e-9)


@pytest.mark.parametrize("order", [0.5, 1.5])
def test_each_integral_is_the_slope_of_the_next(order):
    eta, step = np.linspace(-50, 100, 6001), 1e-4
    slope = (fermi_dirac(order, eta + step) - fermi_dirac(order, eta - step)) / (2 * step)
    np.testing.assert_allclose(slope, fermi_dirac(order - 1, eta), rtol=1e-6)


@pytest.mark.parametrize("order", ORDERS)
def test_shapes_and_extremes(order):
    assert np.ndim(fermi_dirac(order, 1.0)) == 0
    assert fermi_dirac(order, np.zeros((2, 3))).shape == (2, 3)
    assert fermi_dirac(order, []).shape == (0,)
    low, high, unknown = fermi_dirac(order, [-np.inf, 1e6, np.nan])
    assert low == 0
    assert high == pytest.approx(1e6 ** (order + 1) / float(mpmath.gamma(order + 2)))
    assert np.isnan(unknown)


def test_softplus_neither_overflows_nor_rounds_to_zero():
    np.testing.assert_allclose(softplus(np.array([-700, 0, 1e4])), [np.exp(-700), np.log(2), 1e4])


def test_an_unknown_order_is_refused():
    with pytest.raises(ValueError, match="order = 2"):
        fermi_dirac(2, 0.0)
