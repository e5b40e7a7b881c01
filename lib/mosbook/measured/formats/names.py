"""What the words of a measurement file stand for: quantities and units."""

import re
from typing import NamedTuple

# Letter case is ignored, so M is milli: no transistor carries megamperes.
_PREFIXES = {"": 0, "m": -3, "u": -6, "μ": -6, "n": -9, "p": -12, "f": -15, "a": -18}
_PREFIXES |= {"毫": -3, "微": -6, "纳": -9, "皮": -12}
_UNITS = {"V": "v|volts?|伏特?", "A": "a|amps?|amperes?|安培?", "F": "f|farads?|法拉?", "m": "m"}

# Names in lower case without spaces or punctuation. V_G, V_D and V_B are measured from ground.
ALIASES = {
    "V_G": "vg vgate gatev gatevoltage gatebias gatevolt gatevg ug 栅压 栅电压 栅极电压",
    "V_D": "vd vdrain drainv drainvoltage drainbias drainvd ud 漏压 漏电压 漏极电压",
    "V_B": "vb vbulk vbody vsub vsubs vsubstrate bulkv bodyv subv substratev bulkvoltage "
    "bodyvoltage bodybias substratevoltage substratebias ub 衬底电压 衬底偏压",
    "V_S": "vs vsource sourcev sourcevoltage 源极电压",
    "V_GS": "vgs ugs gatesourcevoltage gatetosourcevoltage 栅源电压",
    "V_DS": "vds uds drainsourcevoltage draintosourcevoltage 漏源电压",
    "V_BS": "vbs ubs",
    "V_SG": "vsg",
    "V_SD": "vsd",
    "V_SB": "vsb",
    "I_D": "id ids isd idrain draini draincurrent drainsourcecurrent sourcedraincurrent "
    "drainid 漏极电流 漏电流 漏源电流",
    "I_G": "ig igs igate gatei gatecurrent gateig gateleakage 栅电流 栅极电流",
    "C": "c cp cg cgg cox cgb cgc cgsd cgsdb cap capacitance gatecapacitance 电容 栅电容",
}
_NAMES = {alias: name for name, aliases in ALIASES.items() for alias in aliases.split()}
UNIT_OF = {name: {"V": "V", "I": "A", "C": "F"}[name[0]] for name in ALIASES}


class Heading(NamedTuple):
    """What the heading of a column says."""

    name: str  # a key of ALIASES
    unit: str  # as written; empty if there is none
    curve: str  # "2" in DrainI(2), where curves stand side by side


def squeezed(word: str) -> str:
    """In lower case, without spaces, punctuation or Origin's marks for subscripts."""
    return re.sub(r"[\s_.|$#{}()\\-]", "", word.lower())


def quantity(word: str) -> str | None:
    """The key of ALIASES for which `word` stands, whatever its case and punctuation."""
    return _NAMES.get(squeezed(word))


def terminal(name: str) -> str:
    """The terminal whose voltage a key of ALIASES gives: "D" for V_D, V_DS and V_SD alike."""
    return (name[2:].replace("S", "") or "S") if name.startswith("V_") else ""


def role(name: str) -> str:
    """What a key of ALIASES stands for, whichever way it is measured: a terminal, or itself."""
    return terminal(name) or name


def heading(cell: str) -> Heading | None:
    """Read "Id", "Id (mA)", "I_D [µA]", "Id/nA", "Id_mA" or "DrainI(2)"; None for other columns."""
    if len(cell) > 80:
        return None
    curve = re.search(r"\((\d+)\)", cell)
    cell = cell.replace(curve[0], "").strip() if curve else cell
    index = curve[1] if curve else ""
    if name := quantity(cell):
        return Heading(name, "", index)
    bracketed = re.fullmatch(r"(.+)[(\[](.*)[)\]]", cell)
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


def scale(unit: str, base: str) -> tuple[int, int] | None:
    """The power of ten of a unit and the lengths it is divided by: (3, 1) for mA/µm, in A/m."""
    top, _, bottom = unit.replace(" ", "").lower().partition("/")
    power = power_of_ten(top, base)
    if power is None or not bottom:
        return None if power is None else (power, 0)
    per = re.fullmatch({"A": r"(.?)m", "F": r"(.?)m\^?2"}.get(base, "(?!)"), bottom)
    length = per and (_PREFIXES | {"c": -2}).get(per[1])
    lengths = 1 if base == "A" else 2
    return None if length is None else (power - lengths * length, lengths)


def is_unit(text: str) -> bool:
    """Whether a text, in brackets or not, is a unit of voltage, current or capacitance."""
    unit = text.strip("()[]")
    return bool(unit) and any(scale(unit, base) for base in "VAF")
