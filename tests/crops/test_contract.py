"""What must hold for every system and every agent."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

import joaninha
from joaninha.biology.loading import load_system, system_names
from joaninha.biology.values import values_in
from joaninha.data.counts import Counts, FieldCounts
from joaninha.data.events import Event
from joaninha.data.series import Series

SYSTEMS = [load_system(name) for name in system_names()]
PAIRS = [(system, agent) for system in SYSTEMS for agent in system.agents]
each_system = pytest.mark.parametrize("system", SYSTEMS, ids=system_names())
each_agent = pytest.mark.parametrize(
    ("system", "agent"), PAIRS, ids=[f"{system.name}/{agent.name}" for system, agent in PAIRS]
)


def run(system, days, temperature=25, **values):
    return joaninha.simulate(system, days=days, temperature=temperature, values=values).states


def label(agent):
    """Per m², or one application; a dose that is sized is one enemy for each pest."""
    return agent.dose.value / 10_000 if agent.dose else 1


def test_the_seven_systems_ship():
    listed = {one["name"]: one["agents"] for one in joaninha.systems().to_dict()["systems"]}
    assert {name: sorted(agents) for name, agents in listed.items()} == {
        "maize-armyworm": ["bt", "sfmnpv", "trichogramma-pretiosum"],
        "sugarcane-borer": ["cotesia-flavipes", "trichogramma-galloi"],
        "soybean-caterpillars": ["agmnpv", "bt", "trichogramma-pretiosum"],
        "soybean-stink-bug": ["telenomus-podisi"],
        "citrus-aphid": ["ladybird"],
        "greenhouse-mite": ["neoseiulus-californicus", "phytoseiulus-macropilis"],
        "greenhouse-aphid": ["aphidius", "ladybird"],
    }


@each_system
def test_every_value_that_is_not_illustrative_has_a_source(system):
    files = [system, system.pest, *system.agents]
    values = [(file, key, value) for file in files for key, value in values_in(file)]
    assert len(values) > 15
    assert [
        (file.name, key)
        for file, key, value in values
        if (value.origin != "illustrative") != (value.source in file.sources)
    ] == []


@each_system
def test_no_dose_or_level_is_made_up(system):
    given = [agent.dose for agent in system.agents if agent.dose] + [r.level for r in system.guide]
    assert all(value.origin in ("published", "reported", "unconfirmed") for value in given)
    assert not any(agent.dose for agent in system.agents if agent.is_microbial)


@each_agent
def test_an_agent_cuts_its_own_stage(system, agent):
    stage = max(agent.attacks, key=agent.attacks.get)
    alone, treated = (
        run(system, 2, **{stage: 1.0, agent.name: dose}) for dose in (0, label(agent))
    )
    assert treated[stage][1] < 0.95 * alone[stage][1]


@each_agent
def test_an_agent_does_nothing_where_its_stage_is_absent(system, agent):
    others = [name for name in system.pest.stage_names if not agent.attacks.get(name)]
    # Pupae, in the cold, bring on no stage that it attacks while it lives.
    start, temperature = ({others[-2]: 1.0}, 5) if len(others) > 1 else ({"arrivals": 0}, 25)
    alone, treated = (run(system, 10, temperature, **start, **{agent.name: n}) for n in (0, 2))
    assert treated[agent.name][0] == 2
    for stage in system.pest.stage_names:
        assert treated[stage] == pytest.approx(alone[stage], rel=1e-9, abs=1e-12)


@pytest.mark.parametrize(
    ("system", "agent"),
    [pair for pair in PAIRS if [*pair[1].attacks] == ["egg"]],
    ids=lambda x: x.name,
)
def test_an_egg_parasitoid_leaves_today_s_larvae_alone(system, agent):
    small, large = system.pest.stage_names[1:3]
    start = {"egg": 1.0, small: 1.0, large: 1.0}
    alone, treated = (
        run(system, 6, **start, **{agent.name: dose}) for dose in (0, 2 * label(agent))
    )
    assert treated["egg"][2] < 0.8 * alone["egg"][2]
    assert treated[large][:4] == pytest.approx(alone[large][:4], rel=1e-6)


@each_system
def test_stages_last_their_degree_days_and_warmth_shortens_them_up_to_the_limit(system):
    first, upper = system.pest.stages[0], system.pest.upper.value
    # With no deaths and no births, the time spent in a stage is the area under its numbers.
    deathless = [
        s.model_copy(update={"survival": s.survival.model_copy(update={"value": 1.0})})
        for s in system.pest.stages
    ]
    barren = system.pest.fecundity.model_copy(update={"value": 1e-9})
    pest = system.pest.model_copy(update={"stages": tuple(deathless), "fecundity": barren})
    system = system.model_copy(update={"pest": pest})
    temperatures = (19, 23, 27, upper, upper + 4)
    numbers = [run(system, 40, t, **{first.name: 1.0})[first.name] for t in temperatures]
    days = [np.trapezoid(one) for one in numbers]
    assert all(cool > warm for cool, warm in pairwise(days[:4]))
    assert days[4] == pytest.approx(days[3])
    # Weather still kills a few, and a day is read in its morning.
    assert days[:4] == pytest.approx(
        [first.days_at(t, upper) for t in temperatures[:4]], rel=0.15, abs=0.55
    )


def test_a_larva_that_is_reached_stays_in_the_count_until_its_delay_is_over():
    def left(agent, day):
        series = (Series("larvae", "insects", np.array([10.0, 10.0]), "cloth"),)
        events = (Event(7, "release", agent=agent),) if agent else ()
        sheet = Counts((FieldCounts("", np.array([0.0, 7]), series, events),))
        found = joaninha.forecast(sheet, system="soybean-caterpillars", days=14)
        return found.fields[0].density.q50[day - 1]

    assert left("agmnpv", 2) > 0.95 * left(None, 2)
    assert left("agmnpv", 14) < 0.9 * left(None, 14)
    assert left("bt", 3) < 0.75 * left(None, 3)


def test_resident_enemies_that_were_counted_act():
    def ahead(predators):
        days = np.array([0.0, 7, 14])
        series = (
            Series("larvae", "insects", np.array([5.0, 5, 5]), "cloth"),
            Series("predators", "enemy", np.array([1.0, 1, predators]), "cloth"),
        )
        sheet = Counts((FieldCounts("", days, series),))
        return joaninha.forecast(sheet, system="soybean-caterpillars").fields[0].density.q50[-1]

    assert ahead(15) < 0.8 * ahead(1)


@each_system
@pytest.mark.parametrize("rise", [0.05, 0.6, 1.6])
def test_a_change_of_counting_unit_changes_no_decision(system, rise):
    """Counts per m² against counts per hectare, at several heights under and over the level."""
    open_field = system.driven_by == "arrivals"
    level = {"maize-armyworm": 2, "sugarcane-borer": 0.08, "soybean-stink-bug": 4}.get(
        system.name, 40
    )
    counts = rise * level * np.array([0.2, 0.35, 0.6, 1.0])

    def decided(unit, factor):
        series = (Series("pest", "insects", counts * factor, unit),)
        field = FieldCounts("", 7.0 * np.arange(4), series, crop_stages=("",) * 4)
        threshold = None if open_field else level * factor
        found = joaninha.advise(Counts((replace(field),)), system=system, threshold=threshold)
        (one,) = found.fields
        doses = [release.amount / factor for release in one.plan.releases if release.firm]
        return (one.decision, one.agent), doses, one.risk_without

    (first, doses, risk), (second, other_doses, other_risk) = decided("m2", 1), decided("ha", 1e4)
    assert first == second
    assert doses == pytest.approx(other_doses, rel=1e-6)
    assert risk == pytest.approx(other_risk, abs=0.01)
