"""The cut through gate, oxide and subbands, against limits, other solvers and the model."""

import mpmath
import numpy as np
import pytest

from mosbook import StrainedNmos
from mosbook.constants import eps_ox, eps_si, q
from mosbook.reference import request, schrodinger, simulate, subbands
from mosbook.reference.adapters.strained_nmos import stack

SILICON = {"t_ox": 2e-9, "channel": {"doping": -1e24}, "splitting": 0, "phi_ox": 3.1, "m_ox": 0.4}


@pytest.mark.parametrize("eta", [-40, -2.3, 0.7, 12, 55])
def test_fermi_integrals_against_mpmath(eta):
    known = [float(-mpmath.polylog(k + 1, -mpmath.exp(eta)).real) for k in (1.5, 0.5, -0.5)]
    assert np.array(subbands.fermi(eta)) / known == pytest.approx(1, rel=1e-3)


def test_the_channel_is_that_of_the_solver_with_a_metal_gate():
    ours = subbands.solve(V_G=1.2, N_poly=1e26, **SILICON)
    cut = subbands.Cut(N_poly=1e26, **SILICON)
    metal = schrodinger.solve(V_G=1.2 - ours["gate_drop"], N_A=1e24, t_ox=2e-9, V_FB=cut.V_FB)
    assert ours["sheet_density"] == pytest.approx(metal["sheet_density"], rel=0.03)
    assert ours["ground_level"] == pytest.approx(metal["heavy_level"], rel=0.02)


def test_a_lightly_doped_gate_depletes_as_the_textbook_says():
    found = subbands.solve(V_G=2.0, N_poly=5e24, **SILICON)
    layer = found["gate_charge"] ** 2 / (2 * q * eps_si * 5e24)
    assert found["gate_drop"] == pytest.approx(layer + 0.0259, abs=2e-3)
    total = found["gate_drop"] + found["gate_charge"] * 2e-9 / eps_ox + found["surface_potential"]
    assert total == pytest.approx(2.0 - subbands.Cut(N_poly=5e24, **SILICON).V_FB)


def test_the_current_vanishes_in_equilibrium_and_follows_the_gate():
    density = subbands.solve(V_G=[-0.5, 0, 0.5], N_poly=1e26, **SILICON)["tunnelling_density"]
    assert list(np.sign(density)) == [-1, 0, 1]


def test_subbands_in_a_shallow_well_leak_as_free_electrons_do():
    """Two formulas that share nothing but the transmission: a wave's slope, and Tsu and Esaki's."""
    shallow = SILICON | {"channel": {"doping": -1e21}, "N_poly": 1e26, "T": 400, "V_G": 0.05}
    waves, free = (subbands.solve(quantised=kind, **shallow) for kind in (True, False))
    each = [found["tunnelling_density"] / found["sheet_density"] for found in (waves, free)]
    assert each[0] / each[1] == pytest.approx(1, abs=0.25)


def test_the_current_converges_with_the_square_of_the_spacing():
    coarse, middle, fine = (
        subbands.solve(V_G=1.0, N_poly=1e26, refine=k, **SILICON)["tunnelling_density"]
        for k in (0.5, 1, 2)
    )
    assert (coarse - middle) / (middle - fine) == pytest.approx(4, abs=1)
    assert middle == pytest.approx(fine, rel=0.01)


@pytest.mark.parametrize("seed", range(8))
def test_the_model_follows_the_solver_on_seeded_stacks(seed):
    draw = np.random.default_rng(seed)
    ranges = {"t_ox": (7e-10, 3e-9), "N_A": (1e22, 5e24), "N_poly": (3e25, 5e26), "T": (220, 420)}
    given = {name: np.exp(draw.uniform(*np.log(limits))) for name, limits in ranges.items()}
    device = StrainedNmos(
        variant="improved", electrons="quantised", L=1e-4, y=draw.uniform(0, 0.5), **given
    )
    V_G = np.array([0.7, 1.3])
    found = subbands.solve(V_G=V_G, **stack(device))
    ratio = device.channel_density(5e-5, V_G, 0) / found["tunnelling_density"]
    assert np.all((ratio > 0.6) & (ratio < 1.1))
    V_ox = found["gate_charge"] / device.C_ox
    assert device.oxide_voltage(5e-5, V_G, 0) == pytest.approx(V_ox, abs=0.015)


@pytest.mark.slow
def test_the_middle_of_a_long_transistor_is_the_single_cut(require):
    require("devsim")
    device = StrainedNmos(variant="improved", electrons="quantised", L=4e-7, T=350)
    result = simulate(device, [1.0, 0.0], [0.0, 1.0], outputs=["oxide"])
    cut = subbands.solve(V_G=1.0, **stack(device))["tunnelling_density"]
    assert result.tunnelling_density[0, len(result.x) // 2] == pytest.approx(cut, rel=0.02)
    assert result.drain_current[0] / result.gate_current[0] == pytest.approx(-0.5, rel=1e-3)
    assert device.gate_current([1, 0], [0, 1]) / result.gate_current == pytest.approx(1, abs=0.4)


def test_the_electrons_choose_the_solver():
    improved = StrainedNmos(variant="improved", electrons="quantised")
    assert request(improved, 1.0).module == "mosbook.reference.quantum_gate"
    assert request(improved.replace(electrons="classical"), 1.0) == request(StrainedNmos(), 1.0)
    with pytest.raises(ValueError, match="T = 350 K"):
        request(StrainedNmos(T=350), 1.0)


@pytest.mark.parametrize(("name", "bad"), [("N_poly", 1e20), ("splitting", -1), ("m_ox", 0)])
def test_bad_arguments_are_named(name, bad):
    with pytest.raises(ValueError, match=name):
        subbands.solve(V_G=1.0, **SILICON | {"N_poly": 1e26, name: bad})
