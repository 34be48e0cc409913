"""Reading and validating users' TOML files, with errors that say what to correct."""

import re
import tomllib
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Message

Layout = TypeVar("Layout", bound=BaseModel)


def read_tables(text: str, name: str, newest: int) -> dict[str, Any]:
    """Parse TOML text, and refuse a file whose `format` is later than `newest`."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    try:
        tables = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise _syntax_error(text, name, error) from None
    version = tables.get("format", newest)
    if isinstance(version, int) and version > newest:
        raise JoaninhaError(
            "{file} is in format {version}, from a newer joaninha. Update joaninha to open it.",
            file=name,
            version=version,
        )
    return tables


def validate(layout: type[Layout], tables: dict[str, Any], name: str) -> Layout:
    try:
        return layout.model_validate(tables)
    except ValidationError as error:
        fault = error.errors()[0]
        path = [f"#{part + 1}" if isinstance(part, int) else part for part in fault["loc"]]
        raise JoaninhaError(
            '{file}, key "{key}": {problem}',
            file=name,
            key=".".join(path).removesuffix(".value"),
            problem=_problem(fault),
        ) from None


def _syntax_error(text: str, name: str, error: Exception) -> JoaninhaError:
    place = re.search(r"at line (\d+)", str(error))
    lines = text.rstrip("\n").split("\n")
    number = min(int(place[1]), len(lines)) if place else len(lines)
    line = lines[number - 1].strip()[:120]
    problem = _decimal_comma(line) or (
        Message('"{line}" repeats a name. Keep one of the two.', line=line)
        if re.search("overwrite|twice", str(error))
        else Message(
            '"{line}" cannot be read. Write name = value, with formulas and text in straight '
            "quotes.",
            line=line,
        )
    )
    return JoaninhaError("{file}, line {line}: {problem}", file=name, line=number, problem=problem)


def _decimal_comma(text: str) -> Message | None:
    if found := re.search(r"(?<![\w.])\d+,\d+", text):
        return Message(
            '"{written}" has a decimal comma. In a scenario file, write {wanted}.',
            written=found[0],
            wanted=found[0].replace(",", "."),
        )
    return None


def _problem(fault: Any) -> Message:
    kind, given, bounds = fault["type"], str(fault["input"])[:60], fault.get("ctx", {})
    match kind:
        case "extra_forbidden":
            return Message("this key is not known here. Check its spelling and its section.")
        case "missing":
            return Message("this key is missing. Add it.")
        case "float_type" | "finite_number":
            return _decimal_comma(given) or Message(
                '"{given}" is not a number. Write one, without quotes.', given=given
            )
        case "int_type":
            return Message('"{given}" is not a whole number.', given=given)
        case "string_type":
            return Message("this must be text, in quotes.")
        case "greater_than":
            return Message("{given} must be above {bound}.", given=given, bound=bounds["gt"])
        case "greater_than_equal":
            return Message("{given} must be at least {bound}.", given=given, bound=bounds["ge"])
        case "less_than_equal":
            return Message("{given} must be at most {bound}.", given=given, bound=bounds["le"])
        case "literal_error":
            choices = tuple(re.findall(r"'([^']*)'", bounds["expected"]))
            return Message('"{given}" is not one of {choices}.', given=given, choices=choices)
    return Message("this has the wrong shape. Compare it with the example in the manual.")
