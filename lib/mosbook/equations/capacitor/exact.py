"""The MOS capacitor without the depletion approximation: Poisson-Boltzmann, integrated once."""

import sympy as sp

from mosbook.equations import silicon
from mosbook.equations.algebra import Quantity, definition, derived, premise, shared, step
from mosbook.equations.capacitor.symbols import (
    L_D,
    Q_0,
    V_G,
    C,
    C_s,
    F,
    Q_s,
    dh,
    dm,
    h,
    m,
    p_0,
    phi_m,
    phi_ms,
    r,
    rho,
    u,
)
from mosbook.equations.symbols import (
    N_A,
    V_FB,
    C_ox,
    E_g,
    chi_si,
    eps_si,
    phi_F,
    phi_t,
    psi,
    psi_s,
    q,
)

psi_ox = Quantity("psi_ox", r"\psi_{ox}", "V", "voltage across the oxide")
E_y = Quantity("E_y", r"\mathcal{E}", "V/m", "field across the surface, positive into the body")
J = Quantity("J", "J", "", "integral that measures how the inversion layer rearranges itself")


@definition(phi_ms)
def work_function_difference() -> sp.Expr:
    """The gate's work function less the depth of the body's Fermi level below the vacuum level."""
    return phi_m - (chi_si + E_g / 2 + phi_F)


@premise()
def balances() -> sp.Tuple:
    """The voltages round the loop add up to the gate's, and the three sheets of charge to zero."""
    return sp.Tuple(sp.Eq(V_G, phi_ms + psi_ox + psi_s), sp.Eq(C_ox * psi_ox + Q_0 + Q_s, 0))


@shared
def _applied_voltage() -> sp.Expr:
    (solution,) = sp.solve(list(balances()), [V_G, psi_ox], dict=True)
    step("The balance of charges gives the oxide's voltage.", solution[psi_ox], psi_ox)
    return step("Put it into the balance of voltages.", sp.expand(solution[V_G]), V_G)


@derived(V_FB)
def flat_band_voltage() -> sp.Expr:
    """The gate voltage at which the semiconductor holds neither charge nor potential."""
    return _applied_voltage().subs({Q_s: 0, psi_s: 0})


@derived(V_G)
def gate_voltage() -> sp.Expr:
    """The two balances, with the fixed terms gathered into the flat-band voltage."""
    return V_FB + (_applied_voltage() - flat_band_voltage())


@derived(phi_F)
def neutral_fermi_potential() -> sp.Expr:
    """Neutrality of the body with both carriers counted, which holds even if n_i exceeds N_A."""
    surplus = (silicon.hole_density() - silicon.electron_density()).subs(psi, 0)
    step("The holes that the electrons leave over balance the acceptors.", sp.Eq(surplus, N_A))
    sine = sp.Dummy(positive=True)
    surplus = sp.expand(surplus.subs(phi_F, phi_t * u).rewrite(sp.cos))
    (root,) = sp.solve(surplus.subs(sp.sinh(u), sine) - N_A, sine)
    return phi_t * sp.asinh(root)


@derived(p_0)
def majority_density() -> sp.Expr:
    """Boltzmann's law in the neutral body."""
    return silicon.hole_density().subs(psi, 0)


@definition(L_D)
def debye_length() -> sp.Expr:
    """The distance over which the majority carriers screen a small charge."""
    return sp.sqrt(eps_si * phi_t / (q * p_0), evaluate=False)


@premise(r"\frac{d^2\psi}{dy^2}", unit="V/m²")
def poisson() -> sp.Expr:
    """Poisson's equation along the depth."""
    return -rho / eps_si


@premise(rho)
def charge_density() -> sp.Expr:
    """Boltzmann's holes and electrons, and the acceptors that make the body neutral at u = 0."""
    return q * p_0 * (sp.exp(-u) - r * sp.exp(u) - (1 - r))


@shared
def _first_integral() -> sp.Expr:
    """Half the square of du/dy, in Debye lengths: multiply by du/dy and integrate from the body."""
    curvature = sp.expand(poisson().subs(rho, charge_density()) * debye_length() ** 2 / phi_t)
    step("Write Poisson's equation in $u$.", sp.collect(curvature, r), r"L_D^2 \frac{d^2u}{dy^2}")
    primitive = sp.Add(*(sp.integrate(term, u) for term in sp.Add.make_args(curvature)))
    square = sp.expand(primitive - primitive.subs(u, 0))
    words = "Times $du/dy$, the left side is the slope of $F^2$. Integrate from the body, $u = 0$."
    step(words, sp.collect(square, r), F**2)
    return square


@derived(h)
def majority_term() -> sp.Expr:
    """The part of the first integral of Poisson's equation that remains without electrons."""
    return _first_integral().subs(r, 0)


@derived(m)
def minority_term() -> sp.Expr:
    """The part of the first integral of Poisson's equation that the electrons add."""
    return r * _first_integral().coeff(r)


