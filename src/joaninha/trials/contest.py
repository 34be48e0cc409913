"""Release policies compared on simulated seasons, in which they see only the counts."""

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
from joaninha.trials.seasons import WEEK, Seasons, SeasonSoFar, SeasonTotals, TrialSite

# These are smaller than in `advise`, because a trial makes thousands of plans.
_EFFECTIVE_DRAWS, _FUTURES = 100, 400
_EARLY_VISITS = 5
_TUNING_SEASONS_RANGE = (100, 500)
_MOST_SEASONS, _FEW_SEASONS = 10_000, 100
_DEFAULT_DAYS = 84


@dataclass(frozen=True, eq=False)
class Trial(Result):
    """`best_rival` is the cheapest rule that was as safe as replanning, or else the safest rule."""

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
    days: float = _DEFAULT_DAYS,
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
        if values or days != _DEFAULT_DAYS:
            raise JoaninhaError(
                "The trial of {system} takes its season and values from the system's file. Leave "
                "out {name}.",
                system=system.name,
                name=Parameter("values" if values else "days"),
            )
        crop = crop_setting(system, threshold, spread, error)
        return crop_trial(crop, seasons, risk, price or {}, seed, JobExecutor(progress, workers))
    chosen = load_scenario(as_scenario(scenario)).with_values(values, threshold=threshold)
    site = _trial_site(chosen, int(days))
    equations = _with_fewer_models(equation_model(system=site.scenario, seed=seed))
    practice = Practice(harvest=float(site.days), max_dose=site.scenario.max_dose)
    request = Request(site.threshold, risk, terms=Terms(practice=practice))
    test_seasons = Seasons.drawn(site, int(seasons), spread, error, [seed, 0])
    tuning_size = int(np.clip(2.5 * seasons, *_TUNING_SEASONS_RANGE))
    tuning = Seasons.drawn(site, tuning_size, spread, error, [seed, 1])

    each_season = [test_seasons.taken([place]) for place in range(test_seasons.number)]
    pairs = JobExecutor(progress, workers).map(
        partial(_replanning_and_oracle, equations, request), each_season
    )
    replanning, oracle = (_concatenate(tallies) for tallies in zip(*pairs, strict=True))
    allowed = int(replanning.above.sum())
    entries = JobExecutor(None, workers).map(
        partial(_best_variant, tuning, test_seasons, allowed, seed), RIVALS
    )
    rivals = {rival.name: entry for rival, entry in zip(RIVALS, entries, strict=True) if entry}
    best = min(rivals, key=lambda name: _rank(rivals[name][0], allowed))
    tallies: dict[str, tuple[SeasonTotals, Settings]] = {
        "nothing": (test_seasons.played(lambda _: np.zeros(test_seasons.number)), {}),
        **rivals,
        "replanning": (replanning, {}),
        "oracle": (oracle, {}),
    }
    return Trial(
        site.scenario,
        test_seasons.number,
        tuning_size,
        site.days,
        risk,
        spread,
        error,
        {name: standing_of(*entry, replanning) for name, entry in tallies.items()},
        best,
        (
            *_warnings(test_seasons, rivals),
            *site.scenario.notices_without_start,
            *unused_without_system({"price": price}),
        ),
    )


class Replanner:
    """The policy that releases what `advise` would recommend at each visit of one season."""

    def __init__(self, equations: EquationModel, request: Request) -> None:
        self.equations, self.request = equations, request
        self.posterior: Posterior | None = None

    def __call__(self, record: SeasonSoFar) -> Floats:
        days = WEEK * np.arange(float(len(record.pest)))
        past = zip(days.tolist(), record.doses[:, 0].tolist(), strict=False)
        events = tuple(Event(day, "release", dose) for day, dose in past if dose)
        counts = FieldCounts.of("", days, record.pest[:, 0], record.enemy[:, 0], events=events)
        self.posterior = self._fitted(counts)
        rng = np.random.default_rng([self.equations.seed, len(days)])
        visit = visit_of(self.equations, self.request, self.posterior, rng)
        return np.array([visit.purchase(_FUTURES)])

    def _fitted(self, counts: FieldCounts) -> Posterior:
        """Refitting is slow late in a season, so reweight the old draws while enough remain."""
        if self.posterior and len(counts.days) > _EARLY_VISITS:
            updated = self.posterior.updated(counts, self.equations.scale(counts, ()))
            if updated.effective_size >= _EFFECTIVE_DRAWS / 5:
                return updated
        return self.equations.next_posterior(self.posterior, counts, _EFFECTIVE_DRAWS)


def _trial_site(scenario: Scenario, days: int) -> TrialSite:
    threshold = scenario.required_threshold()
    scenario.require_enemy()
    zero_growth = zero_growth_density(scenario)
    if zero_growth is None:
        raise JoaninhaError(
            "A trial needs a pest that grows when left alone, and an enemy that acts on it "
            "directly and can stop it. That is not so in {scenario}. Check its values.",
            scenario=scenario.label,
        )
    return TrialSite(replace(scenario, events=()), threshold, zero_growth, days)


def _with_fewer_models(equations: EquationModel) -> EquationModel:
    """For speed, keep only one general predator–prey model and give it the weight of them all."""
    general = [one for one in equations.candidates if one.enemy_acts and not one.anchored]
    kept = [one for one in equations.candidates if one not in general]
    merged = replace(general[0], weight=sum(one.weight for one in general))
    return replace(equations, candidates=(*kept, merged))


def _replanning_and_oracle(
    equations: EquationModel, request: Request, season: Seasons
) -> tuple[SeasonTotals, SeasonTotals]:
    site = season.site
    task = Task(site.threshold, site.days, site.visits, site.max_dose)
    doses = least_doses(Schedule(task, season.future()))
    oracle = season.played(lambda record: doses[[len(record.doses)]])
    return season.played(Replanner(equations, request)), oracle


def _concatenate(tallies: tuple[SeasonTotals, ...]) -> SeasonTotals:
    return SeasonTotals(*map(np.concatenate, zip(*tallies, strict=True)))


def _best_variant(
    tuning: Seasons, test_seasons: Seasons, allowed: int, seed: int, rival: Rival
) -> tuple[SeasonTotals, Settings] | None:
    """Tune a rival, and pick its cheapest settings that lose at most `allowed` test seasons.

    If none does, pick its safest. Making this choice on the test seasons favours the rival.
    """
    try:
        variants = tuned(rival, tuning, seed)
    except JoaninhaError:
        # An LQR cannot be designed for every scenario.
        return None
    entries = zip(rival.played(test_seasons, variants), variants, strict=True)
    return min(entries, key=lambda entry: _rank(entry[0], allowed))


def _rank(tally: SeasonTotals, allowed: int) -> tuple[int, float]:
    return max(int(tally.above.sum()), allowed), float(tally.insects.mean())


def _warnings(test_seasons: Seasons, rivals: Mapping[str, object]) -> list[Notice]:
    warnings = []
    if test_seasons.number < _FEW_SEASONS:
        warnings.append(
            Notice(
                "few-seasons",
                "With {seasons} seasons the comparison is rough, and favours the rivals. Use "
                "{@seasons} 200 for a firm one.",
                seasons=test_seasons.number,
            )
        )
    if "lqr" not in rivals:
        warnings.append(
            Notice("no-regulator", "No LQR could be designed for this scenario, so none took part.")
        )
    return warnings
