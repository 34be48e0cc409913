"""Both model families keep the promises of their shared interface."""

import numpy as np
import pytest
from crop_sheets import typed

from joaninha.core.parallel.workers import JobExecutor
from joaninha.data.events import Event
from joaninha.data.practice import Practice
from joaninha.inference.model_choice import ModelOptions, model_for

SHEET = typed("Day,Aphids per plant,Enemies per plant ¶ 0,3,0.2 ¶ 7,6,0.3 ¶ 14,11,0.4 ¶ 21,18,0.6")


@pytest.fixture(params=[None, "greenhouse-aphid"], ids=["equations", "life stages"])
def model(request):
    options = ModelOptions(system=request.param, threshold=40)
    return model_for(SHEET, options, Practice(), JobExecutor(workers=1))[0]


def test_futures_start_at_the_last_visit_and_differ_only_by_their_events(model):
    futures = model.fit(SHEET.fields[0]).draw(10, 400, np.random.default_rng(1))
    untreated = futures.pest(futures.run())
    assert futures.days.tolist() == list(range(21, 32))
    assert untreated.shape == (11, futures.size)
    assert np.median(untreated[0]) == pytest.approx(18, rel=0.4)
    assert np.array_equal(untreated, futures.pest(futures.run()))

    sprayed = futures.run([Event(24.0, "spray", 0.0, 0.9, 0.0)])
    assert futures.pest(sprayed)[:3] == pytest.approx(untreated[:3], rel=0.01)
    assert np.median(futures.pest(sprayed)[4] / untreated[4]) < 0.3
    assert futures.passing(sprayed).risk < futures.passing(futures.run()).risk


def test_a_field_is_left_out_of_its_own_history(model):
    history = model.learn(SHEET, JobExecutor(workers=1))
    assert [past.pest for past in history.fields] == [(3, 6, 11, 18)]
    assert history.without(SHEET.fields[0]) == ()
