"""Equations as trees of numbers, names and whitelisted operations. Nothing here runs code."""

import ast
import math
import re
import unicodedata
import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import reduce
from typing import Any, TypeAlias

import numpy as np

from joaninha.core import limits
from joaninha.core.errors import JoaninhaError, LimitError

TIME = "t"


@dataclass(frozen=True)
class Operation:
    operator: str
    operands: tuple["Expression", ...]


# A number, a name, or an operation.
Expression: TypeAlias = float | str | Operation

OPERATORS: Mapping[str, Callable[..., Any]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "**": np.power,
    "neg": np.negative,
    "<": lambda left, right: np.less(left, right) * 1.0,
    "<=": lambda left, right: np.less_equal(left, right) * 1.0,
    "if": lambda condition, then, otherwise: np.where(condition != 0, then, otherwise),
    "exp": np.exp,
    "log": np.log,
    "sqrt": np.sqrt,
    "sin": np.sin,
    "cos": np.cos,
    "tanh": np.tanh,
    "abs": np.abs,
    "min": np.minimum,
    "max": np.maximum,
}
COMPARISONS = ("<", "<=")

_ARITHMETIC = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "**"}
_ARGUMENT_COUNTS = dict.fromkeys(("exp", "log", "ln", "sqrt", "sin", "cos", "tanh", "abs"), 1) | {
    "step": 1,
    "min": 2,
    "max": 2,
    "pulse": 3,
}
# Python reserves this word, and ecology uses it.
_LAMBDA = "lambda_keyword"


def apply(operator: str, *operands: Expression) -> Operation:
    return Operation(operator, operands)


def pulse(value: Expression, start: Expression, end: Expression) -> Expression:
    """1 from `start` up to `end`, else 0."""
    return apply("*", apply("<=", start, value), apply("<", value, end))


def normal_name(name: str) -> str:
    """The name as the parser spells it, so that look-alike Unicode letters agree."""
    return unicodedata.normalize("NFKC", name)


def parse(text: str) -> Expression:
    """Read an equation's right-hand side. `^` is a power, as `**` is."""
    if len(text) > limits.MAX_EQUATION_LENGTH:
        raise LimitError(
            "it is longer than the limit of {limit} characters. Shorten it.",
            limit=limits.MAX_EQUATION_LENGTH,
        )
    source = " ".join(text.split()).translate(str.maketrans({"^": "**", "−": "-", "×": "*"}))
    # Python would read x² as the name x2, and drop whatever follows a #.
    source = source.replace("²", "**2").replace("³", "**3").replace("#", "?")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            tree = ast.parse(re.sub(r"\blambda\b", _LAMBDA, source), mode="eval")
        return _convert(tree.body, depth=1)
    except LimitError:
        raise
    except (SyntaxError, ValueError, RecursionError, MemoryError, OverflowError) as error:
        if comma := re.search(r"(?<![\w.])\d+,\d+", text):
            raise JoaninhaError(
                '"{written}" has a decimal comma. In a scenario file, write {wanted}.',
                written=comma[0],
                wanted=comma[0].replace(",", "."),
            ) from None
        if isinstance(error, JoaninhaError):
            raise
        raise JoaninhaError(
            '"{text}" is not a formula. Check the brackets, and write every product with *.',
            text=text[:120],
        ) from None


def names_in(expression: Expression) -> list[str]:
    """The names that it uses, in order of first appearance."""
    return list(dict.fromkeys(part for part in walk(expression) if isinstance(part, str)))


def walk(expression: Expression) -> Iterator[Expression]:
    yield expression
    if isinstance(expression, Operation):
        for operand in expression.operands:
            yield from walk(operand)


def evaluate(expression: Expression, values: Mapping[str, Any]) -> Any:
    """Its value for numbers or arrays. Overflow gives infinity or NaN, and no exception."""

    def value_of(part: Expression) -> Any:
        if isinstance(part, Operation):
            return OPERATORS[part.operator](*map(value_of, part.operands))
        return values[part] if isinstance(part, str) else part

    with np.errstate(all="ignore"):
        return value_of(expression)


def substitute(expression: Expression, replacements: Mapping[str, Expression]) -> Expression:
    if isinstance(expression, Operation):
        parts = (substitute(operand, replacements) for operand in expression.operands)
        return apply(expression.operator, *parts)
    return replacements.get(expression, expression) if isinstance(expression, str) else expression


def divided_by(expression: Expression, name: str) -> Expression | None:
    """The expression without a factor `name` that every term has, or None if one lacks it."""
    match expression:
        case str() if expression == name:
            return 1.0
        case 0.0:
            return 0.0
        case Operation("+" | "-" | "neg" as operator, operands):
            parts = [divided_by(operand, name) for operand in operands]
            kept = [part for part in parts if part is not None]
            return apply(operator, *kept) if len(kept) == len(parts) else None
        case Operation("*" | "/" as operator, (left, right)):
            if (part := divided_by(left, name)) is not None:
                return apply(operator, part, right)
            if operator == "*" and (part := divided_by(right, name)) is not None:
                return apply("*", left, part)
        case Operation("**", (base, float(power))) if base == name and power >= 1:
            return apply("**", base, power - 1)
    return None


