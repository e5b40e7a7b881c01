"""The commands' tables in a terminal, in device people's units, and the names of files."""

import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table

from mosbook.measured.extraction import Extraction
from mosbook.units import mV, nm, um

_ROWS = [  # field, label, unit in SI, format
    ("W", "W (µm)", um, "g"),
    ("L", "L (µm)", um, "g"),
    ("T", "T (K)", 1, ".0f"),
    ("V_T", "V_T, extrapolated (V)", 1, ".3f"),
    ("V_T_uncertainty", "  uncertain by (V)", 1, ".2g"),
    ("V_T_back", "V_T on the way back (V)", 1, ".3f"),
    ("hysteresis", "hysteresis (mV)", mV, ".0f"),
    ("V_intercept", "tangent's intercept (V)", 1, ".3f"),
    ("V_T_cc", "V_T, constant current (V)", 1, ".3f"),
    ("swing", "swing (mV/decade)", mV, ".1f"),
    ("swing_uncertainty", "  uncertain by (mV/decade)", mV, ".1f"),
    ("g_m", "peak g_m (µS)", 1e-6, ".4g"),
    ("V_DS", "  all at V_DS (V)", 1, "g"),
    ("DIBL", "DIBL (mV/V)", mV, ".1f"),
    ("I_on", "on current (A)", 1, ".3e"),
    ("I_off", "off current (A)", 1, ".2e"),
    ("V_GS_on", "  on at V_GS (V)", 1, "g"),
    ("V_DS_on", "  both at V_DS (V)", 1, "g"),
    ("gamma", "body factor (V^0.5)", 1, ".3f"),
    ("C_max", "largest capacitance (F)", 1, ".3e"),
    ("t_ox", "t_ox from C-V (nm)", nm, ".2f"),
    ("noise_floor", "noise floor (A)", 1, ".1e"),
]


def print_table(console: Console, headers: list[str], rows: list[list[str]]) -> None:
    """Labels on the left, and values aligned to the right."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False)
    for index, header in enumerate(headers):
        table.add_column(header, justify="right" if index else "left", overflow="fold")
    for row in rows:
        table.add_row(*row)
    console.print(table)


def plain_console() -> Console:
    """A console that takes nothing in a file's name for markup."""
    return Console(markup=False, highlight=False, emoji=False)


def labels(paths: Sequence[Path]) -> list[str]:
    """Each file's name, with as many of its folders as tell it from the others."""

    def label(path: Path) -> str:
        others = [other for other in paths if other != path]
        sizes = range(1, len(path.parts))
        size = next((k for k in sizes if all(o.parts[-k:] != path.parts[-k:] for o in others)), 0)
        return str(Path(*path.parts[-size:]))

    return [label(path) for path in paths]


def title(axes: Any, name: str) -> None:
    """Put a file's name over a plot, in whichever installed fonts have its characters.

    A character that none has is shown by its code, so that two names still differ.
    """
    from matplotlib import font_manager

    missing, families = {ord(character) for character in name}, []
    fonts = [font for font in font_manager.fontManager.ttflist if "last" not in font.name.lower()]
    fonts.sort(
        key=lambda f: (f.name != "DejaVu Sans", "Sans" not in f.name, f.weight != 400, f.name)
    )
    for font in fonts:
        if not missing:
            break
        try:
            has = missing & font_manager.get_font(font.fname).get_charmap().keys()
        except (OSError, RuntimeError):  # removed or damaged since matplotlib listed it
            continue
        if has:
            missing -= has
            families.append(font.name)
    shown = "".join(f"\\u{ord(c):04x}" if ord(c) in missing else c for c in name)
    width = 56 if shown.isascii() else 36
    axes.set_title(
        textwrap.fill(shown, width), fontsize=8, parse_math=False, family=families or None
    )


def show_extractions(results: list[Extraction]) -> None:
    """A column for each file, in as many tables as the terminal's width calls for."""
    console = plain_console()
    across = max(1, (console.width - 30) // 13)
    for first in range(0, len(results), across):
        group = dict(enumerate(results[first : first + across], first + 1))
        for index, result in group.items():
            console.print(f"[{index}] {result.file}", soft_wrap=True)
        rows = [["type", *(f"{r.channel}MOS" if r.channel else "-" for r in group.values())]]
        for field, label, unit, style in _ROWS:
            values = [getattr(result, field) for result in group.values()]
            if any(value is not None for value in values):
                rows.append([label, *("-" if v is None else f"{v / unit:{style}}" for v in values)])
        print_table(console, ["", *(f"[{index}]" for index in group)], rows)
        console.print()
