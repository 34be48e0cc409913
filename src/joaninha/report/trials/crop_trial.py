"""A crop system's simulated trial, as a document and as JSON."""

from dataclasses import asdict
from functools import partial
from typing import Any

from joaninha.core.messages import Message
from joaninha.data.units import per_unit
from joaninha.report.document import Bullets, Chart, Document, Headline, Paragraph, Table
from joaninha.report.present import warnings_block, warnings_json
from joaninha.report.translation import Translator
from joaninha.report.trials.shared import draw_policies, interval_cell, percent
from joaninha.trials.crops.contest import TUNING_SEASONS, CropTrial
from joaninha.trials.crops.scouting import UNTREATED_LOST_SHARE
from joaninha.trials.crops.season import DEGREE_DAYS_LOG_SD, FAILING_SHARE

_NAMES = {
    "nothing": Message("do nothing"),
    "calendar": Message("fixed calendar"),
    "guide": Message("guide's rule"),
    "advice": Message("the advice"),
}
_TUNED_RULE = Message("tuned rule")


def describe(result: CropTrial, tr: Translator) -> Document:
    names = [_name(result, name, tr) for name in result.policies]
    standings = result.policies.values()
    panels = (
        (tr("releases and applications"), [one.uses for one in standings], 1),
        (tr("sprays"), [one.sprays for one in standings], 1),
        (f"{tr('seasons lost')} (%)", [one.share_lost for one in standings], 100),
    )
    draw = partial(draw_policies, names, list(result.policies).index("advice"), panels)
    blocks = (
        Headline(_headline(result, tr)),
        Paragraph(tr("These seasons are simulated. No field trial has been made.")),
        _losses(result, tr),
        _means(result, tr),
        _differences(result, tr),
        Chart(draw, tr("Treatments in a season and seasons lost, with 95% intervals."), (7.5, 2.8)),
        Bullets(tr("The rivals' tuned settings"), _settings(result, tr)),
        Bullets(tr("Assumptions"), _assumptions(result, tr)),
        warnings_block(result.warnings, tr),
    )
    return Document(tr("Simulated trial: {title}", title=result.setting.system.title), blocks)


def to_json(result: CropTrial, tr: Translator) -> dict[str, Any]:
    setting, calendar, guide = result.setting, result.calendar, result.guide
    settings = {
        "calendar": {**vars(calendar), "agent": calendar.agent.name},
        "guide": {**vars(guide), "agent": guide.agent and guide.agent.name},
    }
    policies = [
        {
            "policy": name,
            **asdict(one),
            "seasons_above": one.seasons_lost,
            "share_above": asdict(one.share_lost),
            "settings": settings.get(name, {}),
        }
        for name, one in result.policies.items()
    ]
    action = setting.actions[0]
    return {
        "system": setting.system.name,
        "policies": policies,
        "best_rival": result.best_rival,
        "seasons": result.seasons,
        "tuning_seasons": TUNING_SEASONS,
        "days": setting.days,
        "days_allowed": setting.days_allowed,
        "threshold": action.level.value,
        "unit": setting.way(action.series[0]).unit,
        "cost_unit": result.cost_unit,
        "assumptions": _assumptions(result, tr),
        **warnings_json(result.warnings),
    }


def _name(result: CropTrial, policy: str, tr: Translator) -> str:
    return tr(_TUNED_RULE if policy == "guide" and result.guide.agent else _NAMES[policy])


def _headline(result: CropTrial, tr: Translator) -> str:
    ours, theirs = result.policies["advice"], result.policies["guide"]
    return tr(
        "The advice lost {ours} of {seasons} seasons, and the {rival} {theirs}. In a season they "
        "made {our_uses} and {their_uses} releases or applications, and {our_sprays} and "
        "{their_sprays} sprays.",
        ours=ours.seasons_lost,
        seasons=result.seasons,
        rival=_name(result, "guide", tr),
        theirs=theirs.seasons_lost,
        our_uses=round(ours.uses.estimate, 1),
        their_uses=round(theirs.uses.estimate, 1),
        our_sprays=round(ours.sprays.estimate, 1),
        their_sprays=round(theirs.sprays.estimate, 1),
    )


