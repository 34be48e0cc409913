"""Readable output on a terminal or pipe whose encoding lacks some characters."""

import codecs
import contextlib
import io
import sys
import unicodedata

_HANDLER = "joaninha-plain"
_PLAIN = str.maketrans(
    dict.fromkeys("\N{EN DASH}\N{MINUS SIGN}", "-")
    | dict.fromkeys("\N{MULTIPLICATION SIGN}\N{MIDDLE DOT}", "*")
    | {"±": "+/-", "∞": "inf"}
)


def spell_plainly_where_needed() -> None:
    codecs.register_error(_HANDLER, _respelled)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            with contextlib.suppress(ValueError):
                stream.reconfigure(errors=_HANDLER)


def _respelled(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    text = unicodedata.normalize("NFKD", error.object[error.start : error.end]).translate(_PLAIN)
    return "".join(map(_letter, text)).encode("ascii", errors="replace").decode(), error.end


def _letter(character: str) -> str:
    name = unicodedata.name(character, "")
    if name.startswith("GREEK SMALL LETTER"):
        return name.split()[-1].lower()
    return "" if unicodedata.combining(character) else character
