"""Made-up sheets in the shapes of public files that are easy to misread."""

import json
from datetime import date
from pathlib import Path

import numpy as np
import pytest
from tables.sheet_helpers import by_field, codes, only_field, read, refusal, said

from joaninha.cli.main import main
from joaninha.core.errors import JoaninhaError
from joaninha.tables.counts.reader import read_counts
from joaninha.tables.disease.series import read_series

FOLDER = Path(__file__).parent / "misread"
WEEKLY = [0, 7, 14, 21, 28]


def counts_in(name, **options):
    return read_counts(FOLDER / f"{name}.csv", **options)


def disease_in(name, **options):
    return read_series(FOLDER / f"{name}.csv", **options)


def refused(reader, name, **options):
    with pytest.raises(JoaninhaError) as caught:
        reader(name, **options)
    return said(caught.value)


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        ("week-53", {}, (WEEKLY, [1, 3, 5, 9, 14], [1, 1, 2, 2, 3])),
        ("trees-examined", {"counts_are": "totals"}, ([0, 14, 28], [0.5, 2, 1.5])),
        ("cumulative-catch", {}, (WEEKLY, [2, 5, 9, 3, 1])),
        ("cumulative-catch", {"pest": "Mariposas (acumulado)"}, (WEEKLY, [2, 5, 9, 3, 1])),
        ("rows-only-when-found", {"absent": "zero"}, ([0, 7, 14], [4, 10, 20], [0.5, 0, 1])),
        ("trap-exposure", {"pest": "Moscas capturadas"}, ([0, 7, 28, 35], [14, 14, 14, 14])),
        ("ficha-blocks-with-sizes", {}, ([0, 7, 14], [3, 6, 12], [1, 1, 1])),
        ("forms-timestamp", {}, ([0, 7, 14], [2, 9, 20], [1, 1, 3])),
    ],
)
def test_counts_of_one_field(name, options, expected):
    assert only_field(counts_in(name, **options))[: len(expected)] == expected


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("trap-types-pooled", {"feromônio": [30, 44], "luminosa": [2, 4, 5]}),
        ("blank-treatment-filled-down", {"lure one": [10, 14, 20], "lure two": [2, 3, 5]}),
    ],
)
def test_groups_are_kept_apart(name, expected):
    assert {field: own[1] for field, own in by_field(counts_in(name)).items()} == expected


def test_a_year_and_its_weeks():
    days, pest, _ = only_field(counts_in("year-and-w", enemy="none"))
    assert pest == [*range(2, 25, 2), *range(6, 16)]
    assert np.diff(days).tolist() == [7] * 11 + [41 * 7] + [7] * 9


def test_trees_examined_raise_the_question_of_totals():
    assert "--counts-are totals" in refused(counts_in, "trees-examined", enemy="none")


def test_absent_rows_name_the_option():
    assert "--absent zero" in said(counts_in("rows-only-when-found").warnings[0])


def test_a_trap_keeps_its_raw_catches_and_their_days():
    trap = counts_in("trap-exposure").fields[0].find("trap")
    assert (trap.values.tolist(), trap.exposure.tolist()) == ([14, 14, 42, 14], [7, 7, 21, 7])


def test_what_is_no_time_is_refused():
    assert "no date of visit" in refused(counts_in, "planting-date")
    assert "--time" in refused(counts_in, "word-data-as-time")
    assert "degree-days" in refused(disease_in, "degree-days")
    assert "degree-days" in refused(counts_in, "degree-days", time="Graus-dia", pest="Severidade")
    assert "not the time" in refused(disease_in, "wide-sev-daa", time="Sev 10 DAA")


def test_stages_place_the_visits_of_a_known_crop():
    days_of = {"V3": 18, "V5": 26, "R1": 45}.get
    (field,) = counts_in("planting-date", stage_days=days_of).fields
    assert (field.day_zero, field.days.tolist()) == (date(2023, 10, 28), [0, 8, 27])
    assert "row 3" in refused(counts_in, "planting-date", stage_days={"V3": 18}.get)


def test_the_command_takes_stages_from_the_system(capsys):
    sheet = str(FOLDER / "planting-date.csv")
    assert (
        main(["read", sheet, "--system", "soybean-caterpillars", "--sown", "2026-11-01", "--json"])
        == 0
    )
    (field,) = json.loads(capsys.readouterr().out)["fields"]
    assert (field["pest"], field["sown"]) == ([1, 4, 10], "2026-11-01")
    assert "2026-11-05" < field["day_zero"] < "2026-12-05"


