"""A contest of release policies on simulated seasons, in which they see only the counts."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import ClassVar

import numpy as np

from joaninha.advice.free_dose.replanning import visit_of
from joaninha.advice.request import Request
from joaninha.biology.loading import as_system
from joaninha.biology.system import CropSystem
from joaninha.core import limits
from joaninha.core.arguments import checked
from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Notice, Parameter
from joaninha.core.parallel.workers import JobExecutor, Progress
from joaninha.core.results import DEFAULT_SEED, Floats, Result
from joaninha.data.counts import FieldCounts
from joaninha.data.events import Event
from joaninha.data.practice import Practice
from joaninha.inference.model_choice import as_scenario, unused_without_system
from joaninha.inference.state_space.model import EquationModel, equation_model
from joaninha.inference.state_space.posterior import Posterior
from joaninha.models.loading import ScenarioSource, load_scenario
from joaninha.models.scenario import Scenario
from joaninha.models.zero_growth import zero_growth_density
from joaninha.planning.orders import Terms
from joaninha.planning.schedule import Schedule, Task
from joaninha.planning.schedule_doses import least_doses
from joaninha.trials.crops.contest import CropTrial, crop_setting, crop_trial
from joaninha.trials.rivals import RIVALS, Rival, Settings, tuned
from joaninha.trials.scores import Standing, standing_of
from joaninha.trials.seasons import WEEK, Crop, Record, Seasons, SeasonTotals

# Fewer than `advise` takes, since a trial makes thousands of plans.
_EFFECTIVE_DRAWS, _FUTURES = 100, 400
_EARLY_VISITS = 5
_TUNING_SEASONS = (100, 500)
_MOST_SEASONS, _FEW_SEASONS = 10_000, 100
_DAYS = 84


@dataclass(frozen=True, eq=False)
class Trial(Result):
    """`best_rival` used the fewest insects, of the rules that did as well as replanning."""

    view: ClassVar[str] = "trials.trial"

    scenario: Scenario
    seasons: int
    tuning_seasons: int
    days: int
    risk: float
    spread: float
    error: float
    policies: dict[str, Standing]
    best_rival: str
    warnings: tuple[Notice, ...]


@checked
def trial(
    scenario: ScenarioSource | CropSystem,
    *,
    seasons: int = 30,
    days: float = _DAYS,
    risk: float = 0.1,
    spread: float = 0.3,
    error: float = 0.2,
    threshold: float | None = None,
    values: Mapping[str, float] | None = None,
    price: Mapping[str, float] | None = None,
    seed: int = DEFAULT_SEED,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Trial | CropTrial:
    """Play the advice and its rivals on the same simulated seasons.

    A crop system's rivals are doing nothing, a calendar and its guide's own rule. A scenario's are
    doing nothing, three tuned rules and an oracle.

    Args:
        scenario: a crop system, a paper's preset, or the file of either.
        seasons: how many are played, from 2 to 10,000; 200 give a firm comparison.
        days: the length of a scenario's season, from 14 to 366. A crop system has its own.
        risk: the accepted chance, from 0.01 to 0.5, with which replanning follows `advise`.
        spread: the deviation, in logarithms, of a season's parameters from the scenario's; in a
            crop system, of the pest's death rates.
        error: the deviation, in logarithms, of a count from the true density.
        threshold: the action threshold in the unit of the pest, in place of the scenario's. For
            a crop system with no guide it is 10 by default.
        values: parameters that replace the scenario's, by name.
        price: what one use of each agent of a crop system costs, in money a hectare.
        seed: of the random draws; the same seed gives the same answer.
        workers: processes to use; by default as many as pay.
        progress: called with the seasons done and the seasons in all.

    Returns:
        For each of its `policies`, the insects released, the seasons above the threshold and the
        pest-days above it, with intervals. For a crop system: the cost, releases, applications,
        sprays, visits and seasons lost.

    Raises:
        JoaninhaError: for an argument out of range, or a scenario whose enemy cannot stop the pest.
    """
    limits.require_between(Parameter("seasons"), seasons, 2, _MOST_SEASONS)
    limits.require_between(Parameter("days"), days, 2 * WEEK, 366)
    limits.require_between(Parameter("risk"), risk, 0.01, 0.5)
    limits.require_between(Parameter("spread"), spread, 0, 1)
    limits.require_between(Parameter("error"), error, 0, 1)
    if system := as_system(scenario):
        if values or days != _DAYS:
            raise JoaninhaError(
                "The trial of {system} takes its season and values from the system's file. Leave "
                "out {name}.",
                system=system.name,
                name=Parameter("values" if values else "days"),
            )
        setting, executor = (
            crop_setting(system, threshold, spread, error),
            JobExecutor(progress, workers),
        )
        return crop_trial(setting, seasons, risk, price or {}, seed, executor)
    chosen = load_scenario(as_scenario(scenario)).with_values(values, threshold=threshold)
    crop = _crop(chosen, int(days))
    equations = _lighter(equation_model(system=crop.scenario, seed=seed))
    practice = Practice(harvest=float(crop.days), max_dose=crop.scenario.max_dose)
    request = Request(crop.threshold, risk, terms=Terms(practice=practice))
    judged = Seasons.drawn(crop, int(seasons), spread, error, [seed, 0])
    tuning_size = int(np.clip(2.5 * seasons, *_TUNING_SEASONS))
    tuning = Seasons.drawn(crop, tuning_size, spread, error, [seed, 1])

    each_season = [judged.taken([place]) for place in range(judged.number)]
    pairs = JobExecutor(progress, workers).map(
        partial(_replanning_and_oracle, equations, request), each_season
    )
    replanning, oracle = (_joined(tallies) for tallies in zip(*pairs, strict=True))
    allowed = int(replanning.above.sum())
    entries = JobExecutor(None, workers).map(partial(_entry, tuning, judged, allowed, seed), RIVALS)
    rivals = {rival.name: entry for rival, entry in zip(RIVALS, entries, strict=True) if entry}
    best = min(rivals, key=lambda name: _rank(rivals[name][0], allowed))
    tallies: dict[str, tuple[SeasonTotals, Settings]] = {
        "nothing": (judged.played(lambda _: np.zeros(judged.number)), {}),
        **rivals,
        "replanning": (replanning, {}),
        "oracle": (oracle, {}),
    }
    return Trial(
        crop.scenario,
        judged.number,
        tuning_size,
        crop.days,
        risk,
        spread,
        error,
        {name: standing_of(*entry, replanning) for name, entry in tallies.items()},
        best,
        (
            *_warnings(judged, rivals),
            *crop.scenario.notices_without_start,
            *unused_without_system({"price": price}),
        ),
    )


class Replanner:
    """What `advise` would buy at each visit of one season, with its past releases as events."""

    def __init__(self, equations: EquationModel, request: Request) -> None:
        self.equations, self.request = equations, request
        self.posterior: Posterior | None = None

    def __call__(self, record: Record) -> Floats:
        days = WEEK * np.arange(float(len(record.pest)))
        past = zip(days.tolist(), record.doses[:, 0].tolist(), strict=False)
        events = tuple(Event(day, "release", dose) for day, dose in past if dose)
        counts = FieldCounts.of("", days, record.pest[:, 0], record.enemy[:, 0], events=events)
        self.posterior = self._fitted(counts)
        rng = np.random.default_rng([self.equations.seed, len(days)])
        visit = visit_of(self.equations, self.request, self.posterior, rng)
        return np.array([visit.purchase(_FUTURES)])

    def _fitted(self, counts: FieldCounts) -> Posterior:
        """Late in a season a fresh fit is slow, and is made only when the old draws give out."""
        if self.posterior and len(counts.days) > _EARLY_VISITS:
            updated = self.posterior.updated(counts, self.equations.scale(counts, ()))
            if updated.effective_size >= _EFFECTIVE_DRAWS / 5:
                return updated
        return self.equations.next_posterior(self.posterior, counts, _EFFECTIVE_DRAWS)


def _crop(scenario: Scenario, days: int) -> Crop:
    threshold = scenario.required_threshold()
    scenario.require_enemy()
    zero_growth = zero_growth_density(scenario)
    if zero_growth is None:
        raise JoaninhaError(
            "A trial needs a pest that grows when left alone, and an enemy that acts on it "
            "directly and can stop it. That is not so in {scenario}. Check its values.",
            scenario=scenario.label,
        )
    return Crop(replace(scenario, events=()), threshold, zero_growth, days)


def _lighter(equations: EquationModel) -> EquationModel:
    """One general predator–prey model stands for all of them, with their weight."""
    general = [one for one in equations.candidates if one.enemy_acts and not one.anchored]
    kept = [one for one in equations.candidates if one not in general]
    merged = replace(general[0], weight=sum(one.weight for one in general))
    return replace(equations, candidates=(*kept, merged))


def _replanning_and_oracle(
    equations: EquationModel, request: Request, season: Seasons
) -> tuple[SeasonTotals, SeasonTotals]:
    crop = season.crop
    task = Task(crop.threshold, crop.days, crop.visits, crop.max_dose)
    doses = least_doses(Schedule(task, season.future()))
    oracle = season.played(lambda record: doses[[len(record.doses)]])
    return season.played(Replanner(equations, request)), oracle


def _joined(tallies: tuple[SeasonTotals, ...]) -> SeasonTotals:
    return SeasonTotals(*map(np.concatenate, zip(*tallies, strict=True)))


def _entry(
    tuning: Seasons, judged: Seasons, allowed: int, seed: int, rival: Rival
) -> tuple[SeasonTotals, Settings] | None:
    """Of the tuned settings, the cheapest that loses no more seasons than replanning did.

    Only that choice sees the judged seasons, which favours the rival.
    """
    try:
        variants = tuned(rival, tuning, seed)
    except JoaninhaError:
        # Not every scenario has a regulator.
        return None
    entries = zip(rival.played(judged, variants), variants, strict=True)
    return min(entries, key=lambda entry: _rank(entry[0], allowed))


def _rank(tally: SeasonTotals, allowed: int) -> tuple[int, float]:
    return max(int(tally.above.sum()), allowed), float(tally.insects.mean())


def _warnings(judged: Seasons, rivals: Mapping[str, object]) -> list[Notice]:
    warnings = []
    if judged.number < _FEW_SEASONS:
        warnings.append(
            Notice(
                "few-seasons",
                "With {seasons} seasons the comparison is rough, and favours the rivals. Use "
                "{@seasons} 200 for a firm one.",
                seasons=judged.number,
            )
        )
    if "lqr" not in rivals:
        warnings.append(
            Notice("no-regulator", "No LQR could be designed for this scenario, so none took part.")
        )
    return warnings
