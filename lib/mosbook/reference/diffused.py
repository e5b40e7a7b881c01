"""An n-channel transistor whose source and drain are diffused: its avalanche and its drain field.

The square junctions of :mod:`.planar` have no finite field at their corners. Here the donors fall
off as a Gaussian of the distance from the mask's window, so a junction's edge is a quarter circle.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import RegularGridInterpolator
from scipy.optimize import brentq

from mosbook.reference import materials, mesh
from mosbook.reference.checks import Array, ConvergenceError, biases, within
from mosbook.reference.drift_diffusion import INSULATOR, Bias, Contact, Simulation, State, Structure
from mosbook.reference.sweep import sweep

_PEAK = 1e26  # donors at the window, 1/m³
_HIGHEST = 400.0  # V: the search for an avalanche ends here
_STEPS = 120  # along a field line, each way


def _body(layers: Sequence[Mapping[str, float]], T: float) -> materials.Semiconductor:
    stack, _ = materials.stack(layers, T)
    if len(stack) > 1 or not -_PEAK / 5 <= stack[0].doping < 0:
        raise ValueError(f"layers = {layers!r} must be one p-type layer of at most 2e25 1/m³")
    return stack[0]


def _diffusion(outside: Array, y: Array, peak: float, N_A: float, x_j: float) -> Array:
    """Donors in the cells, for columns that lie so far `outside` the window (m)."""
    squared = np.maximum(outside, 0) ** 2 + mesh.centres(y)[:, None] ** 2
    return peak * (N_A / peak) ** (squared / x_j**2)


def _structure(
    x: Array,
    y: Array,
    donors: Array,
    body: materials.Semiconductor,
    eps_ox: float,
    contacts: dict[str, Contact],
) -> Structure:
    """Each level of doping, to a hundredth of its logarithm, is one material."""
    logs = np.round(np.log(np.maximum(donors, -1e-3 * body.doping)), 2)
    levels, cells = np.unique(logs, return_inverse=True)
    return Structure(
        x=x,
        y=y,
        cells=np.where(mesh.centres(y)[:, None] < 0, INSULATOR, cells.reshape(donors.shape)),
        materials=[replace(body, doping=body.doping + np.exp(level)) for level in levels],
        eps_insulator=eps_ox,
        body=body,
        sign=1,
        contacts=contacts | {"body": Contact((-1, slice(None)), "V_BS", 0.0)},
    )


def ionisation_rates(field: Array) -> tuple[Array, Array]:
    """Pairs per metre for an electron and a hole in `field` (V/m): van Overstraeten and de Man."""
    inverse = 1 / np.maximum(field, 1e6)
    weak, strong = 1.582e8 * np.exp(-2.036e8 * inverse), 6.71e7 * np.exp(-1.693e8 * inverse)
    return 7.03e7 * np.exp(-1.231e8 * inverse), np.where(field < 4e7, weak, strong)


def ionisation_integral(x: Array, y: Array, potential: Array) -> float:
    """1 − 1/M for a hole on the worst field line of a map of the silicon's potential (V).

    The multiplication M diverges at 1. A line that meets the surface slides along it.
    """
    slopes = np.stack(np.gradient(potential, y, x), axis=-1)  # type: ignore[arg-type]
    strength = np.hypot(slopes[..., 0], slopes[..., 1])
    strong = min(0.3 * strength.max(), 2e7)  # V/m; weaker fields hardly ionise
    seeds = np.argwhere(strength > strong)
    seeds = seeds[:: 1 + len(seeds) // 300]
    slope_at, potential_at = (RegularGridInterpolator((y, x), v) for v in (slopes, potential))
    paths = {}
    for way in (-1, 1):
        path = [np.transpose([y[seeds[:, 0]], x[seeds[:, 1]]])]
        for _ in range(_STEPS):
            pull = way * slope_at(path[-1])
            pull[(path[-1][:, 0] == y[0]) & (pull[:, 0] < 0), 0] = 0
            squared = np.maximum((pull**2).sum(axis=1, keepdims=True), (strong / 3) ** 2)
            moved = path[-1] + pull / squared * np.ptp(potential) / _STEPS
            path.append(np.clip(moved, (y[0], x[0]), (y[-1], x[-1])))
        paths[way] = path
    lines = np.array(paths[1][:0:-1] + paths[-1])
    lengths = np.linalg.norm(np.diff(lines, axis=0), axis=-1)
    electron, hole = ionisation_rates(-np.diff(potential_at(lines), axis=0) / (lengths + 1e-15))
    lead = (hole - electron) * lengths
    return float((hole * lengths * np.exp(lead / 2 - lead.cumsum(axis=0))).sum(axis=0).max())


def avalanche(
    *,
    V_GS: float | None,
    layers: Sequence[Mapping[str, float]],
    t_ox: float,
    x_j: float,
    V_FB: float = 0.0,
    eps_ox: float = 3.9,
    T: float = 300.0,
    refine: float = 1.0,
) -> dict[str, Array]:
    """The drain voltage at which a drain under a gate avalanches, with no current in the channel.

    The gate, at ``V_GS`` (V), covers the junction and overlaps the drain; None takes it away. The
    other arguments are those of :func:`.planar.solve`. The ionisation rates are those of 300 K.

    Returns
    -------
    dict
        ``breakdown`` (V), and the ``peak_field`` (V/m) in the silicon there.
    """
    body, x_j = _body(layers, T), within("x_j", x_j, 1e-9, 1e-5, "m")
    t_ox = within("t_ox", t_ox, 1e-10, 1e-5, "m")
    reach = x_j + 1.1 * body.depletion_width(_HIGHEST)
    fine = min(x_j, body.depletion_width(10)) / 20
    x = mesh.axis([-reach, 0, x_j + reach], [(0, fine), (x_j / 4, fine)], 0.22, refine)
    y = mesh.axis([0, x_j, reach], [(0, fine / 6), (0.9 * x_j, 1.5 * fine)], 0.22, refine)
    contacts, gate = {}, 0.0
    if V_GS is not None:
        gate = within("V_GS", V_GS, -50, 50, "V") - within("V_FB", V_FB, -50, 50, "V")
        y = np.append(-t_ox * np.array([1, 2 / 3, 1 / 3]), y)
        contacts["gate"] = Contact((0, slice(None)), "V_GS", 0.0)
    donors = _diffusion(x_j - mesh.centres(x), y, _PEAK, -body.doping, x_j)
    structure = _structure(x, y, donors, body, within("eps_ox", eps_ox, 1, 300), contacts)
    simulation, silicon = Simulation(structure), y >= 0

    def solved(V_DS: float, start: State) -> State:
        """Electrons follow the drain and holes the body. The guess stretches the last potential."""
        bias = Bias(V_GS=float(np.clip(gate, -V_DS, V_DS)), V_DS=V_DS)
        rise, top = (V_DS - start.bias.V_DS) / simulation.unit, start.U[silicon].max()
        guess = State(bias, start.U * (1 + rise / top), np.full_like(start.F, V_DS / body.V_t))
        if state := simulation.solve(bias, guess):
            return state
        if abs(V_DS - start.bias.V_DS) < 0.01:
            raise ConvergenceError(f"the simulation did not converge at V_DS = {V_DS:g} V")
        return solved(V_DS, solved((V_DS + start.bias.V_DS) / 2, start))

    states = {0.0: solved(0.0, simulation.neutral())}

    def potential(V_DS: float) -> Array:
        if V_DS not in states:
            states[V_DS] = solved(V_DS, states[min(states, key=lambda V: abs(V - V_DS))])
        now, unbiased = (simulation.potential(states[V])[silicon] for V in (V_DS, 0.0))
        if now.max() < unbiased.max() + V_DS - 0.2:
            raise ValueError(
                f"at V_DS = {V_DS:.3g} V the gate depletes the whole drain before any avalanche: "
                "give a deeper junction or a thicker insulator"
            )
        return now

    def excess(V_DS: float) -> float:
        return float(np.log(ionisation_integral(x, y[silicon], potential(V_DS))))

    for low, high in pairwise([0.0, *np.geomspace(1, _HIGHEST, 14).tolist()]):
        if excess(high) > 0:
            breakdown = brentq(excess, low, high, rtol=1e-5)
            field = np.hypot(*np.gradient(potential(breakdown), y[silicon], x))
            return {"breakdown": np.array(breakdown), "peak_field": field.max()}
    raise ConvergenceError(f"no avalanche was found below {_HIGHEST:g} V")


def drain_field(
    *,
    V_GS: ArrayLike,
    V_DS: ArrayLike,
    L: float,
    W: float,
    t_ox: float,
    layers: Sequence[Mapping[str, float]],
    mobility: float | Mapping[str, float],
    V_FB: float,
    x_j: float,
    L_n: float = 0.0,
    N_n: float = 1e24,
    eps_ox: float = 3.9,
    T: float = 300.0,
    refine: float = 1.0,
) -> dict[str, Array]:
    """The field along the surface of a conducting transistor.

    The gate's edges are the masks of the diffusions. If ``L_n`` (m) is not zero, that diffusion has
    only ``N_n`` donors (1/m³) at its peak, and the heavy one lies ``L_n`` further out. The other
    arguments are those of :func:`.planar.solve`.

    Returns
    -------
    dict
        ``current`` (A), and ``surface_field`` (V/m) at ``x`` (m, from the source's junction).
    """
    voltages = biases(V_GS=V_GS, V_DS=V_DS)
    body, x_j = _body(layers, T), within("x_j", x_j, 1e-9, 1e-5, "m")
    L, t_ox = within("L", L, 5e-9, 1e-3, "m"), within("t_ox", t_ox, 1e-10, 1e-5, "m")
    N_A, window = -body.doping, x_j + within("L_n", L_n, 0, 1e-5, "m")
    lines = [-1.2 * window, -x_j, 0, L, L + x_j, L + 1.2 * window]
    fine = [(0, x_j / 12), (L, x_j / 30), (L + x_j / 4, x_j / 30), (L + window - x_j, x_j / 30)]
    x = mesh.axis(lines, fine, 0.25, refine, coarsest=L / 15)
    depths = [0, x_j, x_j + body.depletion_width(40)]
    y = mesh.axis(depths, [(0, 2e-10), (0.9 * x_j, x_j / 10)], 0.35, refine)
    y = np.append(-t_ox * np.array([1, 2 / 3, 1 / 3]), y)
    beyond = np.abs(mesh.centres(x) - L / 2) - L / 2
    donors = _diffusion(window - beyond, y, _PEAK, N_A, x_j)
    if L_n:
        donors += _diffusion(x_j - beyond, y, within("N_n", N_n, 2 * N_A, _PEAK, "1/m³"), N_A, x_j)
    surface = mesh.nearest(y, 0)
    wall = slice(surface, mesh.nearest(y, x_j / 4) + 1)
    gate = slice(mesh.nearest(x, -x_j), mesh.nearest(x, L + x_j) + 1)
    contacts = {
        "gate": Contact((0, gate), "V_GS", -within("V_FB", V_FB, -50, 50, "V")),
        "source": Contact((wall, 0), None, None, injects=True),
        "drain": Contact((wall, -1), "V_DS", None, injects=True),
    }
    structure = _structure(x, y, donors, body, within("eps_ox", eps_ox, 1, 300), contacts)
    simulation = Simulation(structure, materials.mobility_law(mobility))
    within("W", W, 1e-9, 1, "m")

    def measure(state: State) -> dict[str, ArrayLike]:
        field = np.diff(simulation.potential(state)[surface]) / np.diff(x)
        return {"current": W * simulation.current(state), "surface_field": field}

    return sweep(simulation, V_FB, voltages, measure) | {"x": mesh.centres(x)}
