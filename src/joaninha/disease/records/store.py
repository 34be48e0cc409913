"""The SQLite file of occurrences, and its schema."""

import sqlite3
from contextlib import AbstractContextManager

from joaninha.core.database import Schema
from joaninha.core.files import PathLike
from joaninha.core.messages import Message

APPLICATION_ID = int.from_bytes(b"JOAN")
# Entry n takes a file from version n to n + 1. A released entry never changes: add another.
MIGRATIONS: tuple[tuple[str, ...], ...] = (
    (
        """CREATE TABLE place (
            code INTEGER PRIMARY KEY,
            name TEXT NOT NULL,
            state TEXT NOT NULL,
            latitude REAL,
            longitude REAL,
            words TEXT NOT NULL
        )""",
        """CREATE TABLE label (
            id INTEGER PRIMARY KEY,
            name TEXT NOT NULL,
            words TEXT NOT NULL UNIQUE
        )""",
        "INSERT INTO label VALUES (0, '', '')",
        """CREATE TABLE occurrence (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            day TEXT,
            season INTEGER,
            place INTEGER NOT NULL REFERENCES place,
            kind TEXT NOT NULL,
            cases INTEGER NOT NULL CHECK (cases >= 0),
            disease INTEGER NOT NULL REFERENCES label,
            crop INTEGER NOT NULL REFERENCES label,
            source INTEGER NOT NULL REFERENCES label,
            copy INTEGER NOT NULL
        )""",
        """CREATE INDEX occurrence_by_place
            ON occurrence (place, day, kind, cases, disease, crop, source, copy, season)""",
        "CREATE INDEX occurrence_by_day ON occurrence (day)",
        "CREATE INDEX occurrence_by_season ON occurrence (season)",
        "CREATE INDEX occurrence_by_disease ON occurrence (disease, day)",
        """CREATE TABLE import (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            file TEXT NOT NULL,
            digest TEXT NOT NULL,
            made_at TEXT NOT NULL,
            undone_at TEXT,
            reports INTEGER NOT NULL,
            added INTEGER NOT NULL
        )""",
        """CREATE TABLE import_row (
            occurrence INTEGER NOT NULL,
            import INTEGER NOT NULL REFERENCES import,
            PRIMARY KEY (occurrence, import)
        ) WITHOUT ROWID""",
    ),
)


def reading(database: PathLike) -> AbstractContextManager[sqlite3.Connection]:
    return _schema().reading(database)


def writing(
    database: PathLike, *, create: bool = False
) -> AbstractContextManager[sqlite3.Connection]:
    return _schema().writing(database, create=create)


def _schema() -> Schema:
    return Schema(APPLICATION_ID, MIGRATIONS, _missing, _foreign)


def _missing(name: str) -> Message:
    return Message(
        "The database {file} was not found. Check its name, or create it with: joaninha "
        "disease import FILE --db {file}",
        file=name,
    )


def _foreign(name: str) -> Message:
    return Message(
        "{file} is not a joaninha database, and was left untouched. Give {@db} another name.",
        file=name,
    )
