"""All-day events as an iCalendar file (RFC 5545), in which users' text stays text."""

import hashlib
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta

_LINE_OCTETS = 75


@dataclass(frozen=True)
class DayEvent:
    """Events of one `key` and day are the same event, so importing a new file updates them."""

    key: str
    day: date
    title: str
    description: str
    tentative: bool = False


def calendar_bytes(events: Iterable[DayEvent]) -> bytes:
    stamp = f"{datetime.now(UTC):%Y%m%dT%H%M%SZ}"
    lines = ["BEGIN:VCALENDAR", "VERSION:2.0", "PRODID:-//joaninha//release schedule//EN"]
    for event in events:
        identity = hashlib.sha256(f"{event.key}/{event.day}".encode(errors="replace"))
        lines += [
            "BEGIN:VEVENT",
            f"UID:joaninha-{identity.hexdigest()[:32]}",
            f"DTSTAMP:{stamp}",
            f"DTSTART;VALUE=DATE:{event.day:%Y%m%d}",
            f"DTEND;VALUE=DATE:{event.day + timedelta(days=1):%Y%m%d}",
            f"SUMMARY:{_text(event.title)}",
            f"DESCRIPTION:{_text(event.description)}",
            f"STATUS:{'TENTATIVE' if event.tentative else 'CONFIRMED'}",
            "END:VEVENT",
        ]
    return b"".join(part + b"\r\n" for line in [*lines, "END:VCALENDAR"] for part in _folded(line))


def _text(text: str) -> str:
    escaped = "\\n".join(re.sub(r"[\\;,]", r"\\\g<0>", text).splitlines())
    return re.sub(r"[\x00-\x1f\x7f]", " ", escaped)


def _folded(line: str) -> Iterator[bytes]:
    """Never inside a character."""
    part = b""
    for character in line:
        octets = character.encode(errors="replace")
        if len(part) + len(octets) > _LINE_OCTETS:
            yield part
            part = b" "
        part += octets
    yield part
