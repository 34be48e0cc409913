"""Who may reach the notebook: host names, other sites, keys, and the right to start a farm.

A key travels in the Authorization header, never in an address or a cookie. So no log or referrer
holds it, and a browser does not add it to another site's requests.
"""

import ipaddress
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from sqlite3 import Connection
from typing import Annotated
from urllib.parse import urlsplit

from fastapi import Depends
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from starlette.requests import Request

from joaninha.core.database import DatabaseError
from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Message
from joaninha.notebook import store
from joaninha.notebook.farms import Access, access_of
from joaninha.notebook.problems import ConflictError, NotFoundError
from joaninha.web.refusals import RefusalError, refusal_of
from joaninha.web.services import services

_READING_METHODS = ("GET", "HEAD")
_PROXY_HEADERS = ("forwarded", "via", "x-forwarded", "x-real-ip", "x-original", "cf-", "x-envoy")
_bearer = HTTPBearer(auto_error=False, description="What follows #key= in the farm's link.")
_log = logging.getLogger(__name__)


class UnknownKeyError(RefusalError):
    @property
    def headers(self) -> dict[str, str]:
        return {"WWW-Authenticate": "Bearer"}


async def guard(request: Request) -> None:
    """What every request to the notebook must pass, with or without a key."""
    notebook_file(request)
    _check_host(request)
    if request.method not in _READING_METHODS and _is_from_another_site(request):
        raise RefusalError(Message("Another site may not write in the notebook."), status=403)


def farm_access(
    request: Request,
    farm: str,
    credentials: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)],
) -> Access:
    """The key must be this farm's, and the one to edit for anything but reading."""
    access = None
    if credentials and store.exists(notebook_file(request)):
        with reading(request) as connection:
            access = access_of(connection, credentials.credentials)
    if access is None:
        unknown = Message(
            "This link is not valid, or was revoked. Ask the farm for a new one; whoever runs the "
            "server can also recover a lost link."
        )
        raise UnknownKeyError(unknown, status=401)
    if access.farm.id != farm:
        raise RefusalError(Message("This link is another farm's."), status=403)
    if request.method not in _READING_METHODS and access.role != "edit":
        view_only = Message("This link is only for viewing. Ask the farm for the link to edit.")
        raise RefusalError(view_only, status=403)
    return access


def may_start_a_farm(request: Request) -> bool:
    allowed = services(request).settings.new_farms
    return allowed == "anyone" or (allowed == "here" and _is_from_this_computer(request))


def notebook_file(request: Request) -> str:
    file = services(request).settings.notebook
    if file is None:
        raise RefusalError(Message("The farm notebook is turned off on this server."), status=404)
    return file


@contextmanager
def reading(request: Request) -> Iterator[Connection]:
    with refusing(), store.reading(notebook_file(request)) as connection:
        yield connection


@contextmanager
def writing(request: Request, *, create: bool = False) -> Iterator[Connection]:
    """The change is on the disk when the block ends, and so before any reply is sent."""
    with refusing(), store.writing(notebook_file(request), create=create) as connection:
        yield connection


@contextmanager
def refusing() -> Iterator[None]:
    """Turn the notebook's errors into refusals. A phone sends again after a 503 alone."""
    try:
        yield
    except DatabaseError as error:
        # The message names a path on the server, which is for its operator.
        _log.error("%s", error)
        unusable = Message(
            "The server could not use its notebook. Try again; if it happens again, tell whoever "
            "runs it."
        )
        raise RefusalError(unusable, status=503) from None
    except NotFoundError as error:
        raise RefusalError(error.message, status=404) from None
    except ConflictError as error:
        raise RefusalError(error.message, status=409) from None
    except JoaninhaError as error:
        raise refusal_of(error) from None


def _check_host(request: Request) -> None:
    """Against DNS rebinding, in which another site points its own name at this computer."""
    reached_at, host = (request.scope.get("server") or [""])[0], _host(request)
    if not _is_loopback(reached_at) or _is_loopback(host):
        return
    if host not in services(request).settings.allowed_hosts:
        foreign = Message(
            "The notebook is not served under this host name. Whoever runs the server can allow "
            "it with: joaninha serve --allow-host NAME"
        )
        raise RefusalError(foreign, status=403)


def _is_from_another_site(request: Request) -> bool:
    if site := request.headers.get("sec-fetch-site"):
        return site not in ("same-origin", "none")
    # Over plain HTTP browsers send only Origin, and programs send neither.
    origin = request.headers.get("origin")
    if origin is None or origin.partition("://")[2] == request.headers.get("host"):
        return False
    return _host_name(origin) not in services(request).settings.allowed_hosts


def _is_from_this_computer(request: Request) -> bool:
    """A proxy on this computer connects from loopback too, so any sign of one counts against."""
    settings, headers = services(request).settings, request.headers
    port = (request.scope.get("server") or ["", None])[1]
    return (
        _is_loopback(request.client.host if request.client else "")
        and _is_loopback(_host(request))
        and (port == 80 or headers.get("host", "").endswith(f":{port}"))
        and ("origin" not in headers or _is_loopback(_host_name(headers["origin"])))
        and not any(name.startswith(_PROXY_HEADERS) for name in headers)
        # As it comes, nginx adds no header and names this computer, but speaks HTTP/1.0.
        and request.scope["http_version"] != "1.0"
        and not (settings.root_path or settings.allowed_hosts)
    )


def _host(request: Request) -> str:
    return _host_name("//" + request.headers.get("host", ""))


def _host_name(address: str) -> str:
    try:
        return (urlsplit(address).hostname or "").rstrip(".")
    except ValueError:
        return ""


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host.removeprefix("::ffff:")).is_loopback
    except ValueError:
        return host == "localhost"
