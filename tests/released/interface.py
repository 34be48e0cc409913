"""Survey what the importable joaninha offers to programs, as plain data.

Each part of the interface has what it `offers`, which may only grow, and what it `requires`, which
may only shrink. To record a release, from the project's folder:

    PYTHONPATH=THAT_RELEASE/src python tests/released/interface.py \
        > tests/released/interface-NUMBER.json

Releases are numbered from 1, in order.
"""

import argparse
import contextlib
import inspect
import io
import json
import re
import shlex
import shutil
import tempfile
import typing
from pathlib import Path
from unittest import mock

import joaninha
from joaninha.cli.main import COMMANDS, main
from joaninha.web.app import create_app
from joaninha.web.settings import Settings

INPUTS = Path(__file__).parent / "inputs"
_PRICES = "--area 20 --pack-size 5000 --pack-price 2 --crop-value 8000 --loss-per-pest 0.002"
# Between them, a command's runs leave few of its keys null or empty.
RUNS = {
    "advise": [
        f"field.csv --system soybean --unit m2 {_PRICES}",
        "farm.csv --threshold 9 --days 7",
        "maize.csv --system maize-armyworm --area 12 --lead-time 2 --weather weather.csv "
        "--price bt=60 --crop-value 8000 --loss-per-pest 0.004",
        "mites.csv --system greenhouse-mite --threshold 10 --leaves-per-m2 300",
        "farms.db --farm Sítio",
    ],
    "plan": [
        f"soybean --days 21 --start 2027-01-04 {_PRICES}",
        "soybean --days 14 --lead-time 5 --spray-kill 0.8 --spray-enemy-kill 0.9",
    ],
    "trial": [
        "soybean --seasons 2 --days 21 --workers 1",
        "maize-armyworm --seasons 2 --workers 1",
    ],
    "read": ["farm.csv", "totals.csv", "maize.csv"],
    "template": ["blank.xlsx"],
    "fit": [
        "example:ijui --model lotka-volterra",
        "example:ijui --model lotka-volterra --method least-squares",
        "example:ijui --method period-means --period 37 --amplitudes 65,15",
        "example:ijui --method conserved",
    ],
    "forecast": ["field.csv --threshold 8 --days 7", "maize.csv --system maize-armyworm --days 7"],
    "backtest": ["farm.csv --model lotka-volterra"],
    "learn": ["farm.csv --model lotka-volterra --save prior.json"],
    "simulate": ["soybean --days 60", "maize-armyworm --days 30"],
    "analyze": ["rosenzweig-macarthur --sweep K=20:300", "soybean"],
    "control": [
        "maize --law lqr --target 6 --q 10,10 --r 1 --days 30",
        "maize --law lyapunov --target 6 --days 30",
        "soybean --law proportional --days 30",
        "soybean --law periodic --every 10 --days 30",
        "soybean --days 21",
    ],
    "game": ["soybean --target 20", "--payoffs [[1,0],[0,1]] [[0,1],[1,0]]"],
    "disease fit": ["cases.csv --model sir --days 14", "severity.csv --model logistic"],
    "disease import": ["reports.csv --db new.db --disease rust"],
    "disease imports": ["--db rust.db"],
    "disease export": ["--db rust.db --csv everything.csv"],
    "disease search": ["--db rust.db --near Castro/PR"],
    "disease alerts": ["--db rust.db --near Castro/PR --date 2023-12-12 --signal spores"],
    "disease undo": ["--db rust.db"],
    "systems": ["", "maize-armyworm"],
    "efficacy": ["plots.csv --control testemunha"],
    "weather": ["weather.csv --base 13"],
    "phenology": ["--system maize-armyworm --from 2026-02-10 --weather weather.csv"],
    "notebook create": ["Chácara --notebook new-farms.db"],
    "notebook farms": ["--notebook farms.db"],
    "notebook link": ["--notebook farms.db", "--view --notebook farms.db"],
    "notebook import": ["mites.csv --system greenhouse-mite --notebook farms.db"],
    "notebook export": ["farm.xlsx --notebook farms.db"],
    "notebook backup": ["copy.db --notebook farms.db"],
}
# Their keys are names that depend on the counts or on the models that were weighed.
_OPEN_TABLES = ("model_weights",)
# What the manual and the examples read from results. [] steps into a sequence or a mapping.
ATTRIBUTES = {
    "advise('field.csv', system='soybean', area=20, pack_size=5000)": """fields[].action
        fields[].risk_without fields[].plan.releases[].packs fields[].plan.releases[].firm""",
    "advise('maize.csv', system='maize-armyworm')": "fields[].decision fields[].agent",
    "phenology('maize-armyworm', '2026-02-10', stage='egg')": "stages[].stage stages[].start",
    "read_weather('weather.csv', base=13)": "degree_days.sum",
    "analyze('soybean')": "main_equilibrium.state[]",
    "control_law('maize', target=6, q=[10, 10], r=1, days=30)": """feedforward run.days
        run.states[] run.settling_time clipped.days clipped.states[] clipped.settling_time""",
    "disease_alerts('rust.db', near='Castro/PR', date='2023-12-12')": "to_dict to_html",
    "fit('example:ijui', method='period-means', period=37, amplitudes=(65, 15))": """
        fields[].parameters[].estimate fields[].statistics[] fields[].curve.days
        fields[].curve.values[] fields[].counts.days fields[].counts.pest fields[].counts.enemy""",
    "fit_epidemic('cases.csv', model='sir', population=500)": """series[].audpc
        series[].figures[].low series[].figures[].high series[].models[].name
        series[].models[].weight series[].models[].curve_days series[].models[].curve""",
    "forecast('field.csv', days=7, threshold=8)": "fields[].passing.risk fields[].density.q50",
    "game('soybean', target=20)": """equilibria[].payoffs row_payoffs.flat column_payoffs.flat
        path.pest path.enemy path.death_rate""",
    "load_scenario('soybean')": "parameters[] initial[]",
    "plan('soybean', days=14, every=7)": "total",
    "read_counts('example:ijui')": "fields[].days.tolist fields[].pest.tolist fields[].enemy",
    "search_occurrences('rust.db', near='Castro/PR')": "cases",
    "simulate('soybean', days=5)": "days states[] to_dict to_html _repr_html_",
}
PAGES = (
    "/",
    "/explore?model=soybean&law=lqr",
    "/occurrences",
    "/occurrences?view=fit&text=nowhere",
    "/occurrences?view=alerts",
    "/template.xlsx",
    "/efficacy",
    "/systems",
    "/systems/maize-armyworm",
    "/notebook/",
    "/notebook/worker.js",
    "/notebook/manifest.json",
    "/api",
    "/openapi.json",
)


