"""Each crop's blank workbook, filled in as a scout would and read back by the advice."""

from datetime import date, timedelta

import openpyxl
import pytest
from workbook_files import choices

from joaninha import advise
from joaninha.biology.crop_files import crop_names, load_crop
from joaninha.biology.naming import agent_among
from joaninha.guide.columns import sort_columns

FIRST = date(2026, 1, 5)
ENEMY, EXPOSURE = "natural enemies", "days of exposure"
# The crop stage of the visits, and what each column between the area and the event counts.
FORMS = {
    "soybean": (
        "R3",
        "caterpillars, caterpillars, defoliation, stink-bugs, stink-bugs, spodoptera, heliothinae, "
        "pods-attacked, shoot-borer, stem-weevil, whitefly, mites, leaf-beetles, rust, " + ENEMY,
    ),
    "maize": ("V2", f"armyworm-moths, {EXPOSURE}, armyworm, green-belly-bug, leafhopper, aphids"),
    "sugarcane": (
        None,
        f"borer, borer-moths, {EXPOSURE}, borer, bored-internodes, spittlebug, weevil",
    ),
    "citrus": (None, f"aphid, psyllid, {ENEMY}"),
    "strawberry": (None, f"spider-mite, thrips, {ENEMY}"),
}


def fill_in(path, stage, meanings):
    """Two points at each of two visits, where the nth column's mean is n + 1, and one release."""
    book = openpyxl.load_workbook(path)
    sheet = book.worksheets[0]
    headers = sheet[1]
    first = next(at for at, cell in enumerate(headers) if cell.value.endswith("(ha)")) + 1
    for week in range(2):
        for point, spread in ((1, -1), (2, 1)):
            cells = [
                7 if one == EXPOSURE else n + spread for n, one in enumerate(meanings, start=2)
            ]
            day = FIRST + timedelta(weeks=week)
            sheet.append(["1-2", day, point, *[stage] * (first - 4), 25, *cells])
    event, *rest = headers[first + len(meanings) :]
    agents = choices(book, rest[0]) if len(rest) > 1 else []
    if agents:
        empty = [None] * (event.column - 3)
        sheet.append(["1-2", FIRST + timedelta(1), *empty, choices(book, event)[0], agents[-1]])
    book.save(path)
    return [cell.value for cell in headers[first : first + len(meanings)]], agents


@pytest.mark.parametrize("lang", ["en", "pt"])
@pytest.mark.parametrize("name", crop_names())
def test_every_column_of_a_filled_form_goes_to_its_pest(cli, tmp_path, name, lang):
    path, crop = tmp_path / "form.xlsx", load_crop(name)
    stage, meanings = FORMS[name][0], FORMS[name][1].split(", ")
    assert cli("template", path, "--crop", name, "--lang", lang).status == 0
    headers, agents = fill_in(path, stage, meanings)
    result = advise(path, crop=name, days=7)
    (field,), (counts,) = result.to_dict()["fields"], result.counts.fields

    columns = sort_columns(crop, counts.columns, {})
    given = {one.name: pest for pest, found in columns.of_pest.items() for one in found}
    given |= {one.name: ENEMY for one in columns.enemies}
    assert given == {h: one for h, one in zip(headers, meanings, strict=True) if one != EXPOSURE}
    assert (field["unchecked"], field["not_counted"]) == ([], [])
    assert (counts.field, counts.area, counts.days.tolist()) == ("1-2", 25, [0, 7])

    values = {one["pest"]: one["value"] for one in field["pests"]}
    assert set(values) == {one.name for one in crop.pests if one.asked}
    for number, pest in enumerate(meanings, start=2):
        if pest in values and meanings.count(pest) == 1:
            assert values[pest] == pytest.approx(number), pest
    assert None not in [agent_among(crop.every_agent, title) for title in agents]
    assert len(counts.events) == bool(agents)


def test_the_form_gives_the_points_and_the_levels(cli, tmp_path):
    assert cli("template", tmp_path / "form.xlsx", "--crop", "soybean").status == 0
    rows = openpyxl.load_workbook(tmp_path / "form.xlsx")["How to count"].values
    page = " ".join(text for _, text in rows)
    assert "Over 30 ha, count at 10 points or more." in page
    assert "Stink bugs: 2 per beat cloth, from R3, before R8." in page
    assert "Stink bugs: 1 per beat cloth, from R3, before R8, in a crop for seed." in page
    assert "Recalled, with no source opened. Confirm it" in page


def test_a_users_label_stays_text_and_gains_a_name_that_the_reader_knows(cli, tmp_path):
    crop, path = tmp_path / "wheat.toml", tmp_path / "form.xlsx"
    crop.write_text(
        'kind = "crop"\nlabel = "wheat"\n[[pests]]\nname = "aphids"\nlabel = "=1+1"\n'
        'unit = "plant"\nnames = { en = ["wheat aphid"] }\n',
        encoding="utf-8",
    )
    assert cli("template", path, "--crop", crop).status == 0
    book = openpyxl.load_workbook(path)
    assert {cell.data_type for page in book for row in page for cell in row if cell.value} == {"s"}
    fill_in(path, None, ["aphids"])
    (field,) = advise(path, crop=crop).to_dict()["fields"]
    assert [(one["pest"], one["value"]) for one in field["pests"]] == [("aphids", 2)]


def test_a_form_is_for_a_crop_or_for_a_system(cli, tmp_path):
    run = cli("template", tmp_path / "a.xlsx", "--crop", "maize", "--system", "maize-armyworm")
    assert (run.status, "not both" in run.err) == (2, True)
