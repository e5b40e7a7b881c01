"""From the bytes of a measurement file to lines, and from its digits to numbers."""

import codecs
import re
import unicodedata
from pathlib import Path

MAX_BYTES = 20_000_000
MAX_LINES = 200_000
MAX_LINE_LENGTH = 20_000

NUMBER = r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?"

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]


class ReadError(ValueError):
    """A file that cannot be read without guessing. The message names file, line and cause."""

    def __init__(self, path: Path, line: int | None, cause: str) -> None:
        super().__init__(f"{path}, line {line}: {cause}" if line else f"{path}: {cause}")
        self.line, self.cause = line, cause


def _encodings(raw: bytes) -> list[str]:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return [encoding]
    even, odd = raw[0:2000:2].count(0), raw[1:2000:2].count(0)
    if abs(even - odd) > min(len(raw), 2000) / 8:
        return ["utf-16-be" if even > odd else "utf-16-le"]
    if re.search("[µμ][AVF]", raw.decode("utf-8", "replace")):
        return ["utf-8"]
    if re.search(rb"(?<![\x80-\xff])(\xb5[AVFm]|\xb0C)", raw):
        return ["utf-8", "latin-1"]  # a Western "µA" is also a valid character of GBK
    return ["utf-8", "gb18030", "latin-1"]


def read_bytes(path: Path) -> bytes:
    """The content of a file that is within the limit on size."""
    with path.open("rb") as file:
        raw = file.read(MAX_BYTES + 1)
    if len(raw) > MAX_BYTES:
        limit = f"the file passes the limit of {MAX_BYTES // 10**6} MB here: split it"
        raise ReadError(path, raw.count(b"\n") + 1, limit)
    return raw


def read_lines(path: Path) -> list[str]:
    """The lines of a text file in any usual encoding. The last is empty if the file ends a line."""
    return decode(path, read_bytes(path))


def decode(path: Path, raw: bytes) -> list[str]:
    """As `read_lines`, of the bytes that were read from `path`."""
    if raw.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
        raise ReadError(path, 1, "this is an archive or a workbook, not text: unpack it")
    for encoding in _encodings(raw):
        try:
            text = raw.decode(encoding)
            break
        except UnicodeDecodeError as error:
            line = raw[: error.start].decode(encoding, "ignore").count("\n") + 1
    else:
        raise ReadError(path, line, f"the text is cut short or is not valid {encoding.upper()}")
    if not text.strip():
        raise ReadError(path, 1, "the file is empty")
    return split_lines(path, text)


def split_lines(path: Path, text: str) -> list[str]:
    """The lines of a text, within the limits on their number and length."""
    # Full-width forms, no-break spaces and the micro sign become their plain equivalents.
    text = unicodedata.normalize("NFKC", text.rstrip("\x1a").replace("²", "^2"))
    text = text.replace("−", "-").replace("\ufeff", "").replace("\u200b", "")
    lines = re.split(r"\r*\n|\r", text)
    if len(lines) - (not lines[-1]) > MAX_LINES:
        raise ReadError(path, MAX_LINES + 1, f"the file has over {MAX_LINES} lines: split it")
    for number, content in enumerate(lines, 1):
        if "\0" in content:
            raise ReadError(path, number, "there are zero bytes: this is not a text file")
        if len(content) > MAX_LINE_LENGTH:
            raise ReadError(path, number, f"the line has over {MAX_LINE_LENGTH} characters")
    return lines


def to_float(digits: str, power: int = 0) -> float:
    """A match of NUMBER times a power of ten, rounded once: 50 mV is exactly what 0.05 V is."""
    mantissa, _, exponent = digits.lower().replace(",", ".").partition("e")
    return float(f"{mantissa}e{int(exponent[:6] or 0) + power}")
