"""`joaninha read` and `joaninha template`."""

import io
import subprocess
import sys
from datetime import date

import pytest
import xlsxwriter
from python_calamine import CalamineWorkbook
from tables.sheet_helpers import IJUI, SHEETS, by_field, only_field

from joaninha.report.sheets.form_columns import EFFORT_HEADERS
from joaninha.tables.counts.reader import Upload, read_counts


def test_json_gives_each_fields_means(cli):
    (field,) = cli("read", SHEETS / "one-row-per-point.csv", "--json").json["fields"]
    assert (field["days"], field["pest"], field["enemy"]) == IJUI


def test_not_counted_is_null(cli, tmp_path):
    (sheet := tmp_path / "a.csv").write_text("day,pest,enemy\n0,1,NA\n7,2,0\n")
    assert cli("read", sheet, "--json").json["fields"][0]["enemy"] == [None, 0]


@pytest.mark.parametrize(
    ("lang", "said"),
    [
        ("en", ["5 visits", "Rows skipped", "above the header", "a summary of other rows"]),
        ("pt", ["5 visitas", "Linhas ignoradas", "acima do cabeçalho", "um resumo de outras"]),
    ],
)
def test_the_rows_skipped_are_shown_with_their_reasons(cli, lang, said):
    text = cli("read", SHEETS / "excel-brazil.csv", "--lang", lang).text
    assert [words for words in said if words not in text] == []


def test_a_sum_is_said(cli):
    text = cli("read", SHEETS / "two-size-classes.xlsx").text
    assert 'summed: "Lagartas pequenas", "Lagartas grandes"' in text


def test_a_slip_in_one_field_fails_the_check(cli, tmp_path):
    (sheet := tmp_path / "a.csv").write_text("field,day,pest\nA,0,1\nB,0,3o\nA,7,2\nB,7,4\n")
    result = cli("read", sheet)
    assert result.status == 2
    assert 'row 3, column "pest": "3o" is not a number' in result.err


@pytest.mark.parametrize("lang", ["en", "pt"])
@pytest.mark.parametrize("name", ["clean.csv", "excel-brazil.csv", "one-row-per-point.csv"])
def test_the_csv_reads_back(cli, tmp_path, name, lang):
    assert cli("read", SHEETS / name, "--csv", tmp_path / "a.csv", "--lang", lang).status == 0
    assert only_field(read_counts(tmp_path / "a.csv")) == IJUI


@pytest.mark.parametrize("flag", ["--csv", "--report"])
@pytest.mark.parametrize("target", ["counts.csv", "events.csv"])
def test_no_output_replaces_the_counts_or_the_events(cli, tmp_path, monkeypatch, flag, target):
    monkeypatch.chdir(tmp_path)
    texts = {"counts.csv": "day,pest\n0,1\n7,2\n", "events.csv": "day,event\n3,spray\n"}
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    result = cli("read", "counts.csv", "--events", "events.csv", flag, tmp_path / target)
    assert result.status == 2
    assert (tmp_path / target).read_text() == texts[target]


@pytest.mark.parametrize("lang", ["en", "pt"])
@pytest.mark.parametrize("unit", [None, *EFFORT_HEADERS])
def test_the_template_reads_back_once_filled_in(cli, tmp_path, lang, unit):
    blank = tmp_path / "blank.xlsx"
    assert cli("template", blank, "--lang", lang, *(["--unit", unit] if unit else [])).status == 0
    with CalamineWorkbook.from_path(str(blank)) as book:
        sheets = {title: book.get_sheet_by_name(title).to_python() for title in book.sheet_names}
    next(iter(sheets.values())).extend(
        [
            ["Sede", date(2024, 1, 5), 10, 120, 30],
            ["Sede", date(2024, 1, 8), *[None] * 3, {"en": "release", "pt": "liberação"}[lang], 2],
            ["Sede", date(2024, 1, 12), 8, 160, 32],
        ]
    )
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "dd/mm/yy"}) as filled:
        for title, rows in sheets.items():
            sheet = filled.add_worksheet(title)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    counts = read_counts(Upload("filled.xlsx", content.getvalue()))
    assert by_field(counts) == {"Sede": ([0, 7], [12, 20], [3, 4])}
    assert [(e.day, e.kind, e.amount) for e in counts.fields[0].events] == [(3, "release", 2)]
    assert counts.pest_unit == unit
    assert [notice.code for notice in counts.warnings] == ["totals-divided"]


def test_a_blank_template_asks_for_rows_and_is_not_written_over(cli, tmp_path):
    blank = tmp_path / "blank.xlsx"
    cli("template", blank)
    assert "no rows under its header" in cli("read", blank).err
    assert "already exists" in cli("template", blank).err


def test_reading_a_small_file_loads_no_heavy_library():
    heavy = {"numba", "scipy", "sympy", "pandas", "matplotlib", "pydantic", "python_calamine"}
    script = (
        "import sys; from joaninha.cli.main import main; main(['read', 'example:ijui']); "
        "print(*sys.modules, file=sys.stderr)"
    )
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert heavy & set(run.stderr.split()) == set()
