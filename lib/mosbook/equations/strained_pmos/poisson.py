"""Poisson's equation across the oxide, the strained cap and the depleted SiGe of a long channel.

The depth y starts at the oxide's lower face, so the paper's coordinate is y + t_ox. Layers are
numbered as in the paper: 1 is the SiGe, 2 the strained silicon and 3 the oxide.
"""

import sympy as sp

from mosbook.equations.algebra import (
    Quantity,
    definition,
    derived,
    printed,
    reconstructed,
    shared,
    step,
)
from mosbook.equations.strained_pmos.bands import N_b, eps_sige
from mosbook.equations.symbols import V_FB, V_GS, C_ox, eps_ox, eps_si, psi_s, q, t_ox, t_si, y

N_ch = Quantity("N_ch", "N_{ch}", "m⁻³", "donor density of the strained cap", positive=True)
t_d = Quantity("t_d", "t_d", "m", "depleted depth of the virtual substrate", positive=True)
psi_th = Quantity("psi_th", r"\psi_{th}", "V", "band bending at threshold", positive=True)
t_cap = Quantity("t_cap", "t_c", "m", "cap thickness scaled to SiGe's permittivity", positive=True)

_PSI = tuple(sp.Function(f"psi_{layer}", unit="V") for layer in (1, 2, 3))
_FIELD = tuple(sp.Function(f"E_{layer}", unit="V/m") for layer in (1, 2, 3))


@reconstructed(source="1")
def poisson_equations() -> sp.Tuple:
    """Bare donors in the two semiconductors, and no charge inside the oxide."""
    curvatures = (-q * N_b / eps_sige, -q * N_ch / eps_si, 0)
    return sp.Tuple(*(sp.Eq(f(y).diff(y, 2), c) for f, c in zip(_PSI, curvatures, strict=True)))


@reconstructed(source="2")
def boundary_conditions() -> sp.Tuple:
    """No field or potential at the depletion edge; potential and displacement are continuous."""
    (psi_1, psi_2, psi_3), (E_1, E_2, E_3) = _PSI, _FIELD
    return sp.Tuple(
        sp.Eq(E_1(t_si + t_d), 0),
        sp.Eq(psi_1(t_si + t_d), 0),
        sp.Eq(eps_si * E_2(t_si), eps_sige * E_1(t_si)),
        sp.Eq(psi_2(t_si), psi_1(t_si)),
        sp.Eq(eps_ox * E_3(0), eps_si * E_2(0)),
        sp.Eq(psi_3(0), psi_2(0)),
    )


@shared
def _solution() -> tuple[sp.Expr, ...]:
    """Each equation integrated twice, with the six constants fixed by the six conditions."""
    constants = sp.symbols("a_1 b_1 a_2 b_2 a_3 b_3")
    general = [
        sp.integrate(equation.rhs, y, y) + constants[2 * i] * y + constants[2 * i + 1]
        for i, equation in enumerate(poisson_equations())
    ]
    solved = (sp.Eq(psi(y), form) for psi, form in zip(_PSI, general, strict=True))
    step("Integrate each layer's equation twice", sp.Tuple(*solved))
    conditions = boundary_conditions()
    for psi, field, form in zip(_PSI, _FIELD, general, strict=True):
        conditions = conditions.replace(psi, sp.Lambda(y, form))
        conditions = conditions.replace(field, sp.Lambda(y, -form.diff(y)))
    (values,) = sp.linsolve([c.lhs - c.rhs for c in conditions], constants)
    slopes = (sp.Eq(constants[i], sp.expand(values[i])) for i in (0, 2, 4))
    step(
        "The conditions on the field fix the a, and those on the potential the b", sp.Tuple(*slopes)
    )
    return tuple(sp.expand(form.subs(zip(constants, values, strict=True))) for form in general)


def _by_dopant(expr: sp.Expr) -> sp.Expr:
    """One factored term for each layer's donors and each permittivity."""
    groups = sp.collect(sp.expand(expr), [N_b / eps_sige, N_b, N_ch], evaluate=False)
    return sp.Add(*(sp.Mul(name, sp.factor(rest)) for name, rest in groups.items()))


