"""Schedules to take away, read back with other people's parsers."""

import csv
import io
from datetime import date

import icalendar
import openpyxl
import pytest
from sheets_of_counts import field, sheet

from joaninha import advise
from joaninha.report.schedule_files import schedule_file
from joaninha.report.translation import Translator

AWKWARD_NAME = "=SUM(A1); talhão,\r\nEND:VEVENT"
ENGLISH = Translator("en")


@pytest.fixture(scope="module")
def advice():
    counts = field([2, 5, 12], [1, 1, 1], name=AWKWARD_NAME, day_zero=date(2027, 1, 4))
    return advise(sheet(counts), system="soybean", area=3, pack_size=1500, lead_time=2)


def test_the_csv_holds_the_order_and_no_formula(advice):
    text = schedule_file(advice, "csv", ENGLISH).decode("utf-8-sig")
    rows = list(csv.DictReader(io.StringIO(text, newline="")))
    packs = [one.packs for one in advice.fields[0].plan.releases]
    assert [int(row["packs"]) for row in rows if row["packs"]] == packs
    assert (rows[0]["date"], rows[0]["order by"]) == ("2027-01-20", "2027-01-18")
    assert not rows[0]["field"].startswith("=")


def test_the_workbook_keeps_text_as_text(advice):
    book = openpyxl.load_workbook(io.BytesIO(schedule_file(advice, "xlsx", Translator("pt"))))
    first = book["Cronograma"][2]
    assert (first[0].data_type, first[0].value[:8]) == ("s", "=SUM(A1)")
    assert first[2].value.date() == date(2027, 1, 20)
    assert first[8].value == advice.fields[0].plan.releases[0].packs


def test_the_calendar_has_each_order_release_and_count(advice):
    content = schedule_file(advice, "ics", ENGLISH)
    events = icalendar.Calendar.from_ical(content).walk("VEVENT")
    assert len({event["UID"] for event in events}) == 2 * len(advice.fields[0].plan.releases) + 1
    assert min(event.decoded("DTSTART") for event in events) == date(2027, 1, 18)
    assert all(event["SUMMARY"].startswith(AWKWARD_NAME.replace("\r", "")) for event in events)
    assert max(map(len, content.split(b"\r\n"))) <= 75


def test_a_calendar_needs_dates(cli, tmp_path):
    words = ("plan", "soybean", "--days", 14, "--schedule", tmp_path / "plan.ics")
    assert "--start" in cli(*words).err
    assert cli(*words, "--start", "2027-01-04").status == 0
    assert b"DTSTART;VALUE=DATE:20270104" in (tmp_path / "plan.ics").read_bytes()
