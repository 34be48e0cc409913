"""The true value of each scouting measure in a simulated field, and what a scout counts."""

import math
from dataclasses import dataclass, field
from datetime import date, timedelta

import numpy as np

from joaninha.biology.protocol import Scouting
from joaninha.core.results import Floats
from joaninha.data.counts import FieldCounts
from joaninha.data.events import Event
from joaninha.data.scouting_kinds import DAMAGE, ENEMIES, INDIVIDUALS, SeriesKind
from joaninha.data.series import Series
from joaninha.guide.check import TRAP_DAYS
from joaninha.trials.crops.cohorts import SimulatedTreatment, TrueField
from joaninha.trials.crops.season import draw_season
from joaninha.trials.crops.setting import TrialSetting

UNTREATED_LOST_SHARE = 0.6
_PILOT_SEASONS, _PILOT_PRESSURE = 200, 1e-12
_PLANTS_PER_POINT, _MAX_M2_PER_POINT = 20, 15.0
# A plant looks freshly attacked for some days, and an eaten leaf is outgrown after some weeks.
_FRESH_DAYS, _LEAF_DAYS = 3, 18
_WILD_PARASITISM = 0.05
# Only differences between dates matter.
_DAY_ZERO = date(2030, 1, 7)


def true_values(truth: TrueField, way: Scouting, times: float = 1.0) -> Floats:
    """A scouting method's true value on each morning, with the pest multiplied by `times`.

    Values are in the method's own unit. A trap's value is one night's catch.
    """
    setting, factor = truth.setting, truth.season.seen[way.kind] * truth.setting.size(way)
    if way.kind in ENEMIES:
        return factor * (truth.enemies if way.kind == "enemy" else truth.mummies)
    if way.kind in DAMAGE:
        feeding = times * truth.pests @ [one.feeding for one in setting.system.pest.stages]
        return np.asarray(-np.expm1(-factor * _trailing_sum(_LEAF_DAYS, feeding)))
    stages = setting.system.pest.by_stage(way.stages)
    pests = truth.pests @ stages
    if way.kind == "parasitised":
        return np.asarray(
            1 - (1 - _WILD_PARASITISM) * (1 - truth.parasitised @ stages / (pests + 1e-300))
        )
    if way.kind == "attacked":
        lately = _trailing_sum(_FRESH_DAYS, times * pests) / _FRESH_DAYS
        clumping = setting.habitat.clumping
        return np.asarray(1 - (1 + factor * lately / clumping) ** -clumping)
    return np.asarray(factor * times * pests)


def _trailing_sum(days: int, daily: Floats) -> Floats:
    return np.asarray(np.convolve(daily, np.ones(days))[: len(daily)])


def days_above(truth: TrueField, times: float = 1.0) -> int:
    """The days of a finished season on which the true pest was above any action level."""
    setting = truth.setting
    days = np.arange(setting.days + 1.0)
    above = np.zeros(len(days), dtype=bool)
    for rule in setting.actions:
        total = np.sum([true_values(truth, setting.way(kind), times) for kind in rule.series], 0)
        if rule.series == ("trap",):
            total = _trailing_sum(round(TRAP_DAYS), total)
        above |= (total[setting.lead_in :] > rule.level.value) & setting.holds(rule, days)
    return int(above.sum())


def usual_pressure(setting: TrialSetting) -> float:
    """The scale of pest arrivals at which UNTREATED_LOST_SHARE of untreated seasons are lost.

    Without crowding, the pest is proportional to its arrivals, so one run of a season is enough to
    find the pressure at which that season is lost. The result does not depend on the trial's seed.
    """
    critical = []
    for number in range(_PILOT_SEASONS):
        truth = TrueField(draw_season(setting, _PILOT_PRESSURE, [number]))
        truth.run_to(setting.days)
        low, high = 0.0, 40.0
        while high - low > 0.05:
            middle = (low + high) / 2
            lost = days_above(truth, math.exp(middle)) > setting.days_allowed
            low, high = (low, middle) if lost else (middle, high)
        critical.append(high)
    return _PILOT_PRESSURE * math.exp(np.quantile(critical, UNTREATED_LOST_SHARE))


