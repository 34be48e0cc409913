"""A farm's fields, with their seasons and their advice."""

from sqlite3 import Connection
from typing import Any, TypeVar

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request

from joaninha.core.messages import Message
from joaninha.notebook import advice_log, fields, overview
from joaninha.notebook.counting import countings
from joaninha.notebook.entries import entries_of
from joaninha.notebook.fields import StoredField
from joaninha.notebook.records import FieldSettings, Record
from joaninha.notebook.seasons import FieldSeason, seasons_of
from joaninha.report.translation import Translator
from joaninha.web.notebook import bodies, forms
from joaninha.web.notebook.access import reading, refusing, writing
from joaninha.web.notebook.routing import Holder, Lang, Today, route
from joaninha.web.services import services

_Stored = TypeVar("_Stored", bound=Record)


def only(record: type[_Stored], body: Record) -> _Stored:
    """The part of a request's body that is stored."""
    return record(**{name: getattr(body, name) for name in record.model_fields})


@route(
    "GET /fields",
    "fields_list",
    Message("Every field, the most urgent first, and how each is counted"),
    response_model=bodies.Fields,
)
def list_fields(request: Request, holder: Holder, today: Today, lang: Lang) -> Any:
    with reading(request) as connection:
        cards = overview.ranked_fields(connection, holder.farm.id, today, lang)
        settings = [FieldSettings(**card["settings"]) for card in cards]
        ways = countings(connection, holder.farm.id, settings)
        deleted = fields.deleted_fields(connection, holder.farm.id)
    distinct = {id(way): way for way in ways}
    places = {key: place for place, key in enumerate(distinct)}
    return {
        "fields": [c | {"counting": places[id(way)]} for c, way in zip(cards, ways, strict=True)],
        "countings": [forms.counting_json(way, Translator(lang)) for way in distinct.values()],
        "deleted": [_field_json(one) for one in deleted],
    }


@route(
    "POST /fields",
    "field_add",
    Message("Add a field"),
    response_model=bodies.FieldReply,
    status_code=201,
)
def add_field(request: Request, holder: Holder, body: bodies.NewField) -> Any:
    with writing(request) as connection:
        added = fields.add_field(connection, holder.farm.id, only(FieldSettings, body), body.id)
    return _field_json(added)


@route(
    "GET /fields/{field}",
    "field_seasons",
    Message("A field's seasons, with the advice as it was given"),
    response_model=bodies.FieldReply,
)
def field_seasons(request: Request, holder: Holder, field: str, lang: Lang) -> Any:
    with reading(request) as connection:
        stored = fields.get_field(connection, holder.farm.id, field)
        present, earlier = seasons_of(connection, stored)
        given = advice_log.advice_given(connection, stored, lang)
        deleted = entries_of(connection, stored, deleted=True)
    return _field_json(stored) | {
        "season": present and _season_json(present),
        "earlier_seasons": [_season_json(season) for season in earlier],
        "advice_given": given,
        "deleted_entries": [entry.to_dict() for entry in deleted],
    }


@route(
    "PUT /fields/{field}",
    "field_change",
    Message("Change a field, or start its next season"),
    response_model=bodies.FieldReply,
)
def change_field(request: Request, holder: Holder, field: str, body: bodies.ChangedField) -> Any:
    with writing(request) as connection:
        stored = fields.get_field(connection, holder.farm.id, field)
        fields.change_field(connection, stored, only(FieldSettings, body))
        return _now(connection, stored)


@route(
    "DELETE /fields/{field}",
    "field_delete",
    Message("Delete a field; this can be undone"),
    response_model=bodies.FieldReply,
)
def delete_field(request: Request, holder: Holder, field: str) -> Any:
    return _set_deleted(request, holder.farm.id, field, True)


@route(
    "POST /fields/{field}/restore",
    "field_restore",
    Message("Bring a deleted field back"),
    response_model=bodies.FieldReply,
)
def restore_field(request: Request, holder: Holder, field: str) -> Any:
    return _set_deleted(request, holder.farm.id, field, False)


@route(
    "GET /fields/{field}/advice",
    "field_advice",
    Message("What to do in a field, given all that has been entered"),
    response_model=bodies.StandingAdvice,
)
async def field_advice(request: Request, holder: Holder, field: str, lang: Lang) -> Any:
    def standing() -> dict[str, Any] | None:
        with reading(request) as connection:
            stored = fields.get_field(connection, holder.farm.id, field)
            return advice_log.standing_advice(connection, stored, lang)

    with refusing():
        await services(request).adviser.advise(holder.farm.id, field)
    return {"advice": await run_in_threadpool(standing)}


def _set_deleted(request: Request, farm: str, field: str, deleted: bool) -> dict[str, Any]:
    with writing(request) as connection:
        stored = fields.get_field(connection, farm, field)
        fields.set_field_deleted(connection, stored, deleted)
        return _now(connection, stored)


def _now(connection: Connection, field: StoredField) -> dict[str, Any]:
    return _field_json(fields.get_field(connection, field.farm, field.id))


def _field_json(field: StoredField) -> dict[str, Any]:
    return {
        "id": field.id,
        "settings": field.settings.model_dump(mode="json", exclude_defaults=True),
        "deleted": field.deleted,
        "awaiting_advice": field.awaits_advice,
    }


def _season_json(season: FieldSeason) -> dict[str, Any]:
    return {
        "system": season.system,
        "sown": season.sown,
        "first": season.first,
        "last": season.last,
        "entries": [entry.to_dict() for entry in season.entries],
    }
