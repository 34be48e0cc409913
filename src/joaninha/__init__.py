"""From scouting counts to a release plan for biological pest control.

The names in `__all__` are the public interface; every module below this one is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from joaninha.advice.advising import Advice, advise
    from joaninha.advice.field_advice import FieldAdvice
    from joaninha.biology.listing import Systems, systems
    from joaninha.control.comparison import Comparison, compare_laws
    from joaninha.control.game import Game, game, solve_game
    from joaninha.control.laws import Control, control_law
    from joaninha.core.errors import JoaninhaError
    from joaninha.data.counts import Counts, FieldCounts
    from joaninha.disease.alerts.local_alerts import DiseaseAlerts, disease_alerts
    from joaninha.disease.epidemics.fitting import EpidemicFit, fit_epidemic
    from joaninha.disease.records.importing import StoreChange, import_occurrences, undo_import
    from joaninha.disease.records.search import OccurrenceSearch, search_occurrences
    from joaninha.dynamics.analysis import Analysis, analyze
    from joaninha.dynamics.phenology import Phenology, phenology
    from joaninha.dynamics.simulation import Simulation, simulate
    from joaninha.dynamics.stage_simulation import StageSimulation
    from joaninha.inference.backtesting import Backtest, backtest
    from joaninha.inference.efficacy.estimating import Efficacy, efficacy
    from joaninha.inference.field_fit import FieldFit
    from joaninha.inference.fitting import Fit, fit
    from joaninha.inference.forecasting import FieldForecast, Forecast, forecast
    from joaninha.inference.history import History
    from joaninha.inference.history_file import save_history
    from joaninha.inference.learning import learn
    from joaninha.models.loading import load_scenario
    from joaninha.models.scenario import Scenario
    from joaninha.planning.scenario_plan import ScenarioPlan, plan
    from joaninha.tables.counts.reader import read_counts
    from joaninha.tables.disease.case_series import SeriesSet
    from joaninha.tables.disease.series import read_series
    from joaninha.trials.contest import Trial, trial
    from joaninha.trials.crops.contest import CropTrial
    from joaninha.weather.reading import read_weather
    from joaninha.weather.record import Weather

__version__ = "0.1.0"

# Loaded on first use, so that `joaninha --help` does not wait for NumPy and Numba.
_HOMES = {
    "Advice": "advice.advising",
    "Analysis": "dynamics.analysis",
    "Backtest": "inference.backtesting",
    "Comparison": "control.comparison",
    "Control": "control.laws",
    "Counts": "data.counts",
    "CropTrial": "trials.crops.contest",
    "DiseaseAlerts": "disease.alerts.local_alerts",
    "Efficacy": "inference.efficacy.estimating",
    "EpidemicFit": "disease.epidemics.fitting",
    "FieldAdvice": "advice.field_advice",
    "FieldCounts": "data.counts",
    "FieldFit": "inference.field_fit",
    "FieldForecast": "inference.forecasting",
    "Fit": "inference.fitting",
    "Forecast": "inference.forecasting",
    "Game": "control.game",
    "History": "inference.history",
    "JoaninhaError": "core.errors",
    "OccurrenceSearch": "disease.records.search",
    "Phenology": "dynamics.phenology",
    "Scenario": "models.scenario",
    "ScenarioPlan": "planning.scenario_plan",
    "SeriesSet": "tables.disease.case_series",
    "Simulation": "dynamics.simulation",
    "StoreChange": "disease.records.importing",
    "StageSimulation": "dynamics.stage_simulation",
    "Systems": "biology.listing",
    "Trial": "trials.contest",
    "Weather": "weather.record",
    "advise": "advice.advising",
    "analyze": "dynamics.analysis",
    "backtest": "inference.backtesting",
    "compare_laws": "control.comparison",
    "control_law": "control.laws",
    "disease_alerts": "disease.alerts.local_alerts",
    "efficacy": "inference.efficacy.estimating",
    "fit": "inference.fitting",
    "fit_epidemic": "disease.epidemics.fitting",
    "forecast": "inference.forecasting",
    "game": "control.game",
    "import_occurrences": "disease.records.importing",
    "learn": "inference.learning",
    "load_scenario": "models.loading",
    "phenology": "dynamics.phenology",
    "plan": "planning.scenario_plan",
    "read_counts": "tables.counts.reader",
    "read_series": "tables.disease.series",
    "read_weather": "weather.reading",
    "save_history": "inference.history_file",
    "search_occurrences": "disease.records.search",
    "simulate": "dynamics.simulation",
    "solve_game": "control.game",
    "systems": "biology.listing",
    "trial": "trials.contest",
    "undo_import": "disease.records.importing",
}

__all__ = [
    "Advice",
    "Analysis",
    "Backtest",
    "Comparison",
    "Control",
    "Counts",
    "CropTrial",
    "DiseaseAlerts",
    "Efficacy",
    "EpidemicFit",
    "FieldAdvice",
    "FieldCounts",
    "FieldFit",
    "FieldForecast",
    "Fit",
    "Forecast",
    "Game",
    "History",
    "JoaninhaError",
    "OccurrenceSearch",
    "Phenology",
    "Scenario",
    "ScenarioPlan",
    "SeriesSet",
    "Simulation",
    "StageSimulation",
    "StoreChange",
    "Systems",
    "Trial",
    "Weather",
    "advise",
    "analyze",
    "backtest",
    "compare_laws",
    "control_law",
    "disease_alerts",
    "efficacy",
    "fit",
    "fit_epidemic",
    "forecast",
    "game",
    "import_occurrences",
    "learn",
    "load_scenario",
    "phenology",
    "plan",
    "read_counts",
    "read_series",
    "read_weather",
    "save_history",
    "search_occurrences",
    "simulate",
    "solve_game",
    "systems",
    "trial",
    "undo_import",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'joaninha' has no attribute {name!r}")
    return getattr(import_module(f"joaninha.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
