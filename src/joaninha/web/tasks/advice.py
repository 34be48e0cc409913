"""Advice, forecasts, backtests and priors, and the pages and files that show a piece of advice."""

import contextlib
import json
import pickle
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from importlib.resources import files
from itertools import takewhile
from typing import Any, TypeVar

from markupsafe import Markup

from joaninha.advice.advising import Advice, advise, is_by_crop
from joaninha.core.errors import JoaninhaError
from joaninha.core.limits import WEATHER_BEFORE
from joaninha.core.results import Result
from joaninha.data.counts import Counts
from joaninha.inference.history_file import history_json
from joaninha.inference.learning import learn
from joaninha.report.advice.view import ranked_by_risk
from joaninha.report.document import Document, Heading, Headline, Table
from joaninha.report.media.html import Screen, blocks_html, page_html
from joaninha.report.plans.schedule_entries import chat_message
from joaninha.report.plans.schedule_files import available_formats, schedule_file
from joaninha.report.present import describe, json_document
from joaninha.tables.formats.sources import Upload
from joaninha.tables.weather.readings import Credit
from joaninha.weather.record import Weather
from joaninha.web.refusals import RefusalError, refusal_of
from joaninha.web.tasks.sheets import Sheet, read, read_history
from joaninha.web.tasks.temperatures import Temperatures, weather_for
from joaninha.web.wording import PageTranslator
from joaninha.web.worker import report_progress

Answer = TypeVar("Answer")

EXAMPLE_CROP = "soybean"


@dataclass(frozen=True)
class Question:
    """`options` are keywords of `advise`; its `crop` or `system` is a shipped one's name."""

    sheet: Sheet
    options: Mapping[str, Any]
    temperatures: Temperatures = field(default_factory=Temperatures)


@dataclass(frozen=True)
class Display:
    """One field of the advice, by its rank in risk, for one reader."""

    lang: str
    screen: Screen
    rank: int = 1


@dataclass(frozen=True)
class Shown:
    display: Display
    overview: Markup
    title: str
    blocks: Markup
    message: str


@dataclass(frozen=True)
class Finished:
    """The server keeps `packed` without opening it, and hands it back to a worker when asked."""

    packed: bytes
    fields: int
    formats: tuple[str, ...]
    first: Shown
    credits: tuple[Credit, ...] = ()

    @property
    def size(self) -> int:
        return len(self.packed) + len(self.first.blocks) + len(self.first.overview)


def example() -> Sheet:
    name = "soybean-visit.csv"
    lines = (files("joaninha") / "examples" / name).read_text(encoding="utf-8").splitlines()
    cells = "\n".join(line for line in lines if not line.startswith("#"))
    return Sheet(Upload(name, cells.encode()), crop=EXAMPLE_CROP, is_visit=True)


def for_api(function: Callable[..., Result], question: Question, lang: str) -> dict[str, Any]:
    return json_document(_answer(function, question)[0], lang)


def learn_for_api(question: Question, lang: str) -> dict[str, Any]:
    prior, _ = _answer(learn, question)
    return json_document(prior, lang) | {"prior": history_json(prior)}


def advise_for_page(question: Question, lang: str, screen: Screen) -> Finished:
    advice, weather = _answer(advise, question)
    formats = ("html", *available_formats(advice), "json")
    first, thanks = _show(advice, Display(lang, screen)), weather.credits if weather else ()
    return Finished(pickle.dumps(advice), len(advice.fields), formats, first, thanks)


def show(packed: bytes, display: Display) -> Shown:
    return _show(pickle.loads(packed), display)


def download(packed: bytes, file_format: str, lang: str) -> bytes:
    advice, tr = pickle.loads(packed), PageTranslator(lang)
    if file_format == "html":
        return page_html(describe(advice, tr), tr).encode()
    if file_format == "json":
        return json.dumps(json_document(advice, lang), ensure_ascii=False, indent=1).encode()
    return schedule_file(advice, file_format, tr)


def _answer(function: Callable[..., Answer], question: Question) -> tuple[Answer, Weather | None]:
    counts = read(question.sheet)
    by_crop = question.sheet.is_visit and is_by_crop(counts, question.options)
    history = read_history(question.sheet, by_crop=by_crop)
    weather = weather_for(question.temperatures, *_period(counts, question.options.get("start")))
    options = {**question.options, **({} if history is None else {"history": history})}
    try:
        answer = function(counts, weather=weather, workers=1, progress=report_progress, **options)
    except JoaninhaError as error:
        past = question.sheet.history
        if past and error.message.values.get("file") == getattr(history, "source", past.name):
            raise RefusalError(error.message, "history") from None
        raise refusal_of(error) from None
    return answer, weather


def _period(counts: Counts, start: date | None) -> tuple[date | None, date | None]:
    """The days whose weather matters, up to the last visit."""
    visits: list[date] = []
    for one in counts.fields:
        with contextlib.suppress(OverflowError):
            if zero := one.day_zero or start:
                first, last = (zero + timedelta(days=float(one.days[at])) for at in (0, -1))
                visits += [first - WEATHER_BEFORE, last]
    return min(visits, default=None), max(visits, default=None)


def _show(advice: Advice, display: Display) -> Shown:
    """Only the chosen field is drawn: the charts of a hundred would take a minute."""
    tr = PageTranslator(display.lang)
    ranked = ranked_by_risk(advice)
    overview = Markup()
    if len(ranked) > 1:
        opening = takewhile(lambda one: not isinstance(one, Heading), describe(advice, tr).blocks)
        leading = [block for block in opening if isinstance(block, Headline | Table)]
        links = [f"?field={rank}" for rank in range(1, len(ranked) + 1)]
        overview = blocks_html(Document("", leading), tr, links=links)
    chosen = replace(advice, fields=(ranked[display.rank - 1],))
    document = describe(chosen, tr)
    blocks = blocks_html(document, tr, display.screen)
    return Shown(display, overview, document.title, blocks, chat_message(chosen, tr))
