"""Learn a prior from past fields once, to keep and use for many forecasts."""

from collections.abc import Sequence
from typing import Unpack

from joaninha.biology.reading_hints import reading_hints
from joaninha.core.arguments import checked
from joaninha.core.parallel.workers import JobExecutor, Progress
from joaninha.core.results import DEFAULT_SEED
from joaninha.inference.history import History
from joaninha.inference.history_file import saved_history
from joaninha.inference.model_choice import (
    Measures,
    ModelOptions,
    SystemSource,
    measured,
    model_for,
)
from joaninha.models.loading import ScenarioSource
from joaninha.tables.counts.reader import CountsSource, read_counts
from joaninha.weather.reading import WeatherSource


@checked
def learn(
    counts: CountsSource,
    *,
    model: ScenarioSource | None = None,
    system: SystemSource | None = None,
    weather: WeatherSource | None = None,
    temperature: float | None = None,
    agent: str | Sequence[str] | None = None,
    seed: int = DEFAULT_SEED,
    workers: int | None = None,
    progress: Progress | None = None,
    **measures: Unpack[Measures],
) -> History:
    """Learn a prior from past seasons or neighbouring fields, for use as `history=`.

    Recorded releases and untreated units teach it how well the agent works.

    Args:
        counts: a sheet's path, a pandas or Polars frame, or the result of `read_counts`.
        model: one model of the catalogue, or a file of equations, to be used alone.
        system: a crop system, a paper's preset, or the file of either.
        weather: temperatures, as a file or the result of `read_weather`; for a crop system.
        temperature: the daily mean, in °C, of the days without weather.
        agent: the agent of a recorded release that names none.
        seed: of the random draws; the same seed gives the same answer.
        workers: processes to use; by default as many as pay.
        progress: called with the fields done and the fields in all.
        **measures: for a crop system, how the counts were made.

    Keyword Args:
        unit: what a count is per, such as "m2", "cloth" or "plant".
        row_spacing: metres between rows.
        plant_density: plants a hectare.
        sample_area: the m² that one sample covers.
        start: the date of day 0, where days are numbers.

    Returns:
        The prior, which `save_history` writes to a file.

    Raises:
        JoaninhaError: for a sheet or an argument that cannot be used.
    """
    if saved := saved_history(counts):
        return saved
    sheet, practice = measured(read_counts(counts, **reading_hints(system)), measures)
    executor = JobExecutor(progress, workers)
    options = ModelOptions(system, model, None, None, weather, temperature, agent, seed=seed)
    pest_model, _ = model_for(sheet, options, practice, executor)
    return pest_model.learn(sheet, executor)
