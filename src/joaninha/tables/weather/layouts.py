"""Telling which kind of weather file a source is, and reading it."""

import re
from dataclasses import replace

from joaninha.core import limits
from joaninha.core.files import decode_text
from joaninha.tables.formats.in_memory import in_memory
from joaninha.tables.formats.sources import TableSource, Upload
from joaninha.tables.weather.plausibility import plausible
from joaninha.tables.weather.readings import Readings, Station, monthly_error
from joaninha.tables.weather.replies import from_utc, read_reply
from joaninha.tables.weather.sheet import SheetOptions, read_sheet

_POWER_HEADER = re.compile(r"-BEGIN HEADER-.*?-END HEADER-[^\r\n]*", re.DOTALL)
_POWER_POSITION = re.compile(r"latitude\s+(-?\d+\.?\d*)\s+longitude\s+(-?\d+\.?\d*)", re.IGNORECASE)


def read_readings(source: TableSource, options: SheetOptions | None = None) -> Readings:
    """The temperatures of any layout, without missing codes or impossible values."""
    return plausible(_readings(in_memory(source), options or SheetOptions()))


def _readings(source: TableSource, options: SheetOptions) -> Readings:
    if isinstance(source, Upload) and len(source.content) <= limits.MAX_FILE_BYTES:
        head = decode_text(source.content[:20_000]).lstrip()
        if re.match(r"[\[\s]*\{", head):
            return read_reply(source.name, decode_text(source.content))
        if header := _POWER_HEADER.match(head):
            return _power_table(source, header[0], options)
    return read_sheet(source, options)


def _power_table(upload: Upload, header: str, options: SheetOptions) -> Readings:
    if re.search("monthly|climatolog", header, re.IGNORECASE):
        raise monthly_error(upload.name)
    # Empty lines take the header's place, so that errors name the rows that the user sees.
    text = _POWER_HEADER.sub("\n" * header.count("\n"), decode_text(upload.content), count=1)
    readings = read_sheet(Upload(upload.name, text.encode()), options)
    position = _POWER_POSITION.search(header)
    station = Station("", float(position[1]), float(position[2])) if position else Station()
    readings = replace(readings, origin=replace(readings.origin, layout="power", station=station))
    return from_utc(readings) if " in UTC" in header else readings
