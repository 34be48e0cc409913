"""Pests, agents and systems by name or from a user's file, checked."""

import os
import re
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

from joaninha.biology.agent import Agent
from joaninha.biology.pest import Pest
from joaninha.biology.species import Species
from joaninha.biology.system import CropSystem
from joaninha.biology.values import FORMAT_VERSION, BiologyFile
from joaninha.core import limits
from joaninha.core.errors import JoaninhaError
from joaninha.core.files import PathLike, decode_text, read_bytes
from joaninha.core.messages import Message
from joaninha.core.toml_files import read_tables, validate
from joaninha.data.scouting_kinds import DAMAGE, ENEMIES, SHARES

SystemSource: TypeAlias = CropSystem | PathLike
_File = TypeVar("_File", bound=BiologyFile)
_FOLDER = Path(__file__).parent


@cache
def shipped_names(folder: str) -> tuple[str, ...]:
    return tuple(sorted(file.stem for file in (_FOLDER / folder).glob("*.toml")))


def system_names() -> tuple[str, ...]:
    return shipped_names("systems")


def shipped_text(folder: str, name: str) -> str:
    return (_FOLDER / folder / f"{name}.toml").read_text(encoding="utf-8")


def editable_files(name: str) -> dict[str, str]:
    """A shipped crop's or system's files by name, each made to use those beside it."""
    if name in shipped_names("crops"):
        content, named = shipped_text("crops", name), r'(?m)^((?:system|stages_of) = ")(.+)"'
        files = {f"{name}.toml": re.sub(named, r'\1\2.toml"', content)}
        for _, used in re.findall(named, content):
            files |= editable_files(used)
        return files
    if name not in system_names():
        choices = (*shipped_names("crops"), *system_names())
        raise JoaninhaError("Name the system to copy: {choices}.", choices=choices)
    system, content = _shipped_system(name), shipped_text("systems", name)
    files = {}
    for folder, part in (("pests", system.pest), *(("agents", one) for one in system.agents)):
        files[f"{part.name}.toml"] = shipped_text(folder, part.name)
        content = content.replace(f"[agents.{part.name}]", f'[agents."{part.name}.toml"]')
        listed = rf'^((?:pest|agents) = .*"{part.name})"'
        head, cut, rest = content.partition("\n[")
        content = re.sub(listed, r'\1.toml"', head, flags=re.MULTILINE) + cut + rest
    return {f"{name}.toml": content, **files}


def as_system(source: object) -> CropSystem | None:
    """The crop system in `source`; None if it is something else, such as a scenario."""
    if isinstance(source, CropSystem):
        return source
    if isinstance(source, str) and source in system_names():
        return _shipped_system(source)
    if isinstance(source, str | os.PathLike) and os.path.isfile(source):  # noqa: PTH113 - never raises
        tables = read_file(source, None, "systems")
        if tables.get("kind") == "system" or "scouting" in tables:
            return _system(tables, str(source), Path(source).parent)
    return None


def load_system(source: SystemSource) -> CropSystem:
    if system := as_system(source):
        return system
    raise JoaninhaError(
        '"{name}" is not a crop system or the file of one. Choose from {choices}.',
        name=str(source)[:200],
        choices=system_names(),
    )


def load_pest(source: Pest | PathLike, folder: Path | None = None) -> Pest:
    if isinstance(source, Pest):
        return source
    pest = _checked(Pest, read_file(source, folder, "pests"), source)
    for number, stage in enumerate(pest.stages, start=1):
        if stage.base.value >= pest.upper.value:
            problem = Message("it must be below the pest's upper temperature.")
            raise fault_at(source, f"stages.#{number}.base", problem)
    if len(set(pest.stage_names)) < len(pest.stages):
        raise fault_at(source, "stages", Message("two have the same name. Rename one."))
    if pest.before_laying.value >= pest.stages[-1].degree_days.value:
        raise fault_at(source, "before_laying", Message("it must be less than the adult's life."))
    return pest


def load_agent(
    source: PathLike, folder: Path | None = None, changes: Mapping[str, Any] | None = None
) -> Agent:
    """`changes` are a system's own values for the agent."""
    tables, changes = read_file(source, folder, "agents"), dict(changes or {})
    sources = {**changes.pop("sources", {}), **tables.get("sources", {})}
    agent = _checked(Agent, {**tables, **changes, "sources": sources}, source)
    if agent.breeds and agent.breeding is None:
        raise fault_at(source, "breeding", Message("this key is missing. Add it."))
    if not (agent.kill if agent.is_microbial else agent.search or agent.capacity):
        key = "kill" if agent.is_microbial else "search"
        raise fault_at(source, key, Message("this key is missing. Add it."))
    return agent


def load_species(source: PathLike, folder: Path | None = None) -> Species:
    """The names in a pest's file, whether or not the file also has a model of the pest."""
    if source in shipped_names("pests"):
        return shipped_species()[str(source)]
    return _species(read_file(source, folder, "pests"), source)


@cache
def shipped_species() -> Mapping[str, Species]:
    return {name: _species(read_file(name, None, "pests"), name) for name in shipped_names("pests")}


