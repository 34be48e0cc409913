"""The parts of a plan's report that appear only if prices or a spray were given."""

from functools import partial
from typing import TYPE_CHECKING, Any

from joaninha.data.counts import FieldCounts
from joaninha.planning.money import Balance
from joaninha.planning.plans import Plan
from joaninha.planning.sprays import Rebound
from joaninha.report.day_names import day_label, on_day, the_day
from joaninha.report.document import Block, Chart, Table
from joaninha.report.drawing import charts
from joaninha.report.forecasts import field_charts
from joaninha.report.forecasts.field_text import sentences
from joaninha.report.plans.order_text import money
from joaninha.report.translation import Translator

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase

# The pest's peak must be this many times higher for a rebound to be blamed on the enemy's loss.
_REBOUND_PEAK_RATIO = 1.1


def money_blocks(plan: Plan, tr: Translator, *, known: bool) -> list[Block]:
    """A known future has a risk of 0 or 1, so its curve shows the pest's peak instead."""
    balance = plan.balance
    if balance is None:
        return []
    blocks: list[Block] = [sentences(*_money_sentences(plan, balance, tr))]
    if len(balance.curve) < 2:
        return blocks
    rows = [
        [
            tr("this plan") if point.multiple == 1 else tr("doses × {times}", times=point.multiple),
            money(point.cost, tr) if balance.cost is not None else tr.number(point.total),
            tr.number(point.peak) if known else tr.chance(point.risk),
            *([] if point.loss is None else [money(point.loss, tr)]),
        ]
        for point in balance.curve
    ]
    headers = [tr("what"), *_axis_names(balance, known, tr)]
    headers += [] if balance.loss is None else [tr("expected loss")]
    caption = tr("What smaller or greater doses, on the same days, would cost and achieve")
    chart = Chart(partial(_draw_curve, plan, balance, known, tr), caption + ".", (7.5, 3.0))
    return [*blocks, Table(headers, rows, caption), chart]


def rebound_blocks(plan: Plan, counts: FieldCounts | None, tr: Translator) -> list[Block]:
    rebound = plan.rebound
    if rebound is None:
        return []
    days = tuple(day_label(counts, day, tr) for day in rebound.days)
    if rebound.above_again is None:
        returns = tr(
            "With spraying alone ({days}), the pest is likely to stay under the threshold from "
            "then until {until}.",
            days=days,
            until=the_day(counts, rebound.sprayed.days[-1], tr),
        )
    else:
        returns = tr(
            "With spraying alone ({days}), the pest is likely to be above the threshold again "
            "{when}.",
            days=days,
            when=on_day(counts, rebound.above_again, tr),
        )
    peaks, blame = _peaks(rebound), ""
    if peaks["peak"] > _REBOUND_PEAK_RATIO * peaks["peak_if_selective"]:
        blame = tr(
            "Because the spray kills the enemy too, the pest rebounds to {peak}, against "
            "{peak_if_selective} after a selective spray and {peak_untreated} with no spray.",
            **peaks,
        )
    unneeded = "" if plan.sprays or not plan.feasible else tr("This plan needs no spray.")
    caption = tr("The pest after spraying with no releases, in the median future.")
    chart = Chart(partial(_draw_rebound, rebound, counts, tr), caption, (7.5, 3.2))
    return [sentences(unneeded, returns, blame), chart]


def money_json(balance: Balance | None) -> dict[str, Any] | None:
    if balance is None:
        return None
    curve = [vars(point) for point in balance.curve]
    return {**vars(balance), "loss_avoided": balance.loss_avoided, "curve": curve}


def rebound_json(rebound: Rebound | None) -> dict[str, Any] | None:
    if rebound is None:
        return None
    return {"sprays": rebound.days, "above_again": rebound.above_again, **_peaks(rebound)}


def _peaks(rebound: Rebound) -> dict[str, float]:
    return {
        "peak": rebound.peak_after(rebound.sprayed),
        "peak_if_selective": rebound.peak_after(rebound.selective),
        "peak_untreated": rebound.peak_after(rebound.untreated),
    }


def _money_sentences(plan: Plan, balance: Balance, tr: Translator) -> list[str]:
    parts = []
    if balance.cost:
        cost, area = money(balance.cost, tr), plan.terms.hectares
        parts.append(tr("The whole plan costs {cost} on {area:6} ha.", cost=cost, area=area))
    if balance.loss_without is not None:
        loss = money(balance.loss_without, tr)
        parts.append(tr("With no control, the expected loss of crop is {loss}.", loss=loss))
        if not plan.is_empty:
            parts.append(
                tr("The plan avoids {saved} of it.", saved=money(balance.loss_avoided, tr))
            )
    return parts


def _axis_names(balance: Balance, known: bool, tr: Translator) -> tuple[str, str]:
    spent = tr("cost") if balance.cost is not None else tr("natural enemies")
    return spent, tr("pest's peak") if known else tr("risk")


def _draw_curve(
    plan: Plan, balance: Balance, known: bool, tr: Translator, figure: "FigureBase"
) -> None:
    axes = figure.subplots()
    spent = [point.total if point.cost is None else point.cost for point in balance.curve]
    gained = [point.peak if known else 100 * point.risk for point in balance.curve]
    own = [point.multiple for point in balance.curve].index(1)
    axes.plot(spent, gained, "o-", color=charts.MUTED, ms=4, clip_on=False)
    axes.plot(spent[own], gained[own], "o", color=charts.PLAN, ms=10, label=tr("this plan"))
    if known:
        charts.draw_threshold(axes, plan.without.passing.threshold, tr)
    else:
        axes.axhline(100 * plan.risk_limit, color=charts.THRESHOLD, ls=":", label=tr("risk limit"))
    across, up = _axis_names(balance, known, tr)
    axes.set(xlabel=across, ylabel=up if known else f"{up} (%)", ylim=(0, None))
    figure.legend(loc="outside upper left", ncols=2)


def _draw_rebound(
    rebound: Rebound, counts: FieldCounts | None, tr: Translator, figure: "FigureBase"
) -> None:
    axes = figure.subplots()
    for outlook, style, colour, label in (
        (rebound.untreated, "--", charts.PEST, tr("no spray")),
        (rebound.selective, "-.", charts.ENEMY, tr("selective spray")),
        (rebound.sprayed, "-", charts.PALETTE[3], tr("this spray")),
    ):
        axes.plot(outlook.days, outlook.density.q50, style, color=colour, label=label)
    charts.draw_threshold(axes, rebound.sprayed.passing.threshold, tr)
    axes.set(ylabel=tr("pest"), ylim=(0, None))
    if counts:
        field_charts.label_days(axes, counts, tr)
    else:
        axes.set_xlabel(tr("day"))
    figure.legend(loc="outside upper left", ncols=4)
