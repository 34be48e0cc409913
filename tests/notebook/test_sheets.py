"""Sheets into a farm, and a farm into a workbook that `read` reads back the same."""

import base64
import io

import numpy as np
import openpyxl
import pytest
from notebook_helpers import MAIZE, SOY, Farm, day, visit

from joaninha.biology.loading import load_system, system_names
from joaninha.biology.naming import agent_named
from joaninha.data.scouting_kinds import SHARES
from joaninha.notebook import fields, store
from joaninha.notebook.seasons import seasons_of
from joaninha.tables.counts.reader import Upload, read_counts

SHEET = (
    "Talhão;Data;Estádio;Lagartas pequenas por pano;Lagartas grandes por pano;Desfolha %;Evento\n"
    "T3;07/12/2026;V4;3;1;0;\nT3;14/12/2026;V6;9,5;3;4;pulverização Bt\n"
)


def exported(farm, lang="pt"):
    reply = farm.request("GET", "/export", lang=lang)
    assert reply.status_code == 200, reply.text
    return reply.content


def as_file(workbook):
    return {"counts": {"name": "farm.xlsx", "base64": base64.b64encode(workbook).decode()}}


def as_on_the_phone(farm, system, ways):
    """Three visits at the form's points, with a treatment by each of the system's agents."""
    field, rng = farm.field("T 1", system.name), np.random.default_rng(2)
    sizes = farm("GET", "/fields")["countings"][0]["sizes"] | {"parasitised": 40}
    points = max(way.points for way in ways)
    for week, stage in enumerate(["V4", "V6", "R1"]):
        counts = [
            {"kind": way.kind, "points": rng.integers(0, 9, points).tolist()}
            | {"sizes": [sizes[way.kind]] * points}
            for way in ways
        ]
        noted = {"stage": stage if system.crop.stages else "", "note": "chuva, 12 mm"}
        farm("POST", f"{field}/visits", {"date": day(week), "counts": counts, **noted})
    for week, agent in enumerate(system.agents_on_sale):
        size = {"per_ha": 150_000} if system.driven_by == "arrivals" else {"amount": 2.5}
        how = {"kind": "spray"} if agent.is_microbial else {"kind": "release", **size}
        farm("POST", f"{field}/events", {"date": day(week + 0.3), "agent": agent.name, **how})


@pytest.mark.parametrize("every_way", [False, True], ids=["usual ways", "other ways"])
@pytest.mark.parametrize("name", system_names())
def test_read_gives_back_what_was_entered(farm, file, name, every_way):
    system = load_system(name)
    staged = any(way.kind in ("small", "nymphs") for way in system.scouting)
    others = [way for way in system.scouting if way.kind != "insects" or not staged]
    as_on_the_phone(farm, system, others if every_way else [w for w in system.scouting if w.asked])
    with store.reading(file) as connection:
        entered = seasons_of(connection, fields.live_fields(connection, farm.id)[0])[0].counts(
            "T 1"
        )
    for lang in ("pt", "en"):
        (read,) = read_counts(Upload("farm.xlsx", exported(farm, lang))).fields
        for part in ("field", "day_zero", "crop_stages"):
            assert getattr(read, part) == getattr(entered, part)
        assert read.days.tolist() == entered.days.tolist()
        for series in (one for one in entered.series if one.kind != "pest"):
            back = read.find(series.kind)
            assert back is not None, (lang, series.kind)
            np.testing.assert_allclose(back.values, series.values, err_msg=series.kind)
            assert series.kind in SHARES or back.unit == series.unit
            if series.unit != "ha" and series.kind not in ("defoliation", "parasitised"):
                assert back.samples == series.samples, (lang, series.kind)
        assert [
            (one.day, one.kind, agent_named(system, one.agent).name, one.per_ha or one.amount)
            for one in read.events
        ] == [(one.day, one.kind, one.agent, one.per_ha or one.amount) for one in entered.events]


def test_a_growing_sheet_can_be_imported_again(farm):
    assert "Give system" in farm.request("POST", "/import", {"counts": SHEET}).json()["error"]
    done = farm("POST", "/import", {"counts": SHEET, "system": SOY})
    assert [done[key] for key in ("fields", "visits", "events", "known")] == [1, 2, 1, 0]
    field = f"/fields/{farm('GET')['fields'][0]['id']}"
    first, second = farm.visits(field)
    values = {count["kind"]: count["mean"] for count in second["counts"]}
    assert (second["stage"], values["small"], values["defoliation"]) == ("V6", 9.5, 0.04)
    assert farm("GET", f"{field}/events")["events"][0]["agent"] == "bt"
    farm("PUT", f"{field}/visits/{first['id']}", visit(0, large=[2]) | {"date": first["date"]})
    done = farm("POST", "/import", {"counts": SHEET + "t3;21/12/2026;R1;18;10;9;\n"})
    assert [done[key] for key in ("fields", "visits", "events", "known")] == [0, 1, 0, 3]
    assert farm.visits(field)[0]["counts"][0]["points"] == [2]


@pytest.mark.parametrize(
    ("sheet", "said"),
    [
        ("day,pest\n0,1\n7,2", "needs dates"),
        ("Talhão;Data;Percevejos por pano\nA;14/12/2026;1\nA;21/12/2026;2", "soybean-stink-bug"),
        ("Talhão;Data;Lagartas\nA;14/12/2026;1\nB;14/12/2026;2000000000", "nothing was imported"),
    ],
)
def test_a_sheet_that_does_not_fit_changes_nothing(farm, sheet, said):
    reply = farm.request("POST", "/import", {"counts": sheet, "system": SOY})
    assert said in reply.json()["error"]
    assert farm("GET")["fields"] == []


@pytest.mark.parametrize("lang", ["pt", "en"])
def test_a_farm_of_several_crops_moves_to_another_notebook(client, farm, lang):
    counted = [visit(week, "V4", small=[1, week], large=[0, 2]) for week in range(2)]
    settings = {"area": 12.5, "sown": day(-3), "municipality": "Ijuí, RS", "price": {"bt": 80}}
    soy = farm.field("1", visits=[*counted, counted[1] | {"strip": True}], lead_time=3, **settings)
    farm("POST", f"{soy}/events", {"date": day(0), "kind": "spray", "pest_kill": 0.8})
    farm.field("M1", MAIZE, [visit(0, trap=[4, 1]), visit(1, trap=[2, 0])], plants_a_point=10)
    farm.field("Whole", visits=[visit(0, insects=2.5), visit(1, insects=3.5)])
    farm.field("Empty", "citrus-aphid", threshold=30)
    other = Farm(client, "Moved")
    other("POST", "/import", as_file(exported(farm, lang)))

    def contents(one):
        seasons = [one("GET", f"/fields/{field['id']}") for field in one("GET")["fields"]]
        entries = [(own["season"] or {}).get("entries", []) for own in seasons]
        return [own["settings"] for own in seasons], [
            sorted(str(entry | {"id": None}) for entry in own) for own in entries
        ]

    assert contents(other) == contents(farm)
    assert other("POST", "/import", as_file(exported(farm, lang)))["visits"] == 0


def test_users_text_stays_text(farm):
    name = '=HYPERLINK("http://elsewhere.example")'
    farm.field(name, visits=[visit(0, large=[1]) | {"note": "{=1+1}"}], municipality="@A1")
    book = openpyxl.load_workbook(io.BytesIO(exported(farm)))
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert {name, "{=1+1}", "@A1"} <= {cell.value for cell in cells}
    assert not any(cell.data_type == "f" or cell.hyperlink for cell in cells)
