"""Boltzmann's equation along a channel, in a given potential: from free flight to diffusion.

Electrons are not degenerate and have one mass. After a mean time τ = m μ / q a collision gives an
electron a fresh thermal velocity, so that the motion across the channel drops out:

    v ∂f/∂x + (q/m) (dψ/dx) ∂f/∂v = (n M(v) − f) / τ,     M the Maxwell distribution.

Each end emits the electrons of its own equilibrium, and absorbs all that arrive.

At one energy of motion along x, let s be the mean of the two directions' f over its equilibrium
value, u the same ratio for n, and ℓ = |v| τ. Then (ℓ s′)′ = (s − u) / ℓ: the equation of a leaky
wire. There is a wire for every energy, cut where the barrier is higher, and all leak into the same
u(x). That network is solved here without a subtraction, so a high barrier costs no digits.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaincc

from mosbook.constants import m_0, q
from mosbook.reference.checks import Array, within
from mosbook.reference.materials import thermal_voltage
from mosbook.reference.mesh import centres

_STEP = 0.25  # kT, the most that the potential changes across a cell
_CELLS = 60  # at least, along the channel
_SPEED_STEP = 0.1  # of the square root of an energy in kT, counted from the top of the barrier
_HIGHEST = 20.0  # kT above the top, where the last band of energies begins
_DEEPEST = 300.0  # kT below the top
_MOST_CELLS = 4000
_CUT = 1e-200  # the conductance of a wire where its electrons cannot go


def _profile(name: str, values: ArrayLike, size: int | None = None) -> Array:
    try:
        array = np.asarray(values).astype(float, casting="same_kind")
    except (TypeError, ValueError):
        raise ValueError(f"{name} = {values!r} is not a list of numbers") from None
    if array.ndim != 1 or array.size < 2 or array.size != (size or array.size):
        wanted = f"one value for each of the {size} points of x" if size else "two or more points"
        raise ValueError(f"{name} has the shape {array.shape}: give {wanted}")
    if not np.isfinite(array).all():
        raise ValueError(f"{name} holds a value that is not finite")
    return array


def _faces(x: Array, energy: Array, refine: float) -> tuple[Array, Array]:
    """The edges of the cells (m), and the index among them of each point of `x`."""
    need = np.maximum(np.abs(np.diff(energy)) / _STEP, _CELLS * np.diff(x) / np.ptp(x))
    given = np.append(0, np.cumsum(np.ceil(np.ceil(need - 1e-6).clip(1) * refine))).astype(int)
    if given[-1] > _MOST_CELLS:
        raise ValueError(
            f"this potential needs {given[-1]} cells, and the limit is {_MOST_CELLS}: "
            "give fewer points, or a smaller refine"
        )
    return np.interp(np.arange(given[-1] + 1), given, x), given


def _moment(order: float, bands: Array, energy: Array) -> Array:
    """∫ (E − U)^(order − 1) e^(−E) dE / Γ(order) over each band (columns), for each U (rows)."""
    above = gammaincc(order, np.maximum(bands - energy[:, None], 0))
    return np.exp(-energy)[:, None] * -np.diff(above, axis=1) + _CUT


def _series(first: Array, second: Array) -> Array:
    return 1 / (1 / first + 1 / second)


def _loads(wires: Array, leaks: Array) -> Array:
    """The conductance that each node of a wire sees towards the start, its own leak included."""
    loads = leaks.copy()
    for i, wire in enumerate(wires):
        loads[i + 1] += _series(wire, loads[i])
    return loads


def _links(wires: Array, leaks: Array) -> Array:
    """The conductance between the far ends of any two leaks, through all the wires together."""
    left, right = _loads(wires, leaks), _loads(wires[::-1], leaks[::-1])[::-1]
    total = left.copy()
    total[:-1] += _series(wires, right[1:])
    links, reach = np.zeros((len(leaks), len(leaks))), leaks.copy()
    for k in range(1, len(leaks)):
        reach[:k] *= wires[k - 1] / (wires[k - 1] + left[k - 1])
        links[k, :k] = reach[:k] @ (leaks[k] / total[k])
    return links + links.T


def _reduce(links: Array) -> tuple[float, Array]:
    """The conductance from the first node to the last, and every voltage if those are at 1 and 0.

    Each inner node in turn is replaced by direct links between all of its neighbours.
    """
    links = np.roll(links, 1, axis=(0, 1))  # the last node, the first, then the inner ones
    for k in range(len(links) - 1, 1, -1):
        shares = links[k, :k] / links[k, :k].sum()
        links[:k, :k] += np.outer(links[k, :k], shares)
        links[k, :k] = shares
    voltage = np.zeros(len(links))
    voltage[1] = 1.0
    for k in range(2, len(links)):
        voltage[k] = links[k, :k] @ voltage[:k]
    return float(links[1, 0]), np.roll(voltage, -1)


def _driven(wires: Array, leaks: Array, u: Array) -> tuple[Array, Array]:
    """The voltage that the leaks behind each piece of wire offer it, and their conductance."""
    loads, voltage = _loads(wires, leaks), np.full(leaks.shape, u[0])
    for i, wire in enumerate(wires):
        behind = _series(wire, loads[i]) / loads[i + 1]
        voltage[i + 1] = behind * voltage[i] + leaks[i + 1] / loads[i + 1] * u[i + 1]
    return voltage[:-1], loads[:-1]


def solve(
    *,
    x: ArrayLike,
    potential: ArrayLike,
    V_DS: float,
    mobility: ArrayLike,
    mass: float = 0.19 * m_0,
    sheet_density: float = 1.0,
    W: float = 1.0,
    T: float = 300.0,
    refine: float = 1.0,
) -> dict[str, Array]:
    """Solve for the electrons between a source at the first `x` and a drain at the last.

    Parameters
    ----------
    x, potential
        Rising positions (m), and the potential there (V, from any zero), joined by straight lines.
        Its lowest value is the top of the barrier.
    V_DS
        How far the drain's Fermi level lies below the source's, V.
    mobility
        At low field, m²/(V s): one number, or one for each `x`.
    mass
        Along the channel, kg.
    sheet_density, W
        The electrons (1/m²) that the top of the barrier would hold in equilibrium with the
        source, and the channel's width (m). They only scale the currents and the density.
    T
        Temperature, K.
    refine
        Divides the steps in position and in energy.

    Returns
    -------
    dict
        ``current`` and ``ballistic_current`` (A), and their ratio ``transmission``. At the top of
        the barrier, which lies at ``top`` (m): ``velocity``, the electrons' mean (m/s), and
        ``backscattering``, the returning flux of the source's electrons over their forward flux.
        At each `x`: ``density`` (1/m²) and ``current_flow`` (A).
    """
    x = _profile("x", x)
    if (np.diff(x) <= 0).any():
        raise ValueError("x must rise from each point to the next")
    phi_t, potential = thermal_voltage(T), _profile("potential", potential, x.size)
    mu = _profile("mobility", mobility if np.ndim(mobility) else [mobility] * x.size, x.size)  # type: ignore[arg-type]
    for extreme in (mu.min(), mu.max()):
        within("mobility", float(extreme), 1e-6, 1e6, "m²/Vs")
    within("mass", mass, 0.01 * m_0, 10 * m_0, "kg")
    within("refine", refine, 0.25, 8)
    within("sheet_density", sheet_density, 0, 1e30, "1/m²")
    within("W", W, 1e-9, 1, "m")
    within("the range of the potential", float(np.ptp(potential)), 0, _DEEPEST * phi_t, "V")
    drain = np.exp(-within("V_DS", V_DS, -_DEEPEST * phi_t, 100, "V") / phi_t)

    energy = (potential.min() - potential) / phi_t  # kT, and zero at the top
    faces, given = _faces(x, energy, refine)
    cells = centres(faces)
    on_faces, on_cells = np.interp(faces, x, energy), np.interp(cells, x, energy)
    step = _SPEED_STEP / refine
    roots = step * np.arange(-np.ceil(np.sqrt(-energy.min()) / step), np.sqrt(_HIGHEST) / step)
    bands = np.append(roots * np.abs(roots), np.inf)

    # Conductances are in units of the flux that crosses the top, one way, in equilibrium.
    v_T = np.sqrt(2 * q * phi_t / (np.pi * mass))
    path = 2 * phi_t * mu / v_T  # ℓ is this times √(kinetic energy / π kT)
    one_way = _moment(1, bands, on_faces)
    spans = np.diff(np.concatenate([faces[:1], cells, faces[-1:]]))
    wires = _moment(1.5, bands, on_faces) * (np.interp(faces, x, path) / spans)[:, None]
    leaks = _moment(0.5, bands, on_cells) * (np.diff(faces) / np.interp(cells, x, path))[:, None]
    # A contact is one more leak, at either end, which passes half of its resistance on to a wire.
    contacts = 4 * one_way[[0, -1]]
    leaks = np.vstack([contacts[0], 2 * np.pi * leaks, contacts[1]])
    wires[[0, -1]] = _series(wires[[0, -1]], contacts)
    transmission, u = _reduce(_links(wires, leaks))

    # What follows is for the source's electrons alone. Those of the drain fill up the rest.
    behind, back_load = _driven(wires, leaks, u)
    ahead, front_load = (part[::-1] for part in _driven(wires[::-1], leaks[::-1], u[::-1]))
    flow = (behind - ahead) / (1 / back_load + 1 / wires + 1 / front_load)
    s = (behind - flow / back_load + ahead + flow / front_load) / 2
    s[0], s[-1] = 1 - 2 * flow[0] / contacts[0], 2 * flow[-1] / contacts[1]
    top = given[np.argmax(energy)]
    both_ways = one_way[top] @ s[top]
    filling = drain + (1 - drain) * (_moment(0.5, bands, on_faces) * s).sum(1) * np.exp(on_faces)
    ballistic = q * W * sheet_density * v_T / 2 * (1 - drain)
    found = {
        "current": ballistic * transmission,
        "ballistic_current": ballistic,
        "transmission": transmission,
        "top": faces[top],
        "velocity": v_T / 2 * (1 - drain) * transmission / filling[top],
        "backscattering": (2 * both_ways - transmission) / (2 * both_ways + transmission),
        "density": sheet_density * np.exp(-energy) * filling[given],
        "current_flow": ballistic * flow.sum(axis=1)[given],
    }
    return {name: np.asarray(value) for name, value in found.items()}
