"""`TripleMaterialGate` against direct numerical solves, published limits and bad input."""

import mpmath
import numpy as np
import pytest
from scipy.linalg import solve_banded

from mosbook import TripleMaterialGate
from mosbook.constants import eps_0, eps_si, k_B, q

VARIANTS = ("printed", "corrected", "improved")
PHI_T = k_B * 300 / q
nm = 1e-9
pytestmark = pytest.mark.filterwarnings("ignore::mosbook.models.device.ValidityWarning")

# From two independent drift-diffusion solvers, at V_GS = 0.1 V and V_DS = 0.05 V: the length (nm),
# the current (A), the swing from 0 to 0.1 V, the surface minimum (V) and eq. 22 ÷ the current.
SIMULATED = [
    (30, 6.12e-9, 79.0e-3, 0.4755, 0.54),
    (60, 1.30e-11, 65.2e-3, 0.3426, 0.11),
    (120, 2.32e-13, 61.0e-3, 0.2742, 0.105),
]


def random_case(seed):
    """A device whose gates' lengths are whole sixtieths and whose metals come in any order."""
    draw = np.random.default_rng(seed)
    joints = np.sort(draw.choice(np.arange(1, 60), 2, replace=False))
    device = TripleMaterialGate(
        L=10 ** draw.uniform(1, 2.5) * nm,
        split=np.diff([0, *joints, 60]),
        work_functions=draw.uniform(4.3, 5.0, 3) if seed % 2 else (4.8, 4.6, 4.4),
        t_si=draw.uniform(5, 20) * nm,
        t_f=draw.uniform(1, 4) * nm,
        eps_f=draw.uniform(3.9, 25),
        N_A=10 ** draw.uniform(21, 24),
        X=draw.uniform(0, 0.4),
    )
    return device, draw.uniform(-0.1, 0.5), draw.uniform(0, 1)


def flat_bands(d):
    return np.array(d.work_functions) - 4.61 - PHI_T * np.log(d.N_A / 1.45e16) - 0.245 * d.X


def finite_differences(d, V_GS, V_DS, cells=120_000):
    """Equation 13 on a uniform mesh with nodes on the joints."""
    h, lam2 = d.L / cells, eps_si * d.t_f * d.t_si / (2 * eps_0 * d.eps_f)
    V_FB = np.repeat(flat_bands(d), np.round(np.array(d.split) / 60 * cells).astype(int))
    V_bi = 0.56 + PHI_T * np.log(d.N_A / 1.45e16) - 0.325 * d.X
    right = h**2 * (q * d.N_A / eps_si - (V_GS - (V_FB[1:] + V_FB[:-1]) / 2) / lam2)
    right[[0, -1]] -= V_bi, V_bi + V_DS
    bands = np.outer([1, -2 - h**2 / lam2, 1], np.ones(cells - 1))
    return np.linspace(0, d.L, cells + 1), np.r_[
        V_bi, solve_banded((1, 1), bands, right), V_bi + V_DS
    ]


@pytest.mark.parametrize("seed", range(30))
def test_the_surface_potential_and_its_minimum_solve_equation_13_to_a_microvolt(seed):
    device, V_GS, V_DS = random_case(seed)
    x, psi = finite_differences(device, V_GS, V_DS)
    assert device.surface_potential(x[::100], V_GS, V_DS) == pytest.approx(psi[::100], abs=1e-6)
    assert device.minimum_potential(V_GS, V_DS) == pytest.approx(psi.min(), abs=1e-6)


