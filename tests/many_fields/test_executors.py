import os
import pickle
import sqlite3
import subprocess
import sys

import pytest
from crop_sheets import situation
from sheets_of_counts import cycling_field, sheet, write_csv

from joaninha import JoaninhaError, advise, forecast
from joaninha.core.parallel.workers import JobExecutor, available_cores

FIELDS = sheet(*(cycling_field(seed, visits=5) for seed in range(12)))
MAIZE = sheet(*(situation(f"maize-{name}").fields[0] for name in ("trap", "attacked", "season")))
OPTIONS = {"days": 7, "threshold": 60, "model": "logistic-lotka-volterra"}


@pytest.fixture(scope="module")
def expected():
    return forecast(FIELDS, workers=1, **OPTIONS).to_dict()


def test_the_number_of_workers_changes_nothing(expected):
    assert forecast(FIELDS, workers=3, **OPTIONS).to_dict() == expected


def test_a_script_with_no_main_guard_may_use_workers(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "from joaninha.core.parallel.workers import JobExecutor\nprint('started')\n"
        "def size(number):\n    return abs(number)\n"
        "print(JobExecutor(workers=2).map(size, [-1, -2, -3, -4]))"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=120)
    assert done.stdout.splitlines() == ["started", "[1, 2, 3, 4]"], done.stderr


def test_a_job_among_many_keeps_to_one_core(monkeypatch):
    monkeypatch.setenv("JOANINHA_THREADS", "8")
    assert JobExecutor().map(lambda _: available_cores(), [1]) == [8]
    assert JobExecutor().map(lambda _: available_cores(), [1, 2]) == [1, 1]


def interrupt_after(number):
    def progress(done, _):
        if done == number:
            raise KeyboardInterrupt

    return progress


def test_an_interrupted_run_goes_on_where_it_stopped(expected, tmp_path):
    options, steps = OPTIONS | {"workers": 1, "resume": tmp_path / "run.db"}, []
    with pytest.raises(KeyboardInterrupt):
        forecast(FIELDS, progress=interrupt_after(5), **options)
    result = forecast(FIELDS, progress=lambda done, _: steps.append(done), **options)
    assert steps == list(range(5, 13))
    assert result.to_dict() == expected


def test_advice_is_resumed_too_unless_its_counts_or_options_change(tmp_path):
    def fields_kept(counts, **changes):
        steps = []
        options = {"system": "soybean", "resume": tmp_path / "run.db", "workers": 1} | changes
        return advise(counts, progress=lambda done, _: steps.append(done), **options), steps[0]

    first, kept = fields_kept(sheet(*FIELDS.fields[:2]))
    assert kept == 0
    again, kept = fields_kept(sheet(*FIELDS.fields[:2]))
    assert (again.to_dict(), kept) == (first.to_dict(), 2)
    assert fields_kept(sheet(FIELDS.fields[0], cycling_field(77, 5, name="field 1")))[1] == 1
    assert fields_kept(sheet(FIELDS.fields[0]), threshold=21)[1] == 0


def test_a_file_that_is_not_a_checkpoint_is_left_alone(tmp_path):
    file = write_csv(tmp_path / "counts.csv", *FIELDS.fields)
    before = file.read_bytes()
    with pytest.raises(JoaninhaError, match="not made by resume"):
        JobExecutor(resume=file).map(abs, [1])
    assert file.read_bytes() == before


def test_a_checkpoint_holds_data_and_runs_nothing(tmp_path):
    class MakesAFolder:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "made"),)

    executor = JobExecutor(resume=tmp_path / "run.db")
    executor.map(abs, [-3])
    database = sqlite3.connect(tmp_path / "run.db", isolation_level=None)
    database.execute("UPDATE answers SET answer = ?", (pickle.dumps(MakesAFolder()),))
    database.close()
    assert executor.map(abs, [-3]) == [3]
    assert not (tmp_path / "made").exists()


def test_a_cluster_that_loses_a_worker_loses_no_field(expected):
    distributed = pytest.importorskip("distributed")
    settings = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    with distributed.LocalCluster(n_workers=0, scheduler_port=0, **settings) as cluster:
        address = cluster.scheduler_address
        command = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--no-nanny"]
        command += ["--nthreads", "1", "--no-dashboard", "--host", "127.0.0.1"]
        workers = [subprocess.Popen(command, stderr=subprocess.DEVNULL) for _ in range(2)]
        steps = []

        def kill_one_midway(done, _):
            steps.append(done)
            if done == 3:
                workers[0].kill()

        try:
            with distributed.Client(address) as client:
                client.wait_for_workers(2, timeout=120)
            result = forecast(FIELDS, scheduler=address, progress=kill_one_midway, **OPTIONS)
            assert len(cluster.scheduler.workers) == 1
            on_cluster = advise(MAIZE, system="maize-armyworm", scheduler=address)
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()
    assert steps == list(range(13))
    assert result.to_dict() == expected
    assert on_cluster.to_dict() == advise(MAIZE, system="maize-armyworm", workers=1).to_dict()


def test_a_scheduler_s_address_that_makes_no_sense_is_explained(cli):
    pytest.importorskip("distributed")
    result = cli("forecast", "example:ijui", "--scheduler", "nonsense://127.0.0.1:1")
    assert result.status == 2
    assert "Check its address" in result.err
