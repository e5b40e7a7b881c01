"""The holes per area in the cap and in the buried SiGe, without the depletion approximation.

We climb from the neutral substrate to the gate. Potentials, displacements and charges are
magnitudes, and everything follows in closed form from the bending at the top of the SiGe.
"""

import sympy as sp
from sympy.codegen.cfunctions import log1p

from mosbook.equations.algebra import Quantity, definition, derived, premise, step
from mosbook.equations.strained_pmos.bands import N_b, dE_v, eps_sige
from mosbook.equations.strained_pmos.current import V_ch
from mosbook.equations.strained_pmos.poisson import N_ch
from mosbook.equations.strained_pmos.threshold import bending, dE_layer, layer_holes
from mosbook.equations.symbols import C_ox, eps_si, phi_t, q, t_si

psi_i = Quantity("psi_i", r"\psi_i", "V", "band bending at the top of the SiGe", positive=True)
psi_c = Quantity("psi_c", r"\psi_c", "V", "band bending from which the cap's holes count")
psi_t = Quantity("psi_t", r"|\psi_s|", "V", "band bending at the top of the cap")
p_i = Quantity("p_i", "p_i", "m⁻³", "hole density at the top of the SiGe", positive=True)
p_c = Quantity("p_c", "p_c", "m⁻³", "hole density at the foot of the cap", positive=True)
D_y = Quantity("D_y", "D", "C/m²", "displacement: all the charge below a depth", positive=True)
D_d = Quantity("D_d", "D_d", "C/m²", "displacement of the SiGe's donors alone", positive=True)
D_i = Quantity("D_i", "D_i", "C/m²", "displacement at the top of the SiGe", positive=True)
D_c = Quantity("D_c", "D_c", "C/m²", "displacement at the foot of the cap", positive=True)
K_c = Quantity("K_c", "K", "C/m²", "constant of the cap's first integral", positive=True)
r_c = Quantity("r_c", "r_c", "", "(D - K)/(D + K) at the foot of the cap", positive=True)
r_s = Quantity("r_s", "r_s", "", "(D - K)/(D + K) at the surface", positive=True)
Q_cap = Quantity("Q_cap", "Q_{cap}", "C/m²", "charge of the holes in the cap", positive=True)
Q_bur = Quantity("Q_bur", "Q_{bur}", "C/m²", "charge of the holes in the SiGe", positive=True)
rho = Quantity("rho", r"\rho", "C/m³", "density of charge")
eps_y = Quantity("eps_y", r"\varepsilon", "F/m", "permittivity at a depth", positive=True)


@premise(r"\frac{d(D^2)}{d\psi}", unit="C²/(V m⁴)")
def gauss_law() -> sp.Expr:
    """Going up, dD = ρ ds and dψ = (D/ε) ds. Their ratio no longer holds the height s."""
    return 2 * eps_y * rho


def _holes(psi: sp.Expr, offset: sp.Expr) -> sp.Expr:
    """The hole density where the holes' Fermi level has followed the channel's voltage."""
    return layer_holes().subs({bending: psi - V_ch, dE_layer: offset})


def _gain(eps: sp.Expr, holes: sp.Expr) -> sp.Expr:
    """What Boltzmann's holes add to D², from where there are none to where there are `holes`."""
    slope = gauss_law().subs({eps_y: eps, rho: q * holes * sp.exp(bending / phi_t)})
    return sp.integrate(slope, bending).subs(bending, 0)


@derived(p_i)
def interface_holes() -> sp.Expr:
    """Boltzmann's law at the top of the SiGe, where the channel's voltage is V."""
    return _holes(psi_i, sp.S.Zero)


@derived(D_d)
def donor_displacement() -> sp.Expr:
    """Gauss's law from the neutral substrate up, for the donors and the tail of their electrons."""
    charge = step("The donors less their electrons", q * N_b * (1 - sp.exp(-bending / phi_t)), rho)
    primitive = sp.integrate(gauss_law().subs({eps_y: eps_sige, rho: charge}), bending)
    square = sp.expand(primitive.subs(bending, psi_i) - primitive.subs(bending, 0))
    return sp.sqrt(sp.factor_terms(square), evaluate=False)


@derived(D_i)
def interface_displacement() -> sp.Expr:
    """The holes add their own integral to the square of the displacement."""
    return sp.sqrt(D_d**2 + step("The holes' integral", _gain(eps_sige, p_i), D_i**2 - D_d**2))