@pytest.mark.parametrize(
    ("changes", "gate"),
    [
        ({}, 0),
        ({"split": (2, 28, 30)}, 1),
        ({"split": (20, 20, 20), "work_functions": (4.4, 4.6, 4.8)}, 2),
        ({"split": (20, 20, 20), "work_functions": (4.7, 4.3, 4.9), "L": 150 * nm}, 2),
    ],
)
def test_the_current_and_the_swing_follow_the_minimum_to_any_gate(changes, gate):
    d = TripleMaterialGate(**{"split": (20, 20, 20), "mu": 0.1, "X": 0} | changes)
    x, psi = finite_differences(d, 0.1, 0.05, 30_000)
    assert np.searchsorted(np.cumsum(d.lengths), x[psi.argmin()]) == gate
    assert d.minimum_position(0.1, 0.05) == pytest.approx(x[psi.argmin()], abs=x[1])

    surface = psi.min()
    rise = eps_0 * d.eps_f * d.t_si / (4 * eps_si * d.t_f) * (surface - 0.1 + flat_bands(d)[gate])
    K = q * 0.1 * d.W * PHI_T * 1.45e16**2 / (d.L * d.N_A) * (1 - np.exp(-0.05 / PHI_T))
    expected = K * PHI_T * d.t_si / rise * np.exp(surface / PHI_T) * np.expm1(rise / PHI_T)
    assert d.current(0.1, 0.05) == pytest.approx(expected, rel=1e-4, abs=0)

    low, high = (finite_differences(d, V, 0.05, 30_000)[1].min() for V in (0.099, 0.101))
    assert d.swing(0.1, 0.05) == pytest.approx(PHI_T * np.log(10) * 0.002 / (high - low), rel=1e-4)


@pytest.mark.parametrize(("L", "split"), [(30, (1, 1, 1)), (60, (1, 3, 4)), (5000, (1, 1, 1))])
def test_the_printed_variant_is_equations_18_and_27_in_high_precision(L, split):
    d = TripleMaterialGate(L=L * nm, split=split, variant="printed")
    with mpmath.workdps(50):
        e, lam = mpmath.exp, mpmath.mpf(float(d.lam))
        _, l_2, l_3 = (length / lam for length in map(float, d.lengths))
        whole, P = d.L / lam, [float(d.lam**2 * q * d.N_A / eps_si + V) for V in flat_bands(d)]
        V_1 = P[0] - 0.1 + float(d.V_bi)
        V_2 = P[2] - 0.1 + float(d.V_bi) + 0.05 + (P[1] - P[2]) * mpmath.cosh(l_3)
        V_2 += (P[0] - P[1]) * mpmath.cosh(l_2 + l_3)
        A = (V_2 * e(whole) - V_1) / (e(2 * whole) - 1)
        B = (V_2 * e(-whole) - V_1) / (e(-2 * whole) - 1)
        lowest = 2 * mpmath.sqrt(A * B) + 0.1 - P[0]
        control = 1 - e(-whole - 1) * (A * e(whole) + B) / mpmath.sqrt(A * B)
    assert d.minimum_potential(0.1, 0.05) == pytest.approx(float(lowest), rel=1e-9)
    assert d.swing(0.1, 0.05) == pytest.approx(PHI_T * np.log(10) / float(control), rel=1e-9)


@pytest.mark.parametrize(("L", "current", "swing", "lowest", "share"), SIMULATED)
def test_against_tabulated_simulations(L, current, swing, lowest, share):
    source = TripleMaterialGate(L=L * nm, X=0, mu=0.1)
    assert source.current(0.1, 0.05) / current == pytest.approx(share, rel=0.01)
    improved = source.replace(variant="improved")
    assert improved.current(0.1, 0.05) / current == pytest.approx(1, abs=0.03)
    assert improved.swing(0.05, 0.05) == pytest.approx(swing, abs=0.4e-3)
    assert improved.minimum_potential(0.1, 0.05) == pytest.approx(lowest, abs=1e-3)


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_long_undoped_channel_has_the_textbook_current_and_the_ideal_swing(variant):
    d = TripleMaterialGate(
        L=10e-6, work_functions=(4.61,) * 3, N_A=1e19, X=0, mu=0.1, variant=variant
    )
    expected = q * 0.1 * d.W / d.L * PHI_T * 1.45e16 * d.t_si * np.exp(0.2 / PHI_T)
    assert d.current(0.2, 1) / expected == pytest.approx(1, abs=0.01)
    assert d.swing(0.2, 1) == pytest.approx(PHI_T * np.log(10), rel=1e-3)


