"""Score weekly forecasts of soybean rust in commercial fields against "same as last week".

    python benchmarks/rust_forecasts.py [rust-parana.csv] [--every-weekday]

Data: Consórcio Antiferrugem, Paraná, 2020/21 to 2023/24. In each season, forecasts are made at the
end of each week from the third with data, for one and two weeks on, from earlier reports alone.
The score is the weighted interval score on ln(cases + c), where c is 5% of the median positive
week. The forecasts were designed with these four seasons in view, which flatters them. Simulated
seasons, whose shapes the forecasts do not assume, give a second opinion.
"""

import argparse
import tempfile
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from pathlib import Path

import numpy as np

from joaninha.core.results import Floats
from joaninha.disease.alerts.weekly_forecast import forecast_two_weeks
from joaninha.disease.epidemics.fitting import fit_epidemic
from joaninha.disease.records.importing import import_occurrences
from joaninha.disease.records.search import search_occurrences
from joaninha.inference.scoring import baseline_quantiles, interval_score
from joaninha.tables.disease.case_series import SeriesSet, weekly_series, weekly_totals

DATA = Path(__file__).resolve().parents[2] / "shared" / "data" / "disease" / "rust-parana.csv"
SUNDAY = 6
Seasons = dict[int, dict[date, int]]
Forecaster = Callable[[Seasons, int, date], Floats | None]


def by_alerts(seasons: Seasons, season: int, day: date) -> Floats | None:
    known = {when: n for cases in seasons.values() for when, n in cases.items() if when <= day}
    forecast = forecast_two_weeks(known, day)
    return None if forecast is None else forecast.weeks


def by_curves(seasons: Seasons, season: int, day: date) -> Floats | None:
    known = {when: n for when, n in seasons[season].items() if when <= day}
    series = weekly_series("", known, known_from=None, known_until=day)
    (fit,) = fit_epidemic(SeriesSet((series,)), days=14).series
    return fit.forecast if fit.models and series.date_of(series.days[-1]) == day else None


def scored(seasons: Seasons, forecaster: Forecaster, weekday: int) -> Iterator[tuple[float, ...]]:
    """Season, weeks ahead, score, the baseline's score, and whether each interval covered."""
    weekly = {}
    for season, cases in seasons.items():
        end = max(cases) + timedelta(days=(weekday - max(cases).weekday()) % 7)
        weekly[season] = end, weekly_totals(cases, end, (end - min(cases)).days // 7 + 1)
    every = np.concatenate([counts for _, counts in weekly.values()])
    offset = 0.05 * np.median(every[every > 0])
    for season, (end, counts) in weekly.items():
        logs = np.log(counts + offset)
        for seen in range(3, len(counts)):
            quantiles = forecaster(seasons, season, end - timedelta(weeks=len(counts) - seen))
            for ahead in () if quantiles is None else range(min(2, len(counts) - seen)):
                low, quarter, _, three_quarters, high = quantiles[ahead]
                week = seen + ahead
                baseline = baseline_quantiles(np.arange(seen), logs[:seen], week)
                yield (
                    season,
                    ahead + 1,
                    interval_score(np.log(quantiles[ahead] + offset), logs[week]),
                    interval_score(baseline, logs[week]),
                    quarter <= counts[week] <= three_quarters,
                    low <= counts[week] <= high,
                )


def simulated(rng: np.random.Generator) -> Seasons:
    """Four bell-shaped seasons of differing size, date and width, with clustered reporting."""
    seasons, size = {}, rng.lognormal(4.5, 0.8)
    for year in range(2020, 2024):
        peak, width = rng.normal(28, 3), rng.uniform(2, 5)
        shape = np.exp(
            -(np.abs((np.arange(52) - peak) / width) ** 1.5) + rng.normal(0, 0.2, 52).cumsum()
        )
        means = size * rng.lognormal(0, 0.6) * shape / shape.sum()
        counts = rng.poisson(rng.gamma(6, means / 6))
        start = date(year, 7, 1)
        seasons[year] = {start + timedelta(weeks=w): int(n) for w, n in enumerate(counts) if n}
    return seasons


def show(label: str, rows: Floats) -> None:
    relative = rows[:, 2].mean() / rows[:, 3].mean()
    inner, outer = rows[:, 4:].mean(axis=0)
    print(f"{label:<34}{len(rows):>10}{relative:>16.3f}{inner:>11.0%}{outer:>11.0%}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", nargs="?", type=Path, default=DATA)
    parser.add_argument("--every-weekday", action="store_true", help="end the weeks on each day")
    arguments = parser.parse_args()
    print(f"{'':<34}{'forecasts':>10}{'relative score':>16}{'50% cover':>11}{'90% cover':>11}")
    if arguments.data.is_file():
        with tempfile.TemporaryDirectory() as folder:
            db = Path(folder) / "rust.db"
            import_occurrences(arguments.data, db)
            seasons = search_occurrences(db, kind="commercial", limit=0).dated_cases
        weekdays = range(7) if arguments.every_weekday else [SUNDAY]
        rows = np.array([row for day in weekdays for row in scored(seasons, by_alerts, day)])
        show("disease alerts", rows)
        for ahead in (1, 2):
            show(f"  week {ahead}", rows[rows[:, 1] == ahead])
        for season in seasons:
            show(f"  {season}/{season + 1}", rows[rows[:, 0] == season])
        show("disease fit, each season alone", np.array(list(scored(seasons, by_curves, SUNDAY))))
    else:
        print(f"Skipped the rust records: {arguments.data} was not found.")
    rng = np.random.default_rng(1)
    rows = np.array([row for _ in range(4) for row in scored(simulated(rng), by_alerts, SUNDAY)])
    show("disease alerts, simulated seasons", rows)


if __name__ == "__main__":
    main()
