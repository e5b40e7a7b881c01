"""The net flow of classical electrons between two Fermi seas, and the oxide's transmission.

The flow is Tsu and Esaki's integral with the transmission taken at one energy, kT above the higher
of the two band edges. Nothing in it is fitted.
"""

import sympy as sp

from mosbook.equations.algebra import Quantity, agree, definition, derived, premise, step
from mosbook.equations.special import fermi_dirac
from mosbook.equations.strained_nmos.bands import E_gs, N_cs, m_d, phi_b
from mosbook.equations.strained_nmos.potential import V_ox
from mosbook.equations.strained_nmos.tunnelling import (
    J_G,
    B_fn,
    Theta,
    characteristic_field,
    m_b,
    wkb_exponent,
)
from mosbook.equations.symbols import C_ox, eps_si, hbar, m_0, phi_t, q, t_ox

V_F = Quantity("V_F", "V_F", "V", "height of the silicon's Fermi level above the gate's")
eta_s = Quantity("eta_s", r"\eta_s", "1", "Fermi level above the band edge in the silicon, in kT")
eta_g = Quantity("eta_g", r"\eta_g", "1", "Fermi level above the band edge in the gate, in kT")
eta_e = Quantity("eta_e", r"\eta", "1", "Fermi level above the band edge of an electrode, in kT")
N_e = Quantity("N_e", "N_D", "m⁻³", "doping of an n⁺ electrode", positive=True)
n_e = Quantity("n_e", "n_e", "m⁻³", "electron density at an electrode's surface", positive=True)
V_acc = Quantity("V_acc", "V_a", "V", "oxide voltage that draws electrons to an electrode")
E_s = Quantity("E_s", "K_s", "V", "kinetic energy of a tunnelling electron in the silicon")
E_gate = Quantity("E_gate", "K_g", "V", "kinetic energy of a tunnelling electron in the gate")
phi_1 = Quantity("phi_1", r"\phi_1", "V", "barrier above an electron at the silicon's face")
phi_2 = Quantity("phi_2", r"\phi_2", "V", "barrier above an electron at the gate's face")
v_out = Quantity("v_out", "v", "m/s", "an electron's velocity outside the oxide", positive=True)
v_in = Quantity("v_in", r"\tilde v", "m/s", "imaginary velocity inside the oxide", positive=True)
f_face = Quantity("f_face", "f", "1", "factor from matching the waves at one face of the oxide")
f_1 = Quantity("f_1", "f_1", "1", "matching factor of the silicon's face")
f_2 = Quantity("f_2", "f_2", "1", "matching factor of the gate's face")
r_w = Quantity("r_w", "r_w", "1", "amplitude of the wave that a face reflects", real=False)
c_w = Quantity("c_w", "c_w", "1", "amplitude of the wave that enters the oxide", real=False)
J_T = Quantity("J_T", "J_T", "A/m²", "thermal current density of a band", positive=True)
eta_0 = Quantity("eta_0", r"\eta_0", "1", "silicon's Fermi level above the higher band edge, in kT")
xi = Quantity("xi", r"\xi", "1", "energy of motion towards the oxide, in kT")
T_ox = Quantity("T_ox", r"\mathcal{T}", "1", "transmission of the oxide")


class fermi_dirac_1(fermi_dirac):
    """Another way to write `fermi_dirac(1, eta)`."""

    def __new__(cls, *args: sp.Expr) -> sp.Expr:
        return fermi_dirac(1, *args)


@premise()
def pressure_balance() -> sp.Eq:
    """Poisson's equation, integrated once: the electrons' pressure at the surface exceeds that in
    the bulk by the energy density of the field."""
    return sp.Eq(q * phi_t * (n_e - N_e), (C_ox * V_acc) ** 2 / (2 * eps_si))


@derived(eta_e)
def electrode_level() -> sp.Expr:
    """The Fermi level that gives the surface this density, by Boltzmann's law."""
    (root,) = sp.solve(pressure_balance(), n_e, check=False)
    return sp.log(sp.expand(step("The density at the surface", sp.expand(root), n_e) / N_cs))


@definition(r"\Delta E_c", unit="V")
def band_step() -> sp.Expr:
    """The height of the silicon's band edge above the gate's."""
    return V_F - phi_t * (eta_s - eta_g)


@premise(E_s)
def silicon_energy() -> sp.Expr:
    """The electron travels kT above the higher band edge, as the average one does."""
    return phi_t + sp.Max(0, -band_step())


@derived(E_gate)
def gate_energy() -> sp.Expr:
    """The same level, measured from the gate's band edge."""
    return E_s + band_step()


