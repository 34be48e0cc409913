"""Growers' sheets for the crop systems. The situations and their answers are model-labelled."""

from dataclasses import replace
from pathlib import Path

import joaninha
from joaninha.tables.formats.sources import Upload

SITUATIONS = Path(__file__).parent / "crops" / "situations"
VISITS = SITUATIONS.with_name("visits")


def situation(name):
    return joaninha.read_counts(SITUATIONS / f"{name}.csv")


def typed(text):
    return joaninha.read_counts(sheet_of(text))


def sheet_of(text):
    """A sheet whose rows are parted by ¶."""
    return Upload("typed.csv", "\n".join(row.strip() for row in text.split("¶")).encode())


def visit_answer(sheet, lang="en", **options):
    """The JSON of the first field of a typed sheet, or of one that is named in `VISITS`."""
    source = sheet_of(sheet) if "¶" in sheet else VISITS / f"{sheet}.csv"
    return joaninha.advise(source, **options).to_dict(lang)["fields"][0]


def up_to(sheet, visits):
    return replace(sheet, fields=(sheet.fields[0].first_visits(visits),))


def advice(sheet, system, lang="en", **options):
    """The JSON of the sheet's one field."""
    sheet = situation(sheet) if isinstance(sheet, str) else sheet
    return joaninha.advise(sheet, system=system, **options).to_dict(lang)["fields"][0]


def bought(field):
    return [one for one in field["plan"]["releases"] if one["firm"]]
