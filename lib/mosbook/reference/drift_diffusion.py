"""The drift-diffusion core: a structure's coefficients, and Newton's method at one bias.

One carrier flows. The other, the body's majority carrier, stays in equilibrium with the body
contact, which is exact when nothing generates pairs and no junction is forward biased.
Potentials are zero in the neutral, unbiased body.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mosbook.constants import eps_0, q
from mosbook.reference.checks import Array
from mosbook.reference.engine import Engine
from mosbook.reference.materials import Mobility, Semiconductor
from mosbook.reference.mesh import box_mean, centres, shared

INSULATOR = -1
TOLERANCE = 1e-4  # kT/q, on the last Newton update; the error left is about its square
MAX_ITERATIONS = 30
_DENSE = math.log(1e23)  # densities below this (1/m³) may grow without damping


class Bias(NamedTuple):
    """Terminal voltages from the source, V."""

    V_GS: float = 0.0
    V_DS: float = 0.0
    V_BS: float = 0.0


class State(NamedTuple):
    """A solution: the unknowns of :mod:`mosbook.reference.engine` on the nodes."""

    bias: Bias
    U: Array
    F: Array


@dataclass(frozen=True)
class Contact:
    """A line of nodes that follows one terminal's voltage."""

    nodes: tuple[int | slice, int | slice]  # row and column
    terminal: str | None  # a field of Bias, or None for the source
    potential: float | Array | None  # held at this plus the terminal's voltage (V), or left free
    injects: bool = False  # holds the channel carrier's quasi-Fermi level


@dataclass(frozen=True)
class Structure:
    """A rectangular mesh whose cells are filled with materials."""

    x: Array  # mesh lines, m
    y: Array
    cells: NDArray[np.intp]  # an index into materials, or INSULATOR; shape (len(y)-1, len(x)-1)
    materials: Sequence[Semiconductor]
    eps_insulator: float  # relative
    body: Semiconductor  # its neutral state is the zero of potential
    sign: int  # +1 if the channel carriers are electrons, -1 if holes
    contacts: dict[str, Contact]

    def on_cells(self, value: Callable[[Semiconductor], float], insulator: float = 0.0) -> Array:
        """A property of the material in every cell."""
        return np.array([*map(value, self.materials), insulator])[self.cells]

    def on_nodes(self, cells: Array) -> Array:
        """The mean of cell values over every node's control volume."""
        return box_mean(box_mean(cells, self.y, 0), self.x, 1)

    def on_edges(self, cells: Array) -> tuple[Array, Array]:
        """The mean of cell values over the faces of the edges along x, and of those along y."""
        return box_mean(cells, self.y, 0), box_mean(cells, self.x, 1)

    def log_density(self, material: Semiconductor, sign: int) -> float:
        """ln of the electron (+1) or hole (-1) density in 1/m³, where both potentials are zero."""
        level = (material.intrinsic_level - self.body.work_function) / material.V_t
        return math.log(material.n_i) + sign * level


def _log(values: Array) -> Array:
    return np.log(np.where(values > 0, values, 1.0))


