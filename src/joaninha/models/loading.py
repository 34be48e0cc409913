"""Scenario files, presets and catalogue models, as checked scenarios."""

import os
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any, TypeAlias

from joaninha.core import limits
from joaninha.core.arguments import checked
from joaninha.core.errors import JoaninhaError, LimitError
from joaninha.core.files import PathLike, decode_text, read_bytes
from joaninha.data.events import Event
from joaninha.data.practice import Practice, Usual
from joaninha.models import expressions
from joaninha.models.expressions import TIME, Expression, apply, names_in, normal_name
from joaninha.models.model import Model
from joaninha.models.scenario import (
    ParameterPrior,
    Provenance,
    Scenario,
    require_population,
    suggestion,
)
from joaninha.models.schema import ScenarioFile, read_tables, validate

ScenarioSource: TypeAlias = Scenario | PathLike | Mapping[str, Any]

PACE = "pace"
_FOLDER = Path(__file__).parent
# What `model = "..."` brings. Values do not come along: a forgotten one must not pass unseen.
_MODEL_KEYS = ("kind", "pest", "enemy", "equations", "aliases")


def catalogue_names() -> tuple[str, ...]:
    return _shipped("catalogue")


def preset_names() -> tuple[str, ...]:
    return _shipped("presets")


@checked
def load_scenario(source: ScenarioSource, *, need_values: bool = True) -> Scenario:
    """Load and check a scenario, to read its values or to use it many times.

    Args:
        source: A preset ("soybean") or catalogue model ("lotka-volterra") by name, a TOML file, or
            the same tables as a dictionary. A `Scenario` is returned as it is.
        need_values: Whether every parameter must have a value. A model that is to be fitted needs
            none.

    Returns:
        A `Scenario`. `parameters` (rates are per day) and `initial` give its values by name.

    Raises:
        JoaninhaError: The name is not known, or the file cannot be read or has a fault, whose place
            the message gives.
    """
    if isinstance(source, Scenario):
        return source
    if isinstance(source, Mapping):
        return _build(dict(source), "scenario", need_values)
    if isinstance(source, str) and source in catalogue_names() + preset_names():
        return _load_shipped(source)
    name = str(source)
    if not Path(name).suffix and not os.path.exists(name):  # noqa: PTH110 - never raises
        raise JoaninhaError(
            '"{name}" is not a file, a preset or a model. {hint}',
            name=name,
            hint=suggestion(name, preset_names() + catalogue_names()),
        )
    return scenario_from_text(
        decode_text(read_bytes(source, limits.MAX_SCENARIO_BYTES)), name, need_values=need_values
    )


def scenario_from_text(text: str, name: str, *, need_values: bool = True) -> Scenario:
    return _build(read_tables(text, name), name, need_values)


@cache
def _shipped(folder: str) -> tuple[str, ...]:
    return tuple(sorted(file.stem for file in (_FOLDER / folder).glob("*.toml")))


@cache
def _load_shipped(name: str) -> Scenario:
    return _build(_shipped_tables(name), name, need_values=True)


def _shipped_tables(name: str) -> dict[str, Any]:
    folder = "presets" if name in preset_names() else "catalogue"
    return read_tables((_FOLDER / folder / f"{name}.toml").read_text(encoding="utf-8"), name)


def _build(tables: dict[str, Any], name: str, need_values: bool) -> Scenario:
    file = _with_inherited(tables, name)
    model = _model(file, name)
    values = _by_name(file.parameters, file, name)
    initial = _by_name(file.initial, file, name)
    priors = _by_name(file.priors, file, name)
    _check_names(model, values, initial, priors, name, need_values)
    pest, enemy = (_role(file, role, model, name) for role in ("pest", "enemy"))
    if file.threshold and file.threshold.value <= 0:
        raise JoaninhaError("{file}: the threshold must be above zero.", file=name)
    entries = {**values, **{f"initial.{state}": entry for state, entry in initial.items()}}
    if file.threshold:
        entries["threshold"] = file.threshold
    inherited = _load_shipped(file.model) if file.model else None
    return Scenario(
        name=name,
        title=file.title,
        kind=file.kind or "custom",
        model=_with_inputs(model, file, enemy, name),
        parameters={key: entry.value for key, entry in values.items()},
        initial={key: require_population(name, key, entry.value) for key, entry in initial.items()},
        threshold=file.threshold.value if file.threshold else None,
        pest=pest,
        enemy=enemy,
        unit=file.unit,
        events=_events(file, pest, enemy, name),
        priors=_priors(priors, model, name),
        provenance={
            key: Provenance(entry.origin, entry.source)
            for key, entry in entries.items()
            if entry.origin
        },
        meanings={
            **(inherited.meanings if inherited else {}),
            **{key: entry.meaning for key, entry in (values | initial).items() if entry.meaning},
        },
        aliases=file.aliases,
        practice=Practice().updated(file.practice, name),
        usual=Usual(**file.usual.model_dump()),
    )


