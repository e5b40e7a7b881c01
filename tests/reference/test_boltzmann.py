"""Boltzmann's equation against its two limits, a random walk, and its own laws."""

import numpy as np
import pytest
from scipy.integrate import quad

from mosbook.constants import k_B, m_0, q
from mosbook.reference.boltzmann import solve

PHI_T, MASS = k_B * 300 / q, 0.19 * m_0
V_T = np.sqrt(2 * k_B * 300 / (np.pi * MASS))
L = 40e-9
X = np.linspace(0, L, 81)


def hill(x, height=0.3, V_DS=0.1):
    return V_DS * x / L - height * np.sin(np.pi * x / L)


def drawn(seed):
    """A rough profile with wells and several tops, and a mobility that varies along it."""
    rng = np.random.default_rng(seed)
    x = np.cumsum(rng.uniform(0.2, 1, 12)) * 10 ** rng.uniform(-9, -7)
    mobility = 10 ** rng.uniform(-3, 0) * rng.uniform(0.5, 2, 12)
    return {"x": x, "potential": rng.uniform(0, 0.2, 12), "mobility": mobility}


def test_without_collisions_the_current_is_richardsons():
    found = solve(x=X, potential=hill(X), V_DS=0.1, mobility=1e5, sheet_density=1e12, W=1e-6)
    forward = q * 1e-6 * 1e12 * np.sqrt(k_B * 300 / (2 * np.pi * MASS))
    assert found["current"] == pytest.approx(forward * -np.expm1(-0.1 / PHI_T), rel=1e-5, abs=0)
    assert found["velocity"] == pytest.approx(V_T * np.tanh(0.05 / PHI_T), rel=1e-3)
    assert found["backscattering"] == pytest.approx(0, abs=1e-5)


@pytest.mark.parametrize("height", [0.0, 0.3, 1.5])
def test_with_many_collisions_the_current_is_drift_diffusions(height):
    x = np.linspace(0, L, 201)
    found = solve(x=x, potential=hill(x, height), V_DS=0.1, mobility=1e-6)
    top = hill(x, height).min()
    length = L * quad(lambda u: np.exp((top - hill(u * L, height)) / PHI_T), 0, 1)[0]
    expected = q * 1e-6 * PHI_T * -np.expm1(-0.1 / PHI_T) / length
    assert found["current"] / expected == pytest.approx(1, rel=2e-3)


def test_a_thick_slab_has_the_slip_length_of_kinetic_theory():
    """Kramers' problem for this collision term: each wall adds 1.016 τ √(2kT/m) to the length."""
    mobility = 0.002
    found = solve(x=[0, L], potential=[0, 0], V_DS=1.0, mobility=mobility, refine=8)
    length = 2 * PHI_T * mobility / V_T / found["transmission"]
    flight = MASS * mobility / q * np.sqrt(2 * k_B * 300 / MASS)
    assert (length - L) / (2 * flight) == pytest.approx(1.016, rel=0.01)


def test_between_the_limits_it_agrees_with_electrons_followed_one_by_one():
    rng, count, mobility, drop = np.random.default_rng(0), 60_000, 0.03, 0.1
    tau, spread, pull = MASS * mobility / q, np.sqrt(k_B * 300 / MASS), q * drop / (L * MASS)
    x, v, passed = np.zeros(count), rng.rayleigh(spread, count), 0
    while x.size:
        time = rng.exponential(tau, x.size)
        turn = np.clip(-v / pull, 0, time)
        alive = x + v * turn + pull * turn**2 / 2 >= 0
        x = (x + v * time + pull * time**2 / 2)[alive]
        passed += (x >= L).sum()
        x = x[x < L]
        v = rng.normal(0, spread, x.size)
    found = solve(x=[0, L], potential=[0, drop], V_DS=drop, mobility=mobility)
    assert found["transmission"] == pytest.approx(passed / count, abs=0.006)  # three sigma
    assert found["backscattering"] == pytest.approx(1 - passed / count, abs=0.006)


@pytest.mark.parametrize("seed", range(6))
def test_electrons_are_conserved_and_no_profile_beats_the_ballistic_limit(seed):
    found = solve(**drawn(seed), V_DS=0.2)
    np.testing.assert_allclose(found["current_flow"], found["current"], rtol=1e-7)
    assert 0 < found["current"] < found["ballistic_current"]
    assert 0 < found["backscattering"] < 1


@pytest.mark.parametrize("seed", range(3))
def test_the_transmission_is_the_same_from_either_side(seed):
    given = drawn(seed)
    mirrored = {name: values[::-1] for name, values in given.items()} | {"x": -given["x"][::-1]}
    there, back = solve(**given, V_DS=0.2), solve(**mirrored, V_DS=0.2)
    assert there["transmission"] == pytest.approx(back["transmission"], rel=1e-9)


def test_equilibrium_has_boltzmanns_density_and_no_current():
    found = solve(x=X, potential=hill(X), V_DS=0.0, mobility=0.03)
    assert found["current"] == 0
    np.testing.assert_allclose(found["density"], np.exp((hill(X) - hill(X).min()) / PHI_T))


def test_the_error_falls_at_least_as_fast_as_the_step():
    x = X[::8]
    coarse, middle, fine = (
        solve(x=x, potential=hill(x, 0.15), V_DS=0.1, mobility=0.03, refine=r)["transmission"]
        for r in (1, 2, 4)
    )
    assert np.log2((coarse - middle) / (middle - fine)) > 1
    assert coarse == pytest.approx(fine, rel=1.5e-3)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"x": X[::-1]}, "x must rise"),
        ({"x": [0.0]}, "two or more"),
        ({"potential": [0, 1]}, "each of the 81 points"),
        ({"potential": np.full(81, np.nan)}, "potential holds a value that is not finite"),
        ({"potential": 1e3 * hill(X)}, "range of the potential"),
        ({"mobility": -1.0}, "mobility = -1"),
        ({"mobility": "high"}, "mobility"),
        ({"mass": 0.19}, "mass = 0.19"),
        ({"V_DS": [0.1, 0.2]}, "V_DS"),
        ({"potential": 20 * hill(X), "refine": 8}, "cells"),
    ],
)
def test_bad_input_is_named(change, message):
    with pytest.raises(ValueError, match=message):
        solve(**{"x": X, "potential": hill(X), "V_DS": 0.1, "mobility": 0.03} | change)
