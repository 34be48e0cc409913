"""A result as blocks of translated text, tables and charts, for any medium to show."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, TypeAlias

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase

Tone: TypeAlias = Literal["plain", "good", "caution", "bad"]


@dataclass(frozen=True)
class Headline:
    """The answer, in a sentence."""

    text: str
    tone: Tone = "plain"


@dataclass(frozen=True)
class Heading:
    text: str
    level: Literal[2, 3] = 2


@dataclass(frozen=True)
class Paragraph:
    text: str


@dataclass(frozen=True)
class Bullets:
    """A titled list. An empty one is not shown."""

    title: str
    items: Sequence[str]
    tone: Tone = "plain"


@dataclass(frozen=True)
class Table:
    """Formatted cells. Columns listed in `text_columns` align left, the others right.

    A `closing` table is printed last on a terminal, so that it stays in view after long output.
    """

    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    caption: str = ""
    text_columns: Sequence[int] = (0,)
    closing: bool = False


@dataclass(frozen=True)
class Chart:
    """A chart, drawn only when it is shown. `caption` is also its text for screen readers."""

    draw: Callable[["FigureBase"], None]
    caption: str
    size: tuple[float, float] = (7.5, 4.0)


@dataclass(frozen=True)
class Folded:
    """Details that a web page collapses under `title`, and that a terminal shows on request.

    If `opened`, a web page starts with the details in view, and includes them when printed.
    """

    title: str
    blocks: Sequence["Block"]
    opened: bool = False


Block: TypeAlias = Headline | Heading | Paragraph | Bullets | Table | Chart | Folded


def unfolded(blocks: Sequence[Block]) -> list[Block]:
    return [
        inner
        for block in blocks
        for inner in (unfolded(block.blocks) if isinstance(block, Folded) else [block])
    ]


@dataclass(frozen=True)
class Document:
    title: str
    blocks: Sequence[Block]

    @property
    def charts(self) -> list[Chart]:
        return [block for block in unfolded(self.blocks) if isinstance(block, Chart)]
