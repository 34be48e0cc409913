"""`@checked`: a public function's arguments, converted to their annotated types or refused.

Only the type is checked here. Whether a number is in range is for the function to say.
"""

import inspect
import math
import os
import reprlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import date
from functools import cache, wraps
from numbers import Number
from types import NoneType, UnionType
from typing import Any, Literal, ParamSpec, TypeVar, Union, get_args, get_origin

from joaninha.core import limits
from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Message, Parameter

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")

_UNFIT = (TypeError, ValueError, ArithmeticError)
_YES_OR_NO = {"true": True, "yes": True, "false": False, "no": False}
_DESCRIPTIONS = {
    bool: Message("True or False"),
    int: Message("a whole number"),
    float: Message("a number"),
    str: Message("text"),
    date: Message("a date"),
    os.PathLike: Message("a file's path"),
    Callable: Message("a function"),
}


def checked(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Make `function` take `days="21"`, `season=2023`, NumPy's numbers, and None for a default.

    What cannot be converted raises a `JoaninhaError` whose `parameter` is the argument's name.
    Keywords gathered by `**` are passed on as they came.
    """
    signature = cache(lambda: inspect.signature(function))

    @wraps(function)
    def call(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        try:
            bound = signature().bind(*args, **kwargs)
        except TypeError:
            return function(*args, **kwargs)  # Python's own complaint names the function.
        for name, value in bound.arguments.items():
            parameter = bound.signature.parameters[name]
            if parameter.kind not in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
                bound.arguments[name] = _argument(parameter, value)
        return function(*bound.args, **bound.kwargs)

    return call


def _argument(parameter: inspect.Parameter, value: object) -> object:
    default = parameter.default
    if value is default or parameter.annotation is parameter.empty:
        return value
    if value is None and default is not parameter.empty:
        return None if NoneType in _alternatives(parameter.annotation) else default
    if isinstance(value, Iterator) and not hasattr(value, "read"):
        value = list(value)  # It may be looked at more than once.
    is_seed = parameter.name == "seed"
    try:
        converted = _convert(parameter.annotation, _seed(value) if is_seed else value)
    except _UNFIT:
        if _is_blank(value) and _is_blank(default):
            return default
        raise _refusal(parameter, value) from None
    if is_seed and isinstance(converted, int) and converted < 0:
        limits.require_between(Parameter("seed"), converted, 0, 2**63 - 1)
    return converted


def _seed(value: Any) -> object:
    """NumPy's other seeds, such as a generator or a list of numbers, give a whole number."""
    if isinstance(value, list | tuple) or type(value).__module__.startswith("numpy.random"):
        from numpy.random import default_rng

        return default_rng(value).integers(2**53)
    return value


def _is_blank(value: object) -> bool:
    return value is None or (isinstance(value, str | tuple | list | dict | int) and not value)


def _alternatives(annotation: Any) -> tuple[Any, ...]:
    return get_args(annotation) if get_origin(annotation) in (Union, UnionType) else (annotation,)


def _kind(annotation: Any) -> Any:
    return get_origin(annotation) or annotation


def _convert(annotation: Any, value: Any) -> Any:
    """`value` itself if it is of the type, or else its first conversion that works."""
    options = _alternatives(annotation)
    kinds = [_kind(option) for option in options]
    if os.PathLike in kinds and isinstance(value, Number):
        # It would pass for text, and become the name of a file.
        options = tuple(option for option in options if option is not str)
    conversions = []
    # Mappings go last, since a list of two-letter names also reads as a list of pairs.
    for option in sorted(options, key=lambda option: _kind(option) in (Mapping, dict)):
        with suppress(*_UNFIT):
            conversions.append(_as(_kind(option), get_args(option), value))
            if conversions[-1] is value:
                return value
    if not conversions:
        raise TypeError
    return conversions[0]


def _as(kind: Any, inner: tuple[Any, ...], value: Any) -> Any:
    if kind in _SCALARS:
        return _SCALARS[kind](_without_numpy(value))
    if kind is Literal:
        choice = inner[inner.index(value)]
        return value if type(value) is type(choice) else choice
    if kind in (Mapping, dict):
        return _mapping(inner or (Any, Any), value)
    if kind in (Sequence, Iterable, list, tuple):
        return _sequence(kind, inner or (Any, ...), value)
    if kind is Any or not isinstance(kind, type) or kind.__module__.startswith("numpy"):
        return value  # Arrays, and what is not a class, are for the function to check.
    if getattr(kind, "_is_protocol", False):
        # One member is enough: a lazy data frame has columns, but no shape yet.
        fits = any(name in dir(value) for name in vars(kind) if not name.startswith("_"))
    else:
        fits = isinstance(value, kind)
    if not fits:
        raise TypeError
    return value


def _without_numpy(value: Any) -> Any:
    if type(value).__module__ != "numpy" or not hasattr(value, "item"):
        return value
    return (value.astype("datetime64[D]") if value.dtype.kind == "M" else value).item()


def _number(value: Any) -> float:
    if not isinstance(value, str) and not hasattr(value, "__float__"):
        raise TypeError
    number = float(value)
    if isinstance(value, str) and not math.isfinite(number):
        raise ValueError
    return value if isinstance(value, int | float) else number


def _whole_number(value: Any) -> int:
    if isinstance(value, int) or (isinstance(value, str) and value.strip().isdecimal()):
        return int(value)
    number = _number(value)
    if number != int(number):
        raise ValueError
    return int(number)


def _text(value: Any) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, bool):
        raise TypeError
    return str(_whole_number(value))


