"""Adding an effort, a finer time or a grouping gives the right reading, or a message naming it."""

import random
from datetime import date, timedelta

import pytest
from tables.sheet_helpers import said

from joaninha.core.errors import JoaninhaError
from joaninha.tables.counts.reader import Upload, read_counts
from joaninha.tables.disease.series import read_series

HEADERS = {
    "effort": "Frames; Árvores avaliadas; Frutos revisados; Plants per plot; Sample area (m2); N; "
    "Search time (min); Nº de bandejas; hojas; n_units; Sample size; Tamanho da parcela (m2); "
    "Unidades amostrais; Sample; Heads checked; Row length (m); Area searched; Hours",
    "finer time": "W; KW; SE; Quinzena; Round; Visita; Periodo; wk_no; Avaliação; Census; Pentad",
    "grouping": "Tipo de armadilha; trap_type; Lure; Método; Side; Estrato; Trap colour; Unidade; "
    "Position; Manejo do solo; Scout; Bloco; Zone; Sistema; Canopy; Station",
}
VALUE_HEADERS = {
    "counts": ["Aphids", "Lagartas", "Trips", "Mariposas"],
    "disease": ["diseased", "plantas doentes", "infected"],
}


def nonsense(rng):
    return "".join(rng.choice("bcfgjkvxz") + rng.choice("aeiou") for _ in range(3))


def with_added_column(kind, rng):
    """The time's header, rows of (time, added cell, value), and each group's right values."""
    start = date(2024, rng.randint(1, 12), 13)
    days = [start + timedelta(7 * visit) for visit in range(rng.randint(3, 7))]
    levels = [rng.randint(2, 6) for _ in days]
    if kind == "effort":
        efforts = [rng.choice([10, 20, 40, 50]) for _ in days[2:]] + [30, 60]
        rows = list(zip(days, efforts, levels, strict=True))
        return "date", rows, [[level / effort for _, effort, level in rows]]
    if kind == "finer time":
        weeks = [(year, week) for year in (2021, 2022) for week in range(1, len(days) + 1)]
        weeks = weeks[: len(weeks) - rng.randint(0, 1)]
        rows = [(year, week, rng.randint(1, 50)) for year, week in weeks]
        return "year", rows, [[value for *_, value in rows]]
    labels = rng.choice([("north", "south"), ("alto", "baixo", "médio"), ("yellow", "blue")])
    groups = [[level * 4**number for level in levels] for number in range(len(labels))]
    if rng.random() < 0.5:
        groups[0].pop()
    rows = [
        (day, label, value)
        for label, values in zip(labels, groups, strict=True)
        for day, value in zip(days, values, strict=False)
    ]
    return "date", rng.sample(rows, len(rows)), groups


def reading(reader, sheet, options):
    """Each field's or series' values, and all that was said."""
    try:
        if reader == "counts":
            counts = read_counts(sheet, **options)
            return [field.pest.tolist() for field in counts.fields], counts.warnings
        found = read_series(sheet)
    except JoaninhaError as error:
        return [], [error]
    return [(own.values / (own.whole or 1)).tolist() for own in found.series], found.notices


@pytest.mark.parametrize("reader", VALUE_HEADERS)
@pytest.mark.parametrize("kind", HEADERS)
def test_an_added_column_is_used_or_named(kind, reader):
    for seed in range(120):
        rng = random.Random(seed)
        header = rng.choice([*HEADERS[kind].split("; "), nonsense(rng), nonsense(rng)])
        time, rows, right = with_added_column(kind, rng)
        order = rng.sample(range(3), 3)
        lines = [(time, header, rng.choice(VALUE_HEADERS[reader])), *rows]
        text = "\n".join(";".join(str(line[index]) for index in order) for line in lines)
        options = rng.choice([{}, {"enemy": "none"}])
        found, messages = reading(reader, Upload("sheet", text.encode()), options)
        named = any(f'"{header}"' in said(message) for message in messages)
        whole = [[value for values in found for value in values]] if len(right) == 1 else found
        assert named or sorted(whole) == [pytest.approx(own) for own in sorted(right)], text


def test_ordinary_columns_raise_no_doubt():
    rng = random.Random(1)
    rows = [
        f"{13 + 7 * visit}/01/2024;{point};V{visit + 2};{25 + visit};Ana;{rng.randint(0, 9)}"
        for visit in range(3)
        for point in range(1, 9)
    ]
    text = "\n".join(["Data;Ponto;Estádio;Temperatura;Técnico;Lagartas", *rows])
    assert read_counts(Upload("sheet", text.encode())).warnings == ()