def to_text(expression: Expression) -> str:
    """The expression as a user would write it. `parse` reads it back."""
    return ast.unparse(_to_syntax(expression))


def _convert(node: ast.expr, depth: int) -> Expression:
    if depth > limits.MAX_EQUATION_DEPTH:
        raise LimitError(
            "it nests more than the limit of {limit} operations. Simplify it.",
            limit=limits.MAX_EQUATION_DEPTH,
        )

    def convert(child: ast.expr) -> Expression:
        return _convert(child, depth + 1)

    match node:
        case ast.Constant(value=int(number) | float(number)) if math.isfinite(number):
            return float(number)
        case ast.Name(id=name):
            return "lambda" if name == _LAMBDA else name
        case ast.UnaryOp(op=ast.UAdd(), operand=operand):
            return convert(operand)
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            negated = convert(operand)
            return -negated if isinstance(negated, float) else apply("neg", negated)
        case ast.BinOp(left=left, op=operator, right=right) if type(operator) in _ARITHMETIC:
            result = apply(_ARITHMETIC[type(operator)], convert(left), convert(right))
            if result.operator == "**":
                _check_exponent(result.operands[1])
            return result
        case ast.Compare(left=left, ops=operators, comparators=others) if (
            all(isinstance(operator, ast.Lt | ast.LtE | ast.Gt | ast.GtE) for operator in operators)
            and len(operators) <= 2
        ):
            sides = [convert(side) for side in (left, *others)]
            tests = map(_comparison, operators, sides, sides[1:])
            return reduce(lambda first, second: apply("*", first, second), tests)
        case ast.BoolOp(op=operator, values=parts) if all(
            isinstance(part, ast.Compare | ast.BoolOp) for part in parts
        ):
            join = "*" if isinstance(operator, ast.And) else "max"
            # Nested, so that a long chain counts towards the limit of depth.
            rest = parts[1] if len(parts) == 2 else ast.BoolOp(operator, parts[1:])
            return apply(join, convert(parts[0]), convert(rest))
        case ast.IfExp(test=test, body=body, orelse=otherwise):
            return apply("if", convert(test), convert(body), convert(otherwise))
        case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
            return _bounded(_call(name, [convert(argument) for argument in arguments]))
    raise JoaninhaError(
        '"{text}" is not allowed. Use numbers, names, + - * / ^, < >, and these functions: '
        "{functions}.",
        text=ast.unparse(node)[:120],
        functions=tuple(_ARGUMENT_COUNTS),
    )


def _comparison(operator: ast.cmpop, left: Expression, right: Expression) -> Expression:
    if isinstance(operator, ast.Gt | ast.GtE):
        left, right = right, left
    return _bounded(apply("<" if isinstance(operator, ast.Lt | ast.Gt) else "<=", left, right))


def _bounded(expression: Expression) -> Expression:
    """`pulse` and `a < x < b` repeat an operand, so nesting them doubles the size each time."""
    if any(size > limits.MAX_EQUATION_LENGTH for size, _ in enumerate(walk(expression))):
        raise LimitError("it nests too many conditions. Simplify it.")
    return expression


def _call(name: str, arguments: list[Expression]) -> Expression:
    if name not in _ARGUMENT_COUNTS:
        raise JoaninhaError(
            '"{name}" is not a known function. For a product write {name}*(...). The functions '
            "are: {functions}.",
            name=name,
            functions=tuple(_ARGUMENT_COUNTS),
        )
    if len(arguments) != _ARGUMENT_COUNTS[name]:
        raise JoaninhaError(
            "{name}() is given {given} values and takes {wanted}.",
            name=name,
            given=len(arguments),
            wanted=_ARGUMENT_COUNTS[name],
        )
    if name == "step":
        return apply("<=", 0.0, *arguments)
    if name == "pulse":
        return pulse(*arguments)
    return apply("log" if name == "ln" else name, *arguments)


def _check_exponent(exponent: Expression) -> None:
    if not names_in(exponent) and not abs(evaluate(exponent, {})) <= limits.MAX_EXPONENT:
        raise LimitError(
            "the exponent {exponent} is past the limit of {limit}. Use a smaller one.",
            exponent=to_text(exponent)[:60],
            limit=limits.MAX_EXPONENT,
        )


def _to_syntax(expression: Expression) -> ast.expr:
    if isinstance(expression, str):
        return ast.Name(expression)
    if not isinstance(expression, Operation):
        size = abs(float(expression))
        number = ast.Constant(int(size) if size.is_integer() and size < 1e15 else size)
        return ast.UnaryOp(ast.USub(), number) if expression < 0 else number
    operator, parts = expression.operator, [_to_syntax(part) for part in expression.operands]
    for kind, symbol in _ARITHMETIC.items():
        if symbol == operator:
            return ast.BinOp(parts[0], kind(), parts[1])
    if operator in COMPARISONS:
        return ast.Compare(parts[0], [ast.Lt() if operator == "<" else ast.LtE()], parts[1:])
    if operator == "neg":
        return ast.UnaryOp(ast.USub(), parts[0])
    if operator == "if":
        return ast.IfExp(*parts)
    return ast.Call(ast.Name(operator), parts, [])
