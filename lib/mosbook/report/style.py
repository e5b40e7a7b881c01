"""The one look of the book's figures."""

import io
from typing import Any

import matplotlib.style
from cycler import cycler
from IPython.core.getipython import get_ipython
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

#: Okabe and Ito's palette, which readers with any common colour-vision deficiency can tell apart.
COLORS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#777777"]
POINTS: dict[str, Any] = {"ls": "none", "marker": "o", "ms": 4.5, "mfc": "white", "mew": 1.1}
MATERIALS = {
    "metal": "#9aa3ad",
    "poly": "#c9a0c0",
    "oxide": "#f7efb0",
    "high-k": "#f0d878",
    "n": "#cfe6f7",
    "n+": "#7db9e3",
    "p": "#fbe0cc",
    "p+": "#efa876",
    "silicon": "#e8e8e8",
    "sige": "#bfe3d3",
    "depletion": "#ffffff",
    "channel": "#0072B2",
}

_STYLE: dict[str, Any] = {
    "axes.prop_cycle": cycler(color=COLORS),
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": 10,
    "axes.formatter.use_mathtext": True,
    "axes.formatter.limits": (-4, 5),
    "grid.color": "#e6e6e6",
    "grid.linewidth": 0.6,
    "font.size": 9.5,
    "legend.fontsize": 8.5,
    "legend.framealpha": 0.9,
    "legend.edgecolor": "#dddddd",
    "lines.linewidth": 1.6,
    "image.cmap": "viridis",
    "figure.dpi": 120,
    "svg.hashsalt": "mosbook",  # otherwise the ids in an SVG are random
}
matplotlib.style.use(["default", _STYLE])


class _Axes(Axes):
    """Axes whose contours remember their data, which matplotlib discards, for the CSV."""

    def contour(self, *args: Any, **kwargs: Any) -> Any:
        return _with_grid(super().contour(*args, **kwargs), args)

    def contourf(self, *args: Any, **kwargs: Any) -> Any:
        return _with_grid(super().contourf(*args, **kwargs), args)


def _with_grid(contours: Any, args: tuple[Any, ...]) -> Any:
    if len(args) >= 3:
        contours.grid = args[:3]
    return contours


def subplots(rows: int = 1, columns: int = 1, **options: Any) -> tuple[Figure, Any]:
    """As `matplotlib.pyplot.subplots`, at a size that suits the page."""
    size = (6.0, 3.8) if rows == columns == 1 else (6.0 if columns == 1 else 8.0, 0.5 + 2.8 * rows)
    make: Any = Figure
    if get_ipython():  # which shows pyplot's figures at the end of a cell
        from matplotlib.pyplot import figure as make
    figure = make(figsize=options.pop("figsize", size), layout=options.pop("layout", "constrained"))
    options.setdefault("subplot_kw", {"axes_class": _Axes})
    return figure, figure.subplots(rows, columns, **options)


def close(figure: Figure) -> None:
    """Take a figure from pyplot, which would show it a second time."""
    if figure.canvas.manager:
        from matplotlib import pyplot

        pyplot.close(figure)


def render(figure: Figure) -> tuple[bytes, bytes]:
    """The figure as PNG and as SVG, with the same bytes on every run."""
    for mesh in figure.findobj(QuadMesh):
        mesh.set_rasterized(True)
    figure.draw_without_rendering()
    figure.set_layout_engine("none")
    # The layout's last digits depend on where its solver's variables lie in memory, and an SVG
    # names each clipping rectangle by a hash of its corners.
    for axes in figure.axes:
        axes.set_position(Bbox(axes.get_position(original=True).get_points().round(8)))
    png, svg = io.BytesIO(), io.BytesIO()
    figure.savefig(png, format="png", metadata={"Software": None})
    figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None})
    return png.getvalue(), svg.getvalue()
