"""Appendix B's reading of the gate stack and the body current, on data whose answer is known."""

import numpy as np
import pytest

from mosbook.measured.data import Measurement
from mosbook.measured.foundries import leakage
from mosbook.reference import subbands
from mosbook.reference.adapters.strained_nmos import stack


def test_the_oxide_is_recovered_from_a_schroedinger_poisson_curve(tmp_path):
    known = {"t_ox": 1.8e-9, "N_A": 5e23, "N_poly": 1e26}
    V_G = np.linspace(-0.45, 1.35, 13)
    sides = V_G[:, None] + [-0.005, 0.005]
    charge = subbands.solve(V_G=sides, **stack(leakage.transistor(known)))["gate_charge"]
    C = np.diff(charge)[:, 0] / 0.01 * 1e-10
    found = leakage.gate_stack(Measurement(tmp_path, V_G, V_G, 0 * V_G, C=C, W=1e-5, L=1e-5))
    assert found["t_ox"] == pytest.approx(1.8e-9, abs=5e-11)
    assert found["N_poly"] == pytest.approx(1e26, rel=0.3)
    assert found["shift"] == pytest.approx(0, abs=0.02)


def test_the_body_current_sets_in_where_it_leaves_the_noise(tmp_path):
    V_G = np.arange(28) * 0.05
    I_B = 1e-12 * (-1) ** np.arange(28) - 1e-9 * np.maximum(V_G - 1.1, 0)
    rows = "\n".join(f"{V:.2f} 1e-6 1e-7 {I:.6e}" for V, I in zip(V_G, I_B, strict=True))
    (path := tmp_path / "sweep.mdm").write_text(f"BEGIN_DB\n #vg id ig ib\n{rows}\nEND_DB\n")
    found = leakage.body_current(path)
    assert found["onset"] == 1.15
    assert found["share"] == pytest.approx([1e-3, 1.5e-3, 2e-3, 2.5e-3], rel=0.02)


def test_the_reversal_is_the_last_zero_and_not_one_in_the_noise():
    V_GS = np.linspace(0, 1, 11)
    I_G = 1e-10 * (V_GS - 0.47)
    I_G[1] = 1e-13
    assert leakage.reversal(V_GS, I_G) == pytest.approx(0.47)
