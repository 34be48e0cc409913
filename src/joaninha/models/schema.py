"""The layout of a scenario file."""

from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from joaninha.core import toml_files
from joaninha.models.scenario import Origin

FORMAT_VERSION = 1

NonNegative = Annotated[float, Field(ge=0)]
Positive = Annotated[float, Field(gt=0)]
Share = Annotated[float, Field(ge=0, le=1)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False, frozen=True)


class ValueEntry(Section):
    value: float
    origin: Origin | None = None
    source: str = ""
    meaning: str = ""


# A bare number is short for a table with `value` alone.
Value = Annotated[
    ValueEntry,
    BeforeValidator(lambda entry: entry if isinstance(entry, dict) else {"value": entry}),
]
Formula = Annotated[
    str, BeforeValidator(lambda entry: repr(entry) if type(entry) in (int, float) else entry)
]


class PriorEntry(Section):
    median: Formula
    spread: Annotated[float, Field(ge=0, le=5)] = 1.0


class EventEntry(Section):
    day: NonNegative
    release: NonNegative = 0.0
    pest_kill: Share = 0.0
    enemy_kill: Share = 0.0
    every: Annotated[float, Field(ge=0.01)] | None = None
    times: Annotated[int, Field(ge=1, le=10_000)] = 1


class InputEntry(Section):
    state: str | None = None
    rate: NonNegative
    start: float = 0.0
    end: float | None = None


class UsualSection(Section):
    per_ha: Positive | None = None
    row_spacing: Positive | None = None
    cloth_area: Positive | None = None


class ScenarioFile(Section):
    format: int = FORMAT_VERSION
    title: str = ""
    kind: str | None = None
    model: str | None = None
    preset: str | None = None
    threshold: Value | None = None
    pest: str | None = None
    enemy: str | None = None
    unit: str | None = None
    equations: dict[str, Formula] = {}
    parameters: dict[str, Value] = {}
    initial: dict[str, Value] = {}
    priors: dict[str, PriorEntry] = {}
    aliases: dict[str, str] = {}
    events: list[EventEntry] = []
    inputs: list[InputEntry] = []
    practice: dict[str, Any] = {}
    usual: UsualSection = UsualSection()


def read_tables(text: str, name: str) -> dict[str, Any]:
    return toml_files.read_tables(text, name, FORMAT_VERSION)


def validate(tables: dict[str, Any], name: str) -> ScenarioFile:
    return toml_files.validate(ScenarioFile, tables, name)
