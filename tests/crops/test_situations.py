"""Each made-up sheet gets the answer that the guides call for."""

import re

import pytest
from crop_sheets import SITUATIONS, advice, bought, situation, typed, up_to

import joaninha
from joaninha import JoaninhaError

MAIZE, CANE = "maize-armyworm", "sugarcane-borer"
SOY, BUGS = "soybean-caterpillars", "soybean-stink-bug"
ANSWERS = [
    ("maize-trap", MAIZE, {}, "release", "trichogramma-pretiosum", 100_000),
    ("maize-attacked", MAIZE, {}, "apply", "bt", None),
    ("maize-season", MAIZE, {}, "wait", None, None),
    ("sugarcane-above", CANE, {}, "release", "cotesia-flavipes", 6_000),
    ("sugarcane-quiet", CANE, {}, "wait", None, None),
    ("soybean-quiet", SOY, {}, "wait", None, None),
    ("soybean-small-larvae", SOY, {}, "wait", None, None),
    ("soybean-above", SOY, {}, "apply", "bt", None),
    ("soybean-collapse", SOY, {}, "wait", None, None),
    ("soybean-season", SOY, {}, "wait", None, None),
    ("stink-bug-first-adults", BUGS, {}, "release", "telenomus-podisi", 6_500),
    ("stink-bug-above", BUGS, {}, "control-now", None, None),
    ("citrus", "citrus-aphid", {"threshold": 30}, "wait", None, None),
    (
        "mite-first-release",
        "greenhouse-mite",
        {"threshold": 10},
        "release",
        "phytoseiulus-macropilis",
        None,
    ),
]
each_answer = pytest.mark.parametrize(
    ("name", "system", "options", "decision", "agent", "per_ha"),
    ANSWERS,
    ids=[a[0] for a in ANSWERS],
)


@each_answer
def test_the_answer_is_right_under_six_seeds(name, system, options, decision, agent, per_ha):
    fields = [advice(name, system, seed=seed, **options) for seed in range(6)]
    assert {(one["decision"], one["agent"]) for one in fields} == {(decision, agent)}
    assert {tuple(one["per_ha"] for one in bought(field)) for field in fields} == {
        (per_ha,) if agent else ()
    }
    doses = [sum(one["amount"] for one in bought(field)) for field in fields]
    assert max(doses) <= 1.1 * min(doses)


@each_answer
@pytest.mark.parametrize("lang", ["en", "pt"])
def test_a_grower_reads_three_lines_and_no_jargon(
    cli, lang, name, system, options, decision, agent, per_ha
):
    words = [SITUATIONS / f"{name}.csv", "--system", system, "--lang", lang]
    words += [part for key, value in options.items() for part in (f"--{key}", value)]
    field, text = advice(name, system, lang, **options), cli("advise", *words).text
    assert next(iter(field)) == "decision"
    assert len(field["headline"].split()) <= 30
    assert text.startswith(" ".join(field["lines"]))
    assert len(text.split()) < 130
    assert not re.search(r"--|futur|pest-days|lotka|posterior", text, re.IGNORECASE)


def test_the_trap_calls_for_wasps_as_soon_as_they_can_be_delivered():
    field = advice("maize-trap", MAIZE, "pt", lead_time=6, area=12)
    (release,) = bought(field)
    assert (release["day"], release["order_by"], release["packs"]) == (16, 10, 12)
    assert field["headline"].startswith(
        "Libere Trichogramma pretiosum em 24/02: 100.000 por hectare"
    )
    assert field["guide"] | {"level": 3, "unit": "trap", "reached": True} == field["guide"]
    assert "Embrapa" in field["guide"]["source"]
    assert "sem tratar" in field["lines"][2]


def test_recorded_releases_count_and_falling_larvae_end_in_a_wait():
    sheet = situation("maize-season")
    assert [event.per_ha for event in sheet.fields[0].events] == [100_000] * 3
    for visits in range(5, 9):
        assert advice(up_to(sheet, visits), MAIZE)["decision"] == "wait"
    # The third release, made after the fourth count, shows in the larvae a week later.
    released = up_to(sheet, 4)
    text = (SITUATIONS / "maize-season.csv").read_text(encoding="utf-8").splitlines()[:5]
    plain = typed("¶".join([*text[:4], text[4].replace("liberação 100000/ha", "")]))
    after, without = (
        joaninha.forecast(one, system=MAIZE, days=8).fields[0].density.q50[-1]
        for one in (released, plain)
    )
    assert after < 0.95 * without


def test_a_mild_season_buys_nothing():
    sheet = situation("soybean-season")
    fields = [advice(up_to(sheet, visits), SOY) for visits in range(1, 12)]
    assert [(one["decision"], bought(one)) for one in fields] == [("wait", [])] * 11


def test_small_larvae_are_told_from_large_and_the_virus_gets_its_turn():
    field = advice("soybean-small-larvae", SOY)
    assert (field["guide"]["value"], field["guide"]["level"], field["guide"]["reached"]) == (
        3,
        20,
        False,
    )
    # Small larvae take 120 degree-days above 11 °C, so half of them need 4.3 days at 25 °C.
    assert "By 2 Jan, half of today's small larvae will be large" in field["lines"][1]
    assert "AgMNPV" in field["lines"][2]


