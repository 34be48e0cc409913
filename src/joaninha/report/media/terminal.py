"""A document on the terminal."""

import re
from typing import TextIO

from rich import box
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from joaninha.report.document import (
    Bullets,
    Document,
    Heading,
    Headline,
    Paragraph,
    Table,
    unfolded,
)

_STYLES = {"plain": "bold", "good": "bold green", "caution": "bold yellow", "bad": "bold red"}
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")
_MAX_COLUMNS = 100


def printable(text: str) -> str:
    """Users' text without control characters, which a terminal would treat as commands."""
    return _CONTROL_CHARACTERS.sub(" ", text)


def print_document(document: Document, stream: TextIO, *, details: bool = False) -> None:
    """`Folded` blocks are printed only with `details`."""
    console = Console(file=stream, highlight=False)
    console.width = min(console.width, _MAX_COLUMNS) if console.is_terminal else _MAX_COLUMNS
    shown = unfolded(document.blocks) if details else document.blocks
    blocks = sorted(shown, key=lambda block: isinstance(block, Table) and block.closing)
    for position, block in enumerate(blocks):
        match block:
            case Headline(text, tone):
                console.print(_text(text, _STYLES[tone]))
            case Heading(text, level):
                if position:
                    console.print()
                console.print(_text(text, "bold underline" if level == 2 else "bold"))
            case Paragraph(text):
                console.print(_text(text))
            case Bullets(title, items, tone) if items:
                console.print()
                console.print(_text(title, _STYLES[tone]))
                console.print(_bullets(block))
            case Table():
                console.print()
                if block.caption:
                    console.print(_text(block.caption, "bold"))
                console.print(_table(block))


def _text(text: str, style: str = "") -> Text:
    return Text(printable(text), style=style)


def _bullets(block: Bullets) -> RichTable:
    grid = RichTable.grid(padding=(0, 1))
    grid.add_column()
    grid.add_column(overflow="fold")
    for item in block.items:
        grid.add_row("-", _text(item))
    return grid


def _table(block: Table) -> RichTable:
    table = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for column, header in enumerate(block.headers):
        table.add_column(
            _text(header),
            justify="left" if column in block.text_columns else "right",
            overflow="fold",
        )
    for row in block.rows:
        table.add_row(*map(_text, row))
    return table
