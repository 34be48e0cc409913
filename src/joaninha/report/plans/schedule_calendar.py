"""A schedule as calendar entries, which a renewed plan updates or cancels.

An entry's UID is its plan's identity and its slot, such as the second release, and holds no date.
A renewed plan fills the same slots at a higher SEQUENCE and cancels those that it leaves empty
(RFC 5545, sections 3.8.4.7, 3.8.7.4 and 3.8.1.11).
"""

import hashlib
import json
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import PureWindowsPath

from joaninha.advice.advising import Advice
from joaninha.report.advice.phrases import capitalised
from joaninha.report.media.calendar_file import DayEvent, Status, calendar_bytes, sequences_in
from joaninha.report.plans.schedule_entries import Entry, FieldSchedule, Scheduled, field_schedules
from joaninha.report.translation import Translator

# SEQUENCE grows by this much per day of scouting, leaving room for revisions between visits.
_REVISIONS_PER_DAY = 100
_USUAL_INTERVAL_DAYS = 7


def schedule_calendar(
    result: Scheduled, tr: Translator, farm: str | None, earlier: bytes | None
) -> bytes:
    known = sequences_in(earlier or b"")
    return calendar_bytes(
        event
        for schedule in field_schedules(result, tr)
        for event in _renewed(result, schedule, known, farm, tr)
    )


def _renewed(
    result: Scheduled,
    schedule: FieldSchedule,
    known: Mapping[str, int],
    farm: str | None,
    tr: Translator,
) -> Iterator[DayEvent]:
    counts = schedule.counts
    if counts is None or counts.day_zero is None:
        return
    days = counts.days if len(counts.days) else [0.0]
    prefix = f"joaninha-{_identity(result, schedule, farm)}-"
    before = {uid.removeprefix(prefix): n for uid, n in known.items() if uid.startswith(prefix)}
    least = round(days[-1] - days[0]) * _REVISIONS_PER_DAY
    sequence = max([least, *(number + 1 for number in before.values())])
    events = {event.uid: event for event in _events(schedule, tr)}
    # Cancelled entries are moved to the past, since some calendars still show them.
    past = schedule.date_of(days[0]) or counts.day_zero
    for slot in before or _likely_slots(result, schedule):
        title = tr("Cancelled: no longer in the plan")
        events.setdefault(slot, DayEvent(slot, past, title, "", "CANCELLED"))
    place = " - ".join(filter(None, (farm, schedule.field)))
    for slot, event in events.items():
        title = f"{place}: {event.title}" if place else event.title
        yield replace(event, uid=prefix + slot, title=title, sequence=sequence)


def _identity(result: Scheduled, schedule: FieldSchedule, farm: str | None) -> str:
    """A hash of the farm, the system, the field, and the season's first visit.

    A farm with no name is identified by its first pest count and by its sheet's file name, without
    the digits, which change from week to week.
    """
    counts = schedule.counts
    assert counts is not None
    if isinstance(result, Advice):
        name = re.findall(r"[^\W\d_]+", PureWindowsPath(result.counts.source).name.casefold())
        first = [*name, *(f"{value:.6g}" for value in counts.pest[:1])]
        system = result.system.name if result.system else ""
        season = schedule.date_of(counts.days[0] if len(counts.days) else 0)
        parts = [farm or first, system, counts.field, str(season)]
    else:
        parts = [farm or "", "plan", result.scenario.name, str(counts.day_zero)]
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:32]


def _events(schedule: FieldSchedule, tr: Translator) -> Iterator[DayEvent]:
    """The calendar events, each with only its slot, such as "release-2", as its UID."""
    numbers: Counter[str] = Counter()
    for entry in schedule.entries:
        slot = {"application": "release", "note": "count"}.get(entry.kind, entry.kind)
        numbers[slot] += 1
        steps = [(slot, entry.day, entry.what(tr))]
        if entry.for_sale and entry.release and entry.release.order_by < entry.release.day:
            order = tr("order") if entry.firm else tr("order, provisional")
            steps.insert(0, ("order", entry.release.order_by, order))
        for name, day, what in steps:
            if when := schedule.date_of(day):
                status: Status = "CONFIRMED" if entry.firm else "TENTATIVE"
                title = _title(what, entry, tr)
                yield DayEvent(f"{name}-{numbers[slot]}", when, title, entry.details, status)


def _title(what: str, entry: Entry, tr: Translator) -> str:
    if entry.release is None:
        return capitalised(what)
    dose = ", ".join(filter(None, (entry.agent, entry.dose)))
    if entry.for_sale and entry.release.packs:
        dose = tr("{dose}; packs: {packs}", dose=dose, packs=entry.release.packs)
    return f"{capitalised(what)}: {dose}"


def _likely_slots(result: Scheduled, schedule: FieldSchedule) -> list[str]:
    """Guess which slots an earlier plan filled, for when its calendar file is not available."""
    if not isinstance(result, Advice) or not schedule.counts or len(schedule.counts.days) < 2:
        return []
    spans = [one.plan.without.days for one in result.fields if one.plan]
    releases = max(
        (int(days[-1] - days[0]) // _USUAL_INTERVAL_DAYS + 1 for days in spans), default=0
    )
    programmes = [agent.releases for agent in result.agents.values()]
    releases = max(releases, *programmes) if programmes else 0
    practice = schedule.terms.practice
    most = {
        "count": 1,
        "release": releases,
        "order": releases if practice.lead_time else 0,
        "spray": practice.max_sprays if practice.spray_kill else 0,
    }
    return [f"{slot}-{number + 1}" for slot, count in most.items() for number in range(count)]
