"""From one of the book's devices to its numerical solution."""

import dataclasses
import importlib
import math
import sys
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mosbook.reference import workers as processes
from mosbook.reference.checks import biases
from mosbook.reference.records import Request, Result

ADAPTERS = {
    "MosCapacitor": "capacitor",
    "Mosfet": "mosfet",
    "StrainedPmos": "strained_pmos",
    "StrainedNmos": "strained_nmos",
    "TripleMaterialGate": "double_gate",
    "BallisticMosfet": "ballistic",
}
_TRANSISTORS = tuple(
    f"mosbook.reference.{name}:solve" for name in ("planar", "double_gate", "double_gate_boltzmann")
)
_COORDINATES = ("x", "y", "x_map", "y_map", "x_flow")  # the results that no bias changes
_LONG_SWEEP = 5  # points


def _refuse_arrays(device: Any) -> None:
    """A field that is a tuple describes one device (its three gates, say); an array does not."""
    if dataclasses.is_dataclass(device):
        fields = {field.name: getattr(device, field.name) for field in dataclasses.fields(device)}
    else:
        fields = vars(device)
    for name, value in fields.items():
        parts = value if isinstance(value, tuple | list) else [value]
        if not name.startswith("_") and any(isinstance(p, np.ndarray) and p.ndim for p in parts):
            raise ValueError(
                f"{name} = {value!r} holds an array, but a simulation takes one device at a time"
            )


def request(device: Any, V_GS: ArrayLike, V_DS: ArrayLike = 0.0, **options: Any) -> Request:
    """Describe the simulation of ``device`` without running it. See :func:`simulate`."""
    names = [base.__name__ for base in type(device).__mro__ if base.__name__ in ADAPTERS]
    if not names:
        raise TypeError(f"cannot simulate {device!r}: give a {', '.join(ADAPTERS)}")
    _refuse_arrays(device)
    adapter = importlib.import_module(f"mosbook.reference.adapters.{ADAPTERS[names[0]]}")
    return adapter.request(device, *biases(V_GS=V_GS, V_DS=V_DS), **options)


def _solve(whole: Request, workers: int, tick: Any) -> Result:
    """Share a transistor's biases among processes. Its mesh is the same at every bias."""
    if workers == 1 or whole.solver not in _TRANSISTORS:
        return dict(processes.run([whole], 1, tick))[0]
    given = {k: v for k, v in whole.arguments.items() if k in ("V_GS", "V_DS", "V_BS")}
    voltages = dict(zip(given, biases(**given), strict=True))
    shape = voltages["V_GS"].shape
    parts = [
        Request(whole.solver, {**whole.arguments, **{k: v.flat[run] for k, v in voltages.items()}})
        for run in np.array_split(np.arange(math.prod(shape)), workers)
        if run.size
    ]
    results = [result for _, result in sorted(processes.run(parts, workers, tick))]

    def joined(name: str) -> ArrayLike:
        if name in _COORDINATES:
            return results[0][name]
        values = np.concatenate([result[name] for result in results])
        return values.reshape(shape + values.shape[1:])

    return Result({name: joined(name) for name in results[0]})


def simulate(
    device: Any, V_GS: ArrayLike, V_DS: ArrayLike = 0.0, *, workers: int = 1, **options: Any
) -> Result:
    """Solve ``device`` numerically, always afresh. A long sweep shows its progress on a terminal.

    Parameters
    ----------
    device
        One of the book's devices, with a single value for each parameter.
    V_GS, V_DS
        Voltages from the source, V; they broadcast. For a capacitor, ``V_GS`` is the gate's.
    workers
        The number of processes that share a transistor's biases.
    **options
        Further arguments of the solver, such as ``refine=2`` or ``outputs=["surface"]``; see
        :func:`.capacitor.solve`, :func:`.double_gate.solve` and :func:`.planar.solve`.

    Returns
    -------
    Result
        For a transistor, ``.current`` is in A, in the shape of the biases. It is that of
        drift-diffusion, or of Boltzmann's equation if the device has ``transport="scattering"``.

    Raises
    ------
    ConvergenceError
        If a point cannot be solved. The message names its bias.
    SimulatorMissingError
        If DEVSIM cannot be loaded.
    """
    if isinstance(workers, bool) or not isinstance(workers, int | np.integer) or workers < 1:
        raise ValueError(f"workers = {workers!r} must be a whole number, 1 or more")
    whole = request(device, V_GS, V_DS, **options)
    names = [name for name in ("V_G", "V_GS", "V_DS", "V_BS") if name in whole.arguments]
    points = math.prod(np.broadcast_shapes(*(np.shape(whole.arguments[name]) for name in names)))
    if points < _LONG_SWEEP or not (sys.stderr and sys.stderr.isatty()):
        return _solve(whole, workers, lambda: None)

    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
    ) as progress:
        passes = 2 if "deep" in whole.arguments.get("outputs", ()) else 1
        task = progress.add_task(f"Simulating {type(device).__name__}", total=points * passes)
        return _solve(whole, workers, lambda: progress.advance(task))