def part(offers, requires=()):
    return {"offers": sorted(set(offers)), "requires": sorted(set(requires))}


def commands(names=COMMANDS):
    found = {}
    for name in names:
        with mock.patch.object(argparse.ArgumentParser, "print_help", autospec=True) as helped:
            with contextlib.suppress(SystemExit):
                main([name, "--help"])
            found |= dict(_parsers(name, helped.call_args.args[0]))
    return found


def _parsers(name, parser):
    offers, requires, place = [], [], 0
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for word, inner in action.choices.items():
                yield from _parsers(f"{name} {word}", inner)
        place += not action.option_strings
        spellings = action.option_strings or [f"argument {place}"]
        valued = " VALUE" if action.option_strings and action.nargs != 0 else ""
        offers += [spelling + valued for spelling in spellings]
        offers += [f"{spellings[-1]}={choice}" for choice in action.choices or ()]
        requires += spellings[:1] if action.required and action.nargs != "*" else []
    yield name, part(offers, requires)


def functions():
    found = {}
    for name in joaninha.__all__:
        public = getattr(joaninha, name)
        if inspect.isclass(public):
            found[name] = part(base.__name__ for base in public.__mro__)
        else:
            found[name] = _arguments(inspect.signature(public).parameters.values())
    return found


def _arguments(parameters):
    offers, requires = [], []
    for place, one in enumerate(parameters, 1):
        if one.kind is one.VAR_KEYWORD:
            for keywords in typing.get_args(one.annotation):
                offers += [
                    *keywords.__annotations__,
                    *map("{}=None".format, keywords.__annotations__),
                ]
            continue
        offers.append(one.name)
        if one.kind is one.POSITIONAL_OR_KEYWORD:
            offers.append(f"{one.name} as argument {place}")
        if one.default is one.empty:
            requires.append(one.name)
        else:
            offers.append(f"{one.name}={one.default!r}")
    return part(offers, requires)


