"""`results.json`: all that one run of a notebook found. The format is versioned."""

import json
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any, ClassVar, Literal, get_args

from pydantic import BaseModel, ValidationError, model_serializer

from mosbook.files import as_json
from mosbook.files import put as write

FORMAT = 2
FILENAME = "results.json"
TOLERANCE = 1e-5

Verdict = Literal[
    "reproduced", "reproduced after correction", "not reproduced", "not testable", "not run"
]
#: Those that the book can give. Only a reader's own run can have a claim that is "not run".
VERDICTS: tuple[Verdict, ...] = get_args(Verdict)[:4]
#: What a verdict rests on. Only the last two are evidence from outside the source.
BASES = ("algebra", "model", "simulation", "measurement")
#: A quantity's name in Python, its TeX, its unit and its meaning.
Symbol = tuple[str, str, str, str]


class _Stored(BaseModel):
    """What was read from format 1 is written back without the fields that format 2 added."""

    _ADDED: ClassVar[tuple[str, ...]] = ()

    @model_serializer(mode="wrap")
    def _as_read(self, dump: Any) -> Any:
        fields = dump(self)
        if self.model_fields_set.isdisjoint(self._ADDED):
            return {name: value for name, value in fields.items() if name not in self._ADDED}
        return fields


class Item(_Stored):
    """Anything with a place on the page. `source` is its number or place in the source."""

    anchor: str
    label: str
    source: str = ""
    tolerance: float = TOLERANCE


class Equation(Item):
    status: str
    function: str
    tex: str
    parents: list[str] = []

    _ADDED = ("parents",)


class Figure(Item):
    caption: str
    alt: str
    columns: int
    log_columns: list[int]
    left_out: bool
    recorded: bool


class Table(Item):
    caption: str
    rows: list[dict[str, Any]]


class Share(BaseModel):
    """The part of a seeded sample of devices in which a claim holds."""

    fraction: float
    size: int
    ranges: dict[str, tuple[float, float]]


class Claim(Item):
    statement: str
    verdict: Verdict
    evidence: str
    values: dict[str, Any]
    share: Share | None
    own: bool
    basis: str = ""
    kind: str = ""
    criterion: str = ""
    marginal: bool = False

    _ADDED = ("basis", "kind", "criterion", "marginal")

    @property
    def word(self) -> str:
        """The verdict, in the words that suit a claim of the book's own."""
        ours = {"reproduced": "holds", "not reproduced": "does not hold"} if self.own else {}
        return ours.get(self.verdict, self.verdict)

    @property
    def grounds(self) -> list[str]:
        """The basis, and the flags that qualify the verdict."""
        depends = self.share is not None and 0.2 <= self.share.fraction <= 0.8
        words = [self.basis, "marginal" * self.marginal, "depends on the device" * depends]
        return [word for word in words if word]


class Erratum(Item):
    title: str
    printed: str
    right: str
    proof: str
    effect: str
    values: dict[str, Any]


class Answer(BaseModel):
    name: str
    value: float
    unit: str
    within: float

    @classmethod
    def each(cls, answer: Any, within: float) -> list["Answer"]:
        """From a number, `(number, unit)`, or a dictionary of such. A missing one is left out."""
        found = []
        for name, given in (answer if isinstance(answer, Mapping) else {"": answer}).items():
            value, unit = given if isinstance(given, tuple) else (given, "")
            if value is not None and math.isfinite(value):
                found.append(
                    cls(name=name, value=as_json(float(value), 5), unit=unit, within=within)
                )
        return found


class Exercise(Item):
    answers: list[Answer]


class Results(_Stored):
    format: int = FORMAT
    notebook: str
    parameters: dict[str, Any]
    default_device: bool
    simulations: list[str] = []
    equations: list[Equation] = []
    figures: list[Figure] = []
    tables: list[Table] = []
    claims: list[Claim] = []
    errata: list[Erratum] = []
    exercises: list[Exercise] = []
    warnings: list[str] = []
    labels: dict[str, str] = {}  # also of the figures that the record leaves out
    symbols: list[Symbol] = []  # those of the equations
    downloads: list[str] = []
    study: bool = False  # a reader's own notebook
    excerpt: str = ""  # the anchor of the only figure that was run

    _ADDED = ("exercises", "warnings", "labels", "symbols", "downloads", "study", "excerpt")

    @property
    def filename(self) -> str:
        return f"{self.excerpt}.json" if self.excerpt else FILENAME

    @staticmethod
    def keep(items: list[Any], item: Item) -> None:
        """Add an item, or put it in the place of the one that an earlier run of its cell gave."""
        index = next((i for i, old in enumerate(items) if old.anchor == item.anchor), len(items))
        items[index : index + 1] = [item]

    def items(self) -> list[Item]:
        shown = [*self.equations, *self.figures, *self.tables]
        return [*shown, *self.claims, *self.errata, *self.exercises]

    def save(self, folder: Path) -> None:
        write(folder / self.filename, self.model_dump_json(indent=1) + "\n")

    @classmethod
    def load(cls, folder: Path, name: str = FILENAME) -> "Results":
        path = folder / name
        try:
            data = json.loads(path.read_text(encoding="utf-8-sig"))
            if data["format"] > FORMAT:
                raise ValueError(f"{path} is in format {data['format']}: it needs a newer mosbook")
            return cls.model_validate(data)
        except (json.JSONDecodeError, UnicodeError, ValidationError, KeyError, TypeError) as error:
            raise ValueError(f"{path} is damaged, or not from mosbook: {error!r}") from None
