"""A biological value with its origin and source, and what the three kinds of file share."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, TypeAlias

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator
from pydantic_core import PydanticKnownError as Fault

from joaninha.core.messages import Bilingual, Message

# Format 2 of systems, pests and agents added names by language and the origin "unconfirmed".
FORMAT_VERSION = 2
Origin: TypeAlias = Literal["published", "reported", "derived", "illustrative", "unconfirmed"]
Name: TypeAlias = Annotated[str, Field(min_length=1, max_length=200)]
Weight: TypeAlias = Annotated[float, Field(ge=0, le=1)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


class Value(Section):
    """`spread` is the standard deviation of its logarithm between fields. A bare number will do."""

    value: float
    origin: Origin = "illustrative"
    source: str = ""
    spread: Annotated[float, Field(ge=0, le=3)] = 0.0
    note: str = ""

    @model_validator(mode="before")
    @classmethod
    def _from_number(cls, given: Any) -> Any:
        return given if isinstance(given, dict | Value) else {"value": given}


def _between(low: float, high: float) -> AfterValidator:
    def check(given: Value) -> Value:
        if given.value < low:
            raise Fault("greater_than_equal", {"ge": low})
        if given.value > high:
            raise Fault("less_than_equal", {"le": high})
        return given

    return AfterValidator(check)


Positive: TypeAlias = Annotated[Value, _between(1e-9, 1e12)]
NotNegative: TypeAlias = Annotated[Value, _between(0, 1e12)]
Share: TypeAlias = Annotated[Value, _between(1e-6, 1)]
Celsius: TypeAlias = Annotated[Value, _between(-10, 50)]
Days: TypeAlias = Annotated[Value, _between(0.5, 365)]
DegreeDays: TypeAlias = Annotated[Value, _between(10, 10_000)]


class Labelled(Section):
    """`label_pt` is the label in Portuguese. Without it, our own labels are translated."""

    label: Name
    label_pt: Name | None = None

    @property
    def title(self) -> Message:
        if self.label_pt:
            return Bilingual(text(self.label).template, text(self.label_pt).template)
        return text(self.label)


class BiologyFile(Labelled):
    """`sources` holds the citations that values refer to by key."""

    format: Literal[1, 2] = 2
    name: Name
    sources: dict[str, str] = Field(default_factory=dict)

    def citation(self, value: Value) -> str:
        return self.sources.get(value.source, value.source)


def text(words: str) -> Message:
    """A file's words as a message: translated if they are ours, and never read as a template."""
    return Message(words.replace("{", "{{").replace("}", "}}"))


def values_in(part: object, path: str = "") -> Iterator[tuple[str, Value]]:
    """Every value of one file, under its key; the files that it refers to are left out."""
    if isinstance(part, Value):
        yield path, part
    elif isinstance(part, BaseModel) and not (path and isinstance(part, BiologyFile)):
        for key, inner in part:
            yield from values_in(inner, f"{path}.{key}" if path else key)
    elif isinstance(part, tuple):
        for number, inner in enumerate(part, start=1):
            name = getattr(inner, "name", None) or getattr(inner, "kind", number)
            yield from values_in(inner, f"{path}.{name}")
