"""The advice compared with a crop system's own guide, on simulated seasons."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import ClassVar, Literal

from joaninha.advice.label_dose.request import crop_request
from joaninha.biology.system import CropSystem
from joaninha.core import limits
from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Notice, Parameter
from joaninha.core.parallel.workers import JobExecutor
from joaninha.core.results import Result
from joaninha.data.practice import Practice
from joaninha.inference.stages.model import LifeStageModel
from joaninha.trials.crops.playing import CropStanding, SeasonOutcome, play, standings, tuned
from joaninha.trials.crops.policies import (
    AdvicePolicy,
    CalendarRule,
    GuideRule,
    Policy,
    calendars,
    do_nothing,
    guide_rules,
    label_amount,
)
from joaninha.trials.crops.scouting import usual_pressure
from joaninha.trials.crops.season import draw_season
from joaninha.trials.crops.setting import DEFAULT_THRESHOLD, TrialSetting

TUNING_SEASONS = 60
_FEW_SEASONS = 100


@dataclass(frozen=True, eq=False)
class CropTrial(Result):
    """`policies` are "nothing", "calendar", "guide" and "advice". Calendar and guide are tuned.

    Costs are in money per hectare if prices were given. Otherwise they are in label doses, or in
    insects if some agent has no label dose.
    """

    view: ClassVar[str] = "trials.crop_trial"

    setting: TrialSetting
    seasons: int
    risk: float
    policies: dict[str, CropStanding]
    calendar: CalendarRule
    guide: GuideRule
    cost_unit: Literal["money", "doses", "insects"]
    warnings: tuple[Notice, ...]

    @property
    def best_rival(self) -> str:
        """The rival that lost the fewest seasons. The cheaper rival wins a tie."""
        rivals = {name: self.policies[name] for name in ("guide", "calendar")}
        return min(rivals, key=lambda name: (rivals[name].seasons_lost, rivals[name].cost.estimate))


def crop_setting(
    system: CropSystem, threshold: float | None, spread: float, error: float
) -> TrialSetting:
    if not system.agents_on_sale:
        raise JoaninhaError(
            "No agent of {system} is on sale, so there are no releases to compare.",
            system=system.name,
        )
    setting = TrialSetting(
        system, DEFAULT_THRESHOLD if threshold is None else threshold, spread, error
    )
    limits.require_between(Parameter("threshold"), setting.threshold, 0.01, 1e6)
    if threshold is not None and setting.has_guide:
        raise JoaninhaError(
            "The trial of {system} goes by its guide's levels. Leave out {@threshold}, or change "
            "them in a copy of the system's file.",
            system=system.name,
        )
    return setting


def crop_trial(
    setting: TrialSetting,
    seasons: int,
    risk: float,
    price: Mapping[str, float],
    seed: int,
    executor: JobExecutor,
) -> CropTrial:
    system = setting.system
    request = replace(crop_request(system, Practice(), (), {}, price), risk=risk)
    on_sale = [agent.name for agent in request.agents]
    if price and (unpriced := tuple(name for name in on_sale if name not in request.prices)):
        raise JoaninhaError(
            "To compare costs, give {@price} for these agents too: {agents}.", agents=unpriced
        )
    pressure = usual_pressure(setting)
    others = [draw_season(setting, pressure, [seed, 1, one]) for one in range(TUNING_SEASONS)]
    calendar, guide = tuned(calendars(setting), others), tuned(guide_rules(setting), others)
    threshold = None if setting.has_guide else setting.threshold
    advice = AdvicePolicy(LifeStageModel(system, threshold=threshold, seed=seed), request)
    policies: dict[str, Policy] = {
        "nothing": do_nothing,
        "calendar": calendar,
        "guide": guide,
        "advice": advice,
    }
    job = partial(_played_by_all, setting, pressure, tuple(policies.values()))
    results = executor.map(job, [(seed, 0, number) for number in range(seasons)])
    played = dict(zip(policies, zip(*results, strict=True), strict=True))
    labelled = all(label_amount(setting, agent) for agent in request.agents)
    prices = request.prices or (dict.fromkeys(on_sale, 1.0) if labelled else None)
    return CropTrial(
        setting,
        seasons,
        risk,
        standings(played, prices),
        calendar,
        guide,
        "money" if price else "doses" if labelled else "insects",
        _warnings(played["advice"]),
    )


def _played_by_all(
    setting: TrialSetting, pressure: float, policies: Sequence[Policy], seed: Sequence[int]
) -> list[SeasonOutcome]:
    season = draw_season(setting, pressure, seed)
    return [play(policy, season) for policy in policies]


def _warnings(advised: Sequence[SeasonOutcome]) -> tuple[Notice, ...]:
    warnings = []
    if len(advised) < _FEW_SEASONS:
        warnings.append(
            Notice(
                "few-seasons",
                "With {seasons} seasons the comparison is rough. {@seasons} 200 gives a firm one.",
                seasons=len(advised),
            )
        )
    if unanswered := sum(one.unanswered for one in advised):
        warnings.append(
            Notice(
                "visits-unanswered",
                "The advice could not be worked out at {number} visits, and nothing was done then.",
                number=unanswered,
            )
        )
    return tuple(warnings)
