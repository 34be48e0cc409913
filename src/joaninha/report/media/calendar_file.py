"""All-day events as an iCalendar file (RFC 5545), with users' text escaped."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from typing import Literal, TypeAlias

Status: TypeAlias = Literal["CONFIRMED", "TENTATIVE", "CANCELLED"]

_LINE_OCTETS = 75


@dataclass(frozen=True)
class DayEvent:
    """If two events have the same `uid`, a calendar keeps the one with the higher `sequence`."""

    uid: str
    day: date
    title: str
    description: str
    status: Status = "CONFIRMED"
    sequence: int = 0


def calendar_bytes(events: Iterable[DayEvent]) -> bytes:
    stamp = f"{datetime.now(UTC):%Y%m%dT%H%M%SZ}"
    lines = ["BEGIN:VCALENDAR", "VERSION:2.0", "PRODID:-//joaninha//release schedule//EN"]
    for event in events:
        lines += [
            "BEGIN:VEVENT",
            f"UID:{event.uid}",
            f"SEQUENCE:{event.sequence}",
            f"DTSTAMP:{stamp}",
            f"DTSTART;VALUE=DATE:{event.day:%Y%m%d}",
            f"DTEND;VALUE=DATE:{event.day + timedelta(days=1):%Y%m%d}",
            f"SUMMARY:{_text(event.title)}",
            f"DESCRIPTION:{_text(event.description)}",
            f"STATUS:{event.status}",
            "END:VEVENT",
        ]
    return b"".join(part + b"\r\n" for line in [*lines, "END:VCALENDAR"] for part in _folded(line))


def sequences_in(content: bytes) -> dict[str, int]:
    """The UID and SEQUENCE of each event of a file that we wrote; nothing for any other file."""
    unfolded = re.sub(rb"\r?\n[ \t]", b"", content).decode(errors="replace")
    found = {}
    for event in re.split(r"(?m)^BEGIN:VEVENT", unfolded)[1:]:
        uid = re.search(r"(?m)^UID:(joaninha-[a-z0-9-]{1,80})\r?$", event)
        sequence = re.search(r"(?m)^SEQUENCE:([0-9]{1,9})\r?$", event)
        if uid:
            found[uid[1]] = int(sequence[1]) if sequence else 0
    return found


def _text(text: str) -> str:
    escaped = "\\n".join(re.sub(r"[\\;,]", r"\\\g<0>", text).splitlines())
    return re.sub(r"[\x00-\x1f\x7f]", " ", escaped)


def _folded(line: str) -> Iterator[bytes]:
    """Fold a long line as RFC 5545 requires, without splitting a multi-byte character."""
    part = b""
    for character in line:
        octets = character.encode(errors="replace")
        if len(part) + len(octets) > _LINE_OCTETS:
            yield part
            part = b" "
        part += octets
    yield part
