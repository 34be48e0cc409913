"""Users' own pests, agents and systems."""

import shutil
from pathlib import Path

import pytest
from crop_sheets import advice, bought, typed

import joaninha
from joaninha import JoaninhaError
from joaninha.biology.loading import load_system, system_names

RELEASED = Path(__file__).parents[1] / "released" / "system-1"


@pytest.fixture
def copied(cli, tmp_path):
    assert cli("systems", "maize-armyworm", "--copy", tmp_path / "mine").status == 0
    return tmp_path / "mine"


def edit(file, old, new):
    text = file.read_text(encoding="utf-8")
    assert old in text
    file.write_text(text.replace(old, new, 1), encoding="utf-8")


@pytest.mark.parametrize("name", system_names())
def test_a_copy_is_the_same_system_and_uses_the_files_beside_it(cli, tmp_path, name):
    cli("systems", name, "--copy", tmp_path)
    system = load_system(name)
    assert load_system(tmp_path / f"{name}.toml") == system
    for part in (system.pest, *system.agents):
        edit(tmp_path / f"{part.name}.toml", f'label = "{part.label}"', 'label = "mine"')
    mine = load_system(tmp_path / f"{name}.toml")
    assert {part.label for part in (mine.pest, *mine.agents)} == {"mine"}


def test_a_copy_replaces_no_file(cli, copied):
    edit(copied / "bt.toml", "delay = 2", "delay = 1")
    again = cli("systems", "maize-armyworm", "--copy", copied)
    assert again.status == 2
    assert "delay = 1" in (copied / "bt.toml").read_text(encoding="utf-8")


def test_a_new_agent_is_advised_under_its_own_name(copied):
    shutil.copy(Path(__file__).parent / "telenomus-remus.toml", copied)
    edit(
        copied / "telenomus-remus.toml",
        'label = "Telenomus remus"',
        'label = "{my} wasp"\ndose = 90000',
    )
    system = copied / "maize-armyworm.toml"
    edit(system, '[agents."bt.toml"]', '[agents."telenomus-remus.toml"]\n[agents."bt.toml"]')
    edit(system, 'agents = ["trichogramma-pretiosum"]', 'agents = ["telenomus-remus"]')
    field = advice("maize-trap", system)
    assert (field["agent"], bought(field)[0]["per_ha"]) == ("telenomus-remus", 90_000)
    assert field["headline"].startswith("Release {my} wasp")
    assert "not-registered" in field["warning_codes"]


@pytest.mark.parametrize(
    ("file", "old", "new", "said"),
    [
        ("maize-armyworm", "format = 2", "format = 3", "from a newer joaninha"),
        ("maize-armyworm", "horizon = 21", "horizons = 21", 'key "horizons"'),
        ("maize-armyworm", "value = 0.2,", "value = 20,", "write 80% as 0.8"),
        ("maize-armyworm", 'series = ["trap"]', 'series = ["nymphs"]', "guide.#3.series"),
        ("maize-armyworm", "end = 35", 'end = "X9"', "is not one of VE"),
        ("maize-armyworm", "spodoptera-frugiperda.toml", "nothing.toml", "nothing.toml"),
        ("spodoptera-frugiperda", "survival = 0.5", "survival = 50", "stages.#1.survival"),
        ("spodoptera-frugiperda", "survival = 0.5", "survival = 0,5", "decimal comma"),
        ("spodoptera-frugiperda", "value = 13.01", "value = 40", "below the pest's upper"),
        ("trichogramma-pretiosum", "egg = 1", "eggs = 1", '"eggs" is not one of egg'),
        ("trichogramma-pretiosum", "breeds = false", "", 'key "breeds"'),
        ("trichogramma-pretiosum", "breeds = false", "breeds = true", 'key "breeding"'),
    ],
)
def test_a_fault_is_named_with_its_place(copied, file, old, new, said):
    edit(copied / f"{file}.toml", old, new)
    with pytest.raises(JoaninhaError) as refusal:
        joaninha.systems(copied / "maize-armyworm.toml")
    assert said in str(refusal.value)


def test_files_of_format_1_still_open():
    field = advice(typed("date,larvae per cloth ¶ 2027-01-04,12"), RELEASED / "beans.toml")
    assert (field["decision"], field["agent"], field["guide"]["level"]) == ("release", "wasp", 10)


def test_the_relatives_of_format_1_still_have_their_own_level():
    sheet = typed("date,stage,Spodoptera per cloth ¶ 2026-01-04,R3,12")
    assert advice(sheet, RELEASED / "caterpillars.toml")["guide"]["level"] == 10


def test_files_of_format_2_still_open():
    sheet = typed("date,stage,stink bugs per cloth ¶ 2026-01-04,R3,1")
    field = advice(sheet, RELEASED.with_name("system-2") / "bugs.toml")
    assert (field["decision"], field["agent"]) == ("release", "wasp")


@pytest.mark.parametrize(
    ("visit", "decision"),
    [
        ("afilhamento;9;", "wait"),
        ("Afilhamento;10;", "control-now"),
        ("elongacao;60;9", "wait"),
        ("espigamento;;10", "control-now"),
        ("massa dura;;30", "wait"),
    ],
)
def test_a_crop_of_format_1_has_each_level_at_its_stage(tmp_path, visit, decision):
    sheet = tmp_path / "trigo.csv"
    header = "Data;Estádio;Plantas com pulgões (%);Pulgões por afilho"
    sheet.write_text(f"{header}\n23/06/2025;{visit}", encoding="utf-8")
    (field,) = joaninha.advise(sheet, crop=RELEASED.with_name("crop-1.toml")).fields
    assert (field.decision, field.unchecked) == (decision, ())


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("format = 1", "format = 2", "from a newer joaninha"),
        ("value = 0.1,", "value = 10,", "write 80% as 0.8"),
        ('end = "elongação" }]', 'end = "floração" }]', '"floração" is not one of'),
        ('sign_of = "aphids"', 'sign_of = "aphid"', "pests.#2.sign_of"),
        ("any_number = true", "", "pests.#1.unit"),
    ],
)
def test_a_fault_in_a_crop_s_file_is_named_with_its_place(tmp_path, old, new, said):
    file = tmp_path / "wheat.toml"
    file.write_bytes(RELEASED.with_name("crop-1.toml").read_bytes())
    edit(file, old, new)
    with pytest.raises(JoaninhaError, match=said):
        joaninha.advise("example:ijui", crop=file)


def test_the_values_are_shown_with_their_origin_and_source(cli):
    values = cli("systems", "sugarcane-borer", "--json").json["systems"][0]["values"]
    (egg,) = [one for one in values if one["key"] == "stages.egg.degree_days"]
    assert (egg["value"], egg["origin"], egg["source"][:14]) == (
        67.47,
        "published",
        "Melo and Parra",
    )
    assert "67,47" in cli("systems", "sugarcane-borer", "--lang", "pt").text
