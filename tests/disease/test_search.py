import json

import pytest

from joaninha.core.errors import JoaninhaError
from joaninha.disease.records import store
from joaninha.disease.records.importing import import_occurrences
from joaninha.disease.records.query import Query, select
from joaninha.disease.records.search import search_occurrences


@pytest.fixture
def filled(sheet, db):
    """Cases are powers of two, so that a total tells which reports were found."""
    file = sheet(
        "2023-01-15,Castro,PR,commercial,1,Ferrugem asiática",
        "2023-12-20,Carambeí,PR,volunteer,2,Ferrugem asiática",
        "2024-01-20,Castro Alves,BA,commercial,4,Mofo-branco",
        "2024-02-01,Londrina,PR,spores,8,Ferrugem asiática",
        "2024-02-10,Mundo Novo,MS,alert plot,16,<i>Oídio</i>",
        header="date,municipality,state,kind,cases,disease",
    )
    import_occurrences(file, db)
    return db


@pytest.mark.parametrize(
    ("conditions", "cases"),
    [
        ({}, 31),
        ({"text": "castro"}, 1),
        ({"text": "CARAMBEI"}, 2),
        ({"text": "4113700"}, 8),
        ({"text": "ferrugem paraná 2023/24"}, 10),
        ({"text": "Bahia"}, 4),
        ({"text": "esporos"}, 8),
        ({"text": "lond"}, 8),
        ({"text": "%"}, 0),
        ({"text": "Olho d'Água"}, 0),
        ({"disease": "ferrugem asiatica"}, 11),
        ({"state": "pr"}, 11),
        ({"season": "2022/2023"}, 1),
        ({"since": "20/01/2024", "until": "2024-02-01"}, 12),
        ({"kind": ["voluntária", "alert-plot"]}, 18),
        ({"near": "Castro", "radius": 30}, 3),
        ({"near": "Castro", "radius": 250}, 11),
        ({"near": "Castro", "radius": 5000, "state": "BA"}, 4),
    ],
)
def test_each_condition(filled, conditions, cases):
    assert search_occurrences(filled, **conditions).cases == cases


def test_a_position_south_of_the_equator_is_no_option(cli, filled):
    found = cli("disease", "search", "--db", filled, "--near", "-24.79,-50.01", "--json").json
    assert [round(row["distance_km"]) for row in found["occurrences"]][1:] == [0]
    assert found["warning_codes"] == ["no-position"]


def test_pages_share_the_totals(filled):
    pages = [search_occurrences(filled, limit=3, offset=offset).to_dict() for offset in (0, 3)]
    assert [row["cases"] for page in pages for row in page["occurrences"]] == [16, 8, 4, 2, 1]
    assert [(page["cases"], page["more"]) for page in pages] == [(31, True), (31, False)]
    assert pages[1]["seasons"][1]["cumulative"] == [2, 6, 14, 30]


def test_files_hold_every_match_and_the_page_keeps_text_as_text(cli, filled, tmp_path):
    places, page = tmp_path / "found.geojson", tmp_path / "found.html"
    cli("disease", "search", "--db", filled, "--limit", 1, "--geojson", places, "--report", page)
    features = json.loads(places.read_text("utf-8"))["features"]
    assert features[0]["geometry"]["coordinates"] == pytest.approx([-50.01, -24.79], abs=0.01)
    assert (len(features), features[-1]["geometry"]) == (5, None)
    html = page.read_text("utf-8")
    assert (html.count("<img"), "&lt;i&gt;Oídio" in html, "GeoNames" in html) == (2, True, True)


@pytest.mark.parametrize(
    ("conditions", "complaint"),
    [
        ({"radius": 10}, "Give one with near"),
        ({"near": "Castro", "radius": -1}, "^radius is -1"),
        ({"season": "last"}, "not a season"),
        ({"since": "31/02/2024"}, "^since needs a date"),
        ({"since": "2024-02-01", "until": "2024-01-01"}, "Swap"),
        ({"text": "word " * 50}, "limited"),
        ({"limit": 10**7}, "^limit is"),
    ],
)
def test_bad_conditions_are_refused(filled, conditions, complaint):
    with pytest.raises(JoaninhaError, match=complaint):
        search_occurrences(filled, **conditions)


@pytest.mark.parametrize(
    "query", [Query(text="Castro"), Query(near="Castro", radius=20), Query(since="2024-02-20")]
)
def test_narrow_searches_use_an_index(rust, query):
    with store.reading(rust) as connection:
        found = select(connection, query)
        statement = f"EXPLAIN QUERY PLAN SELECT * FROM occurrence WHERE {found.condition}"
        assert "SEARCH occurrence USING" in str(
            connection.execute(statement, found.values).fetchall()
        )
