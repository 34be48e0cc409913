"""How each field is to be counted: the size of a point, and when there are points enough.

A phone keeps this, so that it can say "keep counting" with no signal.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, partial
from sqlite3 import Connection

from joaninha.biology.habitat import HABITATS
from joaninha.biology.protocol import GuideLevel, Scouting
from joaninha.biology.system import CropSystem
from joaninha.biology.values import Value
from joaninha.data.scouting_kinds import KINDS, SeriesKind
from joaninha.data.units import M2_PER_HA
from joaninha.guide.own_level import first_action_level
from joaninha.notebook.crop_systems import has_action_level, system_of
from joaninha.notebook.entries import latest_visits
from joaninha.notebook.records import FieldSettings, Visit
from joaninha.notebook.seasons import added_points
from joaninha.notebook.stopping_rule import StoppingRule, clumping, stopping_rule

USUAL_PLANTS_A_POINT = HABITATS["arrivals"].plants_a_point
# Sugarcane is scouted in 2 m of furrow at a point.
USUAL_METRES_A_POINT = 2.0
_VISITS_FOR_CLUMPING = 200


@dataclass(frozen=True)
class Level:
    """One of the guide's levels, which holds while the crop's age in days is within `ages`.

    The sum of any one of `counted_as` is compared with it. None is an age with no bound.
    """

    guide: GuideLevel
    counted_as: tuple[tuple[SeriesKind, ...], ...]
    ages: tuple[float | None, float | None]
    least_points: int
    rule: StoppingRule


@dataclass(frozen=True)
class Counting:
    """`sizes` are the sampling units at one point, by kind."""

    system: CropSystem
    sizes: dict[SeriesKind, float]
    levels: tuple[Level, ...]


def countings(connection: Connection, farm: str, fields: Sequence[FieldSettings]) -> list[Counting]:
    """How each field is counted. Fields that are counted alike share one object."""
    visits = cache(partial(latest_visits, connection, farm, most=_VISITS_FOR_CLUMPING))
    alike: dict[object, Counting] = {}
    found = []
    for one in fields:
        key = (one.system, one.threshold, one.row_spacing, one.plants_a_point, one.metres_a_point)
        if key not in alike:
            alike[key] = counting(one, visits(one.system))
        found.append(alike[key])
    return found


def counting(settings: FieldSettings, visits: Sequence[Visit]) -> Counting:
    """`visits` are the farm's own, which tell how clumped the pest is."""
    system = system_of(settings)
    sizes = {way.kind: _point_size(way, settings, system) for way in system.scouting}
    levels = []
    for guide in _rules(system, settings.threshold):
        ways = [way for way in system.scouting if way.kind in guide.series]
        least = max(way.points for way in ways)
        # A trap or a glance at the leaves is no sample of points, and "any at all" needs no test.
        if least < 2 or not guide.level.value or guide.role == "limit":
            continue
        counted_as, size = _equivalents(ways, system), sizes[ways[0].kind]
        k = clumping(_points(visit, counted_as, size) for visit in visits)
        start, end = (age if math.isfinite(age) else None for age in system.protocol.span(guide))
        rule = stopping_rule(guide.level.value * size, k, least)
        levels.append(Level(guide, counted_as, (start, end), least, rule))
    return Counting(system, sizes, tuple(levels))


def _rules(system: CropSystem, threshold: float | None) -> Sequence[GuideLevel]:
    if threshold is None or has_action_level(system.name):
        return system.guide
    own = first_action_level(system.protocol).model_copy(update={"level": Value(value=threshold)})
    return (own, *system.guide)


def _point_size(way: Scouting, settings: FieldSettings, system: CropSystem) -> float:
    if KINDS[way.kind].by_eye:
        # An estimate in per cent is stored as so many of 100.
        return 100
    if way.kind == "attacked" or way.unit == "plant":
        return settings.plants_a_point or system.habitat.plants_a_point
    if way.unit == "ha":
        usual = system.usual.row_spacing
        spacing = settings.row_spacing or (usual.value if usual else 1)
        return (settings.metres_a_point or USUAL_METRES_A_POINT) * spacing / M2_PER_HA
    return 1


def _equivalents(
    ways: Sequence[Scouting], system: CropSystem
) -> tuple[tuple[SeriesKind, ...], ...]:
    """The ways themselves, and any single way that sees the same stages in the same unit."""
    stages = {stage: weight for way in ways for stage, weight in way.stages.items()}
    own = tuple(way.kind for way in ways)
    same = [
        (way.kind,)
        for way in system.scouting
        if way.unit and (way.unit, way.stages) == (ways[0].unit, stages) and way.kind not in own
    ]
    return (own, *same)


def _points(visit: Visit, counted_as: Sequence[Sequence[SeriesKind]], size: float) -> list[float]:
    """The visit's counts by point, if its points were of this size: k grows with the size."""
    for kinds in counted_as:
        parts = [count for count in visit.counts if count.kind in kinds]
        if len(parts) == len(kinds) and all(math.isclose(own, size) for _, own in parts[0].samples):
            return added_points(parts)
    return []