@dataclass(eq=False)
class ScoutingLog:
    """All that a policy may know. `unanswered` counts the visits at which the advice failed."""

    setting: TrialSetting
    days: list[int] = field(default_factory=list)
    values: dict[SeriesKind, list[float]] = field(default_factory=dict)
    treatments: list[SimulatedTreatment] = field(default_factory=list)
    unanswered: int = 0

    @property
    def today(self) -> int:
        return self.days[-1]

    def latest(self, kinds: tuple[SeriesKind, ...]) -> float:
        return sum(self.values[self.setting.counted_as(kind)][-1] for kind in kinds)

    def counts(self, name: str = "") -> FieldCounts:
        """The log as the sheet reader would return it: mean counts, crop stages and events."""
        setting, crop = self.setting, self.setting.system.crop
        series = [
            Series(way.label, way.kind, np.array(self.values[way.kind]), way.unit)
            for way in setting.ways
        ]
        insects = [one for one in series if one.kind in INDIVIDUALS] or series[:1]
        series.append(Series("pest", "pest", np.sum([one.values for one in insects], axis=0)))
        stages = (crop.stage_on(setting.first_age + day) or "" for day in self.days)
        return FieldCounts(
            name,
            np.array(self.days, float),
            tuple(series),
            tuple(map(self._event, self.treatments)),
            _DAY_ZERO,
            crop_stages=tuple(stages) if crop.stages else (),
            sown=_DAY_ZERO - timedelta(days=setting.first_age) if crop.stages else None,
        )

    def _event(self, treatment: SimulatedTreatment) -> Event:
        day, agent, amount = treatment
        if agent is None or agent.is_microbial:
            return Event(day, "release" if agent else "spray", agent=agent.name if agent else None)
        if units_per_ha := self.setting.units_per_ha:
            return Event(day, "release", agent=agent.name, per_ha=amount * units_per_ha)
        return Event(day, "release", amount, agent=agent.name)


def visit(truth: TrueField, sheet: ScoutingLog, day: int) -> None:
    """Simulate the field up to the morning of `day`, and add that day's counts to the log."""
    setting = truth.setting
    truth.run_to(day)
    row = setting.lead_in + day
    nights = day - sheet.today if sheet.days else min(setting.system.scouting_days, row)
    sheet.days.append(day)
    for number, way in enumerate(setting.ways):
        # Policies that visit on the same day get the same random sampling errors.
        rng = np.random.default_rng([*truth.season.seed, day + 1, number + 1])
        daily = true_values(truth, way)
        mean = daily[row + 1 - nights : row + 1].sum() if way.kind == "trap" else daily[row]
        sheet.values.setdefault(way.kind, []).append(_counted(truth, way, row, float(mean), rng))


def _counted(
    truth: TrueField, way: Scouting, row: int, mean: float, rng: np.random.Generator
) -> float:
    setting = truth.setting
    clumping = setting.habitat.clumping
    if way.kind == "parasitised":
        hosts = truth.pests[row] @ setting.system.pest.by_stage(way.stages) * _MAX_M2_PER_POINT
        examined = rng.poisson(min(hosts * setting.ways[0].points, 30))
        return rng.binomial(examined, min(mean, 1.0)) / examined if examined else math.nan
    scout_error = rng.lognormal(-(setting.error**2) / 2, setting.error)
    if way.kind in DAMAGE:
        return round(min(mean * scout_error, 1.0), 2)
    patches = scout_error * rng.gamma(clumping, 1 / clumping, way.points)
    if way.kind == "attacked":
        shares = 1 - (1 - mean) ** patches
        return float(rng.binomial(_PLANTS_PER_POINT, shares).mean() / _PLANTS_PER_POINT)
    searched = min(_MAX_M2_PER_POINT / setting.size(way), 1.0)
    return float(rng.poisson(np.minimum(mean * searched * patches, 1e12)).mean() / searched)