@pytest.mark.parametrize(
    ("system", "sheet", "decision", "agent"),
    [
        (
            SOY,
            "date,small larvae per cloth,large larvae per cloth ¶ 2026-12-14,19,2",
            "apply",
            "agmnpv",
        ),
        (
            SOY,
            "date,small larvae per cloth,large larvae per cloth ¶ 2026-12-14,15,9",
            "apply",
            "bt",
        ),
        (
            SOY,
            "date,small larvae per cloth,large larvae per cloth ¶ 2026-12-14,4,20",
            "apply",
            "bt",
        ),
        (SOY, "date,stage,larvae per cloth,defoliation % ¶ 2026-12-14,V5,9,22", "wait", None),
        (SOY, "date,stage,larvae per cloth,defoliation % ¶ 2026-12-14,R4,9,22", "apply", "bt"),
        (MAIZE, "date,moths per trap ¶ 2027-02-18,3", "release", "trichogramma-pretiosum"),
        (
            MAIZE,
            "date,moths per trap per night ¶ 2027-02-18,1.5",
            "release",
            "trichogramma-pretiosum",
        ),
        (MAIZE, "date,moths per trap ¶ 2027-02-18,2", "wait", None),
        (MAIZE, "date,stage,plants attacked % ¶ 2027-02-18,V4,13", "wait", None),
        (MAIZE, "date,stage,plants attacked % ¶ 2027-02-18,V10,13", "apply", "bt"),
        (MAIZE, "date,stage,plants attacked % ¶ 2027-02-18,V4,85", "control-now", None),
        (CANE, "date,borers per ha ¶ 2026-12-20,1200", "release", "cotesia-flavipes"),
        (CANE, "date,borers per ha ¶ 2026-12-20,400", "wait", None),
        (BUGS, "date,stage,stink bugs per cloth ¶ 2027-01-20,R5,2.5", "control-now", None),
        (
            BUGS,
            "date,stage,stink bugs per cloth ¶ 2027-01-20,V6,2.5",
            "release",
            "telenomus-podisi",
        ),
        (BUGS, "date,stage,stink bugs per cloth ¶ 2027-01-20,R1,0", "wait", None),
    ],
)
def test_one_visit_gets_the_guide_s_answer(system, sheet, decision, agent):
    field = advice(typed(sheet), system)
    assert (field["decision"], field["agent"]) == (decision, agent)


def test_the_sowing_date_stands_in_for_the_crop_stage():
    sheet = typed("date,plants attacked % ¶ 2027-03-20,13")
    young, old = (advice(sheet, MAIZE, sown=day)["guide"] for day in ("2027-03-01", "2027-02-01"))
    assert [(one["level"], one["reached"]) for one in (young, old)] == [(20, False), (10, True)]
    assert "crop-stage-missing" in advice(sheet, MAIZE)["warning_codes"]


def test_the_user_s_threshold_replaces_the_guide_s():
    field = advice("stink-bug-above", BUGS, threshold=9)
    assert (field["guide"]["level"], field["decision"]) != (2, "control-now")
    assert advice("soybean-quiet", SOY, threshold=1.5)["guide"] | {"what": ""} == {
        "level": 1.5,
        "unit": "cloth",
        "reached": True,
        "value": 1.8,
        "source": "user",
        "what": "",
        "estimated": False,
        "in_force": True,
    }
    assert advice("maize-trap", MAIZE, threshold=6)["decision"] == "wait"


def test_a_system_with_no_guide_asks_for_a_threshold():
    field = advice("citrus", "citrus-aphid")
    assert field["decision"] == "need-data"
    assert "--threshold" in field["lines"][1]


def test_the_wrong_pest_is_refused_with_the_right_system():
    with pytest.raises(JoaninhaError, match="soybean-stink-bug") as refusal:
        advice("stink-bug-above", SOY)
    assert refusal.value.parameter == "system"
    with pytest.raises(JoaninhaError, match="sugarcane-borer"):
        joaninha.forecast(situation("sugarcane-above"), system=MAIZE)
    with pytest.raises(JoaninhaError, match="no crop system covers it"):
        advice(typed("date,whiteflies per leaf ¶ 2027-01-01,3"), "greenhouse-mite", threshold=5)


def test_a_preset_says_that_it_is_for_study_and_warns_of_the_wrong_pest():
    result = joaninha.forecast(situation("stink-bug-above"), system="soybean").to_dict("en")
    said = dict(zip(result["warning_codes"], result["warnings"], strict=True))
    assert "soybean-caterpillars" in said["study-model"]
    assert "soybean-stink-bug" in said["other-pest"]


