"""Do a crop system's intervals of the next count cover it? The target for 90% is 85 to 95%.

Fields come from the model's own prior, and from the trial's cohorts, which the fit does not assume.
Each gives one forecast, from a visit drawn at random. A count on an interval's end is inside it, so
runs of zeros raise the coverage: "seen" keeps the fields whose last count was not zero. The score
is the weighted interval score of logarithms, over that of "same as the last visit".
"""

import argparse
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.special import softmax

from joaninha import forecast
from joaninha.biology.loading import load_system, system_names
from joaninha.data.counts import Counts, FieldCounts
from joaninha.inference.backtesting import LEAST_VISITS_SEEN, score_offset
from joaninha.inference.scoring import QUANTILE_NAMES, baseline_quantiles, interval_score
from joaninha.inference.stages.gauges import as_recorded
from joaninha.inference.stages.model import LifeStageModel
from joaninha.inference.stages.posterior import counting_error
from joaninha.trials.crops.cohorts import TrueField
from joaninha.trials.crops.scouting import ScoutingLog, usual_pressure, visit
from joaninha.trials.crops.season import draw_season
from joaninha.trials.crops.setting import TrialSetting

MOST_VISITS = 12


def from_cohorts(setting: TrialSetting, number: int, seed: int) -> Iterator[FieldCounts]:
    pressure, gap = usual_pressure(setting), setting.system.scouting_days
    for index in range(number):
        truth, sheet = (
            TrueField(draw_season(setting, pressure, [seed, 2, index])),
            ScoutingLog(setting),
        )
        for day in range(0, setting.days + 1, gap)[:MOST_VISITS]:
            visit(truth, sheet, day)
        yield sheet.counts(str(index))


def from_prior(
    prior: LifeStageModel, like: FieldCounts, number: int, rng: np.random.Generator
) -> Iterator[FieldCounts]:
    """The prior takes its scale from a field's counts, so it is that of one infested field."""
    field = prior.field_of(like)
    posterior = prior.posterior(field, 1)
    fit, levels = posterior.fit, np.array([mode.noise for mode in posterior.modes])
    rows = fit.prior.timeline.rows(like.days)
    for index in range(number):
        noise = rng.choice(levels, p=softmax(-np.square(levels) / 2))
        means = fit.expected(rng.standard_normal((fit.prior.past_size, 1)), noise)
        values = {}
        for one, mean in zip(fit.observed, means, strict=True):
            found = as_recorded(one.kind, one.drawn(mean[:, 0], counting_error(noise), rng))
            values[one.kind] = like.values(one.kind).copy()
            values[one.kind][np.isin(rows, one.rows)] = found * field.find(one.kind).size
        yield replace(like.with_values(**values), field=str(index))


def report(
    label: str, prior: LifeStageModel, fields: list[FieldCounts], rng: np.random.Generator
) -> None:
    system = prior.system
    visits = rng.integers(LEAST_VISITS_SEEN, len(fields[0].days), len(fields))
    known = Counts(tuple(map(FieldCounts.first_visits, fields, visits)))
    forecasts = forecast(known, system=system, days=system.scouting_days, workers=1).fields
    whole = [prior.field_of(one).counts for one in fields]
    offset, rows = score_offset(whole), []
    for field, seen, ahead in zip(whole, visits, forecasts, strict=True):
        if len(ahead.days):
            logs = np.log(field.pest + offset)
            ours = np.log([getattr(ahead.count, name)[-1] + offset for name in QUANTILE_NAMES])
            naive = baseline_quantiles(field.days[:seen], logs[:seen], field.days[seen])
            scores = interval_score(np.array([ours, naive]), logs[seen])
            rows.append([*(logs[seen] - ours).round(9), *scores, field.pest[seen - 1] > 0])
    over5, over25, _, over75, over95, our_score, naive_score, present = np.transpose(rows)
    wide, narrow = (over5 >= 0) & (over95 <= 0), (over25 >= 0) & (over75 <= 0)
    shares = (wide, over5 < 0, over95 > 0, narrow, wide[present > 0], narrow[present > 0])
    print(
        f"{system.name:<22}{label:<9}{len(rows):>6}",
        *(f"{share.mean():>7.0%}" for share in shares),
        f"{our_score.sum() / naive_score.sum():>7.2f}",
        flush=True,
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("systems", nargs="*", default=system_names())
    parser.add_argument("--fields", type=int, default=200)
    parser.add_argument("--truth", choices=["prior", "cohorts"], help="by default both")
    parser.add_argument("--seed", type=int, default=2026)
    arguments = parser.parse_args()
    columns = ("in 90%", "under", "over", "in 50%", "90 seen", "50 seen", "score")
    print(f"{'system':<22}{'truth':<9}fields", *(f"{name:>7}" for name in columns))
    for name in arguments.systems:
        model = LifeStageModel(load_system(name))
        harder = list(from_cohorts(TrialSetting(model.system), arguments.fields, arguments.seed))
        if arguments.truth != "cohorts":
            generator = np.random.default_rng(arguments.seed)
            usual = max(harder, key=lambda one: np.count_nonzero(one.pest))
            drawn = list(from_prior(model, usual, arguments.fields, generator))
            report("prior", model, drawn, generator)
        if arguments.truth != "prior":
            report("cohorts", model, harder, np.random.default_rng(arguments.seed))
