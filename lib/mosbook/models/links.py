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