def test_citrus_says_whether_the_ladybirds_will_do_and_sells_none():
    few = advice("citrus", "citrus-aphid", threshold=30)
    many = advice(
        typed(
            "date,aphids per shoot,ladybirds per shoot ¶ 2026-09-14,12,0.5 ¶ 2026-09-21,10,0.9 ¶ "
            "2026-09-28,5,1.2"
        ),
        "citrus-aphid",
        threshold=30,
    )
    assert "may not hold" in few["headline"]
    assert "should hold" in many["headline"]
    assert all(
        "None is on sale" in one["headline"] and not one["plan"]["releases"] for one in (few, many)
    )


def test_a_first_release_of_mites_is_per_leaf_per_mite_and_per_square_metre():
    field = advice("mite-first-release", "greenhouse-mite", threshold=10, leaves_per_m2=200)
    (release,) = bought(field)
    assert release["per_ha"] == pytest.approx(release["amount"] * 200 * 10_000)
    assert re.search(r"per leaf, [\d,]+ per m², 1 for every \d+ spider mites", field["headline"])


def test_a_unit_that_the_guide_does_not_know_asks_for_a_threshold(tmp_path):
    sheet = tmp_path / "cane.csv"
    sheet.write_text("Data;Lagartas/hora-homem\n2026-11-20;6\n2026-12-05;14", encoding="utf-8")
    with pytest.raises(JoaninhaError, match="does not fit") as refusal:
        advice(sheet, CANE)
    assert advice(sheet, CANE, threshold=10)["agent"] == "cotesia-flavipes"
    assert refusal.value.parameter == "threshold"


SIZES = "Data;Estádio;{0} pequenas por pano;{0} grandes por pano ¶ 08/12/2026;{1}"
BOTH = (
    "Data;Estádio;Mariposas por armadilha;% plantas atacadas"
    " ¶ 01/03/2027;V2;1;2 ¶ 08/03/2027;V4;2;12"
)
EATEN = "date,stage,larvae per cloth,defoliation % ¶ 2026-12-08,R2,30,20 ¶ 2026-12-15,R3,0.5,20"
PREDATORS = "date,mites per leaf,Phytoseiulus per leaf ¶ 2026-09-13,6,1 ¶ 2026-09-20,11,5"


@pytest.mark.parametrize(
    ("system", "sheet", "options", "decision", "reason"),
    [
        (SOY, SIZES.format("Lagartas", "R1;24;2"), {}, "apply", "trigger"),
        (SOY, SIZES.format("Lagartas", "R1;24;2"), {"lead_time": 10}, "control-now", "outgrown"),
        (SOY, SIZES.format("Falsas-medideiras", "R1;24;2"), {}, "wait", "can-wait"),
        (SOY, "date,stage,Spodoptera per cloth ¶ 2026-12-08,R4,12", {}, "apply", "level"),
        (SOY, "Data;Lagartas por pano de 2 linhas ¶ 08/12/2026;30", {}, "wait", "can-wait"),
        (SOY, EATEN, {}, "wait", "old-damage"),
        (SOY, SIZES.format("Lagartas", "R6;3;25"), {"harvest": "2026-12-09"}, "wait", "harvest"),
        (SOY, SIZES.format("Lagartas", "R8;3;30"), {}, "wait", "season-over"),
        (
            BUGS,
            "date,stage,stink bugs per cloth ¶ 2026-12-08,R2,8",
            {},
            "control-now",
            "level-ahead",
        ),
        (
            BUGS,
            "date,stage,stink bugs per cloth ¶ 2026-12-08,V5,1.2",
            {"threshold": 1},
            "release",
            "trigger",
        ),
        (
            BUGS,
            "date,stage,stink bugs per cloth ¶ 2026-12-08,R4,1.2",
            {"threshold": 1},
            "control-now",
            "level",
        ),
        (MAIZE, BOTH, {"threshold": 10}, "apply", "level"),
        (
            MAIZE,
            "date,moths per trap ¶ 2027-02-16,2 ¶ 2027-02-17,2 ¶ 2027-02-18,2",
            {},
            "release",
            "trigger",
        ),
        (MAIZE, "date,moths per trap ¶ 2027-02-15,9 ¶ 2027-02-18,2", {}, "release", "trigger"),
        ("greenhouse-mite", PREDATORS, {"threshold": 10}, "wait", "enemies"),
    ],
)
def test_the_guide_is_read_as_an_agronomist_would(system, sheet, options, decision, reason):
    field = advice(typed(sheet), system, **options)
    assert (field["decision"], field["reason"]) == (decision, reason)


def test_a_level_that_is_about_to_fall_is_named():
    field = advice(typed("date,stage,plants attacked % ¶ 2027-03-08,V7,15"), MAIZE)
    assert "From about 11 Mar, the level is 10%." in field["lines"][1]


def test_a_sowing_date_that_contradicts_the_stage_is_named():
    sheet = typed("date,stage,plants attacked % ¶ 2027-03-20,V8,14")
    assert "stage-against-sowing" in advice(sheet, MAIZE, sown="2027-02-25")["warning_codes"]


def test_another_mite_is_not_sold_the_spider_mite_s_predator():
    with pytest.raises(JoaninhaError, match="no crop system covers it"):
        advice(typed("Data;Ácaro-branco por folha ¶ 20/09/2026;3"), "greenhouse-mite", threshold=10)
