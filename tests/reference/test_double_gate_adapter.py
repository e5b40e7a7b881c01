"""The double-gate models against a fresh simulation of the same device object."""

import numpy as np
import pytest

from mosbook import TripleMaterialGate
from mosbook.constants import m_0
from mosbook.reference import request, simulate

at_constant_mobility = pytest.mark.filterwarnings("ignore:at constant mobility")


def test_the_variant_does_not_change_what_is_simulated():
    device = TripleMaterialGate()
    assert request(device, 0.1, 0.05) == request(device.replace(variant="improved"), 0.1, 0.05)
    assert request(device, 0.1, 0.05) != request(device.replace(X=0.1), 0.1, 0.05)


@at_constant_mobility
@pytest.mark.parametrize(
    "changes",
    [
        {"L": 30e-9, "X": 0},
        {"L": 30e-9, "eps_f": 25},
        {"L": 120e-9, "eps_f": 25, "X": 0.4, "N_A": 1e24, "split": (1, 2, 3)},
    ],
)
def test_the_improved_model_is_within_ten_percent_of_the_simulation(require, changes):
    require("devsim")
    device = TripleMaterialGate(variant="improved", **changes)
    V_GS, V_DS = np.array([0, 0.1]), np.array([[0.05], [0.5]])
    simulated = simulate(device, V_GS=V_GS, V_DS=V_DS).current
    assert device.current(V_GS, V_DS) / simulated == pytest.approx(1, abs=0.1)
    secant = 0.1 / np.diff(np.log10(simulated))
    assert device.swing(0.05, V_DS) == pytest.approx(secant, abs=1.5e-3)


@at_constant_mobility
@pytest.mark.parametrize("seed", range(4))
def test_random_devices_meet_the_target_up_to_threshold_with_and_without_strain(require, seed):
    require("devsim")
    draw = np.random.default_rng(seed)
    device = TripleMaterialGate(
        L=30e-9 * 4 ** draw.random(),
        eps_f=draw.uniform(3.9, 25),
        X=seed % 2 * draw.uniform(0, 0.4),
        variant="improved",
    )
    V_GS, V_DS = np.linspace(0, 0.5, 6), draw.uniform(0.05, 0.5)
    simulated = simulate(device, V_GS=V_GS, V_DS=V_DS).current
    below = simulated < 1e-7 * device.W / device.L
    assert below.sum() >= 2
    simulated, model = simulated[below], device.current(V_GS[below], V_DS)
    assert model / simulated == pytest.approx(1, abs=0.1)
    secants = 0.1 / np.diff(np.log10([model, simulated]))
    assert secants[0] == pytest.approx(secants[1], abs=1.5e-3)


@pytest.mark.parametrize("seed", range(4))
def test_scattering_is_within_a_fifth_of_boltzmanns_equation(require, seed):
    require("devsim")
    draw = np.random.default_rng(seed + 10)
    device = TripleMaterialGate(
        L=25e-9 * 2.5 ** (seed + draw.random()),
        t_si=draw.uniform(5, 12) * 1e-9,
        eps_f=draw.uniform(3.9, 25),
        N_A=10 ** draw.uniform(21, 24),
        m_c=draw.uniform(0.1, 0.5) * m_0,
        variant="improved",
        transport="scattering",
    )
    bias = [0, 0.15], draw.uniform(0.02, 0.8)
    found = simulate(device, *bias)
    assert device.current(*bias) / found.current == pytest.approx(1, abs=0.2)
    assert device.ballistic_current(*bias) / found.ballistic_current == pytest.approx(1, abs=0.1)
    assert (found.current < np.minimum(found.ballistic_current, found.diffusion_current)).all()


@pytest.mark.filterwarnings("ignore::mosbook.models.device.ValidityWarning")
@pytest.mark.parametrize("metals", [(4.2, 5.1, 4.8), (4.5, 4.25, 5.05)])
def test_a_filled_well_before_the_barrier_is_within_a_quarter_of_the_simulation(require, metals):
    require("devsim")
    device = TripleMaterialGate(L=50e-9, work_functions=metals, variant="improved")
    assert device.current(0.3, 0.6) / simulate(device, 0.3, 0.6).current == pytest.approx(
        1, abs=0.25
    )


def test_with_a_short_mean_free_path_boltzmanns_equation_gives_devsims_current(require):
    require("devsim")
    found = simulate(TripleMaterialGate(mu=1e-4, transport="scattering"), 0.1, 0.3, outputs=["map"])
    assert found.current / found.diffusion_current == pytest.approx(1, abs=0.015)
    assert found.potential_map.shape == (found.y_map.size, found.x_map.size)
