"""Appendix C's recorded circuits, against the model integrated in Python."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.interpolate import RectBivariateSpline

from mosbook.measured.foundries import ring
from mosbook.measured.foundries.whole_process import transistor


def pair(L):
    return transistor("n").replace(L=L, W=ring.W_N), transistor("p").replace(L=L, W=ring.W_P)


def integrated_period(L):
    """Kirchhoff's law at each node, with one stage's current and charges from tables."""
    (n, p), grid, N = pair(L), np.linspace(-0.2, ring.V_DD + 0.2, 65), ring.STAGES
    low = grid[:, None], grid
    high = grid[:, None] - ring.V_DD, grid - ring.V_DD
    Q = np.add(n.charges(*low), p.charges(*high))
    tables = n.current(*low) + p.current(*high), Q[0], Q[1]
    current, gate, drain = (RectBivariateSpline(grid, grid, table) for table in tables)
    a, y = np.arange(N), (np.arange(N) + 1) % N

    def slopes(_, V):
        C = ring.C_WIRE * np.eye(N)
        for node, charge in ((a, gate), (y, drain)):
            C[node, a] += charge.ev(V[a], V[y], dx=1)
            C[node, y] += charge.ev(V[a], V[y], dy=1)
        return np.linalg.solve(C, -np.roll(current.ev(V[a], V[y]), 1))

    def crossing(_, V):
        return V[0] - ring.V_DD / 2

    start = ring.V_DD * (a % 2)
    run = solve_ivp(slopes, (0, 1.5 * ring.DURATIONS[L]), start, events=crossing, rtol=1e-5)
    return run.t_events[0][-1] - run.t_events[0][-3]


@pytest.mark.parametrize("index", [0, 1])
def test_the_record_is_that_of_the_shipped_transistors(index):
    run = ring.recorded()[index]
    assert run["period"] == pytest.approx(integrated_period(run["L"]), rel=0.01, abs=0)
    (n, p), V_in, V_out = pair(run["L"]), np.array(run["V_in"]), np.array(run["V_out"])
    for shift in (-1e-3, 1e-3):
        V = V_out + shift
        assert np.all(shift * (n.current(V_in, V) + p.current(V_in - ring.V_DD, V - ring.V_DD)) > 0)
