"""The kinds of scouting, crop systems and stopping rules as JSON, for the phone's forms."""

import re
from dataclasses import asdict
from typing import Any

from joaninha.biology.crop import Crop
from joaninha.biology.loading import load_system, system_names
from joaninha.biology.system import CropSystem
from joaninha.data.scouting_kinds import KINDS
from joaninha.data.units import per_unit
from joaninha.guide.own_level import first_action_level
from joaninha.notebook.counting import Counting, Level
from joaninha.notebook.crop_systems import has_action_level
from joaninha.report.translation import Translator


def kinds_json() -> dict[str, Any]:
    facts = ("measure", "stage", "is_share", "by_eye")
    return {name: {fact: getattr(kind, fact) for fact in facts} for name, kind in KINDS.items()}


def systems_json(tr: Translator) -> dict[str, Any]:
    return {name: _system_json(load_system(name), tr) for name in system_names()}


def briefly_per(unit: str, tr: Translator) -> str:
    return tr("per cloth") if unit == "cloth" else tr(per_unit(unit))


def counting_json(counting: Counting, tr: Translator) -> dict[str, Any]:
    return {"sizes": counting.sizes, "levels": [_level_json(one, tr) for one in counting.levels]}


def _level_json(level: Level, tr: Translator) -> dict[str, Any]:
    return {
        "label": tr(level.guide.title),
        "role": level.guide.role,
        "level": level.guide.level.value,
        "counted_as": level.counted_as,
        "ages": level.ages,
        "by_stage": isinstance(level.guide.start or level.guide.end, str),
        "least_points": level.least_points,
        "rule": asdict(level.rule),
    }


def _system_json(system: CropSystem, tr: Translator) -> dict[str, Any]:
    spacing, main = system.usual.row_spacing, first_action_level(system.protocol)
    unit = next(way.unit for way in system.scouting if way.kind == main.series[0])
    return {
        "label": tr(system.title),
        "open_field": system.habitat.density_unit is not None,
        "row_spacing": spacing and spacing.value,
        "temperature": system.usual.temperature.value,
        "threshold": {
            "needed": not has_action_level(system.name),
            "label": tr(main.title),
            "unit": briefly_per(unit, tr) if unit else "%",
        },
        "stages": _stages(system.crop),
        "ways": [
            {
                **way.model_dump(include={"kind", "unit", "points", "asked"}),
                "label": tr(way.title),
            }
            for way in system.scouting
        ],
        "agents": [
            {
                "name": agent.name,
                "label": tr(agent.title),
                "microbial": agent.is_microbial,
                "sold": agent in system.agents_on_sale,
                "dose": agent.dose and agent.dose.value,
            }
            for agent in system.agents
        ],
    }


def _stages(crop: Crop) -> list[dict[str, Any]]:
    """The crop's stages in order, with gaps filled: if its file lists V2 and V4, V3 is added."""
    names: list[str] = []
    for name in sorted(crop.stages, key=crop.stages.__getitem__):
        now, before = (re.fullmatch(r"([A-Z]+)(\d+)", one) for one in (name, "".join(names[-1:])))
        if now and before and now[1] == before[1]:
            names += [f"{now[1]}{number}" for number in range(int(before[2]) + 1, int(now[2]))]
        names.append(name)
    return [{"name": name, "day": crop.day_of(name)} for name in names]
