"""What biaxial strain does to the band edges of a (001) silicon film: deformation-potential theory.

The paper takes its band parameters as given. These equations show where such numbers come from.
"""

import sympy as sp

from mosbook.equations.algebra import Quantity, derived, premise
from mosbook.equations.strained_pmos.bands import X_sub

a_si = Quantity("a_si", "a_{Si}", "m", "lattice constant of silicon", positive=True)
a_ge = Quantity("a_ge", "a_{Ge}", "m", "lattice constant of germanium", positive=True)
c_11 = Quantity("c_11", "c_{11}", "Pa", "elastic stiffness along the strain", positive=True)
c_12 = Quantity("c_12", "c_{12}", "Pa", "elastic stiffness across the strain", positive=True)
e_par = Quantity("e_par", r"e_{\parallel}", "", "strain in the plane of the film")
e_perp = Quantity("e_perp", r"e_{\perp}", "", "strain normal to the film")
Xi_u = Quantity("Xi_u", r"\Xi_u", "V", "shear deformation potential of the conduction valleys")
b_v = Quantity("b_v", "b", "V", "shear deformation potential of the valence band")
Delta_so = Quantity("Delta_so", r"\Delta_{so}", "V", "spin-orbit splitting", positive=True)
shear = Quantity("shear", r"\zeta", "V", "shear energy of the valence band")
Delta_c = Quantity("Delta_c", r"\Delta_c", "V", "splitting of the conduction valleys")
Delta_v = Quantity("Delta_v", r"\Delta_v", "V", "splitting of light and heavy holes")


@derived(e_par)
def in_plane_strain() -> sp.Expr:
    """The film takes the lattice constant of the alloy, which is linear in X (Vegard's law)."""
    alloy = (1 - X_sub) * a_si + X_sub * a_ge
    return sp.factor(alloy / a_si - 1)


@derived(e_perp)
def normal_strain() -> sp.Expr:
    """Hooke's law for a cubic crystal whose free surface carries no stress."""
    (strain,) = sp.solve(c_11 * e_perp + c_12 * (e_par + e_par), e_perp)
    return strain


@derived(Delta_c)
def valley_splitting() -> sp.Expr:
    """Each valley moves by Ξ_u times the strain along its own axis, besides a common shift."""
    strain = sp.diag(e_par, e_par, e_perp)
    in_plane, normal = (
        Xi_u * axis.dot(strain * axis) for axis in (sp.eye(3)[:, i] for i in (0, 2))
    )
    return sp.factor(in_plane - normal)


@premise(shear)
def shear_energy() -> sp.Expr:
    """The only combination of a biaxial strain that splits the top of the valence band."""
    return b_v * (e_perp - e_par)


@premise("H")
def valence_hamiltonian() -> sp.Matrix:
    """Bir and Pikus's matrix at the zone centre, for heavy, light and split-off holes."""
    mixing = sp.sqrt(2) * shear
    return sp.ImmutableMatrix([[-shear, 0, 0], [0, shear, mixing], [0, mixing, -Delta_so]])


@derived(Delta_v)
def hole_splitting() -> sp.Expr:
    """The upper eigenvalue of the coupled pair, less that of the heavy holes."""
    matrix = valence_hamiltonian()
    light = max(matrix[1:, 1:].eigenvals(), key=lambda level: level.subs({shear: 1, Delta_so: 1}))
    return sp.together(light - matrix[0, 0])
