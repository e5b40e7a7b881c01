"""The n⁺ electrodes as degenerate silicon: a gate that depletes, and junctions that spill over."""

import sympy as sp

from mosbook.equations.algebra import Quantity, derived, premise, step
from mosbook.equations.special import fermi_dirac
from mosbook.equations.strained_nmos.bands import conduction_states, m_d
from mosbook.equations.strained_nmos.exchange import N_e
from mosbook.equations.strained_nmos.potential import oxide_voltage
from mosbook.equations.strained_nmos.subbands import E_Fc, Q_dep, g_v, m_p, m_z
from mosbook.equations.strained_nmos.surface import Q_inv, V_ch
from mosbook.equations.strained_nmos.tunnelling import J_G
from mosbook.equations.symbols import C_ox, V_bi, eps_si, phi_t, psi_s, q, x

Q_g = Quantity("Q_g", "Q_g", "C/m²", "charge on an n⁺ electrode")
n_free = Quantity("n_free", "n_f", "m⁻³", "density of one ladder's free electrons", positive=True)
n_slope = Quantity("n_slope", "n_f'", "1/(V m³)", "its rise with the Fermi level", positive=True)
l_s = Quantity("l_s", r"\ell_s", "m", "screening length of an n⁺ electrode", positive=True)
w_e = Quantity("w_e", "w_e", "m", "mean depth of the charge in an n⁺ electrode", positive=True)
V_e = Quantity("V_e", "V_e", "V", "voltage lost inside an n⁺ electrode")
C_g = Quantity("C_g", "C_g", "F/m²", "the oxide and the gate's own depth in series", positive=True)
J_ch = Quantity("J_ch", "J_{ch}", "A/m²", "tunnelling density from the channel's subbands")
J_ov = Quantity("J_ov", "J_{ov}", "A/m²", "tunnelling density from an overlap")


@derived(n_free)
def free_density() -> sp.Expr:
    """One ladder's states, filled by Fermi's statistics."""
    states = conduction_states()
    valleys = g_v * m_p * sp.sqrt(m_z) * states.subs(m_d, 1)
    return valleys * fermi_dirac(sp.S.Half, E_Fc / phi_t)


@derived(n_slope)
def free_slope() -> sp.Expr:
    """How fast the density follows a bending of the band."""
    return free_density().diff(E_Fc)


@premise(l_s)
def screening_length() -> sp.Expr:
    """Thomas and Fermi's length, over which a sea of electrons screens a small charge."""
    return sp.sqrt(eps_si / (q * n_slope), evaluate=False)


@premise(w_e)
def charge_depth() -> sp.Expr:
    """A small or negative charge lies a screening length deep. A large positive one is a layer of
    bare donors, whose middle is half its width deep. The root joins the two limits."""
    return sp.sqrt(l_s**2 + (sp.Max(Q_g, 0) / (2 * q * N_e)) ** 2)


@premise(V_e)
def electrode_drop() -> sp.Expr:
    """A charge at a mean depth takes the voltage of a capacitor of that thickness."""
    return Q_g * w_e / eps_si


@derived(C_g)
def gate_capacitance() -> sp.Expr:
    """The gate's charge over the voltage that the oxide and the gate take together."""
    voltage = step("The two voltages add", Q_g / C_ox + electrode_drop(), "V_{ox} + V_e")
    return 1 / sp.expand(voltage / Q_g)


@derived(psi_s)
def charged_potential() -> sp.Expr:
    """What the flat band, the gate and the oxide leave to the silicon."""
    balance = sp.Eq(oxide_voltage(), (Q_inv + Q_dep) / C_g)
    (root,) = sp.solve(step("The gate's charge faces electrons and acceptors", balance), psi_s)
    free, charged = sp.expand(root).as_independent(C_g, as_Add=True)
    return free + sp.factor(charged)


@derived(V_ch)
def layer_voltage() -> sp.Expr:
    """The electrons' voltage: the band edge lies psi_s - V_bi below the source's Fermi level."""
    return charged_potential() - V_bi - E_Fc


@premise(J_G)
def spilled_density() -> sp.Expr:
    """A junction's electrons do not stop where its donors do, but fade over a screening length."""
    return J_ch + (J_ov - J_ch) * sp.exp(-x / l_s)
