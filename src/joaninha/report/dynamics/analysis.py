"""A scenario's equilibria, cycle, bifurcations, sensitivities and dimensions."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from joaninha.core.messages import Message, Plural
from joaninha.dynamics.analysis import Analysis
from joaninha.dynamics.cycles import Cycle
from joaninha.dynamics.equilibria import Equilibrium
from joaninha.dynamics.sweeps import Bifurcation, Sweep
from joaninha.models.dimensions import dimension_text
from joaninha.models.expressions import to_text
from joaninha.models.symbolic import derivatives
from joaninha.report.document import (
    Block,
    Bullets,
    Chart,
    Document,
    Heading,
    Headline,
    Paragraph,
    Table,
)
from joaninha.report.dynamics import analysis_charts, simulation
from joaninha.report.dynamics.labels import scenario_title, shipped_text, state_label
from joaninha.report.dynamics.linear_algebra import eigenvalues_json, eigenvalues_text, matrix_table
from joaninha.report.present import warnings_block, warnings_json
from joaninha.report.translation import Translator

KINDS = {
    "stable-node": Message("stable node: disturbances fade without swings"),
    "stable-focus": Message("stable focus: disturbances fade in swings"),
    "unstable-node": Message("unstable node: every disturbance grows"),
    "unstable-focus": Message("unstable focus: swings grow"),
    "saddle": Message("saddle: some disturbances grow"),
    "saddle-focus": Message("saddle-focus: some swings grow"),
    "centre": Message("centre: small swings neither grow nor fade"),
    "continuum": Message("one point of a continuum"),
    "undecided": Message("undecided: the eigenvalues do not tell"),
}
# Past this many states or equilibria, the Jacobians are left to the JSON.
_MOST_SHOWN = 6


def describe(result: Analysis, tr: Translator) -> Document:
    title = scenario_title(result.scenario, tr)
    headline = _headline(result, tr)
    if result.scenario.model.depends_on_time:
        held = tr("The rates change with time; here they are held at day {day}.", day=result.on_day)
        headline = f"{held} {headline}"
    blocks = [
        Headline(headline),
        Paragraph(title),
        *_equilibria(result, tr),
        *(_cycle(result.cycle, tr) if result.cycle else ()),
        Chart(
            partial(analysis_charts.draw_portrait, result, tr),
            tr("Phase portrait: the flow, the nullclines and the equilibria."),
            (7.5, 5.2),
        ),
        Chart(partial(simulation.draw, result.run, tr), tr("Each state over time."), (7.5, 3.2)),
        *(_sweep(result, result.sweep, tr) if result.sweep else ()),
        *_parameters(result, tr),
        *_jacobians(result, tr),
        warnings_block(result.warnings, tr),
    ]
    return Document(tr("Equilibria and stability"), blocks)


def to_json(result: Analysis, tr: Translator) -> dict[str, Any]:
    cycle, sweep, dimensions = result.cycle, result.sweep, result.dimensions
    return {
        "equilibria": [
            {
                "state": one.state,
                "eigenvalues": eigenvalues_json(one.eigenvalues),
                "stable": one.stable,
                "kind": one.kind,
                "jacobian": one.jacobian,
                "free": one.free,
            }
            for one in result.equilibria
        ],
        "bifurcations": [vars(one) for one in sweep.bifurcations] if sweep else [],
        "cycle": cycle
        and {
            "period": cycle.period,
            "amplitudes": cycle.amplitudes,
            "attracting": cycle.attracting,
        },
        "sensitivities": [vars(one) for one in result.sensitivities],
        "dimensions": {
            name: None if name in dimensions.undetermined else dimension_text(dimension)
            for name, dimension in dimensions.dimensions.items()
        },
        "dimension_clashes": [{"state": one.state, "term": one.term} for one in dimensions.clashes],
        **warnings_json(result.warnings),
    }


def _state_text(state: Mapping[str, float], tr: Translator) -> str:
    return "; ".join(f"{state_label(name, tr)} = {tr.number(at, 5)}" for name, at in state.items())


def _headline(result: Analysis, tr: Translator) -> str:
    stable = [one for one in result.equilibria if one.stable]
    if result.cycle and stable:
        return tr(
            "Depending on the start, the populations settle or swing in a cycle of {period:4} "
            "days.",
            period=result.cycle.period,
        )
    if result.cycle:
        return tr(
            "The populations do not settle: they swing in a cycle of {period:4} days.",
            period=result.cycle.period,
        )
    if stable:
        return tr(
            Plural(
                "One equilibrium is stable: {state}.",
                "{number} equilibria are stable. Which is reached depends on the start.",
                len(stable),
                state=_state_text(stable[0].state, tr),
            )
        )
    if any(one.free for one in result.equilibria):
        return tr("The equilibria form a continuum. Where the model rests depends on the start.")
    if any(one.kind in ("undecided", "centre") for one in result.equilibria):
        return tr("The eigenvalues show no equilibrium to be stable.")
    if result.equilibria:
        return tr("No equilibrium is stable, and no regular cycle was found.")
    return tr("No non-negative equilibrium was found.")


def _equilibria(result: Analysis, tr: Translator) -> Iterator[Block]:
    def kind(one: Equilibrium) -> str:
        if one.free:
            names = [state_label(name, tr) for name in one.free]
            return tr("one point of a continuum, along which these vary: {names}", names=names)
        return tr(KINDS[one.kind])

    names = result.scenario.model.states
    apart = len(names) <= 4
    rows = [
        [
            str(number),
            *(
                [tr.number(at, 5) for at in one.state.values()]
                if apart
                else [_state_text(one.state, tr)]
            ),
            eigenvalues_text(one.eigenvalues, tr),
            kind(one),
        ]
        for number, one in enumerate(result.equilibria, 1)
    ]
    if rows:
        states = [state_label(name, tr) for name in names] if apart else [tr("state")]
        headers = ["", *states, tr("eigenvalues"), tr("kind")]
        words = (0, len(headers) - 2, len(headers) - 1, *([] if apart else [1]))
        yield Table(headers, rows, tr("Equilibria"), words)
    main, threshold = result.main_equilibrium, result.scenario.threshold
    if main and threshold is not None and main.state[result.focus] > threshold:
        yield Paragraph(
            tr(
                "At equilibrium {number} the pest is above the action threshold of {threshold}.",
                number=result.equilibria.index(main) + 1,
                threshold=threshold,
            )
        )


def _cycle(cycle: Cycle, tr: Translator) -> Iterator[Block]:
    if cycle.attracting:
        yield Heading(tr("Limit cycle"))
        text = tr(
            "Its period is {period:5} days. Nearby starts are drawn to it.", period=cycle.period
        )
    else:
        yield Heading(tr("Cycle"))
        text = tr(
            "Its period is {period:5} days. It is not a limit cycle: another start gives another.",
            period=cycle.period,
        )
    yield Paragraph(text)
    rows = [
        [
            state_label(name, tr),
            *(
                tr.number(round(at, 12), 4)
                for at in (values.min(), values.max(), cycle.amplitudes[name])
            ),
        ]
        for name, values in cycle.orbit.items()
    ]
    yield Table([tr("state"), tr("least"), tr("greatest"), tr("amplitude (half the range)")], rows)


def _sweep(result: Analysis, sweep: Sweep, tr: Translator) -> Iterator[Block]:
    ends = {"name": sweep.parameter, "low": sweep.values[0], "high": sweep.values[-1]}
    yield Heading(tr("As {name} goes from {low:6} to {high:6}", **ends))
    if sweep.bifurcations:
        rows = [
            [tr.number(one.value, 6), _change(one, tr), _state_text(one.state, tr)]
            for one in sweep.bifurcations
        ]
        yield Table([sweep.parameter, tr("bifurcation"), tr("at")], rows, text_columns=(1, 2))
    else:
        yield Paragraph(tr("No bifurcation was found in this range."))
    yield Chart(
        partial(analysis_charts.draw_sweep, result, sweep, tr),
        tr("The equilibria, and the range of any cycle, as {name} varies.", name=sweep.parameter),
        (7.5, 5.0),
    )


def _change(bifurcation: Bifurcation, tr: Translator) -> str:
    if bifurcation.kind == "hopf":
        return tr("Hopf: a cycle of {period} days is born or dies", period=bifurcation.period)
    if bifurcation.kind == "fold":
        return tr("fold: two equilibria meet and vanish")
    if bifurcation.kind == "pitchfork":
        return tr("pitchfork: one equilibrium splits into three")
    return tr("transcritical: two equilibria cross, as when a population enters or is lost")


def _parameters(result: Analysis, tr: Translator) -> Iterator[Block]:
    scenario, dimensions = result.scenario, result.dimensions
    effects = {one.parameter: one.elasticity for one in result.sensitivities}
    names = [*effects, *(name for name in scenario.model.parameters if name not in effects)]
    if not names:
        return
    yield Heading(tr("Parameters"))
    if result.main_equilibrium and any(effects.values()):
        greatest = max(map(abs, effects.values()))
        yield Paragraph(
            tr(
                "At equilibrium {number}, {state} is moved most by: {names}. The effect is its per "
                "cent change when the parameter grows by 1%.",
                number=result.equilibria.index(result.main_equilibrium) + 1,
                state=f'"{state_label(result.focus, tr)}"',
                names=[name for name in effects if abs(effects[name]) > 0.999 * greatest],
            )
        )
    rows = [
        [
            name,
            tr.number(scenario.parameters[name], 6),
            *([tr.number(effects.get(name))] if effects else []),
            "?" if name in dimensions.undetermined else dimension_text(dimensions.dimensions[name]),
            shipped_text(scenario.meanings.get(name, ""), tr),
        ]
        for name in names
    ]
    headers = [tr("parameter"), tr("value"), *[tr("effect")] * bool(effects), tr("dimension"), ""]
    yield Table(headers, rows, text_columns=(0, len(headers) - 2, len(headers) - 1))
    if result.in_shares:
        yield Paragraph(tr("T is time and 1 is no dimension. The states are taken as shares."))
    else:
        yield Paragraph(tr("M is a population, T is time and 1 is no dimension."))
    if dimensions.undetermined:
        yield Paragraph(tr("The equations fix the dimensions marked ? only in combination."))


def _jacobians(result: Analysis, tr: Translator) -> Iterator[Block]:
    model = result.frozen_model
    yield Heading(tr("Jacobian"))
    if max(len(model.states), len(result.equilibria)) > _MOST_SHOWN:
        yield Paragraph(tr("The matrices are too many or too large to show here. See {@json}."))
        return
    table = derivatives(model.equations, model.states)
    entries = [
        f"∂({state})′/∂({by}) = {to_text(entry)}"
        for state, row in zip(model.states, table, strict=True)
        for by, entry in zip(model.states, row, strict=True)
        if entry != 0
    ]
    yield Bullets(tr("Entries that are not zero"), entries)
    for number, one in enumerate(result.equilibria, 1):
        caption = tr("At equilibrium {number}", number=number)
        yield matrix_table(one.jacobian, model.states, caption, tr)