class Simulation:
    """A structure loaded into DEVSIM. Without a ``mobility`` only Poisson's equation is solved."""

    def __init__(self, structure: Structure, mobility: Mobility | None = None) -> None:
        s = self.structure = structure
        self.mobility = mobility
        self.V_t = s.body.V_t
        self.unit = s.sign * self.V_t  # the volts in one unit of U or F
        self.iterations = 0
        index = np.arange(len(s.x) * len(s.y)).reshape(len(s.y), len(s.x))
        held = {
            name: (index[c.nodes], "U" * (c.potential is not None) + "F" * c.injects)
            for name, c in s.contacts.items()
        }
        beta = mobility.beta if mobility and mobility.v_sat < math.inf else None
        self.engine = Engine(s.x, s.y, held, mobility is not None, beta)

        self._carriers = s.on_cells(lambda m: math.exp(s.log_density(m, s.sign)))
        self._semi: NDArray[Any] = s.on_nodes(self._carriers) > 0  # nodes with semiconductor
        self._log_carriers = _log(s.on_nodes(self._carriers))
        self._log_body = _log(s.on_nodes(s.on_cells(lambda m: math.exp(s.log_density(m, -s.sign)))))
        self._doping = s.sign * s.on_nodes(s.on_cells(lambda m: m.doping))
        self._scale = q * 1e-18 / (eps_0 * self.V_t)  # turns a density into a curvature in 1/nm²
        self.engine.set(
            Semi=self._semi,
            Doping=self._scale * self._doping,
            LogCarriers=self._log_carriers + math.log(self._scale),
        )
        self.engine.set_edges(
            "Permittivity", *s.on_edges(s.on_cells(lambda m: m.eps, s.eps_insulator))
        )
        self._set_mobility(np.zeros(index.shape))
        self._let_flow(True)

    def _let_flow(self, flows: bool) -> None:
        along_x, along_y = self.structure.on_edges(self._carriers)
        self.engine.set_edges("Conducts", flows & (along_x > 0), flows & (along_y > 0))
        self.engine.set(Frozen=~(flows & self._semi))

    def _set_mobility(self, U: Array) -> None:
        s, law = self.structure, self.mobility
        if law is None:
            return
        field = self.V_t * np.abs(np.diff(U[:, 1:] + U[:, :-1], axis=0)) / np.diff(s.y)[:, None] / 2
        mu = s.on_cells(law.low_field) / (1 + field / law.E_normal)
        along_x, along_y = s.on_edges(mu * self._carriers)
        self._conductance = along_x
        self.engine.set_edges("LogConductance", _log(along_x), _log(along_y))
        mean_mu = along_x / np.exp(_log(s.on_edges(self._carriers)[0]))
        self.engine.set_edges("Saturation", mean_mu * self.V_t / (law.v_sat * np.diff(s.x)), 0.0)

    def apply(self, bias: Bias) -> None:
        """Put the terminals at ``bias``."""
        U, F = np.zeros((2, *self._semi.shape))
        for contact in self.structure.contacts.values():
            voltage = getattr(bias, contact.terminal) if contact.terminal else 0.0
            if contact.potential is not None:
                U[contact.nodes] = (contact.potential + voltage) / self.unit
            F[contact.nodes] = voltage / self.unit
        log_body = self._log_body + math.log(self._scale) + self._semi * bias.V_BS / self.unit
        self.engine.set(U_held=U, F_held=F, LogBody=log_body)

    def neutral(self) -> State:
        """A first guess: every node neutral, at zero bias."""
        n_i = np.exp((self._log_carriers + self._log_body) / 2)
        U = np.arcsinh(self._doping / (2 * n_i)) + (self._log_body - self._log_carriers) / 2
        return State(Bias(), U, np.zeros_like(U))

    def solve(self, bias: Bias, start: State) -> State | None:
        """Go from the solution ``start`` to that at ``bias``; None if Newton's method fails.

        The first step is the linear response to the change of bias. Poisson's equation is then
        relaxed alone, which is safe from afar, before the coupled equations are solved.
        """
        self.apply(bias)
        step = self._step(start)
        if step is None:
            return None
        state = self._moved(start, bias, start.U + step[0], start.F + step[1])
        if self.mobility is None:
            return self._newton(state, TOLERANCE, coupled=False)
        self._let_flow(False)
        relaxed = self._newton(state, 1.0, coupled=False)
        self._let_flow(True)
        return relaxed and self._newton(relaxed, TOLERANCE, coupled=True)

    def _step(self, state: State) -> tuple[Array, Array] | None:
        self.iterations += 1
        if self.mobility and self.mobility.E_normal < math.inf:
            self._set_mobility(state.U)  # lagged: the Jacobian leaves this dependence out
        return self.engine.newton_step(state.U, state.F)

    def _newton(self, state: State, tolerance: float, coupled: bool) -> State | None:
        for _ in range(MAX_ITERATIONS):
            step = self._step(state)
            if step is None:
                return None
            dU, dF = step
            if np.abs(step).max() < TOLERANCE:
                return State(state.bias, state.U + dU, state.F + dF)
            if coupled:  # continuity is linear in the density: step that, not its logarithm
                growth = dU - dF
                gentle = np.log1p(np.maximum(growth, -0.999))
                dF = dU - np.where(growth > -0.999, gentle, np.maximum(growth, -3))
            state = self._moved(state, state.bias, state.U + dU, state.F + dF)
            if np.abs(step).max() < tolerance:
                return state
        return None

    def _moved(self, old: State, bias: Bias, U: Array, F: Array) -> State:
        """Go towards ``U`` and ``F`` without letting a density overshoot exponentially."""
        if self.mobility:  # the quasi-Fermi level cannot leave the range that the contacts span
            low, high = sorted((0.0, bias.V_DS / self.unit))
            F = self._semi * np.clip(F, low, high)

        def excess(before: Array, after: Array) -> Array:
            rise = self._semi * np.maximum(after - np.maximum(before, _DENSE), 0)
            return rise - np.log1p(rise)

        carriers = excess(self._log_carriers + old.U - old.F, self._log_carriers + U - F)
        body = excess(
            self._log_body + old.bias.V_BS / self.unit - old.U,
            self._log_body + bias.V_BS / self.unit - U,
        )
        return State(bias, U - carriers + body, F)

    def potential(self, state: State) -> Array:
        """The potential on the nodes, V."""
        return self.unit * state.U

    def carriers(self, state: State) -> Array:
        """The channel carriers' mean density in every control volume, 1/m³."""
        return np.exp(np.where(self._semi, self._log_carriers + state.U - state.F, -np.inf))

    def flow(self, state: State) -> Array:
        """The drain current (A/m) that crosses the middle of every column of cells."""
        if self.mobility and self.mobility.E_normal < math.inf:
            self._set_mobility(state.U)
        return q * self.unit * self.engine.flux(state.U, state.F).sum(axis=0)

    def current(self, state: State) -> float:
        """The drain current, A/m, from the cross-section that conducts least.

        The quasi-Fermi level falls fastest there, so its slope is least touched by round-off.
        """
        s = self.structure
        if state.bias.V_DS == 0:
            return 0.0
        reduced = np.exp((self._conductance > 0) * (state.U - state.F)[:, :-1])
        heights = shared(np.diff(s.y), 0)[:, None]
        conductance = (self._conductance * reduced * heights).sum(axis=0) / np.diff(s.x)
        return float(self.flow(state)[np.argmin(conductance)])

    def gate_charge(self, U: Array) -> float:
        """The charge on the gate, which lies on the first row of nodes, C/m."""
        s = self.structure
        columns = s.contacts["gate"].nodes[1]
        field = self.unit * (U[0] - U[1]) / (s.y[1] - s.y[0])
        return float(s.eps_insulator * eps_0 * (field * shared(np.diff(s.x), 0))[columns].sum())


def layered(y: Array, tops: Sequence[float], columns: int) -> NDArray[np.intp]:
    """Cells for a stack of layers that begin at the depths ``tops``, under an insulator."""
    return np.repeat(np.searchsorted(tops, centres(y))[:, None] - 1, columns, axis=1)
