"""Finished jobs kept in a file, so that an interrupted run can go on where it stopped.

An answer is filed under a digest of its job, its item and the product's code. Whatever changes
any of those is simply done again, so the file can never give a stale answer.
"""

import dataclasses
import hashlib
import io
import pickle
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import cache, partial
from pathlib import Path
from typing import Any, Self

import numpy as np

from joaninha.core.errors import JoaninhaError
from joaninha.core.files import PathLike, require_writable
from joaninha.core.messages import Message

_APPLICATION_ID = int.from_bytes(b"joaR")
_FOREIGN_BUILDERS = {
    ("datetime", "date"),
    ("numpy", "dtype"),
    ("numpy", "ndarray"),
    ("numpy._core.multiarray", "_reconstruct"),
    ("numpy._core.multiarray", "scalar"),
    ("numpy._core.numeric", "_frombuffer"),
}


class Checkpoint:
    def __init__(self, path: PathLike, job: object, items: Sequence[object]) -> None:
        self._path = Path(path)
        common = _digest((_code_digest(), job))
        self._keys = [_digest((common, item)) for item in items]

    def __enter__(self) -> Self:
        require_writable(self._path)
        fresh = not self._path.is_file() or self._path.stat().st_size == 0
        if not fresh and not self._is_ours():
            raise JoaninhaError(
                "{file} was not made by {@resume}, and is left as it is. Choose another name.",
                file=str(self._path),
            )
        with self._explained():
            self._database = sqlite3.connect(self._path, isolation_level=None)
            self._database.executescript(
                f"BEGIN; PRAGMA application_id = {_APPLICATION_ID};"
                "CREATE TABLE IF NOT EXISTS answers (key TEXT PRIMARY KEY, answer BLOB); COMMIT"
            )
        return self

    def __exit__(self, *_: object) -> None:
        self._database.close()

    def finished(self) -> dict[int, Any]:
        answers = {}
        with self._explained():
            for index, key in enumerate(self._keys):
                found = self._database.execute("SELECT answer FROM answers WHERE key = ?", (key,))
                if row := found.fetchone():
                    # A damaged answer can fail in any way, and is worked out again.
                    with suppress(Exception):
                        answers[index] = _DataOnly(io.BytesIO(row[0])).load()
        return answers

    def keep(self, index: int, answer: object) -> None:
        with self._explained():
            self._database.execute(
                "REPLACE INTO answers VALUES (?, ?)", (self._keys[index], pickle.dumps(answer))
            )

    def _is_ours(self) -> bool:
        with self._explained(), self._path.open("rb") as stream:
            return int.from_bytes(stream.read(72)[68:]) == _APPLICATION_ID

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, OSError) as error:
            raise JoaninhaError(
                "{file} cannot keep the finished fields ({reason}). Delete it or choose another.",
                file=str(self._path),
                reason=str(error),
            ) from None


class _DataOnly(pickle.Unpickler):
    """Builds the product's own records and arrays, so that a file cannot run anything."""

    def find_class(self, module: str, name: str) -> Any:
        if (module, name) in _FOREIGN_BUILDERS:
            return super().find_class(module, name)
        if module.startswith("joaninha.") and "__main__" not in module and name.isidentifier():
            found = super().find_class(module, name)
            ours = isinstance(found, type) and found.__module__ == module
            if ours and (dataclasses.is_dataclass(found) or issubclass(found, tuple | Message)):
                return found
        raise pickle.UnpicklingError(name)


@cache
def _code_digest() -> str:
    package = Path(__file__).parents[2]
    files = sorted([*package.rglob("*.py"), *package.rglob("*.toml")])
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()


def _digest(value: object) -> str:
    return hashlib.sha256(repr(_content(value)).encode()).hexdigest()


def _content(value: Any) -> object:
    """The value as nested lists of plain values. A pickle would differ from run to run."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, partial):
        return _content((value.func, value.args, value.keywords))
    if isinstance(value, Mapping):
        return _content(list(value.items()))
    if isinstance(value, list | tuple):
        return [_content(part) for part in value]
    if dataclasses.is_dataclass(value):
        return [
            _content(getattr(value, part.name)) for part in dataclasses.fields(value) if part.init
        ]
    return f"{value.__module__}.{value.__qualname__}" if callable(value) else value
