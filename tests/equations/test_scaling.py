import numpy as np
import pytest

from mosbook import Mosfet
from mosbook.constants import eps_si, q
from mosbook.equations.scaling import scaling_factors
from mosbook.models.compile import compiled, numeric

eq = compiled("scaling")


def test_the_minimum_length_takes_the_oxide_in_angstroms():
    # 0.5 µm × 250 Å × (1 µm)² is 125, whose cube root is 5.
    length = eq.minimum_length(x_j=0.5e-6, t_ox=25e-9, W_S=0.4e-6, W_D=0.6e-6, angstrom=1e-10)
    assert length / 1e-6 == pytest.approx(2)


@pytest.mark.parametrize(("kappa", "kappa_V"), [(2, 2), (2, 1), (3, 1.5)])
def test_the_factors_are_those_of_a_scaled_transistor(kappa, kappa_V):
    def measure(k, k_V):
        device = Mosfet(L=2e-6 / k, W=8e-6 / k, t_ox=2e-8 / k)
        supply, area = 5 / k_V, device.W * device.L
        current = device.square_law_current(device.threshold_voltage() + 0.8 * supply, supply)
        return {
            "current": current,
            "delay": device.C_ox * area * supply / current,
            "switching energy": device.C_ox * area * supply**2,
            "power per area": current * supply / area,
        }

    factors = {n: numeric(f)(kappa=kappa, kappa_V=kappa_V) for n, f in scaling_factors().items()}
    before, after = measure(1, 1), measure(kappa, kappa_V)
    for name in before:
        assert after[name] / before[name] == pytest.approx(factors[name]), name
    widths = eq.drain_width(
        N_A=1e22 * np.array([1, factors["doping"]]), V_DS=[5, 5 / kappa_V], V_bi=0
    )
    assert widths[0] / widths[1] == pytest.approx(kappa)


def test_the_junction_lies_where_the_dopings_are_equal():
    diffusion = {"N_0": 3e23, "l_diff": 8e-7}
    depth = eq.junction_position(N_epi=1e21, **diffusion)
    assert depth > 0
    assert eq.diffused_profile(y=0, **diffusion) == 3e23
    assert eq.diffused_profile(y=depth, **diffusion) == pytest.approx(1e21)


def test_the_junctions_are_depleted_as_gauss_asks():
    for width, voltage in (
        (eq.source_width(N_A=1e22, V_bi=0.9), 0.9),
        (eq.drain_width(N_A=1e22, V_bi=0.9, V_DS=2), 2.9),
    ):
        assert q * 1e22 * width / eps_si == pytest.approx(2 * voltage / abs(width))


def test_the_doping_rule_shrinks_the_depletion_layer_with_the_channel():
    doping = 1e22 * eq.doping_rule(kappa=3, kappa_V=1.5)
    assert np.sqrt(5 / 1e22) / np.sqrt(5 / 1.5 / doping) == pytest.approx(3)


def test_a_saturated_velocity_gains_no_current_at_constant_voltage():
    factors = scaling_factors(velocity_saturated=True)
    assert numeric(factors["current"] * factors["delay"])(kappa=2, kappa_V=1) == pytest.approx(0.5)
    assert numeric(factors["current"])(kappa_V=1) == 1
