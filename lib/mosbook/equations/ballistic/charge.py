"""The inversion charge of a long channel with a quantised surface layer.

The source takes its surface potential and threshold from a reference that our copy has lost. They
are rebuilt here from a triangular well, the depletion approximation and Fermi statistics.
"""

import sympy as sp
from sympy.codegen.cfunctions import expm1, log1p

from mosbook.equations import silicon
from mosbook.equations.algebra import (
    Quantity,
    definition,
    derived,
    empirical,
    premise,
    reconstructed,
    step,
)
from mosbook.equations.ballistic.barrier import V_T1, body_factor, m_t
from mosbook.equations.special import gathered, softplus
from mosbook.equations.symbols import (
    N_A,
    V_FB,
    V_GS,
    V_T,
    C_ox,
    eps_si,
    hbar,
    phi_F,
    phi_t,
    psi_s,
    q,
    y,
)

m_l = Quantity("m_l", "m_l", "kg", "longitudinal mass of a conduction valley", positive=True)
Q_i = Quantity("Q_i", "Q_i", "C/m²", "magnitude of the inversion charge", positive=True)
Q_d = Quantity("Q_d", "Q_d", "C/m²", "magnitude of the depletion charge", positive=True)
Q_T = Quantity("Q_T", "Q_T", "C/m²", "inversion charge at threshold", positive=True)
Q_0 = Quantity("Q_0", "Q_0", "C/m²", "inversion charge at a pinned potential", positive=True)
E_1 = Quantity("E_1", "E_1", "V", "lowest subband above the band edge", positive=True)
dE_1 = Quantity("dE_1", r"\Delta E_1", "V", "rise of the lowest subband above threshold")
N_2D = Quantity("N_2D", "N_{2D}", "m⁻²", "effective density of subband states", positive=True)
psi_T = Quantity("psi_T", r"\psi_T", "V", "surface potential at threshold", positive=True)
eta_0 = Quantity("eta_0", r"\eta_0", "1", "subthreshold slope factor", positive=True)
V_loss = Quantity("V_loss", r"\Delta\psi", "V", "gate voltage lost outside the oxide")
N_cl = Quantity("N_cl", "N_{cl}", "m⁻²", "states of a classical surface layer", positive=True)
V_gt = Quantity("V_gt", "V_{gt}", "V", "gate voltage left for the inversion charge")
V_PD = Quantity("V_PD", "V_{PD}", "V", "voltage across the gate's depletion layer")

a_1 = Quantity("a_1", "a_1", "1", "first zero of Ai(−z), 2.338", positive=True, value=2.3381)
a_2 = Quantity("a_2", "a_2", "1", "second zero of Ai(−z), 4.088", positive=True, value=4.0879)
y_0 = Quantity("y_0", "y_0", "m", "scale of the electrons' depth", positive=True)
V_floor = Quantity("V_floor", "V_{GS}^*", "V", "gate voltage, kept from falling without limit")
V_ch = Quantity("V_ch", r"\Delta\psi_{ch}", "V", "the part of that loss which is in the silicon")
V_PD_on = Quantity("V_PD_on", "V_{PD}'", "V", "the gate's depletion voltage above threshold")


@derived(Q_d)
def depletion_charge() -> sp.Expr:
    """The acceptors of the depletion layer."""
    return q * N_A * silicon.depletion_width().subs(psi_s, psi_T)


@reconstructed(E_1)
def ground_level() -> sp.Expr:
    """Scaling turns Schrödinger's equation in a uniform field into Airy's, with a known zero."""
    field = Q_d / eps_si
    balance = sp.Eq(hbar**2 / (2 * q * m_l * y_0**2), field * y_0)
    step("At the depth $y_0$ kinetic and potential energy match.", balance)
    (scale,) = sp.solve(balance, y_0)
    step("In that unit the wave is Airy's, with a zero at the oxide.", a_1 * field * y_0, E_1)
    return a_1 * gathered(field * scale, index=3)


