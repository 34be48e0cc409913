"""A document as HTML: a self-contained page, or a fragment for the web app and notebooks."""

import base64
import re
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Literal, NamedTuple, TypeAlias

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from joaninha import __version__
from joaninha.report.document import Chart, Document, Table
from joaninha.report.drawing.charts import render
from joaninha.report.translation import Translator

TEMPLATES = Path(__file__).parent / "templates"

Screen: TypeAlias = Literal["wide", "narrow", "any"]

# Drawing each chart for both kinds of screen doubles a report's time and size.
_MOST_CHARTS_DRAWN_TWICE = 12
_LETTERS_ACROSS_A_PHONE = 35
_SVG_SIZE = re.compile(rb'width="([\d.]+)pt" height="([\d.]+)pt"')


class _Image(NamedTuple):
    address: str
    width: int
    height: int
    narrow: bool


def blocks_html(
    document: Document, tr: Translator, screen: Screen = "wide", links: Sequence[str] = ()
) -> Markup:
    """The blocks alone. They need `document.css` and an ancestor of the class `joaninha`.

    `links` are addresses for the rows of the closing table.
    """

    def images(chart: Chart) -> list[_Image]:
        variants = {"wide": [False], "narrow": [True], "any": [True, False]}[screen]
        return [_image(chart, tr, narrow) for narrow in variants]

    template = _environment().get_template("blocks.html")
    return Markup(template.render(blocks=document.blocks, images=images, links=links))


def page_html(document: Document, tr: Translator) -> str:
    """One printable page that needs no other file and no network."""
    screen: Screen = "any" if len(document.charts) <= _MOST_CHARTS_DRAWN_TWICE else "wide"
    return (
        _environment()
        .get_template("page.html")
        .render(
            title=document.title,
            lang=tr.locale.replace("_", "-"),
            blocks=blocks_html(document, tr, screen),
            footer=tr("Made with joaninha {version}.", version=__version__),
        )
    )


def notebook_html(document: Document, tr: Translator) -> str:
    return _environment().get_template("notebook.html").render(blocks=blocks_html(document, tr))


def _image(chart: Chart, tr: Translator, narrow: bool) -> _Image:
    svg = render([chart], tr, narrow=narrow)
    width, height = (round(float(points) * 4 / 3) for points in _SVG_SIZE.findall(svg)[0])
    address = "data:image/svg+xml;base64," + base64.b64encode(svg).decode()
    return _Image(address, width, height, narrow)


def _too_wide_for_a_phone(table: Table) -> bool:
    """Cells wrap between words, so a column is as wide as its longest word plus a gap."""
    columns = zip(table.headers, *table.rows, strict=False)
    widths = [max(map(len, " ".join(column).split()), default=0) + 1.2 for column in columns]
    return len(widths) > 4 or sum(widths) > _LETTERS_ACROSS_A_PHONE


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["kind"] = lambda block: type(block).__name__
    environment.tests["too_wide_for_a_phone"] = _too_wide_for_a_phone
    return environment