def _truth(value: Any) -> bool:
    if isinstance(value, str):
        value = _YES_OR_NO.get(value.strip().lower())
    return bool(_whole_number(value))


def _date(value: Any) -> date:
    return value if isinstance(value, date) else date.fromisoformat(value)


_SCALARS: dict[Any, Callable[[Any], object]] = {
    bool: _truth,
    int: _whole_number,
    float: _number,
    str: _text,
    date: _date,
}


def _mapping(inner: tuple[Any, ...], value: Any) -> Any:
    if isinstance(value, str):
        raise TypeError
    given = value if isinstance(value, Mapping) else dict(value)
    before = [part for pair in given.items() for part in pair]
    after = [_convert(inner[index % 2], part) for index, part in enumerate(before)]
    return given if _unchanged(before, after) else dict(zip(after[::2], after[1::2], strict=True))


def _sequence(kind: Any, inner: tuple[Any, ...], value: Any) -> Any:
    single = isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable)
    items = [value] if single else list(value)
    types = inner if kind is tuple and ... not in inner else inner[:1] * len(items)
    converted = [_convert(own, item) for own, item in zip(types, items, strict=True)]
    if not single and isinstance(value, kind) and _unchanged(items, converted):
        return value
    return tuple(converted) if kind is tuple else converted


def _unchanged(before: list[Any], after: list[Any]) -> bool:
    return all(old is new for old, new in zip(before, after, strict=True))


def _refusal(parameter: inspect.Parameter, value: object) -> JoaninhaError:
    name = Parameter(parameter.name)
    shown = f'"{value[:60]}"' if isinstance(value, str) else " ".join(reprlib.repr(value).split())
    options = [option for option in _alternatives(parameter.annotation) if option is not NoneType]
    if all(_kind(option) is Literal for option in options):
        return JoaninhaError(
            "{name} cannot be {value}. Choose from {choices}.",
            name=name,
            value=shown,
            choices=tuple(choice for option in options for choice in get_args(option)),
        )
    wanted = _description(parameter.annotation)
    return JoaninhaError(
        "{name} cannot be {value}. Give {wanted}.", name=name, value=shown, wanted=wanted
    )


def _description(annotation: Any) -> object:
    options = [option for option in _alternatives(annotation) if option is not NoneType]
    if os.PathLike in map(_kind, options):
        options = [option for option in options if option is not str]
    *others, last = map(_description_of_one, options)
    return Message("{others} or {last}", others=tuple(others), last=last) if others else last


def _description_of_one(annotation: Any) -> object:
    kind, inner = _kind(annotation), get_args(annotation)
    if kind is Literal:
        return tuple(f'"{choice}"' for choice in inner)
    if kind in (Mapping, dict):
        if not inner or inner[1] is Any:
            return Message("a dictionary")
        return Message("a dictionary with {item} for each name", item=_description(inner[1]))
    if kind is tuple and inner and ... not in inner:
        return Message("a tuple of ({items})", items=tuple(map(_description, inner)))
    if kind in (Sequence, Iterable, list, tuple) and inner:
        return Message("a list whose items are each {item}", item=_description(inner[0]))
    return _DESCRIPTIONS.get(kind) or Message("an object of type {name}", name=kind.__name__)
