"""The pages without their script, what is typed in them, and the command that serves them."""

import asyncio
import json
import re
import signal
import subprocess
import sys
from datetime import date

import httpx
import pytest

from joaninha.errors import JoaninhaError
from joaninha.web.app import create_app
from joaninha.web.pages.advice_form import advice_options
from joaninha.web.pages.typed import Typed, parse_date, parse_number
from joaninha.web.server import listening_socket
from joaninha.web.settings import Settings
from joaninha.web.wording import PageTranslator


@pytest.mark.parametrize(
    ("text", "lang", "value"),
    [
        ("2,5", "pt", 2.5),
        ("2.5", "pt", 2.5),
        ("2,5", "en", 2.5),
        ("1,500", "pt", 1.5),
        ("0.125", "pt", 0.125),
        ("R$ 1.234,50", "pt", 1234.5),
        ("1,234.50", "en", 1234.5),
        ("1.000.000", "pt", 1e6),
        ("10%", "pt", 10),
    ],
)
def test_numbers_are_read_as_people_type_them(text, lang, value):
    assert parse_number(text, lang) == value


@pytest.mark.parametrize(
    ("text", "lang"),
    [("1.500", "pt"), ("1,500", "en"), ("1,2,3", "pt"), ("nan", "en"), ("1e999", "en")],
)
def test_a_doubtful_number_is_refused(text, lang):
    with pytest.raises(JoaninhaError):
        parse_number(text, lang)


@pytest.mark.parametrize("text", ["03/02/2026", "3.2.26", "03022026", "2026-02-03"])
def test_dates_are_day_first(text):
    assert parse_date(text) == date(2026, 2, 3)


def test_the_form_turns_percentages_dates_and_prices_into_keywords():
    typed = {"risk": "7,5", "harvest": "15/03/2026", "control_cost": "R$ 80", "weekdays": "thu"}
    assert advice_options(Typed(typed.items(), PageTranslator("pt"))) == {
        "risk": 0.075,
        "harvest": date(2026, 3, 15),
        "control_cost": 80,
        "threshold": "eil",
        "weekdays": ["thu"],
    }


def error_at(name, page):
    return re.search(rf'id="{re.escape(name)}-error"[^>]*>([^<]*)', page.text)[1]


@pytest.mark.parametrize(
    ("typed", "cause", "said"),
    [
        ({"area": "dez"}, "area", "is not a number"),
        ({"harvest": "31/02/2026"}, "harvest", "is not a date"),
        ({"system": "other"}, "threshold", "Type the action threshold"),
        ({"cells": "date,pest\n01/02/2026,1\n02/01/2026,2"}, "date_order", "= “day/month/year”"),
        ({"cells": ""}, "counts", "Choose a sheet"),
        ({"pest": "Percevejos"}, "pest", "Percevejos"),
    ],
)
def test_an_error_stands_beside_its_cause(client, rising, typed, cause, said):
    page = client.post("/", data={"cells": rising, "system": "soybean", "risk": "7,5"} | typed)
    assert page.status_code == 422
    assert said in error_at(cause, page)
    assert 'value="7,5"' in page.text


@pytest.mark.parametrize("law", ["lqr", "lyapunov", "proportional", "periodic"])
def test_explore_draws_each_law(client, law):
    page = client.get("/explore", params={"model": "soybean", "law": law, "days": 30})
    assert page.status_code == 200
    assert "data:image/svg+xml" in page.text


def test_the_language_follows_the_browser_until_one_is_chosen(client):
    assert 'lang="pt-BR">\n<head>' in client.get("/", headers={"Accept-Language": "pt-BR"}).text
    assert "How many natural enemies" in client.get("/").text
    client.get("/?lang=pt")
    assert "Quantos inimigos naturais" in client.get("/").text


def fetch(path, **settings):
    """From an app with no socket and no workers."""
    transport = httpx.ASGITransport(create_app(Settings(**settings)))
    return asyncio.run(httpx.AsyncClient(transport=transport).get("http://127.0.0.1" + path))


def test_an_empty_store_explains_how_to_fill_it():
    assert "joaninha disease import" in fetch("/occurrences").text
    assert fetch("/api/v1/disease/search").status_code == 404


def test_openapi_names_the_prefix():
    assert fetch("/openapi.json", root_path="/farm").json()["servers"] == [{"url": "/farm"}]


@pytest.mark.parametrize("path", ["/", "/joaninha/", "/joaninha/api", "/occurrences", "/nothing"])
def test_behind_a_proxy_every_link_is_local_and_keeps_the_prefix(path):
    page = fetch(path, root_path="/joaninha")
    assert page.status_code == (404 if path == "/nothing" else 200)
    links = re.findall(r'(?:href|src|action)="([^"#][^"]*)"', page.text)
    assert links
    assert [link for link in links if not link.startswith("/joaninha/")] == []


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl+C cannot be sent to one process")
def test_serve_starts_on_loopback_and_stops_cleanly():
    words = [sys.executable, "-m", "joaninha", "serve", "--port", "0", "--workers", "1", "--json"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as server:
        try:
            url = json.loads(server.stdout.readline())["url"]
            assert url.startswith("http://127.0.0.1:")
            assert httpx.get(url, timeout=60, trust_env=False).status_code == 200
            server.send_signal(signal.SIGINT)
            assert server.communicate(timeout=60)[1] == b""
            assert server.returncode == 0
        finally:
            server.kill()


def test_a_port_in_use_is_explained(cli):
    with listening_socket("127.0.0.1", 0) as taken:
        run = cli("serve", "--port", taken.getsockname()[1])
    assert run.status == 2
    assert "is in use" in run.err
