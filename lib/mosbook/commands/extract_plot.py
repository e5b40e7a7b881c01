"""Measured curves with the lines that `mosbook extract` drew on them, and what it left out."""

import io
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from mosbook.commands import terminal
from mosbook.measured.construction import Construction, construct, way_back
from mosbook.measured.data import Curve, Measurement
from mosbook.report.style import COLORS, POINTS, subplots
from mosbook.units import mV, pF, uA

MOST_FILES = 24
_DOTS = POINTS | {"ms": 3.5}


def _plot(axes: Sequence[Any], sign: int, curve: Curve, root: bool, **style: Any) -> None:
    """A curve on the linear and the logarithmic axes. Only the second has it in its legend."""
    V, I = sign * curve.V_GS, curve.values
    axes[0].plot(V, np.sqrt(abs(I) / uA) if root else I / uA, **style | {"label": None})
    axes[1].plot(V, np.where(I == 0, np.nan, abs(I)), **style)


def _tangent(ax: Any, sign: int, found: Construction, color: str, way: str = "") -> None:
    if not (line := found.line):
        return
    V = np.array([line.intercept, found.curve.V_GS[-1]])
    height = line.g_m * (V - line.intercept) / (np.sqrt(uA) if found.root else uA)
    label = f"tangent{way}, through {sign * line.intercept:.3f} V".replace("-", "−")
    ax.plot(sign * V, height, color=color, lw=1.2, ls="--" if way else "-", zorder=3, label=label)
    if not way:
        ax.axvspan(*np.multiply(sign, line.window), color=color, alpha=0.12, label="its window")


def _transfer(axes: Sequence[Any], data: Measurement, found: Construction) -> None:
    (linear, log), sign, main, root = axes, data.sign, found.curve, bool(found.root)
    label = "measured" if main.V_DS is None else f"$V_{{DS}}$ = ${sign * main.V_DS:g}$ V"
    others = [c for c in data.curves() if c.V_BS == 0 and c.V_DS not in (main.V_DS, 0)]
    for k, curve in enumerate(others):
        name = None if k else "other $V_{DS}$"
        log.plot(sign * curve.V_GS, abs(curve.values), color="#bbbbbb", lw=1, label=name)
    _plot(axes, sign, main, root, **_DOTS, color=COLORS[0], label=label)
    _tangent(linear, sign, found, COLORS[1])
    if back := way_back(data, found):
        _plot(
            axes,
            sign,
            back.curve,
            root,
            ls="none",
            marker=".",
            ms=3,
            color=COLORS[3],
            label="way back",
        )
        _tangent(linear, sign, back, COLORS[3], " back")
    for (cause, part), marker in zip(data.dropped.items(), "x+123", strict=False):
        style = {"ls": "none", "marker": marker, "color": "black", "ms": 4}
        for k, curve in enumerate(c for c in part.curves() if c.V_BS == 0):
            style["label"] = None if k else f"dropped: {cause}"
            if curve.V_DS == main.V_DS:
                _plot(axes, sign, curve, root, **style)
            else:
                log.plot(sign * curve.V_GS, abs(curve.values), **style)
    if swing := found.swing:
        V, label = np.multiply(sign, swing.window), f"swing, {swing.value / mV:.1f} mV/decade"
        log.plot(V, swing.currents, color=COLORS[2], lw=2.5, label=label)
        log.axvspan(*V, color=COLORS[2], alpha=0.12)
    if 0 < found.floor < np.inf:
        log.axhline(found.floor, color=COLORS[4], ls="--", lw=1.2, label="floor")
    linear.set(xlabel="$V_{GS}$ (V)", ylabel=r"$\sqrt{|I_D|}$ (√µA)" if root else "$|I_D|$ (µA)")
    log.set(xlabel="$V_{GS}$ (V)", ylabel="$|I_D|$ (A)", yscale="log")


def _points(axes: Sequence[Any], data: Measurement) -> None:
    """A file without a gate sweep: its capacitance, or its currents as they stand."""
    for cause, part in {"": data, **data.dropped}.items():
        crosses = {"ls": "none", "marker": "x", "color": "black", "label": f"dropped: {cause}"}
        style = crosses if cause else _DOTS
        if part.I_D is None or part.V_DS is None:
            y, label = (part.C, "$C$ (pF)") if part.I_D is None else (part.I_D, "$I_D$ (µA)")
            assert y is not None
            axes[0].plot(part.V_GS, y / (pF if part.I_D is None else uA), **style)
            axes[0].set(xlabel="$V_{GS}$ (V)", ylabel=label)
        else:
            axes[0].plot(part.V_DS, abs(part.I_D) / uA, **style)
            axes[0].set(xlabel="$V_{DS}$ (V)", ylabel="$|I_D|$ (µA)")
    axes[1].set_visible(False)


def figure(files: Sequence[Measurement], floor: float | None = None) -> Figure:
    """A row for each file: the tangent on the left, the swing and the floor on the right."""
    files = files[:MOST_FILES]
    fig, rows = subplots(len(files), 2, figsize=(9, 3.9 * len(files)), squeeze=False)
    for data, name, axes in zip(files, terminal.labels([f.path for f in files]), rows, strict=True):
        if found := construct(data, floor):
            _transfer(axes, data, found)
        else:
            _points(axes, data)
        terminal.title(axes[0], name)
        for ax in axes:
            if ax.get_legend_handles_labels()[0]:
                ax.legend(fontsize=7.5, ncols=2, loc="upper center", bbox_to_anchor=(0.5, -0.2))
    return fig


def picture(files: Sequence[Measurement], floor: float | None = None) -> bytes:
    """The figure as PNG."""
    buffer = io.BytesIO()
    figure(files, floor).savefig(buffer, format="png")
    return buffer.getvalue()
