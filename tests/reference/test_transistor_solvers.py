"""The two-dimensional solvers against known values, limits, symmetries and conservation."""

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

from mosbook.constants import eps_ox, eps_si, k_B, n_i_ref, q
from mosbook.reference import ConvergenceError, double_gate, drift_diffusion, planar

V_T = k_B * 300 / q
DOUBLE_GATE = {
    "L": 30e-9,
    "W": 1e-6,
    "t_si": 10e-9,
    "t_f": 2e-9,
    "eps_f": 3.9,
    "work_functions": [4.8, 4.6, 4.4],
    "split": [1, 1, 1],
    "film": {"doping": -1e22},
    "mobility": 0.1,
}
SHORT = {
    "L": 100e-9,
    "W": 1e-6,
    "t_ox": 2e-9,
    "layers": [{"doping": -1e24}],
    "V_FB": -1.0,
    "x_j": 30e-9,
    "overlap": 5e-9,
    "mobility": 0.03,
}
LONG = SHORT | {"L": 10e-6, "t_ox": 5e-9, "layers": [{"doping": -3e23}], "refine": 0.7}


@pytest.fixture(autouse=True)
def _devsim(require):
    require("devsim")


def close(expected, rel):
    return pytest.approx(expected, rel=rel, abs=0)


@pytest.mark.parametrize(
    ("L", "current", "swing", "minimum"),
    [
        (30e-9, 6.12e-9, 79.0, 0.4755),
        (60e-9, 1.30e-11, 65.2, 0.3426),
        (120e-9, 2.32e-13, 61.0, 0.2742),
    ],
)
def test_double_gate_benchmark(L, current, swing, minimum):
    """Values on which another DEVSIM script and a separate finite-volume solver agreed to 0.5 %."""
    result = double_gate.solve(**DOUBLE_GATE | {"L": L}, V_GS=[0, 0.1], V_DS=0.05)
    off, on = result["current"]
    assert on == close(current, 0.02)
    assert 100 / np.log10(on / off) == pytest.approx(swing, abs=0.3)
    assert result["surface_minimum"][1] == pytest.approx(minimum, abs=5e-4)


@pytest.mark.parametrize(
    ("solver", "device", "meshes"),
    [(double_gate, DOUBLE_GATE, (1, 2, 4)), (planar, SHORT, (0.75, 1.5, 3))],
)
def test_the_current_converges_at_about_second_order(solver, device, meshes):
    coarse, medium, fine = (
        solver.solve(**device, V_GS=0.1, V_DS=0.05, refine=refine)["current"] for refine in meshes
    )
    assert np.log2((coarse - medium) / (medium - fine)) == pytest.approx(2, abs=0.35)


@pytest.mark.parametrize(("solver", "device"), [(double_gate, DOUBLE_GATE), (planar, SHORT)])
def test_the_same_current_crosses_every_section(solver, device):
    device = device | {"mobility": {"mu": 0.04, "v_sat": 1e5}}
    result = solver.solve(**device, V_GS=[0.3, 1.0], V_DS=0.8, outputs=["flow"])
    assert result["current_flow"] / result["current"][:, None] == pytest.approx(1, abs=1e-5)


def test_deep_subthreshold_keeps_its_digits():
    """A long, thin film follows the gate: kT/q per e-fold, and 1 − exp(−qV_DS/kT)."""
    device = DOUBLE_GATE | {"L": 1e-6, "work_functions": [4.2], "split": [1], "T": 150}
    V_t = V_T / 2
    V_DS = np.array([1e-7, 0.01, 0.2])
    current = double_gate.solve(**device, V_GS=[[-0.55], [-0.5]], V_DS=V_DS)["current"]
    assert 0 < current.min() < current.max() < 1e-24
    assert current[1] / current[0] == close(np.exp(0.05 / V_t), 0.01)
    assert current[0] / current[0, -1] == close(-np.expm1(-V_DS / V_t), 0.01)


