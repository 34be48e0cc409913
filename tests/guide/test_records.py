"""Counts of one day are pooled by their effort, whichever way they arrive."""

import datetime
from typing import get_args

import numpy as np
import pytest
from crop_sheets import typed

from joaninha.data.records import Records
from joaninha.data.scouting_kinds import KINDS, SeriesKind
from joaninha.notebook.records import Count, Visit
from joaninha.notebook.seasons import field_counts

NAN = np.nan


def pooled(visit, found, effort):
    records = Records("stink bugs", "nymphs", "cloth", *map(np.array, (visit, found, effort)))
    assert (records.stage, records.measure) == ("nymph", "individuals")
    return records.pooled(3)


def test_each_record_weighs_as_its_effort():
    series = pooled([0, 0, 2], [30.0, 1.0, 4.0], [10.0, 2.0, 8.0])
    assert series.values == pytest.approx([31 / 12, NAN, 0.5], nan_ok=True)
    assert series.effort == pytest.approx([12, NAN, 8], nan_ok=True)
    assert (series.pest, series.kind, series.unit) == ("stink bugs", "nymphs", "cloth")


def test_a_bare_mean_weighs_as_the_average_record_of_its_day():
    series = pooled([0, 0, 0, 1, 1], [30.0, 2.0, 5.0, 1.0, 2.0], [10.0, 2.0, NAN, NAN, NAN])
    assert series.values[:2] == pytest.approx([(30 + 2 + 5 * 6) / 18, 1.5])
    assert np.isnan(series.effort).all()


def test_a_sheet_and_the_notebook_pool_two_scouts_alike():
    """One scout found 30 of 100 plants attacked, and the other 1 of 40."""
    sheet = typed("Date,Plants examined,Plants attacked ¶ 2026-02-02,100,30 ¶ 2026-02-02,40,1")
    visits = [
        Visit(
            date=datetime.date(2026, 2, 2),
            counts=[Count(kind="attacked", points=points, sizes=[20.0] * len(points))],
        )
        for points in ([6.0] * 5, [0.0, 1.0])
    ]
    for counts in (sheet.fields[0], field_counts("T1", "armyworm", visits)):
        series = counts.find("attacked")
        assert (series.values[0], series.effort[0]) == (pytest.approx(31 / 140), 140)


def test_the_table_describes_every_kind_of_scouting():
    assert tuple(KINDS) == get_args(SeriesKind)
