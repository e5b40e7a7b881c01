"""Chapter 2's derivations against what survives of the paper, and against direct solutions."""

import numpy as np
import pytest
import sympy as sp

from mosbook.equations import quasi_2d
from mosbook.equations.algebra import agree
from mosbook.equations.strained_pmos import bands, current, poisson, strain, threshold
from mosbook.equations.symbols import eps_si, q
from mosbook.models.compile import numeric


def test_the_rebuilt_problem_gives_the_surviving_fields():
    assert agree(poisson.substrate_field(), poisson.printed_substrate_field())
    assert agree(poisson.oxide_field(), poisson.printed_oxide_field())


def test_our_copy_of_the_cap_field_lacks_the_substrates_charge():
    missing = poisson.cap_field() - poisson.printed_cap_field()
    assert agree(missing, -q * bands.N_b * poisson.t_d / eps_si)


def test_the_depleted_depth_gives_back_the_bending():
    depth = poisson.depleted_depth().subs(poisson.t_cap, poisson.scaled_cap())
    assert agree(poisson.surface_potential().subs(poisson.t_d, depth), -poisson.psi_th)


def test_the_saturated_current_is_the_linear_one_at_its_peak():
    peak = {current.V_SD: current.saturation_voltage()}
    saturated = current.saturation_current().subs(current.V_sat, current.saturation_voltage())
    assert agree(current.linear_current().subs(peak), saturated)
    assert agree(current.linear_current().diff(current.V_SD).subs(peak), sp.S.Zero)


@pytest.mark.parametrize("length, drain", [(2.5, 0.0), (4.0, 1.0), (12.0, 0.3)])
def test_the_lowered_barrier_peaks_at_threshold(length, drain):
    lowering = numeric(threshold.barrier_lowering())(V_b=0.14, V_SD=drain, decay=np.exp(-length))
    potential = numeric(quasi_2d.surface_potential())(
        x=np.linspace(0, length, 100001), L=length, lam=1, V_bi=0.14, V_DS=drain, psi_0=-lowering
    )
    assert potential.min() == pytest.approx(0, abs=1e-9)


def test_the_hole_splitting_is_that_of_the_matrix():
    for shear in (0.0, 0.002, 0.06):
        values = {strain.shear: shear, strain.Delta_so: 0.044}
        levels = np.linalg.eigvalsh(np.array(strain.valence_hamiltonian().subs(values), float))
        assert float(strain.hole_splitting().subs(values)) == pytest.approx(levels[2] - levels[1])


def test_deformation_potentials_give_the_valley_splitting_that_chapter_3s_paper_quotes():
    e_par = numeric(strain.in_plane_strain())(X_sub=1, a_si=5.431, a_ge=5.658)
    e_perp = numeric(strain.normal_strain())(e_par=e_par, c_11=166, c_12=64)
    splitting = numeric(strain.valley_splitting())(e_par=e_par, e_perp=e_perp, Xi_u=9.16)
    assert splitting == pytest.approx(0.67, rel=0.02)
