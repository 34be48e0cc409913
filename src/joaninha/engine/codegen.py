"""A model's equations as the source of a Numba module.

Only numbers and positions reach the source: no name or text from a scenario file does.
"""

from collections.abc import Mapping

from joaninha.models.expressions import COMPARISONS, TIME, Expression, Operation
from joaninha.models.model import Model

_TEMPLATE = """\
import math

from numba import cfunc

from joaninha.engine.lanes import LANES, RATES_SIGNATURE, lane_exp


@cfunc(RATES_SIGNATURE, cache=True, error_model="numpy", fastmath={{"contract"}})
def rates(members, time, state, parameters, slope):
    for lane in range(members):
{body}
"""
_FORMS = {
    "neg": "(-{})",
    "if": "({1} if {0} != 0.0 else {2})",
    "exp": "lane_exp({})",
    "abs": "abs({})",
    "min": "min({}, {})",
    "max": "max({}, {})",
    **{name: f"math.{name}({{}})" for name in ("log", "sqrt", "sin", "cos", "tanh")},
    **{sign: f"({{}} {sign} {{}})" for sign in ("+", "-", "*", "/", "**")},
    **{sign: f"(1.0 if {{}} {sign} {{}} else 0.0)" for sign in COMPARISONS},
}


def rates_source(model: Model) -> str:
    """A state that cannot turn negative is held as its logarithm, with -inf for zero."""
    variables = {TIME: "t"}
    lines = ["t = time[lane]"]
    for row, name in enumerate(model.parameters):
        variables[name] = f"p{row}"
        lines.append(f"p{row} = parameters[{row} * LANES + lane]")
    for row, (name, per_capita) in enumerate(
        zip(model.states, model.per_capita_rates, strict=True)
    ):
        variables[name] = f"x{row}"
        lines.append(f"z{row} = state[{row} * LANES + lane]")
        lines.append(f"x{row} = z{row}" if per_capita is None else f"x{row} = lane_exp(z{row})")
    for row, per_capita in enumerate(model.per_capita_rates):
        rate = _code(model.equations[row] if per_capita is None else per_capita, variables)
        lines.append(f"f{row} = {rate}")
        if per_capita is not None:
            lines.append(f"f{row} = 0.0 if z{row} == -math.inf else f{row}")
        lines.append(f"slope[{row} * LANES + lane] = f{row}")
    return _TEMPLATE.format(body="\n".join(" " * 8 + line for line in lines))


def _code(expression: Expression, variables: Mapping[str, str]) -> str:
    if isinstance(expression, str):
        return variables[expression]
    if not isinstance(expression, Operation):
        return f"({float(expression)!r})"
    operands = [_code(operand, variables) for operand in expression.operands]
    match expression:
        case Operation("**", (_, float(power))) if power.is_integer() and 0 <= power <= 16:
            # A whole power compiles to multiplications.
            operands[1] = str(int(power))
    return _FORMS[expression.operator].format(*operands)
