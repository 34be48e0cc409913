"""Numbers and dates as people type them, and a form's values with the errors found in them."""

import math
import re
from collections.abc import Collection, Iterable
from datetime import date

from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Message
from joaninha.disease.records.query import as_date
from joaninha.tables.cells import quoted
from joaninha.web.refusals import RefusalError
from joaninha.web.wording import PageTranslator

_GROUPED = r"[1-9]\d{{0,2}}(?:[{thousands}]\d{{3}})+(?:[{decimal}]\d+)?"
_PLAIN = re.compile(r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?", re.ASCII)


def parse_number(text: str, lang: str | None) -> float:
    """Either decimal mark is accepted, and thousands separators where they leave no doubt.

    In Portuguese "1.500" may be 1500 or 1.5, like "1,500" in English, and is refused. With no
    `lang`, a lone mark is always the decimal one.
    """
    bare = "".join(text.removeprefix("R$").removesuffix("%").replace("−", "-").split())
    other_mark = {"pt": ".", "en": ","}.get(lang or "")
    if other_mark and re.fullmatch(rf"[1-9][0-9]{{0,2}}[{other_mark}][0-9]{{3}}", bare):
        raise JoaninhaError(
            "{text} can be read in two ways. Write {whole} or {fraction}.",
            text=quoted(text),
            whole=bare.replace(other_mark, ""),
            fraction=bare.rstrip("0").rstrip(other_mark).translate(str.maketrans(".,", ",.")),
        )
    if not _PLAIN.fullmatch(bare):
        for thousands, decimal in (".,", ",."):
            if re.fullmatch(_GROUPED.format(thousands=thousands, decimal=decimal), bare, re.ASCII):
                bare = bare.replace(thousands, "")
                break
    if not _PLAIN.fullmatch(bare) or not math.isfinite(value := float(bare.replace(",", "."))):
        raise JoaninhaError("{text} is not a number. Write it as 20 or 2.5.", text=quoted(text))
    return value


def parse_date(text: str) -> date:
    """Day first or ISO. A phone's number pad has no slash, so other separators pass too."""
    if parts := re.fullmatch(r"(\d{1,2})[-/., ](\d{1,2})[-/., ](\d\d|\d{4})", text) or re.fullmatch(
        r"(\d\d)(\d\d)(\d{4})", text
    ):
        day, month, year = parts.groups()
        written = f"{day}/{month}/{year if len(year) == 4 else '20' + year}"
    else:
        written = text
    try:
        return as_date(written, "")
    except JoaninhaError:
        raise JoaninhaError(
            "{text} is not a date. Write day/month/year, such as 31/01/2024.", text=quoted(text)
        ) from None


class Typed:
    """A reader returns None for an empty input, and for a faulty one, whose error it notes."""

    def __init__(self, pairs: Iterable[tuple[str, str]], tr: PageTranslator) -> None:
        self.values: dict[str, list[str]] = {}
        for name, value in pairs:
            if value.strip():
                self.values.setdefault(name, []).append(value)
        self.errors: dict[str, str] = {}
        self.status = 200
        self.tr = tr

    def text(self, name: str) -> str:
        return "".join(self.all(name)[-1:]).strip()

    def all(self, name: str) -> list[str]:
        return self.values.get(name, [])

    def choice(self, name: str, choices: Collection[str]) -> str | None:
        text = self.text(name)
        if text and text not in choices:
            self.fault(name, Message("{text} is not one of the choices.", text=quoted(text)))
        return text if text in choices else None

    def number(
        self,
        name: str,
        low: float = -math.inf,
        high: float = math.inf,
        *,
        grouped: bool = True,
        whole: bool = False,
    ) -> float | None:
        """In a `whole` number, as of insects, "100.000" and "100,000" leave no doubt."""
        if not (text := self.text(name)):
            return None
        if whole and re.fullmatch(r"[1-9][0-9]{0,2}[.,][0-9]{3}", text):
            text = text[:-4] + text[-3:]
        try:
            value = parse_number(text, self.tr.lang if grouped else None)
        except JoaninhaError as error:
            self.fault(name, error.message)
            return None
        if low <= value <= high:
            return value
        self.fault(name, Message("Give a value between {low} and {high}.", low=low, high=high))
        return None

    def date(self, name: str) -> date | None:
        try:
            return parse_date(self.text(name)) if self.text(name) else None
        except JoaninhaError as error:
            self.fault(name, error.message)
            return None

    def fault(self, name: str, message: Message, status: int = 422) -> None:
        self.errors.setdefault(name, self.tr(message))
        self.status = status

    def refuse(self, refusal: RefusalError, inputs: Collection[str]) -> None:
        """Beside its cause if that is among the page's `inputs`, or else under the name ""."""
        name = refusal.cause if refusal.cause and refusal.cause in inputs else ""
        self.fault(name, refusal.message, refusal.status)
