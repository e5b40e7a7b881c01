"""Chapter 5's fit, tried on transistors that two other models make up."""

import numpy as np
import pytest
from scipy.special import expit

from mosbook.measured.calibration import calibrate
from mosbook.measured.reading import read

PHI_T, STEPS = 0.02585, np.arange(21) * 0.05
SWEEPS = {
    "transfer": np.meshgrid(STEPS, [0.05, 1.0]),
    "output": np.meshgrid(STEPS[8::2], STEPS[2::2], indexing="ij"),
    "five curves": np.meshgrid(STEPS[4::4], STEPS[1:], indexing="ij"),
}
BOTH = ("transfer", "output")


def between_contacts(inner, R, V_GS, V_DS):
    low, high = 0 * V_DS, V_DS / (2 * R)
    for _ in range(60):
        I_D = (low + high) / 2
        small = inner(V_GS - I_D * R, V_DS - 2 * I_D * R) > I_D
        low, high = np.where(small, I_D, low), np.where(small, high, I_D)
    return I_D


def virtual_source(rng, V_GS, V_DS):
    """The length, the oxide and the currents of a random device of MIT's virtual-source kind."""
    ends = [(24e-9, 45e-9), (1.15e-9, 1.9e-9), (0.35, 0.55), (0.06, 0.18), (1.2, 1.75), (0, 0.25)]
    ends += [(6e4, 1.4e5), (0.008, 0.032), (1.4, 1.9), (50, 130)]
    L, t_ox, V_T, dibl, n_0, n_d, velocity, mu, knee, R = (rng.uniform(*end) for end in ends)

    def inner(gate, drain):
        width, drive = (n_0 + n_d * drain) * PHI_T, gate - V_T + dibl * drain
        weak = expit(-drive / (3.5 * PHI_T) - 0.5)
        charge = 3.453e-11 / t_ox * width * np.logaddexp(0, (drive + 3.5 * PHI_T * weak) / width)
        x = drain / (velocity * L / mu * (1 - weak) + PHI_T * weak)
        return 1e-6 * charge * velocity * x / (1 + x**knee) ** (1 / knee)

    return L, t_ox, between_contacts(inner, R, V_GS, V_DS)


def drift(rng, V_GS, V_DS):
    """The same for one of BSIM's kind: a mobility that falls with the gate, and a sharp knee."""
    ends = [(28e-9, 65e-9), (1.2e-9, 2e-9), (0.3, 0.5), (0.05, 0.16), (1.2, 1.6), (0, 0.15)]
    ends += [(9e4, 1.8e5), (0.012, 0.035), (0, 0.8), (40, 140), (0, 0.2)]
    L, t_ox, V_T, dibl, n_0, n_d, v_sat, mu_0, theta, R, clm = (rng.uniform(*end) for end in ends)

    def inner(gate, drain):
        n, drive = n_0 + n_d * drain, gate - V_T + dibl * drain
        width = 2 * n * PHI_T
        weak = n / (n_0 - 1) * np.exp(-(drive + 0.08) / width)
        V_gt = width * np.logaddexp(0, drive / width) / (1 + weak)
        mu, pinch = mu_0 / (1 + theta * V_gt), (V_gt + 2 * PHI_T) / 1.1
        critical = 2 * v_sat * L / mu
        V = drain / (1 + (drain / pinch + drain / critical) ** 4) ** 0.25
        ohmic = 1e-6 / L * mu * 3.453e-11 / t_ox * V_gt * V
        return ohmic * (1 - V / pinch / 2) / (1 + V / critical) * (1 + clm * (drain - V))

    return L, t_ox, between_contacts(inner, R, V_GS, V_DS)


def fitted(folder, seed, sign=1, sweeps=BOTH, noise=0.0, oxide=0.8, floor=0.0, kind=virtual_source):
    files, scatter = [], np.random.default_rng(99)
    for name in sweeps:
        V_GS, V_DS = map(np.ravel, SWEEPS[name])
        L, t_ox, I_D = kind(np.random.default_rng(seed), V_GS, V_DS)
        I_D += floor * np.sqrt(V_DS)
        rows = sign * np.c_[V_GS, V_DS, I_D * (1 + noise * scatter.standard_normal(I_D.size))]
        np.savetxt(folder / f"{name}.csv", rows, "%.6g", ",", header="Vg,Vd,Id", comments="")
        files.append(read(folder / f"{name}.csv", W=1e-6, L=L))
    return calibrate(files, "ballistic", t_ox=oxide and oxide * t_ox)


def check(result, sign):
    assert result.error() < 0.03
    assert result.errors()["left_out"] < 0.05
    assert len(result.fit.undetermined) < len(result.fit.values) / 2
    assert np.sign(result.device.current(sign * 1.0, sign * 1.0)) == result.device.polarity == sign


@pytest.mark.parametrize(
    ("seed", "sign", "options"),
    [
        (0, 1, {"noise": 0.01}),
        (1, -1, {"oxide": None}),
        (2, -1, {"sweeps": ["transfer"]}),
        (3, 1, {"sweeps": ["output"], "kind": drift}),
        (101, 1, {"sweeps": ["five curves"], "noise": 0.01}),
    ],
)
def test_a_short_transistor_is_fitted_to_three_per_cent(tmp_path, seed, sign, options):
    check(fitted(tmp_path, seed, sign, **options), sign)


def test_a_floor_is_fitted_as_a_leak_and_an_unknown_oxide_is_taken_thin(tmp_path):
    lowest = virtual_source(np.random.default_rng(2), np.zeros(1), np.array([0.05]))[2][0]
    result = fitted(tmp_path, 2, noise=0.01, oxide=None, floor=20 * lowest)
    check(result, 1)
    assert result.device.t_ox < 1.2e-9
    assert "assumed from the gate's length" in result.notes[0]
    assert result.device.current(-1.0, 0.05) == pytest.approx(20 * lowest * 0.05**0.5, rel=0.15)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4, 16))
def test_so_are_others(tmp_path, seed):
    sweeps, sign = [BOTH, ["transfer"], ["output"]][seed % 3], (-1) ** seed
    oxide, kind = [0.8, 1, None, 0.8][seed % 4], virtual_source if seed < 10 else drift
    check(fitted(tmp_path, seed, sign, sweeps, 0.01, oxide, kind=kind), sign)
