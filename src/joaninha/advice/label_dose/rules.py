"""The decision rules under a crop system. The guide decides, unless a rule here says otherwise.

The table is at the end of this file. Each condition may assume that no earlier rule applied.
"""

from joaninha.advice.buy_or_wait import is_falling, reasons_to_wait
from joaninha.advice.constants import DAYS_TO_HARVEST, LIKELY, SURE
from joaninha.advice.label_dose import screening
from joaninha.advice.label_dose.evaluator import ProgrammeOutcome
from joaninha.advice.label_dose.screening import Screening
from joaninha.advice.label_dose.situation import Situation
from joaninha.advice.label_dose.timing import LabelDoseTiming
from joaninha.advice.rules import NextCount, Rule
from joaninha.data.scouting_kinds import INDIVIDUALS
from joaninha.guide.check import LevelCheck

# When an action level is reached


def _harvest_is_near(now: Situation) -> bool:
    return bool(now.levels_reached()) and now.planner.harvest - now.today <= DAYS_TO_HARVEST


def _will_subside(now: Situation, certainty: float) -> bool:
    """Whether the pest will soon be under its level again with no further treatment."""
    check = now.level_to_control()
    return check is not None and now.judge.at_least(
        now.evaluator.chance_in_time(now.evaluator.untreated, check), certainty
    )


def _treatment_is_working(now: Situation) -> bool:
    return now.last_treatment is not None and _will_subside(now, LIKELY)


def _is_falling_by_itself(now: Situation) -> bool:
    check = now.level_to_control()
    is_untreated_fall = check and now.last_treatment is None and is_falling(check.compared)
    return bool(is_untreated_fall) and _will_subside(now, SURE)


def _enemies_will_hold(now: Situation) -> bool:
    field = now.field
    has_enemies = field.system.habitat.counts_released_enemies and field.counts.enemy[-1] > 0
    return bool(has_enemies) and now.last_treatment is None and _will_subside(now, SURE)


def _last_use_at_slow_level(now: Situation) -> float | None:
    """At a level that is not urgent, the label's interval between uses is respected."""
    check = now.level_to_control()
    return now.use_within_interval(check) if check and check.rule.within is None else None


def _agent_can_control(now: Situation) -> bool:
    check = now.level_to_control()
    return bool(check and screening.for_level(now, check).purchase)


def controls_at_level(now: Situation) -> list[ProgrammeOutcome]:
    """The agents that would act in time, and a chemical spray if the grower allows one."""
    if (check := now.level_to_control()) is None:
        return []
    return [*screening.for_level(now, check).fitting, *filter(None, [now.evaluator.spray_today])]


def _no_control_pays(now: Situation) -> bool:
    controls = controls_at_level(now)
    return bool(controls) and not any(map(now.evaluator.pays, controls))


# When a trigger is reached


def triggered_purchases(now: Situation) -> list[tuple[LevelCheck, Screening]]:
    """The triggers that call for an agent today, each with its screening."""
    if now.is_over_coming_level():
        return []
    screenings = [
        (check, screening.for_trigger(now, check))
        for check in now.triggers_reached()
        if now.use_within_interval(check) is None and now.end_of_programme(check) is None
    ]
    return [(check, screened) for check, screened in screenings if screened.purchase]


def _level_is_imminent(now: Situation) -> bool:
    return bool(now.triggers_reached()) and now.is_over_coming_level()


def _last_use_at_trigger(now: Situation) -> float | None:
    return next(map(now.use_within_interval, now.triggers_reached()), None)


def _end_of_programme(now: Situation) -> float | None:
    return next(map(now.end_of_programme, now.triggers_reached()), None)


def _triggered_agent_fits(now: Situation) -> bool:
    return any(screening.for_trigger(now, check).fitting for check in now.triggers_reached()[:1])


def _trigger_names_an_agent(now: Situation) -> bool:
    return any(map(now.named_by, now.triggers_reached()[:1]))


# When nothing is reached


def _is_high_with_no_level(now: Situation) -> bool:
    reading = now.reading(now.guide.actions[0])
    return not now.has_level_ahead() and not reading.estimated and reading.value >= reading.level