def _species(tables: dict[str, Any], source: PathLike) -> Species:
    if "stages" in tables:
        tables = {key: value for key, value in tables.items() if key in Species.model_fields}
    return _checked(Species, tables, source)


@cache
def _shipped_system(name: str) -> CropSystem:
    return _system(read_file(name, None, "systems"), name, None)


def read_file(
    source: PathLike, folder: Path | None, shipped: str, newest: int = FORMAT_VERSION
) -> dict[str, Any]:
    """The tables of a file in the `shipped` folder, or else of a user's file."""
    name = str(source)
    if name in shipped_names(shipped):
        return read_tables(shipped_text(shipped, name), name, newest)
    path = (folder or Path()) / name
    if not path.suffix and not os.path.exists(path):  # noqa: PTH110 - never raises
        raise JoaninhaError(
            '"{name}" is not a file, or one of these: {choices}.',
            name=name[:200],
            choices=shipped_names(shipped),
        )
    content = decode_text(read_bytes(path, limits.MAX_SCENARIO_BYTES))
    return read_tables(content, name, newest)


def _checked(kind: type[_File], tables: dict[str, Any], source: PathLike) -> _File:
    return validate(kind, {"name": Path(source).stem, **tables}, str(source))


def _system(tables: dict[str, Any], name: str, folder: Path | None) -> CropSystem:
    """The pest and the agents are named as shipped ones, or as files beside the system's."""
    tables = dict(tables)
    if isinstance(tables.get("pest"), str):
        tables["pest"] = load_pest(tables["pest"], folder)
    if isinstance(relatives := tables.get("relatives"), list):
        tables["relatives"] = [_with_species(one, folder) for one in relatives]
    listed, sources = tables.get("agents", {}), tables.get("sources", {})
    if isinstance(listed, list) and all(isinstance(one, str) for one in listed):
        listed = {one: {} for one in listed}
    if isinstance(listed, dict) and all(isinstance(one, dict) for one in listed.values()):
        shared = {"sources": sources} if isinstance(sources, dict) else {}
        tables["agents"] = [load_agent(key, folder, shared | own) for key, own in listed.items()]
    system = _checked(CropSystem, tables, name)
    _check_names(system, name)
    return system


def _with_species(relative: Any, folder: Path | None) -> Any:
    """A relative names a pest's file or, as in format 1, gives its own `label` and `words`."""
    if not isinstance(relative, dict):
        return relative
    if isinstance(relative.get("pest"), str):
        return relative | {"pest": load_species(relative["pest"], folder)}
    own = {key: relative[key] for key in ("label", "words") if key in relative}
    rest = {key: value for key, value in relative.items() if key not in own}
    return {"pest": {"name": own.get("label"), **own}, **rest}


def _check_names(system: CropSystem, file: str) -> None:
    def require(key: str, given: Iterable[object], known: Iterable[object]) -> None:
        choices = tuple(known)
        for one in given:
            if one not in choices:
                problem = Message('"{given}" is not one of {choices}.', given=one, choices=choices)
                raise fault_at(file, key, problem)

    missing = Message("this key is missing. Add it.")
    stages, agents = system.pest.stage_names, [agent.name for agent in system.agents]
    for agent in system.agents:
        key = f"agents.{agent.name}"
        require(f"{key}.attacks", agent.attacks, stages)
        efficacy_key = system.habitat.efficacy_key
        if not (agent.is_microbial or getattr(agent, efficacy_key)):
            raise fault_at(file, f"{key}.{efficacy_key}", missing)
    require("not_sold", system.not_sold, agents)
    require("residents.attacks", system.residents.attacks if system.residents else (), stages)
    for number, way in enumerate(system.scouting, start=1):
        require(f"scouting.#{number}.stages", way.stages, stages)
        if not way.stages and way.kind not in (*ENEMIES, *DAMAGE):
            raise fault_at(file, f"scouting.#{number}.stages", missing)
        if not way.unit and way.kind not in SHARES:
            raise fault_at(file, f"scouting.#{number}.unit", missing)
    if system.way("insects") is None:
        raise fault_at(file, "scouting", Message('one must have kind = "insects". Add it.'))
    require(
        "relatives.spared_by", (name for one in system.relatives for name in one.spared_by), agents
    )
    rules = (*system.guide, *(rule for one in system.relatives for rule in one.guide))
    for number, rule in enumerate(rules, start=1):
        require(f"guide.#{number}.series", rule.series, (way.kind for way in system.scouting))
        require(f"guide.#{number}.agents", rule.agents, agents)
        marks = [mark for mark in (rule.start, rule.end) if isinstance(mark, str)]
        unknown = [mark for mark in marks if system.crop.day_of(mark) is None]
        require(f"guide.#{number}", unknown, system.crop.stages)
        if rule.series[0] in SHARES and rule.level.value >= 1:
            raise fault_at(
                file, f"guide.#{number}.level", Message("It is a share: write 80% as 0.8.")
            )
        if rule.role == "action" and not rule.level.value:
            raise fault_at(
                file, f"guide.#{number}.level", Message("an action level must be above 0.")
            )


def fault_at(file: PathLike, key: str, problem: Message) -> JoaninhaError:
    return JoaninhaError('{file}, key "{key}": {problem}', file=str(file), key=key, problem=problem)
