"""The derivations of sections 1.1, 1.2 and 1.7 against textbook forms and direct solutions."""

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.linalg import eigh_tridiagonal
from scipy.special import ai_zeros

from mosbook import MosCapacitor, Mosfet, constants
from mosbook.equations import silicon
from mosbook.equations.algebra import agree
from mosbook.equations.capacitor import depletion
from mosbook.equations.capacitor.symbols import V_G, W_m, gamma
from mosbook.equations.mosfet import charge_sheet, strong, threshold, weak
from mosbook.equations.mosfet.symbols import U_0, beta
from mosbook.equations.symbols import (
    N_A,
    V_BS,
    V_DS,
    V_FB,
    V_GS,
    C_ox,
    T,
    eps_si,
    k_B,
    n_i,
    phi_F,
    phi_t,
    q,
)
from mosbook.models.compile import compiled, numeric

laws = compiled("temperature")


def test_the_slips_of_the_capacitor_are_the_stated_factors():
    assert agree(depletion.printed_band_bending(), 2 * depletion.band_bending())
    width = depletion.maximum_width_in_doping()
    assert agree(depletion.printed_maximum_width(), sp.sqrt(q) * width)
    assert not agree(depletion.printed_minimum_capacitance(), depletion.minimum_capacitance())
    assert agree(C_ox * threshold.printed_bulk_charge(), threshold.biased_bulk_charge())
    assert agree(threshold.printed_body_effect().subs(V_BS, -V_BS), threshold.body_effect())


def test_the_lectures_other_capacitances_follow():
    minimum = depletion.minimum_capacitance().subs(W_m, depletion.maximum_width_in_doping())
    layer = sp.sqrt(4 * k_B * T * sp.log(N_A / n_i) / (eps_si * q**2 * N_A))
    assert agree(1 / minimum, 1 / silicon.oxide_capacitance() + layer)
    depleted = depletion.depleted_capacitance().subs({V_FB: 0, gamma: depletion.body_factor()})
    assert agree(depleted, C_ox / sp.sqrt(1 + 2 * C_ox**2 * V_G / (eps_si * q * N_A)))


def test_bulk_charge_current_is_the_lectures_second_form():
    power = sp.Rational(3, 2)
    gate = (V_GS - V_FB - 2 * phi_F - V_DS / 2) * V_DS
    body = 2 * gamma / 3 * ((V_DS + 2 * phi_F) ** power - (2 * phi_F) ** power)
    assert agree(strong.bulk_charge_current().subs(V_BS, 0), beta * (gate - body))
    assert agree(strong.bulk_charge_law().subs(charge_sheet.psi_0, 2 * phi_F), beta * (gate - body))
    slipped = strong.printed_bulk_charge_current()
    assert not agree(slipped.subs(V_DS, 0), 0)


def test_pinch_off_and_diffusion_are_the_lectures():
    lecture = strong.printed_pinch_off_voltage().subs(strong.k_b, gamma / sp.sqrt(2))
    assert agree(lecture.subs(V_FB, 0), strong.pinch_off_voltage().subs({V_BS: 0, V_FB: 0}))
    known = {beta: strong.gain_factor(), gamma: depletion.body_factor(), V_BS: 0}
    assert agree(weak.subthreshold_current().subs(known), weak.printed_subthreshold_current())


def test_the_channel_is_empty_at_threshold_and_where_it_pinches_off():
    known = {"gamma": 0.7, "phi_F": 0.4, "V_FB": -0.9}

    def charge(V_GS, V, V_BS):
        """What the oxide holds, less the acceptors, in volts."""
        return V_GS + 0.9 - 0.8 - V - 0.7 * np.sqrt(0.8 + V - V_BS)

    V_T = numeric(depletion.threshold_voltage())(**known)
    V_Dsat = numeric(strong.pinch_off_voltage())(V_GS=3, V_BS=-1, **known)
    assert_allclose([charge(V_T, 0, 0), charge(3, V_Dsat, -1)], 0, atol=1e-12)