def _losses(result: CropTrial, tr: Translator) -> Table:
    rows = [
        [
            _name(result, name, tr),
            interval_cell(one.share_lost, percent, tr),
            interval_cell(one.days_above, lambda days: tr.number(round(days)), tr),
        ]
        for name, one in result.policies.items()
    ]
    headers = [tr("policy"), tr("seasons lost"), tr("days above")]
    return Table(headers, rows, tr("The pest against its action level, with 95% intervals"))


def _means(result: CropTrial, tr: Translator) -> Table:
    setting = result.setting
    unit = setting.system.habitat.dose_unit(None, setting.ways[0].unit)
    cost = {
        "money": tr("cost per hectare"),
        "doses": tr("label doses"),
        "insects": tr("enemies {per}", per=per_unit(unit)),
    }[result.cost_unit]
    rows = [
        [
            _name(result, name, tr),
            tr.number(one.cost.estimate),
            *(
                tr.number(round(mean.estimate, 1))
                for mean in (one.releases, one.applications, one.sprays, one.visits)
            ),
        ]
        for name, one in result.policies.items()
    ]
    headers = [tr("policy"), cost, tr("releases"), tr("applications"), tr("sprays"), tr("visits")]
    return Table(headers, rows, tr("Means for a season"))


def _differences(result: CropTrial, tr: Translator) -> Table:
    def tenths(value: float) -> str:
        return tr.number(round(value, 1) + 0.0)

    rows = [
        [
            _name(result, name, tr),
            interval_cell(against.uses_saved, percent, tr),
            interval_cell(against.cost_saved, percent, tr),
            interval_cell(against.more_sprays, tenths, tr),
            interval_cell(against.more_lost, percent, tr),
        ]
        for name, one in result.policies.items()
        if (against := one.against_guide) and name != "nothing"
    ]
    headers = [tr("policy"), tr("uses saved"), tr("cost saved"), tr("more sprays"), tr("more lost")]
    caption = tr(
        "Against the {rival} on the same seasons, with 95% intervals",
        rival=_name(result, "guide", tr),
    )
    return Table(headers, rows, caption)


def _settings(result: CropTrial, tr: Translator) -> list[str]:
    calendar, guide = result.calendar, result.guide
    lines = [
        tr(
            "Calendar: {agent} every {every} days, all season.",
            agent=calendar.agent.title,
            every=calendar.agent.interval.value,
        )
    ]
    if guide.agent:
        rule = tr(
            "Rule: {agent}, {ratio} for each pest counted, from {share:%} of the threshold; a "
            "spray at the threshold.",
            agent=guide.agent.title,
            ratio=guide.ratio,
            share=guide.share,
        )
        return [*lines, rule]
    lines.append(tr("Guide: at an action level, the first agent that it names, or else a spray."))
    if any(rule.role == "trigger" for rule in result.setting.system.guide):
        lines.append(
            tr("Guide: on each trigger, the label's programme.")
            if guide.again
            else tr("Guide: on a trigger, the label's programme, once a season.")
        )
    return lines


def _assumptions(result: CropTrial, tr: Translator) -> list[str]:
    setting = result.setting
    lines = [
        tr(
            "A season lasts {days} days. It is lost if the true pest is above the action level on "
            "more than {allowed} of them: the days between visits, and those that the guide's "
            "quickest agent needs. The pest's arrivals are set so that about {share:%} of "
            "untreated seasons are lost.",
            days=setting.days,
            allowed=setting.days_allowed,
            share=UNTREATED_LOST_SHARE,
        ),
        tr(
            "The truth is not the advice's model: daily cohorts with fixed stages, thermal "
            "constants off by about {wrong:%}, changing weather, uneven arrivals and clumped "
            "counts. Efficacy differs by season, and {failing:%} of releases and applications "
            "fail.",
            wrong=DEGREE_DAYS_LOG_SD,
            failing=FAILING_SHARE,
        ),
        tr(
            "The rivals were tuned on {number} other seasons. The advice is not tuned: it follows "
            "advise at a risk of {risk:%}, with no weather or history, and sprays when told to "
            "control now. Orders arrive on the day. Sprays and visits are not in the cost.",
            number=TUNING_SEASONS,
            risk=result.risk,
        ),
    ]
    if not setting.has_guide:
        lines.append(
            tr(
                "No guide gives a level, so {level} {per} was used. Give yours with {@threshold}.",
                level=setting.threshold,
                per=per_unit(setting.way(setting.actions[0].series[0]).unit),
            )
        )
    return lines