@definition(F**2)
def normalised_field() -> sp.Expr:
    """Half the square of the field, in units of φ_t/L_D. F has the sign of the field."""
    return (E_y * L_D / phi_t) ** 2 / 2


@derived(E_y)
def field() -> sp.Expr:
    """The field, whose half square is the first integral F² = h + m in units of φ_t/L_D."""
    size, root = sp.Dummy(positive=True), sp.Dummy(positive=True)
    (solution,) = sp.solve(normalised_field().subs(E_y, size) - root**2, size)
    return solution.subs(root, F)


@derived(Q_s)
def surface_charge() -> sp.Expr:
    """Gauss's law at the surface."""
    return -eps_si * field()


@derived(Q_s)
def whole_surface_charge() -> sp.Expr:
    """Poisson's equation integrated once, and Gauss's law, with no shorthand."""
    slope = sp.expand(phi_t * poisson().subs(rho, charge_density()))
    step(
        "Poisson's equation, with the depth gone.",
        sp.factor_terms(slope),
        r"\mathcal{E}\,d\mathcal{E}/du",
    )
    primitive = sp.Add(*(sp.integrate(term, u) for term in sp.Add.make_args(slope)))
    scale, shape = sp.factor_terms(sp.expand(primitive - primitive.subs(u, 0))).as_independent(u, r)
    shape = sp.collect(sp.expand(shape), r)
    step("Integrate from the body, where $u$ and the field vanish.", scale * shape, E_y**2 / 2)
    size = sp.sqrt(2 * eps_si**2 * scale, evaluate=False)  # Gauss's law
    return sp.Mul(-1, sp.sign(psi_s), size, sp.sqrt(shape.subs(u, psi_s / phi_t)), evaluate=False)


@derived(r"\frac{dQ_n}{du}", unit="C/m²")
def inversion_integrand() -> sp.Expr:
    """The charge of the electrons in a slice of the depth, per unit of band bending across it."""
    excess = -r * sp.expand(charge_density()).coeff(r) / sp.diff(minority_term(), u)
    step("The electrons' part of the charge density.", -sp.cancel(excess) * dm, r"\rho_n")
    density = sp.cancel(excess).subs(p_0, sp.solve(debye_length() ** 2 - L_D**2, p_0)[0]) * dm
    return -density * step("The depth across which $u$ changes by one.", phi_t / field(), "-dy/du")


def _response(minority: sp.Expr) -> sp.Expr:
    """−dQ_s/dψ_s when m changes by `minority` for each unit of u. F² = h + m gives dF."""
    rate = step("Differentiate $F^2 = h + m$.", (dh + minority) / (2 * F), "dF/du")
    return -sp.diff(surface_charge(), F) * rate / phi_t


@derived(C_s)
def low_frequency_capacitance() -> sp.Expr:
    """The derivative of the surface charge, with both carriers in equilibrium."""
    return _response(dm)


@derived(r"\frac{dJ}{du}", unit="")
def rearrangement_integrand() -> sp.Expr:
    """What is left of ∂/∂(ln r) of the electrons' number, ∫ m'/F du, when m/F is split off."""
    number = (2 * inversion_integrand() * F / surface_charge()).subs(F, sp.sqrt(h + m))
    step("The number of electrons is proportional to the integral over $u$ of", number)
    by_fermi_level = m * sp.diff(number, m) + dm * sp.diff(number, dm)
    step(
        r"Both $m$ and $m'$ are proportional to $r$, so its slope against $\ln r$ is",
        by_fermi_level,
    )
    split = m * number / dm
    by_bending = dh * sp.diff(split, h) + dm * sp.diff(split, m)
    step("Take away the slope of $m/F$ against $u$, which needs no integrating:", by_bending)
    return sp.factor(by_fermi_level - by_bending).subs(h + m, F**2).subs(sp.Abs(F), F)


@derived(C_s)
def high_frequency_capacitance() -> sp.Expr:
    """The same derivative when the electrons' Fermi level moves so as to keep their number."""
    shift = Quantity("shift", r"\frac{d \ln r}{du}", "", "shift of the electrons' Fermi level")
    kept = sp.Eq(dm / F + (m / F + J) * shift, 0)
    step("The number gains from the bending what it loses by the shift of $r$.", kept)
    (found,) = sp.solve(kept, shift)
    return _response(step("So $m$ changes by only", sp.factor(dm + m * found), "dm/du"))


@derived(C)
def series_capacitance() -> sp.Expr:
    """The change of gate charge over that of gate voltage, for a small change of ψ_s."""
    charge = step("For small changes, the silicon is a capacitor.", -C_s * psi_s, Q_s)
    slope = sp.diff(gate_voltage().subs(Q_s, charge), psi_s)
    step("The gate must move further than the surface.", slope, r"dV_G/d\psi_s")
    return sp.factor(-sp.diff(charge, psi_s) / slope)
