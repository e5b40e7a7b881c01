"""The modes of a stack, and the bulk channel built on them, against finite differences."""

import numpy as np
import pytest
from scipy import sparse
from scipy.linalg import eigh_tridiagonal
from scipy.optimize import brentq
from scipy.sparse.linalg import spsolve

from mosbook.constants import eps_ox, eps_si, q
from mosbook.models.bulk_channel import Box, BulkChannel, Layer
from mosbook.models.modes import Stack

PHI_T = 0.02585
CAP, BODY = Layer(eps_si, 1e22, 1e7, 8e-9), Layer(1.1 * eps_si, 5e23, 1e9)
CHANNEL = BulkChannel(120e-9, 4e-9, [CAP, BODY], 40e-9, 1e26, PHI_T)


@pytest.mark.parametrize("floor", ["grounded", "mirror"])
@pytest.mark.parametrize("seed", range(3))
def test_the_modes_are_those_of_a_finite_difference_matrix(floor, seed):
    draw = np.random.default_rng(seed)
    cells, eps = draw.integers(200, 900, 3), 10 ** draw.uniform(0, 1.5, 3)
    edges = np.append(np.repeat(eps, cells), 0)  # the cells are one unit thick
    size = cells.sum() - (floor == "grounded")
    mass = ((edges[:-1] + edges[1:]) / 2)[:size]
    coupling = -edges[1:size] / np.sqrt(mass[1:] * mass[:-1])
    squares, vectors = eigh_tridiagonal(np.full(size, 2.0), coupling, False, "i", (0, 5))
    stack = Stack(cells, eps, floor)
    assert stack.k == pytest.approx(np.sqrt(squares), rel=1e-4)

    vectors = vectors / np.sqrt(mass)[:, None]
    node = cells[0] + cells[1] + 50
    scaled = vectors[node - 1] / vectors[0] * np.sin(stack.k)
    assert stack.shape(2, node - cells[0]) == pytest.approx(scaled, abs=5e-3 * np.abs(scaled).max())


def test_a_sum_of_modes_is_taken_apart_again():
    stack = Stack([2.0, [3.0, 0.0], 20.0], [20, 11.9, 13])
    weights = np.array([1, 0, -2, 0.5, 0, 3])
    shares = stack.shares(lambda layer, y: stack.shape(layer, y) @ weights)
    assert shares == pytest.approx(np.tile(weights, (2, 1)), abs=1e-6)


def test_a_mode_decays_as_a_hyperbolic_sine_and_never_overflows():
    stack = Stack([1, 1], [1, 1])
    assert stack.decay(0.3, 1) == pytest.approx(np.sinh(0.7 * stack.k) / np.sinh(stack.k))
    assert stack.decay(1, 1e6) == pytest.approx(np.exp(-stack.k))


def test_a_stack_names_what_is_wrong():
    with pytest.raises(ValueError, match="for each of two or more layers"):
        Stack([1, 2, 3], [1, 1])
    with pytest.raises(ValueError, match="floor = 'open'"):
        Stack([1, 2], [1, 1], "open")


def test_the_box_agrees_with_a_finite_difference_solution_between_the_same_walls():
    depth, drive, V_DS, h = 52e-9, 1.2, 0.8, 1e-9
    y, x = np.arange(-3, 60) * h, np.arange(1, 120) * h

    def wall(V):
        source = PHI_T * np.log(1e26 / np.where(y < 8e-9, CAP.carriers, BODY.carriers)) + V
        field = np.sqrt(2 * q * BODY.doping * source[-1] / BODY.eps)
        spill = np.sqrt(1 + 2 * q * 1e26 / np.e * PHI_T / (eps_si * field**2))
        height = source - PHI_T - 2 * PHI_T * np.log((1 + spill) / 2)
        below = np.clip((y - 40e-9) * field / (2 * source[-1]), 0, 1)
        profile = PHI_T + (height - PHI_T) * (1 - below ** (2 / 3)) ** 2
        return np.where(y < 0, height - (drive - height) * y / 4e-9, profile)

    eps = np.repeat([eps_ox, CAP.eps, BODY.eps], [4, 8, 52])
    doping = np.repeat([0, CAP.doping, BODY.doping], [4, 8, 52])
    mean = (eps[1:] + eps[:-1]) / 2
    down = sparse.diags([eps[1:-1], -2 * mean, eps[1:-1]], [-1, 0, 1])
    along = sparse.diags([1.0, -2.0, 1.0], [-1, 0, 1], (len(x), len(x)))
    load = np.outer(q * h**2 * (doping[1:] + doping[:-1]) / 2, np.ones(len(x)))
    load[0] -= eps[0] * drive
    load[-1] -= eps[-1] * PHI_T
    load[:, 0] -= mean * wall(0)
    load[:, -1] -= mean * wall(V_DS)
    matrix = sparse.kron(down, sparse.eye(len(x))) + sparse.kron(sparse.diags(mean), along)
    direct = spsolve(matrix.tocsc(), load.ravel()).reshape(load.shape)

    inner = slice(19, 100, 10)
    modal = Box(CHANNEL, depth, V_DS).potential(x[inner], y[:, None], drive)
    assert modal == pytest.approx(direct[:, inner], abs=3e-3)


@pytest.mark.parametrize("V_DS, own_share", [(0, 1), (1, 0.5)])
def test_a_long_channel_on_one_layer_has_the_textbook_threshold(V_DS, own_share):
    body, sheet = Layer(eps_si, 3e23, 7e8), 2e14

    def charge(psi):
        return np.sqrt(2 * q * body.doping * eps_si * (psi - PHI_T))

    def excess(psi):
        return np.log(body.carriers * PHI_T * eps_si / charge(psi) / sheet) + psi / PHI_T

    psi = brentq(excess, 0.3, 1.5)
    found = CHANNEL._replace(L=1e-3, layers=[body]).threshold(sheet, V_DS)
    drive = psi + (charge(psi) + own_share * q * sheet) * 4e-9 / eps_ox
    assert found.drive == pytest.approx(drive, abs=1e-3)
    assert found.depth == pytest.approx(charge(psi) / (q * body.doping), rel=0.01)


def test_the_depth_found_is_the_best_of_a_fine_ladder():
    draw = np.random.default_rng(3).uniform
    channels = CHANNEL._replace(L=draw(80e-9, 300e-9, 6), x_j=draw(5e-9, 120e-9, 6))
    ladder = Box(channels, np.geomspace(30e-9, 160e-9, 60)[:, None], 1.0).drive(3e14)
    own = q * 3e14 / 2 * 4e-9 / eps_ox
    assert channels.threshold(3e14, 1.0).drive - own == pytest.approx(ladder.min(axis=0), abs=5e-4)


def test_deep_junctions_punch_through_a_short_channel_and_shallow_ones_do_not():
    found = CHANNEL._replace(L=[[60e-9], [200e-9]], x_j=[15e-9, 100e-9]).threshold(3e14, 1.0)
    assert found.punched_through.tolist() == [[False, True], [False, False]]
    assert (found.drive[:, 1] < found.drive[:, 0]).all()
