"""A 2×2 game: its table, best responses and equilibria, and the path of the model's equilibrium."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from joaninha.control.game import EquilibriumPath, Game
from joaninha.control.nash import NashEquilibrium, response_boxes
from joaninha.core.messages import Message
from joaninha.report.document import Block, Bullets, Chart, Document, Headline, Paragraph, Table
from joaninha.report.drawing import charts
from joaninha.report.dynamics.labels import scenario_title, state_label
from joaninha.report.present import warnings_block, warnings_json
from joaninha.report.translation import Translator

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase

_KINDS = {"pure": Message("pure"), "mixed": Message("mixed"), "continuum": Message("continuum")}


def describe(result: Game, tr: Translator) -> Document:
    rows, columns = _strategies(result, tr)
    blocks: list[Block] = [_headline(result, tr)]
    if result.scenario:
        meaning = tr(
            "Each side is paid its own density. The payoff of the enemy alone is the number that "
            "would just keep the pest out; it is not a state that lasts."
        )
        blocks.append(Paragraph(f"{scenario_title(result.scenario, tr)}. {meaning}"))
    responses = [
        tr("To {strategy}: {answers}", strategy=strategy, answers=[answers[at] for at in best])
        for strategies, answers, responses in (
            (columns, rows, result.row_responses),
            (rows, columns, result.column_responses),
        )
        for strategy, best in zip(strategies, responses, strict=True)
    ]
    blocks += [
        _payoff_table(result, tr),
        Bullets(tr("Best responses"), responses),
        _equilibria_table(result, tr),
        *(_path(result, result.path, tr) if result.path else ()),
        Chart(
            partial(draw_responses, result, tr),
            tr("Each player's best responses. They meet at the Nash equilibria."),
        ),
        warnings_block(result.warnings, tr),
    ]
    return Document(tr("Game"), blocks)


def to_json(result: Game, tr: Translator) -> dict[str, Any]:
    return {
        "equilibria": [
            {
                "payoffs": one.payoffs,
                "kind": one.kind,
                "p": one.p_range,
                "q": one.q_range,
                "corners": [vars(corner) for corner in one.corners],
            }
            for one in result.equilibria
        ],
        "row_payoffs": result.row_payoffs,
        "column_payoffs": result.column_payoffs,
        "best_rows": result.row_responses,
        "best_columns": result.column_responses,
        "path": result.path and vars(result.path),
        **warnings_json(result.warnings),
    }


def draw_responses(result: Game, tr: Translator, figure: "FigureBase") -> None:
    axes = figure.subplots()
    rows, columns = _strategies(result, tr)
    players = (
        (response_boxes(result.row_payoffs), charts.ENEMY, tr("best rows"), 6),
        (response_boxes(result.column_payoffs.T)[:, ::-1], charts.PEST, tr("best columns"), 2.5),
    )
    for boxes, colour, label, width in players:
        for p, q in boxes:
            outline = q[[0, 1, 1, 0, 0]], p[[0, 0, 1, 1, 0]]
            axes.fill(*outline, color=colour, alpha=0.15)
            axes.plot(*outline, color=colour, linewidth=width)
        axes.plot([], [], color=colour, linewidth=width, label=label)
    for one in result.equilibria:
        axes.plot(
            [at.q for at in one.corners], [at.p for at in one.corners], "o", color="black", ms=9
        )
    axes.plot([], [], "o", color="black", label=tr("Nash equilibrium"))
    axes.set(
        xlabel=tr("chance of {strategy}", strategy=columns[0]),
        ylabel=tr("chance of {strategy}", strategy=rows[0]),
        xlim=(-0.06, 1.06),
        ylim=(-0.06, 1.06),
    )
    figure.legend(loc="outside upper left", ncols=3)


def draw_path(result: Game, path: EquilibriumPath, tr: Translator, figure: "FigureBase") -> None:
    axes = figure.subplots()
    axes.plot(path.pest, path.enemy, color=charts.PLAN, linewidth=2.5, label=tr("equilibrium"))
    if path.unstable.any():
        shaky = path.pest[path.unstable], path.enemy[path.unstable]
        axes.plot(*shaky, "o", color=charts.PLAN, mfc="white", ms=4, label=tr("not stable"))
    name, values = ("k", path.k) if np.isnan(path.death_rate[0]) else ("b", path.death_rate)
    for end in (0, -1):
        point = (path.pest[end], path.enemy[end])
        axes.plot(*point, "o", color=charts.PLAN)
        text = f"{name} = {tr.number(values[end], 4)}"
        axes.annotate(text, point, xytext=(8, 4), textcoords="offset points")
    cells = result.column_payoffs.ravel()[1:], result.row_payoffs.ravel()[1:]
    axes.plot(*cells, "s", color=charts.MUTED, clip_on=False, label=tr("other cells of the table"))
    axes.set(xlabel=state_label("pest", tr), ylabel=state_label("enemy", tr))
    axes.margins(0.08)
    figure.legend(loc="outside upper left", ncols=3)


def _strategies(result: Game, tr: Translator) -> tuple[Sequence[str], Sequence[str]]:
    if result.scenario:
        return (tr("enemy present"), tr("enemy absent")), (tr("pest present"), tr("pest absent"))
    return (
        [tr("row {number}", number=number) for number in (1, 2)],
        [tr("column {number}", number=number) for number in (1, 2)],
    )


def _pair(payoffs: Sequence[float], tr: Translator) -> str:
    return f"({tr.number(payoffs[0], 5)}; {tr.number(payoffs[1], 5)})"


def _headline(result: Game, tr: Translator) -> Headline:
    if any(one.kind == "continuum" for one in result.equilibria):
        return Headline(tr("The game has ties, and with them a continuum of Nash equilibria."))
    if len(result.equilibria) > 1:
        return Headline(tr("The game has {number} Nash equilibria.", number=len(result.equilibria)))
    payoffs = _pair(result.equilibria[0].payoffs, tr)
    return Headline(tr("The only Nash equilibrium pays {payoffs}.", payoffs=payoffs))


def _payoff_table(result: Game, tr: Translator) -> Table:
    rows, columns = _strategies(result, tr)
    cells = [
        [name, *(_pair(pair, tr) for pair in zip(first, second, strict=True))]
        for name, first, second in zip(rows, result.row_payoffs, result.column_payoffs, strict=True)
    ]
    caption = tr("Payoffs (enemy; pest)") if result.scenario else tr("Payoffs (rows; columns)")
    return Table(["", *columns], cells, caption)


def _equilibria_table(result: Game, tr: Translator) -> Table:
    def span(ends: Sequence[str]) -> str:
        return ends[0] if ends[0] == ends[-1] else tr("{low} to {high}", low=ends[0], high=ends[-1])

    def cells(one: NashEquilibrium) -> list[str]:
        chances = ([tr.number(end, 4) for end in ends] for ends in (one.p_range, one.q_range))
        payoffs = [_pair(corner.payoffs, tr) for corner in one.corners]
        return [tr(_KINDS[one.kind]), *map(span, chances), span(payoffs)]

    firsts = (tr("chance of {strategy}", strategy=side[0]) for side in _strategies(result, tr))
    headers = [tr("kind"), *firsts, tr("payoffs")]
    return Table(headers, list(map(cells, result.equilibria)), tr("Nash equilibria"))


def _path(result: Game, path: EquilibriumPath, tr: Translator) -> Iterator[Block]:
    shown = np.unique(np.linspace(0, len(path.k) - 1, 5).round().astype(int))
    figures = np.column_stack([path.k, path.death_rate, path.pest, path.enemy])[shown]
    headers = ["k", tr("death rate, b"), state_label("pest", tr), state_label("enemy", tr)]
    caption = tr("The equilibrium as releases U = k·enemy offset the enemy's deaths")
    yield Table(
        headers, [[tr.number(round(cell, 7), 5) for cell in row] for row in figures], caption, ()
    )
    yield Chart(partial(draw_path, result, path, tr), caption)
