"""Recognise a Lotka–Volterra pair by its equations, however they are named and written."""

from dataclasses import dataclass

import numpy as np

from joaninha.core.results import DEFAULT_SEED
from joaninha.models.scenario import Scenario
from joaninha.models.symbolic import frozen_at


@dataclass(frozen=True)
class LotkaVolterraForm:
    """x′ = x(a − γx − αy) and y′ = y(−b + βx − δy)."""

    a: float
    gamma: float
    alpha: float
    b: float
    beta: float
    delta: float


def lotka_volterra_form(scenario: Scenario) -> LotkaVolterraForm | None:
    """The coefficients, if there are two states and both per-capita rates are linear in them."""
    model, roles = frozen_at(scenario.model, 0), [scenario.pest_index, scenario.enemy_index]
    if len(model.states) != 2 or roles[0] == roles[1]:
        return None
    scales = np.where(scenario.initial_vector > 0, scenario.initial_vector, 1.0)
    draws = 10 ** np.random.default_rng(DEFAULT_SEED).uniform(-3, 3, (2, 60))
    states = scales[:, None] * draws
    rates = (model.rates(states, scenario.parameters) / states)[roles].T
    if not np.isfinite(rates).all():
        return None
    design = np.column_stack([np.ones(len(rates)), *draws[roles]])
    terms = np.linalg.lstsq(design, rates, rcond=None)[0]
    sizes = np.abs(rates).max(axis=0)
    if (np.abs(design @ terms - rates) > 1e-11 * sizes).any():
        return None
    terms[np.abs(terms) * design.max(axis=0)[:, None] < 1e-12 * sizes] = 0.0
    terms[1:] /= scales[roles, None]
    signed = terms.T * [[1, -1, -1], [-1, 1, -1]]
    # Twelve digits give back the values as they were written.
    return LotkaVolterraForm(*(float(f"{term:.12g}") + 0.0 for term in signed.flat))
