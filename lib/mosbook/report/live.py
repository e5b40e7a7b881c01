"""Figures with sliders. Their JavaScript is printed from the same expressions as the models."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp
from matplotlib.figure import Figure

from mosbook import constants
from mosbook.equations.algebra import Equation
from mosbook.equations.codegen import javascript
from mosbook.models.compile import numeric
from mosbook.report.parameters import Parameter, unit_of
from mosbook.report.sample import Sample
from mosbook.report.style import COLORS, subplots
from mosbook.report.text import plain

_POINTS = 161
_PROBES = 4


class Disagreement(ValueError):
    """The steps of a figure do not give what its model gives."""


@dataclass(frozen=True)
class Axis:
    """An axis from `low` to `high` in the unit of its label, which is `scale` in SI."""

    symbol: Any
    label: str
    low: float
    high: float
    scale: float = 1.0
    log: bool = False


@dataclass(frozen=True)
class Slider:
    """A notebook parameter that the reader moves, and the symbol that it sets."""

    parameter: str
    symbol: Any
    low: float
    high: float
    log: bool = False


@dataclass(frozen=True, kw_only=True)
class Live:
    """A family of curves known twice: as a chain of expressions and as a call of the model."""

    x: Axis
    y: Axis
    sliders: Sequence[Slider]
    curves: Mapping[str, Any]
    python: Callable[..., Mapping[str, Any]]
    steps: Sequence[Any] = ()
    values: Mapping[str, float] | None = None
    device: Any = None

    def figure(self, setting: Mapping[str, Any]) -> Figure:
        """The static figure, for readers without JavaScript and for print."""
        fig, ax = subplots()
        for label, curve in self._model(setting).items():
            ax.plot(self._grid, curve, label=label)
        for axis, name in ((self.x, "x"), (self.y, "y")):
            ax.set(**{f"{name}scale": "log" if axis.log else "linear"})
            ax.set(**{f"{name}label": axis.label, f"{name}lim": (axis.low, axis.high)})
        ax.legend()
        return fig

    def script(
        self,
        anchor: str,
        path: str,
        known: Mapping[str, Parameter],
        setting: Mapping[str, Any],
        probed: bool = True,
    ) -> str:
        """The script that brings the figure to life.

        If `probed`, it is held against the model, and has the model's values for a browser test.
        """
        for slider in self.sliders:
            if slider.parameter not in known:
                raise ValueError(f"the slider {slider.parameter} is no parameter of the notebook")
            known[slider.parameter].read(slider.low)
            known[slider.parameter].read(slider.high)
        sample = Sample({s.parameter: (s.low, s.high) for s in self.sliders}, _PROBES)
        probes = [
            {name: float(f"{getattr(sample, name)[i]:.3g}") for name in sample.ranges}
            for i in range(_PROBES if probed else 0)
        ]
        chain = self._chain()
        self._check(chain, probes)
        spec = {
            "anchor": anchor,
            "notebook": path,
            "x": self._axis(self.x) | {"grid": self._grid.tolist()},
            "y": self._axis(self.y),
            "curves": [plain(label) for label in self.curves],
            "colors": COLORS,
            "sliders": [self._slider(s, known[s.parameter], setting) for s in self.sliders],
            "probes": [
                {
                    "setting": probe,
                    "curves": [c[::10].tolist() for c in self._model(probe).values()],
                }
                for probe in probes
            ],
        }
        arguments = [self.x.symbol, *(slider.symbol for slider in self.sliders)]
        lines = [f"  var {javascript(name)} = {javascript(value)};" for name, value in chain]
        lines.append(
            f"  return [{', '.join(javascript(n) for n, _ in chain[-len(self.curves) :])}];"
        )
        head = f"mosbookLive({json.dumps(spec)}, function ({', '.join(map(javascript, arguments))})"
        return "\n".join([head + " {", *lines, "});", ""])

    @property
    def _grid(self) -> np.ndarray:
        return (np.geomspace if self.x.log else np.linspace)(self.x.low, self.x.high, _POINTS)

    def _inputs(self, setting: Mapping[str, Any]) -> dict[str, Any]:
        moved = {
            s.symbol.name: setting[s.parameter] * unit_of(s.parameter)[1] for s in self.sliders
        }
        return {self.x.symbol.name: self._grid * self.x.scale, **moved}

    def _model(self, setting: Mapping[str, Any]) -> dict[str, np.ndarray]:
        curves = self.python(**self._inputs(setting))
        return {k: np.broadcast_to(curves[k], _POINTS) / self.y.scale for k in self.curves}

    def _chain(self) -> list[tuple[Any, Any]]:
        """Assignments in order: each fixed number before its first use, and the curves last."""
        pairs = [(step.lhs, step) if isinstance(step, Equation) else step for step in self.steps]
        pairs += [(sp.Symbol(f"curve_{i}"), curve) for i, curve in enumerate(self.curves.values())]
        defined = {self.x.symbol.name, *(slider.symbol.name for slider in self.sliders)}
        fixed, chain = [], []
        for symbol, step in pairs:
            expr = step() if isinstance(step, Equation) else sp.sympify(step)
            for needed in sorted(expr.free_symbols, key=str):
                if needed.name not in defined:
                    fixed.append((needed, sp.Float(self._fixed(needed), 17)))
                    defined.add(needed.name)
            defined.add(symbol.name)
            chain.append((symbol, expr))
        return fixed + chain

    def _fixed(self, symbol: Any) -> float:
        name = symbol.name
        value = (self.values or {}).get(name, getattr(self.device, name, None))
        value = getattr(constants, name, getattr(symbol, "value", None)) if value is None else value
        if value is None:
            raise ValueError(f"the live figure needs a step or a value for {name}")
        return float(value)

    def _check(self, chain: list[tuple[Any, Any]], probes: list[dict[str, float]]) -> None:
        steps = [(symbol.name, numeric(expr)) for symbol, expr in chain]
        for probe in probes:
            known = self._inputs(probe)
            with np.errstate(all="ignore"):
                for name, step in steps:
                    known[name] = step(**known)
            for i, (label, expected) in enumerate(self._model(probe).items()):
                floor = 0 if self.y.log else 1e-10 * abs(self.y.high - self.y.low)
                got = known[f"curve_{i}"] / self.y.scale
                if not np.allclose(got, expected, rtol=1e-9, atol=floor, equal_nan=True):
                    raise Disagreement(f"the steps of {label!r} disagree with the model at {probe}")

    @staticmethod
    def _axis(axis: Axis) -> dict[str, Any]:
        fields = {name: getattr(axis, name) for name in ("low", "high", "scale", "log")}
        return {"label": plain(axis.label), **fields}

    @staticmethod
    def _slider(slider: Slider, known: Parameter, setting: Mapping[str, Any]) -> dict[str, Any]:
        unit, scale = unit_of(slider.parameter)
        return {
            "name": slider.parameter,
            "meaning": plain(known.meaning),
            "unit": unit,
            "scale": scale,
            "value": setting[slider.parameter],
            **{name: getattr(slider, name) for name in ("low", "high", "log")},
        }
