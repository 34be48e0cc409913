"""A file or standard input as an `Upload`, for a reader that looks at it more than once."""

import os
import sys

from joaninha.core import limits
from joaninha.core.files import read_bytes
from joaninha.tables.formats.sources import TableSource, Upload


def in_memory(source: TableSource) -> TableSource:
    if not isinstance(source, str | os.PathLike) or str(source).startswith("example:"):
        return source
    if source == "-" and hasattr(sys.stdin, "buffer"):
        return Upload("stdin", sys.stdin.buffer.read(limits.MAX_FILE_BYTES + 1))
    return Upload(os.fsdecode(source), read_bytes(source, limits.MAX_FILE_BYTES))
