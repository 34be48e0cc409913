"""The app on a socket."""

import errno
import socket
from collections.abc import Callable

import uvicorn

from joaninha.core.errors import JoaninhaError
from joaninha.web import connections
from joaninha.web.app import create_app
from joaninha.web.settings import Settings


class Server(uvicorn.Server):
    """Calls `on_ready` once requests are answered."""

    def __init__(self, settings: Settings, on_ready: Callable[[], object]) -> None:
        config = uvicorn.Config(
            create_app(settings),
            # The address of a result or of a notebook is its only key, and must not land in a log.
            access_log=False,
            log_level="warning",
            server_header=False,
            proxy_headers=False,
            ws="none",
            http=connections.Connection,
            # Uvicorn refuses the connection that reaches this number.
            limit_concurrency=connections.MOST_CONNECTIONS + 1,
            timeout_graceful_shutdown=3,
        )
        super().__init__(config)
        self._on_ready = on_ready

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        await super().startup(sockets)
        self._on_ready()


def listening_socket(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family)
    except (OSError, UnicodeError, TypeError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            raise JoaninhaError(
                "Port {port} is in use, perhaps by another joaninha. Choose another with {@port}.",
                port=port,
            ) from None
        raise JoaninhaError(
            "The server cannot listen on {host}, port {port} ({reason}). Check {@host} and "
            "{@port}.",
            host=host,
            port=port,
            reason=str(getattr(error, "strerror", None) or error).partition(" (")[0],
        ) from None
    # Otherwise a reply's body waits some 40 ms for its headers to be acknowledged.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def address_of(listener: socket.socket) -> str:
    """Where a browser on this computer finds the server."""
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
