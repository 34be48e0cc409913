"""Safe ways to open our SQLite files: one transaction at a time, at the newest schema version."""

import os
import re
import sqlite3
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from joaninha.core.errors import JoaninhaError
from joaninha.core.files import PathLike
from joaninha.core.messages import Message

_WAIT_SECONDS = 30


class DatabaseError(JoaninhaError):
    """The file is at fault, and not what was asked of it."""


@dataclass(frozen=True)
class Schema:
    """One kind of file, which SQLite's header tells from others by `application_id`.

    Entry n of `migrations` takes a file from version n to n + 1. `missing` and `foreign` say,
    given a file's name, that it does not exist or is of another kind.
    """

    application_id: int
    migrations: Sequence[Sequence[str]]
    missing: Callable[[str], Message]
    foreign: Callable[[str], Message]

    @contextmanager
    def reading(self, database: PathLike) -> Iterator[sqlite3.Connection]:
        """A connection that cannot change the records, and sees them as of one moment."""
        name = str(database)
        self._require_file(name)
        # Not SQLite's own read-only mode, which cannot roll back what a killed writer left.
        with self._explained(name), closing(self._connect(name, "rw")) as connection:
            connection.execute("PRAGMA query_only = ON")
            _begin_reading(connection)
            version = self._version(connection, name)
            if version == len(self.migrations):
                yield connection
                return
            # An older file, or the empty one that a killed first write leaves, is read from a copy.
            copy = sqlite3.connect("", isolation_level=None, check_same_thread=False)
            with closing(copy):
                if version:
                    connection.backup(copy)
                self._migrate(copy, version)
                yield copy

    @contextmanager
    def writing(self, database: PathLike, *, create: bool = False) -> Iterator[sqlite3.Connection]:
        """One transaction, on a file brought up to this version. A failure leaves it as it was."""
        name = str(database)
        if not create:
            self._require_file(name)
        with self._explained(name), closing(self._connect(name, "rwc")) as connection:
            connection.execute("PRAGMA foreign_keys = ON")
            connection.execute("PRAGMA temp_store = FILE")
            # Removing the journal is the commit, so that too must reach the disk.
            connection.execute("PRAGMA synchronous = EXTRA")
            connection.execute("BEGIN IMMEDIATE")
            if not self._version(connection, name):
                # SQLite writes a new file's header last. Killed without one, it would look foreign.
                self._migrate(connection, 0)
                connection.execute("COMMIT")
                connection.execute("BEGIN IMMEDIATE")
            self._migrate(connection, self._version(connection, name))
            yield connection
            connection.execute("COMMIT")

    def _migrate(self, connection: sqlite3.Connection, version: int) -> None:
        for reached, migration in enumerate(self.migrations[version:], start=version + 1):
            for statement in migration:
                connection.execute(statement)
            connection.execute(f"PRAGMA application_id = {self.application_id}")
            connection.execute(f"PRAGMA user_version = {reached}")

    def _connect(self, name: str, mode: str) -> sqlite3.Connection:
        if os.path.isfile(name):  # noqa: PTH113 - never raises
            with closing(_glance_at(name)) as look:
                try:
                    self._version(look, name)
                except sqlite3.DatabaseError as error:
                    # A write in progress, or cut short, looks like damage until it is rolled back.
                    if error.sqlite_errorname != "SQLITE_CORRUPT":
                        raise
        connection = sqlite3.connect(
            f"{_address(name)}?mode={mode}",
            uri=True,
            timeout=_WAIT_SECONDS,
            isolation_level=None,
            check_same_thread=False,
        )
        connection.execute("PRAGMA trusted_schema = OFF")
        return connection

    def _version(self, connection: sqlite3.Connection, name: str) -> int:
        """The file's schema version, or 0 for a file that holds nothing yet."""
        owner, version, changes = (
            int(connection.execute(f"PRAGMA {setting}").fetchone()[0])
            for setting in ("application_id", "user_version", "schema_version")
        )
        if owner != self.application_id:
            journal = connection.execute("PRAGMA journal_mode").fetchone()[0]
            if owner or version or changes or journal == "wal" or Path(f"{name}-wal").exists():
                raise DatabaseError(self.foreign(name))
        if version > len(self.migrations):
            raise DatabaseError(
                "{file} is a database of version {version}, from a newer joaninha, and was left "
                "untouched. Update joaninha to open it.",
                file=name,
                version=version,
            )
        return version

    def _require_file(self, name: str) -> None:
        if not os.path.isfile(name):  # noqa: PTH113 - never raises
            raise DatabaseError(self.missing(name))

    @contextmanager
    def _explained(self, name: str) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            code = getattr(error, "sqlite_errorname", "")
            if code == "SQLITE_NOTADB":
                raise DatabaseError(self.foreign(name)) from None
            if code.startswith("SQLITE_BUSY"):
                raise DatabaseError(
                    "{file} is being used by another program. Try again when it has finished.",
                    file=name,
                ) from None
            raise DatabaseError(
                "The database {file} could not be used ({reason}), and was not changed. Check its "
                "folder, your permissions and the free space, or go back to a copy.",
                file=name,
                reason=str(error),
            ) from None


def now() -> str:
    """The moment, as every store writes it."""
    return datetime.now(UTC).isoformat(timespec="seconds")


def _begin_reading(connection: sqlite3.Connection) -> None:
    """SQLite itself tries ten times a second, and so misses a busy writer's brief pauses."""
    connection.execute("PRAGMA busy_timeout = 3")
    connection.execute("BEGIN")
    deadline = time.monotonic() + _WAIT_SECONDS
    while True:
        try:
            connection.execute("PRAGMA schema_version")
        except sqlite3.OperationalError as error:
            if not error.sqlite_errorname.startswith("SQLITE_BUSY") or time.monotonic() > deadline:
                raise
        else:
            return


def _glance_at(name: str) -> sqlite3.Connection:
    """An ordinary connection may finish another program's journal; this one touches nothing."""
    return sqlite3.connect(f"{_address(name)}?mode=ro&immutable=1", uri=True)


def _address(name: str) -> str:
    # SQLite wants a Windows share's host in the path, not in the address's authority.
    return re.sub(r"^file://(?=[^/])", "file:////", Path(name).absolute().as_uri())
