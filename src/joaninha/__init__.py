"""From scouting counts to a release plan for biological pest control.

The names in `__all__` are the public interface; every module below this one is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from joaninha.advice.advising import advise
    from joaninha.control.comparison import compare_laws
    from joaninha.control.game import game, solve_game
    from joaninha.control.laws import control_law
    from joaninha.control.planning import plan
    from joaninha.dynamics.analysis import analyze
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
    "analyze": "dynamics.analysis",
    "backtest": "inference.backtesting",
    "compare_laws": "control.comparison",
    "control_law": "control.laws",
    "fit": "inference.fitting",
    "forecast": "inference.forecasting",
    "game": "control.game",
    "learn": "inference.beliefs",
    "load_scenario": "models.loading",
    "plan": "control.planning",
    "read_counts": "tables.reader",
    "save_history": "inference.history_file",
    "simulate": "dynamics.simulation",
    "solve_game": "control.game",
}

__all__ = [
    "JoaninhaError",
    "advise",
    "analyze",
    "backtest",
    "compare_laws",
    "control_law",
    "fit",
    "forecast",
    "game",
    "learn",
    "load_scenario",
    "plan",
    "read_counts",
    "save_history",
    "simulate",
    "solve_game",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'joaninha' has no attribute {name!r}")
    return getattr(import_module(f"joaninha.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
