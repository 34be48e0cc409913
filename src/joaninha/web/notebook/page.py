"""The app for phones: one page that holds no farm's data, and the files that let it install."""

import json
from functools import cache
from pathlib import Path
from typing import Any

from fastapi import APIRouter, Depends
from starlette.requests import Request
from starlette.responses import JSONResponse, RedirectResponse, Response

from joaninha.data.practice import UNITS
from joaninha.notebook.counting import USUAL_METRES_A_POINT, USUAL_PLANTS_A_POINT
from joaninha.report.translation import LANGUAGES, Translator, catalogue
from joaninha.web.assets import Assets, classic_script
from joaninha.web.guards import PROTECTIVE_HEADERS
from joaninha.web.notebook import forms
from joaninha.web.notebook.access import guard, may_start_a_farm
from joaninha.web.notebook.farm_routes import NO_NEW_FARMS
from joaninha.web.notebook.words import WORDS
from joaninha.web.pages import frame

_STATIC = Path(__file__).parent / "static"
ASSETS = Assets(
    _STATIC,
    "main.js",
    {
        "app.css": [_STATIC / "app.css"],
        "icon.svg": [_STATIC.parents[1] / "static" / "icon.svg"],
        "icon.png": [_STATIC / "icon.png"],
    },
)
_POLICY = PROTECTIVE_HEADERS["Content-Security-Policy"] + "; manifest-src 'self'; worker-src 'self'"

router = APIRouter(prefix="/notebook", include_in_schema=False, dependencies=[Depends(guard)])


@router.get("")
async def without_slash(request: Request) -> Response:
    return RedirectResponse(frame.link(request, "/notebook/", request.query_params.multi_items()))


@router.get("/")
def shell(request: Request) -> Response:
    tr = frame.translator(request)
    setup = _setup(tr.lang) | {
        "icon": ASSETS.address("icon.svg"),
        "noNewFarms": not may_start_a_farm(request) and tr(NO_NEW_FARMS),
    }
    reply = frame.page(
        request, "notebook/shell.html", setup=setup, static=ASSETS.address, modules=ASSETS.modules
    )
    reply.headers.update({"Content-Security-Policy": _POLICY, "X-Notebook-Version": ASSETS.version})
    return reply


@router.get("/static/{path:path}")
def static_file(path: str) -> Response:
    return ASSETS.reply(path)


@router.get("/worker.js")
def service_worker() -> Response:
    """A browser installs a new version of the app when it finds that this script has changed.

    The script must stay a classic one, because an installed app fetches it again as that type.
    """
    app = {"version": ASSETS.version, "files": [ASSETS.address(name) for name in ASSETS.files]}
    script = f"self.APP = {json.dumps(app)};\n{classic_script(ASSETS.folder, 'worker.js')}"
    return Response(script, media_type="text/javascript")


@router.get("/manifest.json")
async def manifest(request: Request) -> Response:
    tr = frame.translator(request)
    # The address has no version, so that a browser does not take each release for a new icon.
    icon = {"src": "static/icon.png", "sizes": "512x512", "type": "image/png"}
    content = {
        "name": f"joaninha · {tr('Farm notebook')}",
        "short_name": "joaninha",
        "lang": tr.locale.replace("_", "-"),
        "start_url": "./",
        "scope": "./",
        "display": "standalone",
        "theme_color": "#17402c",
        "background_color": "#f6f4ec",
        "icons": [icon | {"purpose": "any maskable"}],
    }
    return JSONResponse(content, media_type="application/manifest+json")


@cache
def _setup(lang: str) -> dict[str, Any]:
    """What the app needs to draw every screen with no signal: `Setup` in static/types.js."""
    tr, translations = Translator(lang), catalogue(lang)
    other = next(one for one in LANGUAGES if one != lang)
    return {
        "lang": lang,
        "otherLang": other,
        "otherLangName": {"en": "English", "pt": "Português"}[other],
        "words": {
            name: translations.get(one.template, one.template) for name, one in WORDS.items()
        },
        "per": {unit: forms.briefly_per(unit, tr) for unit in UNITS},
        "usual": {"plants": USUAL_PLANTS_A_POINT, "metres": USUAL_METRES_A_POINT},
        "kinds": forms.kinds_json(),
        "systems": forms.systems_json(tr),
    }
