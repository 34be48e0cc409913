"""Plans at the label's dose, within a farm's limits and at its prices."""

from datetime import date, timedelta

import pytest
from crop_sheets import SITUATIONS, advice, bought, typed

from joaninha import JoaninhaError

MAIZE, CANE, SOY = "maize-armyworm", "sugarcane-borer", "soybean-caterpillars"
WASP = "trichogramma-pretiosum"
SPRAY = {"spray_kill": 0.9, "spray_enemy_kill": 0.6}
LOSS = {"crop_value": 8000, "loss_per_pest": 0.003}


def days_of(field):
    return [one["day"] for one in field["plan"]["releases"]]


def test_only_the_first_release_of_the_label_s_programme_is_firm():
    releases = advice("maize-trap", MAIZE)["plan"]["releases"]
    assert [(one["day"], one["firm"]) for one in releases] == [(10, True), (17, False), (24, False)]
    assert {(one["agent"], one["per_ha"]) for one in releases} == {(WASP, 100_000)}


def test_the_user_s_label_packs_and_prices_make_the_order(cli):
    words = ["--dose", "trichogramma=120000", "--area", 7, "--pack-size", 50000, "--pack-price", 30]
    field = cli(
        "advise",
        SITUATIONS / "maize-trap.csv",
        "--system",
        MAIZE,
        *words,
        "--trip-cost",
        100,
        "--json",
    ).json["fields"][0]
    (release,) = bought(field)
    assert (release["per_ha"], release["packs"], release["cost"]) == (120_000, 17, 17 * 30 + 100)
    assert "dose-to-check" not in field["warning_codes"]


def test_releases_keep_to_the_weekdays_the_interval_and_their_number():
    days = days_of(advice("maize-trap", MAIZE, weekdays="tue", lead_time=2))
    assert {(date(2027, 2, 8) + timedelta(day)).weekday() for day in days} == {1}
    assert days[0] == 15
    assert days_of(advice("maize-trap", MAIZE, min_interval=10))[:2] == [10, 20]
    assert days_of(advice("maize-trap", MAIZE, max_releases=1)) == [10]


def test_the_budget_shortens_the_programme_or_stops_it():
    options = {"price": {WASP: 50}, "area": 10}
    assert days_of(advice("maize-trap", MAIZE, budget=1100, **options)) == [10, 17]
    assert bought(advice("maize-trap", MAIZE, budget=400, **options)) == []


@pytest.mark.parametrize(
    "limit", [{"harvest": "2027-02-20"}, {"max_per_ha": 50_000}, {"max_releases": 0}]
)
def test_a_limit_that_rules_out_the_label_s_dose_sells_no_other(limit):
    field = advice("maize-trap", MAIZE, **limit)
    assert (field["decision"], field["reason"], bought(field)) == ("wait", "too-late", [])


def test_a_release_that_was_just_made_is_not_sold_again():
    sheet = "date,borers per ha,event ¶ 2026-12-05,1500,{} ¶ 2026-12-{},1600,"
    recent, old = (advice(typed(sheet.format("release 6000/ha", day)), CANE) for day in (10, 22))
    assert (recent["decision"], recent["reason"]) == ("wait", "still-working")
    assert old["decision"] == "release"


def test_larvae_and_moths_together_get_a_product_and_a_release():
    sheet = typed("date,stage,moths per trap,plants attacked % ¶ 2027-02-18,V4,6,23")
    field = advice(sheet, MAIZE)
    assert field["decision"] == "apply"
    assert [one["agent"] for one in bought(field)] == ["bt", WASP]
    assert len(field["headline"].split()) <= 30
    cuts = {one["agent"]: one["reduction"]["estimate"] for one in field["options"]}
    assert cuts[f"bt+{WASP}"] > max(cuts["bt"], cuts[WASP]) > cuts[None] == 0


@pytest.mark.parametrize("limit", [{"agent": "agmnpv"}, {"agent": WASP}, {"lead_time": 6}])
def test_above_the_level_what_cannot_act_in_time_is_not_sold(limit):
    field = advice("soybean-above", SOY, **limit)
    assert (field["decision"], field["action"], bought(field)) == (
        "control-now",
        "out-of-reach",
        [],
    )


def test_options_stand_side_by_side_with_a_spray_where_one_is_allowed():
    field = advice("soybean-above", SOY, price={"bt": 70}, spray_cost=90, **SPRAY)
    options = {one["agent"]: one for one in field["options"]}
    assert list(options) == [None, "agmnpv", "bt", WASP, "spray"]
    assert [options[name]["cost_per_ha"] for name in (None, "agmnpv", "bt", "spray")] == [
        0,
        None,
        70,
        90,
    ]
    assert [name for name, one in options.items() if one["chosen"]] == ["bt"]
    for one in options.values():
        assert one["reduction"]["low"] <= one["reduction"]["estimate"] <= one["reduction"]["high"]
        assert one["risk"] <= options[None]["risk"]


