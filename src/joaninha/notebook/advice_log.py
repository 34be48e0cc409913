"""Advice as it was given. It is never worked out again, so a later release does not rewrite it."""

import datetime
import json
from collections.abc import Mapping, Sequence
from sqlite3 import Connection, Row
from typing import Any, NamedTuple

from joaninha.core.database import now
from joaninha.notebook import problems
from joaninha.notebook.fields import StoredField


class Purchase(NamedTuple):
    """One release or application in one field. Totals are None where the area is not known."""

    agent: str
    date: datetime.date
    order_by: datetime.date
    firm: bool
    insects: float | None
    packs: int | None
    cost: float | None


class GivenAdvice(NamedTuple):
    """`date` is that of the last entry that it knew. `texts` holds what was said, by language."""

    date: datetime.date
    fingerprint: str
    decision: str
    risk: float | None
    next_count: datetime.date | None
    texts: Mapping[str, Mapping[str, Any]]
    purchases: Sequence[Purchase] = ()


def standing_fingerprint(connection: Connection, field: StoredField) -> str | None:
    row = _standing(connection, field)
    return str(row["fingerprint"]) if row else None


def confirm_advice(connection: Connection, field: StoredField) -> bool:
    """Mark the field as advised, unless it has changed, or been advised, since it was read."""
    done = connection.execute(
        "UPDATE field SET advised = changes WHERE number = ? AND changes = ? AND advised < changes",
        (field.number, field.changes),
    )
    return done.rowcount == 1


def record_advice(connection: Connection, field: StoredField, advice: GivenAdvice | None) -> None:
    """Make it the field's standing advice. None is for a season that has no visit."""
    if not confirm_advice(connection, field):
        return
    connection.execute("DELETE FROM purchase WHERE field = ?", (field.number,))
    number = None if advice is None else _insert(connection, field, advice)
    connection.execute("UPDATE field SET advice = ? WHERE number = ?", (number, field.number))


def standing_advice(connection: Connection, field: StoredField, lang: str) -> dict[str, Any] | None:
    row = _standing(connection, field)
    return as_given(row, lang) if row else None


def advice_given(connection: Connection, field: StoredField, lang: str) -> list[dict[str, Any]]:
    query = "SELECT * FROM advice WHERE field = ? ORDER BY date, number"
    return [as_given(row, lang) for row in connection.execute(query, (field.number,))]


def as_given(row: Row, lang: str) -> dict[str, Any]:
    about = {name: row[name] for name in ("date", "made_at", "decision", "risk", "next_count")}
    return about | dict(json.loads(row["content"])[lang])


def _standing(connection: Connection, field: StoredField) -> Any:
    query = "SELECT * FROM advice WHERE number = (SELECT advice FROM field WHERE number = ?)"
    return connection.execute(query, (field.number,)).fetchone()


def _insert(connection: Connection, field: StoredField, advice: GivenAdvice) -> int | None:
    number = connection.execute(
        "INSERT INTO advice VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?)",
        (
            *(field.number, str(advice.date), now(), advice.fingerprint, advice.decision),
            *(advice.risk, advice.next_count and str(advice.next_count)),
            json.dumps(advice.texts, ensure_ascii=False),
        ),
    ).lastrowid
    connection.executemany(
        "INSERT INTO purchase VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        (
            (
                *(field.number, one.agent, field.settings.system, str(one.date), str(one.order_by)),
                *(one.firm, field.settings.area, one.insects, one.packs, one.cost),
            )
            for one in advice.purchases
        ),
    )
    _bound(connection, field, advice.date)
    return number


def _bound(connection: Connection, field: StoredField, date: datetime.date) -> None:
    """Endless corrections must not fill the disk. A date keeps its first advice and its latest."""
    connection.execute(
        """DELETE FROM advice WHERE number IN (
            SELECT number FROM advice WHERE field = :field AND date = :date AND number > (
                SELECT min(number) FROM advice WHERE field = :field AND date = :date
            ) ORDER BY number DESC LIMIT -1 OFFSET :a_day - 1
        ) OR number IN (
            SELECT number FROM advice WHERE field = :field
            ORDER BY number DESC LIMIT -1 OFFSET :a_field
        )""",
        {
            "field": field.number,
            "date": str(date),
            "a_day": problems.MAX_ADVICE_A_DAY,
            "a_field": problems.MAX_ENTRIES_A_FIELD,
        },
    )
