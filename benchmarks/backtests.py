"""Next-visit forecasts on the public counts, against "same as the last visit".

Usage: python benchmarks/backtests.py [FOLDER_OF_COUNTS]
"""

import sys
from pathlib import Path
from statistics import geometric_mean

from joaninha import backtest

COUNTS = Path(__file__).resolve().parents[2] / "shared" / "data" / "counts"

if __name__ == "__main__":
    files = sorted((Path(sys.argv[1]) if sys.argv[1:] else COUNTS).glob("*.csv"))
    if not files:
        sys.exit("No counts were found. Give the folder that holds them.")
    for with_history in (False, True):
        print("With the other fields as history" if with_history else "Without history")
        scores = []
        for file in files:
            result = backtest(file, history=file if with_history else None)
            score = result.next_visit
            scores.append(score.relative_wis)
            print(
                f"  {file.stem:<18} forecasts {score.forecasts:>3}  "
                f"score {score.relative_wis:.3f}  cover {score.coverage50:.1%} and "
                f"{score.coverage90:.1%}  two visits ahead {result.two_visits.relative_wis:.3f}"
            )
        print(f"  geometric mean {geometric_mean(scores):.3f}")
