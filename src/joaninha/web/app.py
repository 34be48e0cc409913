"""The web app: its routes, its guards, and how a refusal is put to a person or a program."""

from importlib import import_module
from typing import Any

from fastapi import FastAPI
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.middleware.gzip import GZipMiddleware
from starlette.requests import Request
from starlette.responses import Response

from joaninha import __version__
from joaninha.biology.values import text
from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Message
from joaninha.web.api import errors, routes
from joaninha.web.guards import PROTECTIVE_HEADERS, Guards
from joaninha.web.notebook.routers import ROUTERS
from joaninha.web.notebook.wording import worded
from joaninha.web.pages import MORE_PAGES, advice, api_guide, explore, frame, occurrences
from joaninha.web.pool import fault
from joaninha.web.refusals import RefusalError
from joaninha.web.services import Services, services
from joaninha.web.settings import Settings

_STATUS_MESSAGES = {
    404: Message("There is nothing at this address."),
    405: Message("This address does not take that kind of request."),
}


def create_app(settings: Settings) -> FastAPI:
    shared = Services(settings)
    app = FastAPI(
        title="joaninha",
        summary="From scouting counts to a release plan for biological pest control.",
        version=__version__,
        lifespan=shared.running,
        # FastAPI's own documentation pages load their scripts from the internet.
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
    )
    app.state.services = shared
    for part in (advice, explore, occurrences, api_guide, frame, routes):
        app.include_router(part.router)
    for router in ROUTERS:
        app.include_router(router)
    for name in MORE_PAGES:
        app.include_router(import_module(name).router)
    for kind in (RefusalError, HTTPException, RequestValidationError, Exception):
        app.add_exception_handler(kind, _refuse)
    app.add_middleware(Guards, refuse=_refuse, root_path=settings.root_path)
    app.add_middleware(GZipMiddleware, compresslevel=4)
    return app


async def _refuse(request: Request, error: Any) -> Response:
    if isinstance(error, RequestValidationError):
        refusal = errors.of_validation(error)
        # Our own validators have said what is wrong, and how to mend it.
        if isinstance(cause := error.errors()[0].get("ctx", {}).get("error"), JoaninhaError):
            refusal = RefusalError(cause.message, refusal.cause)
    elif isinstance(error, HTTPException):
        unread = Message("The request could not be read.")
        status = error.status_code
        refusal = RefusalError(_STATUS_MESSAGES.get(status, unread), status=status)
    else:
        refusal = error if isinstance(error, RefusalError) else fault()
    path = request.scope["path"].removeprefix(services(request).settings.root_path + "/")
    for_program = path.lstrip("/").startswith("api/")
    if "x-wording" in request.headers:
        refusal.message = text(worded(request, refusal.message))
    reply = (errors.reply if for_program else frame.refusal_page)(request, refusal)
    # An unforeseen error is answered from outside the guards.
    reply.headers.update(PROTECTIVE_HEADERS | dict(getattr(error, "headers", None) or {}))
    return reply
