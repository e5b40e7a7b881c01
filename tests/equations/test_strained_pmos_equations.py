"""Chapter 2's derivations against what survives of the paper, and against direct solutions."""

import numpy as np
import pytest
import sympy as sp
from scipy.integrate import solve_ivp
from scipy.optimize import minimize_scalar

from mosbook import StrainedPmos, constants
from mosbook.equations import quasi_2d
from mosbook.equations.algebra import agree
from mosbook.equations.strained_pmos import bands, current, drift, poisson, strain, threshold
from mosbook.equations.symbols import C_ox, eps_ox, eps_si, psi_s, q, t_ox, t_si, y
from mosbook.models.compile import numeric


def test_the_rebuilt_problem_gives_the_surviving_fields():
    assert agree(poisson.substrate_field(), poisson.printed_substrate_field())
    assert agree(poisson.oxide_field(), poisson.printed_oxide_field())


def test_our_copy_of_the_cap_field_lacks_the_substrates_charge():
    missing = poisson.cap_field() - poisson.printed_cap_field()
    assert agree(missing, -q * bands.N_b * poisson.t_d / eps_si)


def test_each_potential_is_the_integral_of_its_field_and_meets_the_next():
    potentials = poisson.substrate_potential(), poisson.cap_potential(), poisson.oxide_potential()
    fields = poisson.substrate_field(), poisson.cap_field(), poisson.oxide_field()
    assert all(agree(-psi.diff(y), field) for psi, field in zip(potentials, fields, strict=True))
    substrate, cap, oxide = potentials
    assert agree(substrate.subs(y, t_si + poisson.t_d), sp.S.Zero)
    assert agree(substrate.subs(y, t_si), cap.subs(y, t_si))
    assert agree(cap.subs(y, 0), poisson.surface_potential())
    assert agree(oxide.subs(y, 0), psi_s)
    at_gate = oxide.subs({y: -t_ox, eps_ox: C_ox * t_ox})
    assert agree(poisson.gate_voltage(), bands.V_FB + at_gate)


def test_the_potentials_and_fields_meet_the_stated_conditions():
    oxide = poisson.oxide_potential().subs(psi_s, poisson.surface_potential())
    potentials = poisson.substrate_potential(), poisson.cap_potential(), oxide
    forms = {f"psi_{layer}": psi for layer, psi in enumerate(potentials, start=1)}
    forms |= {f"E_{layer}": -psi.diff(y) for layer, psi in enumerate(potentials, start=1)}
    for condition in poisson.boundary_conditions():
        values = {f: forms[f.name].subs(y, *f.args) for f in condition.atoms(sp.Function)}
        assert agree(condition.lhs.xreplace(values), condition.rhs.xreplace(values))


def test_the_buried_channel_forms_when_the_cap_adds_its_drop_to_two_phi_f():
    known = {"N_b": 3e23, "N_ch": 1e23, "t_si": 5e-9, "t_bur": 6e-8, "phi_F": 0.4}
    depth = np.array([0, known["t_si"]])  # above the SiGe; by Gauss's law the field is linear in it
    field = constants.q * (known["N_b"] * known["t_bur"] + known["N_ch"] * depth) / constants.eps_si
    drop = np.trapezoid(field, depth)
    assert numeric(threshold.buried_bending())(**known) == pytest.approx(0.8 + drop)


def test_the_caps_flat_band_is_the_difference_of_work_functions_less_the_oxides_charge():
    known = {"Phi_M": 5.0, "chi_ssi": 4.2, "E_g_ssi": 1.0, "phi_F": 0.4, "C_ox": 0.01}
    found = numeric(bands.cap_flat_band_voltage())(Q_ox=np.array([0, 1e-3]), **known)
    assert found == pytest.approx([0.7, 0.6])  # the Fermi level is 4.3 V below the vacuum


def test_the_bands_of_the_alloy_lie_above_the_caps_by_their_offsets():
    given = {"chi_ssi": 4.2, "dE_c": 0.13}
    assert numeric(bands.substrate_affinity())(**given) == pytest.approx(4.07)
    assert numeric(bands.substrate_gap())(E_g_ssi=1, dE_c=0.13, dE_v=0.1) == pytest.approx(1.03)


def test_the_work_function_is_least_where_a_search_finds_it():
    found = minimize_scalar(lambda Y: numeric(bands.gate_work_function())(Y_gate=Y), (0, 0.5))
    assert float(bands.work_function_minimum()) == pytest.approx(found.x, rel=1e-5)


def test_under_the_critical_cap_both_layers_hold_as_many_holes():
    d = StrainedPmos(N_ch=1e19, x=0.3, variant="improved")
    d = d.replace(t_si=numeric(threshold.critical_cap())(d))
    assert d.t_bur == pytest.approx(d.t_d, rel=1e-4)
    drop = numeric(q * bands.N_b * poisson.t_d * t_si / eps_si)(d)
    assert (drop, d.psi_bur, d.psi_cap) == pytest.approx([d.dE_v, *[2 * d.phi_F + drop] * 2], 1e-4)


def test_the_criterion_is_the_charge_of_the_textbook_diffusion_current():
    d = StrainedPmos(N_b=1e23)
    bending = 2 * d.phi_t * np.log(1e23 / 1.45e16)
    C_d = np.sqrt(1.602177e-19 * 1.05365e-10 * 1e23 / (2 * bending))
    assert d.N_T == pytest.approx(C_d * d.phi_t / 1.602177e-19, rel=1e-4)


def test_overshoot_multiplies_the_current_by_its_gain():
    gain = numeric(current.overshoot_gain())(a_field=0.2, delta_w=10, L=50)
    assert gain == pytest.approx(1.04)


def test_the_drains_region_agrees_with_a_numerical_integration():
    given = {"lam_1": 0.7, "E_c": 0.3, "V_1": 0.4, "V_SD": 2.0}
    length = numeric(drift.drain_length())(**given)
    end = solve_ivp(lambda s, u: [u[1], (u[0] - 0.4) / 0.49], (0, length), [0.4, 0.3], rtol=1e-9)
    assert end.y[:, -1] == pytest.approx([2, numeric(drift.drain_field())(**given)], rel=1e-5)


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


def test_the_holes_split_by_twice_a_small_shear_energy_and_thrice_a_large_one():
    """Spin-orbit coupling leaves levels at ±ζ. Without it, the p orbitals lie at 2ζ and −ζ."""
    shear = np.array([1e-6, 1e3])
    splitting = numeric(strain.hole_splitting())(shear=shear, Delta_so=0.044)
    assert splitting / shear == pytest.approx([2, 3], rel=1e-3)


def test_a_film_is_relaxed_on_silicon_and_stretched_by_four_per_cent_on_germanium():
    e_par = numeric(strain.in_plane_strain())(X_sub=np.array([0, 1]), a_si=5.431, a_ge=5.658)
    assert e_par == pytest.approx([0, 0.042], abs=5e-4)


def test_deformation_potentials_give_the_valley_splitting_that_chapter_3s_paper_quotes():
    e_par = numeric(strain.in_plane_strain())(X_sub=1, a_si=5.431, a_ge=5.658)
    e_perp = numeric(strain.normal_strain())(e_par=e_par, c_11=166, c_12=64)
    splitting = numeric(strain.valley_splitting())(e_par=e_par, e_perp=e_perp, Xi_u=9.16)
    assert splitting == pytest.approx(0.67, rel=0.02)
