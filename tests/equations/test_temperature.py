"""Each coefficient against a finite difference of the transistor at two temperatures."""

import numpy as np
import pytest

from mosbook import Mosfet
from mosbook.models.compile import compiled

eq = compiled("temperature")


@pytest.mark.parametrize("seed", range(4))
def test_the_coefficients_are_the_slopes_of_the_transistor(seed):
    N_A, t_ox, T, k_mu = np.exp(
        np.random.default_rng(seed).uniform(*np.log([[1e21, 2e-9, 220, 1], [1e24, 5e-8, 400, 2]]))
    )
    T = T + np.array([-0.01, 0, 0.01])
    body = Mosfet(N_A=N_A, t_ox=t_ox, T=T)
    fet = body.replace(V_FB=-body.E_g / 2 - body.phi_F, mu=0.05 * (300 / T) ** k_mu)

    def slope(values):
        return pytest.approx((values[2] - values[0]) / 0.02, rel=1e-5, abs=1e-8)

    V_T, here = fet.threshold_voltage(-1), Mosfet(N_A=N_A, t_ox=t_ox, T=T[1])
    dE_g = eq.gap_coefficient(here)
    assert dE_g == slope(fet.E_g)
    dphi_F = eq.fermi_coefficient(here, dE_g=dE_g)
    assert dphi_F == slope(fet.phi_F)
    dV_FB = eq.flat_band_coefficient(dE_g=dE_g, dphi_F=dphi_F)
    assert dV_FB == slope(fet.V_FB)
    dV_T = eq.threshold_coefficient(here, V_BS=-1, dV_FB=dV_FB, dphi_F=dphi_F)
    assert dV_T == slope(V_T)
    np.testing.assert_allclose(eq.mobility(mu_ref=0.05, T=T, k_mu=k_mu), fet.mu)

    def growth(V_GS, V_DS):
        return slope(np.log(fet.square_law_current(V_GS, V_DS, -1)))

    state = {"T": T[1], "k_mu": k_mu, "V_T": V_T[1], "dV_T": dV_T}
    assert eq.saturation_coefficient(V_GS=V_T[1] + 1, **state) == growth(V_T[1] + 1, 50)
    assert eq.conductance_coefficient(V_GS=V_T[1] + 1, **state) == growth(V_T[1] + 1, 1e-7)
    assert growth(eq.saturation_crossing(**state), 50) == 0
    assert growth(eq.linear_crossing(V_DS=0.05, **state), 0.05) == 0
