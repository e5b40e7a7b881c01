import pickle

import numpy as np
import pytest
import sympy as sp
from scipy.integrate import solve_bvp
from sympy.codegen.cfunctions import expm1

from mosbook.equations.algebra import Quantity, agree, derived
from mosbook.equations.symbols import N_A, L, q, x
from mosbook.equations.typeset import tex
from mosbook.models.compile import compiled

silicon, channel = compiled("silicon"), compiled("quasi_2d")


def test_silicon_meets_handbook_values():
    assert silicon.thermal_voltage(T=300) == pytest.approx(0.025852, rel=1e-5)
    assert silicon.ideal_swing(phi_t=0.025852) == pytest.approx(0.0595, rel=1e-3)
    assert silicon.band_gap(T=[300, 0]) == pytest.approx([1.12, 1.17], abs=5e-3)
    assert silicon.fermi_potential(N_A=1e22, n_i=1e16, phi_t=0.026) == pytest.approx(0.3592, 1e-3)
    assert silicon.depletion_width(N_A=1e22, psi_s=0.7) == pytest.approx(0.303e-6, rel=5e-3)


def test_intrinsic_density_doubles_in_about_nine_kelvin():
    T = np.array([300, 309])
    n_i = silicon.intrinsic_density(T=T, E_g=silicon.band_gap(T=T))
    assert n_i == pytest.approx([1.45e16, 2.9e16], rel=0.03)


@pytest.mark.parametrize("seed", range(4))
def test_quasi_2d_potential_and_minimum_match_a_numerical_solve(seed):
    length, V_DS, psi_0 = np.random.default_rng(seed).uniform([4, 0, 0], [9, 1, 0.5])
    grid = np.linspace(0, length, 4001)
    solved = solve_bvp(
        lambda _, u: [u[1], u[0] - psi_0],
        lambda a, b: [a[0] - 0.9, b[0] - 0.9 - V_DS],
        grid[::40],
        np.zeros((2, 101)),
        tol=1e-9,
        max_nodes=10000,
    ).sol(grid)[0]
    values = {"L": length, "lam": 1, "V_bi": 0.9, "V_DS": V_DS, "psi_0": psi_0}
    assert channel.surface_potential(x=grid, **values) == pytest.approx(solved, abs=1e-7)
    assert channel.minimum_position(**values) == pytest.approx(grid[solved.argmin()], abs=3e-3)


def test_agree_tells_an_identity_from_a_near_miss():
    assert agree(0.1 * sp.sinh(x), (sp.exp(x) - sp.exp(-x)) / 20)
    assert not agree(x, x * (1 + sp.Rational(1, 10**12)))
    assert not agree(x, L)


def test_an_equation_is_derived_once_and_only_when_asked():
    calls = []
    equation = derived(x)(lambda: calls.append(1) or 2 * L)
    assert not calls
    assert equation() == equation() == 2 * L
    assert calls == [1]


def test_symbols_of_one_name_and_two_meanings_stay_apart():
    germanium = Quantity("x", "x_{Ge}", "", "germanium fraction")
    assert germanium != x
    assert pickle.loads(pickle.dumps(germanium)) == germanium


@pytest.mark.parametrize(
    ("expr", "expected"),
    [
        (N_A * q, "q N_A"),
        (x - L, "x - L"),
        (q / (sp.sqrt(2) * L), r"\frac{q}{\sqrt{2} L}"),
        (1 / sp.sqrt(2), r"\frac{1}{\sqrt{2}}"),
        (sp.log(x) ** 2, r"\ln^{2}{\left(x \right)}"),
        (sp.sqrt(q / (2 * L)), r" \sqrt{\frac{q}{2 L}}"),
        (2 * sp.atan(x / L) / sp.pi, r"\frac{2}{\pi} \arctan{\left(\frac{x}{L} \right)}"),
        (sp.Derivative(L, x, 2), r"\frac{d^{2} L}{d x^{2}}"),
        (2 * x - 3 * x**2 + 1, "1 + 2 x - 3 x^{2}"),
        (-x * sp.sqrt(2 * q * N_A / L), r"- x \sqrt{\frac{2 q N_A}{L}}"),
        (sp.exp(-x / L), "e^{- x/L}"),
        (sp.exp(-(x + q) / L), "e^{-(q + x)/L}"),
        (-q * expm1(-x), r"q \left(1 - e^{- x}\right)"),
        (3 * x**3 + 6 * x**2 + x**4 + 2, "2 + 6 x^{2} + 3 x^{3} + x^{4}"),
        (sp.exp((x + 1) / (2 * L)), r"e^{(1 + x)/\left(2 L\right)}"),
        (expm1(x) ** 2, r"\left(e^{x} - 1\right)^{2}"),
        (-L * sp.log(x / L) / 2, r"- \frac{L}{2} \ln{\left(\frac{x}{L} \right)}"),
        (q * (1 + x / L) / L, r"\frac{q}{L} \left(1 + \frac{x}{L}\right)"),
    ],
)
def test_typesetting(expr, expected):
    assert tex(expr) == expected


def test_namesakes_of_another_meaning_stay_apart_in_sympys_cache():
    level, share = (Quantity("eta", r"\eta", "1", words) for words in ("a level", "a share"))
    assert [sp.exp(s).args[0].meaning for s in (level, share)] == ["a level", "a share"]