def _may_be_above_unseen(now: Situation) -> bool:
    """Only indirect signs were scouted, the guide has no trigger, and the pest is likely high."""
    sees_pest = now.field.main[0].kind in INDIVIDUALS or now.guide.actions[0].is_scouted
    if sees_pest or now.guide.triggers:
        return False
    return now.evaluator.passing(now.evaluator.untreated).above_now >= LIKELY


def _must_buy_ahead(now: Situation) -> bool:
    return bool(now.field.system.agents_on_sale) and LabelDoseTiming(now).must_buy()


def _purchase_ahead_pays(now: Situation) -> bool:
    return _must_buy_ahead(now) and screening.due_ahead(now).purchase is not None


# fmt: off
RULES: tuple[Rule[Situation], ...] = (
    # An action level is reached.
    Rule("harvest-near", _harvest_is_near,
         "wait", "harvest", NextCount.BY_URGENCY, "level"),
    Rule("treatment-working", _treatment_is_working,
         "wait", "still-working", NextCount.BY_URGENCY, "level", lambda now: now.last_treatment),
    Rule("falling-from-level", _is_falling_by_itself,
         "wait", "falling", NextCount.BY_URGENCY, "level"),
    Rule("enemies-will-hold", _enemies_will_hold,
         "wait", "enemies", NextCount.BY_URGENCY, "level"),
    Rule("label-interval-at-level", lambda now: _last_use_at_slow_level(now) is not None,
         "wait", "still-working", NextCount.USUAL, "level", _last_use_at_slow_level),
    Rule("buy-at-level", _agent_can_control,
         "release", "level", NextCount.AFTER_PURCHASE, "level"),
    Rule("control-does-not-pay", _no_control_pays,
         "not-worth-it", "prices", NextCount.BY_URGENCY, "level"),
    Rule("control-now", lambda now: now.level_to_control() is not None,
         "control-now", "level", NextCount.EARLY, "level"),

    # A trigger is reached, or only a level of damage that the pest is no longer adding to.
    Rule("buy-at-trigger", lambda now: bool(triggered_purchases(now)),
         "release", "trigger", NextCount.AFTER_PURCHASE, "trigger"),
    Rule("old-damage", lambda now: bool(now.levels_reached()),
         "wait", "old-damage", NextCount.USUAL, "level"),
    Rule("level-imminent", _level_is_imminent,
         "wait", "level-ahead", NextCount.WHEN_LEVEL_DROPS),
    Rule("label-interval-at-trigger", lambda now: _last_use_at_trigger(now) is not None,
         "wait", "still-working", NextCount.BY_RISK, "trigger", _last_use_at_trigger),
    Rule("programme-done", lambda now: _end_of_programme(now) is not None,
         "wait", "programme-done", NextCount.BY_RISK, "trigger", _end_of_programme),
    Rule("trigger-does-not-pay", _triggered_agent_fits,
         "not-worth-it", "prices", NextCount.BY_RISK, "trigger"),

    # The guide calls for nothing that can be done today, so the forecast is consulted.
    Rule("high-with-no-level", _is_high_with_no_level,
         "need-data", "no-level", NextCount.USUAL),
    Rule("pest-not-counted", _may_be_above_unseen,
         "need-data", "data", NextCount.EARLY),
    Rule("buy-ahead", _purchase_ahead_pays,
         "release", "forecast", NextCount.AFTER_PURCHASE),
    Rule("buying-ahead-does-not-pay", _must_buy_ahead,
         "not-worth-it", "prices", NextCount.BY_RISK),
    Rule("trigger-missed", _trigger_names_an_agent,
         "wait", "too-late", NextCount.EARLY_IF_LIKELY, "trigger"),
    Rule("no-level", lambda now: not now.has_level_ahead(),
         "wait", "no-level", NextCount.USUAL),
    Rule("none-on-sale", lambda now: not now.field.system.agents_on_sale,
         "wait", "none-on-sale", NextCount.BY_RISK),
    *reasons_to_wait(LabelDoseTiming),
)
# fmt: on
