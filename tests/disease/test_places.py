import numpy as np
import pytest
from matplotlib.path import Path

from joaninha.core.errors import JoaninhaError
from joaninha.disease.records import places


@pytest.mark.parametrize(
    "text",
    ["Itapejara do Oeste", "ITAPEJARA D'OESTE", "itapejara d´oeste/pr", "4111209", "411120"],
)
def test_spellings_and_codes_of_one_municipality(text):
    assert places.find_municipality(text).code == 4111209


def test_accents_do_not_matter():
    assert places.find_municipality("sao jose da boa vista").label == "São José da Boa Vista/PR"


def test_an_ambiguous_name_asks_for_its_state():
    with pytest.raises(JoaninhaError, match="Give its state: Cascavel/CE, Cascavel/PR"):
        places.find_municipality("Cascavel")
    assert places.find_municipality("Cascavel", "PR").code == 4104808


def test_a_misspelling_gets_a_suggestion():
    with pytest.raises(JoaninhaError, match="Did you mean Londrina/PR"):
        places.find_municipality("Londrinna", "PR")


def test_every_municipality_is_found_by_its_own_label():
    every = places.municipalities().values()
    assert len(every) == 5571
    assert [place.label for place in every if places.named(place.label) != [place]] == []
    assert [place.name for place in every if place not in places.named(place.name)] == []


def test_every_seat_lies_in_or_beside_its_state():
    strays = []
    for state, rings in places.state_outlines().items():
        outlines, corners = [Path(ring) for ring in rings], np.concatenate(rings)
        for place in places.municipalities().values():
            point = (place.longitude, place.latitude)
            if place.state == state and place.latitude is not None:
                # The outlines are coarse.
                beside = np.hypot(*(corners - point).T).min() < 0.4
                if not (beside or any(outline.contains_point(point) for outline in outlines)):
                    strays.append(place.label)
    assert set(places.state_outlines()) == set(places.STATES)
    assert strays == []


def test_a_degree_of_latitude_is_111_km():
    one, other = places.find_centre("-24.0,-50.0"), places.find_centre("-25.0, -50.0")
    assert places.distance_km(one, other) == pytest.approx(111.19, abs=0.01)