@derived("E_1", source="3", unit="V/m")
def substrate_field() -> sp.Expr:
    """Minus the slope of the potential in the depleted SiGe."""
    return _by_dopant(-_solution()[0].diff(y))


@derived("E_2", source="3", unit="V/m")
def cap_field() -> sp.Expr:
    """Minus the slope of the potential in the strained silicon."""
    return _by_dopant(-_solution()[1].diff(y))


@derived("E_3", source="3", unit="V/m")
def oxide_field() -> sp.Expr:
    """Minus the slope of the potential in the oxide."""
    return sp.factor(-_solution()[2].diff(y))


@printed("E_1", source="3", unit="V/m")
def printed_substrate_field() -> sp.Expr:
    """As in our copy, with the lost signs restored and the origin moved."""
    return q * N_b / eps_sige * (y - t_si - t_d)


@printed("E_2", source="3", unit="V/m")
def printed_cap_field() -> sp.Expr:
    """As in our copy, where only the cap's own donors appear."""
    return q * N_ch / eps_si * (y - t_si)


@printed("E_3", source="3", unit="V/m")
def printed_oxide_field() -> sp.Expr:
    """As in our copy, with the lost signs restored."""
    return -q * N_ch * t_si / eps_ox - q * N_b * t_d / eps_ox


@reconstructed(r"\psi_1", source="4", unit="V")
def substrate_potential() -> sp.Expr:
    """The potential in the depleted SiGe."""
    return _by_dopant(_solution()[0])


@reconstructed(r"\psi_2", source="4", unit="V")
def cap_potential() -> sp.Expr:
    """The potential in the strained silicon."""
    return _by_dopant(_solution()[1])


@reconstructed(r"\psi_3", source="4", unit="V")
def oxide_potential() -> sp.Expr:
    """The potential in the oxide, from its value at the silicon's surface."""
    return psi_s + sp.factor(_solution()[2] - _solution()[2].subs(y, 0))


@reconstructed(psi_s, source="5")
def surface_potential() -> sp.Expr:
    """The cap's potential at the oxide. Fragments of all three terms survive in our copy."""
    return _solution()[1].subs(y, 0)


@reconstructed(V_GS, source="6")
def gate_voltage() -> sp.Expr:
    """The potential at the top of the oxide, measured from flat band."""
    drop = sp.factor((oxide_potential() - psi_s).subs({y: -t_ox, eps_ox: C_ox * t_ox}))
    return (
        V_FB + psi_s + step("The drop across the oxide, at $y = -t_{ox}$", drop, r"\psi_3 - \psi_s")
    )


@definition(t_cap)
def scaled_cap() -> sp.Expr:
    """The thickness of SiGe that has the capacitance of the cap."""
    return t_si * eps_sige / eps_si


def _depth(potential: sp.Expr) -> sp.Expr:
    """The larger root in t_d of `potential` = -ψ_th, by completing the square."""
    step("Set the surface potential to its value at threshold", sp.Eq(potential, -psi_th))
    quadratic = sp.Poly(potential + psi_th, t_d)
    _, linear, constant = (sp.expand(c / quadratic.LC()) for c in quadratic.all_coeffs())
    half = (linear / 2).subs(t_si, t_cap * eps_si / eps_sige)
    scale = -2 * eps_sige / (q * N_b)
    step("Complete the square", sp.Eq((t_d + half) ** 2, half**2 - constant))
    return sp.sqrt(half**2 - scale * sp.expand(constant / scale), evaluate=False) - half


@reconstructed(t_d, source="10")
def depleted_depth() -> sp.Expr:
    """The depth at which the surface potential reaches -ψ_th."""
    return _depth(surface_potential())


@printed(t_d)
def printed_depleted_depth() -> sp.Expr:
    """The same depth from the integral of the fields as our copy has them."""
    substrate, cap = printed_substrate_field(), printed_cap_field()
    return _depth(sp.integrate(cap, (y, 0, t_si)) + sp.integrate(substrate, (y, t_si, t_si + t_d)))
