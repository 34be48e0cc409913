"""The layouts of counts, read again as a disease's severity."""

import re

import pytest
from tables.sheet_helpers import upload
from tables.test_layouts import ONE_FIELD, OTHER, THREE, TWO_FIELDS

from joaninha.core.errors import JoaninhaError
from joaninha.tables.disease.series import read_series

PEST = re.compile(
    r"(?<![^\W_])(pest|praga|plaga|lagartas|aphids|orugas|thrips|pulgones|faw_larvae)(?![^\W_])",
    re.IGNORECASE,
)
# These name species, sum sizes, divide by cloths, or average points that a trial keeps apart.
ONLY_OF_COUNTS = re.compile(
    r"sugarcane|citrus|maize|mites|size|instars|nymphs|taxa|species|points|merged headers|effort"
    r"|quantity|encoding|their means|no enemy|no count|infected larvae|sums copied"
)


def as_disease(text):
    found = read_series(upload(PEST.sub("severity", text)), scale="percent").series
    return [((own.days - own.days[0]).tolist(), own.values.tolist()) for own in found]


@pytest.mark.parametrize("layout", [n for n in ONE_FIELD if not ONLY_OF_COUNTS.search(n)])
def test_one_series(layout):
    assert as_disease(ONE_FIELD[layout]) == [THREE[:2]]


@pytest.mark.parametrize("layout", [n for n in TWO_FIELDS if not ONLY_OF_COUNTS.search(n)])
def test_two_series_are_never_pooled(layout):
    assert as_disease(TWO_FIELDS[layout]) == [THREE[:2], OTHER[:2]]


@pytest.mark.parametrize(
    "text",
    [
        "Trat;Severidade 10 DAE;Severidade 17 DAE;AACPD ¶ A;15;40;192",
        "Plot,Planting date,sev_14,sev_21 ¶ A,2024-01-01,15,40",
        "Lote;Sev (%) 13/01/2024;Sev (%) 20/01/2024 ¶ A;15;40",
        "Trat;Sev 10 DAA;Inc 10 DAA;Sev 17 DAA;Inc 17 DAA ¶ A;15;50;40;90",
        "days,total,diseased ¶ 0,100,15 ¶ 7,50,20",
        "Fecha;Árboles evaluados;Árboles enfermos ¶ 13/01/2027;20;3 ¶ 20/01/2027;10;4",
        "dia;plantas sadias;plantas doentes ¶ 0;85;15 ¶ 7;30;20",
        "dia;n;incidência ¶ 0;100;15 ¶ 7;10;0 ¶ 7;40;20",
        "day,severity ¶ days,% ¶ 0,10-20 ¶ 7,40",
    ],
)
def test_ratings_and_denominators(text):
    (own,) = read_series(upload(text)).series
    assert ((own.days - own.days[0]).tolist(), own.values.tolist()) == ([0, 7], [15, 40])
    assert own.whole == 100


def test_the_denominator_can_be_named_or_turned_off():
    text = "day,frames,diseased ¶ 0,100,15 ¶ 7,50,20"
    assert read_series(upload(text), effort="frames").series[0].values.tolist() == [15, 40]
    kept = read_series(upload(text.replace("frames", "total")), effort="none")
    assert (kept.series[0].values.tolist(), kept.notices) == ([15, 20], ())


def test_one_population_stays_in_counts():
    (own,) = read_series(upload("day,total,infected ¶ 0,763,3 ¶ 1,763,8")).series
    assert (own.observed, own.values.tolist()) == ("infected", [3, 8])


def test_scores_need_their_range():
    with pytest.raises(JoaninhaError, match="scores, not per cent"):
        read_series(upload("dia;Nota ¶ 0;1 ¶ 7;3"))
    assert read_series(upload("dia;Severidade (escala 0-5) ¶ 0;1 ¶ 7;3")).series[0].whole == 5
