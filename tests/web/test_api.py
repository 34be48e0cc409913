"""Each route answers as its command does, and refuses in one shape."""

import base64
import io
from importlib.resources import files

import pytest
from openpyxl import Workbook

from joaninha.biology.loading import load_system
from joaninha.data.practice import PracticeOptions
from joaninha.web.api.requests import AdviseRequest

TRAP = (files("joaninha") / "examples" / "maize-trap.csv").read_text(encoding="utf-8")
TRIAL = "tratamento;bloco;dia;lagartas\n" + "\n".join(
    f"{label};{block};7;{count}"
    for label, counts in (("testemunha", (30, 40, 50)), ("Bt", (8, 10, 12)))
    for block, count in enumerate(counts, start=1)
)


def days_at(mean, month):
    rows = (f"2026-{month:02}-{day:02},{mean},{mean}" for day in range(1, 29))
    return "\n".join(["date,tmin,tmax", *rows])


def as_file(text):
    return {"name": "weather", "base64": base64.b64encode(text.encode()).decode()}


def test_advice_is_the_commands(client, cli, rising, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "counts").write_text(rising, encoding="utf-8")
    flags = "--system soybean --area 12.5 --pack-size 1500 --weekdays mon,thu --json"
    keys = {"system": "soybean", "area": 12.5, "pack_size": 1500, "weekdays": ["mon", "thu"]}
    reply = client.post("/api/v1/advise", json={"counts": rising, **keys}).json()
    assert reply["fields"][0]["plan"]["releases"]
    assert reply == cli("advise", "counts", *flags.split()).json


@pytest.mark.parametrize(
    ("route", "keys", "flags"),
    [
        (
            "advise",
            {
                "sown": "2026-02-01",
                "agent": ["trichogramma-pretiosum"],
                "dose": {"trichogramma-pretiosum": 150_000},
                "price": {"trichogramma-pretiosum": 45},
            },
            "--sown 2026-02-01 --agent trichogramma-pretiosum "
            "--dose trichogramma-pretiosum=150000 --price trichogramma-pretiosum=45",
        ),
        ("forecast", {"days": 5, "temperature": 28}, "--days 5 --temperature 28"),
        ("backtest", {}, ""),
    ],
)
def test_crop_systems_answer_as_the_commands(
    client, cli, tmp_path, monkeypatch, route, keys, flags
):
    monkeypatch.chdir(tmp_path)
    sheets = {"counts": TRAP + "Sede,2026-02-22,V4,5,3\n", "weather": days_at(27, month=2)}
    for name, text in sheets.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    reply = client.post(f"/api/v1/{route}", json={**sheets, "system": "maize-armyworm", **keys})
    command = f"{route} counts --system maize-armyworm --weather weather {flags} --json"
    assert reply.json() == cli(*command.split()).json


def test_a_learned_prior_serves_as_history_like_the_counts_behind_it(client, rising):
    asked = {"counts": rising, "system": "soybean"}
    prior = client.post("/api/v1/learn", json=asked).json()["prior"]
    now = asked | {"counts": "day,pest,enemy\n0,3,1\n7,5,1", "days": 7}
    by_prior, by_counts, alone = (
        client.post("/api/v1/forecast", json=now | {"history": past}).json()["fields"][0]["count"]
        for past in (prior, rising, None)
    )
    assert by_prior["q50"] == pytest.approx(by_counts["q50"])
    assert by_prior["q50"] != alone["q50"]


def test_systems_phenology_and_their_simulation_are_the_commands(client, cli):
    assert client.get("/api/v1/systems").json() == cli("systems", "--json").json
    one = client.get("/api/v1/systems?name=citrus-aphid").json()
    assert one == cli("systems", "citrus-aphid", "--json").json
    body = {"system": "maize-armyworm", "from": "2026-02-01", "stage": "eggs", "temperature": 26}
    flags = "--system maize-armyworm --from 2026-02-01 --stage eggs --temperature 26 --json"
    stages = client.post("/api/v1/phenology", json=body).json()
    assert stages == cli("phenology", *flags.split()).json
    body = {"scenario": "maize-armyworm", "days": 9, "agent": "bt", "release_days": [6]}
    flags = "maize-armyworm --days 9 --agent bt --release-days 6 --json"
    assert client.post("/api/v1/simulate", json=body).json() == cli("simulate", *flags.split()).json


def test_weather_joins_files_and_keeps_to_the_period(client):
    both = [as_file(days_at(20, month=2)), as_file(days_at(30, month=3))]
    body = {"weather": both, "base": 12, "from": "2026-02-28", "to": "2026-03-01"}
    days = client.post("/api/v1/weather", json=body).json()
    assert (days["dates"], days["degree_days"]) == (["2026-02-28", "2026-03-01"], [8, 18])
    rows = [{"date": f"2026-02-0{day}", "tmin": 18, "tmax": 30} for day in (1, 2)]
    assert client.post("/api/v1/weather", json={"weather": rows}).json()["degree_days"] == [14, 14]


def test_efficacy_is_abbotts(client):
    reply = client.post("/api/v1/efficacy", json={"counts": TRIAL, "control": "testemunha"})
    (bt,) = reply.json()["treatments"]
    assert (bt["method"], bt["reduction"]) == ("abbott", [pytest.approx(1 - 10 / 40)])


