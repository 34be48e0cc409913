"""The municipalities that a store holds, read only as a search needs them."""

import json
import sqlite3
from collections.abc import Iterable

from joaninha.disease.records.places import Place, distance_km

# A degree of latitude is never shorter.
_MIN_KM_PER_DEGREE = 110


class StoredPlaces:
    """Usable while the connection is open."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection
        self._seen: dict[int, Place] = {}

    def __getitem__(self, code: int) -> Place:
        if code not in self._seen:
            (self._seen[code],) = self._where("code = ?", code)
        return self._seen[code]

    def holds(self, place: Place) -> bool:
        return bool(self._codes("code = ?", place.code))

    def in_states(self, states: Iterable[str]) -> list[int]:
        return self._codes("state IN (SELECT value FROM json_each(?))", json.dumps(list(states)))

    def matching(self, word: str) -> list[int]:
        """Those with a word that starts so, or with this code."""
        return self._codes("instr(' ' || words, ?) OR CAST(code AS TEXT) = ?", f" {word}", word)

    def within(self, centre: Place, radius: float) -> list[int]:
        band = self._where("abs(latitude - ?) <= ?", centre.latitude, radius / _MIN_KM_PER_DEGREE)
        return [place.code or 0 for place in band if distance_km(centre, place) <= radius]

    def unplaced(self) -> list[Place]:
        return self._where("latitude IS NULL")

    def _codes(self, condition: str, *values: object) -> list[int]:
        rows = self._connection.execute(f"SELECT code FROM place WHERE {condition}", values)
        return [code for (code,) in rows]

    def _where(self, condition: str, *values: object) -> list[Place]:
        rows = self._connection.execute(
            f"SELECT code, name, state, latitude, longitude FROM place WHERE {condition}", values
        )
        return [Place(*row) for row in rows]
