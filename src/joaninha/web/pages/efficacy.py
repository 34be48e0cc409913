"""The page "Did it work?": a trial's sheet, its control, and the verdict."""

from functools import partial
from typing import Any

from fastapi import APIRouter
from starlette.requests import Request
from starlette.responses import Response

from joaninha.web.pages import advice_form, frame, uploads
from joaninha.web.pages.typed import Typed
from joaninha.web.refusals import RefusalError
from joaninha.web.services import run
from joaninha.web.tasks import efficacy, sheets
from joaninha.web.wording import SPELLINGS

_INPUTS = ("counts", "cells", *efficacy.DESIGN_OPTIONS, *sheets.READING_OPTIONS)
# Made-up counts, by block: before treatment, and 7 and 14 days after it.
_UNTREATED = ((18, 36, 70), (22, 47, 95), (15, 31, 66), (20, 44, 81))
_TREATED = ((24, 17, 22), (29, 26, 25), (20, 15, 12), (19, 21, 24))

router = APIRouter(include_in_schema=False)


@router.api_route("/efficacy", methods=["GET", "HEAD"])
async def blank_form(request: Request) -> Response:
    return _page(request, Typed([], frame.translator(request)))


@router.post("/efficacy")
async def sent_form(request: Request) -> Response:
    pairs, files = await uploads.posted(request)
    typed, judged = Typed(pairs, frame.translator(request)), None
    if typed.text("step") == "example":
        typed, files = _example(typed), {}
    counts, lang = uploads.counts_of(typed, files), typed.tr.lang
    options = advice_form.reading_options(typed, files)
    if counts and not typed.errors:
        design = {name: typed.text(name) for name in efficacy.DESIGN_OPTIONS if typed.text(name)}
        sheet = sheets.Sheet(counts, options, lang=lang)
        try:
            judged = await run(
                request, partial(efficacy.for_page, sheet, design, lang, frame.screen(request))
            )
            if judged.refusal:
                raise judged.refusal
        except RefusalError as refusal:
            typed.refuse(uploads.at_its_input(refusal, files), _INPUTS if judged else ())
    return _page(request, typed, judged)


def _example(typed: Typed) -> Typed:
    tr = typed.tr
    rows = [tr("treatment,block,day,larvae").split(",")] + [
        [label, str(block), str(7 * week), str(count)]
        for label, plots in ((tr("untreated"), _UNTREATED), ("Bt", _TREATED))
        for block, counts in enumerate(plots, start=1)
        for week, count in enumerate(counts)
    ]
    return Typed([("cells", "\n".join(map("\t".join, rows)))], tr)


def _page(request: Request, typed: Typed, judged: efficacy.Judged | None = None) -> Response:
    context: dict[str, Any] = {"form": typed, "judged": judged, "spellings": SPELLINGS}
    context |= uploads.size_limit(typed.tr)
    return frame.page(request, "efficacy.html", typed.status, path="/efficacy", **context)
