"""Show that a change to the code changes no answer.

It saves the seeded JSON and text of many commands, and of the notebook's routes, and compares two
such folders. The last digits of a forecast depend on the processor, so save both on one machine:

    PYTHONPATH=THE_OLD_CHECKOUT/src python scripts/compare_answers.py save /tmp/before
    python scripts/compare_answers.py save /tmp/after
    python scripts/compare_answers.py compare /tmp/before /tmp/after

Words after the folder of `save` choose groups of answers, such as `situations notebook`.
"""

import contextlib
import difflib
import io
import json
import re
import shlex
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import numpy as np

TESTS = Path(__file__).resolve().parents[1] / "tests"
sys.path.insert(0, str(TESTS))

from notebook_helpers import Farm, app_client  # noqa: E402
from released import interface  # noqa: E402

from joaninha.cli.main import main  # noqa: E402

Answers = Iterator[tuple[str, str]]
FIRST_VISIT = date(2026, 1, 5)
SOYBEAN_STAGES = ["V3", "V4", "V6", "R1", "R2", "R3", "R4", "R5", "R6", "R7", "R8"]
MAIZE_STAGES = ["V1", "V2", "V4", "V6", "V8", "V10", "V12", "VT", "R1"]
# The first word of a sheet's name that is listed here gives the options that it is advised under.
OPTIONS_BY_WORD = {
    "citrus": "--system citrus-aphid --threshold 30",
    "mite|strawberry": "--system greenhouse-mite --threshold 10",
    "cane|internodes": "--system sugarcane-borer",
    "maize|trap|attack|davis|hybrid|leafhopper|slip|methomyl": "--system maize-armyworm",
    "bug|acephate|harvest|failed": "--system soybean-stink-bug --unit cloth",
    "": "--system soybean-caterpillars --unit cloth",
}
# For each system: its crop stages, its events, and ways to scout it as {header: a high count}.
SCOUTING: dict[str, tuple[list[str], list[str], list[dict[str, float]]]] = {
    "soybean-caterpillars": (
        SOYBEAN_STAGES,
        ["inseticida", "aplicação Bt", "aplicação AgMNPV", "liberação Trichogramma"],
        [
            {"Lagartas pequenas por pano": 22, "Lagartas grandes por pano": 14, "Desfolha %": 22},
            {"Lagartas por pano": 22, "Predadores por pano": 2},
            {"Lagartas grandes por m²": 35, "Desfolha %": 30},
            {"Spodoptera pequenas por pano": 6, "Spodoptera grandes por pano": 5},
            {"Falsa-medideira por pano": 22},
            {"Desfolha %": 25},
        ],
    ),
    "soybean-stink-bug": (
        SOYBEAN_STAGES,
        ["inseticida", "liberação Telenomus"],
        [{"Percevejos adultos por pano": 1.2, "Ninfas por pano": 1.2}, {"Percevejos": 2.2}],
    ),
    "maize-armyworm": (
        MAIZE_STAGES,
        ["inseticida", "aplicação Bt", "liberação 100000/ha"],
        [
            {"Mariposas por armadilha": 4, "% plantas atacadas": 18},
            {"Mariposas por armadilha": 4},
            {"Lagartas por planta": 0.3},
            {"% plantas atacadas": 18},
        ],
    ),
    "sugarcane-borer": (
        [],
        ["liberação Cotesia 6000/ha"],
        [
            {"Brocas por hectare": 900},
            {"Brocas pequenas por hectare": 900, "Brocas grandes por hectare": 800},
            {"Mariposas por armadilha": 12},
        ],
    ),
    "greenhouse-mite --threshold 10": (
        [],
        ["inseticida", "liberação 2"],
        [{"Ácaro-rajado por folha": 8, "Phytoseiulus por folha": 0.6}],
    ),
    "greenhouse-aphid --threshold 40": (
        [],
        ["liberação 2"],
        [{"Pulgões por planta": 35, "Múmias por planta": 3}],
    ),
    "citrus-aphid --threshold 30": ([], [], [{"Pulgões por broto": 30, "Joaninhas por broto": 1}]),
    "soybean --unit m2": ([], ["inseticida", "liberação 5"], [{"Lagartas": 17, "Predadores": 3}]),
}
EXTRA_OPTIONS = [
    "",
    "--lead-time 5 --area 30",
    "--spray-kill 0.8 --spray-enemy-kill 0.9 --spray-cost 90 --crop-value 8000 "
    "--loss-per-pest 0.0005 --pack-size 5000 --pack-price 9",
    "--threshold 7 --harvest 2026-03-01 --sown 2025-12-15",
]


