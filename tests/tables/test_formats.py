"""Files, workbooks, frames and standard input; and the limits on their size."""

import csv
import io
import pickle
import sys
import zipfile
from collections import defaultdict
from datetime import date, datetime, timedelta
from statistics import mean

import pytest
import xlsxwriter
from tables.sheet_helpers import IJUI, SHEETS, by_field, codes, only_field, refusal

from joaninha.core import limits
from joaninha.core.errors import JoaninhaError, LimitError
from joaninha.tables.counts.reader import ColumnError, Upload, read_counts

DATES = [date(1993, 1, 5) + timedelta(days=day) for day in IJUI[0]]
ROWS = [["Data", "Lagartas", "Predadores"], *map(list, zip(DATES, *IJUI[1:], strict=True))]


def xlsx(**sheets):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "dd/mm/yy"}) as book:
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            for number, row in rows.items() if isinstance(rows, dict) else enumerate(rows):
                sheet.write_row(number, 0, row)
    return Upload("book.xlsx", content.getvalue())


@pytest.mark.parametrize("name", sorted(file.name for file in SHEETS.iterdir()))
def test_each_sample_sheet_reads_alike_with_no_option(name):
    assert only_field(read_counts(SHEETS / name)) == IJUI


def test_the_examples_hold_the_papers_numbers():
    assert only_field(read_counts("example:ijui")) == IJUI
    cruz_alta = ([0, 8, 15, 23, 37], [150, 100, 45, 110, 80], [47, 37, 18, 22, 31])
    assert only_field(read_counts("example:cruz-alta")) == cruz_alta


def test_xls():
    import xlwt

    book, content = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Plan1")
    for number, row in enumerate(ROWS):
        sheet.write(number, 0, row[0], xlwt.easyxf(num_format_str="dd/mm/yy"))
        sheet.write(number, 1, row[1])
        sheet.write(number, 2, row[2])
    book.save(content)
    assert only_field(read_counts(Upload("old.xls", content.getvalue()))) == IJUI


def test_an_error_cell_of_an_xls_is_not_filled_from_above():
    import xlwt

    book, content = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Plan1")
    rows = [("field", "day", "pest"), ("N", 0, 3), ("N", 7, 6), (None, 14, 30), (None, 21, 60)]
    for number, row in enumerate(rows):
        for column, cell in enumerate(row):
            if cell is None:
                sheet.row(number).set_cell_error(column, 0x2A)
            else:
                sheet.write(number, column, cell)
    book.save(content)
    fields = read_counts(Upload("old.xls", content.getvalue())).fields
    assert {one.field: one.pest.tolist() for one in fields} == {"N": [3, 6], "#N/A": [30, 60]}


@pytest.mark.parametrize(
    ("style", "scale"), [("0%", 1), ("0.0%", 1), ('0.0"%"', 0.01), ("General", 0.01)]
)
def test_a_cell_formatted_as_a_percentage_is_read_as_it_is_shown(style, scale):
    import xlsxwriter

    content, shares = io.BytesIO(), [0.05, 0.12345, 0.35]
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["day", "Defoliation (%)"])
        sheet.write_column(1, 0, [0, 7, 14], book.add_format({"bold": True}))
        sheet.write_column(1, 1, shares[:2], shown := book.add_format({"num_format": style}))
        sheet.write_formula(3, 1, "=7/20", shown, shares[2])
    (field,) = read_counts(Upload("shares.xlsx", content.getvalue())).fields
    assert field.values("defoliation").tolist() == pytest.approx([scale * one for one in shares])