def _states(mass: sp.Expr, valleys: int) -> sp.Expr:
    """States per area within kT of a subband's edge, with spin."""
    return valleys * mass * q * phi_t / (sp.pi * hbar**2)


@reconstructed(N_2D)
def subband_states() -> sp.Expr:
    """The three lowest subbands, weighted by Boltzmann's factor from the lowest.

    Two belong to the two valleys that are heavy across the channel, one to the four light ones.
    """
    heavy = ground_level().doit()
    second = heavy.subs(a_1, a_2) / heavy
    step("The second level of the heavy valleys.", second * E_1, "E_2")
    light = gathered(sp.nsimplify(heavy.subs(m_l, m_t) / heavy), index=3)
    step("The first level of the light valleys.", light * E_1, "E_1'")
    ratio = gathered(_states(sp.sqrt(m_t * m_l), 4) / _states(m_t, 2), sp.Integer(2))
    weights = 1 + sp.exp((1 - second) * E_1 / phi_t) + ratio * sp.exp((1 - light) * E_1 / phi_t)
    return _states(m_t, 2) * weights


@reconstructed(N_cl)
def classical_states() -> sp.Expr:
    """The six valleys' states with free motion across the channel, integrated over the well."""
    k = sp.Dummy(positive=True)
    across = sp.integrate(sp.exp(-(hbar**2) * k**2 / (2 * m_l * q * phi_t)), (k, 0, sp.oo)) / sp.pi
    depth = sp.integrate(sp.exp(-Q_d * y / (eps_si * phi_t)), (y, 0, sp.oo))
    bulk = _states(m_t, 6) * gathered(across, 1 / hbar)
    step("The density of states of the bulk.", bulk, "N_c")
    return bulk * step("The layer's mean depth, by Boltzmann's law.", depth, r"\bar y")


@reconstructed(psi_T)
def threshold_potential() -> sp.Expr:
    """The bending at which the subbands hold what a classical layer holds at 2φ_F."""
    held = N_2D * sp.exp((psi_T - E_1) / phi_t), N_cl * sp.exp(2 * phi_F / phi_t)
    step("Both layers hold as many electrons.", sp.Eq(*held))
    balance = sp.expand_log(sp.log(held[0] / held[1]))
    (bending,) = sp.solve(balance, psi_T)
    return sp.logcombine(sp.expand((bending - E_1 - 2 * phi_F) / phi_t)) * phi_t + E_1 + 2 * phi_F


@reconstructed(V_T1)
def long_threshold() -> sp.Expr:
    """The voltages across the silicon, the oxide and the gate add up."""
    return V_FB + psi_T + Q_d / C_ox + V_PD


@definition(Q_T)
def threshold_charge() -> sp.Expr:
    """The thermal voltage times the depletion capacitance."""
    charge = depletion_charge().doit()
    return phi_t * Q_d * charge.diff(psi_T) / charge


@reconstructed(eta_0)
def slope_factor() -> sp.Expr:
    """The gate's leverage on the lowest subband, which rises with the field as the bands bend."""
    level = ground_level().doit().subs(Q_d, depletion_charge().doit())
    rise = E_1 * sp.nsimplify(level.diff(psi_T) / level)
    step("The level's rise with the bending.", rise, r"dE_1/d\psi_s")
    return body_factor / (1 - rise)


@premise(r"|\varphi(y)|^2", unit="1/m")
def trial_density() -> sp.Expr:
    """Fang and Howard's simple shape for the lowest subband."""
    return y**2 * sp.exp(-y / y_0) / (2 * y_0**3)


