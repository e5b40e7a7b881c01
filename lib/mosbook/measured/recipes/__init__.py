"""How each model is fitted: where the search starts, what it may change, and how far.

Each module gives `recipe(points, channel, **fixed)`, which returns a `Recipe`.
"""

from typing import Any, NamedTuple

from mosbook.measured.fitting import Bounds
from mosbook.measured.points import Points


class Recipe(NamedTuple):
    """What `fit` needs besides the points."""

    start: Any  # a device with a `polarity`
    free: Bounds
    physical: tuple[str, ...] = ()  # those of `free` whose values mean what their names say
    rivals: tuple[Any, ...] = ()  # other starts; each is tried on a sample of the points
    tolerance: float = 1e-8  # the search ends when a step gains less than this share


def turn_on(points: Points) -> float:
    """A rough threshold to start from."""
    return float(points.V_GS[points.above].min() if points.above.any() else points.V_GS.max())