def test_a_percentage_in_an_ods_is_read_as_it_is_shown(tmp_path):
    from odf.opendocument import OpenDocumentSpreadsheet
    from odf.table import Table, TableCell, TableRow

    book, table = OpenDocumentSpreadsheet(), Table(name="Plan1")
    rows = [[{"valuetype": "string", "stringvalue": name} for name in ("day", "Defoliation (%)")]]
    for day, share in ((0, 0.05), (7, 0.35)):
        rows.append(
            [{"valuetype": "float", "value": day}, {"valuetype": "percentage", "value": share}]
        )
    for cells in rows:
        table.addElement(row := TableRow())
        for cell in cells:
            row.addElement(TableCell(**cell))
    book.spreadsheet.addElement(table)
    book.save(str(tmp_path / "shares.ods"))
    (field,) = read_counts(tmp_path / "shares.ods").fields
    assert field.values("defoliation").tolist() == pytest.approx([0.05, 0.35])


def test_ods(tmp_path):
    import pandas as pd

    pd.DataFrame(ROWS[1:], columns=ROWS[0]).to_excel(tmp_path / "counts.ods", engine="odf")
    assert only_field(read_counts(tmp_path / "counts.ods")) == IJUI


def test_pandas_frames():
    import pandas as pd

    frame = pd.DataFrame(ROWS[1:], columns=ROWS[0]).astype({"Data": "datetime64[ns]"})
    assert only_field(read_counts(frame)) == IJUI
    assert only_field(read_counts(frame.set_index("Data"))) == IJUI
    gaps = pd.DataFrame({"day": [0, 7, 9], "pest": pd.array([1, None, 3], dtype="Int64")})
    assert only_field(read_counts(gaps))[1] == [1, None, 3]


def test_polars_frames():
    import polars as pl

    frame = pl.DataFrame(ROWS[1:], schema=ROWS[0], orient="row")
    assert only_field(read_counts(frame)) == IJUI
    assert only_field(read_counts(frame.lazy())) == IJUI


def test_standard_input(monkeypatch):
    content = (SHEETS / "excel-brazil.csv").read_bytes()
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content)))
    assert only_field(read_counts("-")) == IJUI


def test_a_csv_that_landed_in_one_column_of_a_workbook():
    lines = [[";".join(map(str, row))] for row in ROWS]
    assert only_field(read_counts(xlsx(Plan1=lines))) == IJUI


def test_the_counts_are_found_among_other_sheets():
    events = [["Talhão", "Data", "Evento", "Quantidade"], ["A", DATES[1], "liberação", 2]]
    book = xlsx(Capa=[["Safra 92/93"]], Manejo=events, Contagens=ROWS)
    counts = read_counts(book, events=book)
    assert only_field(counts) == IJUI
    assert (counts.sheet, counts.sheets) == ("Contagens", ("Capa", "Manejo", "Contagens"))
    assert "other-sheets" in codes(counts)
    assert [(event.day, event.amount) for event in counts.fields[0].events] == [(6, 2)]


def test_two_sheets_of_counts_are_asked_about():
    book = xlsx(Sede=ROWS[:3], Baixada=ROWS)
    with pytest.raises(ColumnError) as caught:
        read_counts(book)
    assert (caught.value.role, caught.value.candidates) == ("sheet", ("Sede", "Baixada"))
    assert only_field(read_counts(book, sheet="baixada")) == IJUI
    assert only_field(read_counts(book, sheet="2")) == IJUI


def test_a_sheet_for_each_field():
    total = [None, sum(IJUI[1]), sum(IJUI[2])]
    swapped = [[row[0], row[2], row[1]] for row in ROWS]
    counts = read_counts(xlsx(**{"Talhão 1": [*ROWS, total], "Talhão 2": swapped, "Capa": [["x"]]}))
    assert by_field(counts) == {"Talhão 1": IJUI, "Talhão 2": IJUI}
    assert [own.row for own in counts.skipped] == [7]
    named = read_counts(xlsx(Sede=ROWS, Baixada=swapped), sheet="all")
    assert by_field(named) == {"Sede": IJUI, "Baixada": IJUI}


def test_a_slip_on_one_of_several_sheets_names_the_sheet():
    wrong = [*ROWS[:2], [DATES[1], "1o", 9], *ROWS[3:]]
    counts = read_counts(xlsx(**{"Field A": ROWS, "Field B": wrong}))
    assert by_field(counts) == {"Field A": IJUI}
    assert 'row 3, column "Lagartas [Field B]"' in str(counts.unread[0].problem)


