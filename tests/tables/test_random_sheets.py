"""A random table in a random dialect reads back; a damaged one raises only the product's error."""

import csv
import io
import random
from collections import defaultdict
from datetime import date, timedelta
from statistics import mean

import numpy as np
import pytest
import xlsxwriter
from tables.sheet_helpers import SHEETS
from tables.test_layouts import ONE_FIELD, TWO_FIELDS

from joaninha.core.errors import JoaninhaError
from joaninha.tables.counts.reader import Upload, read_counts

HEADERS = [
    ("field", "date", "point", "species", "count", "pest", "enemy"),
    ("Talhão", "Data", "Ponto", "Espécie", "Contagem", "Lagartas (nº/pano)", "Inimigos naturais"),
    ("Lote", "Fecha", "Muestra", "Especie", "Cantidad", "Pulgones", "Depredadores"),
    ("Plot", "Sample date", "Rep", "Taxon", "N", "Spodoptera frugiperda", "Trichogramma"),
]
MONTHS = (
    "jan fev mar abr mai jun jul ago set out nov dez",
    "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec",
)
DATE_SPELLINGS = [
    *(
        lambda day, pattern=pattern: day.strftime(pattern)
        for pattern in ("%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%m-%d-%y", "%Y%m%d")
    ),
    lambda day: f"{day.day}/{MONTHS[0].split()[day.month - 1]}/{day.year}",
    lambda day: f"{MONTHS[1].split()[day.month - 1]} {day.day}, {day.year}",
    lambda day: str((day - date(1899, 12, 30)).days),
]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]


def random_samples(rng):
    """Rows of (field, date, point, pest, enemy). The first day of the month is past 12."""
    start = date(rng.randint(1992, 2030), rng.randint(1, 12), rng.randint(13, 28))
    days = [start]
    for _ in range(rng.randint(3, 9)):
        days.append(days[-1] + timedelta(rng.randint(2, 20)))
    fields = rng.sample(["Sede", "São João", "7", "B-2", "Pivô 3, norte"], rng.randint(1, 3))
    points, digits = rng.choice([1, 1, 3]), rng.choice([0, 1, 2])

    def count():
        return round(rng.random() * rng.choice([5, 200, 3000]), digits)

    return [
        (field, day, point, count(), None if rng.random() < 0.1 and day != start else count())
        for field in fields
        for day in days
        for point in range(1, points + 1)
    ]


def laid_out(samples, rng):
    case = rng.choice([str, str, str.upper, str.lower])
    field, when, point, species, count, pest, enemy = map(case, rng.choice(HEADERS))
    layout = rng.choice(["wide", "wide", "written once", "long", "across"])
    if layout == "across":
        days = sorted({row[1] for row in samples})
        lines = defaultdict(list)
        for name, _, number, pests, enemies in samples:
            lines[name, number, pest].append(pests)
            lines[name, number, enemy].append(enemies)
        return [[field, point, species, *days], *([*key, *own] for key, own in lines.items())]
    header, rows = [field, when, point, pest, enemy], [list(row) for row in samples]
    if layout == "long":
        header = [field, when, point, species, count]
        rows = [[*row[:3], *pair] for row in rows for pair in ((pest, row[3]), (enemy, row[4]))]
    if layout == "written once":
        for row, above in zip(rows[1:], samples, strict=False):
            row[:2] = ["" if row[index] == above[index] else row[index] for index in (0, 1)]
    else:
        rng.shuffle(rows)
    order = rng.sample(range(5), 5)
    return [[row[index] for index in order] for row in (header, *rows)]


def as_text(rows, rng):
    separator, spell = rng.choice(",;\t|"), rng.choice(DATE_SPELLINGS)
    comma, missing = rng.random() < 0.5, rng.choice(["", "NA", "-", ".", "-999", "#DIV/0!"])
    pattern = rng.choice(["{:g}", "{:.2f}", "{:,.2f}"])

    def written(cell):
        if isinstance(cell, float):
            text = pattern.format(cell)
            return text.translate(str.maketrans(",.", ".,")) if comma else text
        return spell(cell) if isinstance(cell, date) else missing if cell is None else cell

    text, end = io.StringIO(), rng.choice(["\n", "\r\n", "\r"])
    text.write(rng.choice(["", "", f"sep={separator}{end}", f"# scouting{end}"]))
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    writer = csv.writer(text, delimiter=separator, lineterminator=end, quoting=quoting)
    writer.writerows([written(cell) for cell in row] for row in rows)
    return text.getvalue().encode(rng.choice(ENCODINGS))