@derived("f", unit="1")
def self_field() -> sp.Expr:
    """The electrons' mean energy in their own field, over that in a uniform one of equal charge."""
    beyond = sp.expand(sp.integrate(sp.expand(trial_density()), (y, y, sp.oo)))
    step("The field at $y$ ends on the share of the electrons beyond.", sp.factor(beyond), "s(y)")
    own, uniform = (sp.integrate(sp.expand(beyond**power), (y, 0, sp.oo)) for power in (2, 1))
    words = r"Their mean energy in that field, in units of $Q_i/\varepsilon_{Si}$."
    step(words, own, r"\int_0^\infty s^2\,dy")
    step("In a uniform field it would be their mean depth.", uniform, r"\int_0^\infty s\,dy")
    return own / uniform


@reconstructed(dE_1)
def subband_rise() -> sp.Expr:
    """The lowest level goes as the field to the power 2/3, and the electrons add to the field."""
    level = ground_level().doit()
    power = sp.nsimplify(Q_d * level.diff(Q_d) / level)
    step("The power of the field.", power, r"d\ln E_1/d\ln Q_d")
    return E_1 * ((1 + self_field() * Q_i / Q_d) ** power - 1)


@reconstructed(V_loss)
def quantum_loss() -> sp.Expr:
    """Above threshold the subband rises, and the Fermi level rises within it.

    The second part inverts Q_i = q N_2D ln(1 + exp η), counted from the charge at threshold.
    """
    filling = Q_i / (q * N_2D)
    level = sp.log(1 + q * N_2D / Q_T * expm1(filling))
    step("The Fermi level's rise. The 1 makes it vanish below threshold.", level, r"\Delta\eta")
    return dE_1 + phi_t * (filling + log1p((1 - q * N_2D / Q_T) * expm1(-filling)))


@reconstructed(V_loss)
def classical_loss() -> sp.Expr:
    """The first integral of Poisson's equation, solved for the electrons' Boltzmann factor."""
    factor = sp.Symbol("u", positive=True)
    integral = sp.Eq((Q_d + Q_i) ** 2, Q_d**2 + 2 * Q_d * Q_T * factor)
    (root,) = sp.solve(step("With $u$ the factor, which is 1 at threshold.", integral), factor)
    return phi_t * log1p(root)


@definition(V_loss)
def total_loss() -> sp.Expr:
    """The gate's depletion layer grows too."""
    return V_ch + V_PD_on - V_PD


@definition(V_gt)
def overdrive() -> sp.Expr:
    """What the threshold and the loss leave of the gate voltage."""
    return V_GS - V_T - V_loss


@definition("Q_g", unit="C/m²")
def total_charge() -> sp.Expr:
    """The gate mirrors the acceptors and the electrons."""
    return Q_d + Q_i


@definition(V_floor)
def floored_gate() -> sp.Expr:
    """So far below threshold the charge is nil, and its exponentials would underflow."""
    return sp.Max(V_GS, V_T - 300 * phi_t)


@reconstructed(Q_0)
def pinned_charge() -> sp.Expr:
    """A first estimate, with the surface potential pinned at its threshold value."""
    return 2 * C_ox * eta_0 * phi_t * softplus((V_GS - V_T) / (2 * eta_0 * phi_t))


@reconstructed(Q_i)
def shared_charge() -> sp.Expr:
    """A second estimate: the loss at the first acts as a capacitor in series with the oxide."""
    series = sp.Eq(Q_i / C_ox + Q_i * V_loss / Q_0, Q_0 / C_ox)
    (charge,) = sp.solve(step("The two capacitors share the voltage.", series), Q_i)
    return charge


@empirical(Q_i, source="6")
def inversion_charge() -> sp.Expr:
    """BSIM's interpolation between weak and strong inversion, with V_off = 0.

    The source's V_GS − V_FB − φ_sqm − Q_dep/C_ox is V_gt, and its root is φ_t/Q_T.
    """
    width = 2 * eta_0 * phi_t
    weak = C_ox * width / Q_T * sp.exp((V_gt - 2 * V_GS + 2 * V_T) / width)
    return C_ox * width * softplus(V_gt / width) / (1 + weak)
