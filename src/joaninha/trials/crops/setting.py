"""What the seasons of a crop trial share: their length, action levels and criterion of loss."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from joaninha.biology.protocol import GuideLevel, Scouting
from joaninha.biology.system import CropSystem
from joaninha.core.errors import JoaninhaError
from joaninha.core.results import Floats
from joaninha.data.practice import Practice
from joaninha.data.scouting_kinds import INDIVIDUALS, SHARES, SeriesKind
from joaninha.trials.crops.habitats import TRUE_HABITATS, TrueHabitat

# Illustrative, in the unit of the counts, for a system whose guide gives no level.
DEFAULT_THRESHOLD = 10.0
# If neither the crop nor its action levels have an end, a season lasts this many visits.
_DEFAULT_VISITS = 10
_MAX_LEAD_IN_DAYS = 60


@dataclass(frozen=True, eq=False)
class TrialSetting:
    """Day 0 is the first visit. Densities are per m², or per sample in a greenhouse.

    `threshold` is used if the guide has no action level. `spread` and `error` are log-scale
    standard deviations, of the pest's death rates by season and of the scout's error by visit.
    """

    system: CropSystem
    threshold: float = DEFAULT_THRESHOLD
    spread: float = 0.3
    error: float = 0.2

    @property
    def habitat(self) -> TrueHabitat:
        return TRUE_HABITATS[self.system.driven_by]

    @property
    def units_per_ha(self) -> float | None:
        """What turns a density into a number per hectare. None in a greenhouse."""
        return self.system.habitat.units_per_ha(None, Practice())

    @cached_property
    def first_age(self) -> float:
        """The crop's age at the first visit, in days after sowing: the start of its first stage."""
        return min(self.system.crop.stages.values(), default=0.0)

    @cached_property
    def days(self) -> int:
        """The season's length: until the crop ends or no action level applies any more."""
        system = self.system
        end = max(system.protocol.span(rule)[1] for rule in self.actions)
        end = min(end, system.crop.last_day or math.inf) - self.first_age
        usual = round(end) if math.isfinite(end) else _DEFAULT_VISITS * system.scouting_days
        return max(usual, 2 * system.scouting_days)

    @cached_property
    def lead_in(self) -> int:
        """The days before the first visit on which the pest may come."""
        system = self.system
        if system.crop.stages or not self.habitat.is_outdoors:
            return system.scouting_days
        generation = system.pest.generation_days(system.usual.temperature.value)
        return round(min(generation, _MAX_LEAD_IN_DAYS))

    @property
    def has_guide(self) -> bool:
        return any(rule.role == "action" for rule in self.system.guide)

    @cached_property
    def actions(self) -> tuple[GuideLevel, ...]:
        if self.has_guide:
            return tuple(rule for rule in self.system.guide if rule.role == "action")
        ways = [way for way in self.system.scouting if way.asked and way.kind in INDIVIDUALS]
        if not ways:
            raise JoaninhaError(
                "A trial needs a guide's action level or a count of the pest itself, and {system} "
                "has neither.",
                system=self.system.name,
            )
        ways = [way for way in ways if way.kind == "insects"] or ways
        rule = {"label": ways[0].label, "role": "action", "series": [way.kind for way in ways]}
        return (GuideLevel.model_validate({**rule, "level": self.threshold}),)

    @cached_property
    def days_allowed(self) -> int:
        """Days above a level before a season counts as lost: time to detect and to control."""
        named = {name for rule in self.actions for name in rule.agents}
        delays = [one.delay.value for one in self.system.agents_on_sale if one.name in named]
        return self.system.scouting_days + round(min(delays, default=0.0))

    @cached_property
    def ways(self) -> tuple[Scouting, ...]:
        """The scouting methods on the system's blank form, and any others that its guide needs."""
        needed = {self.counted_as(kind) for rule in self.system.guide for kind in rule.series}
        return tuple(way for way in self.system.scouting if way.asked or way.kind in needed)

    def counted_as(self, kind: SeriesKind) -> SeriesKind:
        """The kind of count on the blank form that covers the same life stages as `kind`."""
        wanted = self.way(kind)
        if wanted.asked or kind not in INDIVIDUALS:
            return kind
        asked = (way for way in self.system.scouting if way.asked and way.kind in INDIVIDUALS)
        same = (way for way in asked if (way.stages, way.unit) == (wanted.stages, wanted.unit))
        return next(same, wanted).kind

    def way(self, kind: SeriesKind) -> Scouting:
        found = self.system.way(kind)
        assert found is not None
        return found

    def holds(self, rule: GuideLevel, days: Floats | float) -> Floats:
        start, end = self.system.protocol.span(rule)
        return np.asarray((start <= self.first_age + days) & (self.first_age + days < end))

    def size(self, way: Scouting) -> float:
        """The area in m² of one sampling unit, or of one plant for the share of plants attacked."""
        unit = "plant" if way.kind == "attacked" else way.unit
        if way.kind in SHARES and not unit:
            return 1.0
        spacing, plants = self.system.usual.row_spacing, self.system.usual.plant_density
        usual = Practice(
            row_spacing=spacing.value if spacing else None,
            plant_density=plants.value if plants else None,
        )
        size = self.system.habitat.sample_size(unit, usual)
        if size is None:
            raise JoaninhaError(
                "A trial cannot tell the area behind a count of {way} in {system}. Give the usual "
                "row spacing or plant density in its file.",
                way=way.title,
                system=self.system.name,
            )
        return size
