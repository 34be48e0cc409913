"""Any layout of counts to one: a row a sample, a column an insect, and each column's role."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Literal, TypeAlias

from joaninha.core.errors import JoaninhaError
from joaninha.data.scouting_kinds import ENEMIES, INDIVIDUALS, SHARES, SeriesKind
from joaninha.tables.cells import fold
from joaninha.tables.counts import taxa
from joaninha.tables.counts.count_columns import choose_counts
from joaninha.tables.counts.crop import CropColumns, StageDays, choose_crop, stage_column
from joaninha.tables.counts.effort import choose_effort, is_effort
from joaninha.tables.counts.events import EventColumns, choose_events
from joaninha.tables.counts.every_column import EveryColumn, every_column
from joaninha.tables.counts.preferred_pest import Prefer, other_pests
from joaninha.tables.counts.series_columns import (
    SeriesColumns,
    choose_series,
    recognised_series,
)
from joaninha.tables.counts.series_kinds import count_in, share_in
from joaninha.tables.counts.traps import Exposure, choose_exposure
from joaninha.tables.dates.time_columns import TimeColumns, choose_time, tells_time, with_day_first
from joaninha.tables.dates.times import TIME
from joaninha.tables.formats.sources import Grid, TableSource, open_grids
from joaninha.tables.layout.blanks import filled_down, without_foot_totals, without_idle_formulas
from joaninha.tables.layout.contents import (
    COUNT,
    POINT,
    Names,
    as_list,
    kinds_of,
    named_columns,
    none_recognised,
    says_none,
)
from joaninha.tables.layout.dates_across import dates_across
from joaninha.tables.layout.denominators import denominator_of
from joaninha.tables.layout.field_columns import FIELD, choose_fields, with_section_titles
from joaninha.tables.layout.header_rows import is_value
from joaninha.tables.layout.headers import ColumnError, Vocabulary, matching
from joaninha.tables.layout.long_form import (
    SPECIES,
    Absent,
    NoRow,
    label_columns,
    one_column_each,
    unexplained_labels,
    with_counts_named,
)
from joaninha.tables.layout.points_across import points_across
from joaninha.tables.layout.section_dates import numbers_its_points, with_section_dates
from joaninha.tables.layout.stacks import belong_together, sheets_stacked, side_by_side
from joaninha.tables.layout.table import HEAD_ROWS, Table, choose_sheet, note_other_sheets, table_in

# Whether no single pest is to be chosen: always, never, or only if the choice is unclear.
EveryPest: TypeAlias = bool | Literal["if unclear"]


@dataclass(frozen=True)
class Wanted:
    """The columns that the user named, and what else the user said that bears on the layout."""

    pest: Names = None
    enemy: Names = None
    time: Names = None
    field: Names = None
    effort: str | None = None
    absent: Absent | None = None
    lang: str | None = None
    prefer: Prefer | None = None
    every_pest: EveryPest = False
    stage_days: StageDays | None = None


@dataclass(frozen=True)
class Layout:
    table: Table
    sheets: tuple[str, ...]
    time: TimeColumns
    field: tuple[str, ...]
    pest: tuple[str, ...]
    enemy: tuple[str, ...]
    effort: tuple[str, ...]
    events: EventColumns
    series: tuple[SeriesColumns, ...]
    crop: CropColumns
    exposure: Exposure | None
    wanted: Wanted
    every: EveryColumn
    has_one_pest: bool

    @property
    def timed_by_stage(self) -> bool:
        return self.time.main == self.crop.stage

    @property
    def series_headers(self) -> tuple[str, ...]:
        names = [name for own in self.series for name in (*own.headers, own.out_of)]
        return tuple(dict.fromkeys(filter(None, [*names, self.exposure and self.exposure.header])))


def find_layout(source: TableSource, sheet: str | None, wanted: Wanted) -> Layout:
    every_sheet = sheet is not None and fold(str(sheet)) in ("all", "todas")
    grids = open_grids(source, sheet=None if every_sheet else sheet)
    if every_sheet:
        grids = [grid for grid in grids if matching(str(sheet), [grid.sheet or ""])] or grids
    table = _table_of_counts(grids, wanted, every_sheet=every_sheet)
    if not table.has_rows:
        raise JoaninhaError(
            "{file} has no rows under its header. Add one row for each visit.", file=table.source
        )
    table = with_day_first(with_counts_named(table), wanted.lang)
    insects = _exactly(table, wanted.pest, wanted.enemy)
    time = _time_or_stage(table, wanted.time)
    if not wanted.field and not any(FIELD.score(name) for name in table.headers):
        table = with_section_titles(table, time.main)
    field = choose_fields(table, wanted.field, [*time.headers, *insects], time.season)
    visit = [*time.headers, *field]
    labels = label_columns(table, visit)
    points = [name for name in _points(table) if name not in (*visit, *insects)]
    table = filled_down(table, time.headers, field, [*points, *labels])
    for _ in ("fields", "points"):
        table = points_across(table, [*visit, *insects])
        field = field or choose_fields(table, wanted.field, [*visit, *insects], None)
        visit = [*time.headers, *field]
    labels = labels or (() if insects else unexplained_labels(table, visit))
    one_insect = all(len(table[name].distinct()) == 1 for name in labels)
    if labels and not (insects and one_insect):
        effort = _exactly(table, wanted.effort) or tuple(
            n for n in table.headers if is_effort(table, n)
        )
        table = one_column_each(
            table, labels, visit, effort, 0.0 if wanted.absent == "zero" else NoRow()
        )
    insects = _exactly(table, wanted.pest, wanted.enemy)
    seen = recognised_series(table, visit)
    examined = [denominator_of(table, name) for name in seen if seen[name] in SHARES]
    effort = choose_effort(table, wanted.effort, [*visit, *insects], examined)
    events = choose_events(table, [*visit, *insects, *effort])
    exposure = choose_exposure(table, time, field)
    taken = [*visit, *effort, *events.headers]
    # Larvae collected to be reared are the pest's count only for want of another.
    counted = any(kind in INDIVIDUALS and name not in examined for name, kind in seen.items())
    aside = [
        n
        for n in (exposure and exposure.header, *examined)
        if n and n not in insects and (counted or n not in seen)
    ]
    recognised, notices = seen, len(table.notices)
    has_one_pest = wanted.every_pest is not True or bool(wanted.pest)
    pest: tuple[str, ...] = ()
    enemy: tuple[str, ...] = ()
    series: tuple[SeriesColumns, ...] = ()
    try:
        if has_one_pest:
            pest, enemy, series = _one_pest(table, wanted, seen, taken, aside, exposure is not None)
    except ColumnError as error:
        if not wanted.every_pest or error.unknown_name or error.role not in ("pest", "enemy"):
            raise
        # With no crop system, only the sheet's own column of crops can tell the pests apart.
        names_its_crop = choose_crop(table, taken, time.headers).crop
        if not (any(map(wanted.prefer, seen)) if wanted.prefer else names_its_crop):
            raise
        has_one_pest = False
        del table.notices[notices:]
    crop = choose_crop(
        table, [*field, *effort, *events.headers, *pest, *enemy], time.headers, wanted.stage_days
    )
    with_role = [*taken, *crop.headers, *filter(None, [exposure and exposure.header])]
    every = every_column(table, with_role, recognised)
    if not has_one_pest:
        if not (counts := [one for one in every.series if one.kind not in ENEMIES]):
            raise none_recognised(table, "pest", ())
        # The first count on plants decides whether the sheet holds totals or means.
        pest = next(
            (one for one in counts if one.kind in INDIVIDUALS and one.headers[0] in seen), counts[0]
        ).headers
        series = every.series
    if all(own.kind != "trap" for own in series):
        exposure = None
    elif exposure and exposure.header == time.day_numbers:
        time = replace(time, day_numbers=None)
    table = without_idle_formulas(table, [*pest, *enemy], field)
    sheets = tuple(grid.sheet for grid in grids if grid.sheet is not None)
    return Layout(
        table,
        sheets,
        time,
        field,
        pest,
        enemy,
        effort,
        events,
        series,
        crop,
        exposure,
        wanted,
        every,
        has_one_pest,
    )


def _one_pest(
    table: Table,
    wanted: Wanted,
    seen: Mapping[str, SeriesKind],
    taken: Sequence[str],
    aside: Sequence[str],
    exposed: bool,
) -> tuple[tuple[str, ...], tuple[str, ...], tuple[SeriesColumns, ...]]:
    """The columns of the one pest that is meant, of its enemy, and of its further series."""
    left_out = [*taken, *aside]
    if wanted.prefer and not wanted.pest:
        enemies = None if says_none(wanted.enemy, table) else wanted.enemy
        named = named_columns(table, enemies, "enemy")
        left_out += other_pests(table, seen, [*left_out, *named], wanted.prefer)
    seen = {name: kind for name, kind in seen.items() if name not in left_out}
    pest, enemy = choose_counts(table, wanted.pest, wanted.enemy, left_out, seen, wanted.prefer)
    ours = {n: kind for n, kind in seen.items() if n not in enemy or taxa.role_of(n) == "enemy"}
    return pest, enemy, choose_series(table, ours, pest, exposed=exposed)


def _time_or_stage(table: Table, names: Names) -> TimeColumns:
    try:
        return choose_time(table, names)
    except ColumnError:
        if names or tells_time(table, names) or not (stage := stage_column(table)):
            raise
        return TimeColumns(stage)


def _table_of_counts(grids: Sequence[Grid], wanted: Wanted, *, every_sheet: bool) -> Table:
    """The one sheet of counts, or several that are the parts of one table."""
    tables = [_table_in(grid, wanted, alone=len(grids) == 1) for grid in grids]
    found = [table for table in tables if table is not None and table.has_rows]
    counts = [table for table in found if len(found) > 1 and _merit(table, wanted) >= 3]
    if len(counts) < 2:
        return choose_sheet(grids, tables, lambda table: _merit(table, wanted))
    source = counts[0].source.removesuffix(f" [{counts[0].sheet}]")
    if not (every_sheet or belong_together(counts)):
        raise ColumnError(
            "{file} has several sheets of counts: {candidates}. Choose one with {flag}, or give "
            "{@sheet} all if each is a field.",
            "sheet",
            [str(table.sheet) for table in counts],
            file=source,
        )
    parts = [without_foot_totals(own, choose_time(own, wanted.time).main) for own in counts]
    table = sheets_stacked(source, parts)
    note_other_sheets(table, [own for own in found if not any(own is other for other in counts)])
    return table


def _table_in(grid: Grid, wanted: Wanted, *, alone: bool) -> Table | None:
    vocabularies = [
        TIME | _named(wanted.time),
        taxa.PEST | SPECIES | _named(wanted.pest),
        taxa.ENEMY | COUNT | _named(wanted.enemy),
        FIELD | _named(wanted.field),
    ]
    table, failure = table_in(grid, vocabularies), None
    try:
        if table is not None:
            table = replace(table, rows=list(table.rows))
    except JoaninhaError as error:
        table, failure = None, error
    if table is not None and not _exactly(table, wanted.pest, wanted.enemy, wanted.time):
        table = side_by_side(table)
    if table is not None and tells_time(table, wanted.time):
        return table
    across = dates_across(grid, _named(wanted.time))
    if across is None and failure is not None and (alone or grid.separator):
        raise failure
    headless = table is not None and 2 * sum(map(is_value, table.headers)) > len(table.headers)
    if table is not None and not wanted.time and (across is None or numbers_its_points(table)):
        across = with_section_dates(table) or across
    return across or (None if headless else table)


def _named(names: Names) -> Vocabulary:
    return Vocabulary(",".join(as_list(names)))


def _exactly(table: Table, *names: Names) -> tuple[str, ...]:
    given = (name for own in names for name in as_list(own))
    return tuple(table.headers[index] for name in given for index in matching(name, table.headers))


def _points(table: Table) -> Sequence[str]:
    return [
        name
        for name, kind in kinds_of(table).items()
        if POINT.score(name) >= 2
        and kind != "empty"
        and not is_effort(table, name)
        and not (taxa.role_of(name) or count_in(name) or any(letter.isdigit() for letter in name))
    ]


def _merit(table: Table, wanted: Wanted) -> int:
    """How much a sheet looks like counts: times, a pest and an enemy."""
    cells = {cell for row in islice(table.rows, HEAD_ROWS) for cell in row.cells}
    headers = [name for name in table.headers if not taxa.NOT_A_COUNT.words_in(name)]
    labels = cells if any(map(SPECIES.score, headers)) else ()
    roles = {taxa.role_of(text) for text in (*headers, *labels) if isinstance(text, str)}
    timed = tells_time(table, wanted.time) or any(TIME.score(name) == 3 for name in headers)
    signs = any(count_in(name) in ("eggs", "trap") or share_in(name) for name in table.headers)
    pest = "pest" in roles or signs or bool(_exactly(table, wanted.pest))
    return 2 * (timed and pest) + timed + ("enemy" in roles and pest)
