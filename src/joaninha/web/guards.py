"""What every request passes through: bounds on its size, and the headers that protect a reply."""

import asyncio
from collections.abc import Awaitable, Callable

from starlette.datastructures import MutableHeaders
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.types import Message as Event

from joaninha.core.messages import Message
from joaninha.web import settings
from joaninha.web.fair_queue import client_of, current_client
from joaninha.web.refusals import RefusalError

SECONDS_OF_SILENCE = 18.0
_MOST_BYTES_DISCARDED = 100 * 2**20

PROTECTIVE_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
        "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    # A result's address is its only key, so it is neither passed on nor cached.
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-store",
    "Cross-Origin-Opener-Policy": "same-origin",
}


class Guards:
    """A body is read here, whole and in memory, before any route sees it."""

    def __init__(
        self,
        app: ASGIApp,
        refuse: Callable[[Request, RefusalError], Awaitable[Response]],
        root_path: str,
    ) -> None:
        self.app, self.refuse, self.root_path = app, refuse, root_path

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        # Unlike Uvicorn's own setting, this works whether or not the proxy strips the prefix.
        scope["root_path"] = self.root_path

        async def send_protected(event: Event) -> None:
            if event["type"] == "http.response.start":
                headers = MutableHeaders(scope=event)
                for name, value in PROTECTIVE_HEADERS.items():
                    headers.setdefault(name, value)
            await send(event)

        current_client.set(client_of(scope))
        try:
            unread = [await _body(Request(scope, receive))]
        except ClientDisconnect:
            return
        except RefusalError as refusal:
            reply = await self.refuse(Request({**scope, "query_string": _lang(scope)}), refusal)
            if refusal.status == 408:
                reply.headers["Connection"] = "close"
            await reply(scope, receive, send_protected)
            return

        async def replay() -> Event:
            return {"type": "http.request", "body": unread.pop()} if unread else await receive()

        await self.app(scope, replay, send_protected)


def too_large() -> RefusalError:
    message = Message(
        "What was sent is larger than the limit of {size} MB. Send a smaller file, with only the "
        "sheet of counts.",
        size=settings.MAX_BODY_BYTES // 2**20,
    )
    return RefusalError(message, "counts", status=413)


def _lang(scope: Scope) -> bytes:
    """Of a refused request's query, only the language is kept."""
    parts: list[bytes] = scope["query_string"].split(b"&")
    return next((part for part in parts if part.startswith(b"lang=")), b"")[:10]


def _refusal_of_headers(request: Request) -> RefusalError | None:
    if len(request.scope["query_string"]) + len(request.scope["path"]) > settings.MAX_ADDRESS_BYTES:
        return RefusalError(Message("The address is too long. Shorten what was typed."), status=414)
    return too_large() if _announced_size(request) > settings.MAX_BODY_BYTES else None


def _announced_size(request: Request) -> int:
    length = request.headers.get("content-length", "")
    return int(length[:20]) if length.isdecimal() else 0


async def _body(request: Request) -> bytes:
    """A body that is refused is still read to its end, and thrown away.

    Closing on a sender that is still writing resets the connection, and it never sees the reply:
    a browser shows a network error, and nginx a 502.
    """
    refusal = _refusal_of_headers(request)
    asks_first = request.headers.get("expect", "").lower() == "100-continue"
    if refusal and (asks_first or _announced_size(request) > _MOST_BYTES_DISCARDED):
        raise refusal
    body, size, pieces = bytearray(), 0, request.stream()
    try:
        async with asyncio.timeout(settings.BODY_SECONDS):
            while size <= _MOST_BYTES_DISCARDED:
                async with asyncio.timeout(SECONDS_OF_SILENCE):
                    piece = await anext(pieces, None)
                if piece is None:
                    break
                size += len(piece)
                if size > settings.MAX_BODY_BYTES:
                    refusal = refusal or too_large()
                if refusal is None:
                    body += piece
    except TimeoutError:
        slow = Message("The upload took too long. Check the connection and try again.")
        refusal = refusal or RefusalError(slow, "counts", status=408)
    if refusal:
        raise refusal
    return bytes(body)
