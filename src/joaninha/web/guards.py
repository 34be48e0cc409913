"""What every request passes through: bounds on its size, and the headers that protect a reply."""

import asyncio
from collections.abc import Awaitable, Callable

from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.types import Message as Event

from joaninha.messages import Message
from joaninha.web import settings
from joaninha.web.refusals import RefusalError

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

        try:
            _check_announced_size(scope)
            unread = [await _body(Request(scope, receive))]
        except ClientDisconnect:
            return
        except RefusalError as refusal:
            reply = await self.refuse(Request({**scope, "query_string": _lang(scope)}), refusal)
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


def _check_announced_size(scope: Scope) -> None:
    if len(scope["query_string"]) + len(scope["path"]) > settings.MAX_ADDRESS_BYTES:
        raise RefusalError(Message("The address is too long. Shorten what was typed."), status=414)
    length = Headers(scope=scope).get("content-length", "")
    if length.isdecimal() and int(length[:20]) > settings.MAX_BODY_BYTES:
        raise too_large()


async def _body(request: Request) -> bytes:
    body = bytearray()
    try:
        async with asyncio.timeout(settings.BODY_SECONDS):
            async for piece in request.stream():
                body += piece
                if len(body) > settings.MAX_BODY_BYTES:
                    raise too_large()
    except TimeoutError:
        slow = Message("The upload took too long. Check the connection and try again.")
        raise RefusalError(slow, "counts", status=408) from None
    return bytes(body)
