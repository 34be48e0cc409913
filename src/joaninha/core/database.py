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

_LOCK_TIMEOUT_SECONDS = 30


class DatabaseError(JoaninhaError):
    """The database file cannot be used: it is missing, locked, damaged or not ours."""


@dataclass(frozen=True)
class Schema:
    """One kind of database file, recognised by the `application_id` in its SQLite header.

    Entry n of `migrations` takes a file from version n to n + 1. `missing` and `foreign` build the
    error message for a file that does not exist, and for a file of another kind.
    """

    application_id: int
    migrations: Sequence[Sequence[str]]
    missing: Callable[[str], Message]
    foreign: Callable[[str], Message]

    @contextmanager
    def reading(self, database: PathLike) -> Iterator[sqlite3.Connection]:
        """A read-only connection that sees a consistent snapshot of the records."""
        name = str(database)
        self._require_file(name)
        # SQLite's "ro" mode is avoided because it cannot roll back an interrupted write.
        with self._translate_errors(name), closing(self._connect(name, "rw")) as connection:
            connection.execute("PRAGMA query_only = ON")
            _begin_reading(connection)
            version = self._version(connection, name)
            if version == len(self.migrations):
                yield connection
                return
            # An old or empty file is migrated in a temporary copy, so that reading never writes.
            copy = sqlite3.connect("", isolation_level=None, check_same_thread=False)
            with closing(copy):
                if version:
                    connection.backup(copy)
                self._migrate(copy, version)
                yield copy

    @contextmanager
    def writing(self, database: PathLike, *, create: bool = False) -> Iterator[sqlite3.Connection]:
        """Migrate the file and open one transaction. A failure leaves the records unchanged."""
        name = str(database)
        if not create:
            self._require_file(name)
        with self._translate_errors(name), closing(self._connect(name, "rwc")) as connection:
            connection.execute("PRAGMA foreign_keys = ON")
            connection.execute("PRAGMA temp_store = FILE")
            # A commit takes effect when its journal is deleted. EXTRA syncs that deletion to disk.
            connection.execute("PRAGMA synchronous = EXTRA")
            connection.execute("BEGIN IMMEDIATE")
            if not self._version(connection, name):
                # Commit the header first, or a crash would leave a file that we cannot recognise.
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
            with closing(_open_immutable(name)) as immutable:
                try:
                    self._version(immutable, name)
                except sqlite3.DatabaseError as error:
                    # An unfinished write looks like corruption until it is rolled back.
                    if error.sqlite_errorname != "SQLITE_CORRUPT":
                        raise
        connection = sqlite3.connect(
            f"{_file_uri(name)}?mode={mode}",
            uri=True,
            timeout=_LOCK_TIMEOUT_SECONDS,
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
    def _translate_errors(self, name: str) -> Iterator[None]:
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
    """The current time in UTC, in the format that our databases store."""
    return datetime.now(UTC).isoformat(timespec="seconds")


def _begin_reading(connection: sqlite3.Connection) -> None:
    """Poll for the read lock. SQLite's own retries are too slow to catch a busy writer's pauses."""
    connection.execute("PRAGMA busy_timeout = 3")
    connection.execute("BEGIN")
    deadline = time.monotonic() + _LOCK_TIMEOUT_SECONDS
    while True:
        try:
            connection.execute("PRAGMA schema_version")
        except sqlite3.OperationalError as error:
            if not error.sqlite_errorname.startswith("SQLITE_BUSY") or time.monotonic() > deadline:
                raise
        else:
            return


def _open_immutable(name: str) -> sqlite3.Connection:
    """Open read-only. An ordinary connection may replay another program's journal."""
    return sqlite3.connect(f"{_file_uri(name)}?mode=ro&immutable=1", uri=True)


def _file_uri(name: str) -> str:
    # SQLite needs the host of a Windows network share in the URI's path, not in its authority.
    return re.sub(r"^file://(?=[^/])", "file:////", Path(name).absolute().as_uri())
