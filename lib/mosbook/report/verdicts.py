"""From the tests of a claim to its verdict."""

from typing import Any

import numpy as np

from mosbook.report.results import BASES
from mosbook.report.rules import Test


def _holds(test: Any) -> bool | None:
    if isinstance(test, Test):
        return bool(np.all(test.holds))
    if not isinstance(test, bool | np.bool_ | None):
        raise TypeError("a claim takes the tests of `rules`, or single truth values")
    return None if test is None else bool(test)


def judged(printed: Any, corrected: Any, basis: str, reason: str, undecided: str) -> dict[str, Any]:
    """The verdict, with its basis, rule and margin. It is `undecided` if `printed` is None."""
    if basis not in BASES and (basis or isinstance(printed, Test)):
        raise ValueError(f"a claim's basis is one of {', '.join(BASES)}, not {basis!r}")
    holds, mended = _holds(printed), _holds(corrected)
    if holds is None:
        return {"verdict": undecided, "basis": "", "kind": "", "criterion": "", "marginal": False}
    deciding = [
        test for test in [printed, corrected][: 1 if holds else 2] if isinstance(test, Test)
    ]
    words = list(dict.fromkeys(test.words for test in deciding))
    if len(words) > 1:
        words = [f"*As printed.* {words[0]}", f"*Corrected.* {words[1]}"]
    if reason:
        words.append(f"None of the book's rules fits: {reason}")
    verdict = "reproduced after correction" if mended else "not reproduced"
    return {
        "verdict": "reproduced" if holds else verdict,
        "basis": basis,
        "kind": deciding[0].kind if deciding else "",
        "criterion": " ".join(words),
        "marginal": any(test.marginal for test in deciding),
    }
