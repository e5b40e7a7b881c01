"""What a page needs from the Jupyter kernel in which it runs, if there is one."""

import warnings
from collections import Counter
from collections.abc import Callable
from typing import Any

from IPython.core.getipython import get_ipython

from mosbook.models.device import ValidityWarning

_said: Counter[int] = Counter()  # paragraphs, by the count of the cell's execution


def prepare(warn: Callable[[str], None]) -> None:
    """Typeset sympy's results as the book does, and hand the models' warnings to `warn`."""
    shell: Any = get_ipython()
    if shell is None:
        return
    formatter = shell.display_formatter.formatters["text/latex"]
    formatter.for_type_by_name("sympy.core.basic", "Basic", _typeset)
    usual = getattr(warnings.showwarning, "usual", warnings.showwarning)
    seen = set()

    def show(message: Any, category: type[Warning], *place: Any, **more: Any) -> None:
        if not issubclass(category, ValidityWarning):
            usual(message, category, *place, **more)
        elif (key := (shell.execution_count, str(message))) not in seen:
            seen.add(key)
            warn(str(message))

    show.usual = usual  # type: ignore[attr-defined]
    warnings.showwarning = show


def _typeset(expr: Any) -> str:
    from mosbook.equations.typeset import tex

    return f"$\\displaystyle {tex(expr)}$"


def slot(markdown: str) -> str:
    """A name for a paragraph, which is the same when its cell runs again."""
    shell: Any = get_ipython()
    request = shell.get_parent() if hasattr(shell, "get_parent") else {}
    if not request:
        return markdown
    _said[shell.execution_count] += 1
    cell = request.get("metadata", {}).get("cellId") or request["content"].get("code")
    return f"{cell} {_said[shell.execution_count]}"
