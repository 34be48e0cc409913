"""Which pest or agent a header or a note names."""

import re
from collections.abc import Iterable, Sequence

from joaninha.biology.agent import Agent
from joaninha.biology.loading import load_system, system_names
from joaninha.biology.pest import Pest
from joaninha.biology.protocol import Relative
from joaninha.biology.system import CropSystem
from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Notice, Parameter
from joaninha.data.counts import Counts
from joaninha.data.scouting_kinds import ENEMIES
from joaninha.tables.cells import unaccented

# Common pests that no shipped system covers.
_OTHER_PESTS = (
    *(
        "mosca branca",
        "moscas brancas",
        "mosca blanca",
        "whitefl",
        "bemisia",
        "tripes",
        "trips",
        "thrips",
    ),
    *("cigarrinha", "leafhopper", "dalbulus", "psilideo", "psyllid", "diaphorina", "bicudo"),
    *("vaquinha", "diabrotica", "cochonilha", "mealybug", "weevil", "helicoverpa", "elasmo"),
    *(
        "acaro branco",
        "acaros brancos",
        "broad mite",
        "polyphagotarsonemus",
        "leprose",
        "falsa ferrugem",
    ),
)
_SHORTEST_STEM = 4


def agent_named(system: CropSystem, text: str) -> Agent | None:
    """The agent that the text fits best, by its name or its words."""
    scores = [_matches(text, (agent.name, *agent.words)) for agent in system.agents]
    return system.agents[scores.index(max(scores))] if any(scores) else None


def relative_named(relatives: Sequence[Relative], headers: Iterable[str]) -> Relative | None:
    return next(
        (one for header in headers for one in relatives if _matches(header, one.words)), None
    )


def require_agent(system: CropSystem, name: str, parameter: str) -> Agent:
    if agent := system.agent(name) or agent_named(system, name):
        return agent
    raise JoaninhaError(
        '{name}: "{agent}" is not an agent of {system}. Choose from {choices}.',
        name=Parameter(parameter),
        agent=name[:80],
        system=system.name,
        choices=tuple(agent.name for agent in system.agents),
    )


def refuse_other_pest(system: CropSystem, sheet: Counts) -> None:
    if found := _other_pest(system, sheet):
        column, right = found
        values = {"column": column, "system": system.name, "pest": system.pest.title}
        if right:
            raise JoaninhaError(
                'The column "{column}" is not the pest of {system} ({pest}). Give {@system} '
                "{right}.",
                right=right,
                **values,
            )
        raise JoaninhaError(
            'The column "{column}" is not the pest of {system} ({pest}), and no crop system covers '
            "it. Leave out {@system} and give {@threshold}.",
            **values,
        )


def preset_warnings(preset: str, sheet: Counts) -> list[Notice]:
    """A paper's model points to its crop system, and to another if the sheet is of another pest."""
    system = next((one for one in _shipped() if preset in one.presets), None)
    if system is None:
        return []
    warnings = [
        Notice(
            "study-model",
            "{preset} is a paper's model, for study, and its enemy is no product. For advice that "
            "can be bought, give {@system} {system}.",
            preset=preset,
            system=system.name,
        )
    ]
    if found := _other_pest(system, sheet):
        values = {"column": found[0], "preset": preset, "pest": system.pest.title}
        warnings.append(
            Notice(
                "other-pest",
                'The column "{column}" is not the pest of {preset} ({pest}), so its threshold and '
                "doses do not apply. Give {@system} {right}.",
                right=found[1],
                **values,
            )
            if found[1]
            else Notice(
                "other-pest",
                'The column "{column}" is not the pest of {preset} ({pest}), so its threshold and '
                "doses do not apply.",
                **values,
            )
        )
    return warnings


def fit_of(pest: Pest, header: str) -> int:
    """2 where the header names this pest, 1 where it names its kind, and 0 otherwise."""
    return 2 if _matches(header, pest.words) else min(_matches(header, pest.kin), 1)


def _other_pest(system: CropSystem, sheet: Counts) -> tuple[str, tuple[str, ...]] | None:
    """A header of another pest, with the systems that fit it, those of the same crop if any."""
    series = (one for field in sheet.fields for one in field.series)
    headers = [one.name for one in series if one.kind not in ENEMIES]
    for header in dict.fromkeys([*sheet.columns.pest, *headers]):
        own, best = fit_of(system.pest, header), max(fit_of(s.pest, header) for s in _shipped())
        is_near_enough = own and system.habitat.lumps_species_and_sizes
        if best > own and not is_near_enough:
            fitting = [one for one in _shipped() if fit_of(one.pest, header) == best]
            same_crop = [one for one in fitting if one.crop.label == system.crop.label]
            return header, tuple(one.name for one in same_crop or fitting)
        if own < 2 and _matches(header, _OTHER_PESTS):
            return header, ()
    return None


def _shipped() -> list[CropSystem]:
    return [load_system(name) for name in system_names()]


def _matches(text: str, words: Iterable[str]) -> int:
    """How many of the words start a word of the text. A short one must be the whole word."""
    plain = f" {_plain(text)} "
    stems = map(_plain, words)
    return sum(f" {stem}{' ' * (len(stem) < _SHORTEST_STEM)}" in plain for stem in stems)


def _plain(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", unaccented(text)))
