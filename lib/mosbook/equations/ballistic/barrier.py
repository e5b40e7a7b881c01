"""The barrier along the channel: its curvature, and the threshold shifts that come from it."""

import sympy as sp

from mosbook.equations import quasi_2d, silicon
from mosbook.equations.algebra import (
    Quantity,
    definition,
    derived,
    empirical,
    premise,
    printed,
    reconstructed,
    step,
)
from mosbook.equations.quasi_2d import psi_0, x_min
from mosbook.equations.special import gathered, radical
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

E_d = Quantity("E_d", "E_d", "V", "highest energy that counts as localised")
x_a = Quantity("a", "a", "m", "turning point on the source's side")
x_b = Quantity("b", "b", "m", "turning point on the drain's side")
V_aD_max = Quantity("V_aD_max", r"V_{aD,\max}", "V", "largest V_aD that leaves a barrier")
theta = Quantity("theta", r"\theta", "1", "decay of the wave through the barrier")

_momentum, _subband = sp.Function("p", unit="kg m/s"), sp.Function("E_1", unit="V")


@premise(r"\Psi(x, y)", source="1", unit="1/√(kg m/s)")
def wave_function() -> sp.Expr:
    """A bound state across the channel times a WKB wave along it."""
    phase = sp.I / hbar * sp.Integral(_momentum(x), x)
    return sp.Function("varphi", unit="1")(y) * sp.exp(phase) / sp.sqrt(_momentum(x))


@premise(source="2")
def localisation() -> sp.Eq:
    """The energy E_d counts as localised if the wave decays by exp(-α₀) between turning points."""
    momentum = radical(2 * q * m_t * (_subband(x) - E_d), 2)
    return sp.Eq(sp.Integral(momentum, (x, x_a, x_b)), alpha_wkb * hbar)


@derived(Delta_E, source="3")
def barrier_lowering() -> sp.Expr:
    """The localisation integral over a parabola whose second derivative is σ, solved for depth."""
    angle, cosine = sp.symbols("chi cosine", positive=True)
    height = step("The barrier above $E_d$.", Delta_E - sigma * x**2 / 2, _subband(x) - E_d)
    position = max(sp.solve(height, x), key=lambda root: bool(root.is_positive)) * sp.sin(angle)
    step("An angle that runs from one turning point to the other.", position, x)
    height = sp.expand(height.subs(x, position).subs(sp.sin(angle) ** 2, 1 - cosine**2))
    momentum = localisation().lhs.function.doit().subs(_subband(x), E_d + height)
    momentum = step("The momentum.", momentum.subs(cosine, sp.cos(angle)), "|p|")
    action = sp.integrate(momentum * position.diff(angle), (angle, -sp.pi / 2, sp.pi / 2))
    condition = step("The area of half an ellipse.", sp.Eq(action, localisation().rhs))
    (depth,) = sp.solve(condition, Delta_E)
    return depth


@printed(Delta_E, source="3")
def printed_barrier_lowering() -> sp.Expr:
    """The source's result for α₀ = 4, with σ turned from V/m² into an energy's curvature."""
    return 8 * hbar / sp.pi * radical(sigma / (2 * q * m_t), 2)


@reconstructed(lam)
def natural_length() -> sp.Expr:
    """Gauss's law for a slice of the depleted layer, with the lateral field uniform in depth."""
    excess = quasi_2d.psi(x) - psi_0
    gauss = sp.Eq(eps_si * W_d * quasi_2d.relaxation().lhs, C_ox * excess)
    step("The flux that enters from the sides leaves through the oxide.", gauss)
    (length,) = sp.solve(gauss.subs(*quasi_2d.relaxation().args), lam)
    return length


@definition()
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
    step("The constant, taken at the source.", constant, sigma**2)
    scale = lam**2 * sp.sinh(L / lam)
    square = sp.expand(constant * scale**2).subs(sp.sinh(L / lam) ** 2, sp.cosh(L / lam) ** 2 - 1)
    return sp.sqrt(sp.expand(square)) / scale


@derived(V_aD_max)
def barrier_limit() -> sp.Expr:
    """The drain potential at which the minimum reaches the source."""
    profile = quasi_2d.surface_potential().subs({V_bi: psi_0 + V_a, V_DS: V_aD - V_a})
    slope = profile.diff(x).subs(x, 0)
    step("The profile is flat at the source.", sp.Eq(slope, 0))
    (limit,) = sp.solve(slope, V_aD, check=False)
    return limit


@definition(V_aD)
def drain_end() -> sp.Expr:
    """Once the minimum has reached the source, the curvature keeps the value that it has there."""
    return sp.Min(V_a + V_DS, V_aD_max)


@derived(body_factor, source="3")
def gate_leverage() -> sp.Expr:
    """The slope of the gate voltage against the surface potential in depletion, at 2φ_F."""
    gate = psi_s + q * N_A * silicon.depletion_width() / C_ox
    shown = psi_s + gathered(gate - psi_s, 1 / C_ox)
    step("The gate voltage in depletion.", shown, "V_{GS} - V_{FB}")
    slope = gate.diff(psi_s).subs(psi_s, 2 * phi_F) - 1
    return 1 + gathered(slope, 1 / (2 * C_ox))


@printed(body_factor, source="3")
def printed_gate_leverage() -> sp.Expr:
    """The bracket of the source's equation 3, with the root that its dimensions need."""
    return 1 + radical(eps_si * q**2 * N_A / (k_B * T * sp.log(N_A / n_i)), 2) / (2 * C_ox)


@premise(dV_2D, source="3")
def lateral_shift() -> sp.Expr:
    """The gate can give up the voltage that would have lowered the barrier by as much."""
    return -body_factor * Delta_E


@premise(r"\mathcal T", unit="1")
def parabola_transmission() -> sp.Expr:
    """Exact for a parabolic barrier, also above its top, where θ is negative."""
    return 1 / (1 + sp.exp(2 * theta))


@derived(r"J/J_{cl}", unit="1")
def tunnelling_gain() -> sp.Expr:
    """The thermal flux through a parabolic barrier, over the classical flux across its top.

    The decay θ is proportional to the depth below the top, and is α₀ at the depth ΔE.
    """
    u, ratio = sp.symbols("u kappa", positive=True)
    scale = Delta_E / (2 * alpha_wkb * phi_t)
    step("The depth at which $2\\theta = 1$, in $k_BT$.", scale, ratio)
    passed = parabola_transmission().subs(theta, sp.log(u) / 2)
    average = sp.Integral(ratio * u ** (ratio - 1) * passed, (u, 0, sp.oo))
    step("With $u = e^{2\\theta}$, Boltzmann's factor is $u^\\kappa$.", average, "J/J_{cl}")
    transform, *_ = sp.mellin_transform(passed, u, ratio)
    return (ratio * sp.gammasimp(transform)).subs(ratio, scale)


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


@premise(V_T, source="7, 16")
def threshold() -> sp.Expr:
    """The four corrections are taken to add."""
    return V_T1 + dV_2D + dV_PG + dV_SCE + dV_DIBL
