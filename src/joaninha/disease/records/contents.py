"""What a store holds, for a page that offers its choices before any search."""

import os
import sqlite3
from dataclasses import dataclass
from datetime import date
from typing import Any

from joaninha.core.files import PathLike
from joaninha.disease.records import store


@dataclass(frozen=True)
class StoreContents:
    """`seasons` are the years in which they start, newest first."""

    exists: bool
    empty: bool = True
    diseases: tuple[str, ...] = ()
    crops: tuple[str, ...] = ()
    states: tuple[str, ...] = ()
    seasons: tuple[int, ...] = ()
    latest: date | None = None


def store_contents(db: PathLike | None) -> StoreContents:
    """A missing file is no error here; a foreign or newer one is."""
    if db is None or not os.path.isfile(db):  # noqa: PTH113 - never raises
        return StoreContents(exists=False)
    with store.reading(db) as connection:
        names = dict(connection.execute("SELECT id, name FROM label"))
        diseases, crops = (
            sorted(names[label] for label in _distinct(connection, "occurrence", column) if label)
            for column in ("disease", "crop")
        )
        states = _distinct(connection, "place", "state")
        seasons = _distinct(connection, "occurrence", "season")
        (latest,) = connection.execute("SELECT max(day) FROM occurrence").fetchone()
    return StoreContents(
        exists=True,
        empty=not states,
        diseases=tuple(diseases),
        crops=tuple(crops),
        states=tuple(states),
        seasons=tuple(reversed(seasons)),
        latest=date.fromisoformat(latest) if latest else None,
    )


def _distinct(connection: sqlite3.Connection, table: str, column: str) -> list[Any]:
    rows = connection.execute(
        f"SELECT DISTINCT {column} FROM {table} WHERE {column} IS NOT NULL ORDER BY 1"
    )
    return [value for (value,) in rows]
