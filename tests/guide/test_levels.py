"""The guide's answer, from the records alone. Expected values are the guides' own levels."""

import subprocess
import sys
from datetime import date

import pytest
from crop_sheets import SITUATIONS, typed

from joaninha.biology.loading import load_system
from joaninha.data.practice import Practice
from joaninha.guide.levels import guide_for
from joaninha.guide.matching import scouted_field


def guide(text, system, threshold=None, sown=None, **practice):
    (counts,) = typed(text).fields
    field = scouted_field(load_system(system).protocol, counts, Practice(**practice), sown)
    return guide_for(field, threshold)


@pytest.mark.parametrize(
    ("stage", "adults", "nymphs", "status"),
    [
        ("R5", 0.5, 0.4, "below"),
        ("R5", 0.5, 0.5, "near"),
        ("R5", 1.2, 0.7, "near"),
        ("R5", 1.2, 0.8, "reached"),
        ("V6", 3, 2, "no-level"),
    ],
)
def test_stink_bugs_are_summed_and_held_against_two_from_r3(stage, adults, nymphs, status):
    header = "Date,Crop stage,Adult stink bugs per cloth,Nymphs per cloth"
    found = guide(f"{header} ¶ 2026-01-13,{stage},{adults},{nymphs}", "soybean-stink-bug")
    reading = found.readings[0]
    assert (reading.recorded, reading.level) == (pytest.approx(adults + nymphs), 2)
    assert (reading.status, reading.unit) == (status, "cloth")
    assert "Embrapa" in str(reading.source)


@pytest.mark.parametrize(("stage", "level", "status"), [("V6", 30, "near"), ("R2", 15, "reached")])
def test_the_level_in_force_follows_the_crop_stage(stage, level, status):
    sheet = f"Date,Crop stage,Defoliation (%) ¶ 2026-01-13,{stage},20"
    reading = guide(sheet, "soybean-caterpillars").readings[0]
    assert (reading.recorded, reading.level, reading.status) == (20, level, status)


def test_the_sowing_date_serves_where_no_stage_is_noted():
    sheet = "Date,Plants attacked (%) ¶ 2026-03-20,12"
    young, older = (
        guide(sheet, "maize-armyworm", sown=sown).readings[0]
        for sown in (date(2026, 3, 1), date(2026, 2, 1))
    )
    assert [(one.level, one.status) for one in (young, older)] == [(20, "near"), (10, "reached")]


def test_the_level_is_converted_and_the_count_is_not():
    """20 a metre of row are 50 a m² where rows are 0.4 m apart."""
    sheet = "Date,Large caterpillars per m² ¶ 2026-01-13,45"
    reading = guide(sheet, "soybean-caterpillars", row_spacing=0.4).readings[0]
    assert (reading.recorded, reading.level, reading.unit) == (45, 50, "m2")


def test_a_trap_keeps_the_catch_as_recorded():
    sheet = "Date,Moths per trap ¶ 2026-02-01,1 ¶ 2026-02-15,4"
    (reading,) = guide(sheet, "maize-armyworm").readings
    assert (reading.recorded, reading.level) == (4, 3)


def test_an_own_level_has_no_source():
    sheet = "Date,Spider mites per leaf ¶ 2026-01-13,11"
    (reading,) = guide(sheet, "greenhouse-mite", threshold=10).readings
    assert (reading.level, reading.status, reading.source) == (10, "reached", None)


@pytest.mark.parametrize(("today", "stands"), [("2026-01-13", True), ("2026-01-14", False)])
def test_a_count_that_reached_its_level_stands_for_a_whole_interval(today, stands):
    sheet = f"Date,Large caterpillars per cloth,Defoliation (%) ¶ 2026-01-06,25,5 ¶ {today},,8"
    assert any(one.reached for one in guide(sheet, "soybean-caterpillars").readings) == stands


def test_an_old_count_is_not_todays():
    sheet = "Date,Large caterpillars per cloth,Defoliation (%) ¶ 2026-01-06,3,5 ¶ 2026-01-13,,8"
    assert {str(one.what) for one in guide(sheet, "soybean-caterpillars").readings} == {
        "defoliation"
    }


def test_the_guide_answers_without_loading_any_model():
    program = f"""if True:
        import sys
        from joaninha import read_counts
        from joaninha.biology.loading import load_system
        from joaninha.data.practice import Practice
        from joaninha.guide.levels import guide_for
        from joaninha.guide.matching import scouted_field

        (counts,) = read_counts({str(SITUATIONS / "stink-bug-above.csv")!r}).fields
        field = scouted_field(load_system("soybean-stink-bug").protocol, counts, Practice())
        heavy = ("scipy", "numba", "joaninha.engine", "joaninha.inference", "joaninha.models")
        print(guide_for(field).readings[0].status, [one for one in heavy if one in sys.modules])
    """
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stdout.strip() == "reached []", done.stderr
