"""Chapter 2's model against DEVSIM's solution of the same heterostructure."""

import numpy as np
import pytest

from mosbook import StrainedPmos
from mosbook.constants import q
from mosbook.reference import Request, request
from mosbook.reference.adapters.strained_pmos import layers


@pytest.mark.parametrize("t_si, layer", [(1.5e-9, 1), (12e-9, 0)])
def test_when_the_first_channel_opens_the_predicted_layer_has_just_inverted(require, t_si, layer):
    require("devsim")
    d = StrainedPmos(t_si=t_si, x=0.3, variant="improved")
    stack = {"layers": layers(d), "t_ox": d.t_ox, "work_function": float(d.gate_work_function())}
    arguments = {"V_G": [float(d.V_T0)], "outputs": ["depth"], **stack}
    result = Request("mosbook.reference.capacitor:solve", arguments).run()
    holes = result.depth_p[0]
    assert result.y[holes.argmax()] == pytest.approx(layer * t_si, abs=1e-12)
    assert holes.max() == pytest.approx(d.N_b, rel=0.4)  # 10 mV of band bending


@pytest.mark.parametrize("t_si, x, N_ch", [(2e-9, 0.4, 1e22), (10e-9, 0.2, 3e23)])
def test_both_sheets_hold_the_simulated_charge_from_weak_to_strong_inversion(
    require, t_si, x, N_ch
):
    require("devsim")
    d = StrainedPmos(t_si=t_si, x=x, N_ch=N_ch, variant="improved")
    V_G = d.V_T0 + np.array([0.3, 0, -0.3, -1.5])
    stack = {"layers": layers(d), "t_ox": d.t_ox, "work_function": float(d.gate_work_function())}
    arguments = {"V_G": V_G, "outputs": ["depth"], "refine": 3, **stack}
    result = Request("mosbook.reference.capacitor:solve", arguments).run()
    slabs = q * np.diff(result.y) * (result.depth_p[:, 1:] + result.depth_p[:, :-1]) / 2
    in_cap = result.y[1:] < t_si * (1 + 1e-9)
    assert d.hole_charge(V_G) == pytest.approx(slabs[:, in_cap].sum(axis=1), rel=0.03, abs=0)
    buried = slabs[:, ~in_cap].sum(axis=1)
    assert d.hole_charge(V_G, "buried") == pytest.approx(buried, rel=0.03, abs=0)


@pytest.mark.slow
def test_the_current_of_a_long_buried_channel_with_oxide_charge(require):
    require("devsim")
    d = StrainedPmos(L=3e-6, t_si=3e-9, x=0.35, Q_ox=1e-3, tau_w=0, variant="improved")
    V_GS = d.V_T0 + np.array([0.2, -0.3, -1.5])
    simulated = request(d, V_GS=V_GS, V_DS=-0.3, refine=0.7).run().current
    assert d.current(V_GS, -0.3) == pytest.approx(simulated, rel=0.1, abs=0)