@derived(Theta)
def symmetric_exponent() -> sp.Expr:
    """The WKB exponent in the heights at the two faces: the oxide voltage cancels out of it."""
    a, b = sp.symbols("a b", positive=True)
    exponent = wkb_exponent().subs(B_fn, characteristic_field())
    exponent = exponent.subs(1 - V_ox / phi_b, b**2 / a**2).subs({V_ox: a**2 - b**2, phi_b: a**2})
    step("The oxide voltage is the difference of the two heights", phi_1 - phi_2, V_ox)
    return sp.factor(exponent).subs({a: sp.sqrt(phi_1), b: sp.sqrt(phi_2)})


@premise()
def matching() -> sp.Tuple:
    """At a face, the wave and its slope over the mass are continuous. Of a wave of amplitude one,
    r is reflected and c goes on, decaying."""
    return sp.Tuple(sp.Eq(1 + r_w, c_w), sp.Eq(sp.I * v_out * (1 - r_w), -v_in * c_w))


@derived(f_face)
def face_factor() -> sp.Expr:
    """The square of the amplitude that goes on, weighted by the ratio of the velocities."""
    through = step("Solve for the amplitude", sp.solve(matching(), [r_w, c_w])[c_w], c_w)
    return sp.factor(sp.expand(sp.Abs(through) ** 2 * v_in / v_out))


@premise(T_ox)
def opaque_transmission() -> sp.Expr:
    """In a thick barrier the wave reflected from the far face dies before it returns."""
    return f_1 * f_2 * sp.exp(-Theta)


@derived(T_ox)
def transmission() -> sp.Expr:
    """The two faces' factors times the WKB exponential.

    Where the barrier ends inside the oxide, only the forbidden part counts. A face's height is
    then kept above a tenth of phi_ox, which leaves its factor near 1, as for a free exit.
    """
    heights = phi_b - E_s, phi_b - E_s - V_ox
    first, second = (sp.Max(height, 1e-12 * phi_b) for height in heights)
    forbidden = sp.Min(1, sp.Max(first, second) / sp.Max(abs(V_ox), 1e-12 * phi_b))
    exponent = symmetric_exponent().subs({phi_1: first, phi_2: second, t_ox: forbidden * t_ox})
    faces = [
        face_factor().subs(
            {v_out: sp.sqrt(energy / m_d), v_in: sp.sqrt(sp.Max(height, phi_b / 10) / m_b)}
        )
        for energy, height in zip((E_s, E_gate), heights, strict=True)
    ]
    return opaque_transmission().subs({f_1: faces[0], f_2: faces[1], Theta: exponent})


@premise(J_T)
def thermal_density() -> sp.Expr:
    """Richardson's current: what strikes the oxide from a band whose edge is at the Fermi level."""
    return q**3 * m_d * m_0 * phi_t**2 / (2 * sp.pi**2 * hbar**3)


@derived(eta_0)
def open_level() -> sp.Expr:
    """The silicon's Fermi level above the higher band edge, below which nothing can cross."""
    return eta_s - (silicon_energy() - phi_t) / phi_t


@premise(J_G)
def supply_integral() -> sp.Expr:
    """Tsu and Esaki's sum: arrivals from the silicon less those from the gate, that get across."""
    silicon, gate = (1 + sp.exp(eta_0 - xi - drop / phi_t) for drop in (0, V_F))
    through = sp.Function(T_ox.tex, unit="1")(xi)
    return J_T * sp.Integral(through * sp.log(silicon / gate), (xi, 0, sp.oo))


@derived(J_G)
def exchange_density() -> sp.Expr:
    """With the transmission taken outside it, the logarithm integrates to two Fermi integrals."""
    (arrivals,) = supply_integral().atoms(sp.log)
    tail = fermi_dirac(1, eta_0 - xi) - fermi_dirac(1, eta_0 - xi - V_F / phi_t)
    if not agree(-tail.diff(xi), arrivals):
        raise ArithmeticError("the Fermi integrals are not the integral of the logarithm")
    step("The net arrivals above the energy $\\xi$", tail, sp.Integral(arrivals, (xi, xi, sp.oo)))
    (integral,) = supply_integral().atoms(sp.Integral)
    return supply_integral().subs(integral, T_ox * tail.subs(xi, 0))


@derived(J_G)
def valence_density() -> sp.Expr:
    """The same law for the valence band, whose edge lies a gap below the conduction band's.

    Its electrons that lie above the gate's Fermi level face empty states, and none come back. The
    transmission is the bare exponential, for a barrier that is higher by the gap.
    """
    window = (V_F - phi_t * eta_s - E_gs) / phi_t
    step("The valence edge above the gate's Fermi level, in kT", window, eta_0)
    (returning,) = (f for f in exchange_density().atoms(fermi_dirac) if f.has(V_F))
    forward = exchange_density().subs(returning, 0)
    return forward.subs({eta_0: window, T_ox: opaque_transmission().subs({f_1: 1, f_2: 1})})
