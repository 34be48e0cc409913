"""A learned prior as a versioned JSON file."""

import contextlib
import json
import os
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from joaninha.core import limits
from joaninha.core.arguments import checked
from joaninha.core.errors import JoaninhaError
from joaninha.core.files import PathLike, decode_text, read_bytes, write_whole
from joaninha.inference.history import History, Likelihood, PastField
from joaninha.inference.state_space.course import PestSeries, RecordedRelease
from joaninha.tables.formats.sources import Upload

FORMAT = "joaninha-prior"
# Version 2 added each field's course and its resident share of the enemy.
FORMAT_VERSION = 2

_Size = Annotated[float, Field(gt=1e-100, lt=1e100)]
_Number = Annotated[float, Field(gt=-1e12, lt=1e12)]


class _Record(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False, defer_build=True)


class _LikelihoodRecord(_Record):
    names: list[str]
    centre: list[Annotated[float, Field(gt=-600, lt=600)]]
    pull: list[_Number]
    precision: list[list[_Number]]
    pest_score: float

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        sizes = {len(self.precision), *map(len, (self.centre, self.pull, *self.precision))}
        if not self.names or sizes != {len(self.names)}:
            raise ValueError("sizes differ")
        matrix = np.array(self.precision)
        slack = 1e-6 * (1 + np.abs(matrix).max())
        if np.abs(matrix - matrix.T).max() > slack or np.linalg.eigvalsh(matrix)[0] < -slack:
            raise ValueError("not a precision matrix")
        return self


class _CourseRecord(_Record):
    days: Annotated[list[_Number], Field(min_length=1)]
    pest: list[Annotated[float, Field(ge=0, lt=1e100)]]
    foretold: list[Annotated[float, Field(ge=-1e3, le=1e3)]]
    spread: list[Annotated[float, Field(ge=0, le=1e4)]]
    resolution: _Size
    releases: list[tuple[_Number, Annotated[float, Field(ge=0, lt=1e100)] | None]]
    kills: list[_Number]
    day_zero: Annotated[int, Field(gt=0, lt=10**7)] | None

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if {*map(len, (self.pest, self.foretold, self.spread))} != {len(self.days)}:
            raise ValueError("sizes differ")
        releases = [day for day, _ in self.releases]
        if (np.diff(self.days) <= 0).any() or (np.diff(releases) < 0).any() or not any(self.pest):
            raise ValueError("days out of order, or no pest")
        return self


class _FieldRecord(_Record):
    field: str
    pest: list[float]
    typical_pest: _Size
    typical_enemy: _Size
    enemy_counted: bool
    pace: _Size
    likelihoods: dict[str, _LikelihoodRecord]
    course: _CourseRecord | None = None
    resident: Annotated[float, Field(gt=1e-100, le=1)] = 1.0


class _FileRecord(_Record):
    format: Literal["joaninha-prior"]
    version: Literal[1, 2]
    fields: Annotated[list[_FieldRecord], Field(min_length=1)]


def history_json(history: History) -> str:
    fields = [asdict(past) for past in history.fields]
    document = {"format": FORMAT, "version": FORMAT_VERSION, "fields": fields}
    return json.dumps(document, default=np.ndarray.tolist, allow_nan=False)


@checked
def save_history(history: History, path: PathLike) -> None:
    """Write a learned prior to a file, which `history=` accepts in place of past counts.

    Args:
        history: The result of `learn`.
        path: The JSON file to write. One that exists is replaced, whole or not at all.

    Raises:
        JoaninhaError: The file cannot be written.
    """
    write_whole(path, history_json(history))


def load_history(path: PathLike) -> History:
    return history_from_bytes(read_bytes(path, limits.MAX_FILE_BYTES), str(path))


def looks_like_history(start: bytes) -> bool:
    """Whether a file's first bytes are those of a saved prior, and not of a sheet."""
    return decode_text(start[:200]).lstrip().startswith("{")


def history_from_bytes(content: bytes, name: str) -> History:
    damaged = JoaninhaError(
        "{file} is damaged, or is not a saved prior. Make it again with: joaninha learn", file=name
    )
    try:
        document = json.loads(decode_text(content))
    except (ValueError, RecursionError):
        raise damaged from None
    version = document.get("version") if isinstance(document, dict) else None
    if isinstance(version, int) and version > FORMAT_VERSION and document.get("format") == FORMAT:
        raise JoaninhaError(
            "{file} is in format {version}, from a newer joaninha. Update joaninha to open it.",
            file=name,
            version=version,
        )
    try:
        record = _FileRecord.model_validate(document)
    except ValidationError:
        raise damaged from None
    return History(tuple(map(_past_field, record.fields)))


def _past_field(record: _FieldRecord) -> PastField:
    likelihoods = {
        key: Likelihood(
            tuple(part.names),
            np.array(part.centre),
            np.array(part.pull),
            np.array(part.precision),
            part.pest_score,
        )
        for key, part in record.likelihoods.items()
    }
    values = dict(record)
    values.update(pest=tuple(record.pest), likelihoods=likelihoods)
    if course := record.course:
        values["course"] = PestSeries(
            np.array(course.days),
            np.array(course.pest),
            np.array(course.foretold),
            np.array(course.spread),
            course.resolution,
            tuple(RecordedRelease(*release) for release in course.releases),
            tuple(course.kills),
            course.day_zero,
        )
    return PastField(**values)


def saved_history(source: object) -> History | None:
    """The prior in `source`, if it is a saved prior and not a sheet of counts."""
    if isinstance(source, History):
        return source
    if isinstance(source, Upload) and looks_like_history(source.content):
        return history_from_bytes(source.content, source.name)
    start = b""
    if isinstance(source, str | os.PathLike):
        with contextlib.suppress(OSError, ValueError):
            if Path(source).is_file():
                with Path(source).open("rb") as stream:
                    start = stream.read(200)
        if looks_like_history(start):
            return load_history(source)
    return None
