import csv
import os
import subprocess
import sys

import pytest

import joaninha
from joaninha.cli.main import COMMANDS


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help_in_both_languages(cli, command):
    assert cli(command, "--help").text.startswith(f"usage: joaninha {command}")
    assert cli(command, "--help", "--lang", "pt").text.startswith(f"uso: joaninha {command}")


def test_help_loads_no_numerical_library():
    code = (
        "import sys; from joaninha.cli.main import main; main([]);"
        "print({'numpy', 'numba', 'scipy', 'rich', 'pydantic'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout.splitlines()[-1] == "set()"


def test_the_language_follows_the_locale(cli, monkeypatch):
    monkeypatch.setenv("LANGUAGE", "pt_BR")
    assert "2,291" in cli("simulate", "soybean").text
    assert "2.291" in cli("simulate", "soybean", "--lang", "en").text


def test_an_ascii_terminal_does_not_break_the_output():
    plain = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    done = subprocess.run(
        [sys.executable, "-m", "joaninha", "simulate", "soybean", "--lang", "pt"],
        env=os.environ | plain,
        capture_output=True,
    )
    assert done.returncode == 0, done.stderr
    assert b"inimigo natural" in done.stdout


@pytest.mark.parametrize(
    ("encoding", "spelled"), [("ascii", "acao-beta2?"), ("cp1252", "ação-beta²?")]
)
def test_what_a_terminal_cannot_show_is_spelled_plainly(encoding, spelled):
    done = subprocess.run(
        [sys.executable, "-m", "joaninha", "simulate", "ação\N{MINUS SIGN}β²虫"],
        env=os.environ | {"PYTHONIOENCODING": encoding, "PYTHONUTF8": "1"},
        capture_output=True,
    )
    assert spelled in done.stderr.decode(encoding)


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["simulate"], "SCENARIO is missing"),
        (["simulate", "soybeen"], 'Did you mean "soybean"?'),
        (["simulate", "missing.toml"], "missing.toml was not found"),
        (["simulate", "soybean", "--days", "many"], "--days needs a number"),
        (["simulate", "soybean", "--days", "1e9"], "--days is"),
        (["simulate", "soybean", "--days", "nan"], "--days needs a number"),
        (["simulate", "soybean", "--set", "z=1"], '"z"'),
        (["simulate", "soybean", "--chart", "chart.bmp"], ".png"),
        (["simulate", "soybean", "--csv", "no/such/folder.csv"], "does not exist"),
        (["simulat"], "simulate"),
    ],
)
def test_bad_input_exits_with_2_and_a_message(cli, words, said):
    result = cli(*words)
    assert (result.status, result.out) == (2, "")
    assert said in result.err


def test_simulate_writes_its_chart_table_and_report(cli, tmp_path):
    table, chart, report = (tmp_path / name for name in ("a.csv", "a.png", "a.html"))
    flags = ("--csv", table, "--chart", chart, "--report", report)
    result = cli("simulate", "maize", "--days", 5, "--json", *flags).json
    rows = list(csv.DictReader(table.read_text().splitlines()))
    assert [float(row["pest"]) for row in rows] == pytest.approx(result["states"]["pest"])
    assert chart.read_bytes().startswith(b"\x89PNG")
    assert "data:image/svg+xml" in report.read_text(encoding="utf-8")


def test_no_output_replaces_an_input(cli, tmp_path):
    scenario = tmp_path / "crop.toml"
    scenario.write_text('preset = "soybean"')
    result = cli("simulate", scenario, "--csv", tmp_path / "." / "crop.toml")
    assert result.status == 2
    assert scenario.read_text() == 'preset = "soybean"'


def test_a_failed_write_leaves_the_old_file(tmp_path):
    from joaninha.core.files import write_whole

    def content():
        yield b"half"
        raise OSError("disk full")

    target = tmp_path / "report.html"
    target.write_text("old")
    with pytest.raises(joaninha.JoaninhaError, match="disk full"):
        write_whole(target, content())
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_every_public_name_exists_and_is_documented():
    assert [name for name in joaninha.__all__ if not getattr(joaninha, name).__doc__] == []


def test_a_result_shows_in_a_notebook():
    page = joaninha.simulate("soybean", days=10)._repr_html_()
    assert "<table>" in page
    assert "<img" in page


def test_read_shows_fractional_days_as_the_sheet_gave_them(cli, tmp_path):
    sheet = tmp_path / "counts.csv"
    rows = "".join(f"{field},0.25,1\n{field},7.125,2\n" for field in "ABCDEFG")
    sheet.write_text("field,day,pest\n" + rows)
    assert "day 7.125" in cli("read", sheet).text
