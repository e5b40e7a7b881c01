"""The double gate's two kinds of transport, and the laws that it keeps over its whole range."""

import warnings

import numpy as np
import pytest

from mosbook import TripleMaterialGate
from mosbook.constants import k_B, m_0, q
from mosbook.models.device import ValidityWarning

PHI_T, nm = k_B * 300 / q, 1e-9
VARIANTS = ("corrected", "improved")
anywhere = pytest.mark.filterwarnings("ignore::mosbook.models.device.ValidityWarning")


def whole_box(variant, transport, size=200):
    draw, fields = np.random.default_rng(2), TripleMaterialGate.__dataclass_fields__
    names = ("L", "W", "t_si", "t_f", "eps_f", "N_A", "mu", "m_c")
    values = {n: np.exp(draw.uniform(*np.log(fields[n].metadata["range"]), size)) for n in names}
    device = TripleMaterialGate(
        split=10 ** draw.uniform(-2, 2, (3, size)),
        work_functions=draw.uniform(3.5, 6, (3, size)),
        X=draw.uniform(0, 0.4, size),
        variant=variant,
        transport=transport,
        **values,
    )
    return device, draw.uniform(-5, 5, size) * draw.random(size), 5 * draw.random(size) ** 3


@anywhere
@pytest.mark.parametrize("transport", ["diffusion", "scattering"])
@pytest.mark.parametrize("variant", VARIANTS)
def test_the_laws_hold_over_the_whole_allowed_range(variant, transport):
    device, V_GS, V_DS = whole_box(variant, transport)
    current = device.current(V_GS, V_DS)
    assert (np.isfinite(current) & (current > 0)).all()
    assert not device.current(V_GS, 0).any()
    assert (device.swing(V_GS, V_DS) >= PHI_T * np.log(10) * (1 - 1e-6)).all()
    assert (np.log(device.current(V_GS + 1e-6, V_DS) / current) <= 1.0001e-6 / PHI_T).all()
    if transport == "scattering":
        assert (current <= device.ballistic_current(V_GS, V_DS)).all()
        assert (current <= device.replace(transport="diffusion").current(V_GS, V_DS)).all()


@pytest.mark.parametrize("variant", ["printed", *VARIANTS])
def test_scattering_runs_from_diffusion_to_the_ballistic_limit(variant):
    slow = TripleMaterialGate(L=1e-6, mu=1e-4, variant=variant, transport="scattering")
    ratio = slow.current(0.1, 0.05) / slow.replace(transport="diffusion").current(0.1, 0.05)
    assert ratio == pytest.approx(1, abs=1e-3)
    free = slow.replace(L=30 * nm, mu=10)
    assert free.current(0, 0.05) / free.ballistic_current(0, 0.05) == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_docstring_quotes_the_current_with_scattering(variant):
    current = TripleMaterialGate(variant=variant, transport="scattering").current(0.1, 0.05)
    assert f"{current / 1e-9:.3f} nA" in TripleMaterialGate.__doc__


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_long_undoped_film_has_richardsons_limit_and_its_own_length(variant):
    metal = (4.61,) * 3
    d = TripleMaterialGate(L=1e-5, work_functions=metal, N_A=1e19, X=0, m_c=m_0, variant=variant)
    flux = 1.45e16 * d.t_si * np.exp(0.2 / PHI_T) * np.sqrt(k_B * 300 / (2 * np.pi * m_0))
    assert d.ballistic_current(0.2, 1) / (q * d.W * flux) == pytest.approx(1, abs=1e-3)
    assert d.barrier_length(0.2, 1) / d.L == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize("L", [20 * nm, 60 * nm, 300 * nm, 3000 * nm])
def test_the_top_of_the_barrier_is_found_between_the_nodes(L):
    d = TripleMaterialGate(L=L, variant="improved")
    x, y = np.linspace(0, L / 2, 801), (np.arange(40) + 0.5) / 80 * d.t_si
    n = d.N_c * np.exp((d.potential(x[:, None], y, 0, 0.5) - d.V_bi) / PHI_T)
    least = n.mean(axis=1).min() * d.t_si
    assert d.modes.barrier(0, 0.5)[1] / least == pytest.approx(1, abs=0.01)


@anywhere
def test_at_a_joint_the_sources_current_jumps_and_ours_does_not():
    source, V_GS = TripleMaterialGate(L=40 * nm, split=(1, 2, 3)), np.linspace(0, 0.4, 2001)
    assert np.diff(np.log(source.current(V_GS, 0.05))).max() > np.log(7)
    ours = source.replace(variant="improved", transport="scattering")
    slope = np.diff(np.log(ours.current(V_GS, 0.05))) / 2e-4
    assert np.abs(np.diff(slope)).max() < 0.01 * slope.max()


@anywhere
@pytest.mark.parametrize("method", ["current", "swing", "ballistic_current"])
@pytest.mark.parametrize("variant", ["printed", *VARIANTS])
def test_it_warns_where_carriers_screen_the_gates_and_not_before(variant, method):
    call = getattr(TripleMaterialGate(variant=variant, transport="scattering"), method)
    with pytest.warns(ValidityWarning, match="above threshold"):
        call([0.1, 0.8], 0.05)
    with pytest.warns(ValidityWarning, match="holes"):
        call(-1.0, 0.05)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        call(np.linspace(-0.2, 0.3, 6), 0.5)


@pytest.mark.parametrize("metals", [(4.2, 4.9, 4.4), (4.7, 4.2, 4.9)])
def test_it_warns_of_a_filled_well_before_the_barrier(metals):
    with pytest.warns(ValidityWarning, match="between the source and the barrier"):
        TripleMaterialGate(work_functions=metals).swing(0.2, 0.05)


def test_the_improved_model_warns_only_of_a_well_that_reaches_the_barrier():
    short = TripleMaterialGate(L=40 * nm, work_functions=(5.1, 4.2, 4.6), variant="improved")
    with pytest.warns(ValidityWarning, match="beside the barrier"):
        short.swing(0.3, 0.05)
    with warnings.catch_warnings(action="error"):
        short.replace(L=600 * nm).swing(0.3, 0.05)


@pytest.mark.parametrize("variant", ["printed", *VARIANTS])
@pytest.mark.parametrize("L", [30 * nm, 90 * nm, 120 * nm, 350 * nm, 600 * nm])
def test_diffusion_warns_exactly_where_it_exceeds_the_ballistic_limit(variant, L):
    device = TripleMaterialGate(L=L, variant=variant)
    with warnings.catch_warnings(record=True, action="always") as caught:
        device.current(0.1, 0)
        exceeds = device.current(0.1, 0.05) > device.ballistic_current(0.1, 0.05)
    assert ["ballistic limit" in str(w.message) for w in caught] == [True] * int(exceeds)


def test_a_saved_device_keeps_its_transport(tmp_path):
    device = TripleMaterialGate(variant="improved", transport="scattering", m_c=0.26 * m_0)
    device.save(tmp_path / "device.json")
    assert TripleMaterialGate.load(tmp_path / "device.json") == device


def test_an_unknown_transport_gets_the_choices():
    with pytest.raises(ValueError, match="transport = 'ballistic' is not one of 'diffusion'"):
        TripleMaterialGate(transport="ballistic")