def pao_sah(V_GS, V_DS, V_BS=0.0):
    """The exact long-channel current of LONG: the double integral of Pao and Sah."""
    N_A, C_ox = 3e23, eps_ox / LONG["t_ox"]
    Q_0 = np.sqrt(2 * eps_si * q * V_T * N_A)

    def inversion_charge(V):
        r = (n_i_ref / N_A) ** 2 * np.exp((V_BS - V) / V_T)

        def field(u):
            return np.sqrt(np.expm1(-u) + u + r * np.expm1(u))

        drive = V_GS - V_BS - LONG["V_FB"]
        u_s = brentq(lambda u: V_T * u + Q_0 * field(u) / C_ox - drive, 1, 300)
        return Q_0 / 2 * quad(lambda u: r * np.exp(u) / field(u), 1, u_s, epsabs=0)[0]

    return 0.03 * LONG["W"] / LONG["L"] * quad(inversion_charge, 0, V_DS, epsabs=0)[0]


def test_a_long_channel_carries_the_current_of_pao_and_sah():
    biases = [(0.0, 0.1, 0), (0.4, 0.1, 0), (1.5, 0.1, 0), (1.5, 1.5, 0), (1.5, 0.1, -1)]
    V_GS, V_DS, V_BS = np.transpose(biases)
    result = planar.solve(**LONG | {"refine": 1}, V_GS=V_GS, V_DS=V_DS, V_BS=V_BS)
    assert result["current"] == close([pao_sah(*bias) for bias in biases], 0.03)


def test_holes_mirror_electrons():
    options = {"mobility": {"mu": 0.03, "v_sat": 1e5, "beta": 1}, "refine": 0.5}
    options |= {"outputs": ["oxide"]}
    V_GS = np.array([0.0, 1.0])
    n = planar.solve(**SHORT | options, V_GS=V_GS, V_DS=0.7, V_BS=-0.5)
    mirror = {"layers": [{"doping": 1e24}], "V_FB": 1.0}
    p = planar.solve(**SHORT | options | mirror, V_GS=-V_GS, V_DS=-0.7, V_BS=0.5)
    assert np.all(n["current"] > 0)
    assert p["current"] == close(-n["current"], 1e-6)
    assert p["oxide_voltage"] == pytest.approx(-n["oxide_voltage"], abs=1e-7)
    assert p["surface_E_v"] == pytest.approx(-n["surface_E_c"], abs=1e-7)


def test_source_and_drain_are_interchangeable():
    device = SHORT | {"mobility": {"mu": 0.03, "v_sat": 1e5}, "refine": 0.5}
    result = planar.solve(**device, V_GS=[1, 0.5, 1], V_DS=[0.5, -0.5, 0], V_BS=[0, -0.5, 0])
    forward, backward, none = result["current"]
    assert backward == close(-forward, 1e-6)
    assert none == 0


def test_mobility_laws():
    def current(mobility, V_DS=0.05):
        return planar.solve(**LONG | {"mobility": mobility}, V_GS=2, V_DS=V_DS)["current"]

    plain = current(0.03)
    halved = {"mu": 0.05, "mu_min": 0.01, "N_ref": 3e23, "alpha": 0.7}
    assert current(halved) == close(plain, 2e-3)
    assert current({"mu": 0.03, "v_sat": 1e3, "beta": 1}) == close(plain / 1.15, 5e-3)
    # The carriers see between the field under the inversion layer and that at the surface.
    above, below = 3.9 / 11.9 * 2 / 5e-9, np.sqrt(2 * q * 3e23 * 0.9 / eps_si)
    slowed = plain / (1 + (above + below) / 2 / 1e9)
    assert current({"mu": 0.03, "E_normal": 1e9}) == close(slowed, 0.01)


def test_a_buried_channel_conducts_with_its_own_mobility():
    layers = [
        {"doping": 1e22, "thickness": 5e-9, "chi": 4.2, "E_g": 1.0, "mobility_factor": 2},
        {"doping": 1e23, "E_g": 0.95, "eps": 13, "mobility_factor": 0.5},
    ]
    device = LONG | {"layers": layers, "V_FB": 0, "N_sd": 1e26, "x_j": 1e-7}
    result = planar.solve(**device, V_GS=[-0.9, -3], V_DS=-0.005, outputs=["depth"])
    cap, buried = result["layer_density"].T
    assert buried[0] > 10 * cap[0]
    assert cap[1] > buried[1]
    conductance = q * 0.03 * (2 * cap + 0.5 * buried) * LONG["W"] / LONG["L"]
    assert result["current"] == close(-0.005 * conductance, 0.03)


