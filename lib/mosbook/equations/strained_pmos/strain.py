"""What biaxial strain does to the band edges of a (001) silicon film: deformation-potential theory.

The paper takes its band parameters as given. These equations show where such numbers come from.
"""

import sympy as sp

from mosbook.equations.algebra import Quantity, definition, derived, premise, step
from mosbook.equations.strained_pmos.bands import X_sub

a_si = Quantity("a_si", "a_{Si}", "m", "lattice constant of silicon", positive=True)
a_ge = Quantity("a_ge", "a_{Ge}", "m", "lattice constant of germanium", positive=True)
c_11 = Quantity("c_11", "c_{11}", "Pa", "elastic stiffness along the strain", positive=True)
c_12 = Quantity("c_12", "c_{12}", "Pa", "elastic stiffness across the strain", positive=True)
e_par = Quantity("e_par", r"e_{\parallel}", "", "strain in the plane of the film")
e_perp = Quantity("e_perp", r"e_{\perp}", "", "strain normal to the film")
e_axis = Quantity("e_axis", "e", "", "strain along the axis of a valley")
Xi_u = Quantity("Xi_u", r"\Xi_u", "V", "shear deformation potential of the conduction valleys")
b_v = Quantity("b_v", "b", "V", "shear deformation potential of the valence band")
Delta_so = Quantity("Delta_so", r"\Delta_{so}", "V", "spin-orbit splitting", positive=True)
shear = Quantity("shear", r"\zeta", "V", "shear energy of the valence band")
Delta_c = Quantity("Delta_c", r"\Delta_c", "V", "splitting of the conduction valleys")
Delta_v = Quantity("Delta_v", r"\Delta_v", "V", "splitting of light and heavy holes")


@premise("a", unit="m")
def alloy_lattice() -> sp.Expr:
    """Vegard's law: the lattice constant of the alloy is linear in X."""
    return (1 - X_sub) * a_si + X_sub * a_ge


@derived(e_par)
def in_plane_strain() -> sp.Expr:
    """The film takes the lattice constant of the alloy."""
    return sp.factor(alloy_lattice() / a_si - 1)


@premise(r"\sigma_{\perp}", unit="Pa")
def normal_stress() -> sp.Expr:
    """Hooke's law for a cubic crystal that is strained equally along both axes of the plane."""
    return c_11 * e_perp + 2 * c_12 * e_par


@derived(e_perp)
def normal_strain() -> sp.Expr:
    """The film's free surface carries no stress."""
    (strain,) = sp.solve(normal_stress(), e_perp)
    return strain


@premise(r"\delta E_c", unit="V")
def valley_shift() -> sp.Expr:
    """Besides a shift common to all, each valley moves with the strain along its own axis."""
    return Xi_u * e_axis


@derived(Delta_c)
def valley_splitting() -> sp.Expr:
    """The shift of the four valleys in the plane, less that of the two normal to it."""
    return sp.factor(valley_shift().subs(e_axis, e_par) - valley_shift().subs(e_axis, e_perp))


@definition(shear)
def shear_energy() -> sp.Expr:
    """The only combination of a biaxial strain that splits the top of the valence band."""
    return b_v * (e_perp - e_par)


@premise("H", unit="V")
def valence_hamiltonian() -> sp.Matrix:
    """Bir and Pikus's matrix at the zone centre, for heavy, light and split-off holes."""
    mixing = sp.sqrt(2) * shear
    return sp.ImmutableMatrix([[-shear, 0, 0], [0, shear, mixing], [0, mixing, -Delta_so]])


@derived(Delta_v)
def hole_splitting() -> sp.Expr:
    """The upper eigenvalue of the coupled pair, less that of the heavy holes."""
    matrix = valence_hamiltonian()
    light = max(matrix[1:, 1:].eigenvals(), key=lambda level: level.subs({shear: 1, Delta_so: 1}))
    step("The upper eigenvalue of the lower right block", light, "E_{lh}")
    return sp.together(light - matrix[0, 0])