def as_workbook(rows):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True, "default_date_format": "d/m/yy"}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return content.getvalue()


def check_round_trip(seed):
    rng = random.Random(seed)
    samples = random_samples(rng)
    rows = laid_out(samples, rng)
    margin, blank = [""] * rng.choice([0, 0, 2]), [""] * len(rows[0])
    above = rng.choice([[], [], [["Monitoramento 2023/24", *blank[1:]], blank]])
    below = rng.choice([[], [], [blank, ["Fonte: a fazenda", *blank[1:]]]])
    rows = [margin + row for row in (*above, *rows, *below)]
    content = as_workbook(rows) if rng.random() < 0.15 else as_text(rows, rng)
    counts = read_counts(Upload("random", content))
    assert counts.unread == ()
    assert {field.field for field in counts.fields} == {row[0] for row in samples}
    for field in counts.fields:
        own = [row for row in samples if row[0] == field.field]
        days = sorted({row[1] for row in own})
        assert [field.date_of(day) for day in field.days] == days
        for found, index in ((field.pest, 3), (field.enemy, 4)):
            seen = [[r[index] for r in own if r[1] == d and r[index] is not None] for d in days]
            np.testing.assert_allclose(found, [mean(values or [np.nan]) for values in seen])


@pytest.mark.parametrize("batch", range(4))
def test_a_random_table_in_a_random_dialect_reads_back(batch):
    for seed in range(100 * batch, 100 * batch + 100):
        check_round_trip(seed)


PIECES = [
    *';,\t|"\n\n #/.-:%()<=0123456789',
    *("", "NA", "Total", "média", "1e400", "-1", "9" * 30, "31/02/2024", "0001-01-01", "²", "٣"),
    *("Data", "dia", "Ano", "Mês", "semana", "field", "species", "P1", "P2", "event", "spray 80%"),
    *(
        "release 2",
        "Panos",
        "effort",
        "Lagartas",
        "grandes",
        "enemy",
        "\x00",
        "\ufeff",
        "{x}",
        "#2",
    ),
]
OPTIONS = [
    *[{}] * 8,
    *({"pest": name} for name in ("Lagartas", ["pest", "enemy"], "", "1")),
    *({"time": "Data"}, {"time": "Ano,Mês,Dia"}, {"field": "Data"}, {"enemy": "none"}),
    *({"effort": "Ponto"}, {"counts_are": "totals"}, {"time_unit": "years"}, {"date_order": "ymd"}),
]
TEXTS = [text.replace(" ¶ ", "\n") for text in (*ONE_FIELD.values(), *TWO_FIELDS.values())]
TEXTS.append("field,date,event,amount,kill\nA,13/01/24,release,2,\n,20/01/24,spray,,80\n")


def damaged(rng):
    if rng.random() < 0.1:
        content = bytearray(rng.choice(sorted(SHEETS.iterdir())).read_bytes())
        for _ in range(rng.randint(1, 5)):
            content[rng.randrange(len(content))] = rng.randrange(256)
        return Upload("fuzz", bytes(content[: rng.choice([None, rng.randrange(len(content))])]))
    text = rng.choice(TEXTS)
    for _ in range(rng.randint(0, 4)):
        start = rng.randrange(len(text) + 1)
        if rng.random() < 0.5:
            text = text[:start] + rng.choice(PIECES) + text[start + rng.choice([0, 1, 3, 30]) :]
        else:
            cell = rng.choice(text.replace(",", ";").replace("\n", ";").split(";")).strip()
            text = text.replace(cell or "\0", rng.choice(PIECES), rng.choice([1, -1]))
    return Upload("fuzz", text.encode())


def check_damaged(seed):
    """Whether the damaged sheet was still read."""
    rng = random.Random(seed)
    events = Upload("events", TEXTS[-1].encode()) if rng.random() < 0.5 else damaged(rng)
    try:
        counts = read_counts(
            damaged(rng), events=events if rng.random() < 0.15 else None, **rng.choice(OPTIONS)
        )
    except JoaninhaError as error:
        assert str(error)  # noqa: PT017
        return False
    assert counts.to_dict("pt")["fields"]
    for field in counts.fields:
        assert len(field.days) == len(field.pest) == len(field.enemy) > 0
        assert np.isfinite(field.days).all()
        assert (np.diff(field.days) > 0).all()
        assert not (np.isinf(field.pest) | (field.pest < 0)).any()
    return True


@pytest.mark.filterwarnings("error")
def test_only_the_products_error_escapes_from_a_damaged_sheet():
    read = sum(map(check_damaged, range(1500)))
    assert 200 < read < 1300
