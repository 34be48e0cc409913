"""Forecasts of the public counts against "same as the last visit", and what history teaches.

Usage: python benchmarks/backtests.py [--data FOLDER] [PART ...]
"""

import argparse
import sys
from dataclasses import replace
from pathlib import Path
from statistics import geometric_mean

import numpy as np
from simulated_counts import late_collapse, precise_growth

from joaninha import backtest, forecast, learn, read_counts
from joaninha.data.counts import Counts, FieldCounts
from joaninha.data.events import Event
from joaninha.inference.backtesting import LEAST_VISITS_SEEN, Score, score_offset
from joaninha.inference.state_space.model import equation_model
from joaninha.inference.state_space.projection import project

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


def show(name: str, score: Score) -> float:
    print(
        f"  {name:<28} forecasts {score.forecasts:>3}  score {score.relative_wis:.3f}  "
        f"cover {score.coverage50:.1%} and {score.coverage90:.1%}",
        flush=True,
    )
    return score.relative_wis


def three_files(data: Path, *, with_history: bool, model: str | None = None) -> None:
    scores = [
        show(
            file.stem,
            backtest(file, model=model, history=file if with_history else None).next_visit,
        )
        for file in sorted((data / "counts").glob("*.csv"))
    ]
    print(f"  geometric mean {geometric_mean(scores):.3f}")


def alone(data: Path) -> None:
    """Without history"""
    three_files(data, with_history=False)


def neighbours(data: Path) -> None:
    """With the other fields as history: their later counts give away the weather and the cuts"""
    three_files(data, with_history=True)


def no_enemy(data: Path) -> None:
    """The model with no enemy effect alone, without history"""
    three_files(data, with_history=False, model="no-enemy-effect")


def life_stages(data: Path) -> None:
    """Under greenhouse-aphid, without history"""
    files = ("counts/cages", "trials/wasp-cages-two-temperatures", "trials/ladybird-cages")
    for file in (data / f"{name}.csv" for name in files):
        show(file.stem, backtest(file, system="greenhouse-aphid").next_visit)


def other_years(data: Path) -> None:
    """With only the other years as history, as a grower would have it"""
    sheet = read_counts(data / "counts" / "alfalfa-2011-2014.csv")
    history, forecasts = learn(sheet), []
    for year in sorted({one.field[:4] for one in sheet.fields}):
        others = tuple(past for past in history.fields if past.field[:4] != year)
        fields = Counts(tuple(one for one in sheet.fields if one.field[:4] == year))
        for field in backtest(fields, history=replace(history, fields=others)).fields:
            forecasts += [one for one in field.forecasts if one.ahead == 1]
    show("alfalfa-2011-2014", Score.of(forecasts, score_offset(sheet.fields)))


def simulated(_: Path) -> None:
    """Simulated fortnightly counts with a late collapse, and precise counts"""
    rng = np.random.default_rng(2026)
    past = Counts(tuple(one for _ in range(3) for one in late_collapse(5, rng)))
    seasons = Counts(tuple(one for _ in range(4) for one in late_collapse(3, rng)))
    show("late collapse", backtest(seasons).next_visit)
    show("  with three other years", backtest(seasons, history=past).next_visit)
    show("precise growth", backtest(Counts(precise_growth(6, rng))).next_visit)


def laboratory(data: Path) -> None:
    """Laboratory counts, without history"""
    show("ladybird-cages", backtest(data / "trials" / "ladybird-cages.csv").next_visit)
    table = np.genfromtxt(data / "raw" / "rotifer-algae-C1.csv", delimiter=",", skip_header=1)
    months = (FieldCounts.of(str(at), *table[at : at + 30, :3].T) for at in range(0, 360, 60))
    show("rotifer-algae, six months", backtest(Counts(tuple(months))).next_visit)


def releases(data: Path) -> None:
    """One wasp on 20 aphids, with blocks 1C and 1P as history; at one, two and three weeks"""
    sheet = read_counts(data / "trials" / "wasp-cages.csv")
    cages = tuple(one for one in sheet.fields if one.field.startswith("1"))
    weeks = np.array([7, 14, 21])
    control = FieldCounts.of("control", np.zeros(1), np.array([20.0]), np.array([np.nan]))
    treated = replace(control, field="treated", events=(Event(0.0, "release", 1.0),))
    found = forecast(Counts((control, treated)), days=21, history=Counts(cages)).fields
    measured = [
        np.median([np.interp(weeks, one.days, one.pest) for one in arm], axis=0)
        for arm in ([c for c in cages if not c.events], [c for c in cages if c.events])
    ]
    foretold = [one.density.q50[weeks - 1] for one in found]
    for name, (without, with_wasp) in {"measured": measured, "forecast": foretold}.items():
        print(
            f"  {name} medians: controls {without.round()}, ratio {(with_wasp / without).round(2)}"
        )


def risks(data: Path) -> None:
    """Stated chance that a count of the next three weeks passes the file's upper 30, 20 or 10%"""
    cases = {
        file.stem: _stated_and_passed(read_counts(file))
        for file in sorted((data / "counts").glob("alfalfa*.csv"))
    }
    for name, (stated, passed) in (cases | {"both": np.hstack(list(cases.values()))}).items():
        bands = np.digitize(stated, [0.1, 0.3, 0.5])
        cells = (
            f"{stated[kept].mean():.0%} -> {passed[kept].mean():.0%} of {kept.sum()}"
            for kept in (bands == band for band in np.unique(bands))
        )
        print(f"  {name:<18} {';  '.join(cells)}", flush=True)


def _stated_and_passed(sheet: Counts) -> np.ndarray:
    thresholds = np.nanquantile(np.concatenate([one.pest for one in sheet.fields]), [0.7, 0.8, 0.9])
    field_prior, rng, cases = equation_model(), np.random.default_rng(0), []
    for counts in sheet.fields:
        posterior = None
        for visits in range(LEAST_VISITS_SEEN, len(counts.days)):
            today, above = counts.days[visits - 1], thresholds[thresholds > counts.pest[visits - 1]]
            later = (counts.days > today) & (counts.days <= today + 21) & np.isfinite(counts.pest)
            if later.any() and len(above):
                posterior = field_prior.next_posterior(posterior, counts.first_visits(visits), 100)
                times = np.union1d(today + np.arange(22.0), counts.days[later])
                projection = project(posterior, times, 600, rng)
                pest = projection.run()[np.searchsorted(times, counts.days[later])]
                peaks, seen = projection.counted(pest, rng).max(axis=0), counts.pest[later].max()
                cases += [((peaks > level).mean(), seen > level) for level in above]
    return np.array(cases).T


if __name__ == "__main__":
    parts = (alone, neighbours, other_years, no_enemy, life_stages)
    parts += (simulated, laboratory, releases, risks)
    by_name = {part.__name__: part for part in parts}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(by_name))
    parser.add_argument("--data", type=Path, default=DATA, help="holds counts/, trials/ and raw/")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(by_name):
        parser.error(f"no such part: {', '.join(unknown)}")
    if not (arguments.data / "counts").is_dir():
        sys.exit("No counts were found. Give the folder that holds them with --data.")
    for name in arguments.parts or by_name:
        print(by_name[name].__doc__)
        by_name[name](arguments.data)
