from pathlib import Path

import numpy as np
import pytest

from joaninha.core.errors import JoaninhaError
from joaninha.report.translation import Translator
from joaninha.tables.counts.reader import Upload, read_counts

SHEETS = Path(__file__).parent / "data"
# Table 1 of Rafikov and Araújo.
IJUI = ([0, 6, 22, 29, 34], [35, 16, 114, 81, 32], [15, 9, 8, 22, 24])


def upload(text, name="counts.csv"):
    """Lines may be indented, or joined by " ¶ "."""
    lines = text.strip("\n").replace(" ¶ ", "\n").split("\n")
    return Upload(name, "\n".join(line.strip(" ") for line in lines).encode())


def read(text, **options):
    if "events" in options:
        options["events"] = upload(options["events"], "events.csv")
    return read_counts(upload(text), **options)


def refusal(text, **options):
    with pytest.raises(JoaninhaError) as caught:
        read(text, **options)
    return caught.value


def said(problem):
    """An error or a warning as the command prints it."""
    return Translator("en")(getattr(problem, "message", problem))


def visits(field):
    """Days, pest and enemy as lists, with None where not counted."""
    return tuple(
        [None if np.isnan(value) else round(value, 6) for value in values.tolist()]
        for values in (field.days, field.pest, field.enemy)
    )


def only_field(counts):
    assert len(counts.fields) == 1
    assert counts.unread == ()
    return visits(counts.fields[0])


def by_field(counts):
    return {field.field: visits(field) for field in counts.fields}


def codes(counts):
    return [notice.code for notice in counts.warnings]
