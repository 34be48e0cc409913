"""A field against its untreated strip."""

from collections.abc import Collection, Sequence

from joaninha.core.errors import JoaninhaError
from joaninha.inference.efficacy.comparison import TreatmentEffect
from joaninha.inference.efficacy.estimating import efficacy
from joaninha.notebook.records import Visit
from joaninha.notebook.seasons import FieldSeason, field_counts

_STRIP = "strip"


def strip_effect(season: FieldSeason, name: str) -> TreatmentEffect | None:
    """What the treatments that spared the strip did, under `name`; None until that can be told."""
    treatments = [one for one in season.treatments() if not one.strip]
    visits = season.visits(), season.visits(strip=True)
    measures = [{(one.kind, one.unit) for v in own for one in v.counts} for own in visits]
    # A trap draws moths from the field and the strip alike.
    shared = {(kind, unit) for kind, unit in measures[0] & measures[1] if kind != "trap"}
    treated = field_counts(name, season.pest, _only(visits[0], shared), treatments)
    untreated = field_counts(_STRIP, season.pest, _only(visits[1], shared))
    if not (treatments and treated and untreated and treated.find("pest")):
        return None
    try:
        return efficacy([treated, untreated], control=_STRIP).treatments[0]
    except JoaninhaError:
        return None


def _only(visits: Sequence[Visit], measures: Collection[object]) -> list[Visit]:
    kept = ([c for c in visit.counts if (c.kind, c.unit) in measures] for visit in visits)
    pairs = zip(visits, kept, strict=True)
    return [visit.model_copy(update={"counts": counts}) for visit, counts in pairs if counts]
