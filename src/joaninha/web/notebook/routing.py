"""The router that every route of a farm joins. It asks for the key before any route runs."""

import datetime
from collections.abc import Callable
from typing import Annotated, Any

from fastapi import APIRouter, Depends

from joaninha.core.messages import Message
from joaninha.notebook.farms import Access
from joaninha.notebook.records import Date
from joaninha.web.api import replies, routes
from joaninha.web.notebook.access import farm_access, guard

_REFUSALS: dict[int | str, dict[str, Any]] = {
    status: {"model": replies.Refusal, "description": text}
    for status, text in {
        400: "The body could not be read.",
        401: "The key is missing, wrong or revoked.",
        403: "The key is for viewing or for another farm, or the site or host is not allowed.",
        404: "There is no such field or entry, or the notebook is turned off.",
        409: "The name or id is taken, or someone else corrected the entry first.",
        413: "The body is too large.",
        414: "The address is too long.",
        422: "The input cannot be used, or is past a limit.",
        429: "Too many jobs are waiting. Try again after the seconds in Retry-After.",
        503: "The notebook could not be used just now. Send the same request again.",
    }.items()
}

without_key = APIRouter(
    prefix="/api/v1/farms", tags=["notebook"], dependencies=[Depends(guard)], responses=_REFUSALS
)
with_key = APIRouter(
    prefix="/api/v1/farms/{farm}",
    tags=["notebook"],
    dependencies=[Depends(guard), Depends(farm_access)],
    responses=_REFUSALS,
)


async def _today(today: Date | None = None) -> datetime.date:
    """A phone says what day it is, since the server may be in another time zone."""
    return today or datetime.date.today()


Holder = Annotated[Access, Depends(farm_access)]
Today = Annotated[datetime.date, Depends(_today)]
Lang = routes.Lang


def route(
    request_line: str, name: str, summary: Message, router: APIRouter = with_key, **options: Any
) -> Callable[[Any], Any]:
    """`request_line` is a method and a path under the farm. The page /api lists the summary."""
    method, _, path = request_line.partition(" ")
    routes.SUMMARIES[name] = summary
    return router.api_route(
        path, methods=[method], operation_id=name, summary=str(summary), **options
    )
