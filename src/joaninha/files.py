"""Reading users' files within a size limit, and writing outputs whole or not at all."""

import codecs
import os
import secrets
from collections.abc import Iterable
from pathlib import Path
from typing import TypeAlias

from joaninha.errors import JoaninhaError, LimitError

PathLike: TypeAlias = str | os.PathLike[str]


def read_bytes(path: PathLike, limit: int) -> bytes:
    """The file's content, or an error that says why it cannot be had."""
    name = str(path)
    if os.path.isdir(path):  # noqa: PTH112 - unlike Path.is_dir, this never raises
        raise JoaninhaError("{file} is a folder. Give the name of a file.", file=name)
    try:
        with Path(path).open("rb") as stream:
            content = stream.read(limit + 1)
    except FileNotFoundError:
        raise JoaninhaError(
            "{file} was not found. Check its name and its folder.", file=name
        ) from None
    except (OSError, ValueError) as error:
        raise JoaninhaError(
            "{file} could not be read ({reason}). Check that you may open it.",
            file=name,
            reason=_reason(error),
        ) from None
    if len(content) > limit:
        raise LimitError(
            "{file} is larger than the limit of {size} MB. Split it into smaller files.",
            file=name,
            size=limit / 2**20,
        )
    return content


def decode_text(content: bytes) -> str:
    """Text from UTF-8 or UTF-16, with or without a byte-order mark, or from Windows-1252."""
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return content.decode("utf-32", errors="replace")
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace")
    head = content[:1000]
    even_zeros, odd_zeros = head[::2].count(0), head[1::2].count(0)
    if max(even_zeros, odd_zeros) > len(head) / 4:
        return content.decode("utf-16-le" if odd_zeros > even_zeros else "utf-16-be", "replace")
    content = content.removeprefix(codecs.BOM_UTF8)
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")


def refuse_to_replace(output: PathLike, inputs: Iterable[PathLike]) -> None:
    """Raise if `output` is one of the input files, under whatever name or link."""
    for source in inputs:
        try:
            same = Path(output).samefile(source)
        except (OSError, ValueError):
            continue
        if same:
            raise JoaninhaError(
                "{file} is an input of this run and would be replaced. Choose another name.",
                file=str(output),
            )


def write_whole(path: PathLike, content: bytes | str | Iterable[bytes]) -> None:
    """Write beside the target and rename, so that a failure leaves the old file as it was."""
    target = Path(path)
    partial = target.parent / f".joaninha-{secrets.token_hex(6)}.part"
    if isinstance(content, str):
        content = content.encode("utf-8", errors="replace")
    try:
        stream = partial.open("xb")
        try:
            with stream:
                stream.writelines([content] if isinstance(content, bytes) else content)
                stream.flush()
                os.fsync(stream.fileno())
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise JoaninhaError(
            "{file} could not be written ({reason}). Check that its folder exists and that the "
            "file is not open in another program.",
            file=str(path),
            reason=_reason(error),
        ) from None


def _reason(error: Exception) -> str:
    return getattr(error, "strerror", None) or str(error)
