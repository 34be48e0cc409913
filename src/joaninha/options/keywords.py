"""`@with_options`: ties a public function to its rows of the table."""

import inspect
import textwrap
from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from joaninha.core.arguments import checked
from joaninha.core.messages import Parameter
from joaninha.options.checks import require_in_range
from joaninha.options.option import Option

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def with_options(
    options: Sequence[Option],
) -> Callable[[Callable[_Arguments, _Result]], Callable[_Arguments, _Result]]:
    """Do what `@checked` does, refuse numbers that are out of range, and complete the docstring.

    The docstring needs a "Returns:" section, and describes only the arguments that have no row.
    Keywords gathered by `**` are left for `Practice.updated` to check.
    """
    keywords = [option for option in options if not option.flag_only]

    def decorate(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
        named = inspect.signature(function).parameters
        ranges = {
            row.name: row.value for row in keywords if row.value.has_range and row.name in named
        }

        @wraps(function)
        def call(*args: Any, **kwargs: Any) -> _Result:
            for name, accepted in ranges.items():
                if kwargs.get(name) is not None:
                    require_in_range(accepted, Parameter(name), kwargs[name])
            return function(*args, **kwargs)

        entries = "\n".join(map(_docstring_entry, keywords))
        own_text = inspect.getdoc(function) or ""
        call.__doc__ = own_text.replace("\nReturns:", f"\nKeyword Args:\n{entries}\n\nReturns:")
        return checked(call)

    return decorate


def _docstring_entry(option: Option) -> str:
    text = f"{option.name}: {option.description()}"
    return textwrap.fill(text, 96, initial_indent=" " * 4, subsequent_indent=" " * 8)
