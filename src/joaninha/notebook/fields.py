"""A farm's fields. Every function takes the farm, so none can reach another's."""

import datetime
from sqlite3 import Connection, Row
from typing import NamedTuple

from joaninha.core.database import now
from joaninha.core.errors import LimitError
from joaninha.notebook import problems
from joaninha.notebook.crop_systems import check_settings
from joaninha.notebook.problems import ConflictError, NotFoundError
from joaninha.notebook.records import FieldSettings
from joaninha.notebook.store import new_id
from joaninha.tables.cells import quoted
from joaninha.tables.layout.field_columns import field_key

# So long with no entry ends a season, where no sowing date says so.
SEASON_GAP_DAYS = 90


class StoredField(NamedTuple):
    """`number` is the file's own key. `changes` counts all that bears on the field's advice."""

    number: int
    farm: str
    id: str
    settings: FieldSettings
    deleted: bool
    changes: int
    awaits_advice: bool


def add_field(
    connection: Connection, farm: str, settings: FieldSettings, chosen_id: str | None = None
) -> StoredField:
    """Sent again with the same `chosen_id`, it adds nothing and returns what is stored."""
    if chosen_id and (found := _matching(connection, farm, "id = ?", chosen_id)):
        return found[0]
    check_settings(settings)
    _check_name_is_free(connection, farm, settings.name)
    (held,) = connection.execute("SELECT count(*) FROM field WHERE farm = ?", (farm,)).fetchone()
    if held >= problems.MAX_FIELDS:
        raise LimitError(
            "A farm holds at most {limit} fields, deleted ones included. Start another farm.",
            limit=problems.MAX_FIELDS,
        )
    field_id = chosen_id or new_id()
    connection.execute(
        "INSERT INTO field (farm, id, name_key, content) VALUES (?, ?, ?, ?)",
        (farm, field_id, field_key(settings.name), settings.model_dump_json(exclude_defaults=True)),
    )
    return get_field(connection, farm, field_id)


def change_field(connection: Connection, field: StoredField, settings: FieldSettings) -> None:
    check_settings(settings)
    _check_name_is_free(connection, field.farm, settings.name, field.number)
    _remember_sowing(connection, field, settings.sown)
    connection.execute(
        "UPDATE field SET name_key = ?, content = ? WHERE number = ?",
        (field_key(settings.name), settings.model_dump_json(exclude_defaults=True), field.number),
    )
    note_change(connection, field._replace(settings=settings))


def set_field_deleted(connection: Connection, field: StoredField, deleted: bool) -> None:
    if not deleted:
        _check_name_is_free(connection, field.farm, field.settings.name, field.number)
    connection.execute(
        "UPDATE field SET deleted_at = ? WHERE number = ?",
        (now() if deleted else None, field.number),
    )


def note_change(connection: Connection, field: StoredField) -> None:
    """Mark the field's advice as out of date."""
    connection.execute(
        """UPDATE field SET changes = changes + 1, last_visit = (
            SELECT max(date) FROM entry
            WHERE field = :field AND kind = 'visit' AND deleted_at IS NULL AND system = :system
                AND date >= :sown AND json_extract(content, '$.strip') IS NOT 1
        ) WHERE number = :field""",
        {
            "field": field.number,
            "system": field.settings.system,
            "sown": str(field.settings.sown or ""),
        },
    )


def get_field(connection: Connection, farm: str, field_id: str) -> StoredField:
    """Deleted or not: a phone may still be sending visits to a field that another has deleted."""
    if found := _matching(connection, farm, "id = ?", field_id):
        return found[0]
    raise NotFoundError("This farm has no such field.")


def field_named(connection: Connection, farm: str, name: str) -> StoredField | None:
    """Spelled alike, as the reader of sheets judges it."""
    found = _matching(connection, farm, "deleted_at IS NULL AND name_key = ?", field_key(name))
    return found[0] if found else None


def live_fields(connection: Connection, farm: str) -> list[StoredField]:
    return _matching(connection, farm, "deleted_at IS NULL")


def deleted_fields(connection: Connection, farm: str) -> list[StoredField]:
    return _matching(connection, farm, "deleted_at IS NOT NULL")


def fields_awaiting_advice(connection: Connection, farm: str) -> list[StoredField]:
    return _matching(connection, farm, "deleted_at IS NULL AND changes > advised")


def fields_with_a_past(connection: Connection, like: StoredField, most: int) -> list[StoredField]:
    """The farm's others that may have an earlier season or a strip under this one's crop system."""
    rows = connection.execute(
        """SELECT * FROM field WHERE farm = :farm AND number != :own AND deleted_at IS NULL
            AND EXISTS (
                SELECT 1 FROM entry WHERE entry.field = field.number AND system = :system
                    AND kind = 'visit' AND entry.deleted_at IS NULL AND (
                        json_extract(entry.content, '$.strip')
                        OR system != json_extract(field.content, '$.system')
                        OR date < json_extract(field.content, '$.sown')
                        OR date < date(last_visit, :gap)
                    )
            ) ORDER BY number LIMIT :most""",
        {
            "farm": like.farm,
            "own": like.number,
            "system": like.settings.system,
            "gap": f"-{SEASON_GAP_DAYS} days",
            "most": most,
        },
    )
    return [_stored(row) for row in rows]


def sowing_dates(connection: Connection, field: StoredField) -> list[datetime.date]:
    """Those of earlier seasons, and the present one."""
    rows = connection.execute("SELECT date FROM sowing WHERE field = ?", (field.number,))
    past = [datetime.date.fromisoformat(date) for (date,) in rows]
    return sorted([*past, *filter(None, [field.settings.sown])])


def _remember_sowing(
    connection: Connection, field: StoredField, sown: datetime.date | None
) -> None:
    """A sowing date that is replaced by a later one still marks where its season began."""
    if field.settings.sown and sown:
        connection.execute(
            "INSERT OR IGNORE INTO sowing VALUES (?, ?)", (field.number, str(field.settings.sown))
        )
        connection.execute(
            "DELETE FROM sowing WHERE field = ? AND date >= ?", (field.number, str(sown))
        )


def _check_name_is_free(
    connection: Connection, farm: str, name: str, own_number: int | None = None
) -> None:
    other = field_named(connection, farm, name)
    if other and other.number != own_number:
        raise ConflictError(
            "This farm already has a field called {name}. Give one of them another name.",
            name=quoted(other.settings.name),
        )


def _matching(connection: Connection, farm: str, condition: str, *values: str) -> list[StoredField]:
    query = f"SELECT * FROM field WHERE farm = ? AND {condition} ORDER BY number"
    return [_stored(row) for row in connection.execute(query, (farm, *values))]


def _stored(row: Row) -> StoredField:
    return StoredField(
        row["number"],
        row["farm"],
        row["id"],
        FieldSettings.model_validate_json(row["content"]),
        row["deleted_at"] is not None,
        row["changes"],
        row["changes"] > row["advised"],
    )
