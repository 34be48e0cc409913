"""A shipped model with other values: its run, its equilibria and its control laws."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from markupsafe import Markup

from joaninha.biology.loading import system_names
from joaninha.control.comparison import compare_laws
from joaninha.control.laws import control_law
from joaninha.core.results import Result
from joaninha.dynamics.analysis import analyze
from joaninha.dynamics.simulation import Simulation, simulate
from joaninha.models.loading import load_scenario
from joaninha.report.document import Block, Bullets, Chart, Document, Headline, Table
from joaninha.report.media.html import Screen, blocks_html
from joaninha.report.present import describe, json_document
from joaninha.web.refusals import blaming
from joaninha.web.wording import PageTranslator

_POINTS_DRAWN = 1_000


@dataclass(frozen=True)
class Experiment:
    """`law` is None for the model left alone, "all", or a law's name. `options` go to the law."""

    model: str
    values: Mapping[str, float]
    days: float
    threshold: float | None = None
    law: str | None = None
    options: Mapping[str, float] = field(default_factory=dict)


def for_api(
    function: Callable[..., Result], scenario: str, options: Mapping[str, Any], lang: str
) -> dict[str, Any]:
    if scenario in system_names():
        with blaming("values", unless=tuple(options)):
            return json_document(function(scenario, **options), lang)
    with blaming("values"):
        load_scenario(scenario).with_values(options.get("values"))
    return json_document(function(scenario, **options), lang)


def control(scenario: str, *, law: Any, **options: Any) -> Result:
    if law == "all":
        return compare_laws(scenario, **options)
    return control_law(scenario, law=law, **options)


def for_page(experiment: Experiment, lang: str, screen: Screen) -> tuple[Markup, Markup]:
    """What leads, with the charts first, and the mathematics behind it."""
    tr = PageTranslator(lang)
    blocks = describe(_result(experiment), tr).blocks
    charts = [block for block in blocks if isinstance(block, Chart)]
    leading: list[Block] = [
        *(block for block in blocks if isinstance(block, Headline)),
        # The time series is easier to read than the portrait, which the analysis puts first.
        *reversed(charts),
        *[block for block in blocks if isinstance(block, Table)][:1],
        *(block for block in blocks if isinstance(block, Bullets) and block.tone != "plain"),
    ]
    rest = [block for block in blocks if block not in leading]
    return blocks_html(Document("", leading), tr, screen), blocks_html(Document("", rest), tr)


def _result(experiment: Experiment) -> Result:
    model, days = experiment.model, experiment.days
    changes: dict[str, Any] = {"values": experiment.values, "threshold": experiment.threshold}
    if experiment.law:
        return control(model, law=experiment.law, days=days, **changes, **experiment.options)
    run = simulate(model, days=days, step=days / _POINTS_DRAWN, **changes)
    assert isinstance(run, Simulation)
    analysis = analyze(model, **changes)
    warnings = {notice.code: notice for notice in analysis.warnings + run.warnings}
    return replace(analysis, run=run, warnings=tuple(warnings.values()))
