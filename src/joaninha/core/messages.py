"""Text for users, kept as an English template and its values until a language is chosen.

Values are formatted by type: a float to three significant digits, a date in the local order, a
tuple as a list, a nested message in the same language. `{name:%}` shows a share as a percentage
and `{name:6}` asks for six significant digits. `{@lead_time}` names an argument, which each front
end spells in its own way: a keyword in Python, a flag on the command line, a label on a page.
A sentence whose words depend on a number is a `Plural`.
"""

from collections.abc import Iterator, Mapping, Sequence
from string import Formatter
from typing import Any


class Parameter(str):
    """The name of a function's argument, as a value in a message."""

    __slots__ = ()


class Message:
    """A sentence that the report layer can translate. The template must be a string literal."""

    __slots__ = ("template", "values")

    def __init__(self, template: str, /, **values: object) -> None:
        self.template = template
        self.values: Mapping[str, object] = values

    def __str__(self) -> str:
        return _EnglishFormatter().vformat(self.template_for("en"), (), self.values)

    def template_for(self, locale: str) -> str:
        """The English template whose translation a reader of `locale` should see."""
        return self.template

    def parameters(self) -> Iterator[Parameter]:
        """The arguments that the message names, with the likeliest to be at fault first."""
        yield from (value for value in self.values.values() if isinstance(value, Parameter))
        for _, name, _, _ in Formatter().parse(self.template):
            if name and name.startswith("@"):
                yield Parameter(name[1:])
        for value in self.values.values():
            if isinstance(value, Message):
                yield from value.parameters()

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


class Bilingual(Message):
    """A name from a file that gives it in both languages, so that no catalogue is needed."""

    __slots__ = ("portuguese",)

    def __init__(self, template: str, portuguese: str, /) -> None:
        super().__init__(template)
        self.portuguese = portuguese

    def template_for(self, locale: str) -> str:
        return self.portuguese if locale.startswith("pt") else self.template


class Plural(Message):
    """A message with a singular and a plural form, as in "{number} visit" and "{number} visits".

    Both templates must be string literals, and each has its own translation. The reader's language
    decides which form fits `number`: it is "1.5 days" in English, but "1,5 dia" in Portuguese.
    """

    __slots__ = ("number", "singular")

    def __init__(self, singular: str, plural: str, /, number: float, **values: object) -> None:
        super().__init__(plural, number=number, **values)
        self.singular, self.number = singular, number

    def template_for(self, locale: str) -> str:
        from babel import Locale  # Imported here, so that `--help` does not wait for Babel.

        shown = rounded(float(self.number))
        # Babel's rule for Portuguese puts zero in the singular, but Brazilians write "0 visitas".
        is_singular = shown != 0 and Locale.parse(locale).plural_form(shown) == "one"
        return self.singular if is_singular else self.template


def rounded(value: float, digits: int = 3) -> float:
    """Round to significant digits, but never drop a digit of the whole part."""
    return float(round(value)) if 10**digits <= abs(value) < 1e15 else float(f"{value:.{digits}g}")


class MessageFormatter(Formatter):
    def get_value(self, key: int | str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> Any:
        if isinstance(key, str) and key.startswith("@"):
            return Parameter(key[1:])
        return super().get_value(key, args, kwargs)


class _EnglishFormatter(MessageFormatter):
    def format_field(self, value: object, format_spec: str) -> str:
        if isinstance(value, tuple | list):
            return ", ".join(self.format_field(item, format_spec) for item in value)
        if format_spec == "%" and isinstance(value, int | float):
            return f"{value:.0%}"
        if isinstance(value, float):
            return f"{rounded(value, int(format_spec or 3)):.15g}"
        return str(value)
