"""Plants diseased out of those examined, as a percentage."""

import numpy as np

from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Notice
from joaninha.core.results import Floats
from joaninha.tables.cells import Column, DecimalMark, quoted
from joaninha.tables.counts.series_kinds import CROP_PARTS
from joaninha.tables.disease.case_series import Observed
from joaninha.tables.disease.scales import is_share
from joaninha.tables.disease.series_columns import HEALTHY, is_numeric, observed_in
from joaninha.tables.layout.contents import named_columns, says_none
from joaninha.tables.layout.denominators import denominator_of, refuse_excess, says_examined
from joaninha.tables.layout.table import Table
from joaninha.tables.numbers import parse_numbers


def examined_column(table: Table, column: Column, effort: str | None) -> str | None:
    """The column of all those examined, or else of the healthy ones."""
    if effort is not None:
        return None if says_none(effort, table) else named_columns(table, effort, "effort")[0]
    healthy = [name for name in table.headers if HEALTHY.score(name) and is_numeric(table[name])]
    found = denominator_of(table, column.header) or next(iter(healthy), None)
    return None if found == column.header else found


def examined_behind(
    column: Column,
    numbers: Floats,
    out_of: Column,
    observed: Observed | None,
    decimal: DecimalMark | None,
    *,
    named: bool,
) -> Floats | None:
    """How many each row's number is out of; None where the numbers are to stay as they are."""
    kind = observed or observed_in(column.header)
    rated = observed_in(column.header) == "severity"
    if not named and (rated or is_share(column, numbers) or (numbers % 1 > 0).any()):
        return None
    examined = parse_numbers(out_of, decimal=decimal)
    if HEALTHY.score(out_of.header):
        examined += np.nan_to_num(numbers)
    steady = len(set(examined[np.isfinite(examined)].tolist())) == 1
    said = {"column": quoted(column.header), "examined": quoted(out_of.header)}
    if kind == "new":
        if named:
            raise JoaninhaError(
                "New cases cannot be divided by {examined}. Leave out {@effort}, or check "
                "{@observed}.",
                **said,
            )
        if not steady:
            column.context.note(
                Notice(
                    "denominator-not-used",
                    "{examined} differs from row to row, but {column} was not divided by it.",
                    **said,
                )
            )
        return None
    # One closed population, in which the counts themselves follow an epidemic model.
    sampled = CROP_PARTS.words_in(column.header) or says_examined(out_of.header)
    if steady and not (named or sampled or kind == "severity"):
        return None
    refuse_excess(column, numbers, examined)
    column.context.note(
        Notice(
            "incidence",
            "{column} was turned into a percentage with {examined}. To keep the counts, give "
            "{@effort} none.",
            **said,
        )
    )
    return np.where(examined > 0, examined, np.nan)
