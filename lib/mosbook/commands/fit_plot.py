"""A fitted model drawn over its measurements, with the residuals beneath."""

import io
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from mosbook.commands import terminal
from mosbook.measured.calibration import Calibration
from mosbook.report.style import COLORS, POINTS, subplots

_MOST_CURVES = 7  # in one panel; of more, an even selection is drawn
_MOST_FILES = 36
_ACROSS = 3


def draw(result: Calibration, index: int, top: Any, bottom: Any) -> None:
    """File number `index` on two axes, at its least body bias. Left-out points are filled."""
    points, sign = result.points, result.files[index].sign
    rows = points.file == index
    rows &= points.V_BS == points.V_BS[rows].max()
    transfer = np.unique(points.V_GS[rows]).size >= np.unique(points.V_DS[rows]).size
    swept, held = (points.V_GS, points.V_DS) if transfer else (points.V_DS, points.V_GS)
    x, other = ("GS", "DS") if transfer else ("DS", "GS")
    levels = np.unique(held[rows])
    shown = np.unique(np.linspace(0, levels.size - 1, _MOST_CURVES).round().astype(int))
    for level, color in zip(levels[shown], COLORS, strict=False):
        curve = np.flatnonzero(rows & (held == level))
        curve = curve[np.argsort(swept[curve])]
        label, V = f"$V_{{{other}}}$ = {sign * level:.3g} V".replace("-", "−"), sign * swept[curve]
        top.plot(V, 1e6 * result.model[curve], color=color, label=label, zorder=3, lw=1.2)
        for left_out, kind in ((False, "fitted"), (True, "left out")):
            if (part := points.left_out[curve] == left_out).any():
                style = POINTS | {"color": color, "ms": 3.5, "mfc": color if left_out else "white"}
                style["label"] = f"_{label}, {kind}"
                top.plot(V[part], 1e6 * points.I_D[curve][part], **style)
                bottom.plot(V[part], 100 * result.residuals[curve][part], **style)
    top.set(xlabel=f"$V_{{{x}}}$ (V)", ylabel="$|I_D|$ (µA)")
    bottom.set(xlabel=f"$V_{{{x}}}$ (V)", ylabel="Model error (%)")
    if transfer and not points.above[rows].all():
        top.set_yscale("log")
    elif not transfer:
        top.set_ylim(0, 1.5e6 * points.I_D[rows].max())  # room for the legend
    top.legend(ncols=1 if transfer else 2, fontsize=7.5)
    top.xaxis.label.set_visible(False)


def figure(result: Calibration) -> Figure:
    """A pair of panels for each file."""
    indices = np.unique(result.points.file)[:_MOST_FILES]
    columns, pairs = min(indices.size, _ACROSS), -(-indices.size // _ACROSS)
    size = (max(6.0, 4.4 * columns), 5.2 * pairs)
    fig, axes = subplots(
        2 * pairs, columns, figsize=size, height_ratios=[2, 1] * pairs, squeeze=False
    )
    names = terminal.labels([data.path for data in result.files])
    places = list(zip(axes[::2].flat, axes[1::2].flat, strict=True))
    for index, (top, bottom) in zip(indices, places, strict=False):
        draw(result, index, top, bottom)
        terminal.title(top, names[index])
    for unused in np.ravel(places[indices.size :]):
        unused.set_visible(False)
    fig.suptitle("Lines: model. Open points: fitted. Filled points: left out.", fontsize=9)
    return fig


def picture(result: Calibration) -> bytes:
    """The figure as PNG."""
    buffer = io.BytesIO()
    figure(result).savefig(buffer, format="png")
    return buffer.getvalue()
