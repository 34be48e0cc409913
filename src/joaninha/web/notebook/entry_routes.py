"""A field's visits, and its events: releases, sprays and cuts."""

from typing import Any

from starlette.requests import Request
from starlette.responses import JSONResponse

from joaninha.core.messages import Message
from joaninha.notebook import entries
from joaninha.notebook.entries import EntryKind
from joaninha.notebook.fields import get_field
from joaninha.notebook.records import Treatment, Visit
from joaninha.web.notebook import bodies
from joaninha.web.notebook.access import reading, writing
from joaninha.web.notebook.field_routes import only
from joaninha.web.notebook.routing import Holder, route

_VISITS, _EVENTS = "/fields/{field}/visits", "/fields/{field}/events"
_ONE: dict[str, Any] = {"response_model": bodies.EntryReply}
_ADDED: dict[str, Any] = _ONE | {
    "status_code": 201,
    "responses": {200: {"model": bodies.EntryReply, "description": "It was already stored."}},
}


@route(f"GET {_VISITS}", "visits_list", Message("A field's visits"), response_model=bodies.Visits)
def list_visits(request: Request, holder: Holder, field: str) -> Any:
    return {"visits": _list(request, holder, field, "visit")}


@route(f"POST {_VISITS}", "visit_add", Message("Add a visit"), **_ADDED)
def add_visit(request: Request, holder: Holder, field: str, body: bodies.NewVisit) -> Any:
    return _add(request, holder, field, only(Visit, body), body)


@route(f"PUT {_VISITS}/{{entry}}", "visit_correct", Message("Correct a visit"), **_ONE)
def correct_visit(
    request: Request, holder: Holder, field: str, entry: str, body: bodies.CorrectedVisit
) -> Any:
    return _correct(request, holder, field, entry, only(Visit, body), body.revision)


@route(f"DELETE {_VISITS}/{{entry}}", "visit_delete", Message("Delete a visit"), **_ONE)
def delete_visit(request: Request, holder: Holder, field: str, entry: str) -> Any:
    return _set_deleted(request, holder, field, "visit", entry, True)


@route(f"POST {_VISITS}/{{entry}}/restore", "visit_restore", Message("Bring a visit back"), **_ONE)
def restore_visit(request: Request, holder: Holder, field: str, entry: str) -> Any:
    return _set_deleted(request, holder, field, "visit", entry, False)


@route(f"GET {_EVENTS}", "events_list", Message("A field's events"), response_model=bodies.Events)
def list_events(request: Request, holder: Holder, field: str) -> Any:
    return {"events": _list(request, holder, field, "event")}


@route(f"POST {_EVENTS}", "event_add", Message("Add a release, a spray or a cut"), **_ADDED)
def add_event(request: Request, holder: Holder, field: str, body: bodies.NewEvent) -> Any:
    return _add(request, holder, field, only(Treatment, body), body)


@route(f"PUT {_EVENTS}/{{entry}}", "event_correct", Message("Correct an event"), **_ONE)
def correct_event(
    request: Request, holder: Holder, field: str, entry: str, body: bodies.CorrectedEvent
) -> Any:
    return _correct(request, holder, field, entry, only(Treatment, body), body.revision)


@route(f"DELETE {_EVENTS}/{{entry}}", "event_delete", Message("Delete an event"), **_ONE)
def delete_event(request: Request, holder: Holder, field: str, entry: str) -> Any:
    return _set_deleted(request, holder, field, "event", entry, True)


@route(f"POST {_EVENTS}/{{entry}}/restore", "event_restore", Message("Bring an event back"), **_ONE)
def restore_event(request: Request, holder: Holder, field: str, entry: str) -> Any:
    return _set_deleted(request, holder, field, "event", entry, False)


def _list(request: Request, holder: Holder, field: str, kind: EntryKind) -> list[dict[str, Any]]:
    with reading(request) as connection:
        found = entries.entries_of(connection, get_field(connection, holder.farm.id, field))
    return [entry.to_dict() for entry in found if entry.kind == kind]


def _add(
    request: Request,
    holder: Holder,
    field: str,
    content: Visit | Treatment,
    body: bodies.NewVisit | bodies.NewEvent,
) -> JSONResponse:
    with writing(request) as connection:
        stored = get_field(connection, holder.farm.id, field)
        entry, is_new = entries.add_entry(connection, stored, content, body.id, body.system)
    return JSONResponse(entry.to_dict(), 201 if is_new else 200)


def _correct(
    request: Request,
    holder: Holder,
    field: str,
    entry_id: str,
    content: Visit | Treatment,
    revision: int | None,
) -> dict[str, Any]:
    kind: EntryKind = "visit" if isinstance(content, Visit) else "event"
    with writing(request) as connection:
        stored = get_field(connection, holder.farm.id, field)
        entry = entries.get_entry(connection, stored, kind, entry_id)
        return entries.correct_entry(connection, stored, entry, content, revision).to_dict()


def _set_deleted(
    request: Request, holder: Holder, field: str, kind: EntryKind, entry_id: str, deleted: bool
) -> dict[str, Any]:
    with writing(request) as connection:
        stored = get_field(connection, holder.farm.id, field)
        entry = entries.get_entry(connection, stored, kind, entry_id)
        return entries.set_entry_deleted(connection, stored, entry, deleted).to_dict()
