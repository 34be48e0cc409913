"""What past fields teach about a crop system: growth, the agents' efficacy, and the noise.

Each field is reduced to a normal likelihood of the traits that fields share. Alone, a treated field
cannot tell slow growth from a good release, so each is fitted again under what all the others
taught, as in expectation propagation (Minka 2001).
"""

from collections.abc import Sequence

import numpy as np

from joaninha.biology.system import CropSystem
from joaninha.inference.history import Likelihood, PastField, pooled_normal
from joaninha.inference.stages.posterior import StagePosterior
from joaninha.inference.stages.traits import FIELD_TRAITS, LearnedTraits, Trait

# The share of a trait's variance that is first taken to lie between fields. Releases differ most.
_BETWEEN_FIELDS, _BETWEEN_RELEASES = 0.08, 0.65
_OF_A_RELEASE = ("efficacy:", "offspring:", "life:")
_TAIL_FREEDOM = 3.0
_FURTHEST_NOISE = 2.0


def history_key(system: CropSystem) -> str:
    return f"crop system {system.name}"


def past_field(posterior: StagePosterior) -> PastField:
    field = posterior.field
    pest, enemy = field.main_counts, field.counts.enemy
    found = pest[np.isfinite(pest)]
    return PastField(
        field.counts.field,
        tuple(found.tolist()),
        float(found[found > 0].mean()) if found.any() else 1.0,
        float(enemy[enemy > 0].mean()) if (enemy > 0).any() else 1.0,
        bool((enemy > 0).any()),
        1.0,
        {history_key(field.system): _likelihood(posterior)},
    )


def learned_from(
    fields: Sequence[PastField], system: CropSystem, traits: dict[str, Trait]
) -> LearnedTraits | None:
    """For a new field. A trait that is sized by the counts takes the past fields' size."""
    known = [one for past in fields if (one := past.likelihoods.get(history_key(system)))]
    if not known:
        return None
    traits = traits | {"noise": Trait(0.0, 1.0)}
    names = tuple(
        name
        for name, trait in traits.items()
        if trait.spread and any(name in one.names for one in known)
    )
    matches = [np.array([[n == own for own in one.names] for n in names], float) for one in known]
    centres = [match @ one.centre for match, one in zip(matches, known, strict=True)]
    centre = np.sum(centres, axis=0) / sum(match.sum(axis=1) for match in matches)
    spread = np.array([traits[name].spread for name in names])
    between = np.array(
        [_BETWEEN_RELEASES if name.startswith(_OF_A_RELEASE) else _BETWEEN_FIELDS for name in names]
    )
    pulls, precisions = [], []
    for match, own_centre, one in zip(matches, centres, known, strict=True):
        precision = match @ one.precision @ match.T
        pulls.append(spread * (match @ one.pull + precision @ (own_centre - centre)))
        precisions.append(precision * np.outer(spread, spread))
    mean, covariance = pooled_normal(np.array(pulls), np.array(precisions), between)
    return LearnedTraits(names, centre + spread * mean, covariance * np.outer(spread, spread))


def _likelihood(posterior: StagePosterior) -> Likelihood:
    """Linear about the mode, with the field's own traits and processes integrated out."""
    prior, mode = posterior.prior, posterior.best
    shared = [at for at, name in enumerate(prior.names) if name not in FIELD_TRAITS]
    own = np.setdiff1d(np.arange(len(mode.point)), shared)
    mean, root = prior.normal
    root = root[np.ix_(shared, shared)]
    centre = np.array([prior.traits[prior.names[at]].centre for at in shared])
    slopes, rest = mode.slopes[:, shared] @ np.linalg.inv(root), mode.slopes[:, own]
    whiten = np.linalg.inv(np.linalg.cholesky(np.eye(len(rest)) + rest @ rest.T))
    surprises = whiten @ (mode.residuals - rest @ mode.point[own])
    slopes = whiten @ slopes
    at_centre = surprises + slopes @ (centre - mean[shared] - root @ mode.point[shared])
    # Student's weights: a plant that died says little of the others.
    weighed = slopes.T * _TAIL_FREEDOM / (_TAIL_FREEDOM + np.square(surprises))
    sharpness, slope = _noise_likelihood(posterior)
    precision = np.pad(weighed @ slopes, (0, 1))
    precision[-1, -1] = sharpness
    return Likelihood(
        (*(prior.names[at] for at in shared), "noise"),
        np.append(centre, 0.0),
        np.append(-weighed @ at_centre, slope),
        (precision + precision.T) / 2,
        mode.log_evidence,
    )


def _noise_likelihood(posterior: StagePosterior) -> tuple[float, float]:
    """Precision and pull, from a parabola through the three levels, whose top lies near them."""
    levels = np.array([mode.noise for mode in posterior.modes])
    evidence = [mode.log_evidence for mode in posterior.modes]
    curve, slope, _ = np.polyfit(levels - levels[1], evidence, 2)
    precision = max(-2 * curve, abs(slope) / _FURTHEST_NOISE)
    return precision, slope + precision * levels[1]
