"""A field's visits and treatments.

A phone that got no reply sends a change again, so each change has the same effect however often
it arrives.
"""

from collections.abc import Iterable
from sqlite3 import Connection, Row
from typing import Any, Literal, NamedTuple, TypeAlias

from joaninha.core.database import now
from joaninha.core.errors import LimitError
from joaninha.notebook import problems
from joaninha.notebook.crop_systems import completed
from joaninha.notebook.fields import StoredField, note_change
from joaninha.notebook.problems import ConflictError, NotFoundError
from joaninha.notebook.records import Treatment, Visit
from joaninha.notebook.store import new_id

EntryKind: TypeAlias = Literal["visit", "event"]


class Entry(NamedTuple):
    """`system` is the crop system that it was written under. Each correction is a `revision`."""

    id: str
    system: str
    content: Visit | Treatment
    revision: int = 1
    deleted: bool = False

    @property
    def kind(self) -> EntryKind:
        return "visit" if isinstance(self.content, Visit) else "event"

    def to_dict(self) -> dict[str, Any]:
        about = {name: getattr(self, name) for name in ("id", "system", "revision", "deleted")}
        return about | self.content.model_dump(mode="json")


def add_entry(
    connection: Connection,
    field: StoredField,
    content: Visit | Treatment,
    chosen_id: str | None = None,
    system: str | None = None,
) -> tuple[Entry, bool]:
    """The stored entry, and whether it is new: a `chosen_id` is stored only once."""
    entry = Entry(chosen_id or new_id(), system or field.settings.system, content)
    is_new = add_entries(connection, field, [entry]) == 1
    row = _row(connection, field, entry.id)
    first_draft = row["revision"] == 1 and row["deleted_at"] is None
    stored = _stored(row)
    if stored.kind != entry.kind or (
        first_draft and stored.content != completed(content, entry.system)
    ):
        raise ConflictError("Another entry already has this id. Send this one with a new id.")
    return stored, is_new


def add_entries(connection: Connection, field: StoredField, entries: Iterable[Entry]) -> int:
    """Store those whose ids are new, and say how many they were."""
    rows = [
        (
            *(field.number, entry.id, entry.kind, str(entry.content.date), entry.system, now()),
            completed(entry.content, entry.system).model_dump_json(exclude_defaults=True),
        )
        for entry in entries
    ]
    added = connection.executemany(
        """INSERT INTO entry (field, id, kind, date, system, made_at, content)
        VALUES (?, ?, ?, ?, ?, ?, ?) ON CONFLICT (field, id) DO NOTHING""",
        rows,
    ).rowcount
    if added > 0:
        _check_limits(connection, field)
        note_change(connection, field)
    return max(added, 0)


def correct_entry(
    connection: Connection,
    field: StoredField,
    entry: Entry,
    content: Visit | Treatment,
    revision: int | None = None,
) -> Entry:
    """`revision` is the one that the corrector saw. If another has come since, nothing changes."""
    content = completed(content, entry.system)
    if content == entry.content:
        return entry
    if revision not in (None, entry.revision):
        raise ConflictError(
            "Someone else corrected this entry first. Look at it, and correct it again if need be."
        )
    connection.execute(
        """UPDATE entry SET date = ?, content = ?, revision = revision + 1
        WHERE field = ? AND id = ?""",
        (str(content.date), content.model_dump_json(exclude_defaults=True), field.number, entry.id),
    )
    note_change(connection, field)
    return entry._replace(content=content, revision=entry.revision + 1)


def set_entry_deleted(
    connection: Connection, field: StoredField, entry: Entry, deleted: bool
) -> Entry:
    if deleted != entry.deleted:
        connection.execute(
            "UPDATE entry SET deleted_at = ? WHERE field = ? AND id = ?",
            (now() if deleted else None, field.number, entry.id),
        )
        note_change(connection, field)
    return entry._replace(deleted=deleted)


def get_entry(connection: Connection, field: StoredField, kind: EntryKind, entry_id: str) -> Entry:
    row = _row(connection, field, entry_id)
    if row is None or row["kind"] != kind:
        raise NotFoundError("This field has no such entry.")
    return _stored(row)


def entries_of(connection: Connection, field: StoredField, *, deleted: bool = False) -> list[Entry]:
    """The live entries, or else the deleted ones, by date and then as they arrived."""
    rows = connection.execute(
        """SELECT * FROM entry WHERE field = ? AND (deleted_at IS NOT NULL) = ?
        ORDER BY date, number""",
        (field.number, deleted),
    )
    return [_stored(row) for row in rows]


def latest_visits(connection: Connection, farm: str, system: str, most: int) -> list[Visit]:
    """Those of all the farm's fields under one crop system."""
    rows = connection.execute(
        """SELECT entry.content FROM entry JOIN field ON field.number = entry.field
        WHERE farm = ? AND system = ? AND kind = 'visit'
            AND entry.deleted_at IS NULL AND field.deleted_at IS NULL
        ORDER BY date DESC, entry.number DESC LIMIT ?""",
        (farm, system, most),
    )
    return [Visit.model_validate_json(content) for (content,) in rows]


def _check_limits(connection: Connection, field: StoredField) -> None:
    in_field, in_farm = connection.execute(
        """SELECT sum(field.number = ?), count(*)
        FROM field JOIN entry ON entry.field = field.number WHERE farm = ?""",
        (field.number, field.farm),
    ).fetchone()
    if in_field > problems.MAX_ENTRIES_A_FIELD:
        raise LimitError(
            "A field holds at most {limit} entries, deleted ones included. Go on in a new field.",
            limit=problems.MAX_ENTRIES_A_FIELD,
        )
    if in_farm > problems.MAX_ENTRIES_A_FARM:
        raise LimitError(
            "A farm holds at most {limit} entries, deleted ones included. Start another farm.",
            limit=problems.MAX_ENTRIES_A_FARM,
        )


def _row(connection: Connection, field: StoredField, entry_id: str) -> Any:
    query = "SELECT * FROM entry WHERE field = ? AND id = ?"
    return connection.execute(query, (field.number, entry_id)).fetchone()


def _stored(row: Row) -> Entry:
    record = Visit if row["kind"] == "visit" else Treatment
    content = record.model_validate_json(row["content"])
    return Entry(row["id"], row["system"], content, row["revision"], row["deleted_at"] is not None)
