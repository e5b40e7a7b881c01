"""The barrier along the channel: its curvature, and the threshold shifts that come from it."""

import sympy as sp

from mosbook.equations import quasi_2d, silicon
from mosbook.equations.algebra import Quantity, derived, empirical, premise, printed, reconstructed
from mosbook.equations.ballistic.functions import gathered, radical
from mosbook.equations.quasi_2d import psi_0, x_min
from mosbook.equations.symbols import (
    N_A,
    V_DS,
    V_T,
    C_ox,
    L,
    T,
    V_bi,
    W_d,
    eps_si,
    hbar,
    k_B,
    lam,
    n_i,
    phi_F,
    phi_t,
    psi_s,
    q,
    x,
    y,
)

m_t = Quantity("m_t", "m_t", "kg", "transverse mass of a conduction valley", positive=True)
sigma = Quantity("sigma", r"\sigma", "V/m²", "curvature of the barrier's top", positive=True)
alpha_wkb = Quantity("alpha_wkb", r"\alpha_0", "1", "decay that counts as localised", positive=True)
Delta_E = Quantity("Delta_E", r"\Delta E", "V", "lowering of the barrier's top", positive=True)
V_a = Quantity("V_a", "V_a", "V", "source potential above the long channel's", positive=True)
V_aD = Quantity("V_aD", "V_{aD}", "V", "drain potential above the long channel's", positive=True)
body_factor = Quantity("body_factor", "m_b", "1", "gate voltage per surface potential")
V_T1 = Quantity("V_T1", "V_{T1}", "V", "threshold of a long channel")
dV_2D = Quantity("dV_2D", r"\Delta V_{2D}", "V", "threshold shift by lateral quantum effects")
dV_PG = Quantity("dV_PG", r"\Delta V_{PG}", "V", "threshold shift by the gate's quantum effects")
dV_SCE = Quantity("dV_SCE", r"\Delta V_{SCE}", "V", "threshold roll-off of a short channel")
dV_DIBL = Quantity("dV_DIBL", r"\Delta V_{DIBL}", "V", "threshold shift by the drain voltage")
DVT0 = Quantity("DVT0", r"\mathrm{DVT0}\,", "1", "size of the threshold roll-off")
DVT1 = Quantity("DVT1", r"\mathrm{DVT1}\,", "1", "the roll-off's decay with length", positive=True)
ETA0 = Quantity("ETA0", r"\mathrm{ETA0}\,", "1", "size of drain-induced barrier lowering")
Dsub = Quantity("Dsub", "D_{sub}", "1", "decay of that lowering with length", positive=True)

_momentum, _subband = sp.Function("p"), sp.Function("E_1")


@premise(r"\Psi(x, y)", source="1")
def wave_function() -> sp.Expr:
    """A bound state across the channel times a WKB wave along it."""
    phase = sp.I / hbar * sp.Integral(_momentum(x), x)
    return sp.Function("varphi")(y) * sp.exp(phase) / sp.sqrt(_momentum(x))


@premise(source="2")
def localisation() -> sp.Eq:
    """The energy E_d counts as localised if the wave decays by exp(-α₀) between turning points."""
    a, b, E_d = sp.symbols("a b E_d")
    momentum = radical(2 * q * m_t * (_subband(x) - E_d), 2)
    return sp.Eq(sp.Integral(momentum, (x, a, b)), alpha_wkb * hbar)


@derived(Delta_E, source="3")
def barrier_lowering() -> sp.Expr:
    """The localisation integral over a parabola whose second derivative is σ, solved for depth."""
    angle, cosine = sp.symbols("angle cosine", positive=True)
    height = Delta_E - sigma * x**2 / 2
    position = max(sp.solve(height, x), key=lambda root: bool(root.is_positive)) * sp.sin(angle)
    height = sp.expand(height.subs(x, position).subs(sp.sin(angle) ** 2, 1 - cosine**2))
    momentum = sp.sqrt(2 * q * m_t * height).subs(cosine, sp.cos(angle))
    action = sp.integrate(momentum * position.diff(angle), (angle, -sp.pi / 2, sp.pi / 2))
    (depth,) = sp.solve(action - localisation().rhs, Delta_E)
    return depth


@printed(Delta_E, source="3")
def printed_barrier_lowering() -> sp.Expr:
    """The source's result for α₀ = 4, with σ turned from V/m² into an energy's curvature."""
    return 8 * hbar / sp.pi * radical(sigma / (2 * q * m_t), 2)


