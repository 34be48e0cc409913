"""Output files and standard streams under ordinary mishaps."""

import errno
import io
import json
import os
import stat
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import joaninha
from joaninha.cli.main import main
from joaninha.core.files import write_whole

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's devices and links")
SIMULATE = ["simulate", "soybean", "--days", "5"]


def command(*words, **streams):
    return subprocess.run([sys.executable, "-m", "joaninha", *words], text=True, **streams)


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_closed_pipe_loses_no_file():
    Path("states.csv").write_text("last week's")
    reader, writer = os.pipe()
    os.close(reader)
    done = command(
        *SIMULATE, "--csv", "states.csv", "--report", "a.html", stdout=writer, stderr=writer
    )
    os.close(writer)
    assert done.returncode == 0
    assert Path("states.csv").read_text().startswith("day,")
    assert "</html>" in Path("a.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "words",
    [
        ["advise", "example:ijui", "--system", "soybean", "--schedule"],
        ["read", "example:ijui", "--json", "--csv"],
    ],
)
def test_files_are_written_before_anything_is_printed(words, monkeypatch):
    written = set()

    class Reader(io.StringIO):
        def write(self, text):
            written.add(Path("out.csv").exists())
            return super().write(text)

    monkeypatch.setattr(sys, "stdout", Reader())
    assert main([*words, "out.csv"]) == 0
    assert written == {True}


def test_a_file_that_fails_does_not_cost_the_answer(cli, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    result = cli(*SIMULATE, "--json", "--csv", "states.csv", "--lang", "pt")
    assert result.status == 2
    assert "gravar states.csv. O disco está cheio." in result.err
    assert json.loads(result.out)["states"]["pest"]
    assert list(Path().iterdir()) == []


@pytest.mark.parametrize("words", [["--help"], ["read", "example:ijui", "--csv", "out.csv"]])
def test_a_full_disk_on_standard_output_is_explained(words):
    with Path("/dev/full").open("w") as full:
        done = command(*words, stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 2
    assert done.stderr.splitlines()[-1].startswith("Standard output could not be written. The disk")
    assert Path("out.csv").exists() == ("out.csv" in words)


def test_standard_output_may_be_closed_from_the_start(monkeypatch):
    monkeypatch.setattr(sys, "stdout", None)
    assert main([*SIMULATE, "--csv", "states.csv"]) == 0
    assert Path("states.csv").exists()


@pytest.mark.parametrize("exists", [True, False])
def test_a_symbolic_link_is_followed(exists):
    Path("shared").mkdir()
    if exists:
        Path("shared/order.csv").write_text("old")
    Path("order.csv").symlink_to("shared/order.csv")
    write_whole("order.csv", "new")
    assert Path("order.csv").is_symlink()
    assert Path("shared/order.csv").read_text() == "new"


def test_a_file_s_other_name_is_not_left_stale():
    Path("order.csv").write_text("old, and longer")
    Path("twin.csv").hardlink_to("order.csv")
    write_whole("order.csv", "new")
    assert [file.read_text() for file in Path().iterdir()] == ["new", "new"]


@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_a_file_keeps_its_permissions_and_its_draft_is_private(mode):
    def content():
        yield b"new"
        (draft,) = Path().glob(".*")
        assert stat.S_IMODE(draft.stat().st_mode) == 0o600

    file = Path("order.csv")
    file.touch()
    file.chmod(mode)
    os.utime(file, (0, 0))
    write_whole(file, content())
    assert (stat.S_IMODE(file.stat().st_mode), file.read_text()) == (mode, "new")
    assert file.stat().st_mtime > 0


def test_a_file_keeps_its_owner():
    if os.geteuid():
        pytest.skip("only root can give a file away")
    file = Path("order.csv")
    file.touch()
    os.chown(file, 1234, 5678)
    write_whole(file, "new")
    assert (file.stat().st_uid, file.stat().st_gid) == (1234, 5678)


def test_a_named_pipe_is_written_to():
    os.mkfifo("pipe")
    reader = os.open("pipe", os.O_RDONLY | os.O_NONBLOCK)
    write_whole("pipe", "new")
    assert os.read(reader, 10) == b"new"
    os.close(reader)


def test_an_output_that_is_standard_output_comes_before_the_result():
    with Path("both.txt").open("w") as both:
        command("read", "example:ijui", "--json", "--csv", "both.txt", stdout=both, check=True)
    *table, result = Path("both.txt").read_text().splitlines()
    assert len(table) == 6
    assert json.loads(result)["fields"]


@pytest.mark.parametrize(
    ("name", "said"), [("loop.csv", "in a loop"), ("x" * 300 + ".csv", "too long")], ids=len
)
@pytest.mark.parametrize(
    "words",
    [
        [*SIMULATE, "--csv"],
        ["forecast", "example:ijui", "--resume"],
        ["read"],
        ["read", "example:ijui", "--events"],
        ["forecast", "example:ijui", "--history"],
    ],
    ids=" ".join,
)
def test_a_path_that_leads_nowhere_is_explained(cli, words, name, said):
    Path("loop.csv").symlink_to("loop.csv")
    result = cli(*words, name)
    assert (result.status, result.out) == (2, "")
    assert said in result.err


def test_a_path_that_a_command_does_not_guard_gives_no_traceback(cli, monkeypatch):
    Path("loop").symlink_to("loop")
    monkeypatch.setattr("joaninha.cli.commands.simulate.run", lambda *_: Path("loop").stat())
    result = cli(*SIMULATE)
    assert result.status == 2
    assert result.err.startswith("loop could not be used. Its links lead round")


def test_a_folder_given_as_an_output_is_refused_before_the_work(cli):
    result = cli(*SIMULATE, "--csv", ".")
    assert (result.status, result.out) == (2, "")
    assert "It is a folder" in result.err


@pytest.mark.parametrize(
    ("terminal", "sign"), [(False, "Fields: 0 of 1 done."), (True, "0:00:0")], ids=["log", "bar"]
)
def test_one_long_field_shows_that_it_is_being_worked_on(monkeypatch, terminal, sign):
    shown = threading.Event()

    class Screen(io.StringIO):
        def isatty(self):
            return terminal

        def write(self, text):
            if sign in text:
                shown.set()
            return super().write(text)

    def long_forecast(*_, progress, **__):
        progress(0, 1)
        assert shown.wait(30)
        raise joaninha.JoaninhaError("Seen.")

    for pause in ("BEFORE_BAR", "BEFORE_LINE", "BETWEEN_LINES"):
        monkeypatch.setattr(f"joaninha.cli.progress.SECONDS_{pause}", 0.01)
    monkeypatch.setattr("joaninha.inference.forecasting.forecast", long_forecast)
    monkeypatch.setattr(sys, "stderr", Screen())
    monkeypatch.setenv("TERM", "xterm")
    main(["forecast", "example:ijui"])
    assert sys.stderr.getvalue().endswith("Seen.\n")
