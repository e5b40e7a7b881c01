"""The inversion layer as a quantum well, and the leak from each of its subbands.

Silicon's valleys form two ladders of subbands. In each, an electron has the mass m_z across the
well and the mass m_p in its plane.
"""

import sympy as sp

from mosbook.equations.algebra import Quantity, agree, definition, derived, premise, shared, step
from mosbook.equations.capacitor import well
from mosbook.equations.special import softplus
from mosbook.equations.strained_nmos.bands import m_d
from mosbook.equations.strained_nmos.exchange import V_F, E_s, T_ox, thermal_density, v_out
from mosbook.equations.strained_nmos.surface import Q_inv
from mosbook.equations.strained_nmos.tunnelling import J_G
from mosbook.equations.symbols import eps_si, hbar, m_0, phi_t, q, y

m_z = Quantity("m_z", "m_z", "m₀", "mass of a valley across the inversion layer", positive=True)
m_p = Quantity("m_p", r"m_\parallel", "m₀", "mass of a valley along the surface", positive=True)
g_v = Quantity("g_v", "g_v", "1", "number of valleys in a ladder of subbands", positive=True)
N_2 = Quantity("N_2", "N_{2D}", "m⁻²", "states of a subband within kT of its edge", positive=True)
Q_dep = Quantity("Q_dep", "Q_d", "C/m²", "size of the depletion charge", nonnegative=True)
b_w = Quantity("b_w", "b_w", "1/m", "rate at which the lowest wave fades with depth", positive=True)
F_push = Quantity("F_push", r"\bar{\mathcal{E}}", "V/m", "mean field on an electron", positive=True)
F_well = Quantity("F_well", r"\mathcal{E}_w", "V/m", "field of the equivalent well", positive=True)
E_Fc = Quantity("E_Fc", "E_{Fc}", "V", "Fermi level above a ladder's band edge at the surface")
n_sub = Quantity("n_sub", "n_j", "m⁻²", "electrons per area in one subband", positive=True)
nu = Quantity("nu", "r_j", "1/s", "rate at which an electron strikes the oxide", positive=True)
E_step = Quantity("E_step", r"\Delta K", "V", "width of a slice of energy", positive=True)
K_p = Quantity("K_p", r"K_\parallel", "V", "energy of motion along the surface", positive=True)
time = Quantity("time", "t'", "s", "time since an electron left the oxide", positive=True)


@premise(r"|\zeta(y)|^2", unit="1/m")
def trial_wave() -> sp.Expr:
    """Fang and Howard's shape for the lowest subband: it vanishes at the oxide and fades away."""
    return b_w**3 * y**2 * sp.exp(-b_w * y) / 2


@premise(r"\mathcal{E}(y)", unit="V/m")
def inner_field() -> sp.Expr:
    """Gauss's law: the field at a depth ends on the acceptors and on the electrons beneath it."""
    return (Q_dep + Q_inv * sp.Function("S", unit="1")(y)) / eps_si


@shared
def _field() -> sp.Expr:
    """The field in the layer, with the share of the electrons that lie deeper than y."""
    above = sp.integrate(trial_wave(), (y, 0, y))
    (share,) = inner_field().atoms(sp.Function)
    deeper = sp.factor(sp.expand(_mean(1) - above))
    return inner_field().subs(share, step("The share of the electrons below $y$", deeper, share))


def _mean(value: sp.Expr) -> sp.Expr:
    """The average over the trial wave. Every term is a power of y times an exponential."""
    total = sp.S.Zero
    for term in sp.Add.make_args(sp.expand(value * trial_wave())):
        factor, varying = sp.powsimp(term).as_independent(y)
        (exponential,) = varying.atoms(sp.exp)
        power, rate = sp.degree(varying / exponential, y), -exponential.args[0] / y
        total += factor * sp.factorial(power) / rate ** (power + 1)
    return total


def _over_permittivity(field: sp.Expr) -> sp.Expr:
    return sp.expand(field * eps_si) / eps_si


@derived(F_push)
def mean_field() -> sp.Expr:
    """Averaged over the electrons, the field holds all the acceptors and half the electrons."""
    return _over_permittivity(_mean(_field()))


@derived(F_well)
def well_field() -> sp.Expr:
    """The uniform field in which the electrons would have the same mean potential energy."""
    rise = sp.integrate(sp.expand(_field()), (y, 0, y))
    energy = step("The mean height of the well's floor", _mean(rise), r"\langle V \rangle")
    depth = step("The mean depth of an electron", _mean(y), r"\langle y \rangle")
    return _over_permittivity(energy / depth)


@derived(E_s)
def subband_level() -> sp.Expr:
    """A level of the triangular well, above the band edge at the surface."""
    level = well.subband_energy().subs(well.l_w, well.well_length())
    cube = sp.expand(level.subs({well.E_s: F_well, well.m_y: m_z * m_0}) ** 3 / well.a_n**3)
    return sp.Mul(well.a_n, sp.Pow(cube, sp.Rational(1, 3), evaluate=False), evaluate=False)


@premise(N_2)
def sheet_states() -> sp.Expr:
    """Motion in a plane has the same density of states at every energy."""
    return g_v * m_p * m_0 * q * phi_t / (sp.pi * hbar**2)


@premise("f_F", unit="1")
def occupation() -> sp.Expr:
    """Fermi's function, for an electron that has the energy K_s across the well."""
    return 1 / (1 + sp.exp((E_s + K_p - E_Fc) / phi_t))


@derived(n_sub)
def subband_density() -> sp.Expr:
    """Fermi's function, summed over the motion along the surface."""
    states = step("The electrons per volt of that motion", N_2 / phi_t * occupation(), "dn/dK")
    (exponential,) = states.atoms(sp.exp)
    full = states.subs(exponential, 0) * phi_t
    beyond = full * softplus(-exponential.args[0])
    if not agree(-beyond.diff(K_p), states):
        raise ArithmeticError("the logarithm is not the integral of Fermi's function")
    return full * softplus(sp.factor(-exponential.args[0].subs(K_p, 0)))


@definition(v_out)
def speed() -> sp.Expr:
    """The velocity with which an electron of the energy K_s meets the oxide."""
    return sp.sqrt(2 * q * E_s / (m_z * m_0), evaluate=False)


@premise("y(t')", unit="m")
def flight() -> sp.Expr:
    """An electron leaves the oxide with the velocity v, and the field throws it back."""
    return v_out * time - q * F_push * time**2 / (2 * m_z * m_0)


@derived(nu)
def bounce_rate() -> sp.Expr:
    """One over the time of a flight."""
    (period,) = sp.solve(sp.expand(flight() / time), time, check=False)
    return 1 / step("It is back at the oxide after", period, time)


@derived(nu)
def free_rate() -> sp.Expr:
    """The rate with which a slice of a free band, taken as a subband, gives the thermal current."""
    strikes = thermal_density().subs(m_d, g_v * m_p) * E_step / phi_t
    step("The current of a slice whose logarithm is one", strikes, r"\Delta J")
    return strikes / (q * sheet_states())


@derived(J_G)
def subband_current() -> sp.Expr:
    """The electrons of a subband that face empty states, times their rate and their chance."""
    ours = subband_density()
    theirs = ours.subs(E_Fc, E_Fc - V_F)
    step("The gate fills the same states up to its own Fermi level", theirs, "n_g")
    return q * nu * T_ox * N_2 * sp.expand((ours - theirs) / N_2, deep=False)
