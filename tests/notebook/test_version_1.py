"""A notebook of version 1 opens whole in every later release."""

import base64
import sqlite3
from contextlib import closing
from pathlib import Path

from notebook_helpers import MAIZE, SOY, visit

SCRIPT = Path(__file__).parents[1] / "released" / "notebook-1.sql"
FARM = "0123456789abcdef"


def test_it_opens_whole_and_goes_on(client, file):
    with closing(sqlite3.connect(file)) as connection:
        connection.executescript(SCRIPT.read_text(encoding="utf-8"))

    def ask(method, path, role="view", body=None):
        key = {"Authorization": f"Bearer {FARM}.key-to-{role}"}
        address = f"/api/v1/farms/{FARM}{path}?today=2026-01-05&lang=pt"
        return client.request(method, address, headers=key, json=body).raise_for_status().json()

    overview, field = ask("GET", ""), ask("GET", "/fields/one")
    assert (overview["name"], overview["order"][0]["packs"]) == ("Boa Vista", 15)
    assert [one["settings"]["name"] for one in ask("GET", "/fields")["deleted"]] == ["Estufa"]
    assert len(field["settings"]) == 17
    assert field["settings"]["price"] == {"trichogramma-pretiosum": 30}
    seasons = [field["season"], *field["earlier_seasons"]]
    assert [(one["system"], one["sown"], [e["id"] for e in one["entries"]]) for one in seasons] == [
        (MAIZE, "2025-12-22", ["first", "strip"]),
        (SOY, "2025-08-18", ["release", "soy"]),
    ]
    assert field["season"]["entries"][0]["counts"][1]["points"] == [1, 0, 0, 1, 0]
    assert field["deleted_entries"][0]["pest_kill"] == 0.8
    assert field["advice_given"][0]["headline"].startswith("Libere Trichogramma pretiosum")
    ask("POST", "/fields/one/visits", "edit", visit(1, trap=[2]))
    assert ask("GET", "/fields/one/advice")["advice"]["date"] == "2026-01-12"


def test_its_exported_workbook_imports(farm):
    """The workbook was exported, in Portuguese, from the notebook of the test above."""
    workbook = base64.b64encode(SCRIPT.with_name("workbook-1.xlsx").read_bytes()).decode()
    done = farm("POST", "/import", {"counts": {"name": "farm.xlsx", "base64": workbook}})
    assert (done["fields"], done["visits"]) == (1, 3)
    (listed,) = farm("GET", "/fields")["fields"]
    field = farm("GET", f"/fields/{listed['id']}")
    assert (field["settings"]["system"], field["settings"]["area"]) == (MAIZE, 12.5)
    assert field["settings"]["dose"] == {"trichogramma-pretiosum": 120_000}
    assert [one["system"] for one in field["earlier_seasons"]] == [SOY]
    assert field["earlier_seasons"][0]["entries"][-1]["counts"][0]["points"] == [3, 5]
