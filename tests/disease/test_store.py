import sqlite3
import subprocess
import sys
from contextlib import closing
from datetime import date

import openpyxl
import pytest

from joaninha.core.errors import JoaninhaError
from joaninha.disease.records import store
from joaninha.disease.records.contents import store_contents
from joaninha.disease.records.importing import import_occurrences, list_imports, undo_import
from joaninha.disease.records.search import export_occurrences, search_occurrences

CASTRO = "2024-01-15,Castro,PR,commercial,1"
LAPA = "2024-01-20,Lapa,PR,volunteer,2"
# A small cache makes SQLite write into the file before the process dies.
KILLED_IMPORT = """
import os, sys
from joaninha.disease.records import importing
from joaninha.disease.records import merging
merge = merging.merge
def die(connection, number):
    connection.execute("PRAGMA cache_size = 1")
    merge(connection, number)
    os._exit(9)
merging.merge = die
importing.import_occurrences(*sys.argv[1:])
"""


def execute(db, *statements):
    with closing(sqlite3.connect(db, isolation_level=None)) as connection:
        return [connection.execute(statement).fetchall() for statement in statements][-1]


def test_rust_records_import_once(cli, shared_data, db):
    file = shared_data / "disease" / "rust-parana.csv"
    first, second = (cli("disease", "import", file, "--db", db, "--json").json for _ in range(2))
    assert (first["cases"], first["reports"]) == (347, 318)
    assert first["warning_codes"] == ["unnamed-disease", "undated"]
    assert (second["cases"], second["added"]["reports"]) == (347, 0)
    assert cli("disease", "search", "Castro", "--db", db, "--json").json["cases"] == 6


def test_identical_rows_stay_apart_and_a_longer_file_adds_only_the_new(sheet, db):
    assert import_occurrences(sheet(CASTRO, CASTRO), db).total_reports == 2
    longer = import_occurrences(sheet(LAPA, CASTRO, CASTRO, CASTRO), db)
    assert (longer.reports, longer.total_cases) == (2, 5)


def test_equal_rows_from_two_sources_are_two_reports(sheet, db):
    import_occurrences(sheet(CASTRO), db, source="cooperative")
    assert import_occurrences(sheet(CASTRO), db, source="state agency").total_cases == 2


def test_naming_the_disease_on_a_second_import_warns_of_duplicates(sheet, db):
    import_occurrences(sheet(CASTRO), db)
    again = import_occurrences(sheet(CASTRO), db, disease="rust")
    assert [notice.code for notice in again.warnings] == ["possible-duplicates"]


def test_undated_rows_are_kept_and_flagged(sheet, db):
    import_occurrences(sheet(CASTRO, ",Lapa,PR,commercial,2"), db)
    import_occurrences(sheet(CASTRO, ",Lapa,PR,commercial,2", LAPA), db)
    found = search_occurrences(db).to_dict()
    assert [row["undated"] for row in found["occurrences"]] == [False, False, True]
    assert found["warning_codes"] == ["undated"]


def test_a_workbook_in_portuguese(tmp_path, db):
    book = openpyxl.Workbook()
    book.active.append(["Data", "Município", "UF", "Tipo", "Nº de casos", "Doença", "Cultura"])
    book.active.append(
        [date(2024, 1, 15), "CASTRO", "Paraná", "Soja voluntária", 3, "Ferrugem", "Soja"]
    )
    book.save(tmp_path / "reports.xlsx")
    import_occurrences(tmp_path / "reports.xlsx", db)
    (report,) = export_occurrences(db)
    assert (report.day, report.place.code, report.kind) == (date(2024, 1, 15), 4104907, "volunteer")
    assert (report.cases, report.disease, report.crop) == (3, "Ferrugem", "Soja")


@pytest.mark.parametrize(
    ("row", "complaint"),
    [
        ("2024-01-21,Atlantis,PR,commercial,1", 'row 3, column "municipality"'),
        ("2024-01-21,Cascavel,,commercial,1", "Give its state"),
        ("2024-02-31,Lapa,PR,commercial,1", 'row 3, column "date"'),
        ("2024-01-21,Lapa,PR,commercial,1.5", "whole number"),
        ("2024-01-21,Lapa,PR,commercial,-1", "negative"),
        ("2024-01-21,Lapa,PR,banana,1", "not a kind of report"),
        ("2024-01-21,Lapa,XX,commercial,1", "not a Brazilian state"),
    ],
)
def test_one_bad_row_imports_nothing(sheet, db, row, complaint):
    import_occurrences(sheet(CASTRO), db)
    before = db.read_bytes()
    with pytest.raises(JoaninhaError, match=complaint):
        import_occurrences(sheet(LAPA, row), db)
    assert db.read_bytes() == before


