"""From scouting counts to a release plan for biological pest control.

The names in `__all__` are the public interface; every module below this one is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from joaninha.errors import JoaninhaError

__version__ = "0.1.0"

# Loaded on first use, so that `joaninha --help` does not wait for NumPy and Numba.
_HOMES = {
    "JoaninhaError": "errors",
}

__all__ = [
    "JoaninhaError",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'joaninha' has no attribute {name!r}")
    return getattr(import_module(f"joaninha.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
