"""A trial's sheet as plots, each with its treatment and block."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from joaninha.core.messages import Message, Notice
from joaninha.data.plots import Plot
from joaninha.tables.cells import quoted, text_of
from joaninha.tables.counts.column_roles import Wanted, find_layout
from joaninha.tables.counts.reader import read_counts
from joaninha.tables.dates.times import TIME
from joaninha.tables.formats.in_memory import in_memory
from joaninha.tables.formats.sources import TableSource
from joaninha.tables.layout.field_columns import FIELD, field_names
from joaninha.tables.layout.headers import Vocabulary
from joaninha.tables.layout.table import read_table
from joaninha.tables.plots.design import ARM, BLOCK, PLOT, REPLICATE, Design, find_design
from joaninha.tables.plots.rewriting import with_days, with_replicates_down

# Similar names are the rule among plots.
_NOT_FOR_TRIALS = ("field-like-another",)


class PlotsRead(NamedTuple):
    plots: list[Plot]
    summary: tuple[Message, ...]
    notices: tuple[Notice, ...]


_COLUMN_OPTIONS = ("pest", "enemy", "time", "field", "effort")


def read_plots(
    source: TableSource,
    control: str,
    treatment: str | None,
    block: str | None,
    reading: Mapping[str, Any],
) -> PlotsRead:
    """`reading` holds the options of `read_counts`, whose `field` names the plots' column."""
    source, options = in_memory(source), dict(reading)
    named = Vocabulary(",".join(filter(None, (treatment, block))))
    vocabularies = [ARM | named, BLOCK | PLOT | REPLICATE | FIELD, TIME]
    table = read_table(source, vocabularies=vocabularies, sheet=options.get("sheet"))
    if upright := with_replicates_down(table, options.get("decimal")):
        source, options["sheet"] = upright, None
        table = read_table(source, vocabularies=vocabularies)
    design = find_design(table, control, treatment, block, options.get("field"))
    notices = design.notices
    labels = [*design.headers, *filter(REPLICATE.score, table.headers)]
    if not options.get("time") and (rewritten := with_days(table, labels)):
        source, options["sheet"], notices = rewritten[0], None, (*notices, *rewritten[1])

    options["field"] = design.headers
    counts = read_counts(source, **options)
    wanted = Wanted(**{key: options[key] for key in _COLUMN_OPTIONS if key in options})
    layout = find_layout(source, options.get("sheet"), wanted)
    arm, *blocks = (layout.table[name] for name in (design.treatment, *design.block))
    names = field_names(layout.table, layout.field, layout.time.headers)
    first_rows = dict(reversed(list(zip(names, layout.table.rows, strict=True))))
    plots = []
    for field in counts.fields:
        number, cells = first_rows[field.field]
        for column in (arm, *blocks):
            if cells[column.index] == "":
                raise column.error(number, Message("the cell is empty. Fill it in for every plot."))
        within = " / ".join(text_of(cells[column.index]) for column in blocks)
        plots.append(Plot(field, text_of(cells[arm.index]), within))
    kept = (notice for notice in counts.warnings if notice.code not in _NOT_FOR_TRIALS)
    summary = (*([counts.summary] if counts.summary else []), _summary(design))
    return PlotsRead(plots, summary, (*notices, *kept))


def _summary(design: Design) -> Message:
    if not design.block:
        return Message("Treatments from {column}, with no blocks.", column=quoted(design.treatment))
    return Message(
        "Treatments from {column}, and blocks from {blocks}.",
        column=quoted(design.treatment),
        blocks=tuple(map(quoted, design.block)),
    )
