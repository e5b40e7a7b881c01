"""Seeded samples of plausible devices, for verdicts that rest on assumed parameters."""

from typing import Any

import numpy as np

from mosbook.report.results import Share


class Sample:
    """An array of `size` values for each named range, as attributes.

    A positive range that spans a factor of ten or more is sampled evenly in its logarithm.
    """

    def __init__(self, ranges: dict[str, tuple[float, float]], size: int) -> None:
        self.ranges, self.size = ranges, size
        # RandomState's stream is frozen across numpy releases; Generator's is not.
        draws = np.random.RandomState(0).random_sample((len(ranges), size))
        self._values = {
            name: low * (high / low) ** u if 0 < 10 * low <= high else low + (high - low) * u
            for (name, (low, high)), u in zip(ranges.items(), draws, strict=True)
        }

    def __getattr__(self, name: str) -> np.ndarray:
        try:
            return self.__dict__["_values"][name]
        except KeyError:
            raise AttributeError(f"{name} was not sampled") from None

    def share(self, holds: Any) -> Any:
        """The `Share` of the sample that passes: a rule's test, or one truth value a device."""
        if holds is None:
            return None
        holds = np.asarray(getattr(holds, "holds", holds))
        if holds.dtype != bool or holds.size != self.size:
            raise ValueError(f"give {self.size} truth values, not {holds.dtype} {holds.shape}")
        return Share(fraction=float(holds.mean()), size=self.size, ranges=self.ranges)