def test_the_oxide_voltage_holds_the_gate_charge():
    device = SHORT | {"overlap": 2e-7, "L": 1e-6, "refine": 0.7}
    result = planar.solve(**device, V_GS=1, V_DS=1, outputs=["oxide", "surface", "map"])
    x = result["x"]
    assert (x[0], x[-1]) == pytest.approx((-2e-7, 1.2e-6), abs=1e-15)
    charge = eps_ox / 2e-9 * np.trapezoid(result["oxide_voltage"], x) * 1e-6
    assert result["gate_charge"] == close(charge, 0.01)
    assert result["surface_E_F"][[0, -1]] == pytest.approx([0, -1], abs=0.01)
    assert result["potential_map"].shape == (len(result["y_map"]), len(result["x_map"]))


def test_a_point_that_fails_is_an_error_that_names_its_bias(monkeypatch):
    solve = drift_diffusion.Simulation.solve

    def fail_above(self, bias, start):
        return None if bias.V_DS > 0.3 else solve(self, bias, start)

    monkeypatch.setattr(drift_diffusion.Simulation, "solve", fail_above)
    with pytest.raises(ConvergenceError, match=r"V_GS = 0\.2 V, V_DS = 0\.7 V"):
        double_gate.solve(**DOUBLE_GATE, V_GS=0.2, V_DS=[0.1, 0.7], refine=0.5)


def test_too_few_iterations_give_no_number(monkeypatch):
    monkeypatch.setattr(drift_diffusion, "MAX_ITERATIONS", 1)
    with pytest.raises(ConvergenceError, match=r"V_GS = 0\.2 V"):
        double_gate.solve(**DOUBLE_GATE, V_GS=0.2, V_DS=0.1, refine=0.5)


def test_it_is_quiet(capfd):
    double_gate.solve(**DOUBLE_GATE, V_GS=0.2, V_DS=0.1, refine=0.5)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"L": 100}, "L = 100 is out of range"),
        ({"T": 4}, "T = 4 is out of range"),
        ({"V_GS": np.nan}, "V_GS = nan"),
        ({"V_GS": [1, 2], "V_DS": [1, 2, 3]}, "do not broadcast"),
        ({"V_DS": -1}, "forward bias a junction"),
        ({"work_function": 4.1}, "exactly one"),
        ({"layers": [{"doping": -1e23}] * 2}, "thickness = None"),
        ({"layers": [{"doping": -1e23, "gap": 1}]}, "'gap' is unknown"),
        ({"mobility": {"mu": 0.03, "beta": 9}}, "beta = 9"),
        ({"outputs": ["bands"]}, "'bands' is unknown"),
        ({"refine": 0}, "refine = 0"),
    ],
)
def test_bad_arguments_are_named(change, message):
    with pytest.raises(ValueError, match=message):
        planar.solve(**SHORT | {"V_GS": 1, "V_DS": 1} | change)


@pytest.mark.parametrize("seed", range(4))
def test_any_double_gate_conducts_more_with_either_voltage(seed):
    rng = np.random.default_rng(seed)
    device = DOUBLE_GATE | {
        "L": 10 ** rng.uniform(-7.8, -6.5),
        "t_si": rng.uniform(4e-9, 20e-9),
        "eps_f": rng.uniform(3.9, 25),
        "split": rng.uniform(0.2, 5, 3),
        "film": {"doping": -(10 ** rng.uniform(20, 24))},
        "T": rng.uniform(200, 450),
    }
    result = double_gate.solve(**device, V_GS=[-0.3, 0.2, 1], V_DS=[[0.02], [1]], refine=0.5)
    assert np.all(np.diff(result["current"], axis=0, prepend=0) > 0)
    assert np.all(np.diff(result["current"], axis=1) > 0)
