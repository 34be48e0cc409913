"""Text for users, kept as an English template and its values until a language is chosen.

Values are formatted by type: a float to three significant digits, a date in the local order, a
tuple as a list, a nested message in the same language. `{name:%}` shows a share as a percentage
and `{name:6}` asks for six significant digits.
"""

from collections.abc import Mapping
from string import Formatter


class Message:
    """A sentence that the report layer can translate. The template must be a string literal."""

    __slots__ = ("template", "values")

    def __init__(self, template: str, /, **values: object) -> None:
        self.template = template
        self.values: Mapping[str, object] = values

    def __str__(self) -> str:
        return _EnglishFormatter().vformat(self.template, (), self.values)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({str(self)!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Message) and str(self) == str(other)

    def __hash__(self) -> int:
        return hash(str(self))


class Notice(Message):
    """A warning or an assumption, with a stable code that programs can test for."""

    __slots__ = ("code",)

    def __init__(self, code: str, template: str, /, **values: object) -> None:
        super().__init__(template, **values)
        self.code = code


def rounded(value: float, digits: int = 3) -> float:
    """Round to significant digits, but never drop a digit of the whole part."""
    return float(round(value)) if 10**digits <= abs(value) < 1e15 else float(f"{value:.{digits}g}")


class _EnglishFormatter(Formatter):
    def format_field(self, value: object, format_spec: str) -> str:
        if isinstance(value, tuple | list):
            return ", ".join(self.format_field(item, format_spec) for item in value)
        if format_spec == "%" and isinstance(value, int | float):
            return f"{value:.0%}"
        if isinstance(value, float):
            return f"{rounded(value, int(format_spec or 3)):.15g}"
        return str(value)