def test_a_sheet_for_each_month_or_visit():
    months = xlsx(Janeiro=ROWS[:4], Fevereiro=[ROWS[0], *ROWS[4:]])
    assert only_field(read_counts(months)) == IJUI
    header = ["Ponto", "Lagartas", "Predadores"]
    forms = {
        f"{day:%d-%m-%Y}": [header, [1, pest - 2, enemy], [2, pest + 2, enemy]]
        for day, pest, enemy in ROWS[1:]
    }
    assert only_field(read_counts(xlsx(**forms))) == IJUI


@pytest.mark.parametrize("titles", [("Janeiro", "Fevereiro"), ("Dados de campo", "Por talhão")])
def test_sheets_that_may_not_belong_together_are_asked_about(titles):
    rows = [["Dia", "Lagartas"], [15, 1], [22, 2]]
    with pytest.raises(ColumnError, match="sheet all"):
        read_counts(xlsx(**dict.fromkeys(titles, rows)))


def test_a_file_in_two_encodings_keeps_its_field_whole():
    content = "field,day,pest\nSão João,0,1\n".encode() + b"S\xe3o Jo\xc3\xa3o,7,2\n"
    assert list(by_field(read_counts(Upload("a.csv", content)))) == ["São João"]


def test_a_count_that_the_spreadsheet_turned_into_a_date_is_refused():
    with pytest.raises(JoaninhaError, match='row 7, column "Lagartas"'):
        read_counts(xlsx(Plan1=[*ROWS, [date(1993, 2, 15), date(1993, 5, 1), 3]]))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "is empty"),
        (b"day,pest\n", "no rows"),
        (b"0,35,15\n6,16,9\n", "no header row"),
        (b"%PDF-1.7 ...", "not a table"),
        (b"PK\x03\x04 damaged", "not a table"),
        (b'day,pest,note\n0,1,"open\n7,2,x\n14,3,y\n', "quotation mark"),
    ],
)
def test_what_is_not_a_table_is_refused(content, words):
    with pytest.raises(JoaninhaError, match=words):
        read_counts(Upload("file", content))


@pytest.mark.parametrize(
    ("limit", "value"),
    [
        ("MAX_FILE_BYTES", 20),
        ("MAX_CELLS", 10),
        ("MAX_LINE_LENGTH", 10),
        ("MAX_ROWS", 3),
        ("MAX_COLUMNS", 2),
    ],
)
def test_limits_on_text(monkeypatch, limit, value):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(LimitError, match="limit"):
        read_counts(SHEETS / "clean.csv")


def test_a_workbook_is_measured_before_it_is_unpacked(monkeypatch):
    content = io.BytesIO(xlsx(Plan1=ROWS).content)
    with zipfile.ZipFile(content, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding.xml", bytes(2**21))
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 2**20)
    with pytest.raises(LimitError, match="unpacks"):
        read_counts(Upload("big.xlsx", content.getvalue()))


def test_a_stray_cell_far_from_the_table_is_refused():
    with pytest.raises(LimitError, match="stray cells"):
        read_counts(xlsx(Plan1={**dict(enumerate(ROWS)), 1_000_000: [None] * 900 + ["x"]}))


def test_times_past_the_limit_of_days_are_refused():
    assert isinstance(refusal("day,pest ¶ 0,1 ¶ 7,2 ¶ 140000,3"), LimitError)


def test_results_and_errors_cross_between_processes():
    counts = read_counts(SHEETS / "one-row-per-point.csv")
    assert only_field(pickle.loads(pickle.dumps(counts))) == IJUI
    column = pickle.loads(pickle.dumps(refusal("day,x,y ¶ 0,1,2")))
    assert (column.role, column.candidates) == ("pest", ("x", "y"))
    assert column.headers == ("day", "x", "y")
    choice = pickle.loads(pickle.dumps(refusal("day;pest ¶ 0;1.250")))
    assert choice.option == "decimal"