def run(command: str) -> str:
    """What a command prints, errors included."""
    printed = io.StringIO()
    with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(io.StringIO()) as errors:
        try:
            status: object = main(shlex.split(command))
        except SystemExit as stop:
            status = stop.code
    text = printed.getvalue()
    if status:
        return f"exit status {status}\n{errors.getvalue()}"
    return (
        json.dumps(json.loads(text), indent=1, ensure_ascii=False) if "--json" in command else text
    )


def commands() -> Answers:
    for command, runs in interface.RUNS.items():
        for number, options in enumerate(runs):
            if not command.startswith(("notebook", "disease")):
                yield f"{command} {number}", run(f"{command} {options} --json --lang en")
                yield f"{command} {number} text", run(f"{command} {options} --lang pt")
    for sheet, options in [
        ("mites.csv", "--system greenhouse-mite"),
        ("farm.csv", "--model lotka-volterra"),
    ]:
        yield f"backtest {sheet}", run(f"backtest {sheet} {options} --json --lang en")
        yield f"learn {sheet}", run(f"learn {sheet} {options} --save past.json --json --lang en")
        for command in ("forecast", "advise"):
            for past in ("past.json", sheet):
                words = f"{command} {sheet} {options} --threshold 9 --history {past}"
                yield f"{command} {sheet} after {past}", run(f"{words} --json --lang en")
    for system in ("greenhouse-mite", "sugarcane-borer"):
        words = f"trial {system} --seasons 2 --workers 1 --json --lang en"
        yield f"trial {system}", run(words + " --threshold 10" * system.startswith("greenhouse"))


def help_texts() -> Answers:
    for command in interface.commands():
        for lang in ("en", "pt"):
            yield f"{command} {lang}", run(f"{command} --lang {lang} --help")


def situations() -> Answers:
    """Every grower's sheet among the tests, whole and visit by visit."""
    for sheet in sorted((TESTS / "crops").glob("*/*.csv")):
        options = next(v for words, v in OPTIONS_BY_WORD.items() if re.search(words, sheet.stem))
        lines = sheet.read_text(encoding="utf-8").splitlines(keepends=True)
        shutil.copy(sheet, "sheet.csv")
        yield f"{sheet.stem} text", run(f"advise sheet.csv {options} --details --lang pt")
        yield f"{sheet.stem} forecast", run(f"forecast sheet.csv {options} --json --lang en")
        yield f"{sheet.stem} read", run("read sheet.csv --json --lang en")
        for visits in range(1 if "season" in sheet.stem else len(lines) - 1, len(lines)):
            Path("sheet.csv").write_text("".join(lines[: visits + 1]), encoding="utf-8")
            yield f"{sheet.stem} {visits}", run(f"advise sheet.csv {options} --json --lang en")


def made_up_fields() -> Answers:
    """Fields near their levels, scouted in every way, with and without treatments."""
    rng = np.random.default_rng(23)
    for system, (stages, events, ways) in SCOUTING.items():
        for way, columns in enumerate(ways):
            for number, options in enumerate(EXTRA_OPTIONS):
                fields = 6 if len(ways) > 1 else 10
                sheet = _made_up_sheet(rng, fields, columns, stages, events)
                Path("sheet.csv").write_text(sheet, encoding="utf-8")
                words = f"advise sheet.csv --system {system} {options} --workers 1 --lang en"
                yield f"{system.split()[0]} {way} {number}", run(f"{words} --json")


