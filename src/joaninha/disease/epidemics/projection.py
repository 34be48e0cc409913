"""Where fitted curves lead: the peak, the final size, and what will be recorded next."""

import numpy as np

from joaninha.core import limits
from joaninha.core.results import Floats
from joaninha.disease.epidemics.observations import Observations, angle, draw_counts
from joaninha.disease.epidemics.series_model import Members, SeriesModel

# Real epidemics leave any smooth curve. Counts wander from it by this much of the scatter a visit.
_RANDOM_WALK_SHARE = 0.6
_PACE_SD = 0.33
_SETTLED_SHARE = 0.01
NO_PROCESS_NOISE = np.array([[1.0], [0.0]])


def milestones(candidate: SeriesModel, members: Members, noise: Floats) -> dict[str, Floats]:
    """Each member's figures. One that never peaks or never stops has infinity there.

    `noise` multiplies the cases still to come, which will not follow the curve exactly.
    """
    data, parts = candidate.data, candidate.compartments
    far = min((5 if candidate.scenario.model.depends_on_time else 40) * data.span, limits.MAX_DAYS)
    near = np.linspace(0, 1.5 * data.span, 451)
    later = np.geomspace(near[-1], max(far, 2 * near[-1]), 120)[1:]
    times = data.start + np.append(near, later)
    # Fast rates keep the steps short long after the end, and a member cut short would never peak.
    paths = candidate.trajectories(members, times, max_steps=60_000)
    with np.errstate(all="ignore"):
        if candidate.observed == "infected":
            peak = _peak(times, paths.level)
        else:
            speed = np.diff(paths.level, axis=0) / np.diff(times)[:, None]
            peak = _peak((times[1:] + times[:-1]) / 2, speed)
        figures = {
            "peak_day": peak,
            "final_size": _limit(paths.total),
            "size_so_far": paths.total[np.searchsorted(times, data.ends[-1])],
        }
        if data.starts is not None:
            # The cases already recorded are known; only those to come are the curve's.
            seen = np.full(len(peak), data.before + data.values.sum())
            to_come = np.maximum(figures["final_size"] - figures["size_so_far"], 0)
            realised = np.square(np.maximum(np.sqrt(to_come) * noise[0] + noise[1], 0))
            most = candidate.most_cases
            figures["final_size"] = np.minimum(seen + np.where(to_come > 0.05, realised, 0), most)
            figures["size_so_far"] = seen
        if parts and not parts.removed and candidate.observed != "severity":
            figures["endemic_level"] = _limit(paths.infected)
            figures["infected_so_far"] = paths.infected[np.searchsorted(times, data.ends[-1])]
    return figures


def draw_process_noise(scatter: Floats, rng: np.random.Generator) -> Floats:
    """A factor and a Poisson error for the square root of a number of cases."""
    normal = rng.standard_normal((2, len(scatter)))
    return np.array([np.exp(_RANDOM_WALK_SHARE * scatter * normal[0] / 2), normal[1] / 2])


def forecast_days(candidate: SeriesModel, days: float) -> Floats:
    """At the data's own spacing. New cases come in whole periods, which may pass `days`."""
    spacing = max(candidate.data.spacing, days / limits.MAX_FORECAST_DAYS)
    ahead = spacing * np.arange(1, np.ceil(days / spacing - 1e-9) + 1)
    if candidate.observed != "new":
        ahead = np.minimum(ahead, days)
    return np.asarray(candidate.data.ends[-1] + ahead)


def future_records(
    candidate: SeriesModel,
    members: Members,
    scatter: Floats,
    days: Floats,
    rng: np.random.Generator,
) -> Floats:
    """What would be recorded on `days`, in the data's own form: (days, members)."""
    data = candidate.data
    times = np.append(data.ends[-1], days)
    levels = np.nan_to_num(candidate.trajectories(members, times).level, nan=1e15, posinf=1e15)
    steps = np.sqrt(np.diff(times) / data.spacing)[:, None]
    walk = scatter * np.cumsum(steps * rng.standard_normal((len(days), len(scatter))), axis=0)
    # Weather and control change the pace too, which matters more the further a curve has to go.
    pace = _PACE_SD * rng.standard_normal(len(scatter))
    if data.are_shares:
        # Lesions stay, so what was last seen above or below the curve mostly stays there.
        offset = 0.7 * (angle(data.values[-1:]) - angle(levels[0]))
        error = scatter * rng.standard_normal(walk.shape)
        progress = angle(levels[1:]) - angle(levels[0])
        # A curve that has levelled off may start again, at a part of its earlier pace.
        usual = np.ptp(angle(data.values)) / data.span * (days - times[0])[:, None]
        progress += 2 * pace * np.maximum(progress, usual)
        angles = angle(levels[0]) + offset + progress + walk + error
        return np.square(np.sin(np.clip(angles, 0, np.pi / 2)))
    means = levels[1:] if data.starts is None else np.diff(levels, axis=0)
    change = np.log((np.maximum(means, 0) + 1) / (data.values[-1] + 1))
    # Up to half of the last count's departure from the curve stays.
    last = np.nan_to_num(data.expected(candidate.trajectories(members, data.times).level)[-1])
    departure = np.log((data.values[-1] + 3) / (np.maximum(last, 0) + 3))
    stays = rng.uniform(0, 0.5, len(scatter))
    drift = _RANDOM_WALK_SHARE * walk + pace * change + stays * departure
    imported = _new_foci(data, days, len(scatter), rng)
    counts = draw_counts(means * np.exp(drift) + imported, scatter, rng)
    if candidate.observed == "cumulative":
        counts = data.before + data.values.sum() + np.cumsum(counts, axis=0)
    infected = candidate.observed == "infected"
    return np.minimum(
        counts, (candidate.population or np.inf) if infected else candidate.most_cases
    )


def _new_foci(data: Observations, days: Floats, members: int, rng: np.random.Generator) -> Floats:
    """A few cases that no curve foresees, while there have been recent ones. Small counts surge."""
    fading = 0.75 ** ((days - days[:1]) / data.spacing)[:, None]
    usual = 0.15 * min(data.values[-6:].mean(), 5)
    return np.asarray(usual * fading * rng.lognormal(0, 1.5, members))


def _peak(times: Floats, heights: Floats) -> Floats:
    heights = np.nan_to_num(heights, nan=np.inf)
    top = heights.argmax(axis=0)
    falls = heights[-1] < (1 - _SETTLED_SHARE) * heights.max(axis=0)
    return np.where(falls, np.where(top > 0, times[top], -np.inf), np.inf)


def _limit(levels: Floats) -> Floats:
    settled = np.abs(levels[-1] - levels[-8]) <= _SETTLED_SHARE * levels.max(axis=0)
    return np.where(settled, levels[-1], np.inf)
