"""The equations of the model of a whole process, each against a direct numerical calculation."""

import mpmath
import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

from mosbook import constants
from mosbook.models.compile import compiled

sheet, process = compiled("mosfet.linear_sheet"), compiled("mosfet.process")
transport, terminals = compiled("mosfet.transport"), compiled("mosfet.terminals")
approx = pytest.approx
PHI_T = 0.026


def exact_charge(w):
    return float(mpmath.lambertw(2 * mpmath.exp(w)).real / 2)


def test_the_straight_line_meets_the_sheet_at_pinch_off_and_near_threshold():
    def overdrive(psi):
        return 3 + 0.9 - psi - 0.7 * np.sqrt(psi - PHI_T)

    psi_P = brentq(overdrive, 0.1, 5)
    s_P = sheet.pinch_off_root(V_G=3, V_FB=-0.9, gamma=0.7, phi_t=PHI_T)
    assert sheet.pinch_off_bending(s_P=s_P, phi_t=PHI_T) == approx(psi_P)
    chord = overdrive(1 + PHI_T) / (psi_P - 1 - PHI_T)
    assert sheet.chord_slope(gamma=0.7, s_P=s_P, psi_B=1) == approx(chord)


def test_four_steps_solve_the_charge_law_to_round_off():
    w = np.concatenate([np.linspace(-30, 30, 61), [-600, 300, 1e5]])
    exact = np.log([exact_charge(one) for one in w])
    ln_z = sheet.charge_guess(w_P=w)
    assert np.abs(ln_z - exact).max() < 0.4
    for _ in range(4):
        ln_z = sheet.charge_step(ln_z=ln_z, w_P=w)
    assert ln_z == approx(exact, abs=1e-12)
    assert sheet.charge_law(z=np.exp(exact)) == approx(w, abs=1e-9)
    assert sheet.charge_residual(ln_z=exact, w_P=w - 1) == approx(1)


def test_the_pinch_off_voltage_gives_the_charge_of_a_dilute_layer():
    V_P = sheet.pinch_off_voltage(psi_P=0.6, n_slope=1.3, gamma=0.5, phi_F=0.45, phi_t=PHI_T)
    # The electrons' share of the exact charge, γ √(ψ + φ_t exp((ψ - 2 φ_F)/φ_t)).
    electrons = 0.5 * (np.sqrt(0.6 + PHI_T * np.exp(-0.3 / PHI_T)) - np.sqrt(0.6))
    assert 2 * 1.3 * PHI_T * exact_charge(V_P / PHI_T) == approx(electrons, rel=1e-4)


@pytest.mark.parametrize("w", [-5.0, 2.0, 30.0])
def test_the_current_is_the_charge_integrated_over_the_quasi_fermi_potential(w):
    unit, z_s, z_d = 2 * 1.3 * PHI_T, exact_charge(w), exact_charge(w - 4)
    current = 1e-3 * unit * PHI_T * quad(exact_charge, w - 4, w)[0]
    known = {"n_slope": 1.3, "phi_t": PHI_T}
    assert sheet.inversion_current(beta=1e-3, z_s=z_s, z_d=z_d, **known) == approx(current)
    ends = {"ln_s": np.log(z_s), "ln_d": np.log(z_d)}
    assert 1e-3 * unit * z_s * PHI_T * sheet.source_velocity(**ends) == approx(current)
    assert sheet.mean_overdrive(z_s=z_s, z_d=z_d, **known) == approx(unit * (z_s + z_d) / 2)
    saturated = quad(exact_charge, w - 60, w)[0]
    assert sheet.efficiency(z_s=z_s, **known) == approx(z_s / saturated / (1.3 * PHI_T))


def test_the_pockets_average_along_the_channel():
    known = {"N_A": 1e23, "P_body": 3e16, "L": 2e-7}
    mean = quad(lambda s: process.pocket_profile(x=s * 2e-7, l_P=1e-8, **known), 0, 1)[0]
    assert process.mean_doping(**known) == approx(mean)


def test_a_shallow_dose_and_the_edges_raise_the_threshold_by_their_charge():
    size = {"L": 1e-7, "W": 4e-7, "C_ox": 0.01, "gamma": 0.4, "phi_F": 0.5, "W_m": 4e-8}
    assert process.size_shift(P_sheet=1e9, k_W=0, **size) == approx(constants.q * 1e16 / 0.01)
    assert process.size_shift(P_sheet=0, k_W=1, **size) == approx(0.4 * 4e-8 / 4e-7)


