"""Freitas, Lima, Santos and Neto: SIR and SIS beside cumulative reports of soybean rust.

The paper prints neither its data nor its rates, so the season here is simulated from SIR. Laid over
the infected, as in Figures 1 and 2, even the true model seems to fall too early. Cumulative reports
observe the infections so far, and fitted as such they follow SIR to the end.
"""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import joaninha

FIELDS, DAYS = 500, 140
RATES = {"beta": 0.2, "gamma": 0.08, "mu": 0}

runs = {model: joaninha.simulate(model, days=DAYS, values=RATES) for model in ("sir", "sis")}
weeks = np.arange(0, DAYS + 1, 7)
weekly = np.random.default_rng(1).poisson(-FIELDS * np.diff(runs["sir"].states["S"][weeks]))
reports = np.append(0, weekly.cumsum())
sheet = Path("simulated_rust.csv")
np.savetxt(sheet, np.c_[weeks, reports], "%d", ",", header="day,cumulative cases", comments="")

figure, (overlaid, fitted) = plt.subplots(1, 2, figsize=(10, 4), sharey=True, layout="constrained")
for model, run in runs.items():
    overlaid.plot(run.days, FIELDS * run.states["I"], label=model.upper())
(season,) = joaninha.fit_epidemic(sheet, model=list(runs), population=FIELDS).series
for fit in season.models:
    print(f"{fit.name}: {fit.weight:.0%} of the support")
    fitted.plot(fit.curve_days, fit.curve, label=fit.name.upper())
for axes, title in ((overlaid, "As in the paper: I(t)"), (fitted, "Fitted: infections so far")):
    axes.plot(weeks, reports, "ko", markersize=4, label="cumulative reports (simulated)")
    axes.set(title=title, xlabel="day")
    axes.legend()
overlaid.set_ylabel("fields")
r0 = season.figures["r0"]
print(f"R0: {r0.low:.2f} to {r0.high:.2f}; simulated with {RATES['beta'] / RATES['gamma']}")

figure.savefig("freitas_lima_santos_neto_rust.png")
print("Written: simulated_rust.csv, freitas_lima_santos_neto_rust.png")