def test_control_now_plans_the_spray_that_the_user_allows():
    field = advice("stink-bug-above", "soybean-stink-bug", **SPRAY)
    assert (field["decision"], field["plan"]["sprays"]) == ("control-now", [21])


def test_what_costs_more_than_it_saves_is_not_worth_it():
    cheap, dear = (advice("soybean-above", SOY, price={"bt": price}, **LOSS) for price in (60, 900))
    assert (cheap["decision"], dear["decision"]) == ("apply", "not-worth-it")
    assert (dear["agent"], bought(dear)) == (None, [])
    assert "would cost 900 and avoid a loss of only" in dear["headline"]


def test_the_cheaper_of_two_agents_that_both_serve_is_chosen():
    first, second = "phytoseiulus-macropilis", "neoseiulus-californicus"
    options = {"threshold": 10, "leaves_per_m2": 100}
    for cheap, dear in ((first, second), (second, first)):
        field = advice(
            "mite-first-release", "greenhouse-mite", price={cheap: 100, dear: 900}, **options
        )
        assert field["agent"] == cheap


def test_a_house_that_is_far_from_its_level_waits_and_names_the_count_that_would_change_that():
    sheet = typed("date,mites per leaf ¶ 2027-03-01,0.3 ¶ 2027-03-08,0.3 ¶ 2027-03-15,0.4")
    field = advice(sheet, "greenhouse-mite", threshold=10)
    assert (field["decision"], bought(field)) == ("wait", [])
    (alarm,) = field["act_at"]
    assert 0.4 < alarm["level"] < 10


def test_the_temperature_is_stated_or_used_and_its_doubt_reaches_the_advice():
    assert "temperature-assumed" in advice("soybean-small-larvae", SOY)["warning_codes"]
    cool, warm = (advice("soybean-small-larvae", SOY, temperature=t) for t in (17, 30))
    assert "temperature-assumed" not in cool["warning_codes"]
    # Half of 120 degree-days above 11 °C.
    assert "By 7 Jan, half" in cool["lines"][1] or "By 8 Jan, half" in cool["lines"][1]
    assert "By 1 Jan, half" in warm["lines"][1]


@pytest.mark.parametrize(
    ("options", "parameter"),
    [
        ({"agent": "cotesia"}, "agent"),
        ({"dose": {"bt": 2}}, "dose"),
        ({"dose": {WASP: -1}}, "dose"),
        ({"price": {"nothing": 1}}, "price"),
        ({"model": "lotka-volterra"}, "model"),
        ({"temperature": 77}, "temperature"),
        ({"budget": 100}, "budget"),
    ],
)
def test_an_argument_that_cannot_be_used_is_named(options, parameter):
    with pytest.raises(JoaninhaError) as refusal:
        advice("maize-trap", MAIZE, **options)
    assert refusal.value.parameter == parameter


def test_the_report_shows_the_stages_and_says_what_evidence_there_is(cli, tmp_path):
    cli("advise", SITUATIONS / "maize-trap.csv", "--system", MAIZE, "--report", tmp_path / "a.html")
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert page.index("Release Trichogramma") < page.index("<details")
    assert "The effect is assumed" in page
    assert "No field trial of this advice has been made." in page
    assert "how full each stage is" in page


def test_a_house_above_its_level_is_sold_no_flood_of_predators():
    sheet = typed("date,mites per leaf ¶ 2027-03-01,2 ¶ 2027-03-08,6 ¶ 2027-03-15,14")
    field = advice(sheet, "greenhouse-mite", threshold=10)
    assert (field["decision"], bought(field)) == ("control-now", [])


def test_past_the_guide_s_last_stage_no_safety_is_claimed():
    low, high = (
        advice(typed(f"date,stage,plants attacked % ¶ 2027-04-20,R2,{n}"), MAIZE) for n in (4, 40)
    )
    assert (low["decision"], high["decision"]) == ("wait", "wait")
    assert (low["urgency"], high["urgency"]) == ("calm", "watch")
    assert all("risk" not in one["advice"] and "No level" in one["advice"] for one in (low, high))


def test_neither_a_budget_nor_a_label_is_dodged_by_another_agent():
    mite, options = "phytoseiulus-macropilis", {"threshold": 10, "leaves_per_m2": 300}
    for own in ({"price": {mite: 3000}, "budget": 500}, {"dose": {mite: 50_000}}):
        field = advice("mite-first-release", "greenhouse-mite", **options, **own)
        assert {one["agent"] for one in field["options"]} <= {None, mite}
        assert field["agent"] in (None, mite)