@pytest.mark.parametrize("g", [-0.5, 0.0, 2.0])
def test_a_graded_well_depletes_as_poissons_equation_says(g):
    def moment(k, depth):
        return quad(lambda y: y**k * process.graded_doping(y=y, N_A=1, W_m=1, grading=g), 0, depth)[
            0
        ]

    assert moment(0, 1) == approx(1 / (g + 1))
    psi_B = 0.9 * moment(1, 1.7) / moment(1, 1)
    known = {"r_B": process.bending_ratio(psi_B=psi_B, phi_F=0.45), "grading": g}
    assert process.graded_depth(W_m=1, psi_B=psi_B, phi_F=0.45, grading=g) == approx(1.7)
    gamma = process.effective_body_factor(gamma=0.4, k_share=0.5, W_d=1, L=10, **known)
    charge = 0.4 * np.sqrt(0.9) * moment(0, 1.7) / moment(0, 1)
    assert gamma * np.sqrt(psi_B) == approx(charge / 1.05)


def test_the_junctions_lower_and_hold_the_barrier_as_the_potential_along_the_channel_does():
    L, x = 6.0, np.linspace(0, 6, 6001)

    def potential(psi_0):  # ψ'' = ψ - ψ_0, from 0.15 V to 1.15 V
        ends = (0.15 - psi_0) * np.sinh(L - x) + (1.15 - psi_0) * np.sinh(x)
        return psi_0 + ends / np.sinh(L)

    reach = process.junction_reach(L=L, lam=0.25, k_lam=2, r_B=16)
    assert reach == approx(np.exp(-3))
    lowering = -brentq(lambda psi_0: potential(psi_0).min(), -1, 0.1)
    shift = process.short_shift(reach=reach, V_abs=1, dibl=0.004, dibl_L=0.012, L=4e-6)
    assert shift == approx(lowering + 0.01, rel=0.01)
    hold = (potential(1) - potential(0))[3000]
    felt = process.felt_thermal_voltage(reach=reach, phi_t=1, n_0=0.2)
    assert felt == approx(1 / hold + 0.2, rel=0.01)


def test_the_halo_is_in_series_with_the_centre():
    assert transport.halo_pinch_off(V_P=0.3, V_halo=0.1, n_slope=1.25) == approx(0.22)
    shares = process.halo_share(L_halo=1e-7, L=np.array([1e-10, 1e-5]), V_abs=np.array([0, 50]))
    assert shares == approx([1, 0.005], rel=1e-3)  # all of a short channel; one end of a long one
    factor = transport.halo_factor(f_h=0.2, ln_s=np.log(6), ln_hs=np.log(2), h_z=4, h_h=2)
    assert factor == approx(1 / (0.8 + 0.2 * 6))


def test_the_contacts_add_their_resistance_and_the_knee_has_two_limits():
    mu = transport.contact_mobility(mu=0.04, C_ox=0.01, U_m=0.5, L=1e-7, R_c=3e-4)
    assert 1e-7 / (mu * 0.01 * 0.5) == approx(1e-7 / (0.04 * 0.01 * 0.5) + 3e-4)
    known = {"mu": 0.04, "L": 1e-7, "phi_t": PHI_T}
    assert transport.knee_voltage(z_s=10, v_sat=1e20, **known) == approx(24 * PHI_T)
    assert transport.knee_voltage(z_s=1e12, v_sat=1e5, **known) == approx(0.25)


def test_the_charges_are_the_sheets_own_summed_along_the_channel():
    w = np.linspace(9, 1, 401)
    z = np.array([exact_charge(one) for one in w])
    x = np.append(0, np.cumsum(z[1:] + z[:-1]))  # each volt takes a length in proportion to z
    x, Q = x / x[-1], -2 * 1.3 * PHI_T * z
    size = {"n_slope": 1.3, "C_ox": 1, "W": 1, "L": 1}
    ends = {"z_s": z[0], "z_d": z[-1], "phi_t": PHI_T, **size}
    Q_I = terminals.channel_charge(**ends)
    assert Q_I == approx(np.trapezoid(Q, x), rel=1e-4)
    assert terminals.far_charge(Q_I=Q_I, **ends) == approx(np.trapezoid(Q * x, x), rel=1e-4)
    gate = np.trapezoid(2 + 0.9 - (1.5 + Q / 1.3), x)
    body = terminals.body_charge(Q_I=Q_I, V_G=2, V_FB=-0.9, psi_P=1.5, **size)
    assert body == approx(-gate - Q_I, rel=1e-4)