def routes():
    description = create_app(Settings()).openapi()
    schemas, found = description["components"]["schemas"], {}
    for path, operations in description["paths"].items():
        for method, operation in operations.items():
            query = operation.get("parameters", [])
            asked = {
                "properties": {f"?{one['name']}": one["schema"] for one in query},
                "required": [f"?{one['name']}" for one in query if one["required"]],
            }
            body = _content(operation.get("requestBody"))
            inputs = [*_schema(asked, schemas), *_schema(body, schemas)]
            replies = [
                f"reply {status} {key}"
                for status in ("200", "422")
                for key, _ in _schema(_content(operation["responses"].get(status)), schemas)
            ]
            # A required key of an optional object is asked only of those who send that object.
            requires = [key for key, required in inputs if required and "." not in key]
            offers = [key for key, _ in inputs] + replies
            found[f"{method.upper()} {path}"] = part(offers, requires)
    return found


def _content(message):
    return (message or {}).get("content", {}).get("application/json", {}).get("schema", {})


def _schema(schema, schemas, path=""):
    """Each key and each listed value under `schema`, and whether it is required."""
    schema = schemas[schema["$ref"].rpartition("/")[2]] if "$ref" in schema else schema
    for option in schema.get("anyOf", ()):
        yield from _schema(option, schemas, path)
    if "items" in schema:
        yield from _schema(schema["items"], schemas, path)
    yield from ((f"{path}={choice}", False) for choice in schema.get("enum", ()))
    for key, inner in schema.get("properties", {}).items():
        own = f"{path}.{key}".lstrip(".")
        yield own, key in schema.get("required", ())
        yield from _schema(inner, schemas, own)


def page(client, address):
    """A page's status, and the names of its form's inputs."""
    reply = client.get(address)
    names = re.findall(r'<(?:input|select|textarea)\b[^>]*?\sname="([^"]+)"', reply.text)
    return part(names if reply.status_code == 404 else ["found", *names])


def fill(folder):
    """Put the files that the runs read into `folder`, which must be the current one for them."""
    shutil.copytree(INPUTS, folder, dirs_exist_ok=True)
    joaninha.import_occurrences(folder / "reports.csv", folder / "rust.db", disease="rust")
    notebook = ["--notebook", str(folder / "farms.db")]
    sheet = [str(folder / "maize.csv"), "--system", "maize-armyworm"]
    with contextlib.redirect_stdout(io.StringIO()):
        assert main(["notebook", "create", "Sítio", *notebook]) == 0
        assert main(["notebook", "import", *sheet, *notebook]) == 0


def json_keys(command):
    keys = []
    for run in RUNS[command]:
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            assert main(shlex.split(f"{command} {run} --json")) == 0, run
        keys += _keys(json.loads(printed.getvalue()))
    return part(keys)


def _keys(value, path=""):
    if isinstance(value, list):
        for item in value:
            yield from _keys(item, f"{path}[]")
    elif isinstance(value, dict) and not path.endswith(_OPEN_TABLES):
        for key, item in value.items():
            own = f"{path}.{key}".lstrip(".")
            yield own
            yield from _keys(item, own)


def attributes(call):
    result = eval(f"joaninha.{call}")
    return part(path for path in ATTRIBUTES[call].split() if _has(result, path))


def _has(value, path):
    try:
        for step in re.findall(r"\w+|\[\]", path):
            items = value.values() if isinstance(value, typing.Mapping) else value
            value = next(iter(items)) if step == "[]" else getattr(value, step)
    except (AttributeError, StopIteration, TypeError):
        return False
    return True


def survey():
    from starlette.testclient import TestClient

    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        fill(Path(folder))
        settings = Settings(db="rust.db", notebook="farms.db")
        with TestClient(create_app(settings), "http://127.0.0.1") as client:
            pages = {address: page(client, address) for address in PAGES}
        return {
            "commands": commands(),
            "functions": functions(),
            "routes": routes(),
            "pages": pages,
            "attributes": {call: attributes(call) for call in ATTRIBUTES},
            "json": {command: json_keys(command) for command in RUNS},
        }


if __name__ == "__main__":
    print(json.dumps(survey(), indent=1))
