"""What every page shares: its templates, its links, its language and its static files."""

from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from fastapi import APIRouter
from jinja2 import ChoiceLoader, Environment, FileSystemLoader, PrefixLoader, StrictUndefined
from starlette.requests import Request
from starlette.responses import HTMLResponse, Response

from joaninha import __version__
from joaninha.report.media import html
from joaninha.report.translation import LANGUAGES
from joaninha.web.assets import YEAR_SECONDS, Assets
from joaninha.web.language import language
from joaninha.web.refusals import RefusalError
from joaninha.web.services import services
from joaninha.web.wording import LABELS, PageTranslator

_WEB = Path(__file__).parents[1]
_ASSETS = Assets(
    _WEB / "static",
    "app.js",
    {
        "app.css": [html.TEMPLATES / "document.css", _WEB / "static" / "app.css"],
        "icon.svg": [_WEB / "static" / "icon.svg"],
    },
)
MEDIA_TYPES = {
    "html": "text/html; charset=utf-8",
    "json": "application/json",
    "geojson": "application/geo+json",
    "csv": "text/csv; charset=utf-8",
    "ics": "text/calendar; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}

router = APIRouter(include_in_schema=False)


@router.get("/static/{path:path}")
async def static_file(path: str) -> Response:
    return _ASSETS.reply(path)


def translator(request: Request) -> PageTranslator:
    return PageTranslator(language(request))


def screen(request: Request) -> html.Screen:
    """The script says which kind of screen it is on, which saves drawing each chart twice."""
    kinds: dict[str, html.Screen] = {"wide": "wide", "narrow": "narrow"}
    return kinds.get(request.headers.get("x-screen", ""), "any")


def link(request: Request, path: str, query: Iterable[tuple[str, object]] = ()) -> str:
    pairs = urlencode(list(query))
    return services(request).settings.root_path + path + (f"?{pairs}" if pairs else "")


def page(request: Request, template: str, status: int = 200, **context: Any) -> Response:
    """`path` and `query`, if given, are the address at which this page can be fetched again."""
    tr = translator(request)
    path, query = context.get("path", "/"), context.get("query", [])
    context.setdefault("static", lambda name: link(request, f"/{_ASSETS.address(name)}"))
    context.setdefault("modules", _ASSETS.modules)
    content = (
        _environment()
        .get_template(template)
        .render(
            tr=tr,
            labels=LABELS,
            link=lambda *address: link(request, *address),
            has_notebook=services(request).settings.notebook is not None,
            address=link(request, path, query),
            in_language=lambda lang: link(request, path, [*query, ("lang", lang)]),
            version=__version__,
            **context,
        )
    )
    reply = HTMLResponse(content, status, {"Retry-After": "5"} if status == 429 else {})
    if request.query_params.get("lang") in LANGUAGES:
        reply.set_cookie("lang", tr.lang, YEAR_SECONDS, path=link(request, "/"), httponly=True)
    return reply


def refusal_page(request: Request, refusal: RefusalError) -> Response:
    message = translator(request)(refusal.message)
    return page(request, "refusal.html", refusal.status, message=message)


def attachment(content: bytes, name: str, file_format: str) -> Response:
    """`name` is one of our own words, never a user's text."""
    disposition = f'attachment; filename="{name}.{file_format}"'
    return Response(content, 200, {"Content-Disposition": disposition}, MEDIA_TYPES[file_format])


@cache
def _environment() -> Environment:
    notebook = PrefixLoader({"notebook": FileSystemLoader(_WEB / "notebook" / "templates")})
    environment = Environment(
        loader=ChoiceLoader([FileSystemLoader(_WEB / "templates"), notebook]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["as_choices"] = lambda names: {name: name for name in names}
    return environment
