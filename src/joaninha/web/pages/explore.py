"""The Explore page. Its address holds its whole state, with decimal points in any language."""

import math
from dataclasses import dataclass
from functools import partial

from fastapi import APIRouter
from starlette.requests import Request
from starlette.responses import Response

from joaninha.control.lqr import PAPER_R
from joaninha.core.messages import Message
from joaninha.models.expressions import to_text
from joaninha.models.loading import catalogue_names, load_scenario, preset_names
from joaninha.models.scenario import Scenario
from joaninha.report.control.law import TITLES
from joaninha.report.dynamics.labels import scenario_title, shipped_text, state_label
from joaninha.web import settings
from joaninha.web.pages import crop_choice, frame
from joaninha.web.pages.typed import Typed
from joaninha.web.refusals import RefusalError
from joaninha.web.services import run
from joaninha.web.tasks import explore
from joaninha.web.wording import LABELS, PageTranslator

_FIRST_MODEL = "soybean"
_LAWS = {"all": Message("Compare all the laws"), **TITLES}
_VALUE = "set."
_LARGEST = 1e9

router = APIRouter(include_in_schema=False)


@dataclass(frozen=True)
class Slider:
    """Any number from `low` to `high` may be typed; the slider reaches three times `usual`."""

    name: str
    symbol: str
    meaning: str
    usual: float
    low: float = 0
    high: float = _LARGEST

    @property
    def step(self) -> float:
        step = 10.0 ** math.floor(math.log10(min(3 * self.usual or 1, self.high) / 50))
        return float(f"{max(step, self.low):.1g}")

    @property
    def reach(self) -> float:
        return float(f"{min(3 * self.usual or 1, self.high):.2g}")


@router.get("/explore")
async def explore_page(request: Request) -> Response:
    tr = frame.translator(request)
    typed = Typed(request.query_params.multi_items(), tr)
    name = typed.choice("model", preset_names() + catalogue_names()) or _FIRST_MODEL
    scenario = load_scenario(name)
    laws = _LAWS if scenario.enemy else {}
    law = typed.choice("law", _LAWS) if laws else None
    groups = _sliders(scenario, law, tr)
    sliders = [slider for group in groups.values() for slider in group]
    given = {one.name: typed.number(one.name, one.low, one.high, grouped=False) for one in sliders}
    values = {one.name: one.usual for one in sliders}
    changed = {
        key: value
        for key, value in given.items()
        if value is not None and not math.isclose(value, values[key], rel_tol=1e-9)
    }
    values |= changed
    result = None
    if not typed.errors:
        task = partial(explore.for_page, _experiment(name, law, values, changed), tr.lang)
        try:
            result = await run(request, partial(task, frame.screen(request)))
        except RefusalError as refusal:
            typed.refuse(refusal, values)
    state = [("model", name), *([("law", law)] if law else [])]
    return frame.page(
        request,
        "explore.html",
        typed.status,
        path="/explore",
        query=[*state, *((key, f"{value:.10g}") for key, value in changed.items())],
        unchanged=state,
        form=typed,
        models=_models(tr),
        model=name,
        laws=laws,
        law=law,
        groups=groups,
        values=values,
        equations=zip(scenario.model.states, map(to_text, scenario.model.equations), strict=True),
        result=result,
    )


def _experiment(
    model: str, law: str | None, values: dict[str, float], changed: dict[str, float]
) -> explore.Experiment:
    """Only changed values are passed on, so that the others keep their provenance."""
    by_name = {key.removeprefix(_VALUE): changed[key] for key in changed if key.startswith(_VALUE)}
    options = {key: value for key, value in values.items() if key in ("target", "every", "r")}
    return explore.Experiment(
        model, by_name, values["days"], changed.get("threshold"), law, options
    )


def _sliders(scenario: Scenario, law: str | None, tr: PageTranslator) -> dict[str, list[Slider]]:
    def of_model(name: str, symbol: str, usual: float, high: float = _LARGEST) -> Slider:
        meaning = shipped_text(scenario.meanings.get(name, ""), tr)
        return Slider(_VALUE + name, symbol, meaning, usual, high=high)

    def of_run(name: str, usual: float, low: float = 0, high: float = _LARGEST) -> Slider:
        return Slider(name, tr(LABELS[name]), "", usual, low, high)

    run_settings = [Slider("days", tr("Days"), "", 120, 1, settings.MAX_RUN_DAYS)]
    if scenario.threshold:
        run_settings.append(of_run("threshold", scenario.threshold))
    if law:
        level = scenario.threshold or scenario.initial[str(scenario.pest)] / 2
        run_settings.insert(0, of_run("target", level))
    if law == "lqr":
        run_settings.insert(1, of_run("r", PAPER_R))
    if law in ("periodic", "all"):
        run_settings.insert(1, of_run("every", 7, 1, 365))
    most = _LARGEST if scenario.enemy else 1
    groups = {
        tr("Parameters"): [of_model(name, name, at) for name, at in scenario.parameters.items()],
        tr("At the start"): [
            of_model(name, state_label(name, tr), at, most) for name, at in scenario.initial.items()
        ],
    }
    control = {tr("Control"): run_settings}
    return control | groups if law else groups | {tr("The run"): run_settings}


def _models(tr: PageTranslator) -> dict[str, dict[str, str]]:
    titles = {name: scenario_title(load_scenario(name), tr) for name in catalogue_names()}
    diseases = {
        name for name in titles if load_scenario(name).kind in ("epidemic", "progress-curve")
    }
    return {
        tr("Crops"): {
            name: scenario_title(load_scenario(name), tr) for name in crop_choice.presets()
        },
        tr("Pest and enemy"): {name: titles[name] for name in titles if name not in diseases},
        tr("Diseases"): {name: titles[name] for name in titles if name in diseases},
    }
