"""The improved double-gate model against a finite-volume solution of the same electrostatics."""

import numpy as np
import pytest
from scipy import sparse
from scipy.integrate import simpson
from scipy.sparse.linalg import spsolve

from mosbook import TripleMaterialGate
from mosbook.constants import eps_0, eps_si, q
from mosbook.models.double_gate import modes as double_gate_modes

nm = 1e-9
pytestmark = pytest.mark.filterwarnings("ignore::mosbook.models.device.ValidityWarning")


def finite_volumes(d, V_GS, V_DS):
    """Poisson's equation without electrons, in half of a device with equal thirds."""
    graded = np.sin(np.linspace(0, np.pi / 2, 31)) ** 2
    x = np.r_[graded[:-1] ** 1.5, 1 + graded[:-1], 3 - graded[::-1] ** 1.5] * d.L / 3
    y = np.r_[-d.t_f * np.linspace(1, 0, 17)[:-1] ** 3, d.t_si / 2 * np.linspace(0, 1, 21) ** 3]
    dx, dy, film = np.diff(x), np.diff(y), y[1:] > 0
    eps = np.where(film, eps_si, eps_0 * d.eps_f)

    def box(cells):
        return np.convolve(cells, [0.5, 0.5])

    def stiffness(conductance):
        step = np.diff(np.eye(len(conductance) + 1), axis=0)
        return sparse.csr_matrix(step.T * conductance @ step)

    matrix = sparse.kron(stiffness(1 / dx), sparse.diags(box(eps * dy)))
    matrix = (matrix + sparse.kron(sparse.diags(box(dx)), stiffness(eps / dy))).tocsr()
    psi = np.full((len(x), len(y)), np.nan)
    psi[:, 0] = V_GS - box(np.repeat(d.flat_band_voltages, 30) * dx) / box(dx)
    psi[0, y >= 0], psi[-1, y >= 0] = d.V_bi, d.V_bi + V_DS
    free = np.isnan(psi).ravel()
    charge = -q * d.N_A * np.outer(box(dx), box(dy * film)).ravel()
    right = charge - matrix @ np.nan_to_num(psi).ravel()
    psi.flat[np.flatnonzero(free)] = spsolve(matrix[free][:, free], right[free])
    return x, y[y >= 0], psi[:, y >= 0].T


@pytest.mark.parametrize(
    "changes",
    [{}, {"L": 30 * nm, "eps_f": 25}, {"t_si": 15 * nm, "t_f": 3 * nm, "eps_f": 10, "N_A": 1e24}],
)
def test_the_modes_solve_poissons_equation_to_two_millivolts(changes):
    d = TripleMaterialGate(**changes)
    x, y, psi = finite_volumes(d, 0.1, 0.5)
    inner = (x > 0.15 * d.L) & (x < 0.8 * d.L)
    ours = d.modes.potential(x[inner], y[:, None], 0.1, 0.5, electrons=False)
    assert np.abs(ours - psi[:, inner]).max() < 2e-3


def test_without_electrons_the_barrier_integral_is_that_of_the_finite_volumes():
    d = TripleMaterialGate(L=30 * nm)
    x, y, psi = finite_volumes(d, 0.1, 0.05)
    sheet = 2 * simpson(d.N_c * np.exp((psi - d.V_bi) / d.phi_t), x=y, axis=0)
    ours = d.modes.barrier_integral(0.1, 0.05, electrons=False)
    assert ours / simpson(1 / sheet, x=x) == pytest.approx(1, abs=0.03)


def test_one_material_throughout_has_the_wave_numbers_of_a_string():
    d = TripleMaterialGate(eps_f=11.9)
    expected = (np.arange(len(d.modes.k)) + 0.5) * np.pi / (d.t_si / 2 + d.t_f)
    assert d.modes.k == pytest.approx(expected, rel=1e-9)


def test_a_thin_dielectric_of_low_permittivity_gives_the_sources_natural_length():
    d = TripleMaterialGate(t_si=2 * nm, t_f=5 * nm, eps_f=1)
    assert 1 / (d.modes.k[0] * d.lam) == pytest.approx(1, abs=0.1)


def test_the_potential_meets_the_contacts_and_is_continuous_at_the_joints():
    d = TripleMaterialGate(variant="improved", N_A=1e24)
    y = np.linspace(0, d.t_si, 7)
    assert d.potential(0, y, 0.1, 0.5) == pytest.approx(d.V_bi, abs=1e-5)
    assert d.potential(d.L, y, 0.1, 0.5) == pytest.approx(d.V_bi + 0.5, abs=1e-5)
    for joint in np.cumsum(d.lengths)[:2]:
        left, right = (d.potential(joint + side * 1e-15, y, 0.1, 0.5) for side in (-1, 1))
        assert left == pytest.approx(right, abs=1e-6)


@pytest.mark.parametrize("L", [30 * nm, 120 * nm, 1000 * nm])
def test_the_current_is_a_fine_integral_of_the_potential(L):
    d = TripleMaterialGate(L=L, variant="improved")
    x, y = np.linspace(0, L, 1501), np.linspace(0, d.t_si, 41)
    n = d.N_c * np.exp((d.potential(x[:, None], y, 0.1, 0.5) - d.V_bi) / d.phi_t)
    expected = q * d.mobility * d.W * d.phi_t / simpson(1 / simpson(n, x=y), x=x)
    assert d.current(0.1, 0.5) / expected == pytest.approx(1, abs=0.01)


def test_more_modes_change_nothing(monkeypatch):
    def currents():
        d = TripleMaterialGate(L=30 * nm, eps_f=[3.9, 25], variant="improved")
        return d.current(0.1, 0.5)

    usual = currents()
    monkeypatch.setattr(double_gate_modes, "MODES", 14)
    assert currents() / usual == pytest.approx(1, abs=1e-3)


def test_the_current_rises_with_both_voltages():
    draw = np.random.default_rng(1)
    d = TripleMaterialGate(
        L=draw.uniform(30, 200, 20) * nm,
        eps_f=draw.uniform(3.9, 25, 20),
        split=draw.uniform(1, 5, (3, 20)),
        variant="improved",
    )
    current = d.current(np.linspace(-0.2, 1, 61)[:, None, None], np.linspace(0.01, 1, 6)[:, None])
    assert (np.diff(current, axis=0) > 0).all()
    assert (np.diff(current[:25], axis=1) > 0).all()
