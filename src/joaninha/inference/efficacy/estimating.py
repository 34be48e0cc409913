"""`efficacy`: what each treatment of a trial did, against the untreated plots."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, ClassVar

from joaninha.core.arguments import checked
from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Message, Notice
from joaninha.core.results import Result
from joaninha.data.counts import Counts, FieldCounts
from joaninha.data.plots import Plot
from joaninha.inference.efficacy.comparison import TreatmentEffect, compare
from joaninha.inference.efficacy.visits import on_one_calendar
from joaninha.tables.cells import quoted
from joaninha.tables.dates.typed import typed_date
from joaninha.tables.formats.sources import TableSource
from joaninha.tables.layout.field_columns import field_key
from joaninha.tables.layout.headers import listed
from joaninha.tables.plots.reader import read_plots


@dataclass(frozen=True, eq=False)
class Efficacy(Result):
    """Each treatment against the `control`. `summary` says how a sheet was understood."""

    view: ClassVar[str] = "trials.efficacy"

    control: str
    treatments: tuple[TreatmentEffect, ...]
    warnings: tuple[Notice, ...] = ()
    summary: tuple[Message, ...] = ()


@checked
def efficacy(
    counts: TableSource | Counts | Sequence[FieldCounts],
    *,
    control: str,
    treatment: str | Mapping[str, str] | None = None,
    block: str | Mapping[str, str] | None = None,
    treated_on: date | float | str | None = None,
    **reading: Any,
) -> Efficacy:
    """The reduction of the pest by each treatment, at each visit and over the season.

    Args:
        counts: a trial's sheet (a path, an `Upload` or a data frame), or counts already read, of
            which each field is one plot.
        control: the label of the untreated plots.
        treatment: the sheet's column of treatments, where it is unclear. For counts already read,
            each field's treatment by its name; without it, each field is its own treatment.
        block: the sheet's column of blocks, or "none". For counts already read, each field's block.
        treated_on: the date or the day of the first treatment, where no release or spray is
            recorded. Counts up to that day are taken as made before it.
        reading: options of `read_counts`. Here `field` is the column that tells plots apart.

    Returns:
        For each treatment its `days`, `reduction`, `low` and `high` (shares; a 90% interval), its
        `method`, its `season` and its `verdict`.

    Raises:
        JoaninhaError: the sheet cannot be read, or it has no control to compare a treatment with.
    """
    summary: tuple[Message, ...] = ()
    notices: tuple[Notice, ...] = ()
    if isinstance(counts, Counts):
        plots, notices = _labelled(counts.fields, treatment, block), counts.warnings
    elif isinstance(counts, Sequence) and not isinstance(counts, str):
        plots = _labelled(counts, treatment, block)
    elif isinstance(treatment, Mapping) or isinstance(block, Mapping):
        raise JoaninhaError("For a sheet, {@treatment} and {@block} are the names of columns.")
    else:
        plots, summary, notices = read_plots(counts, control, treatment, block, reading)

    plots, day_zero = on_one_calendar(plots)
    arms: dict[str, list[Plot]] = {}
    spellings: dict[str, str] = {}
    for plot in plots:
        block_name = spellings.setdefault(_key(plot.block), plot.block)
        arms.setdefault(_key(plot.treatment), []).append(replace(plot, block=block_name))
    if (controls := arms.pop(_key(control), None)) is None:
        raise JoaninhaError(
            "No plot has the treatment {name}. Give {@control} one of these: {labels}.",
            name=quoted(control),
            labels=listed([arm[0].treatment for arm in arms.values()]),
        )
    if not arms:
        raise JoaninhaError(
            "Every plot has the treatment {name}, so there is nothing to compare. Check "
            "{@treatment}.",
            name=quoted(control),
        )
    day = _day(treated_on, day_zero)
    effects = tuple(compare(arm, controls, day_zero, day) for arm in arms.values())
    if not any(len(effect.days) for effect in effects):
        raise JoaninhaError(
            "Treated and untreated plots of one block were never counted together after "
            "treatment. Check the dates, {@treated_on} and {@block}."
        )
    return Efficacy(controls[0].treatment, effects, notices, summary)


def _key(label: str) -> str:
    return field_key(" ".join(label.split()))


def _labelled(
    fields: Sequence[FieldCounts],
    treatment: str | Mapping[str, str] | None,
    block: str | Mapping[str, str] | None,
) -> list[Plot]:
    if isinstance(treatment, str) or isinstance(block, str):
        raise JoaninhaError(
            "Counts that were already read have no columns. Give the sheet itself, or give "
            "{@treatment} and {@block} as dictionaries from each field's name to its label."
        )
    for labels in filter(None, (treatment, block)):
        if missing := [field.field for field in fields if field.field not in labels]:
            raise JoaninhaError(
                "These fields have no label in {@treatment} or {@block}: {names}.",
                names=listed(missing),
            )
    return [
        Plot(
            own, treatment[own.field] if treatment else own.field, block[own.field] if block else ""
        )
        for own in fields
    ]


def _day(treated_on: date | float | str | None, day_zero: date | None) -> float | None:
    if isinstance(treated_on, str) and re.fullmatch(r"-?\d{1,5}([.,]\d+)?", treated_on.strip()):
        treated_on = float(treated_on.replace(",", "."))
    if treated_on is None:
        return None
    if not isinstance(treated_on, str | date):
        if not math.isfinite(treated_on):
            raise JoaninhaError("{@treated_on} must be a date or the number of a day.")
        return float(treated_on)
    if day_zero is None:
        raise JoaninhaError("The counts have no dates, so give {@treated_on} as a day's number.")
    return float((typed_date(treated_on, "treated_on") - day_zero).days)