def test_a_system_and_the_sowing_date_place_visits_that_have_only_a_stage(client):
    body = {"counts": "Estádio;Lagartas\nV2;1\nV4;2", "system": "maize-armyworm"}
    (field,) = client.post("/api/v1/read", json=body | {"sown": "2026-02-01"}).json()["fields"]
    stages = load_system("maize-armyworm").crop.stages
    assert field["days"][1] - field["days"][0] == stages["V4"] - stages["V2"]


def test_advice_takes_every_option_of_practice():
    assert set(PracticeOptions.__annotations__) <= set(AdviseRequest.model_fields)


@pytest.mark.parametrize(
    ("route", "body", "command"),
    [
        ("simulate", {"days": 9, "values": {"a": 0.2}}, "--days 9 --set a=0.2"),
        ("analyze", {}, ""),
        ("control", {"law": "lqr", "target": 19, "r": 2}, "--law lqr --target 19 --r 2"),
    ],
)
def test_model_routes_are_the_commands(client, cli, route, body, command):
    reply = client.post(f"/api/v1/{route}", json={"scenario": "soybean", **body})
    assert reply.json() == cli(route, "soybean", *command.split(), "--json").json


def test_forecast_covers_the_days_asked_for(client, rising):
    body = {"counts": rising, "system": "soybean", "days": 3}
    (field,) = client.post("/api/v1/forecast", json=body).json()["fields"]
    assert field["days"] == [22, 23, 24]
    assert field["count"]["q05"][0] < 12 < field["count"]["q95"][0]


def workbook():
    book, content = Workbook(), io.BytesIO()
    for row in (["day", "pest"], [0, 1.5], [7, 4]):
        book.active.append(row)
    book.save(content)
    return {"name": "a.xlsx", "base64": base64.b64encode(content.getvalue()).decode()}


@pytest.mark.parametrize(
    "counts",
    ["dia;praga\n0;1,5\n7;4", [{"day": 0, "pest": 1.5}, {"day": 7, "pest": "4"}], workbook()],
    ids=["text", "rows", "workbook"],
)
def test_counts_come_in_three_forms(client, counts):
    (field,) = client.post("/api/v1/read", json={"counts": counts}).json()["fields"]
    assert (field["days"], field["pest"]) == ([0, 7], [1.5, 4])


def test_occurrences_are_the_commands(client, cli, reports):
    found = client.get("/api/v1/disease/search?text=castro").json()
    assert found["cases"] == 31
    assert found == cli("disease", "search", "castro", "--db", reports, "--json").json
    alerts = client.get("/api/v1/disease/alerts?near=Castro&date=07/11/2023&disease=rust").json()
    flags = "--near Castro --date 2023-11-07 --disease rust --json"
    assert alerts["alerts"]
    assert alerts == cli("disease", "alerts", "--db", reports, *flags.split()).json


def test_an_epidemic_is_fitted_to_a_search(client):
    (series,) = client.get("/api/v1/disease/fit?disease=rust&model=logistic").json()["series"]
    assert series["model"] == "logistic"
    assert sum(series["fitted"]) == pytest.approx(62, rel=0.2)


@pytest.mark.parametrize(
    ("route", "body", "cause", "said"),
    [
        ("read", {}, "counts", "is missing"),
        ("read", {"counts": "day,pest\n0,1\n7,3o"}, "counts", '"3o" is not a number'),
        ("read", {"counts": {"base64": "?"}}, "counts", "base64"),
        ("advise", {"counts": "day,pest\n0,1", "threshold": 5, "risk": 0.9}, "risk", "risk"),
        ("advise", {"counts": "day,pest\n0,1", "days": 9999}, "days", "limit of 180"),
        ("simulate", {"scenario": "soybean", "days": 1e9}, "days", "limit of 3,650"),
        ("analyze", {"scenario": "soybean", "values": {"zeta": 1}}, "values", "zeta"),
        ("simulate", {"scenario": "citrus-aphid", "days": 9, "values": {"z": 1}}, "values", '"z"'),
        (
            "advise",
            {"counts": TRAP, "system": "maize-armyworm", "dose": {"bt": 9}},
            "dose",
            "label",
        ),
        (
            "advise",
            {"counts": TRAP, "system": "maize-armyworm", "weather": "x"},
            "weather",
            "weath",
        ),
        ("phenology", {"system": "./own.toml", "from": "2026-02-01"}, "system", "maize-armyworm"),
        ("phenology", {"system": "maize-armyworm", "from": "9999-12-31"}, "from", "form"),
        ("weather", {}, "weather", "is missing"),
        ("weather", {"weather": days_at(20, month=2), "from": "2026-06-01"}, "from", "runs from"),
        ("efficacy", {"counts": TRIAL, "control": "água"}, "control", "testemunha"),
    ],
)
def test_a_refusal_names_its_key(client, route, body, cause, said):
    reply = client.post(f"/api/v1/{route}", json=body)
    assert (reply.status_code, reply.json()["input"]) == (422, cause)
    assert said in reply.json()["error"]
    assert "--" not in reply.json()["error"]


def test_a_column_that_is_not_found_brings_the_choices_in_portuguese(client):
    reply = client.post("/api/v1/read?lang=pt", json={"counts": "dia,a,b\n0,1,2", "pest": "c"})
    assert (reply.json()["input"], reply.json()["columns"]) == ("pest", ["dia", "a", "b"])
    assert "coluna" in reply.json()["error"]
