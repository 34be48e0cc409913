"""Occurrences one by one: as JSON records, and as CSV or GeoJSON written piece by piece."""

import json
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from joaninha.core.messages import Message
from joaninha.disease.records.rows import Occurrence
from joaninha.report.media.spreadsheets import csv_bytes
from joaninha.report.translation import Translator
from joaninha.tables.disease.occurrences import season_label

KIND_LABELS = {
    "commercial": Message("commercial field"),
    "volunteer": Message("volunteer plants"),
    "spores": Message("spores"),
    "alert-plot": Message("alert plot"),
    "other": Message("other kind"),
    "unspecified": Message("unspecified"),
}
# Import recognises these headers in both languages, so an export can be read back.
_HEADERS = {
    "date": Message("date"),
    "season": Message("season"),
    "municipality": Message("municipality"),
    "state": Message("UF"),
    "ibge_code": Message("IBGE code"),
    "kind": Message("kind"),
    "cases": Message("cases"),
    "disease": Message("disease"),
    "crop": Message("crop"),
    "source": Message("source"),
    "latitude": Message("latitude"),
    "longitude": Message("longitude"),
}
_ROWS_PER_PIECE = 5_000


def record(occurrence: Occurrence) -> dict[str, Any]:
    place, distance = occurrence.place, occurrence.distance
    return {
        "date": occurrence.day and occurrence.day.isoformat(),
        "undated": occurrence.day is None,
        "season": None if occurrence.season is None else season_label(occurrence.season),
        "municipality": place.name,
        "state": place.state,
        "ibge_code": place.code,
        "kind": occurrence.kind,
        "cases": occurrence.cases,
        "disease": occurrence.disease,
        "crop": occurrence.crop,
        "source": occurrence.source,
        "latitude": place.latitude,
        "longitude": place.longitude,
        "distance_km": None if distance is None else round(distance, 1),
    }


def csv_pieces(occurrences: Iterable[Occurrence], tr: Translator) -> Iterator[bytes]:
    headers = [tr(header) for header in _HEADERS.values()]
    kinds = {kind: tr(label) for kind, label in KIND_LABELS.items()}
    records = (record(entry) | {"kind": kinds[entry.kind]} for entry in occurrences)
    rows = ([fields[key] for key in _HEADERS] for fields in records)
    head = csv_bytes(headers, [], tr)
    yield head
    while piece := list(islice(rows, _ROWS_PER_PIECE)):
        yield csv_bytes(headers, piece, tr).removeprefix(head)


def geojson_pieces(occurrences: Iterable[Occurrence]) -> Iterator[bytes]:
    """A FeatureCollection of RFC 7946. A municipality with no position has no geometry."""
    yield (
        b'{"type": "FeatureCollection", "attribution": "Positions: GeoNames (CC BY 4.0)", '
        b'"features": ['
    )
    for index, occurrence in enumerate(occurrences):
        fields = record(occurrence)
        position = [fields.pop("longitude"), fields.pop("latitude")]
        geometry = None if None in position else {"type": "Point", "coordinates": position}
        feature = {"type": "Feature", "geometry": geometry, "properties": fields}
        yield (b",\n" if index else b"\n") + json.dumps(feature).encode()
    yield b"\n]}\n"
