"""Each crop system's blank workbook, filled in as a scout would and read back."""

from datetime import date, timedelta

import openpyxl
import pytest
from workbook_files import choices

from joaninha import advise
from joaninha.biology.loading import load_system, system_names
from joaninha.biology.naming import agent_named
from joaninha.data.scouting_kinds import SHARES
from joaninha.report.sheets.system_form import system_columns
from joaninha.report.translation import Translator
from joaninha.tables.counts.reader import read_counts

FIRST = date(2027, 1, 4)
# They say what was done, and doubt nothing.
NO_DOUBT = {"columns-summed"}


def fill_in(path, system):
    """Two points at each of three visits, the nth way counting n, and each agent used once."""
    book = openpyxl.load_workbook(path)
    sheet, ways = book.worksheets[0], [way for way in system.scouting if way.asked]
    headers = sheet[1]
    stage = choices(book, headers[2])[3:4] if system.crop.stages else []
    for week in range(3):
        for spread in (-1, 1):
            cells = []
            for number, way in enumerate(ways, start=2):
                cells += [number + spread, *[7] * (way.kind == "trap")]
            sheet.append(["1-2", FIRST + timedelta(weeks=week), *stage, *cells])
    if system.agents_on_sale:
        release, spray, _ = choices(book, headers[-4])
        listed = zip(system.agents_on_sale, choices(book, headers[-3]), strict=True)
        for day, (agent, title) in enumerate(listed, start=1):
            event = [spray, title] if agent.is_microbial else [release, title, 6000]
            sheet.append(["1-2", FIRST + timedelta(day), *[None] * (len(headers) - 6), *event])
    book.save(path)
    return ways


@pytest.mark.parametrize("lang", ["en", "pt"])
@pytest.mark.parametrize("name", system_names())
def test_a_filled_form_is_understood_with_no_option(cli, tmp_path, name, lang):
    path, system = tmp_path / "form.xlsx", load_system(name)
    assert cli("template", path, "--system", name, "--lang", lang).status == 0
    ways = fill_in(path, system)
    counts = read_counts(path)
    (field,) = counts.fields
    assert {notice.code for notice in counts.warnings} <= NO_DOUBT
    assert (field.field, field.days.tolist()) == ("1-2", [0, 7, 14])
    assert bool(field.crop_stages) == bool(system.crop.stages)
    for number, way in enumerate(ways, start=2):
        expected = number / 100 if way.kind in SHARES else number
        assert field.values(way.kind).tolist() == pytest.approx([expected] * 3), way.kind
        assert field.find(way.kind).unit == way.unit
    used = [(agent_named(system, event.agent), event.per_ha) for event in field.events]
    assert used == [(one, None if one.is_microbial else 6000) for one in system.agents_on_sale]

    (advice,) = advise(path, system=name, days=7, threshold=None if system.guide else 50).fields
    assert advice.decision != "need-data"
    doubts = {"agent-not-known", "unit-assumed", "series-not-used", "crop-stage-missing"}
    assert not {notice.code for notice in advice.warnings} & doubts


def test_the_form_says_how_to_count(cli, tmp_path):
    path = tmp_path / "form.xlsx"
    assert cli("template", path, "--system", "soybean-stink-bug").status == 0
    page = " ".join(text for _, text in openpyxl.load_workbook(path)["How to count"].values)
    assert "6 points or more" in page
    assert "Stink bugs: 2 per beat cloth, from R3, before R8." in page


def test_labels_that_the_reader_does_not_know_give_way_to_plain_ones():
    system = load_system("soybean-caterpillars")
    ways = tuple(way.model_copy(update={"label": "=bichos"}) for way in system.scouting)
    columns = system_columns(system.model_copy(update={"scouting": ways}), "m2", Translator("en"))
    assert [column.header for column in columns[1:5]] == [
        "Small larvae per m²",
        "Large larvae per m²",
        "Defoliation (%)",
        "Natural enemies per m²",
    ]