def _with_inherited(tables: dict[str, Any], name: str) -> ScenarioFile:
    """The file laid over the preset or the catalogue model that it names."""
    file = validate(tables, name)
    for key, given, known in (
        ("preset", file.preset, preset_names()),
        ("model", file.model, catalogue_names()),
    ):
        if given is not None and given not in known:
            raise JoaninhaError(
                '{file}, key "{key}": "{name}" is not known. {hint}',
                file=name,
                key=key,
                name=given,
                hint=suggestion(given, known),
            )
    if sum(map(bool, (file.preset, file.model, file.equations))) != 1:
        raise JoaninhaError(
            '{file} needs exactly one of: an [equations] section, model = "..." or preset = "...".',
            file=name,
        )
    if file.preset:
        base, aliases = _shipped_tables(file.preset), _load_shipped(file.preset).aliases
        if file.unit and base.get("unit", file.unit) != file.unit:
            raise JoaninhaError(
                '{file}: the values of the preset are in the unit "{unit}". To count in another, '
                'move "unit" under [practice].',
                file=name,
                unit=base["unit"],
            )
        for key, entry in tables.items():
            if key != "threshold" and isinstance(entry, dict) and isinstance(base.get(key), dict):
                entry = base[key] | {
                    aliases.get(inner, inner): item for inner, item in entry.items()
                }
            base[key] = entry
        tables = base
    if "model" in tables:
        base = _shipped_tables(tables["model"])
        tables = {key: base[key] for key in _MODEL_KEYS if key in base} | tables
    return validate(tables, name)


def _model(file: ScenarioFile, name: str) -> Model:
    equations: dict[str, Expression] = {}
    for written, text in file.equations.items():
        state = normal_name(written)
        if not state.isidentifier() or state == TIME or state in equations:
            raise JoaninhaError(
                '{file}: "{name}" cannot name a state. Use one word of its own, other than t.',
                file=name,
                name=written,
            )
        equations[state] = _formula(text, f"equations.{written}", name)
    if "pi" not in {*file.parameters, *file.priors, *equations}:
        constants: dict[str, Expression] = {"pi": 3.141592653589793}
        equations = {key: expressions.substitute(eq, constants) for key, eq in equations.items()}
    model = Model(file.model or Path(name).stem, tuple(equations), tuple(equations.values()))
    if len(model.states) > limits.MAX_STATES or len(model.parameters) > limits.MAX_PARAMETERS:
        raise LimitError(
            "{file} is past the limit of {states} states or {parameters} parameters.",
            file=name,
            states=limits.MAX_STATES,
            parameters=limits.MAX_PARAMETERS,
        )
    return model


def _formula(text: str, key: str, name: str) -> Expression:
    try:
        return expressions.parse(text)
    except JoaninhaError as error:
        raise type(error)(
            '{file}, key "{key}": {problem}', file=name, key=key, problem=error.message
        ) from None


def _by_name(entries: Mapping[str, Any], file: ScenarioFile, name: str) -> dict[str, Any]:
    named: dict[str, Any] = {}
    for written, entry in entries.items():
        key = file.aliases.get(normal_name(written), normal_name(written))
        if key in named:
            raise JoaninhaError(
                '{file}: "{name}" is another name for "{key}". Keep one of the two.',
                file=name,
                name=written,
                key=key,
            )
        named[key] = entry
    return named


