"""Lotka–Volterra parameters from its conserved quantity (Baccalá and Benneton).

βx − b ln x + αy − a ln y never changes. Where α = β, x + y = (b/β) ln x + (a/β) ln y + constant,
which is a linear regression. It leaves the time scale β open, and the visit times give that.

Baccalá and Benneton (1990), as given by Rafikov and Araújo. Identificação do modelo Lotka-Volterra
    na descrição da sensibilidade de bactérias a antibióticos. Anais do VIII Congresso Brasileiro de
    Automática, 1209–1213.
"""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Notice
from joaninha.core.results import DEFAULT_SEED, Floats
from joaninha.data.counts import FieldCounts
from joaninha.inference.classical import multistart
from joaninha.inference.classical.period_means import (
    lotka_volterra_fit,
    plausible_periods,
    trajectories,
)
from joaninha.inference.field_fit import FieldFit

_CANDIDATES, _STARTS = 4000, 12
# α and β within this factor of each other pass for equal, however exact the counts.
_EQUAL_WITHIN_FACTOR = 1.05
# An interval for α/β that reaches past this factor does not confirm that they are equal.
_WIDEST_CONFIRMING = 2.0


def fit_conserved(field: FieldCounts) -> FieldFit:
    """Fit with α = β, and test that against a curve through the counts in which both are free."""
    counts = np.column_stack([field.pest, field.enemy])
    usable = counts[(counts > 0).all(axis=1)]
    design = np.column_stack([np.log(usable), np.ones(len(usable))])
    if len(usable) < 4 or np.linalg.matrix_rank(design) < 3:
        raise JoaninhaError(
            "The conserved quantity needs four visits or more at which pest and enemy were both "
            "found, in numbers that vary. Add counts, or use the default method."
        )
    totals = usable.sum(axis=1)
    coefficients = np.linalg.lstsq(design, totals, rcond=None)[0]
    centre = coefficients[:2]
    ratio, low, high = _attack_ratio(field, usable)
    statistics = {
        "b_over_beta": float(centre[0]),
        "a_over_beta": float(centre[1]),
        "r_squared": float(
            1 - np.var(totals - design @ coefficients) / max(np.var(totals), 1e-300)
        ),
        "alpha_over_beta": ratio,
    }
    warnings = _verdict(ratio, low, high)
    if len(usable) < len(counts):
        warnings.append(
            Notice(
                "visits-left-out",
                "Visits left out of the regression, for a zero or missing count: {number}.",
                number=len(counts) - len(usable),
            )
        )
    if not (centre > 0).all():
        failure = Notice(
            "field-failed",
            "The regression gives b/β = {first} and a/β = {second}. Both must be above zero, so no "
            "Lotka–Volterra cycle with α = β fits these counts.",
            first=float(centre[0]),
            second=float(centre[1]),
        )
        return FieldFit(
            field, None, "conserved", statistics=statistics, warnings=(failure, *warnings)
        )

    def with_pace(logarithms: Floats) -> dict[str, Any]:
        beta = np.exp(logarithms[0]) / math.sqrt(centre.prod())
        return {"a": centre[1] * beta, "alpha": beta, "b": centre[0] * beta, "beta": beta}

    _, optima = _fit_curve(field, usable, with_pace, np.empty(0))
    statistics["sum_of_squares"] = float(optima.sums_of_squares[0])
    start = np.exp(optima.best[-2:])
    return lotka_volterra_fit(
        field, "conserved", with_pace(optima.best), start, statistics, tuple(warnings)
    )


def _attack_ratio(field: FieldCounts, usable: Floats) -> tuple[float, float, float]:
    """α/β and its 90% interval, by least squares on logarithms with every parameter free."""

    def free(logarithms: Floats) -> dict[str, Any]:
        frequency, ratio, pest, enemy = np.exp(logarithms[:4])
        beta = frequency / np.sqrt(ratio * pest * enemy)
        return {"a": ratio * beta * enemy, "alpha": ratio * beta, "b": beta * pest, "beta": beta}

    means = usable.mean(axis=0)
    residuals, optima = _fit_curve(field, usable, free, np.log([means[0] / means[1], *means]))
    width = min(float(multistart.interval_half_widths(residuals, optima)[1]), 50.0)
    ratio = math.exp(optima.best[1])
    return ratio, ratio * math.exp(-width), ratio * math.exp(width)


def _fit_curve(
    field: FieldCounts,
    usable: Floats,
    parameters_at: Callable[[Floats], Mapping[str, Any]],
    guesses: Floats,
) -> tuple[multistart.Residuals, multistart.Optima]:
    """A point holds the logarithms of the frequency √(ab), of any `guesses`, and of the start."""
    counts = np.column_stack([field.pest, field.enemy])
    found = counts > 0

    def at(tolerance: float) -> multistart.Residuals:
        def residuals(points: Floats) -> Floats:
            curves = trajectories(parameters_at(points), np.exp(points[-2:]), field.days, tolerance)
            return np.asarray(np.log(curves[found] / counts[found, None]))

        return residuals

    random = np.random.default_rng(DEFAULT_SEED)
    middle = np.array([0.0, *guesses, *np.log(np.where(found[0], counts[0], usable.min(axis=0)))])
    spreads = np.array([0.0, *[1.2, 0.15, 0.15][: len(guesses)], 0.15, 0.15])
    candidates = random.normal(middle, spreads, (_CANDIDATES, len(middle))).T
    low, high = middle - 12, middle + 12
    high[0], low[0] = np.log(2 * math.pi / np.array(plausible_periods(field.days)) * [1, 0.2])
    candidates[0] = random.uniform(low[0], high[0], _CANDIDATES)
    starts = multistart.screen(at(1e-4), candidates, _STARTS)
    exact = at(1e-9)
    return exact, multistart.refine(exact, starts, difference=1e-6, bounds=(low, high))


def _verdict(ratio: float, low: float, high: float) -> list[Notice]:
    if low > _EQUAL_WITHIN_FACTOR or high < 1 / _EQUAL_WITHIN_FACTOR:
        return [
            Notice(
                "assumption-fails",
                "This method assumes α = β, and that does not hold here: with both free, α/β is "
                "{ratio} (90% interval {low} to {high}). Use {@method} period-means or "
                "least-squares instead.",
                ratio=ratio,
                low=low,
                high=high,
            )
        ]
    if high > _WIDEST_CONFIRMING or low < 1 / _WIDEST_CONFIRMING:
        return [
            Notice(
                "assumption-unconfirmed",
                "This method assumes α = β, and these counts cannot confirm it: with both free, "
                "α/β is {ratio}, with a wide margin of error.",
                ratio=ratio,
            )
        ]
    return []
