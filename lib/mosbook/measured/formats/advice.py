"""Refusals that show a table's columns, and an option that agrees with the names it does have."""

import re
import shlex

from mosbook.measured.formats.names import heading, terminal
from mosbook.measured.formats.plain import Table
from mosbook.measured.formats.text import ReadError

FUNCTION = re.compile(r"(?i)(?:log(?:10)?|lg|ln|sqrt)(?:i|[^a-z])|√")  # of a current: log(Id)


def _meanings(table: Table) -> list[str]:
    """The terminal or result that each column is known to give, or an empty string."""
    known = (heading(table.labels.get(k, name)) for k, name in enumerate(table.names))
    return [terminal(h.name) or h.name if h else "" for h in known]


def _error(table: Table, cause: str, advice: str, option: str) -> ReadError:
    names = [name for name in table.names if name]
    found = f"There are {len(table.names)} columns without names"
    if len(names) > 1:
        found = f"The columns are {', '.join(repr(n[:40]) for n in names[:12])}"
        found += "..." * (len(names) > 12)
    advice += f", as in --columns {shlex.quote(option)}" * bool(option)
    return ReadError(table.path, table.line, f"{cause}. {found}: {advice}")


def refusal(table: Table, cause: str) -> ReadError:
    """An error that shows the columns and the option that would name them."""
    named = [pair for pair in zip(table.names, _meanings(table), strict=True) if pair[0]]
    free = [name for name, meaning in named if not meaning and not FUNCTION.match(name)]

    def best(wanted: str, pattern: str) -> list[str]:
        known = [name for name, meaning in named if meaning == wanted]
        return known + [name for name in free if re.match(pattern, name)] + free

    gates = best("G", r"(?i)v|gate ?v")
    results = [name for name in best("I_D", r"(?i)i(?!ndex)|.*curr") if name not in gates[:1]]
    option = f"Vg={gates[0]},Id={results[0]}" if gates and results else ""
    if len(named) < 2:
        option = ",".join(["Vg", "Id", *"-" * (min(len(table.names), 6) - 2)])
    elif not results and any(FUNCTION.match(name) for name, _ in named):
        return _error(table, cause, "add the current itself, not its logarithm or root", "")
    return _error(table, cause, "say which is which" + " with --columns" * (not option), option)


def missing_gate(table: Table, drain: int | None, current: int | None) -> ReadError:
    """The refusal of a table without a gate voltage, given the places of its other columns."""
    cause = "there is no gate voltage, in a column or in a line like 'Vg = 1 V'"
    if drain is None or current is None or len(set(table.column(drain))) < len(table.rows):
        return refusal(table, cause)
    labels = {drain: "Vd", current: "Id(Vg=VOLTS)"}
    option = ",".join(labels.get(k, "-") for k in range(max(labels) + 1))
    return _error(table, cause, "for an output curve, give its gate voltage", option)