@reconstructed(lam)
def natural_length() -> sp.Expr:
    """Gauss's law for a slice of the depleted layer, with the lateral field uniform in depth."""
    excess = sp.Dummy(positive=True)
    (length,) = sp.solve(eps_si * W_d * excess / lam**2 - C_ox * excess, lam)
    return length


@empirical()
def end_potentials() -> sp.Tuple:
    """How far the two ends stand above the surface of a long channel at threshold."""
    return sp.Tuple(sp.Eq(V_a, V_bi - 2 * phi_F), sp.Eq(V_aD, V_a + V_DS))


@derived(sigma, source="5")
def curvature_at_minimum() -> sp.Expr:
    """The second derivative of the quasi-two-dimensional potential, taken at its minimum."""
    ends = {V_bi: psi_0 + V_a, V_DS: V_aD - V_a}
    second = quasi_2d.surface_potential().diff(x, 2).subs(ends)
    scale = lam**2 * sp.sinh(L / lam)
    return sp.expand_mul(second * scale, deep=False).subs(x, x_min) / scale


@derived(sigma)
def curvature() -> sp.Expr:
    """The same without the minimum's position: σ² − (σ′λ)² is constant, and σ′ = 0 there."""
    profile = curvature_at_minimum()
    constant = (profile**2 - (lam * profile.diff(x_min)) ** 2).subs(x_min, 0)
    scale = lam**2 * sp.sinh(L / lam)
    square = sp.expand(constant * scale**2).subs(sp.sinh(L / lam) ** 2, sp.cosh(L / lam) ** 2 - 1)
    return sp.sqrt(sp.expand(square)) / scale


@derived(r"V_{aD,\max}")
def barrier_limit() -> sp.Expr:
    """The drain potential at which the minimum reaches the source."""
    (limit,) = sp.solve(curvature_at_minimum().diff(x_min).subs(x_min, 0), V_aD)
    return limit


@derived(body_factor, source="3")
def gate_leverage() -> sp.Expr:
    """The slope of the gate voltage against the surface potential in depletion, at 2φ_F."""
    gate = psi_s + q * N_A * silicon.depletion_width() / C_ox
    slope = gate.diff(psi_s).subs(psi_s, 2 * phi_F) - 1
    return 1 + gathered(slope, 1 / (2 * C_ox))


@printed(body_factor, source="3")
def printed_gate_leverage() -> sp.Expr:
    """The bracket of the source's equation 3, with the root that its dimensions need."""
    return 1 + radical(eps_si * q**2 * N_A / (k_B * T * sp.log(N_A / n_i)), 2) / (2 * C_ox)


@derived(dV_2D, source="3")
def lateral_shift() -> sp.Expr:
    """The change of gate voltage that restores the barrier which the electrons feel."""
    (shift,) = sp.solve(dV_2D / body_factor + Delta_E, dV_2D)
    return shift


@derived(r"J/J_{cl}")
def tunnelling_gain() -> sp.Expr:
    """The thermal flux through a parabolic barrier, over the classical flux across its top.

    The exact transmission is 1/(1 + exp(2θ)), with θ the localisation integral at that energy.
    With u = exp(-2θ), its Boltzmann average is Euler's beta integral.
    """
    ratio = sp.Dummy(positive=True)
    average = sp.gammasimp(sp.gamma(1 + ratio) * sp.gamma(1 - ratio))
    return average.subs(ratio, Delta_E / (2 * alpha_wkb * phi_t))  # the energy of θ = 1/2, over kT


@empirical(dV_SCE, source="17")
def roll_off() -> sp.Expr:
    """BSIM4's form of the short-channel effect."""
    return -DVT0 * V_a / (sp.cosh(DVT1 * L / lam) - 1) / 2


@empirical(dV_SCE)
def improved_roll_off() -> sp.Expr:
    """Driven by the junction's whole built-in potential. The tenth keeps the scale of DVT0."""
    return roll_off().subs(V_a, V_bi / 10)


@empirical(dV_DIBL, source="18")
def drain_shift() -> sp.Expr:
    """BSIM4's form of drain-induced barrier lowering."""
    return -ETA0 * V_DS / (sp.cosh(Dsub * L / lam) - 1) / 2


@empirical(V_T, source="7, 16")
def threshold() -> sp.Expr:
    """The four corrections are taken to add."""
    return V_T1 + dV_2D + dV_PG + dV_SCE + dV_DIBL
