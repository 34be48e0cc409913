"""The Occurrences page: one search, shown as a map, as a fitted epidemic or as alerts."""

import math
from functools import partial
from typing import Any

from fastapi import APIRouter
from starlette.requests import Request
from starlette.responses import Response

from joaninha.core.messages import Message
from joaninha.disease.records.places import STATES
from joaninha.report.disease.occurrence_rows import KIND_LABELS
from joaninha.tables.disease.occurrences import season_label
from joaninha.web.pages import frame
from joaninha.web.pages.typed import Typed
from joaninha.web.refusals import RefusalError
from joaninha.web.services import run, services
from joaninha.web.tasks import occurrences

_VIEWS = {
    "map": Message("Map and seasons"),
    "fit": Message("Fitted epidemic"),
    "alerts": Message("Alerts"),
}
_SHARED = ("disease", "crop", "state", "kind", "near", "radius")
_INPUTS = {
    "map": (*_SHARED, "text", "season", "since", "until"),
    "fit": (*_SHARED, "text", "season", "since", "until", "population"),
    "alerts": (*_SHARED, "date"),
}
_ROWS_A_PAGE = 20

router = APIRouter(include_in_schema=False)


@router.get("/occurrences")
async def occurrences_page(request: Request) -> Response:
    tr, db = frame.translator(request), services(request).settings.db
    held = await run(request, partial(occurrences.contents, db)) if db else None
    if db is None or held is None or held.empty:
        return frame.page(request, "no_occurrences.html", path="/occurrences")
    typed = Typed(request.query_params.multi_items(), tr)
    view = typed.choice("view", _VIEWS) or "map"
    number = int(typed.number("page", 1, 10**7, grouped=False) or 1)
    filters = _filters(typed, view)
    result, reports = None, 0
    try:
        file_format = typed.choice("download", ("csv", "geojson"))
        if file_format and view == "map" and not typed.errors:
            task = partial(occurrences.export, occurrences.Inquiry(db, filters))
            content = await run(request, partial(task, file_format, tr.lang))
            return frame.attachment(content, tr("occurrences"), file_format)
        if not typed.errors and (view != "alerts" or "near" in filters):
            result, reports = await _result(request, view, db, filters, number)
    except RefusalError as refusal:
        typed.refuse(refusal, _INPUTS[view])
    search = [(name, typed.text(name)) for name in _INPUTS[view] if typed.text(name)]
    query = [*([("view", view)] if view != "map" else []), *search]
    return frame.page(
        request,
        "occurrences.html",
        typed.status,
        path="/occurrences",
        query=[*query, *([("page", number)] if number > 1 else [])],
        search=search,
        form=typed,
        views=_VIEWS,
        view=view,
        menus={
            "disease": {name: name for name in held.diseases},
            "crop": {name: name for name in held.crops},
            "state": {code: STATES.get(code, code) for code in held.states},
            "season": {label: label for label in map(season_label, held.seasons)},
            "kind": {kind: tr(label) for kind, label in KIND_LABELS.items()},
        },
        offered=_INPUTS[view],
        latest=held.latest,
        result=result,
        number=number,
        pages=math.ceil(reports / _ROWS_A_PAGE),
    )


def _filters(typed: Typed, view: str) -> dict[str, Any]:
    values: dict[str, Any] = {name: typed.text(name) or None for name in _INPUTS[view]}
    values |= {name: typed.date(name) for name in ("since", "until", "date") if name in values}
    values |= {name: typed.number(name) for name in ("radius", "population") if name in values}
    return {name: value for name, value in values.items() if value is not None}


async def _result(
    request: Request, view: str, db: str, filters: dict[str, Any], page: int
) -> tuple[str, int]:
    options = {"population": filters.pop("population")} if "population" in filters else {}
    if view == "map":
        options = {"limit": _ROWS_A_PAGE, "offset": (page - 1) * _ROWS_A_PAGE}
    inquiry = occurrences.Inquiry(db, filters, options)
    function = {
        "map": occurrences.search,
        "fit": occurrences.fit_latest_season,
        "alerts": occurrences.alerts,
    }[view]
    lang, screen = frame.translator(request).lang, frame.screen(request)
    task = partial(occurrences.for_page, function, inquiry, lang, screen)
    return await run(request, task, long=view == "fit")
