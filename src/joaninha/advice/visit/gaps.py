"""What a visit lacks: a main pest that was not counted, enough points, or a believable date."""

from collections.abc import Iterator, Sequence
from datetime import date

import numpy as np

from joaninha.advice.field_advice import PestAdvice
from joaninha.biology.crop_pests import CropPests, StageSpan
from joaninha.biology.values import text
from joaninha.core.messages import Message, Notice
from joaninha.data.counts import FieldCounts
from joaninha.data.scouting_kinds import INDIVIDUALS
from joaninha.guide.field import days_of_span
from joaninha.guide.visit import VisitRecords


def is_within(
    crop: CropPests, span: StageSpan | None, counts: FieldCounts, sown: float | None
) -> bool:
    """If the crop's age is not known, it may be."""
    if span is None:
        return False
    days = days_of_span(crop.calendar, counts, sown, span.start, span.end)
    return days is None or days[0] <= counts.days[-1] < days[1]


def not_counted(
    crop: CropPests, lines: Sequence[PestAdvice], counts: FieldCounts, sown: float | None
) -> Iterator[Message]:
    """The pests with no fresh count that are main ones at this stage, or have a level now."""
    counted = {one.pest for one in lines if one.value is not None}
    skipped = {one.pest for one in lines if one.advice.verdict.rule == "pest-not-counted"}
    for pest in (one for one in crop.pests if one.name not in counted):
        if pest.name in skipped or is_within(crop, pest.main, counts, sown):
            yield pest.title


def left_blank(records: VisitRecords) -> Iterator[Message]:
    """The columns of a sum that had insects on the visit before, and are blank on the last."""
    every = (one for counts in records.of_pest.values() for one in counts.series)
    for series in (one for one in every if one.kind == "pest" and np.isfinite(one.values[-1])):
        for column in series.parts:
            if len(column.values) > 1 and column.values[-2] > 0 and np.isnan(column.values[-1]):
                yield text(f'"{column.name}"')


def too_few_points(
    crop: CropPests, records: VisitRecords, area: float | None
) -> tuple[int, int] | None:
    """The points counted and those needed. A lone row is a mean of unknown points."""
    for pest in (one for one in crop.pests if one.system and one.name in records.of_pest):
        for series in (one for one in records.of_pest[pest.name].series if one.kind in INDIVIDUALS):
            way = crop.protocol(pest).way(series.kind)
            needed = crop.points_needed(area) or (way.points if way else 0)
            effort = np.nan if series.effort is None else series.effort[-1]
            rows = 0 if series.rows is None else series.rows[-1]
            is_of_points = series.unit in (None, way and way.unit) and series.unit != "ha"
            points = (
                effort if is_of_points and np.isfinite(effort) else rows if rows > 1 else needed
            )
            if points < needed:
                return max(int(points), 1), needed
    return None


def blank_points(records: VisitRecords) -> Iterator[Notice]:
    """A scout often leaves a point blank for none, but a blank is read as not counted."""
    for counts in records.of_pest.values():
        on_plants = (one for one in counts.series if one.kind in INDIVIDUALS)
        for column in (part for one in on_plants for part in one.columns):
            if column.rows is not None and 0 < column.rows[-1] < counts.points:
                yield Notice(
                    "points-left-blank",
                    '"{column}" is blank at {blank} of {points} points, which were left out of its '
                    "mean. Write 0 where none were found.",
                    column=column.name,
                    blank=counts.points - int(column.rows[-1]),
                    points=counts.points,
                )


def about_the_field(crop: CropPests, area: float | None) -> Iterator[Notice]:
    if area and crop.largest_area and area > crop.largest_area:
        yield Notice(
            "field-too-large",
            "The guide asks for a field of over {area} ha to be scouted in parts.",
            area=crop.largest_area,
        )


def about_the_date(counts: FieldCounts) -> Iterator[Notice]:
    last = counts.date_of(counts.days[-1]) if len(counts.days) else None
    if last and last > date.today():
        yield Notice("visit-in-future", "The last visit is dated after today.")
