"""How `mosbook extract` and `mosbook fit` are told to read their files."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mosbook.units import um

if TYPE_CHECKING:
    from mosbook.measured.data import Measurement

Files = Annotated[
    list[Path], typer.Argument(metavar="FILE...", help="Tables, workbooks or instruments' files.")
]
Width = Annotated[
    float | None, typer.Option(help="Total gate width in µm, in place of the file's.")
]
Length = Annotated[float | None, typer.Option(help="Gate length in µm, in place of the file's.")]
Temperature = Annotated[
    float | None, typer.Option("--temperature-k", help="Temperature in K, in place of the file's.")
]
Drain = Annotated[
    str | None,
    typer.Option(
        help="Signed V_DS in V for a file that gives none, or one for each curve: 0.05,1.2."
    ),
]
Floor = Annotated[
    float | None, typer.Option(help="Noise of the drain current in A. Estimated by default.")
]
Columns = Annotated[
    str | None,
    typer.Option(help="Columns by position (Vg,Id; - skips one) or name (Vg=V_FET,Id=I_FET)."),
]
Source = Annotated[
    float | None, typer.Option(help="The source's voltage in V, where it is not at ground.")
]
Sheet = Annotated[str | None, typer.Option(help="The sheet of a workbook, by name or number.")]
Rows = Annotated[
    str | None, typer.Option(help="Only the rows in which a column has a value, as in T=25.")
]


def read(
    path: Path,
    width_um: float | None,
    length_um: float | None,
    T: float | None,
    V_DS: str | None,
    columns: str | None,
    V_S: float | None,
    sheet: str | None,
    rows: str | None = None,
) -> "Measurement":
    """One file, read as the options say."""
    from mosbook.measured import reading

    W, L = (size and size * um for size in (width_um, length_um))
    try:
        drain = None if V_DS is None else [float(word) for word in str(V_DS).split(",")]
    except ValueError:
        raise ValueError(f"--vds {V_DS} must be volts, as in 0.05 or 0.05,1.2") from None
    try:
        return reading.read(
            path, W=W, L=L, T=T, V_DS=drain, V_S=V_S, columns=columns, sheet=sheet, rows=rows
        )
    except OSError as error:
        raise OSError(f"{path}: {error.strerror}") from None
