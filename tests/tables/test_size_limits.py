"""Each limit holds for each format, and a workbook is refused before it is laid out."""

import io
import re
import subprocess
import sys
import zipfile

import pytest
from workbook_files import ods, ods_of, table, xls, xlsb, xlsx, zipped

from joaninha import read_counts
from joaninha.core import limits
from joaninha.core.errors import LimitError
from joaninha.tables.formats.sources import Upload, open_grids

ROWS = [["day", "pest", "enemy"], [0, 3, 1], [7, 6, 2], [14, 11, 2]]
COUNTS = table(ROWS)
each_workbook = pytest.mark.parametrize("write", [xlsx, xlsb, xls, ods])


def rows_of(content, **options):
    return [list(grid.rows) for grid in open_grids(Upload("book", content), **options)]


def edited(content, part, pattern, replacement):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts[part], changes = re.subn(pattern, replacement, parts[part])
    assert changes
    return zipped(parts)


@pytest.fixture
def no_sheet_is_laid_out(monkeypatch):
    monkeypatch.setattr("joaninha.tables.formats.workbooks._rows", lambda _: sys.exit("laid out"))


@each_workbook
def test_cells_keep_their_places(write):
    (rows,) = rows_of(write({"Plan1": table(ROWS, top=4, left=3) | {(900, 6): "note"}}))
    assert [row.number for row in rows] == [4, 5, 6, 7, 900]
    assert rows[1].cells == ("", "", 0, 3, 1, "")


@each_workbook
def test_stray_cells_are_added_up_over_the_sheets_and_the_worst_is_named(
    write, no_sheet_is_laid_out
):
    sheets = {f"Talhão {number}": COUNTS | {(5_000, 200): "x"} for number in range(12)}
    sheets["Talhão 2"] = COUNTS | {(6_000, 200): 1}
    with pytest.raises(LimitError, match='sheet "Talhão 2": cell GR6000 is far from the rest'):
        rows_of(write(sheets))


@each_workbook
@pytest.mark.parametrize(("place", "address"), [((60_000, 2), "B60000"), ((2, 256), "IV2")])
def test_a_cell_past_the_last_row_or_column_is_named(write, place, address, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 50_000)
    monkeypatch.setattr(limits, "MAX_COLUMNS", 200)
    with pytest.raises(LimitError, match=f"cell {address} is far"):
        rows_of(write({"Plan1": COUNTS | {place: "x"}}))


def test_no_cell_is_called_stray_in_a_table_that_is_merely_sparse(monkeypatch):
    monkeypatch.setattr(limits, "MAX_EMPTY_CELLS", 50)
    with pytest.raises(LimitError, match="50 empty cells among its filled ones"):
        rows_of(xlsx({"Plan1": {(number, number): 1 for number in range(1, 10)}}))


def text(separator):
    return Upload("text", "\n".join(separator.join(map(str, row)) for row in ROWS).encode())


def frame():
    import pandas as pd

    return pd.DataFrame(ROWS[1:], columns=ROWS[0])


SOURCES = {
    "csv": lambda: text(","),
    "spaces": lambda: text(" "),
    "frame": frame,
    **{
        write.__name__: lambda write=write: Upload("book", write({"Plan1": COUNTS}))
        for write in (xlsx, xlsb, xls, ods)
    },
}


@pytest.mark.parametrize("kind", SOURCES)
@pytest.mark.parametrize(("limit", "size"), [("ROWS", 4), ("COLUMNS", 3), ("CELLS", 12)])
def test_a_table_may_reach_each_limit_but_not_pass_it(kind, limit, size, monkeypatch):
    monkeypatch.setattr(limits, f"MAX_{limit}", size)
    assert read_counts(SOURCES[kind]()).fields[0].pest.tolist() == [3, 6, 11]
    monkeypatch.setattr(limits, f"MAX_{limit}", size - 2)
    with pytest.raises(LimitError, match="Split it"):
        read_counts(SOURCES[kind]())


@each_workbook
@pytest.mark.parametrize("letter", ["a", "ŵ"])
def test_a_text_counts_once_for_each_cell_that_holds_it(write, letter, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 2**20)
    # Each is longer than one record of an XLS file.
    notes = {(1, 4): "b" * 9_000, (2, 4): "ĉ" * 9_000, (3, 4): letter * 20_000}
    assert rows_of(write({"Plan1": COUNTS | notes}))
    filled_down = {(row, 4): letter * 20_000 for row in range(3, 60)}
    with pytest.raises(LimitError, match="unpacks"):
        rows_of(write({"Plan1": COUNTS | notes | filled_down}))


def test_the_repeats_of_a_filled_ods_cell_count_as_unpacked():
    cell = 'office:value-type="float" office:value="1" table:number-columns-repeated="200"'
    row = f'<table:table-row table:number-rows-repeated="50000"><table:table-cell {cell}/>'
    with pytest.raises(LimitError, match="unpacks"):
        rows_of(ods_of(f'<table:table table:name="a">{row}</table:table-row></table:table>'))


def test_xlsx_cells_with_no_address_are_measured(no_sheet_is_laid_out):
    content = xlsx({"Plan1": table([[1] * 20]) | {(500_000, 1): "x"}})
    with pytest.raises(LimitError, match="cell A500000"):
        rows_of(edited(content, "xl/worksheets/sheet1.xml", rb'<c r="\w+"', b"<c"))


def test_a_far_xlsx_cell_that_only_has_a_format_is_no_stray():
    content = xlsx({"Plan1": COUNTS | {(1_000_000, 900): 77}})
    (rows,) = rows_of(edited(content, "xl/worksheets/sheet1.xml", rb"<v>77</v>", b""))
    assert len(rows) == 4


def test_xlsx_sheets_that_are_not_read_do_not_count():
    sheets = {"A & B": COUNTS, "Old > new": {(1, 1): 1, (1_000_000, 900): "x"}}
    assert len(rows_of(xlsx(sheets, hidden=["Old > new"]))) == 1
    assert len(rows_of(xlsx(sheets), sheet="A & B")) == 1


@pytest.mark.parametrize("write", [xlsx, ods])
def test_a_sheet_is_measured_alike_wherever_its_chunks_are_cut(write, monkeypatch):
    content = write({"Plan1": COUNTS})
    monkeypatch.setattr(limits, "MAX_EMPTY_CELLS", 0)
    for size in (1, 7, 50):
        monkeypatch.setattr("joaninha.tables.formats.extents.xml_tags._CHUNK_BYTES", size)
        assert len(rows_of(content)[0]) == 4
        with pytest.raises(LimitError, match="cell I2 "):
            rows_of(write({"Plan1": COUNTS | {(2, 9): 1}}))


@pytest.mark.skipif(sys.platform != "linux", reason="reads Linux's count of memory")
@pytest.mark.parametrize("write", [xlsx, xls, ods])
def test_the_emptiest_workbook_that_is_read_takes_under_500_mb(write, tmp_path):
    file = tmp_path / "book"
    file.write_bytes(write({"Plan1": COUNTS | {(limits.MAX_EMPTY_CELLS // 200, 200): "x"}}))
    code = (
        "import pathlib, sys, joaninha; print(len(joaninha.read_counts(sys.argv[1]).fields));"
        "print(pathlib.Path('/proc/self/status').read_text())"
    )
    said = subprocess.check_output([sys.executable, "-c", code, file], text=True)
    assert said.startswith("1\n")
    assert int(re.search(r"VmHWM:\s*(\d+) kB", said)[1]) < 500_000
