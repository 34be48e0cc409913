"""Bring the counts, the threshold and the crop's preset into one unit, and say what was assumed."""

from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from joaninha.core import limits
from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Notice, Parameter
from joaninha.data.practice import Practice, PracticeOptions, Usual
from joaninha.data.units import missing_measure, per_unit, samples_per_ha
from joaninha.models.scenario import Scenario
from joaninha.models.units import in_units
from joaninha.planning.money import economic_injury_level
from joaninha.planning.orders import Terms

# A number in the unit of the counts, or the economic injury level.
Threshold: TypeAlias = float | Literal["eil"]


@dataclass(frozen=True, eq=False)
class PlanningUnits:
    """`scenario` and `threshold` are in the units of `terms`."""

    scenario: Scenario | None
    threshold: float
    terms: Terms
    warnings: tuple[Notice, ...]
    assumptions: tuple[Notice, ...]


def settle(
    scenario: Scenario | None,
    threshold: Threshold | None,
    options: PracticeOptions,
    counted_in: tuple[str | None, str | None] | None = None,
) -> PlanningUnits:
    """`counted_in` holds the units that a sheet names for pest and enemy; None with no sheet."""
    practice = (scenario.practice if scenario else Practice()).updated(options)
    practice.require_complete()
    level = given_level(threshold, practice)
    warnings: list[Notice] = []
    assumptions: list[Notice] = []
    pest_unit, enemy_unit = counted_in or (None, None)
    if practice.unit:
        if pest_unit not in (None, practice.unit):
            warnings.append(_overruled(pest_unit, practice.unit))
        enemy_unit = None if enemy_unit == pest_unit else enemy_unit
        pest_unit = practice.unit
    own = scenario.unit if scenario else None
    if counted_in and own and not (pest_unit or enemy_unit):
        warnings.append(_assumed(own))
    pest_unit = pest_unit or enemy_unit or own
    usual = scenario.usual.per_ha if scenario else None
    terms = Terms(pest_unit, enemy_unit or pest_unit, practice, usual)
    if scenario and own and {terms.pest_unit, terms.enemy_unit} != {own}:
        own_threshold = bool(level and counted_in)
        scenario = _converted(scenario, terms, own_threshold, warnings, assumptions)
    elif scenario and counted_in and pest_unit and not own:
        assumptions.append(
            Notice(
                "scenario-unit-assumed",
                "{scenario} names no unit, so its values are taken to be {per}, as the counts are.",
                scenario=scenario.label,
                per=per_unit(pest_unit),
            )
        )
    if scenario:
        scenario = scenario.with_values(threshold=level)
        level = scenario.required_threshold()
    if level is None:
        raise JoaninhaError(
            "Advice needs an action threshold. Give one with {@threshold}, or name the crop "
            "and its pest with {@system}, such as maize-armyworm."
        )
    if threshold == "eil":
        assumptions.append(injury_level_notice(level, practice))
    return PlanningUnits(scenario, level, terms, (*warnings, *terms.warnings), tuple(assumptions))


def given_level(threshold: Threshold | None, practice: Practice) -> float | None:
    if threshold == "eil":
        return economic_injury_level(practice)
    if isinstance(threshold, str):
        raise JoaninhaError('{@threshold} must be a number, or "eil".')
    if threshold is not None:
        limits.require_positive(Parameter("threshold"), threshold)
    return threshold


def _converted(
    scenario: Scenario,
    terms: Terms,
    own_threshold: bool,
    warnings: list[Notice],
    assumptions: list[Notice],
) -> Scenario | None:
    """The preset's threshold is converted by the user's own measures, or refused.

    With a threshold of the user's, the preset only starts the fit: the crop's usual measures may
    then serve, and a preset that still cannot be converted is left out.
    """
    units = (scenario.unit, terms.pest_unit, terms.enemy_unit)
    practice = terms.practice
    if own_threshold:
        practice = _with_usual_measures(practice, scenario.usual, units, warnings)
    own, pest, enemy = sizes = [samples_per_ha(unit, practice) for unit in units]
    values = {"scenario": scenario.name, "own": per_unit(units[0]), "per": per_unit(units[1])}
    if own and pest and enemy:
        assumptions.append(
            Notice(
                "scenario-converted",
                "The values of {scenario} were converted: 1 {own} is {factor} {per}.",
                factor=own / pest,
                **values,
            )
        )
        return replace(in_units(scenario, own / pest, own / enemy), unit=terms.pest_unit)
    lacking = units[sizes.index(None)]
    values |= {"missing": missing_measure(lacking)}
    if units[1] == units[0]:
        values["per"] = per_unit(units[2])
    if not own_threshold:
        raise JoaninhaError(
            "The values and the threshold of {scenario} are {own}, and the counts {per}. To "
            "convert them, give {missing}.",
            **values,
        )
    warnings.append(
        Notice(
            "scenario-not-converted",
            "{scenario} was not used: its values are {own} and the counts {per}. To use it, give "
            "{missing}.",
            **values,
        )
    )
    return None


def _with_usual_measures(
    practice: Practice, usual: Usual, units: tuple[str | None, ...], warnings: list[Notice]
) -> Practice:
    if "cloth" in units and usual.cloth_area and not samples_per_ha("cloth", practice):
        practice = replace(practice, sample_area=usual.cloth_area)
        warnings.append(
            Notice(
                "cloth-area-assumed",
                "To compare the counts with the preset, a beat cloth was taken to cover {area} m². "
                "If yours covers a metre of one row, give {@row_spacing}; otherwise "
                "{@sample_area}.",
                area=usual.cloth_area,
            )
        )
    if "row-metre" in units and usual.row_spacing and not practice.row_spacing:
        practice = replace(practice, row_spacing=usual.row_spacing)
        warnings.append(
            Notice(
                "row-spacing-assumed",
                "To compare the counts with the preset, rows were taken to be {spacing} m apart. "
                "Give yours with {@row_spacing}.",
                spacing=usual.row_spacing,
            )
        )
    return practice


def _assumed(unit: str) -> Notice:
    return Notice(
        "unit-assumed",
        "The sheet names no unit, so its counts were taken to be {per}, as in the preset. If they "
        "are not, give {@unit}.",
        per=per_unit(unit),
    )


def _overruled(in_sheet: str | None, given: str) -> Notice:
    return Notice(
        "unit-overruled",
        "The sheet's header says {sheet}, but the counts were taken to be {per}, as {@unit} says.",
        sheet=per_unit(in_sheet),
        per=per_unit(given),
    )


def injury_level_notice(level: float, practice: Practice) -> Notice:
    return Notice(
        "economic-injury-level",
        "The threshold of {level} is the economic injury level: there a control that costs "
        "{cost:9} per hectare and prevents {share:%} of the injury just pays for itself.",
        level=level,
        cost=practice.control_cost,
        share=practice.control_efficacy or 1.0,
    )