def test_charge_sheet_without_diffusion_is_the_bulk_charge_law():
    root = sp.sqrt(2 * phi_F)
    pinned = {
        phi_t: 0,
        charge_sheet.s_0: root,
        charge_sheet.ds: sp.sqrt(2 * phi_F + V_DS) - root,
        U_0: V_GS - threshold.threshold_voltage().subs(V_BS, 0),
    }
    expected = strong.bulk_charge_current().subs(V_BS, 0)
    assert agree(charge_sheet.stable_current().subs(pinned), expected)


def test_the_diffusion_part_is_ficks_law_between_the_two_ends():
    whole, drift, diffusion = charge_sheet.charge_sheet_parts()
    assert whole.rhs == drift.lhs + diffusion.lhs
    assert agree(drift.rhs + diffusion.rhs, charge_sheet.charge_sheet_current())
    source = charge_sheet.psi_0 + gamma * charge_sheet.s_0
    drain = charge_sheet.psi_L + gamma * charge_sheet.s_L
    assert agree(diffusion.rhs, beta * phi_t * (drain - source))


def test_the_printed_charge_sheet_formula_is_what_the_model_computes():
    device = Mosfet(variant="improved")
    psi_0, psi_L = device.surface_potential(2, [0, 0.7], -1)
    s_0, s_L = np.sqrt(np.array([psi_0, psi_L]) - device.phi_t)
    ends = {"psi_0": psi_0, "psi_L": psi_L, "s_0": s_0, "s_L": s_L}
    expected = compiled("mosfet.charge_sheet").charge_sheet_current(device, V_G=3, **ends)
    assert device.current(2, 0.7, -1) == pytest.approx(expected, rel=1e-9)


def test_closed_capacitances_are_limits_of_the_exact_curve():
    device, closed = MosCapacitor(), compiled("capacitor.depletion")
    assert closed.flat_band_capacitance(device) == pytest.approx(device.capacitance(-0.9))
    ratio = closed.accumulated_capacitance(device, psi_ox=-9.1 - device.surface_potential(-10))
    assert ratio - 1 == pytest.approx(device.C_ox / device.capacitance(-10) - 1, rel=1e-2)


def test_the_charge_written_out_is_that_of_poissons_equation_integrated_numerically():
    device = MosCapacitor()
    for psi_s in (-0.2, 0.3, 0.9):

        def density(psi):
            holes, electrons = (np.expm1(sign * psi / device.phi_t) for sign in (-1, 1))
            return constants.q * (device.N_A * holes - device.n_i**2 / device.N_A * electrons)

        expected = -np.sign(psi_s) * np.sqrt(-2 * constants.eps_si * quad(density, 0, psi_s)[0])
        whole = compiled("capacitor.exact").whole_surface_charge
        assert whole(device, psi_s=psi_s, r=(device.n_i / device.N_A) ** 2) == pytest.approx(
            expected
        )


def test_depleted_charges_and_times_against_a_hand_calculation():
    device, closed = MosCapacitor(N_A=1e22), compiled("capacitor.depletion")
    assert closed.depletion_charge(device, psi_s=0.7) == pytest.approx(-4.862e-4, rel=1e-3)
    assert closed.bulk_charge(device, phi_F=0.35) == pytest.approx(-4.862e-4, rel=1e-3)
    assert closed.response_time(device, tau_g=1.45e-6) == pytest.approx(1)
    assert device.V_bi == pytest.approx(0.56 + 0.3475, rel=1e-3)


def test_the_channel_integral_and_the_body_effect_against_the_transistor():
    device, drift = Mosfet(), compiled("mosfet.strong")
    charge = quad(lambda V: drift.channel_charge(device, V_GS=3, V=V, V_BS=-1), 0, 0.8)[0]
    law = strong.channel_current().replace(sp.Integral, lambda *_: charge)
    assert numeric(law)(device) == pytest.approx(device.current(3, 0.8, -1))
    shift = device.threshold_voltage(-2) - device.threshold_voltage()
    assert compiled("mosfet.threshold").body_effect(device, V_BS=-2) == pytest.approx(shift)


