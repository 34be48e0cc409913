"""A simulated trial of release policies, as a document and as JSON."""

from dataclasses import asdict
from functools import partial
from typing import TYPE_CHECKING, Any

from joaninha.core.messages import Message
from joaninha.data.units import per_unit
from joaninha.report.document import Bullets, Chart, Document, Headline, Paragraph, Table
from joaninha.report.dynamics.labels import scenario_title
from joaninha.report.present import warnings_block, warnings_json
from joaninha.report.translation import Translator
from joaninha.report.trials.shared import draw_policies, interval_cell, percent
from joaninha.trials.contest import Trial

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase

_NAMES = {
    "nothing": Message("do nothing"),
    "calendar": Message("fixed calendar"),
    "trigger": Message("release on a trigger"),
    "lqr": Message("clipped LQR"),
    "replanning": Message("replanning"),
    "oracle": Message("oracle"),
}


def describe(result: Trial, tr: Translator) -> Document:
    caption = tr("Enemies released and seasons above the threshold, with 95% intervals.")
    blocks = (
        Headline(_headline(result, tr)),
        Paragraph(tr("These seasons are simulated. No field trial has been made.")),
        _table(result, tr),
        Chart(partial(_draw, result, tr), caption, (7.5, 3.4)),
        Bullets(tr("The rivals' tuned settings"), _settings(result, tr)),
        Bullets(tr("Assumptions"), _assumptions(result, tr)),
        warnings_block(result.warnings, tr),
    )
    title = tr("Simulated trial: {title}", title=scenario_title(result.scenario, tr))
    return Document(title, blocks)


def to_json(result: Trial, tr: Translator) -> dict[str, Any]:
    return {
        "policies": [{"policy": name, **asdict(one)} for name, one in result.policies.items()],
        "best_rival": result.best_rival,
        "seasons": result.seasons,
        "tuning_seasons": result.tuning_seasons,
        "days": result.days,
        "threshold": result.scenario.threshold,
        "unit": result.scenario.unit,
        "assumptions": _assumptions(result, tr),
        **warnings_json(result.warnings),
    }


def _headline(result: Trial, tr: Translator) -> str:
    rival, ours = result.policies[result.best_rival], result.policies["replanning"]
    saving, name = rival.saving, _NAMES[result.best_rival]
    if saving is None:
        used = tr("The best tuned rival ({rival}) released nothing.", rival=name)
    elif saving.low <= 0 <= saving.high:
        used = tr(
            "Replanning used about as many enemies as the best tuned rival ({rival}).", rival=name
        )
    elif saving.estimate > 0:
        used = tr(
            "Replanning used {share:%} fewer enemies than the best tuned rival ({rival}).",
            share=saving.estimate,
            rival=name,
        )
    else:
        used = tr(
            "Replanning used {share:%} more enemies than the best tuned rival ({rival}).",
            share=-saving.estimate,
            rival=name,
        )
    above = tr(
        "The pest passed the threshold in {ours} of {seasons} seasons with replanning, and in "
        "{theirs} with that rival.",
        ours=ours.seasons_above,
        seasons=result.seasons,
        theirs=rival.seasons_above,
    )
    return f"{used} {above}"


def _table(result: Trial, tr: Translator) -> Table:
    cell = partial(interval_cell, tr=tr)
    rows = [
        [
            tr(_NAMES[name]),
            cell(one.insects, tr.number),
            cell(one.share_above, percent),
            cell(one.pest_days, partial(tr.number, digits=2)),
            cell(one.saving, percent),
        ]
        for name, one in result.policies.items()
    ]
    headers = [
        tr("policy"),
        _enemies(result, tr),
        tr("seasons above"),
        tr("pest-days above"),
        tr("replanning saves"),
    ]
    return Table(headers, rows, tr("Means for a season, with 95% intervals"))


def _enemies(result: Trial, tr: Translator) -> str:
    return tr("enemies {per}", per=per_unit(result.scenario.unit))


def _settings(result: Trial, tr: Translator) -> list[str]:
    chosen = {name: one.settings for name, one in result.policies.items()}
    calendar = tr(
        "Calendar: {dose} every {every} days, from day {first_day} to day {last_day}.",
        **chosen["calendar"],
    )
    trigger = tr(
        "Trigger: {dose} whenever the pest's count is above {trigger}, up to day {last_day}.",
        **chosen["trigger"],
    )
    if "lqr" not in chosen:
        return [calendar, trigger]
    lqr = tr(
        "LQR: aims at a pest level of {target}, and releases {multiple} times a week's rate at "
        "each visit, up to day {last_day}.",
        **chosen["lqr"],
    )
    return [calendar, trigger, lqr]


def _assumptions(result: Trial, tr: Translator) -> list[str]:
    return [
        tr(
            "A season lasts {days} days and starts with a light infestation. Its parameters vary "
            "by about {spread:%} around the scenario's, and weather moves the pest from day to "
            "day.",
            days=result.days,
            spread=result.spread,
        ),
        tr(
            "Policies see only weekly counts, which are off by about {error:%} besides the chance "
            "of the sample. The oracle knows the whole season beforehand.",
            error=result.error,
        ),
        tr(
            "Each rival was tuned on {number} other seasons of the same kind, which no grower has. "
            "Shown is its cheapest tuned setting that lost no more seasons than replanning, or "
            "else its safest.",
            number=result.tuning_seasons,
        ),
        tr(
            "Replanning is not tuned: it follows advise at a risk of {risk:%}, with fewer models "
            "and draws.",
            risk=result.risk,
        ),
    ]


def _draw(result: Trial, tr: Translator, figure: "FigureBase") -> None:
    standings = result.policies.values()
    panels = (
        (_enemies(result, tr), [one.insects for one in standings], 1),
        (f"{tr('seasons above')} (%)", [one.share_above for one in standings], 100),
    )
    names = [tr(_NAMES[name]) for name in result.policies]
    draw_policies(names, list(result.policies).index("replanning"), panels, figure)
