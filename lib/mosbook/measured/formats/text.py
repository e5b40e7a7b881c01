"""From the bytes of a measurement file to lines, and from its words to names, units and numbers."""

import codecs
import re
import unicodedata
from pathlib import Path
from typing import NamedTuple

MAX_BYTES = 20_000_000
MAX_LINES = 200_000
MAX_LINE_LENGTH = 20_000

NUMBER = r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?"

# Letter case is ignored, so M is milli: no transistor carries megamperes.
_PREFIXES = {"": 0, "m": -3, "u": -6, "μ": -6, "n": -9, "p": -12, "f": -15, "a": -18}
_PREFIXES |= {"毫": -3, "微": -6, "纳": -9, "皮": -12}
_UNITS = {"V": "v|volts?|伏特?", "A": "a|amps?|amperes?|安培?", "F": "f|farads?|法拉?", "m": "m"}

# Names in lower case without spaces or punctuation. V_G, V_D and V_B are measured from ground.
ALIASES = {
    "V_G": "vg vgate gatev gatevoltage gatebias ug 栅压 栅电压 栅极电压",
    "V_D": "vd vdrain drainv drainvoltage drainbias ud 漏压 漏电压 漏极电压",
    "V_B": "vb vbulk vbody vsub bulkv bodyv subv substratev bulkvoltage bodyvoltage bodybias "
    "substratevoltage substratebias ub 衬底电压 衬底偏压",
    "V_S": "vs vsource sourcev sourcevoltage 源极电压",
    "V_GS": "vgs ugs gatesourcevoltage 栅源电压",
    "V_DS": "vds uds drainsourcevoltage 漏源电压",
    "V_BS": "vbs ubs",
    "V_SG": "vsg",
    "V_SD": "vsd",
    "V_SB": "vsb",
    "I_D": "id ids isd idrain draini draincurrent 漏极电流 漏电流 漏源电流",
    "I_G": "ig igs igate gatei gatecurrent 栅电流 栅极电流",
    "C": "c cp cg cgg cox cgb cgc cgsd cgsdb cap capacitance gatecapacitance 电容 栅电容",
}
_NAMES = {alias: name for name, aliases in ALIASES.items() for alias in aliases.split()}
UNIT_OF = {name: {"V": "V", "I": "A", "C": "F"}[name[0]] for name in ALIASES}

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


class Heading(NamedTuple):
    """What the heading of a column says."""

    name: str  # a key of ALIASES
    unit: str  # as written; empty if there is none
    curve: str  # "2" in DrainI(2), where curves stand side by side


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


def read_lines(path: Path) -> list[str]:
    """The lines of a text file in any usual encoding. The last is empty if the file ends a line."""
    with path.open("rb") as file:
        raw = file.read(MAX_BYTES + 1)
    if len(raw) > MAX_BYTES:
        limit = f"the file passes the limit of {MAX_BYTES // 10**6} MB here: split it"
        raise ReadError(path, raw.count(b"\n") + 1, limit)
    if raw.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
        raise ReadError(path, 1, "this is a workbook or an archive: save the table as CSV")
    for encoding in _encodings(raw):
        try:
            text = raw.decode(encoding)
            break
        except UnicodeDecodeError as error:
            line = raw[: error.start].decode(encoding, "ignore").count("\n") + 1
    else:
        raise ReadError(path, line, f"the text is cut short or is not valid {encoding.upper()}")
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
    if not text.strip():
        raise ReadError(path, 1, "the file is empty")
    return lines


def quantity(word: str) -> str | None:
    """The key of ALIASES for which `word` stands, whatever its case and punctuation."""
    return _NAMES.get(re.sub(r"[\s_.|$#{}()-]", "", word.lower()))


def heading(cell: str) -> Heading | None:
    """Read "Id", "Id (mA)", "I_D [µA]", "Id/nA", "Id_mA" or "DrainI(2)"; None for other columns."""
    if len(cell) > 80:
        return None
    curve = re.search(r"\((\d+)\)", cell)
    cell = cell.replace(curve[0], "").strip() if curve else cell
    index = curve[1] if curve else ""
    if name := quantity(cell):
        return Heading(name, "", index)
    bracketed = re.fullmatch(r"(.+?)[(\[](.*)[)\]]", cell)
    if bracketed and (name := quantity(bracketed[1])):
        return Heading(name, bracketed[2].strip(), index)
    for cut in reversed(list(re.finditer(r"\s+in\s+|[\s_/,]+", cell))):
        name, unit = quantity(cell[: cut.start()]), cell[cut.end() :]
        if name and power_of_ten(unit.split("/")[0], UNIT_OF[name]) is not None:
            return Heading(name, unit, index)
    return None


def power_of_ten(unit: str, base: str, *, bare: bool = False) -> int | None:
    """-3 for ("mA", "A"), or None for another unit. With `bare`, the prefix may stand alone."""
    unit = unit.replace(" ", "").lower()
    if match := re.fullmatch(rf"(.?)(?:{_UNITS[base]})", unit):
        return _PREFIXES.get(match[1])
    return _PREFIXES.get(unit) if bare or not unit else None


def to_float(digits: str, power: int = 0) -> float:
    """A match of NUMBER times a power of ten, rounded once: 50 mV is exactly what 0.05 V is."""
    mantissa, _, exponent = digits.lower().replace(",", ".").partition("e")
    return float(f"{mantissa}e{int(exponent[:6] or 0) + power}")
