"""Do 90% parameter intervals hold the truth, and does the posterior agree with a long emcee run?"""

import emcee
import numpy as np
from prior_fields import MODEL, SCALE, draw_fields, prior

from joaninha import fit, read_counts
from joaninha.core.results import Floats
from joaninha.data.counts import Counts, FieldCounts
from joaninha.inference.state_space.candidates import Candidate
from joaninha.inference.state_space.filtering import run_filter
from joaninha.inference.state_space.posterior import fit_posterior
from joaninha.inference.state_space.prior import scaled_prior
from joaninha.inference.state_space.scale import field_scale

CANDIDATE = Candidate(MODEL, MODEL.priors, 1.0)
NAMES = MODEL.model.parameters
LEVELS = [0.05, 0.5, 0.95]


def coverage_under_the_true_prior(fields: list[FieldCounts], truth: dict[str, Floats]) -> Floats:
    """Whether each interval holds the truth, of shape (fields, parameters)."""
    held = []
    for index, field in enumerate(fields):
        sample = fit_posterior(field, SCALE, [(CANDIDATE, prior())], index, 200).best.sample
        values = prior().values(sample.points)
        ranks = [sample.weights @ (values[name] < truth[name][index]) for name in NAMES]
        held.append([0.05 <= rank <= 0.95 for rank in ranks])
    return np.array(held, dtype=float)


def coverage_as_shipped(fields: list[FieldCounts], truth: dict[str, Floats]) -> Floats:
    """The same through `fit`, which must take the prior's scale from each field's counts."""
    fits = fit(Counts(tuple(fields)), model=MODEL.name).fields
    return np.array(
        [
            [one.parameters[n].low <= truth[n][index] <= one.parameters[n].high for n in NAMES]
            for index, one in enumerate(fits)
        ],
        dtype=float,
    )


def ours_and_emcee(field: FieldCounts, steps: int) -> tuple[Floats, Floats]:
    """Quantiles of each log parameter, in the prior's deviations: shape (levels, parameters)."""
    scale = field_scale(field, 1.0, None)
    weak = scaled_prior(MODEL, MODEL.priors, scale)
    sample = fit_posterior(field, scale, [(CANDIDATE, weak)], 1, 3000).best.sample

    def log_posterior(points: Floats) -> Floats:
        likelihood = run_filter(MODEL, weak.values(points.T), field, scale).log_likelihood
        return likelihood - 0.5 * np.square(points).sum(axis=1)

    moves = emcee.moves.DEMove()
    chain = emcee.EnsembleSampler(200, len(weak.names), log_posterior, moves=moves, vectorize=True)
    start = 0.3 * np.random.default_rng(2).standard_normal((200, len(weak.names)))
    chain.run_mcmc(emcee.State(start, random_state=np.random.RandomState(3).get_state()), steps)
    theirs = chain.get_chain(discard=steps // 3, flat=True)
    ours = np.quantile(
        sample.points.T, LEVELS, axis=0, weights=sample.weights, method="inverted_cdf"
    )
    return ours, np.quantile(theirs, LEVELS, axis=0)


if __name__ == "__main__":
    simulated = draw_fields(300, 10, np.random.default_rng(2026))
    print("Coverage of 90% intervals on 300 fields of 10 weekly visits:", *NAMES, "all")
    for method in (coverage_under_the_true_prior, coverage_as_shipped):
        held = method(*simulated)
        print(f"  {method.__name__}:", *(f"{share:.1%}" for share in [*held.mean(0), held.mean()]))
    gaps = np.abs(np.subtract(*ours_and_emcee(read_counts("example:ijui").fields[0], 6000)))
    print(f"Ijuí against emcee: quantiles differ by at most {gaps.max():.2f} prior deviations")
