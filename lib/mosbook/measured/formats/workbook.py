"""Excel workbooks, .xlsx and .xls. Each sheet becomes lines with tabs between the cells."""

import io
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from mosbook.measured.formats import text
from mosbook.measured.formats.text import ReadError

Sheets = Iterator[tuple[str, Iterable[Iterable[Any]]]]

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_BIFF = (b"\x09\x00\x04\x00", b"\x09\x02\x06\x00", b"\x09\x04\x06\x00", b"\x09\x08")  # old Excel's


def is_workbook(raw: bytes) -> bool:
    """Whether the bytes open a workbook. Many an .xls is only text."""
    return raw.startswith((_ZIP, _OLE, *_BIFF))


def _too_large(path: Path) -> ReadError:
    limit = f"{text.MAX_BYTES // 10**6} MB or {text.MAX_LINES} rows"
    return ReadError(path, None, f"unpacked, the workbook passes the limit of {limit}: split it")


def _xlsx(path: Path, raw: bytes) -> Sheets:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        if sum(member.file_size for member in archive.infolist()) > text.MAX_BYTES:
            raise _too_large(path)
    for sheet in openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True).worksheets:
        sheet.reset_dimensions()  # instruments state them wrongly
        yield sheet.title, sheet.iter_rows(values_only=True)


def _xls(raw: bytes) -> Sheets:
    import xlrd

    def value(cell: Any) -> Any:  # an error is stored as a small number
        return "#N/A" if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    book = xlrd.open_workbook(file_contents=raw, logfile=io.StringIO(), ragged_rows=True)
    for sheet in book.sheets():
        yield sheet.name, (map(value, row) for row in sheet.get_rows())


def sheets(path: Path, raw: bytes) -> dict[str, list[str]]:
    """The lines of each sheet. A formula gives the value that was saved with it."""
    found, size = {}, 0
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and charts, which are not read
            for name, rows in _xlsx(path, raw) if raw.startswith(_ZIP) else _xls(raw):
                lines: list[str] = []
                for row in rows:
                    cells = ["" if cell is None else " ".join(str(cell).split()) for cell in row]
                    size += sum(map(len, cells)) + len(cells)
                    if size > text.MAX_BYTES or len(lines) >= text.MAX_LINES:
                        raise _too_large(path)
                    lines.append("\t".join(cells).rstrip("\t"))
                width = max((line.count("\t") for line in lines[:2000]), default=0)
                size += width * len(lines)
                if size > text.MAX_BYTES:
                    raise _too_large(path)
                padded = (line + "\t" * (width - line.count("\t")) + "\n" for line in lines)
                found[name] = text.split_lines(path, "".join(padded))
    except ReadError:
        raise
    except Exception as error:  # the libraries have no one class for a damaged file
        cause = f"this is a damaged or locked workbook, or another archive ({str(error)[:80]})"
        raise ReadError(path, 1, f"{cause}: save the table as CSV") from None
    return found
