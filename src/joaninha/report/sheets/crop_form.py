"""A crop's scouting form: a column for each pest, and how to count them."""

from joaninha.biology.crop_pests import CropPest, CropPests
from joaninha.biology.protocol import Scouting
from joaninha.biology.species import phrases_in
from joaninha.data.scouting_kinds import ENEMIES, SHARES
from joaninha.data.units import per_unit
from joaninha.report.advice.phrases import capitalised
from joaninha.report.biology.levels import levels_of
from joaninha.report.sheets.form_columns import FormColumn
from joaninha.report.sheets.system_form import (
    asked_ways,
    level_sentences,
    measure_columns,
    stage_column,
    treatment_columns,
    way_header,
    where_to_count,
)
from joaninha.report.translation import Translator


def crop_columns(crop: CropPests, unit: str | None, tr: Translator) -> list[FormColumn]:
    """The columns between the date and the notes. `unit` replaces the crop's main sampling unit."""
    point = tr("The sampling point's number. Leave it empty if the row is the visit's mean.")
    area = tr("The field's area in hectares, which sizes the order. Once is enough.")
    columns = [
        FormColumn(tr("Point"), point, "number"),
        *stage_column(crop.calendar, tr),
        FormColumn(tr("Area (ha)"), area, "number"),
    ]
    counted, enemies = _counted(crop), _enemies(crop)
    usual = next((way.unit for _, way in counted if way.unit not in (None, "trap")), None)
    for pest, way in counted:
        header = _header(crop, pest, way, unit if way.unit == usual else None, tr)
        columns += measure_columns(header, way, tr)
    for way in enemies:
        header = way_header(way, unit if way.unit == usual else None, tr)
        columns += measure_columns(header, way, tr)
    return [*columns, *treatment_columns(crop.agents_on_sale, crop.every_agent, tr)]


def how_to_count_crop(crop: CropPests, tr: Translator) -> list[tuple[str, str]]:
    lines = [
        (tr("Crop"), f"{capitalised(tr(crop.title))} ({crop.name})"),
        (tr("Visits"), tr("Count every {days} days or less.", days=crop.scouting_days)),
        *((tr("Points"), said) for said in _points(crop, tr)),
    ]
    if not crop.points:
        ways = (way for pest, way in _counted(crop) if pest.system)
        lines += [(capitalised(tr(way.title)), where_to_count(way, tr)) for way in ways]
    for pest in (one for one in crop.pests if one.asked):
        said = [level_sentences(one, tr) for one in levels_of(crop, pest)]
        none = tr("No guide gives a level: choose your own, or follow the trend.")
        lines += [(capitalised(tr(pest.title)), one) for one in said or [none]]
    return lines


def _points(crop: CropPests, tr: Translator) -> list[str]:
    said = [
        tr("Over {area} ha, count at {points} points or more.", area=one.area, points=one.points)
        if one.area
        else tr("Count at {points} points or more, spread over the field.", points=one.points)
        for one in crop.points
    ]
    if crop.largest_area:
        said.append(tr("Divide a field of over {area} ha into parts.", area=crop.largest_area))
    return said


def _counted(crop: CropPests) -> list[tuple[CropPest, Scouting]]:
    """Each column's pest and way of counting. A sign that its pest's system asks for comes once."""
    found: list[tuple[CropPest, Scouting]] = []
    for pest in (one for one in crop.pests if one.asked):
        signed = crop.pest(pest.sign_of)
        of_system = asked_ways(signed.system) if signed and signed.system and signed.asked else []
        if pest.system:
            found += [(pest, way) for way in asked_ways(pest.system) if way.kind not in ENEMIES]
        elif pest.words or not any(way.kind == pest.kind for way in of_system):
            labels = pest.model_dump(include={"label", "label_pt"})
            found.append((pest, Scouting(**labels, kind=pest.kind, unit=pest.unit)))
    return found


def _enemies(crop: CropPests) -> list[Scouting]:
    """One column for each kind, since the reader gives the enemies to every modelled pest."""
    ways = [way for pest in crop.pests if pest.system for way in asked_ways(pest.system)]
    return list({way.kind: way for way in reversed(ways) if way.kind in ENEMIES}.values())


def _header(
    crop: CropPests, pest: CropPest, way: Scouting, unit: str | None, tr: Translator
) -> str:
    unit = "trap" if way.kind == "trap" else unit or way.unit
    if pest.system:
        header = way_header(way, unit, tr)
    elif way.kind in SHARES:
        header = f"{tr(way.title)} (%)"
    else:
        header = f"{tr(way.title)} {tr(per_unit(unit))}" if unit else tr(way.title)
    is_named = phrases_in(header, pest.words) or any(
        one.name_in(header) or one.group_in(header) for one in pest.species
    )
    names = [
        name for one in pest.species for name in (*getattr(one.names, tr.lang), *one.names.all)
    ]
    signs = (one for one in crop.pests if one.sign_of == pest.name)
    needs_no_name = pest.sign_of or any(way.kind in one.unnamed for one in (pest, *signs))
    if names and not (is_named or needs_no_name):
        # The label is none of the pest's names, so the sheet reader would not know the column.
        header = f"{names[0]}: {header}"
    return capitalised(header)
