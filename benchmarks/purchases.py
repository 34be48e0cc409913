"""Does `advise` buy less needlessly than a rule on the last count, and do seeds agree?

Every visit below the threshold is replayed from the rows up to it. An outbreak is a count above the
threshold in the next three weeks, and a purchase with none is needless. The rule buys from some
count up: the highest that foresees as many outbreaks as `advise` did, chosen with hindsight.

Usage: python benchmarks/purchases.py [replay|seeds] [FILE_OF_COUNTS ...]
The replay takes about twenty minutes of one core.
"""

import sys
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from joaninha import advise, read_counts
from joaninha.core.parallel.workers import JobExecutor
from joaninha.data.counts import Counts, FieldCounts

SHARED = Path(__file__).resolve().parents[2] / "shared"
ALFALFA = [SHARED / "data" / "counts" / f"alfalfa-{years}.csv" for years in ("2001", "2011-2014")]
CENTILES = (75, 90)
DAYS, LEAST_VISITS, SEEDS = 21, 3, 6
RISK_BANDS = (0.0, 0.1, 0.3, 0.5, 0.7, 1.01)
# The nearest preset for each of the situations, by the start of its name.
PRESETS: dict[str, dict[str, Any]] = {
    "soybean": {"system": "soybean", "threshold": 20, "row_spacing": 0.5},
    "stink-bug": {"system": "soybean", "threshold": 2, "row_spacing": 0.5},
    "sugarcane": {"system": "sugarcane"},
    "maize-season": {"system": "maize"},
    "citrus": {"system": "citrus", "threshold": 30},
    "mite": {"threshold": 10},
}


class Replayed(NamedTuple):
    last_count: float
    risk: float
    bought: bool
    outbreak: bool


def replayed(threshold: float, field: FieldCounts) -> list[Replayed]:
    visits = []
    for seen in range(LEAST_VISITS, len(field.days)):
        today, count = field.days[seen - 1], field.pest[seen - 1]
        coming = field.pest[(field.days > today) & (field.days <= today + DAYS)]
        if count < threshold and np.isfinite(coming).any():
            so_far = Counts((field.first_visits(seen),))
            (advice,) = advise(so_far, threshold=threshold, days=DAYS, workers=1).fields
            risk = np.nan if advice.risk_without is None else advice.risk_without
            bought = advice.decision == "release"
            visits.append(Replayed(count, risk, bought, bool((coming > threshold).any())))
    return visits


def replay(file: Path) -> None:
    fields = read_counts(file).fields
    for centile in CENTILES:
        threshold = float(np.nanpercentile(np.concatenate([one.pest for one in fields]), centile))
        by_field = JobExecutor().map(partial(replayed, threshold), fields)
        visits = [one for part in by_field for one in part]
        counts, risks, bought, outbreak = map(np.array, zip(*visits, strict=True))
        print(f"{file.stem}, threshold {threshold:.3g} (centile {centile} of its counts)")
        print(f"  {len(visits)} visits below it, {outbreak.sum()} before an outbreak")
        foreseen = int((bought & outbreak).sum())
        print(f"  advise: {foreseen} foreseen, {(bought & ~outbreak).sum()} needless purchases")
        level = np.sort(counts[outbreak])[-foreseen] if foreseen else np.inf
        ruled = counts >= level
        print(
            f"  buy from a count of {level:.3g}: {(ruled & outbreak).sum()} foreseen, "
            f"{(ruled & ~outbreak).sum()} needless purchases"
        )
        for low, high in pairwise(RISK_BANDS):
            if (band := (risks >= low) & (risks < high)).any():
                print(
                    f"  stated risk {risks[band].mean():4.0%}, came true "
                    f"{outbreak[band].mean():4.0%} ({band.sum()} visits)",
                    flush=True,
                )


def compare_seeds(counts: str | Path, options: dict[str, Any]) -> None:
    fields = [advise(counts, seed=seed, **options).fields[0] for seed in range(SEEDS)]
    answers = sorted({f"{one.decision} ({one.action})" for one in fields})
    line = f"{Path(counts).stem:<24}{' or '.join(answers):<30}"
    firsts = [one.plan.releases[0] for one in fields if one.plan and one.plan.releases]
    if firsts:
        low, high = min(one.amount for one in firsts), max(one.amount for one in firsts)
        kind = "firm" if firsts[0].firm else "provisional"
        line += f"first dose, {kind}: {low:.3g} to {high:.3g} ({high / low - 1:.0%})"
    print(line, flush=True)


if __name__ == "__main__":
    part, *files = sys.argv[1:] or ["both"]
    if part != "replay":
        compare_seeds("example:ijui", {"system": "soybean", "threshold": 60})
        compare_seeds("example:cruz-alta", {"system": "soybean", "threshold": 120})
        for start, given in PRESETS.items():
            for sheet in sorted((SHARED / "situations").glob(f"{start}*.csv")):
                compare_seeds(sheet, given)
    if part != "seeds":
        for path in map(Path, files or ALFALFA):
            if not path.exists():
                sys.exit(f"{path} was not found. Give the files of counts.")
            replay(path)
