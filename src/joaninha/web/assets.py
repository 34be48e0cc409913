"""The files that a browser loads with a page: its modules, its style sheet and its icons.

They are served from a folder named after a hash of their contents. A browser can therefore keep
them for good, and the relative imports of one version never reach the modules of another.
"""

import hashlib
import json
import posixpath
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from starlette.exceptions import HTTPException
from starlette.responses import Response

YEAR_SECONDS = 365 * 24 * 3600
_MEDIA_TYPES = {
    ".js": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
    ".png": "image/png",
}
# These are the only forms of import and export that our modules use.
_IMPORT = re.compile(r'^import (\{(?:\s*\w+,)*\s*\w*\s*\}) from "(\.[\w./]+)";', re.MULTILINE)
_EXPORT = re.compile(r"^export ((?:async function|function|class|const) (\w+))", re.MULTILINE)
_OTHER_FORM = re.compile(r"^(?:import|export)\b.*", re.MULTILINE)


@dataclass(frozen=True)
class Assets:
    """The files of one app.

    Attributes:
        folder: Where its modules are.
        entry: The module that the page runs. Every module that it needs is served too.
        others: The remaining files by name, each with the paths that are joined to make it.
    """

    folder: Path
    entry: str
    others: Mapping[str, Sequence[Path]]

    @cached_property
    def modules(self) -> dict[str, str]:
        return _read_modules(self.folder, self.entry)

    @cached_property
    def files(self) -> dict[str, bytes]:
        modules = {name: source.encode() for name, source in self.modules.items()}
        return modules | {
            name: b"\n".join(path.read_bytes() for path in paths)
            for name, paths in self.others.items()
        }

    @cached_property
    def version(self) -> str:
        return hashlib.sha256(repr(self.files).encode()).hexdigest()[:10]

    def address(self, name: str) -> str:
        return f"static/{self.version}/{name}"

    def reply(self, path: str) -> Response:
        """Serve the file at `static/{path}`. The files of any other version are not found.

        A path with no version gives the present file, which the browser may not keep. An installed
        app's icon needs such a lasting address.
        """
        name = path.removeprefix(f"{self.version}/")
        if name not in self.files:
            raise HTTPException(404)
        headers = {"Cache-Control": f"public, max-age={YEAR_SECONDS}"} if name != path else {}
        return Response(self.files[name], 200, headers, _MEDIA_TYPES[Path(name).suffix])


def classic_script(folder: Path, entry: str) -> str:
    """Join a module and all that it imports into one script, which can run where modules cannot.

    Each module becomes a function that returns its exports, so it keeps a scope of its own.
    """
    parts = ["const MODULES = {};"]
    for name, source in _read_modules(folder, entry).items():
        imports = [
            f"const {names} = MODULES[{json.dumps(_resolve(name, target))}];"
            for names, target in _IMPORT.findall(source)
        ]
        body = _EXPORT.sub(r"\1", _IMPORT.sub("", source))
        if other := _OTHER_FORM.search(body):
            raise ValueError(f"{name} cannot be made a classic script, because of: {other[0]}")
        exports = ", ".join(exported for _, exported in _EXPORT.findall(source))
        parts += [f"MODULES[{json.dumps(name)}] = (() => {{", '"use strict";', *imports, body]
        parts += [f"return {{ {exports} }};", "})();"]
    return "\n".join(parts)


def _read_modules(folder: Path, entry: str) -> dict[str, str]:
    """The source of `entry` and of every module that it needs, each after those it imports."""
    sources: dict[str, str] = {}

    def read(name: str) -> None:
        if name not in sources:
            source = (folder / name).read_text(encoding="utf-8")
            for _, target in _IMPORT.findall(source):
                read(_resolve(name, target))
            sources[name] = source

    read(entry)
    return sources


def _resolve(importer: str, target: str) -> str:
    return posixpath.normpath(posixpath.join(posixpath.dirname(importer), target))
