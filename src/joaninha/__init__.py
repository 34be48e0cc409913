"""From scouting counts to a release plan for biological pest control.

The names in `__all__` are the public interface; every module below this one is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from joaninha.advice.advising import advise
    from joaninha.control.planning import plan
    from joaninha.dynamics.simulation import simulate
    from joaninha.errors import JoaninhaError
    from joaninha.inference.backtesting import backtest
    from joaninha.inference.beliefs import learn
    from joaninha.inference.fitting import fit
    from joaninha.inference.forecasting import forecast
    from joaninha.inference.history_file import save_history
    from joaninha.models.loading import load_scenario
    from joaninha.tables.reader import read_counts

__version__ = "0.1.0"

# Loaded on first use, so that `joaninha --help` does not wait for NumPy and Numba.
_HOMES = {
    "JoaninhaError": "errors",
    "advise": "advice.advising",
    "backtest": "inference.backtesting",
    "fit": "inference.fitting",
    "forecast": "inference.forecasting",
    "learn": "inference.beliefs",
    "load_scenario": "models.loading",
    "plan": "control.planning",
    "read_counts": "tables.reader",
    "save_history": "inference.history_file",
    "simulate": "dynamics.simulation",
}

__all__ = [
    "JoaninhaError",
    "advise",
    "backtest",
    "fit",
    "forecast",
    "learn",
    "load_scenario",
    "plan",
    "read_counts",
    "save_history",
    "simulate",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'joaninha' has no attribute {name!r}")
    return getattr(import_module(f"joaninha.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