def test_the_depleted_potential_is_the_lectures_parabola():
    closed, layer = compiled("capacitor.depletion"), {"N_A": 1e22, "W_d": 0.3036e-6}
    depths = layer["W_d"] * np.array([0, 0.5, 1])
    assert_allclose(closed.potential_profile(y=depths, **layer), [0.7, 0.175, 0], rtol=2e-3)


def test_the_ideal_on_resistance_is_the_voltage_over_the_bulk_charge_current():
    device = Mosfet()
    formula = compiled("mosfet.strong").on_resistance(
        device, V_GS=3, V_T=device.threshold_voltage()
    )
    assert formula == pytest.approx(1e-6 / device.current(3, 1e-6), rel=1e-5)


def test_the_slope_factor_is_the_gates_share_in_the_exact_capacitor():
    device = MosCapacitor()
    low, high = device.surface_potential([0, 0.002])
    exact = compiled("mosfet.weak").slope_factor(device, psi_s=(low + high) / 2 - device.phi_t)
    assert exact == pytest.approx(0.002 / (high - low), rel=1e-4)


def test_subbands_against_a_finite_difference_schrodinger_equation():
    mass, field, step = 0.916 * constants.m_0, 2e7, 5e-12
    y = step * np.arange(1, 3000)
    hop = constants.hbar**2 / (2 * mass * constants.q * step**2)
    expected, _ = eigh_tridiagonal(
        2 * hop + field * y, np.full(y.size - 1, -hop), select="i", select_range=(0, 2)
    )
    well = compiled("capacitor.well")
    length = well.well_length(E_s=field, m_y=mass)
    levels = well.subband_energy(E_s=field, l_w=length, a_n=-ai_zeros(3)[0])
    assert_allclose(levels, expected, rtol=1e-4)


def warmed(T):
    """An n⁺ polysilicon gate, and a mobility that falls as T^-1.5."""
    body = Mosfet(T=T)
    return body.replace(V_FB=-body.E_g / 2 - body.phi_F, mu=0.05 * (T / 300) ** -1.5)


def threshold_rate(device, V_BS=0):
    dE_g = laws.gap_coefficient(device)
    dphi_F = laws.fermi_coefficient(device, dE_g=dE_g)
    dV_FB = laws.flat_band_coefficient(dE_g=dE_g, dphi_F=dphi_F)
    return laws.threshold_coefficient(device, dphi_F=dphi_F, dV_FB=dV_FB, V_BS=V_BS)


@pytest.mark.parametrize(("T", "V_BS"), [(150, 0), (300, 0), (380, -2)])
def test_threshold_coefficient_against_a_difference(T, V_BS):
    slope = np.diff(warmed(T + np.array([-0.05, 0.05])).threshold_voltage(V_BS))[0] / 0.1
    assert threshold_rate(warmed(T), V_BS) == pytest.approx(slope, rel=1e-5)


def test_current_and_conductance_coefficients_and_their_zeros():
    device, pair = warmed(300), warmed(np.array([299.95, 300.05]))
    known = {"V_T": device.threshold_voltage(), "dV_T": threshold_rate(device), "k_mu": 1.5}

    def rate(values):
        return np.diff(np.log(values))[0] / 0.1

    saturated = laws.saturation_coefficient(device, V_GS=2, **known)
    assert saturated == pytest.approx(rate(pair.square_law_current(2, 5)), rel=1e-5)
    conductance = laws.conductance_coefficient(device, V_GS=2, **known)
    assert conductance == pytest.approx(-rate(pair.on_resistance(2)), rel=1e-5)
    assert abs(rate(pair.square_law_current(laws.saturation_crossing(device, **known), 5))) < 1e-8
    crossing = laws.linear_crossing(device, V_DS=0.1, **known)
    assert abs(rate(pair.square_law_current(crossing, 0.1))) < 1e-8
    assert laws.mobility(mu_ref=0.05, T=400, k_mu=1.5) == pytest.approx(warmed(400).mu)
