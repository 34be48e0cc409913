"""Exact derivatives of equations, as expression trees of the same kind."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from joaninha.core.results import Floats
from joaninha.models.expressions import (
    COMPARISONS,
    TIME,
    Expression,
    Operation,
    apply,
    evaluate,
    substitute,
)
from joaninha.models.model import Model


def derivative(expression: Expression, name: str) -> Expression:
    """The partial derivative. A comparison counts as flat, and a corner takes one of its sides."""
    if not isinstance(expression, Operation):
        return float(expression == name)
    operator, operands = expression.operator, expression.operands
    slopes = [derivative(operand, name) for operand in operands]
    if operator in COMPARISONS or all(slope == 0 for slope in slopes):
        return 0.0
    first, last = operands[0], operands[-1]
    match operator:
        case "+":
            return _plus(*slopes)
        case "-":
            return _minus(*slopes)
        case "neg":
            return _minus(0.0, *slopes)
        case "*":
            return _plus(_times(slopes[0], last), _times(first, slopes[1]))
        case "/":
            squared = apply("**", last, 2.0)
            return _minus(_over(slopes[0], last), _over(_times(first, slopes[1]), squared))
        case "**":
            lower = _minus(last, 1.0)
            by_base = _times(last, first if lower == 1 else apply("**", first, lower))
            by_exponent = _times(expression, apply("log", first))
            return _plus(_times(by_base, slopes[0]), _times(by_exponent, slopes[1]))
        case "if":
            return apply("if", first, *slopes[1:])
        case "min":
            return apply("if", apply("<=", first, last), *slopes)
        case "max":
            return apply("if", apply("<=", last, first), *slopes)
    outer: Mapping[str, Expression] = {
        "exp": expression,
        "log": apply("/", 1.0, first),
        "sqrt": apply("/", 0.5, expression),
        "sin": apply("cos", first),
        "cos": apply("neg", apply("sin", first)),
        "tanh": apply("-", 1.0, apply("**", expression, 2.0)),
        "abs": apply("if", apply("<=", 0.0, first), 1.0, -1.0),
    }
    return _times(outer[operator], slopes[0])


@lru_cache(maxsize=256)
def derivatives(
    expressions: tuple[Expression, ...], names: tuple[str, ...]
) -> tuple[tuple[Expression, ...], ...]:
    """One row an expression, one column a name."""
    return tuple(tuple(derivative(part, name) for name in names) for part in expressions)


def evaluate_table(table: Sequence[Sequence[Expression]], values: Mapping[str, Any]) -> Floats:
    """Shape (rows, columns), after the shape that the values broadcast to."""
    shape = np.broadcast_shapes(*map(np.shape, values.values()))
    numbers = np.empty((*shape, len(table), len(table[0])))
    for row, entries in enumerate(table):
        for column, entry in enumerate(entries):
            numbers[..., row, column] = evaluate(entry, values)
    return numbers


def jacobian(
    model: Model, state: Any, parameters: Mapping[str, Any], by: tuple[str, ...] | None = None
) -> Floats:
    """The rates' derivatives by the states, or by the names in `by`. `state` has a row a state."""
    values = {**parameters, **dict(zip(model.states, state, strict=True)), TIME: 0.0}
    return evaluate_table(derivatives(model.equations, model.states if by is None else by), values)


def frozen_at(model: Model, day: float) -> Model:
    """The model with its rates held at what they are on one day."""
    if not model.depends_on_time:
        return model
    equations = tuple(substitute(rate, {TIME: float(day)}) for rate in model.equations)
    return Model(model.name, model.states, equations)


def _plus(left: Expression, right: Expression) -> Expression:
    if left == 0 or right == 0:
        return right if left == 0 else left
    if isinstance(right, Operation) and right.operator == "neg":
        return apply("-", left, *right.operands)
    return apply("+", left, right)


def _minus(left: Expression, right: Expression) -> Expression:
    if isinstance(left, float) and isinstance(right, float):
        return left - right
    if right == 0:
        return left
    if isinstance(right, Operation) and right.operator == "neg":
        return _plus(left, *right.operands)
    return apply("neg", right) if left == 0 else apply("-", left, right)


def _times(left: Expression, right: Expression) -> Expression:
    if left == 0 or right == 0:
        return 0.0
    if left == 1 or right == 1:
        return right if left == 1 else left
    if right == -1:
        return _minus(0.0, left)
    if isinstance(right, Operation) and right.operator == "neg":
        return apply("neg", _times(left, *right.operands))
    return apply("*", left, right)


def _over(left: Expression, right: Expression) -> Expression:
    return 0.0 if left == 0 else apply("/", left, right)
