"""The cache is tried with a model's small module; the solver goes through the same code."""

import os
import subprocess
import sys

LOAD = """
import ctypes, logging
from joaninha.engine.problem import compile_model
from joaninha.models.model import Model
logging.basicConfig(level="INFO")
rates = compile_model(Model.from_equations("m", {"x": "2 + 3*t"})).rates
time, state, slope = ((ctypes.c_double * 64)(value) for value in (4.0, 0.0, 0.0))
rates.ctypes(1, time, state, state, slope)
print(slope[0])
"""


def start(cache):
    return subprocess.Popen(
        [sys.executable, "-c", LOAD],
        env=os.environ | {"JOANINHA_CACHE": str(cache)},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def compiled_anew(process):
    out, err = process.communicate()
    assert out.strip() == "14.0", err
    return "Compiling" in err


def test_a_cache_written_twice_at_once_and_then_damaged_does_no_harm(tmp_path):
    assert any([compiled_anew(process) for process in (start(tmp_path), start(tmp_path))])  # noqa: C419
    assert len(list(tmp_path.iterdir())) == 1
    assert not compiled_anew(start(tmp_path))
    (machine_code,) = tmp_path.rglob("*.nbc")
    machine_code.write_bytes(machine_code.read_bytes()[:100])
    assert compiled_anew(start(tmp_path))


def test_a_cache_that_cannot_be_written_does_no_harm(tmp_path):
    # Permissions do not bind an administrator, but no one can make a folder inside a file.
    (tmp_path / "file").write_text("kept")
    assert compiled_anew(start(tmp_path / "file" / "cache"))
    assert (tmp_path / "file").read_text() == "kept"