@pytest.mark.parametrize("earlier", [0, 1])
def test_a_killed_import_leaves_the_store_as_it_was(sheet, db, earlier):
    if earlier:
        import_occurrences(sheet(CASTRO), db)
    size = db.stat().st_size if earlier else 0
    file = sheet(*[LAPA] * 3000)
    killed = subprocess.run([sys.executable, "-c", KILLED_IMPORT, file, db], check=False)
    assert (killed.returncode, db.stat().st_size > size) == (9, True)
    assert search_occurrences(db).reports == earlier
    assert import_occurrences(file, db).total_reports == 3000 + earlier


def test_undo_keeps_what_another_import_holds(sheet, db):
    import_occurrences(sheet(CASTRO, LAPA), db)
    import_occurrences(sheet(CASTRO), db)
    assert undo_import(db, number=1).total_cases == 1
    assert undo_import(db).total_cases == 0
    with pytest.raises(JoaninhaError, match="no such import"):
        undo_import(db)
    assert import_occurrences(sheet(CASTRO, LAPA), db).total_cases == 3
    assert [bool(entry.undone_at) for entry in list_imports(db).entries] == [True, True, False]


@pytest.mark.parametrize("lang", ["en", "pt"])
def test_an_export_reads_back_the_same(cli, sheet, db, tmp_path, lang):
    kinds = ("commercial", "volunteer", "spores", "alert plot", "other", "")
    rows = [f"2024-01-15,Castro,PR,{kind},2,=1+1,soja," for kind in kinds]
    header = "date,municipality,state,kind,cases,disease,crop,season"
    import_occurrences(sheet(*rows, rows[0], ",Lapa,PR,spores,1,,,22/23", header=header), db)
    file, copy = tmp_path / "all.csv", tmp_path / "copy.db"
    assert cli("disease", "export", "--db", db, "--csv", file, "--lang", lang).status == 0
    assert "'=1+1" in file.read_text("utf-8-sig")
    import_occurrences(file, copy)
    assert sorted(map(repr, export_occurrences(copy))) == sorted(map(repr, export_occurrences(db)))


@pytest.mark.parametrize("kind", ["newer", "foreign", "text"])
def test_a_newer_or_foreign_file_is_refused_untouched(cli, sheet, db, kind):
    if kind == "newer":
        import_occurrences(sheet(CASTRO), db)
        execute(db, f"PRAGMA user_version = {len(store.MIGRATIONS) + 1}")
    elif kind == "foreign":
        execute(db, "CREATE TABLE occurrence (note)")
    else:
        db.write_text("My notes on this year's rust.\n" * 20)
    before = db.read_bytes()
    for action in (("import", sheet(LAPA)), ("search",), ("undo",), ("alerts",)):
        run = cli("disease", *action, "--db", db)
        assert (run.status, "left untouched" in run.err) == (2, True)
    assert db.read_bytes() == before


def test_an_older_file_is_read_as_it_is_and_migrated_when_written(sheet, db, monkeypatch):
    import_occurrences(sheet(CASTRO), db)
    before, version = db.read_bytes(), len(store.MIGRATIONS)
    later = (*store.MIGRATIONS, ("UPDATE occurrence SET cases = 10 * cases",))
    monkeypatch.setattr(store, "MIGRATIONS", later)
    assert (search_occurrences(db).cases, db.read_bytes()) == (10, before)
    assert import_occurrences(sheet(LAPA), db).total_cases == 12
    assert execute(db, "PRAGMA user_version") == [(version + 1,)]


def test_a_file_of_version_one_still_opens(db, request):
    script = (request.path.parent / "store-version-1.sql").read_text(encoding="utf-8")
    with closing(sqlite3.connect(db)) as connection:
        connection.executescript(script)
    assert search_occurrences(db, "castro ferrugem").cases == 1
    assert undo_import(db).cases == 3


def test_no_output_may_replace_the_database(cli, sheet, db):
    import_occurrences(sheet(CASTRO), db)
    assert cli("disease", "export", "--db", db, "--csv", db).status == 2
    assert search_occurrences(db).cases == 1


def test_contents_of_a_missing_a_filled_and_an_emptied_store(sheet, db):
    assert not store_contents(db).exists
    with pytest.raises(JoaninhaError, match="was not found"):
        search_occurrences(db)
    import_occurrences(sheet(CASTRO, "2024-11-20,Sorriso,MT,spores,1"), db, disease="rust")
    held = store_contents(db)
    assert (held.diseases, held.states, held.seasons) == (("rust",), ("MT", "PR"), (2024, 2023))
    undo_import(db)
    assert store_contents(db).empty
