"""Compiled modules, kept between runs in the user's cache folder.

An entry is built in a private folder, sealed with a checksum, and moved into place in one step.
Nothing is loaded from an entry whose seal does not match, and a cache that cannot be written
costs only the time to compile again.
"""

import contextlib
import hashlib
import importlib.util
import logging
import shutil
import sys
import tempfile
import threading
from functools import cache
from pathlib import Path
from types import ModuleType

import llvmlite.binding
import numba
import numpy as np

from joaninha.core.files import cache_folder
from joaninha.core.messages import Message

_SEAL = "seal"
_loading = threading.Lock()
_loaded: dict[str, ModuleType] = {}


def load_compiled(source: str) -> ModuleType:
    """Import a module whose Numba functions compile as it loads."""
    with _loading:
        if source not in _loaded:
            digest = hashlib.sha256((_toolchain() + source).encode()).hexdigest()
            name = f"joaninha_compiled_{digest[:24]}"
            _loaded[source] = _load_entry(name) or _build_entry(name, source)
        return _loaded[source]


@cache
def load_compiled_file(file: Path) -> ModuleType:
    return load_compiled(file.read_text(encoding="utf-8"))


@cache
def _toolchain() -> str:
    """Everything but the source that the machine code depends on."""
    lanes = (Path(__file__).parent / "lanes.py").read_text(encoding="utf-8")
    processor = llvmlite.binding.get_host_cpu_name()
    with contextlib.suppress(RuntimeError):
        processor += llvmlite.binding.get_host_cpu_features().flatten()
    return "\n".join((sys.version, numba.__version__, np.__version__, processor, lanes))


def _load_entry(name: str) -> ModuleType | None:
    entry = cache_folder() / name
    try:
        if (entry / _SEAL).read_bytes() == _checksum(entry):
            return _import(name, entry)
    except (OSError, RuntimeError):  # Numba raises the latter when it may not write anywhere.
        pass
    shutil.rmtree(entry, ignore_errors=True)
    return None


def _build_entry(name: str, source: str) -> ModuleType:
    logging.getLogger("joaninha").info(
        Message("Compiling the model. This happens once, and takes some seconds.")
    )
    try:
        cache_folder().mkdir(parents=True, exist_ok=True)
        return _build_in(cache_folder(), name, source)
    except OSError:
        return _build_in(None, name, source)


def _build_in(parent: Path | None, name: str, source: str) -> ModuleType:
    workshop = Path(tempfile.mkdtemp(prefix="building-", dir=parent))
    try:
        (workshop / f"{name}.py").write_text(source, encoding="utf-8")
        module = _import(name, workshop)
        if parent is not None:
            (workshop / _SEAL).write_bytes(_checksum(workshop))
            # This fails if another process got there first, and its entry is as good.
            with contextlib.suppress(OSError):
                workshop.rename(parent / name)
        return module
    finally:
        shutil.rmtree(workshop, ignore_errors=True)


def _import(name: str, folder: Path) -> ModuleType:
    file = folder / f"{name}.py"
    module = ModuleType(name)
    module.__file__ = str(file)
    sys.modules[name] = module
    # Not through the import system, whose bytecode files would lie outside the seal.
    exec(compile(importlib.util.decode_source(file.read_bytes()), file, "exec"), vars(module))
    return module


def _checksum(folder: Path) -> bytes:
    digest = hashlib.sha256()
    for file in sorted(folder.rglob("*")):
        if file.suffix in (".py", ".nbi", ".nbc"):
            digest.update(file.name.encode() + file.read_bytes())
    return digest.hexdigest().encode()