def _check_names(
    model: Model,
    values: Mapping[str, Any],
    initial: Mapping[str, Any],
    priors: Mapping[str, Any],
    name: str,
    need_values: bool,
) -> None:
    declared = set(values) if need_values else {*values, *priors}
    for state, rate in zip(model.states, model.equations, strict=True):
        for used in names_in(rate):
            if used in model.parameters and used not in declared and (need_values or values):
                raise JoaninhaError(
                    '{file}: "{name}", in the equation of {state}, has no value. Add it under '
                    "[parameters] or correct its spelling.",
                    file=name,
                    name=used,
                    state=state,
                )
    for section, given, known in (
        ("parameters", values, model.parameters),
        ("priors", priors, model.parameters),
        ("initial", initial, model.states),
    ):
        for key in given:
            # Free equations may leave a parameter aside; beside a named model it is a slip.
            spare = section == "parameters" and model.name not in catalogue_names()
            if key not in known and not (spare and key not in (*model.states, TIME, "threshold")):
                raise JoaninhaError(
                    '{file}: "{name}" does not belong under [{section}]. {hint}',
                    file=name,
                    name=key,
                    section=section,
                    hint=suggestion(key, known),
                )


def _role(file: ScenarioFile, role: str, model: Model, name: str) -> str | None:
    """The state that plays the pest or the enemy."""
    if (given := getattr(file, role)) is not None:
        return _state(given, role, model, name)
    if role in model.states:
        return role
    return model.states[0] if role == "pest" and len(model.states) == 1 else None


def _state(given: str | None, key: str, model: Model, name: str) -> str:
    if given is None or normal_name(given) not in model.states:
        raise JoaninhaError(
            '{file}, key "{key}": a state must be named. {hint}',
            file=name,
            key=key,
            hint=suggestion(given or "", model.states),
        )
    return normal_name(given)


def _with_inputs(model: Model, file: ScenarioFile, enemy: str | None, name: str) -> Model:
    """Inputs are terms of the equations; the engine finds the times at which they switch."""
    equations = dict(zip(model.states, model.equations, strict=True))
    if len(file.inputs) > limits.MAX_INPUTS:
        raise LimitError(
            "{file} is past the limit of {limit} inputs.", file=name, limit=limits.MAX_INPUTS
        )
    for entry in file.inputs:
        state = _state(entry.state or enemy, "inputs.state", model, name)
        if entry.end is not None and entry.end <= entry.start:
            raise JoaninhaError("{file}: an input must end after it starts.", file=name)
        switch = (
            apply("<=", entry.start, TIME)
            if entry.end is None
            else expressions.pulse(TIME, entry.start, entry.end)
        )
        equations[state] = apply("+", equations[state], apply("*", entry.rate, switch))
    return Model(model.name, model.states, tuple(equations.values()))


def _events(
    file: ScenarioFile, pest: str | None, enemy: str | None, name: str
) -> tuple[Event, ...]:
    if sum(entry.times for entry in file.events) > limits.MAX_EVENTS:
        raise LimitError(
            "{file} is past the limit of {limit} events.", file=name, limit=limits.MAX_EVENTS
        )
    events = []
    for entry in file.events:
        if len({"every", "times"} & entry.model_fields_set) == 1:
            raise JoaninhaError(
                '{file}: a repeated event needs both "every" and "times".', file=name
            )
        for role, state, amount, kill in (
            ("pest", pest, 0.0, entry.pest_kill),
            ("enemy", enemy, entry.release, entry.enemy_kill),
        ):
            if not (amount or kill):
                continue
            if state is None:
                raise JoaninhaError(
                    '{file}: an event needs to know which state is the {role}. Add {role} = "..." '
                    "at the top of the file.",
                    file=name,
                    role=role,
                )
            days = (entry.day + repeat * (entry.every or 0) for repeat in range(entry.times))
            events += [Event.on_state(day, state, amount, kill) for day in days]
    return tuple(sorted(events, key=lambda event: event.day))


def _priors(entries: Mapping[str, Any], model: Model, name: str) -> dict[str, ParameterPrior]:
    priors: dict[str, ParameterPrior] = {}
    for key, entry in entries.items():
        median = _formula(entry.median, f"priors.{key}", name)
        known = (*model.states, PACE, *priors)
        for used in names_in(median):
            if used not in known:
                raise JoaninhaError(
                    '{file}, key "{key}": "{name}" is not known. {hint}',
                    file=name,
                    key=f"priors.{key}",
                    name=used,
                    hint=suggestion(used, known),
                )
        priors[key] = ParameterPrior(median, entry.spread)
    return priors
