"""The language of a request."""

import re

from starlette.requests import Request

from joaninha.report.translation import LANGUAGES, system_language

_ACCEPTED = re.compile(r"\s*(en|pt)(?:-[\w-]*)?\s*(?:;\s*q=([01](?:\.\d*)?))?\s*", re.IGNORECASE)


def language(request: Request) -> str:
    """The first of: the address, the visitor's earlier choice, `--lang`, the browser's."""
    choices = (
        request.query_params.get("lang"),
        request.cookies.get("lang"),
        request.app.state.services.settings.lang,
        _preferred(request.headers.get("accept-language", "")),
    )
    return next((choice for choice in choices if choice in LANGUAGES), None) or system_language()


def _preferred(header: str) -> str | None:
    offers = filter(None, map(_ACCEPTED.fullmatch, header[:500].split(",")))
    best = max(offers, key=lambda offer: float(offer[2] or 1), default=None)
    return best[1].lower() if best else None