def by_csv_module(path, field, when, to_day, pest, enemy):
    """Each field's days and means, worked out apart from the reader."""
    lines = [line for line in path.read_text("utf-8").splitlines() if not line.startswith("#")]
    found = defaultdict(lambda: defaultdict(list))
    for row in csv.DictReader(lines, skipinitialspace=True):
        found[row.get(field, "")][to_day(row[when])].append((float(row[pest]), float(row[enemy])))
    return {
        name: [(day - min(days), *map(mean, zip(*days[day], strict=True))) for day in sorted(days)]
        for name, days in found.items()
    }


def ordinal(pattern):
    return lambda text: datetime.strptime(text, pattern).toordinal()


LYGUS = "Lygus hesperus (western tarnished plant bug)"
RAW = [
    (
        "alfalfa-disturbance",
        "field_tr",
        "date",
        ordinal("%d.%m.%Y"),
        "aphids_1sweep",
        "wasps_1sweep",
    ),
    ("alfalfa-disturbance", "field_tr", "Day_of_sampling", float, "aphids_1sweep", "wasp"),
    ("hudson-bay-lynx-hare", None, "Year", lambda year: 365.25 * int(year), "Hare", "Lynx"),
    (
        "rotifer-algae-C1",
        None,
        "time (days)",
        float,
        "algae (10^6 cells/ml)",
        "rotifers (animals/ml)",
    ),
    ("vineyard-traps", "transect", "date", ordinal("%d-%b-%Y"), LYGUS, "ladyBug"),
    ("vineyard-traps", None, "julian", float, LYGUS, "Orius (pirate bug)"),
    ("vineyard-traps", None, "week", lambda week: 7 * int(week), "pencilBug", "spider other"),
]


@pytest.mark.parametrize(("name", "field", "when", "to_day", "pest", "enemy"), RAW)
def test_raw_public_files_once_their_columns_are_named(
    shared_data, name, field, when, to_day, pest, enemy
):
    path = shared_data / "raw" / f"{name}.csv"
    counts = read_counts(path, pest=pest, enemy=enemy, time=when, field=field)
    expected = by_csv_module(path, field, when, to_day, pest, enemy)
    assert [own.field for own in counts.fields] == list(expected)
    for own in counts.fields:
        columns = zip(*expected[own.field], strict=True)
        for found, values in zip(
            (own.days - own.days[0], own.pest, own.enemy), columns, strict=True
        ):
            assert found.tolist() == pytest.approx(values, nan_ok=True)


@pytest.mark.parametrize(
    ("name", "candidate"),
    [
        ("alfalfa-disturbance", "wasps_1sweep"),
        ("rotifer-algae-C1", "algae (10^6 cells/ml)"),
        ("vineyard-traps", LYGUS),
    ],
)
def test_raw_public_files_without_names_list_the_candidates(shared_data, name, candidate):
    with pytest.raises(ColumnError) as caught:
        read_counts(shared_data / "raw" / f"{name}.csv")
    assert candidate in caught.value.candidates


@pytest.mark.parametrize("name", ["alfalfa-2001", "alfalfa-2011-2014", "cages"])
def test_public_counts_with_no_option(shared_data, name):
    path = shared_data / "counts" / f"{name}.csv"
    expected = defaultdict(list)
    for row in csv.DictReader(path.read_text("utf-8").splitlines()):
        values = (round(float(row[n]), 6) if row[n] else None for n in ("day", "pest", "enemy"))
        expected[row["field"]].append(tuple(values))
    found = by_field(read_counts(path))
    assert {field: list(zip(*own, strict=True)) for field, own in found.items()} == expected


def test_the_lynx_is_the_enemy_though_it_comes_first(shared_data):
    days, hare, lynx = only_field(read_counts(shared_data / "raw" / "hudson-bay-lynx-hare.csv"))
    assert (days[1], hare[0], lynx[0]) == (365.25, 30, 4)
