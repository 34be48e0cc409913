"""A document as HTML: a self-contained page, or a fragment for the web app and notebooks."""

import base64
from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from joaninha import __version__
from joaninha.report.charts import render
from joaninha.report.document import Chart, Document
from joaninha.report.translation import Translator

TEMPLATES = Path(__file__).parent / "templates"


def blocks_html(document: Document, tr: Translator) -> Markup:
    """The blocks alone. They need `document.css` and an ancestor of the class `joaninha`."""

    def chart_address(chart: Chart) -> str:
        return "data:image/svg+xml;base64," + base64.b64encode(render([chart], tr)).decode()

    template = _environment().get_template("blocks.html")
    return Markup(template.render(blocks=document.blocks, chart_address=chart_address))


def page_html(document: Document, tr: Translator) -> str:
    """One printable page that needs no other file and no network."""
    return (
        _environment()
        .get_template("page.html")
        .render(
            title=document.title,
            lang=tr.locale.replace("_", "-"),
            blocks=blocks_html(document, tr),
            footer=tr("Made with joaninha {version}.", version=__version__),
        )
    )


def notebook_html(document: Document, tr: Translator) -> str:
    return _environment().get_template("notebook.html").render(blocks=blocks_html(document, tr))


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
    return environment
