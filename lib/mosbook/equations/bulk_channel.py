"""The barrier of a short bulk channel below threshold, in two dimensions.

The depleted layers form a box: the gate is its lid, the neutral body its floor, and the junctions
its side walls. Potentials are magnitudes that grow towards inversion, so either polarity fits.
"""

import sympy as sp

from mosbook.equations import silicon
from mosbook.equations.algebra import Quantity, derived, premise, step
from mosbook.equations.double_gate import improved as double_gate
from mosbook.equations.modes import z
from mosbook.equations.symbols import N_A, V_DS, C_ox, L, eps_si, phi_t, psi_s, q, x, y

eps_l = Quantity("eps_l", r"\varepsilon_l", "F/m", "permittivity of a layer", positive=True)
N_l = Quantity("N_l", "N_l", "m⁻³", "doping of a layer", nonnegative=True)
n_l = Quantity("n_l", "n_l", "m⁻³", "a layer's channel carriers at zero potential", positive=True)
N_sd = Quantity("N_sd", "N_{sd}", "m⁻³", "doping of the source and drain", positive=True)
psi_top = Quantity("psi_top", r"\psi_{top}", "V", "potential at the top of a layer")
Q_top = Quantity("Q_top", "Q_{top}", "C/m²", "displacement at the top of a layer")
psi_j = Quantity("psi_j", r"\psi_j", "V", "potential of a source or drain", positive=True)
W_j = Quantity("W_j", "W_j", "m", "depletion width of a junction", positive=True)
N_T = Quantity("N_T", "N_T", "m⁻²", "carriers per area at threshold", positive=True)
psi = Quantity("psi", r"\psi", "V", "potential")

_level = sp.Function("psi", unit="V")


@premise()
def depleted_layer() -> sp.Eq:
    """Poisson's equation across a layer of a long channel that holds only its dopants."""
    return sp.Eq(_level(z).diff(z, 2), q * N_l / eps_l)


@derived(r"\psi(z)", unit="V")
def layer_potential() -> sp.Expr:
    """Integrated twice, from the potential and the displacement at the top of the layer."""
    slope = -Q_top / eps_l + sp.integrate(depleted_layer().rhs, z)
    return psi_top + sp.integrate(step("Integrate once", slope, _level(z).diff(z)), z)


@derived("Q(z)", unit="C/m²")
def layer_displacement() -> sp.Expr:
    """The displacement, which is continuous and so carries over to the next layer."""
    return sp.expand(-eps_l * layer_potential().diff(z))


@premise("n", unit="m⁻³")
def carrier_density() -> sp.Expr:
    """Boltzmann's law. A band offset enters through the factor of each layer."""
    return n_l * sp.exp(psi / phi_t)


@derived(psi_j)
def contact_potential() -> sp.Expr:
    """The potential at which a layer holds as many carriers as the source has dopants."""
    (root,) = sp.solve(carrier_density() - N_sd, psi)
    return phi_t * sp.logcombine(sp.expand(sp.expand_log(root) / phi_t))


@derived(W_j)
def junction_reach() -> sp.Expr:
    """The depth of the substrate that a one-sided junction depletes."""
    width = silicon.depletion_width().subs({eps_si: eps_l, N_A: N_l, psi_s: psi_j})
    return sp.sqrt(width**2, evaluate=False)


@derived(r"\delta_j", unit="V")
def spill_drop() -> sp.Expr:
    """What a wall loses to the carriers that spill out of it, before the depleted channel begins.

    An abrupt junction's plane lies φ_t below its neutral side, where the carriers have fallen to
    1/e of the doping. Beyond it they form the thin layer that the double gate has at its contacts.
    """
    field = step("The field at a one-sided junction", 2 * psi_j / W_j, double_gate.E_0)
    drop = double_gate.edge_drop()
    (density,) = (symbol for symbol in drop.free_symbols if symbol.name == "N_c")
    return phi_t + drop.subs({double_gate.E_0: field, density: N_sd / sp.E})


@premise("w(z)", unit="")
def junction_wall() -> sp.Expr:
    """The side wall at z below the junction, as a share of the junction's potential.

    Under a flat junction it would be (1 - z/W_j)². But the wall hangs from a corner of 90°, from
    which any potential departs as the power 2/3 of the distance.
    """
    return (1 - sp.Pow(z / W_j, sp.Rational(2, 3), evaluate=False)) ** 2


@premise(r"\psi(x, y)", unit="V")
def box_potential() -> sp.Expr:
    """The long channel's potential, and the modes of what each wall adds to it."""
    m = sp.Symbol("m", integer=True)
    source, drain = (sp.Function(name, unit="V")(m) for name in ("s", "d"))
    decay, wave = sp.Function("X_m", unit=""), sp.Function("Y_m", unit="")
    term = (source * decay(x) + drain * decay(L - x)) * wave(y)
    return sp.Function("psi_L", unit="V")(y) + sp.Sum(term, (m, 1, sp.oo))


@premise(r"\bar N", unit="m⁻²")
def mean_sheet() -> sp.Expr:
    """The slices of the channel, with N(x) carriers per area, conduct in series."""
    return L / sp.Integral(1 / sp.Function("N", unit="m⁻²")(x), (x, 0, L))


@premise(r"\Delta V_G", unit="V")
def mobile_drop() -> sp.Expr:
    """The gate also pays for the carriers, whose number falls linearly from source to drain."""
    return q * N_T * (1 + sp.exp(-V_DS / phi_t)) / (2 * C_ox)
