"""Replanning against tuned rivals on simulated seasons of soybean and maize.

The target is 25% fewer insects than the best rival, at no more seasons above the threshold.
"""

import argparse

from joaninha import trial

TARGET_SAVING = 0.25


def report(crop: str, seasons: int, seed: int) -> None:
    result = trial(crop, seasons=seasons, seed=seed)
    print(f"{crop}: {seasons} seasons; rivals tuned on {result.tuning_seasons} others")
    print(f"  {'policy':<12}{'enemies/m²':>11}{'above':>7}{'pest-days':>11}  replanning saves")
    for name, one in result.policies.items():
        saving = one.saving
        saved = f"{saving.estimate:.0%} ({saving.low:.0%} to {saving.high:.0%})" if saving else ""
        row = f"{one.insects.estimate:>11.1f}{one.seasons_above:>7}{one.pest_days.estimate:>11.1f}"
        print(f"  {name:<12}{row}  {saved}")
    rival, ours, oracle = (result.policies[n] for n in (result.best_rival, "replanning", "oracle"))
    saved_share = 1 - ours.insects.estimate / rival.insects.estimate
    met = saved_share >= TARGET_SAVING and ours.seasons_above <= rival.seasons_above
    bound = 1 - oracle.insects.estimate / rival.insects.estimate
    print(f"  against {result.best_rival}: {saved_share:.0%} saved; the oracle saves {bound:.0%}")
    print(f"  target {'met' if met else 'missed'}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seasons", type=int, default=200)
    parser.add_argument("--seed", type=int, default=2026)
    arguments = parser.parse_args()
    for name in ("soybean", "maize"):
        report(name, arguments.seasons, arguments.seed)
