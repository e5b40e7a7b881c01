"""Materials as inputs: problems typed in as a textbook sets them, against hand calculations."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from mosbook import MosCapacitor, Mosfet
from mosbook.constants import eps_0, k_B, q
from mosbook.reference import request


def test_a_problem_with_its_own_constants_gate_and_oxide_charge():
    phi_F = k_B * 300 / q * np.log(1e23 / 1e16)
    C_ox = 7.5 * eps_0 / 10e-9
    V_FB = 4.1 - (4.05 + 0.56 + phi_F) - q * 5e14 / C_ox
    V_T = V_FB + 2 * phi_F + np.sqrt(4 * q * 11.7 * eps_0 * 1e23 * phi_F) / C_ox
    given = {"kappa": 7.5, "kappa_si": 11.7, "n_i_ref": 1e16, "phi_m": 4.1, "Q_0": q * 5e14}
    for model in (MosCapacitor, Mosfet):
        device = model(N_A=1e23, t_ox=10e-9, **given)
        assert (device.flat_band, device.threshold_voltage()) == pytest.approx((V_FB, V_T))
        assert device.t_eq == pytest.approx(5.2e-9, abs=0, rel=1e-9)
    solver = request(device, 1.0, 0.1).arguments
    assert (solver["V_FB"], solver["eps_ox"]) == pytest.approx((V_FB, 7.5))
    assert dict(solver["layers"][0]) == pytest.approx({"doping": -1e23, "eps": 11.7, "n_i": 1e16})


def test_a_high_k_film_acts_as_its_equivalent_oxide():
    film = Mosfet(N_A=3e24, t_ox=6e-9, kappa=19.5, variant="improved")
    oxide = film.replace(t_ox=1.2e-9, kappa=3.9)
    assert_allclose(film.current([0, 0.5, 1], 1), oxide.current([0, 0.5, 1], 1), rtol=1e-9)


def test_a_named_gate_follows_the_doping_until_a_flat_band_voltage_displaces_it():
    device = MosCapacitor(gate="n+").replace(N_A=[1e22, 1e24])
    assert_allclose(device.V_FB, -0.56 - device.phi_F)
    assert_allclose(device.replace(gate="p+").V_FB, 0.56 - device.phi_F)
    assert_allclose(device.replace(gate="midgap", channel="p").V_FB, device.phi_F)
    assert_allclose(device.replace(phi_m=4.61).V_FB, -device.phi_F)
    assert device.replace(V_FB=0.2).replace(N_A=1e23).flat_band == 0.2


@pytest.mark.parametrize(
    "both", [{"gate": "n+", "V_FB": 0}, {"gate": "p+", "V_FB": -0.9}, {"gate": "n+", "phi_m": 4}]
)
def test_two_ways_to_set_the_flat_band_are_refused(both):
    for make in (Mosfet, Mosfet().replace):
        with pytest.raises(ValueError, match="give one"):
            make(**both)


def test_a_named_gate_is_saved_and_loaded(tmp_path):
    device = Mosfet(gate="p+", channel="p", kappa=20)
    device.save(tmp_path / "p.json")
    assert Mosfet.load(tmp_path / "p.json") == device


@pytest.mark.parametrize("gate", [{}, {"gate": "n+"}, {"gate": "midgap"}, {"phi_m": 4.3}])
def test_the_complement_has_the_opposite_threshold_and_slower_carriers(gate):
    n = Mosfet(N_I=1e15, **gate)
    p = n.complement()
    assert p.threshold_voltage() == pytest.approx(-n.threshold_voltage())
    assert p.current(-3, -1) == pytest.approx(-0.4 * n.current(3, 1))
    assert p.complement().current(3, 1) == pytest.approx(n.current(3, 1))
    assert n.complement(mu=0.01, W=2e-5).beta == pytest.approx(0.4 * n.beta)


@pytest.mark.parametrize(("channel", "sign"), [("n", 1), ("p", -1)])
def test_another_temperature_moves_the_mobility_and_the_flat_band(channel, sign):
    cold = Mosfet(channel=channel, T=250)
    hot = cold.at_temperature(400)
    shift = (cold.E_g - hot.E_g) / 2 + cold.phi_F - hot.phi_F
    assert (hot.mu, hot.V_FB) == pytest.approx((0.05 / 1.6**1.5, -0.9 + sign * shift))
    assert cold.at_temperature(500, k_mu=1).mu == pytest.approx(0.025)
    assert hot.at_temperature(250).current(3, 0.1) == pytest.approx(cold.current(3, 0.1))
