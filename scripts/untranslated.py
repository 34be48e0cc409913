"""List the messages that lack a Portuguese translation, as TOML lines to fill in.

Usage: python scripts/untranslated.py [FILE_OR_FOLDER ...]
"""

import ast
import json
import re
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path

from joaninha.report.translation import catalogue

PACKAGE = Path(__file__).resolve().parents[1] / "src" / "joaninha"
TEMPLATE_CALL = re.compile(r"""\btr\(\s*("(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')""")
TRANSLATED_KEYS = {"title", "meaning", "note", "label", "biologicals"}
# Which positional arguments of each call are templates.
TEMPLATE_PLACES = {
    "tr": (0,),
    "Message": (0,),
    "Notice": (1,),
    "Plural": (0, 1),
    "Option": (2,),
    "Input": (0,),
}
NOT_OURS = {"ValueError", "TypeError", "AttributeError", "KeyError", "RuntimeError", "OSError"}


def templates(place: Path = PACKAGE) -> Iterator[str]:
    """Every English template in code, page templates and shipped model files."""
    for file in [place] if place.is_file() else sorted(place.rglob("*")):
        if file.suffix == ".py":
            yield from _in_code(ast.parse(file.read_text(encoding="utf-8")))
        elif file.suffix == ".html":
            yield from map(ast.literal_eval, TEMPLATE_CALL.findall(file.read_text("utf-8")))
        elif file.suffix == ".toml" and "locale" not in file.parts:
            tables = tomllib.loads(file.read_text(encoding="utf-8"))
            yield from _in_table(tables)
            if tables.get("kind") in ("system", "crop"):  # A guide's source is shown to growers.
                yield from tables.get("sources", {}).values()


def _in_code(tree: ast.AST) -> Iterator[str]:
    for call in ast.walk(tree):
        if isinstance(call, ast.Call):
            name = ast.unparse(call.func).rpartition(".")[2]
            is_our_error = name.endswith("Error") and name not in NOT_OURS
            places = (0,) if is_our_error else TEMPLATE_PLACES.get(name, ())
            yield from _literals([arg for place, arg in enumerate(call.args) if place in places])
            if name == "Input":
                yield from _literals([one.value for one in call.keywords if one.arg == "hint"])


def _literals(nodes: list[ast.expr]) -> Iterator[str]:
    for node in nodes:
        if isinstance(node, ast.IfExp):
            yield from _literals([node.body, node.orelse])
        elif isinstance(node, ast.Constant) and isinstance(node.value, str):
            yield node.value


def _in_table(table: dict[str, object]) -> Iterator[str]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _in_table(value)
        elif isinstance(value, list):
            yield from (
                text for item in value if isinstance(item, dict) for text in _in_table(item)
            )
        elif key in TRANSLATED_KEYS and isinstance(value, str) and f"{key}_pt" not in table:
            yield value


if __name__ == "__main__":
    places = [Path(name) for name in sys.argv[1:]] or [PACKAGE]
    for template in dict.fromkeys(text for place in places for text in templates(place)):
        if template not in catalogue("pt"):
            print(f'{json.dumps(template, ensure_ascii=False)} = ""')
