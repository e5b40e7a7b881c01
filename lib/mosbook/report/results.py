"""`results.json`: all that one run of a notebook found. The format is versioned."""

import json
from pathlib import Path
from typing import Any, Literal, get_args

from pydantic import BaseModel, ValidationError

from mosbook.files import put as write

FORMAT = 1
FILENAME = "results.json"
TOLERANCE = 1e-5

Verdict = Literal["reproduced", "reproduced after correction", "not reproduced", "not testable"]
VERDICTS: tuple[Verdict, ...] = get_args(Verdict)


class Item(BaseModel):
    """Anything with a place on the page. `source` is its number or place in the source."""

    anchor: str
    label: str
    source: str = ""
    tolerance: float = TOLERANCE


class Equation(Item):
    status: str
    function: str
    tex: str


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


class Erratum(Item):
    title: str
    printed: str
    right: str
    proof: str
    effect: str
    values: dict[str, Any]


class Results(BaseModel):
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

    def items(self) -> list[Item]:
        return [*self.equations, *self.figures, *self.tables, *self.claims, *self.errata]

    def save(self, folder: Path) -> None:
        write(folder / FILENAME, self.model_dump_json(indent=1) + "\n")

    @classmethod
    def load(cls, folder: Path) -> "Results":
        path = folder / FILENAME
        try:
            data = json.loads(path.read_text(encoding="utf-8-sig"))
            if data["format"] > FORMAT:
                raise ValueError(f"{path} is in format {data['format']}: it needs a newer mosbook")
            return cls.model_validate(data)
        except (json.JSONDecodeError, UnicodeError, ValidationError, KeyError, TypeError) as error:
            raise ValueError(f"{path} is damaged, or not from mosbook: {error!r}") from None
