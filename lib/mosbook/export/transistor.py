"""A device's current and charges, recorded as terms in its size and its terminals' voltages."""

import dataclasses
import warnings
from typing import Any, NamedTuple

import numpy as np

from mosbook.export.terms import Recording, Term
from mosbook.models.ballistic import BallisticMosfet, chain
from mosbook.models.device import Charges, ValidityWarning
from mosbook.models.mosfet import Mosfet, process
from mosbook.units import nm

_SAMPLES = 2000
_TIE = 1e-8  # V


class Transistor(NamedTuple):
    """What a simulator needs of a device."""

    device: Any
    current: Term
    stored: Charges
    contact: Term | None = None  # the resistance at each end of the channel
    smooth: bool = False  # whether its terms turn at V_DS = 0 no more sharply than elsewhere
    steep: bool = False  # whether it passes on the charge itself, where others use a logarithm

    @property
    def ends(self) -> tuple[str, str]:
        """The nodes at the channel's drain and source."""
        return ("d", "s") if self.contact is None else ("di", "si")

    @property
    def charges(self) -> dict[str, Term]:
        """The charge on each terminal but the gate, which has the opposite of their sum.

        They lie outside the contacts, as in Python. Inside, a drain capacitance that is slightly
        negative would make its node unstable.
        """
        return dict(zip("dsb", self.stored[1:], strict=True))

    @property
    def results(self) -> list[Term]:
        """All that has to be computed."""
        return [x for x in (self.current, *self.stored[1:], self.contact) if x is not None]


def record(device: Any, *, feedback: bool) -> Transistor:
    """Run the device's model on stand-ins. With `feedback`, roots are left to the simulator."""
    if not isinstance(device, Mosfet | BallisticMosfet):
        kind = type(device).__name__
        raise ValueError(f"a {kind} cannot be exported, only a Mosfet or a BallisticMosfet")
    if arrays := [name for name, _ in device._shapes]:
        raise ValueError(f"{arrays[0]} is an array: only a single device can be exported")
    with warnings.catch_warnings(action="ignore", category=ValidityWarning):
        model: Any = _mosfet if isinstance(device, Mosfet) else _ballistic
        return model(Recording(feedback=feedback), device)


def _inputs(recording: Recording, device: Any, supply: float) -> list[Any]:
    """L, W, V_GS, V_DS and V_BS, sampled as a circuit on this supply would have them.

    The first sample has the device's own size and no bias.
    """
    draw = np.random.default_rng(0)
    gate, drain, source, body = device.polarity * supply * draw.random((4, _SAMPLES))
    gate[0] = drain[0] = source[0] = body[0] = 0
    shortest, longest = device.__dataclass_fields__["L"].metadata["range"]
    L = np.geomspace(shortest, longest, _SAMPLES)
    L[::2] = device.L
    voltages = {"gs": gate - source, "ds": drain - source, "bs": -body / 2 - source}
    return [
        recording.input("size", "l", L),
        recording.input("size", "w", np.full(_SAMPLES, device.W)),
        *(recording.input("voltage", name, samples) for name, samples in voltages.items()),
    ]


def _sized(device: Any, L: Term, W: Term) -> Any:
    """A copy that has stand-ins for its size. The constructor would accept only numbers."""
    copy = dataclasses.replace(device)
    vars(copy).update(L=L, W=W)
    return copy


def _mosfet(recording: Recording, device: Mosfet) -> Transistor:
    if device.variant == "printed":
        raise ValueError(
            'the "printed" variant of a Mosfet cannot be exported: its current jumps at threshold, '
            'so a circuit may have no solution. Use "corrected", "improved" or "process"'
        )
    L, W, V_GS, V_DS, V_BS = _inputs(recording, device, np.clip(device.t_eq / nm, 3, 300))
    sized = _sized(device, L, W)
    if device.variant == "process":
        current = sized._current(V_GS, V_DS, V_BS)
    else:  # at V_DS = 0 their branches tie, and a simulator would take the slope of the wrong one
        tied = abs(V_DS) < _TIE
        current = sized._current(V_GS, np.where(tied, _TIE, V_DS), V_BS)
        current = current * np.where(tied, V_DS / _TIE, 1.0)
    charges = process.charges(_sized(device._charged, L, W), V_GS, V_DS, V_BS)
    return Transistor(device, current, charges, smooth=device.variant == "process")


def _ballistic(recording: Recording, device: BallisticMosfet) -> Transistor:
    L, W, V_GS, V_DS, _ = _inputs(recording, device, 2.0)
    sign, links = device.polarity, chain.current(device) + chain.CHARGES
    v = chain.run(links, _sized(device, L, W)._fixed, V_GS=sign * V_GS, V_DS=sign * V_DS)
    charges = Charges(*(sign * Q for Q in (v.Q_G, v.Q_D, v.Q_S, v.Q_B)))
    return Transistor(
        device, sign * v.I_D, charges, device.R_c / W if device.R_c else None, steep=True
    )
