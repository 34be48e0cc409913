"""The pages that show each crop's pests, and each crop system's guide, agents and sources."""

from functools import cache
from itertools import pairwise

from fastapi import APIRouter
from markupsafe import Markup
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from joaninha.biology.crop_files import crop_names, load_crop
from joaninha.biology.listing import systems
from joaninha.biology.loading import load_system, system_names
from joaninha.report.advice.phrases import capitalised
from joaninha.report.document import Block, Document, Folded, Heading, Headline
from joaninha.report.media.html import blocks_html
from joaninha.report.present import describe
from joaninha.web.pages import crop_choice, frame
from joaninha.web.wording import PageTranslator

router = APIRouter(include_in_schema=False)


@router.get("/systems")
async def all_systems(request: Request) -> Response:
    shipped = crop_choice.shipped_systems()
    crops = [load_crop(name) for name in crop_choice.crops() if name in crop_names()]
    return frame.page(request, "systems.html", path="/systems", systems=shipped, crops=crops)


@router.get("/systems/{name}")
async def one_system(request: Request, name: str) -> Response:
    if name in crop_names():
        return _crop_page(request, name)
    if name not in system_names():
        raise HTTPException(404)
    guide, values = _described(name, frame.translator(request).lang)
    context = {"system": load_system(name), "guide": guide, "values": values}
    return frame.page(request, "system.html", 200, path=f"/systems/{name}", **context)


def _crop_page(request: Request, name: str) -> Response:
    tr = frame.translator(request)
    described = describe(systems(name), tr)
    blocks = [one for one in described.blocks if not isinstance(one, Headline)]
    pests = blocks_html(Document("", blocks), tr)
    context = {"crop": load_crop(name), "title": described.title, "pests": pests}
    return frame.page(request, "crop.html", 200, path=f"/systems/{name}", **context)


@cache
def _described(name: str, lang: str) -> tuple[Markup, Markup]:
    """The guide and the agents; and each file's values, folded under its heading."""
    tr = PageTranslator(lang)
    blocks = [one for one in describe(systems(name), tr).blocks if not isinstance(one, Headline)]
    headings = {at: one.text for at, one in enumerate(blocks) if isinstance(one, Heading)}
    values: list[Block] = [
        Folded(capitalised(headings[start]), blocks[start + 1 : end])
        for start, end in pairwise([*headings, len(blocks)])
    ]
    guide = blocks[: min(headings, default=None)]
    return blocks_html(Document("", guide), tr), blocks_html(Document("", values), tr)
