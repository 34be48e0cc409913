"""`joaninha serve`."""

import argparse
import contextlib
import json
import re
from typing import TYPE_CHECKING

from joaninha.cli import options
from joaninha.cli.notebook_source import add_notebook_file, notebook_file
from joaninha.cli.parser import whole_number
from joaninha.core import limits
from joaninha.core.errors import JoaninhaError
from joaninha.core.files import require_writable
from joaninha.core.messages import Message
from joaninha.report.translation import Translator

if TYPE_CHECKING:
    from joaninha.cli.output import Output
    from joaninha.web.settings import Settings

_MOST_USUAL_WORKERS = 4


def configure(parser: argparse.ArgumentParser, tr: Translator) -> None:
    add = parser.add_argument
    add("--db", metavar="DB", help=tr("the database of occurrences to show"))
    add(
        "--port",
        type=whole_number,
        default=8000,
        metavar="P",
        help=tr("the port (default 8000); 0 takes any free one"),
    )
    add(
        "--host",
        default="127.0.0.1",
        metavar="ADDRESS",
        help=tr("the address to listen on (default 127.0.0.1: this computer alone)"),
    )
    add("--open", action="store_true", help=tr("open the app in the browser"))
    add(
        "--root-path",
        default="",
        metavar="/PREFIX",
        help=tr("the prefix under which a proxy shows the app"),
    )
    add(
        "--workers",
        type=whole_number,
        metavar="N",
        help=tr("fits that may run at once (default: one a core, up to 4)"),
    )
    _add_notebook_options(parser, tr)
    options.add_output_options(parser, tr, report=False, chart=False)


def _add_notebook_options(parser: argparse.ArgumentParser, tr: Translator) -> None:
    group = parser.add_argument_group(tr("the farm notebook"))
    either = group.add_mutually_exclusive_group()
    add_notebook_file(either, tr)
    either.add_argument("--no-notebook", action="store_true", help=tr("turn the notebook off"))
    group.add_argument(
        "--new-farms",
        choices=("here", "anyone", "nobody"),
        default="here",
        help=tr("who may start a farm (default here: this computer, and not through a proxy)"),
    )
    group.add_argument(
        "--allow-host",
        action="append",
        default=[],
        metavar="NAME",
        help=tr("a host name under which a proxy shows the notebook; may be repeated"),
    )


def run(arguments: argparse.Namespace, output: "Output") -> None:
    import threading
    import webbrowser

    from joaninha.web.server import Server, address_of, listening_socket

    limits.require_between("--port", arguments.port, 0, 65_535)
    settings = _settings(arguments, output)
    with listening_socket(arguments.host, arguments.port) as listener:
        url = f"{address_of(listener)}{settings.root_path}/"

        def announce() -> None:
            line = output.tr("joaninha is at {url} (Ctrl+C stops it).", url=url)
            print(json.dumps({"url": url}) if arguments.json else line, flush=True)
            if arguments.open:
                threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()

        # Ctrl+C is how a server is meant to end.
        with contextlib.suppress(KeyboardInterrupt):
            Server(settings, announce).run([listener])


def _settings(arguments: argparse.Namespace, output: "Output") -> "Settings":
    from joaninha.core.parallel.workers import available_cores
    from joaninha.disease.records.contents import store_contents
    from joaninha.web.settings import Settings

    workers = arguments.workers
    if workers is None:
        workers = min(available_cores(), _MOST_USUAL_WORKERS)
    limits.require_between("--workers", workers, 1, 64)
    root_path = arguments.root_path.rstrip("/")
    if not re.fullmatch(r"(/[\w-][\w.-]*)*", root_path, re.ASCII):
        raise JoaninhaError("--root-path must be a plain prefix, such as /joaninha.")
    if arguments.db is not None and not store_contents(arguments.db).exists:
        output.remark(
            Message(
                "{file} does not exist yet, so Occurrences stays empty until something is "
                "imported into it.",
                file=arguments.db,
            )
        )
    return Settings(
        db=arguments.db,
        lang=arguments.lang,
        root_path=root_path,
        long_workers=workers,
        notebook=None if arguments.no_notebook else _notebook(arguments),
        new_farms=arguments.new_farms,
        allowed_hosts=tuple(map(_host_name, arguments.allow_host)),
    )


def _notebook(arguments: argparse.Namespace) -> str:
    """The file is made with its first farm, but one that is named must be usable from the start."""
    from joaninha.notebook import store

    file = notebook_file(arguments)
    if arguments.notebook is None:
        return file
    if store.exists(file):
        with store.reading(file):
            pass
    else:
        require_writable(file)
    return file


def _host_name(text: str) -> str:
    found = re.fullmatch(r"(?:https?://)?(?:([\w.-]+)|\[([\da-f:]+)\])(?::\d+)?/?", text.lower())
    if not found:
        raise JoaninhaError("{@allow_host} takes a host name, such as farm.example.org.")
    return (found[1] or found[2]).rstrip(".")