@derived(Q_bur)
def buried_charge() -> sp.Expr:
    """All the SiGe's charge, less that of its donors.

    The holes steepen the potential, so a given bending holds fewer donors than D_d. Across the thin
    sheet of holes we take the donors' own displacement as constant.
    """
    gain = interface_displacement() ** 2 - D_d**2
    excess = step("A form of $D_i - D_d$ that does not cancel", gain / (D_i + D_d), D_i - D_d)
    per_volt = q * N_b * eps_sige * (1 / D_d - 1 / D_y)
    step("Each volt of bending holds this much less donor charge", per_volt)
    in_sheet = D_y**2 - D_d**2  # it grows as exp(ψ/φ_t)
    volts = step("In the sheet", phi_t * in_sheet.diff(D_y) / in_sheet, r"d\psi/dD")
    scale, integrand = sp.factor(per_volt * volts).as_independent(D_y)
    primitive = sp.integrate(integrand, D_y)
    ratio = sp.exp(primitive.subs(D_y, D_d + D_y) - primitive.subs(D_y, D_d))
    return excess + scale * log1p(sp.cancel(ratio - 1).subs(D_y, excess))


@definition(D_c)
def foot_displacement() -> sp.Expr:
    """We move the cap's few donors to its foot, which keeps the field at the surface as it is."""
    return D_i + q * N_ch * t_si


@definition(psi_c)
def foot_bending() -> sp.Expr:
    """Moved there, they would bend the bands twice as much, so we take back the excess."""
    return psi_i - q * N_ch * t_si**2 / (2 * eps_si)


@derived(p_c)
def foot_holes() -> sp.Expr:
    """Boltzmann's law on the cap's side of the interface, where the offset thins the holes."""
    return _holes(psi_c, dE_v)


@derived(K_c)
def cap_constant() -> sp.Expr:
    """With holes as the only charge, D² less their integral is the same throughout the cap."""
    return sp.sqrt(D_c**2 - _gain(eps_si, p_c))


def _cap_holes(D: sp.Expr) -> sp.Expr:
    """The hole density anywhere in the cap, from the displacement there."""
    (holes,) = sp.solve(cap_constant() ** 2 - K_c**2, p_c)
    return holes.subs(D_c, D)


def _ratio(D: sp.Expr) -> sp.Expr:
    """The ratio r anywhere in the cap, from the displacement there."""
    return sp.factor(foot_ratio().subs(p_c, _cap_holes(D_c))).subs(D_c, D)


def _displacement(r: sp.Expr) -> sp.Expr:
    (root,) = sp.solve(_ratio(D_y) - r, D_y, check=False)
    return root


@derived(r_c)
def foot_ratio() -> sp.Expr:
    """The ratio r = (D - K)/(D + K) at the foot, in a form that does not cancel."""
    return (D_c**2 - cap_constant() ** 2) / (D_c + K_c) ** 2


@derived(r_s)
def surface_ratio() -> sp.Expr:
    """That ratio grows exponentially with the height in the cap."""
    growth = step("Gauss's law again, $dD/ds = qp$", q * _cap_holes(D_y), "dD/ds")
    rate = sp.cancel(_ratio(D_y).diff(D_y) * growth / _ratio(D_y))
    return r_c * sp.exp(step("So ln r grows at a constant rate", rate, r"d\ln r/ds") * t_si)


@derived(Q_cap)
def cap_charge() -> sp.Expr:
    """The displacement at the surface less that at the foot."""
    foot = step("Solve the ratio for the displacement", sp.factor(_displacement(r_c)), D_c)
    common = (1 - r_c) * (1 - r_s)
    top = sp.cancel((foot.subs(r_c, r_s) - foot) * common / K_c)
    scale, difference = top.primitive()
    return sp.Mul(scale, K_c, difference, 1 / (1 - r_c), 1 / (1 - r_s))


@derived(psi_t)
def surface_bending() -> sp.Expr:
    """Boltzmann's law turns the ratio of the hole densities into the drop across the cap."""
    ratio = sp.factor(_cap_holes(_displacement(r_s)) / _cap_holes(_displacement(r_c)))
    step("The holes at the surface over those at the foot", ratio, "p_s/p_c")
    rise = sp.log(surface_ratio() / r_c).expand(force=True)
    screening = sp.cancel(ratio * r_c / r_s)
    root = sp.sqrt(sp.factor(screening)).replace(sp.Abs, lambda inside: -inside)
    return psi_c + phi_t * rise + 2 * phi_t * sp.log(root)


@premise("V_{FB} - V_{GS}", unit="V")
def gate_drive() -> sp.Expr:
    """The gate supplies the bending, and the drop that all the charge causes across the oxide."""
    return psi_t + (D_c + Q_cap) / C_ox
