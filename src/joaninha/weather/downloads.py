"""One request to a weather service, bounded in time, size and retries, and its kept reply."""

import contextlib
import hashlib
import threading
import time
import urllib.request
from concurrent.futures import Future
from http import HTTPStatus
from http.client import HTTPException
from pathlib import Path
from typing import NamedTuple

from joaninha.core.errors import JoaninhaError
from joaninha.core.files import cache_folder, decode_text, write_whole
from joaninha.core.messages import Message
from joaninha.tables.weather.replies import refusal_in

TIME_LIMIT_SECONDS = 30.0
RETRY_PAUSES_SECONDS = (1.0, 3.0)

_MOST_BYTES = 20 * 2**20
_LEAST_REST_SECONDS, _MOST_REST_SECONDS = 60, 86_400
_KEPT_SECONDS = 90 * 86_400
# Both services limit the requests made at once, and a web app has many threads.
_one_at_a_time = threading.Lock()


class FetchError(JoaninhaError):
    """A service gave no temperatures, through no fault in what the user typed."""


class Kept(NamedTuple):
    content: bytes
    saved_at: float


class _Reply(NamedTuple):
    status: int
    content: bytes
    retry_after: str = ""


def download(url: str, service: str) -> bytes:
    """The body of a good reply. A service that said "too many" is left alone for a while."""
    rest = kept(f"rest {service}")
    if rest and rest.content.isdigit() and time.time() < rest.saved_at + int(rest.content):
        raise _too_many(service)
    deadline = time.monotonic() + TIME_LIMIT_SECONDS
    for pause in (*RETRY_PAUSES_SECONDS, None):
        reply = _within(deadline, url)
        if reply and reply.status < HTTPStatus.INTERNAL_SERVER_ERROR:
            break
        if pause is None or time.monotonic() + pause >= deadline:
            break
        time.sleep(pause)
    if reply is None:
        raise FetchError("{service} did not answer. Check the connection.", service=service)
    if reply.status == HTTPStatus.TOO_MANY_REQUESTS:
        asked = int(reply.retry_after[:9]) if reply.retry_after.isdecimal() else 0
        seconds = min(max(asked, _LEAST_REST_SECONDS), _MOST_REST_SECONDS)
        keep(f"rest {service}", str(seconds).encode())
        raise _too_many(service)
    if reply.status != HTTPStatus.OK:
        raise FetchError(
            "{service} answered with error {status} ({reason}).",
            service=service,
            status=reply.status,
            reason=refusal_in(decode_text(reply.content)) or Message("no reason given"),
        )
    return reply.content


def kept(key: str) -> Kept | None:
    try:
        return Kept(_path(key).read_bytes(), _path(key).stat().st_mtime)
    except OSError:
        return None


def keep(key: str, content: bytes) -> None:
    """A cache that cannot be written costs only another request."""
    with contextlib.suppress(OSError, JoaninhaError):
        _path(key).parent.mkdir(parents=True, exist_ok=True)
        write_whole(_path(key), content)
        for old in _path(key).parent.glob("*.reply"):
            if time.time() - old.stat().st_mtime > _KEPT_SECONDS:
                old.unlink()


def _path(key: str) -> Path:
    return cache_folder() / "weather" / f"{hashlib.sha256(key.encode()).hexdigest()[:32]}.reply"


def _too_many(service: str) -> FetchError:
    return FetchError("{service} has had too many requests. Try again later.", service=service)


def _within(deadline: float, url: str) -> _Reply | None:
    """In a thread, because a socket's timeout bounds neither a name's look-up nor a trickle."""
    if not _one_at_a_time.acquire(timeout=max(deadline - time.monotonic(), 0)):
        return None
    try:
        reply: Future[_Reply | None] = Future()
        threading.Thread(target=lambda: reply.set_result(_get(url, deadline)), daemon=True).start()
        return reply.result(timeout=max(deadline - time.monotonic(), 0))
    except TimeoutError:
        return None
    finally:
        _one_at_a_time.release()


def _get(url: str, deadline: float) -> _Reply | None:
    # With these handlers alone, redirects are not followed and errors come back as replies.
    opener = urllib.request.OpenerDirector()
    for handler in (
        urllib.request.ProxyHandler,
        urllib.request.HTTPHandler,
        urllib.request.HTTPSHandler,
        urllib.request.UnknownHandler,
    ):
        opener.add_handler(handler())
    opener.addheaders = [("User-Agent", "joaninha")]
    try:
        with opener.open(url, timeout=max(deadline - time.monotonic(), 0.01)) as reply:
            content = bytearray()
            while part := reply.read1(2**16):
                content += part
                if len(content) > _MOST_BYTES or time.monotonic() > deadline:
                    return None
            return _Reply(reply.status, bytes(content), reply.headers.get("Retry-After", ""))
    except (OSError, HTTPException, ValueError):
        return None