@pytest.mark.parametrize("variant", VARIANTS)
def test_strain_shifts_the_curve_by_the_drop_of_the_conduction_band(variant):
    relaxed = TripleMaterialGate(X=0, mu=0.1, variant=variant)
    ratio = relaxed.replace(X=0.3).current(0, 0.1) / relaxed.current(0.57 * 0.3, 0.1)
    assert ratio == pytest.approx(1, rel=1e-9)


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("metals", [(4.8, 4.6, 4.4), (4.6, 4.6, 4.6), (4.4, 4.6, 4.8)])
def test_finite_from_ten_nanometres_to_ten_microns_at_any_bias(variant, metals):
    L = np.geomspace(10 * nm, 10e-6, 7)
    d = TripleMaterialGate(L=L, work_functions=metals, variant=variant)
    V_GS, V_DS = np.array([-5, 0, 0.3, 0.65, 1.2, 5])[:, None, None], np.array([[0], [0.5], [5]])
    current, swing = d.current(V_GS, V_DS), d.swing(V_GS, V_DS)
    assert np.isfinite([current, swing, d.surface_potential(L / 2, V_GS, V_DS)]).all()
    assert (current[:, 0] == 0).all()
    assert (current[:, 1:] > 0).all()
    assert (swing > 0.059).all()


@pytest.mark.parametrize("variant", VARIANTS)
def test_finite_over_the_whole_allowed_range(variant):
    draw = np.random.default_rng(0)
    fields = TripleMaterialGate.__dataclass_fields__
    names = ("L", "t_si", "t_f", "eps_f", "N_A")
    values = {n: np.exp(draw.uniform(*np.log(fields[n].metadata["range"]), 300)) for n in names}
    d = TripleMaterialGate(
        split=10 ** draw.uniform(-3, 3, (3, 300)),
        work_functions=draw.uniform(3.5, 6, (3, 300)),
        variant=variant,
        **values,
    )
    V_GS, V_DS = draw.uniform(-5, 5, 300), draw.uniform(0, 5, 300)
    assert np.isfinite([d.current(V_GS, V_DS), d.swing(V_GS, V_DS)]).all()


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("method", ["current", "swing", "minimum_potential"])
def test_arrays_give_what_single_devices_give(variant, method):
    lengths, strains, gates = [30 * nm, 90 * nm], [0.0, 0.1, 0.3], [0.0, 0.2]
    family = TripleMaterialGate(L=lengths, X=np.array(strains)[:, None], variant=variant)
    together = getattr(family, method)(np.array(gates)[:, None, None], 0.1)
    alone = [
        [[getattr(family.replace(L=L, X=X), method)(V, 0.1) for L in lengths] for X in strains]
        for V in gates
    ]
    np.testing.assert_allclose(together, alone, rtol=1e-8)


def test_a_parameter_that_the_result_ignores_still_broadcasts():
    assert TripleMaterialGate(W=[1e-6, 2e-6]).swing(0.1, 0.05).shape == (2,)


@pytest.mark.parametrize("variant", VARIANTS)
def test_an_integer_doping_is_a_float(variant):
    whole, real = (TripleMaterialGate(N_A=N, variant=variant) for N in (10**22, 1e22))
    assert whole.current(0, 1) == real.current(0.0, 1.0)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"L": -1e-8}, r"L = -1e-08 m .* from 5e-09 to 0.0001"),
        ({"t_si": float("nan")}, r"t_si = nan .* from 2e-09"),
        ({"X": 0.5}, r"X = 0.5 .* from 0 to 0.4"),
        ({"split": (1, 2)}, r"split = \(1, 2\) is not 3 numbers"),
        ({"split": (1, 0, 1)}, r"split\[1\] = 0 .* from"),
        ({"variant": "best"}, "variant = 'best' is not one of"),
    ],
)
def test_bad_parameters_are_named_with_their_range(changes, message):
    with pytest.raises(ValueError, match=message):
        TripleMaterialGate(**changes)


def test_bad_arguments_are_named_with_their_range():
    device = TripleMaterialGate()
    with pytest.raises(ValueError, match=r"x = 7e-08 m .* from 0 to L = 6e-08"):
        device.surface_potential([0, 70 * nm], 0.1, 0.05)
    with pytest.raises(ValueError, match=r"V_DS = -0.1 V .* from 0 to 5"):
        device.current(0.1, -0.1)
