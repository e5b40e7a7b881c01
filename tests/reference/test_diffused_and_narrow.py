import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid
from scipy.optimize import brentq

from mosbook.constants import eps_si, q
from mosbook.reference import capacitor, diffused, narrow

STACK = {"layers": [{"doping": -5e22}], "t_ox": 2e-8, "V_FB": -0.9}


def test_a_uniform_field_multiplies_as_the_closed_form_says():
    x, y, field = np.linspace(0, 1e-6, 21), np.linspace(0, 1e-6, 5), 3e7
    electron, hole = (rate * 1e-6 for rate in diffused.ionisation_rates(np.array(field)))
    expected = hole / (electron - hole) * np.expm1(electron - hole)
    found = diffused.ionisation_integral(x, y, field * x + 0 * y[:, None])
    assert found == pytest.approx(expected, rel=1e-3)


def cylinder(N_A, x_j):
    """The avalanche voltage of a cylindrical Gaussian junction, by the depletion approximation."""

    def field(edge):
        r = np.linspace(edge, x_j / 4, 4001)
        charge = q * (1e26 * (N_A / 1e26) ** (r / x_j) ** 2 - N_A)
        return r, np.maximum(cumulative_trapezoid(charge * r, r, initial=0) / (eps_si * r), 0)

    def pairs(edge):
        r, E = field(edge)
        electron, hole = diffused.ionisation_rates(E)
        return np.trapezoid(
            electron * np.exp(cumulative_trapezoid(electron - hole, r, initial=0)), -r
        )

    r, E = field(brentq(lambda edge: pairs(edge) - 1, 1.2 * x_j, 4 * x_j, xtol=1e-12))
    return np.trapezoid(E, -r)


@pytest.mark.slow
def test_a_drain_with_no_gate_avalanches_as_a_cylinder_does(require):
    require("devsim")
    found = diffused.avalanche(V_GS=None, layers=[{"doping": -1e22}], t_ox=1e-7, x_j=1e-6)
    assert found["breakdown"] == pytest.approx(cylinder(1e22, 1e-6), rel=0.06)


@pytest.mark.slow
def test_a_long_diffused_transistor_is_a_resistor_with_the_capacitors_charge(require):
    require("devsim")
    found = diffused.drain_field(
        V_GS=3, V_DS=0.01, L=2e-5, W=1e-5, x_j=2e-7, mobility=0.05, **STACK
    )
    charge = -capacitor.solve(V_G=3, **STACK)["inversion_charge"]
    assert found["current"] / (0.05 * charge * 0.01 / 2) == pytest.approx(1, rel=0.03)
    middle = np.interp(1e-5, found["x"], found["surface_field"])
    assert middle == pytest.approx(0.01 / 2e-5, rel=0.1)


@pytest.mark.parametrize(("isolation", "sign"), [("field oxide", -1), ("trench", 1)])
def test_a_wide_channel_is_a_capacitor_and_a_narrow_one_feels_its_edges(require, isolation, sign):
    require("devsim")
    wide, thin = (
        narrow.solve(V_G=[0.4, 2], W=W, t_field=5e-7, isolation=isolation, **STACK)["sheet_density"]
        for W in (1e-3, 5e-7)
    )
    assert wide[1] * q == pytest.approx(-capacitor.solve(V_G=2, **STACK)["inversion_charge"], 0.01)
    assert sign * (thin[0] / wide[0] - 1) > 0.2


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: narrow.solve(V_G=0, W=1e-6, t_field=5e-7, isolation="air", **STACK), "'air'"),
        (lambda: narrow.solve(V_G=0, W=1e-6, t_field=1e-8, **STACK), "t_field = 1e-08"),
        (
            lambda: diffused.avalanche(V_GS=0, x_j=1e-6, t_ox=1e-7, layers=[{"doping": 1e22}]),
            "p-type",
        ),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_drain_that_the_gate_would_deplete_is_refused(require):
    require("devsim")
    with pytest.raises(ValueError, match="depletes the whole drain"):
        diffused.avalanche(V_GS=0, layers=[{"doping": -1e24}], t_ox=5e-10, x_j=5e-9, refine=0.5)
