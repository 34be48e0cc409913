"""Whether the life-stage model can be trusted with a field at all."""

import numpy as np

from joaninha.advice.constants import MISFIT_MULTIPLE, SLOWEST_DEVELOPMENT_SHARE
from joaninha.advice.label_dose.evaluator import OptionEvaluator
from joaninha.core.errors import JoaninhaError
from joaninha.guide.reading import NEAR_SHARE


def require_in_range(evaluator: OptionEvaluator) -> None:
    """Raises the reason for which the futures must not be used."""
    futures, run = evaluator.futures, evaluator.untreated.run
    system, timeline = futures.field.system, futures.posterior.prior.timeline
    usual = min(system.usual.temperature.value, system.pest.upper.value)
    for row, stage in enumerate(system.pest.stages):
        usual_pace = (usual - stage.base.value) / stage.degree_days.value
        pace = timeline.calendar.development[row, timeline.now :].mean()
        if pace < SLOWEST_DEVELOPMENT_SHARE * usual_pace:
            raise JoaninhaError("It is too cold for the model: the pest hardly develops.")
    for check in (one for one in futures.actions if one.latest is not None and not one.is_damage):
        today, count = futures.against(check, run)[0], check.latest or 0.0
        matters = count >= NEAR_SHARE * check.level(futures.field.today)
        if not np.isfinite(today).all() or (
            matters and count > MISFIT_MULTIPLE * np.quantile(today, 0.99)
        ):
            raise JoaninhaError("The model does not fit these counts.")
