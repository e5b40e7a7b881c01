"""The paper's material fits (its Table 1), and the line-up of the bands that follows from them.

The paper's germanium fractions x and y are X and Y here, since x and y are coordinates.
"""

import sympy as sp

from mosbook.equations import silicon
from mosbook.equations.algebra import (
    Quantity,
    derived,
    empirical,
    premise,
    reconstructed,
    shared,
    step,
)
from mosbook.equations.symbols import N_A, V_FB, C_ox, eps_0, n_i, phi_F, phi_t

X_sub = Quantity("X_sub", "X", "", "germanium fraction of the virtual substrate", nonnegative=True)
Y_gate = Quantity("Y_gate", "Y", "", "germanium fraction of the gate", nonnegative=True)
chi_ssi = Quantity("chi_ssi", r"\chi_{sSi}", "V", "electron affinity of strained silicon")
E_g_ssi = Quantity("E_g_ssi", "E_{g,sSi}", "V", "band gap of strained silicon")
dE_c = Quantity("dE_c", r"\Delta E_c", "V", "conduction-band offset of SiGe above strained silicon")
dE_v = Quantity("dE_v", r"\Delta E_v", "V", "valence-band offset of SiGe above strained silicon")
eps_sige = Quantity("eps_sige", r"\varepsilon_{SiGe}", "F/m", "permittivity of SiGe", positive=True)
chi_sige = Quantity("chi_sige", r"\chi_{SiGe}", "V", "electron affinity of relaxed SiGe")
E_g_sige = Quantity("E_g_sige", "E_{g,SiGe}", "V", "band gap of relaxed SiGe")
n_i_sige = Quantity("n_i_sige", "n_{i,SiGe}", "m⁻³", "intrinsic density of SiGe", positive=True)
Phi_M = Quantity("Phi_M", r"\Phi_M", "V", "work function of the gate")
N_b = Quantity("N_b", "N_b", "m⁻³", "donor density of the virtual substrate", positive=True)
Q_ox = Quantity("Q_ox", "Q_{ox}", "C/m²", "fixed charge at the oxide's interface")

_IN_VOLTS = "the coefficients of the fit are in volts"


@empirical(chi_ssi, unbalanced=_IN_VOLTS)
def affinity() -> sp.Expr:
    """The electron affinity of the strained layer, from the paper's Table 1."""
    return 4.05 + 0.58 * X_sub


@empirical(E_g_ssi, unbalanced=_IN_VOLTS)
def band_gap() -> sp.Expr:
    """The band gap of the strained layer, from the paper's Table 1."""
    return 1.08 - 0.4 * X_sub


@empirical(dE_c, unbalanced=_IN_VOLTS)
def conduction_offset() -> sp.Expr:
    """From the paper's Table 1."""
    return 0.63 * X_sub


@empirical(dE_v, unbalanced=_IN_VOLTS)
def valence_offset() -> sp.Expr:
    """From the paper's Table 1."""
    return X_sub * (0.74 - 0.53 * X_sub)


@empirical(eps_sige)
def substrate_permittivity() -> sp.Expr:
    """From the paper's Table 1: a straight line from silicon to germanium."""
    return eps_0 * (11.9 + 4.1 * X_sub)


@empirical(Phi_M, unbalanced=_IN_VOLTS)
def gate_work_function() -> sp.Expr:
    """The paper's fit to measurements on boron-doped polycrystalline SiGe."""
    return 0.51448 * Y_gate**2 - 1.0029 * Y_gate + 5.1619


@derived(r"Y_{\min}", unit="")
def work_function_minimum() -> sp.Expr:
    """Where the slope of the fit vanishes."""
    slope = step("The slope, in volts", gate_work_function().diff(Y_gate), r"d\Phi_M/dY")
    (turn,) = sp.solve(slope, Y_gate, check=False)
    return turn.evalf(6)


@premise()
def line_up() -> sp.Tuple:
    """Both edges of the SiGe lie above those of the strained silicon, by their offsets."""
    return sp.Tuple(
        sp.Eq(dE_c, chi_ssi - chi_sige), sp.Eq(dE_v, (chi_ssi + E_g_ssi) - (chi_sige + E_g_sige))
    )


@shared
def _line_up() -> dict[sp.Symbol, sp.Expr]:
    return dict(sp.solve(list(line_up()), [chi_sige, E_g_sige]))


@derived(chi_sige)
def substrate_affinity() -> sp.Expr:
    """From the line-up of the conduction bands."""
    return _line_up()[chi_sige]


@derived(E_g_sige)
def substrate_gap() -> sp.Expr:
    """From the line-up of both bands."""
    return _line_up()[E_g_sige]


@empirical(n_i_sige, unbalanced="the paper's unstrained gap is in volts")
def substrate_intrinsic_density() -> sp.Expr:
    """Our assumption: silicon's value at X = 0, and densities of states that do not change."""
    narrowing = band_gap().subs(X_sub, 0) - E_g_sige
    return silicon.n_i_ref * sp.exp(narrowing / (2 * phi_t))


@derived(phi_F)
def fermi_potential() -> sp.Expr:
    """The Fermi potential of any doped semiconductor, for the virtual substrate."""
    return silicon.fermi_potential().subs({N_A: N_b, n_i: n_i_sige})


@reconstructed(V_FB)
def flat_band_voltage() -> sp.Expr:
    """The gate's work function less that of the neutral n-type SiGe, and the oxide's charge."""
    substrate = substrate_affinity() + substrate_gap() / 2 - phi_F
    step("The Fermi level lies φ_F above the middle of the gap", substrate, r"\Phi_{SiGe}")
    return Phi_M - substrate - Q_ox / C_ox


@reconstructed(V_FB)
def cap_flat_band_voltage() -> sp.Expr:
    """The same from the cap's affinity and gap alone, which are all that the paper's text names."""
    return flat_band_voltage().subs({dE_c: 0, dE_v: 0})
