"""Finished jobs saved in a file, so that an interrupted run can be resumed.

Each answer is stored under a hash of its job, its item and joaninha's source code. If any of those
changes, the job is run again, so the file never gives a stale answer.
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
_ALLOWED_EXTERNAL_NAMES = {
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
        with self._translate_errors():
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
        with self._translate_errors():
            for index, key in enumerate(self._keys):
                found = self._database.execute("SELECT answer FROM answers WHERE key = ?", (key,))
                if row := found.fetchone():
                    # Unpickling a damaged answer can raise anything. That job is then run again.
                    with suppress(Exception):
                        answers[index] = _RestrictedUnpickler(io.BytesIO(row[0])).load()
        return answers

    def keep(self, index: int, answer: object) -> None:
        with self._translate_errors():
            self._database.execute(
                "REPLACE INTO answers VALUES (?, ?)", (self._keys[index], pickle.dumps(answer))
            )

    def _is_ours(self) -> bool:
        with self._translate_errors(), self._path.open("rb") as stream:
            return int.from_bytes(stream.read(72)[68:]) == _APPLICATION_ID

    @contextmanager
    def _translate_errors(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, OSError) as error:
            raise JoaninhaError(
                "{file} cannot keep the finished fields ({reason}). Delete it or choose another.",
                file=str(self._path),
                reason=str(error),
            ) from None


class _RestrictedUnpickler(pickle.Unpickler):
    """Loads only joaninha's data classes, dates and arrays, so that a file cannot run code."""

    def find_class(self, module: str, name: str) -> Any:
        if (module, name) in _ALLOWED_EXTERNAL_NAMES:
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
    return hashlib.sha256(repr(_canonical(value)).encode()).hexdigest()


def _canonical(value: Any) -> object:
    """`value` as nested lists of plain values, for hashing. A pickle would differ between runs."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, partial):
        return _canonical((value.func, value.args, value.keywords))
    if isinstance(value, Mapping):
        return _canonical(list(value.items()))
    if isinstance(value, list | tuple):
        return [_canonical(part) for part in value]
    if dataclasses.is_dataclass(value):
        return [
            _canonical(getattr(value, part.name)) for part in dataclasses.fields(value) if part.init
        ]
    return f"{value.__module__}.{value.__qualname__}" if callable(value) else value
