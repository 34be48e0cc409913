"""Schedules to take away, read back with other people's parsers."""

import csv
import io
from dataclasses import replace
from datetime import date

import icalendar
import openpyxl
import pytest
from sheets_of_counts import field, sheet

from joaninha import advise
from joaninha.report.advice.three_lines import ThreeLines
from joaninha.report.day_names import on_day
from joaninha.report.plans.schedule_files import schedule_file
from joaninha.report.translation import Translator
from joaninha.tables.counts.reader import Upload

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
    events = standing(events_of(content)).values()
    assert len({event["UID"] for event in events}) == 2 * len(advice.fields[0].plan.releases) + 1
    assert min(event.decoded("DTSTART") for event in events) == date(2027, 1, 18)
    assert all(event["SUMMARY"].startswith(AWKWARD_NAME.replace("\r", "")) for event in events)
    assert max(map(len, content.split(b"\r\n"))) <= 75


def test_a_calendar_needs_dates(cli, tmp_path):
    words = ("plan", "soybean", "--days", 14, "--schedule", tmp_path / "plan.ics")
    assert "--start" in cli(*words).err
    assert cli(*words, "--start", "2027-01-04").status == 0
    assert b"DTSTART;VALUE=DATE:20270104" in (tmp_path / "plan.ics").read_bytes()


MOTHS = ["M2,2027-02-08,0", "M2,2027-02-12,1", "M2,2027-02-18,4"]
MAIZE = {"system": "maize-armyworm", "area": 12, "lead_time": 6}


def advice_on(rows, header="Moths per trap", name="farm.csv", **options):
    text = "\n".join([f"Field,Date,{header}", *rows])
    return advise(Upload(name, text.encode()), **MAIZE | options)


def rows_of(advice):
    return list(csv.DictReader(io.StringIO(schedule_file(advice, "csv", ENGLISH).decode())))


def events_of(content):
    events = icalendar.Calendar.from_ical(content).walk("VEVENT")
    by_uid = {str(event["UID"]): event for event in events}
    assert len(by_uid) == len(events)
    return by_uid


def standing(events):
    return {uid: event for uid, event in events.items() if event["STATUS"] != "CANCELLED"}


@pytest.fixture(scope="module")
def wasps():
    return advice_on(MOTHS)


@pytest.fixture(scope="module")
def after_the_flight():
    return advice_on([*MOTHS, "M2,2027-02-25,0", "M2,2027-03-04,0"], name="farm (2).csv")


def test_each_row_tells_its_own_release(wasps):
    releases = wasps.fields[0].plan.releases
    rows = [row for row in rows_of(wasps) if row["agent"]]
    assert len(rows) == len(releases) > 1
    for row, release in zip(rows, releases, strict=True):
        day = date.fromisoformat(row["date"])
        assert (row["agent"], row["packs"]) == ("Trichogramma pretiosum", "12")
        assert (day - date.fromisoformat(row["order by"])).days == 6
        assert ("provisional" in row["what"]) == ("Provisional" in row["details"]) != release.firm
        said = on_day(wasps.fields[0].counts, release.day, ENGLISH)
        assert f"Release Trichogramma pretiosum {said}: 100,000 per hectare." in row["details"]
    assert len({row["details"] for row in rows_of(wasps)}) == len(rows_of(wasps))


def test_a_microbial_product_is_given_no_dose():
    advice = advice_on(["M,2027-02-08,8", "M,2027-02-15,26"], "Plants attacked (%)", lead_time=0)
    row = next(row for row in rows_of(advice) if row["agent"])
    assert (row["what"], row["amount"], row["unit"]) == ("application", "", "at the label's dose")


@pytest.mark.parametrize("kind", ["wait", "control-now", "not-worth-it"])
def test_nothing_is_to_be_ordered_unless_the_decision_is_to_buy(wasps, kind):
    own = wasps.fields[0]
    advice = replace(wasps, fields=(replace(own, verdict=replace(own.verdict, kind=kind)),))
    if kind == "not-worth-it":
        dear = replace(own.verdict.options[1], cost_per_ha=90.0, saves_per_ha=1.0)
        verdict = replace(own.verdict, kind=kind, options=(dear,))
        advice = replace(wasps, fields=(replace(own, verdict=verdict),))
    rows = rows_of(advice)
    assert not any(row["packs"] or row["order by"] or row["what"] == "release" for row in rows)
    assert any(row["agent"] for row in rows) == (kind == "wait")
    assert ("control now" in [row["what"] for row in rows]) == (kind == "control-now")
    events = standing(events_of(schedule_file(advice, "ics", ENGLISH))).values()
    assert not any("Order" in event["SUMMARY"] + event["DESCRIPTION"] for event in events)


def test_other_farms_fields_systems_and_seasons_share_no_entry(wasps):
    own = wasps.fields[0]

    def with_counts(**changes):
        return replace(wasps, fields=(replace(own, counts=replace(own.counts, **changes)),))

    plans = [
        (wasps, None),
        (wasps, "Santa Rita"),
        (wasps, "Boa Vista"),
        (replace(wasps, counts=replace(wasps.counts, source="neighbour.csv")), None),
        (replace(wasps, system=wasps.system.model_copy(update={"name": "other"})), None),
        (with_counts(field="M3"), None),
        (with_counts(day_zero=date(2028, 2, 8)), None),
    ]
    files = [schedule_file(advice, "ics", ENGLISH, farm=farm) for advice, farm in plans]
    uids = [uid for content in files for uid in events_of(content)]
    assert len(set(uids)) == len(uids)
    assert set(events_of(schedule_file(wasps, "ics", Translator("pt")))) == set(events_of(files[0]))


@pytest.mark.parametrize("has_earlier_file", [True, False])
def test_a_renewed_plan_updates_or_cancels_every_entry(wasps, after_the_flight, has_earlier_file):
    first = schedule_file(wasps, "ics", ENGLISH)
    earlier = first if has_earlier_file else None
    old = standing(events_of(first))
    new = events_of(schedule_file(after_the_flight, "ics", ENGLISH, earlier=earlier))
    assert all(new[uid]["SEQUENCE"] > event["SEQUENCE"] for uid, event in old.items())
    assert {new[uid]["STATUS"] == "CANCELLED" for uid in old} == {True, False}
    assert min(event.decoded("DTSTART") for event in standing(new).values()) >= date(2027, 3, 4)


def test_a_calendar_that_is_replaced_is_read_first(cli, tmp_path):
    path = tmp_path / "plan.ics"
    words = ("plan", "soybean", "--every", 7, "--start", "2027-01-04", "--schedule", path)
    path.write_bytes(b"\xff not a calendar")
    assert cli(*words, "--days", 42).status == 0
    long = events_of(path.read_bytes())
    assert cli(*words, "--days", 7).status == 0
    short = events_of(path.read_bytes())
    assert set(short) == set(long) != set(standing(short))
    assert [{event["SEQUENCE"] for event in own.values()} for own in (long, short)] == [{0}, {1}]


def test_the_chat_message_is_the_three_lines(wasps):
    tr = Translator("pt")
    lines = schedule_file(wasps, "txt", tr, farm="Santa Rita").decode().splitlines()
    assert lines[:4] == ["Santa Rita - M2", *ThreeLines(wasps, wasps.fields[0], tr).lines]
    assert not any("--" in line for line in lines)