def test_error_cells_of_a_workbook_are_as_in_a_text_file(cli):
    found = cli("read", FOLDER / "error-cells.xlsx", "--json").json["fields"]
    assert {own["field"]: own["pest"] for own in found} == {
        "North": [3, 6, 11, 15],
        "#N/A": [30, 60, 110, 150],
    }


def test_a_name_on_every_row_is_not_carried_over_a_second_run_of_dates():
    assert "row 4" in said(refusal("field,day,pest ¶ N,0,3 ¶ N,7,6 ¶ ,0,30 ¶ ,7,60"))


@pytest.mark.parametrize(
    ("name", "number", "days", "values", "area"),
    [
        ("diseased-of-examined", 1, WEEKLY, [2, 10, 30, 60, 85], 1004.5),
        ("sample-id-as-series", 1, [0, 7, 14], [2, 10, 35], 199.5),
        ("accent-forms", 2, WEEKLY[:4], [1, 5, 20, 50], 353.5),
        ("units-row", 1, WEEKLY[:4], [1, 5, 20, 50], 353.5),
        ("wide-sev-daa", 4, [10, 20, 30, 40], [2, 10, 30, 50], 660),
    ],
)
def test_disease_in_per_cent(name, number, days, values, area):
    first, *others = disease_in(name).series
    assert (len(others) + 1, first.whole) == (number, 100)
    assert (first.days.tolist(), first.values.tolist()) == (days, pytest.approx(values))
    assert np.trapezoid(first.values, first.days) == pytest.approx(area)


def test_scores_end_at_the_top_of_their_scale():
    found = disease_in("score-as-percent")
    assert (found.series[0].whole, [own.code for own in found.notices]) == (9, ["scores"])


def test_small_unmarked_severity_may_be_per_cent():
    (notice,) = disease_in("unmarked-severity").notices
    assert "0.9 is 90%" in said(notice)
    assert "--scale percent" in said(notice)


@pytest.mark.parametrize(
    ("text", "days", "pest"),
    [
        ("Mês;Semana;Praga ¶ jan;3;1 ¶ jan;4;2 ¶ fev;1;3", [0, 7, 17], [1, 2, 3]),
        ("Week,pest ¶ 2025-W52,1 ¶ 2025-W53,2 ¶ 2026-W01,3", [0, 7, 14], [1, 2, 3]),
        (
            "Date,Days,Moths ¶ 2027-01-01,7,7 ¶ 2027-01-08,7,7 ¶ 2027-01-22,14,14",
            [0, 7, 21],
            [7] * 3,
        ),
        (
            """Data de instalação;Data de coleta;Mariposas
            13/01/2027;20/01/2027;7 ¶ 20/01/2027;03/02/2027;14 ¶ 03/02/2027;10/02/2027;7""",
            [0, 14, 21],
            [7, 7, 7],
        ),
        ("Timestamp,pest ¶ 5/13/2024 8:10 p. m. EST,1 ¶ 5/20/2024 9:00 AM UTC+1,2", [0, 7], [1, 2]),
    ],
)
def test_other_ways_of_telling_the_time(text, days, pest):
    assert only_field(read(text))[:2] == (days, pest)


def test_a_running_total_cannot_fall():
    assert "row 4" in said(refusal("day,cumulative catch ¶ 0,2 ¶ 7,9 ¶ 14,5"))


def test_ranges_and_open_classes_are_bounds():
    counts = read("date,aphids ¶ 2027-01-01,10-20 ¶ 2027-01-08,100+ ¶ 2027-01-15,<5 ¶ 2027-01-22,7")
    aphids = counts.fields[0].find("insects")
    assert aphids.values.tolist() == [15, 100, 2.5, 7]
    assert aphids.bounds.tolist() == [[10, 100, 0, 7], [20, np.inf, 5, 7]]
    assert codes(counts) == ["count-at-least", "count-in-a-range"]


@pytest.mark.parametrize(("header", "lang"), [("Date", "pt"), ("Data", None), ("Fecha", "en")])
def test_the_day_comes_first_in_portuguese_and_spanish(header, lang):
    counts = read(f"{header};pest ¶ 05/01/2026;3,5", lang=lang)
    assert counts.fields[0].day_zero == date(2026, 1, 5)
    assert "5 January 2026" in said(counts.warnings[0])


@pytest.mark.parametrize("text", ["Date;pest ¶ 05/01/2026;3", "Data;pest ¶ 1/5/26;3 ¶ 1/12/26;4"])
def test_the_order_is_still_asked_in_english_and_where_visits_would_be_months_apart(text):
    assert refusal(text).option == "date_order"
