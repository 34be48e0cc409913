"""`joaninha systems` for crops, and the copies that it writes."""

import pytest

from joaninha import advise
from joaninha.biology.crop_files import crop_names, load_crop
from joaninha.biology.loading import load_system, system_names


def test_the_list_has_every_crop_with_its_pests(cli):
    crops = {one["name"]: one["pests"] for one in cli("systems", "--json").json["crops"]}
    assert set(crops) == {"soybean", "maize", "sugarcane", "citrus", "strawberry"}
    assert crops["citrus"] == ["aphid", "psyllid"]
    assert "aphid, psyllid" in cli("systems").text


def test_a_crop_shows_what_each_pest_has_and_its_levels(cli):
    (crop,) = cli("systems", "soja", "--json").json["crops"]
    pests = {one["name"]: one for one in crop["details"]}
    kinds = [pests[name]["has"] for name in ("stink-bugs", "defoliation", "spodoptera", "whitefly")]
    assert kinds == ["model", "level", "level", "neither"]

    def actions(name):
        levels = [one for one in pests[name]["levels"] if one["role"] == "action"]
        return [(one["level"], one["start"], one["end"], one["origin"]) for one in levels]

    assert actions("caterpillars") == [(20, None, "R7", "reported")]
    assert actions("defoliation") == [(30, None, "R1", "reported"), (15, "R1", "R7", "reported")]
    assert actions("stink-bugs") == [(2, "R3", "R8", "reported"), (1, "R3", "R8", "reported")]
    assert actions("pods-attacked") == [(10, None, "R8", "unconfirmed")]
    text = cli("systems", "soybean").text
    for said in ("unconfirmed [", "Recalled, with no source opened", "Beauveria bassiana"):
        assert said in text


@pytest.mark.parametrize("lang", ["en", "pt"])
@pytest.mark.parametrize("name", crop_names() + system_names())
def test_everything_that_ships_can_be_shown(cli, name, lang):
    assert f"({name})" in cli("systems", name, "--lang", lang).text


def test_an_unknown_name_is_offered_the_crops_and_the_systems(cli):
    run = cli("systems", "wheat")
    assert (run.status, "sugarcane," in run.err, "maize-armyworm" in run.err) == (2, True, True)


@pytest.mark.parametrize("name", system_names())
def test_a_systems_copy_is_the_same_system(cli, tmp_path, name):
    assert cli("systems", name, "--copy", tmp_path).status == 0
    assert load_system(tmp_path / f"{name}.toml") == load_system(name)


@pytest.mark.parametrize("name", crop_names())
def test_a_crops_copy_is_the_same_crop(cli, tmp_path, name):
    assert cli("systems", name, "--copy", tmp_path).status == 0
    assert load_crop(tmp_path / f"{name}.toml") == load_crop(name)
    assert cli("systems", tmp_path / f"{name}.toml", "--json").json["crops"][0]["name"] == name


def test_a_level_edited_in_a_crops_copy_is_used(cli, tmp_path):
    cli("systems", "soybean", "--copy", tmp_path)
    file = tmp_path / "soybean-stink-bug.toml"
    file.write_text(file.read_text("utf-8").replace("{ value = 2,", "{ value = 3,"), "utf-8")
    (field,) = advise("example:soybean-visit", crop=tmp_path / "soybean.toml").to_dict()["fields"]
    assert {one["pest"]: one["level"] for one in field["pests"]}["stink-bugs"] == 3


def test_the_example_of_a_whole_visit_ends_in_a_product_a_dose_and_a_date():
    (field,) = advise("example:soybean-visit", crop="soybean").to_dict()["fields"]
    assert field["headline"].startswith("Release Telenomus podisi on 12 Jan: 6,500 per hectare")
    assert (field["unchecked"], field["not_counted"], len(field["pests"])) == ([], [], 6)
    assert "visit-in-future" not in field["warning_codes"]