def _made_up_sheet(
    rng: np.random.Generator,
    fields: int,
    columns: dict[str, float],
    stages: list[str],
    events: list[str],
) -> str:
    rows = [["Talhão", "Data", "Estádio", *columns, "Evento"]]
    for field in range(fields):
        visits, gap = rng.integers(1, 6), rng.choice([1, 3, 7, 7, 7, 10])
        growth, height = rng.choice([-0.5, 0.1, 0.5, 0.9]), rng.lognormal(-0.3, 0.6)
        first_stage = rng.integers(len(stages)) if stages and rng.random() < 0.85 else None
        for visit in range(visits):
            stage = ""
            if first_stage is not None:
                stage = stages[min(first_stage + visit * gap // 7, len(stages) - 1)]
            counts = []
            for header, high in columns.items():
                count = high * height * np.exp(growth * (visit + 1 - visits) + rng.normal(0, 0.3))
                is_blank = len(columns) > 1 and counts and rng.random() < 0.1
                counts.append("" if is_blank else f"{min(count, 90 if '%' in header else 1e6):.2f}")
            event = rng.choice(events) if events and rng.random() < 0.15 else ""
            day = FIRST_VISIT + timedelta(days=int(visit * gap))
            rows.append([f"T{field}", str(day), stage, *counts, event])
    return "\n".join(",".join(row) for row in rows)


def notebook() -> Answers:
    """Visits entered point by point or as a mean, some of them by two scouts on one day."""
    rng = np.random.default_rng(27)
    client = app_client(notebook="made-up.db")
    yield "form", re.search(r'id="setup".*?>(.*?)</script>', client.get("/notebook/").text)[1]
    farm = Farm(client)
    for number, (system, threshold, means) in enumerate(
        [
            ("soybean-caterpillars", None, {"small": 9, "large": 9, "defoliation": 14}),
            ("soybean-caterpillars", 8, {"small": 5, "large": 4}),
            ("soybean-stink-bug", 1, {"adults": 0.5, "nymphs": 0.5}),
            ("maize-armyworm", None, {"trap": 2, "attacked": 3}),
            ("maize-armyworm", 0.1, {"attacked": 2}),
            ("sugarcane-borer", None, {"insects": 0.25}),
            ("greenhouse-mite", 10, {"insects": 6, "enemy": 0.5}),
        ]
        * 3
    ):
        field = farm.field(f"T{number}", system, **({"threshold": threshold} if threshold else {}))
        listed = farm("GET", "/fields")
        (own,) = (one for one in listed["fields"] if field.endswith(one["id"]))
        counting = listed["countings"][own["counting"]]
        for week in (0, 1, 2, 2)[: 3 + (number > 6)]:
            counts = [
                _made_up_count(rng, kind, mean * (week + 1) / 2.5, counting["sizes"][kind], number)
                for kind, mean in means.items()
            ]
            stage = {"soybean": "R3", "maize": "V4"}.get(system.split("-")[0], "")
            day = str(FIRST_VISIT + timedelta(weeks=week))
            farm("POST", f"{field}/visits", {"date": day, "stage": stage, "counts": counts})
        found = [counting, farm.advice(field, today="2026-01-19"), farm("GET", field)["season"]]
        text = json.dumps(found, indent=1, ensure_ascii=False)
        yield f"{system} {number}", re.sub(r'"(id|\w+_at|entered|made)": ".*"', "", text)
    yield "advise", run("advise made-up.db --json --lang pt")
    yield "description", json.dumps(client.get("/openapi.json").json(), indent=1)


def _made_up_count(
    rng: np.random.Generator, kind: str, mean: float, size: float, field: int
) -> dict[str, Any]:
    points = rng.poisson(mean, rng.integers(2, 8)).tolist()
    if field > 13 and rng.random() < 0.5:
        return {"kind": kind, "mean": float(np.mean(points) / size)}
    return {"kind": kind, "points": points, "sizes": [size] * len(points)}


GROUPS: dict[str, Callable[[], Answers]] = {
    group.__name__: group for group in (commands, help_texts, situations, made_up_fields, notebook)
}


def save(folder: Path, groups: list[str]) -> None:
    for group in groups or GROUPS:
        (folder / group).mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
            interface.fill(Path(scratch))
            for name, text in GROUPS[group]():
                (folder / group / f"{name}.txt").write_text(text, encoding="utf-8")


def compare(before: Path, after: Path) -> int:
    """Print the start of each difference in the groups of `after`, and return how many differ."""
    groups = [one.name for one in after.iterdir()]
    files = [file for group in groups for file in sorted((before / group).iterdir())]
    changed = 0
    for old in files:
        new = after / old.relative_to(before)
        texts = [one.read_text(encoding="utf-8") if one.exists() else "" for one in (old, new)]
        if texts[0] != texts[1]:
            changed += 1
            lines = difflib.unified_diff(*map(str.splitlines, texts), str(old), str(new), n=2)
            print("\n".join(line.rstrip()[:200] for line in list(lines)[:24]))
    print(f"{changed} of {len(files)} answers differ.")
    return changed


if __name__ == "__main__":
    action, first, *rest = sys.argv[1:]
    if action == "save":
        save(Path(first).resolve(), rest)
    else:
        sys.exit(bool(compare(Path(first), Path(*rest))))
