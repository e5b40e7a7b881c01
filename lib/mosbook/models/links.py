"""A model as a list of equations, so that Python and a circuit simulator run the same one."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple


class Link(NamedTuple):
    """`name` becomes the value of `equation` in the module `mosbook.equations.<module>`."""

    name: str
    module: str
    equation: str
    reads: Mapping[str, str] = MappingProxyType({})  # for a symbol, the value that stands for it


class Root(NamedTuple):
    """`name` becomes the value of the symbol `unknown` at which the equation `residual` is zero.

    The equation `step` gives a better value, and `steps` of those from `guess` find the root.
    """

    name: str
    module: str
    reads: Mapping[str, str]
    unknown: str
    residual: str
    guess: str
    step: str
    steps: int
