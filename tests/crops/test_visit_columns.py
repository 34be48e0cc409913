"""Headers as scouts write them go to the right pest, once. The answers are model-labelled."""

import pickle

import pytest
from crop_sheets import sheet_of, visit_answer

from joaninha import advise

SOY = {"crop": "soybean", "unit": "cloth"}


def counted(field):
    return {one["pest"]: one["value"] for one in field["pests"]}


@pytest.mark.parametrize(
    ("headers", "cells", "expected", "unchecked"),
    [
        (
            "Spodoptera;Ninfas grandes;Euschistus",
            "0;2,8;0",
            {"spodoptera": 0, "stink-bugs": 2.8},
            [],
        ),
        ("Tamanduá;Ninfas", "0;3", {"stem-weevil": 0, "stink-bugs": 3}, []),
        ("Mosca-branca adultos;Ninfas", "1;3", {"whitefly": 4}, []),
        ("Mosca-branca;Ninfas", "1;3", {"whitefly": 1}, ["Ninfas"]),
        ("Ninfas (3º ao 5º ínstar);E. heros", "1,8;0,6", {"stink-bugs": 2.4}, []),
        ("Percevejo-marrom;Outros percevejos", "1;3", {"stink-bugs": 4}, []),
        ("Percevejo-marrom;Percevejo-verde;Percevejos", "0,8;0,4;1,2", {"stink-bugs": 1.2}, []),
        ("Percevejo-marrom;Total de percevejos", "1;3", {"stink-bugs": 3}, []),
        ("Lagartas grandes;Lagartas (total)", "12;12", {"caterpillars": 12}, []),
        ("Lagartas grandes;Lagartas (total)", "6;11", {"caterpillars": 6}, ["Lagartas (total)"]),
        (
            "Lagartas pequenas;Lagartas grandes;Spodoptera;Total de lagartas",
            *("4;6;5;15", {"caterpillars": 6, "spodoptera": 5}, []),
        ),
        ("Percevejos;Grilos por ponto", "0;9", {"stink-bugs": 0}, ["Grilos por ponto"]),
        ("Percevejos;Observações", "0;achei ferrugem", {"stink-bugs": 0}, ["achei ferrugem"]),
        ("Percevejos;Observações", "0;sem ferrugem", {"stink-bugs": 0}, []),
    ],
)
def test_a_soybean_column_is_counted_once_for_its_own_pest(headers, cells, expected, unchecked):
    field = visit_answer(f"Data;Estádio;{headers} ¶ 13/01/2026;R5;{cells}", **SOY)
    assert (counted(field), field["unchecked"]) == (pytest.approx(expected), unchecked)


@pytest.mark.parametrize(
    ("header", "cell", "expected"),
    [
        ("Plantas com nota ≥ 3 (%)", 35, {"armyworm": 35}),
        ("Nota Davis", 5, {"davis-score": 5}),
        ("Lagarta-da-espiga (%)", 35, {}),
        ("Espigas atacadas (%)", 35, {}),
        ("Adultos (%)", 35, {}),
    ],
)
def test_only_the_whorl_s_damage_is_the_armyworm_s(header, cell, expected):
    field = visit_answer(f"Data;Estádio;{header} ¶ 13/01/2026;V4;{cell}", crop="maize")
    assert counted(field) == expected
    assert field["urgency"] == ("act" if expected else "watch")


def test_the_scores_of_single_plants_become_the_share_at_three_or_more():
    rows = [f"13/01/2026;V4;{plant};{score}" for plant, score in enumerate("0004500301", 1)]
    field = visit_answer(" ¶ ".join(["Data;Estádio;Planta;Davis", *rows]), crop="maize")
    assert (counted(field), field["urgency"]) == ({"armyworm": 30}, "act")


@pytest.mark.parametrize(
    ("stage", "decision", "said"),
    [("Floração", "control-now", "(2)"), ("bonita", "wait", "at a later one")],
)
def test_a_stage_in_words_is_understood_or_said_to_matter(stage, decision, said):
    field = visit_answer(f"Data;Estádio;Helicoverpa ¶ 13/01/2026;{stage};3", **SOY)
    assert (field["decision"], field["unchecked"] == []) == (decision, decision != "wait")
    assert said in field["advice"]


@pytest.mark.parametrize("options", [SOY, {"system": "soybean-stink-bug"}, {"crop": "citrus"}])
def test_a_remark_that_names_no_pest_is_not_kept_in_the_result(options):
    sheet = sheet_of("Data;Estádio;Percevejos;Obs ¶ 13/01/2026;R5;1;private words")
    assert b"private words" not in pickle.dumps(advise(sheet, **options))


def test_blank_points_are_pointed_out():
    rows = [f"13/01/2026;R5;{point};{3 if point == 1 else ''}" for point in range(1, 7)]
    field = visit_answer(" ¶ ".join(["Data;Estádio;Ponto;Percevejos", *rows]), **SOY)
    assert "blank at 5 of 6 points" in " ".join(field["warnings"])


@pytest.mark.parametrize(("last", "decision"), [(3.6, "control-now"), (3.3, "wait")])
def test_damage_that_creeps_up_is_not_old(last, decision):
    sheet = f"Dia;Entrenós brocados (%) ¶ 0;3,3 ¶ 15;3,3 ¶ 30;{str(last).replace('.', ',')}"
    assert visit_answer(sheet, crop="sugarcane")["decision"] == decision


def test_no_wasps_are_bought_for_bugs_that_nobody_saw():
    sheet = "Dia;Estádio;Lagartas grandes;Percevejos ¶ 0;R1;1;0 ¶ 7;R2;1; ¶ 14;R3;1; ¶ 21;R4;1;"
    field = visit_answer(sheet, **SOY)
    assert (field["agent"], field["not_counted"]) == (None, ["stink bugs"])
