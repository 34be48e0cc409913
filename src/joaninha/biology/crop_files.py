"""Crops by name or from a user's file, checked."""

from functools import cache
from pathlib import Path
from typing import Any, TypeAlias

from joaninha.biology.crop_pests import CROP_FORMAT_VERSION, CropPest, CropPests
from joaninha.biology.loading import (
    fault_at,
    load_agent,
    load_species,
    load_system,
    read_file,
    shipped_names,
    system_names,
)
from joaninha.biology.species import phrases_in
from joaninha.biology.system import CropSystem
from joaninha.core.files import PathLike
from joaninha.core.messages import Message
from joaninha.core.toml_files import validate
from joaninha.data.scouting_kinds import SHARES
from joaninha.tables.layout.headers import stems

CropSource: TypeAlias = CropPests | PathLike


def crop_names() -> tuple[str, ...]:
    return shipped_names("crops")


def load_crop(source: CropSource) -> CropPests:
    """A shipped crop by any of its names, or a user's file."""
    if isinstance(source, CropPests):
        return source
    for crop in shipped_crops() if isinstance(source, str) else ():
        if stems(str(source)) in map(stems, (crop.name, *crop.names.all)):
            return crop
    return _crop(source, Path(source).parent)


@cache
def shipped_crops() -> tuple[CropPests, ...]:
    return tuple(_crop(name, None) for name in crop_names())


def crop_named_in(text: str, crops: tuple[CropPests, ...]) -> CropPests | None:
    """The crop that a cell such as "Soja RR" names, unless it names several."""
    found = {
        one.name: one for one in reversed(crops) if phrases_in(text, (one.name, *one.names.all))
    }
    return next(iter(found.values())) if len(found) == 1 else None


def crop_with(system: CropSystem) -> tuple[CropPests, str]:
    """The crop of which this system is a pest, with that pest's name there.

    A system that no shipped crop has becomes a crop of one pest.
    """
    for crop in shipped_crops():
        for pest in crop.pests:
            if pest.system and _is_same_pest(pest.system, system):
                pests = [
                    one.model_copy(update={"system": system}) if one is pest else one
                    for one in crop.pests
                ]
                return crop.model_copy(update={"pests": tuple(pests)}), pest.name
    pest = CropPest(
        name=system.pest.name,
        **system.pest.model_dump(include={"label", "label_pt"}),
        system=system,
        species=system.species,
        unnamed=tuple(way.kind for way in system.scouting),
    )
    crop = CropPests(
        name=system.name, label=system.crop.label, stages=system.crop.stages, pests=(pest,)
    )
    return crop, pest.name


def _is_same_pest(one: CropSystem, other: CropSystem) -> bool:
    return (one.pest.name, one.crop.label) == (other.pest.name, other.crop.label)


def _crop(source: PathLike, folder: Path | None) -> CropPests:
    """Systems, pests and agents are named as shipped ones, or as files beside the crop's."""
    tables = read_file(source, None, "crops", CROP_FORMAT_VERSION)
    if isinstance(lender := tables.pop("stages_of", None), str):
        system = _system(lender, folder)
        lent = {"stages": system.crop.stages, "scouting_days": system.scouting_days}
        tables = {**lent, "usual": system.usual, **tables}
    if isinstance(pests := tables.get("pests"), list):
        tables["pests"] = [_pest(one, folder) if isinstance(one, dict) else one for one in pests]
    crop = validate(CropPests, {"name": Path(source).stem, **tables}, str(source))
    _check(crop, str(source))
    named = dict.fromkeys(name for pest in crop.pests for one in pest.levels for name in one.agents)
    return crop.model_copy(update={"agents": tuple(load_agent(name, folder) for name in named)})


def _system(name: str, folder: Path | None) -> CropSystem:
    return load_system(name if name in system_names() else (folder or Path()) / name)


def _pest(table: dict[str, Any], folder: Path | None) -> dict[str, Any]:
    """A line may give its species' `names` itself. With no label, it takes its first species'."""
    table = dict(table)
    if isinstance(table.get("system"), str):
        table["system"] = _system(table["system"], folder)
    species = table.get("species", [])
    if isinstance(species, list) and all(isinstance(one, str) for one in species):
        table["species"] = [load_species(one, folder) for one in species]
        if species and "label" not in table:
            table.update(table["species"][0].model_dump(include={"label", "label_pt"}))
        own: dict[str, Any] = {key: table.pop(key) for key in ("names", "groups") if key in table}
        if own:
            table["species"].append(own | dict.fromkeys(("name", "label"), table.get("name")))
    return table


def _check(crop: CropPests, file: str) -> None:
    for stage in crop.stage_words.values():
        if crop.calendar.day_of(stage) is None:
            raise fault_at(file, "stage_words", _not_one_of(stage, list(crop.stages)))
    names = [one.name for one in crop.pests]
    for number, pest in enumerate(crop.pests, start=1):
        key = f"pests.#{number}"
        if names.index(pest.name) != number - 1:
            raise fault_at(file, f"{key}.name", Message("another pest has this name. Change one."))
        if not (pest.species or pest.words or pest.unnamed):
            raise fault_at(file, f"{key}.names", Message("this key is missing. Add it."))
        if pest.sign_of is not None and pest.sign_of not in names:
            raise fault_at(file, f"{key}.sign_of", _not_one_of(pest.sign_of, names))
        needs_unit = pest.levels and pest.kind not in SHARES and not pest.any_number
        if needs_unit and not pest.unit:
            raise fault_at(file, f"{key}.unit", Message("this key is missing. Add it."))
        if pest.system and pest.levels:
            problem = Message("a pest with a system takes its levels from the system's file.")
            raise fault_at(file, f"{key}.levels", problem)
        if pest.kind in SHARES and any(one.level.value >= 1 for one in pest.levels):
            raise fault_at(file, f"{key}.levels", Message("It is a share: write 80% as 0.8."))
        for span in filter(None, (*pest.levels, pest.main, pest.watch_if_present)):
            for mark in (span.start, span.end):
                if isinstance(mark, str) and crop.calendar.day_of(mark) is None:
                    raise fault_at(file, key, _not_one_of(mark, list(crop.stages)))
            start, end = crop.calendar.span(span.start, span.end)
            if start >= end:
                raise fault_at(file, key, Message("its start must come before its end."))


def _not_one_of(given: str, choices: list[str]) -> Message:
    return Message('"{given}" is not one of {choices}.', given=given, choices=tuple(choices))
