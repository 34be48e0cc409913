"""Rafikov and Araújo: Lotka–Volterra parameters from the means over a period.

Redraws Figures 1 to 5, and adds the curves that a search finds. Cruz Alta takes its means from the
whole table; the paper's leave out the first interval.
"""

import matplotlib.pyplot as plt

import joaninha

SITES = {
    "Ijuí": ("example:ijui", {"period": 37, "amplitudes": (65, 15)}),
    "Cruz Alta": ("example:cruz-alta", {"period": 27, "amplitudes": (40, 11), "start": (150, 27)}),
}

figure, panels = plt.subplots(3, 2, figsize=(10, 9), layout="constrained")

(ijui,) = joaninha.read_counts("example:ijui").fields
panels[0, 0].fill_between(ijui.days, ijui.enemy, step="post", alpha=0.3)
panels[0, 1].fill_between(ijui.days, ijui.enemy, alpha=0.3)
for axes, rule in zip(panels[0], ("rectangles", "trapezoids"), strict=True):
    axes.plot(ijui.days, ijui.enemy, "ko")
    axes.set(title=f"Figure 1: the area by {rule}", xlabel="day", ylabel="enemy")

for row, (site, (counts, by_hand)) in enumerate(SITES.items(), start=1):
    for label, choices in (("the paper's choices", by_hand), ("search", {})):
        (fit,) = joaninha.fit(counts, method="period-means", **choices).fields
        print("{}, {}: Sx = {Sx:.2f}, Sy = {Sy:.2f}".format(site, label, **fit.statistics))
        for axes, species in zip(panels[row], ("pest", "enemy"), strict=True):
            axes.plot(fit.curve.days, fit.curve.values[species], label=label)
    for column, species in enumerate(("pest", "enemy")):
        axes = panels[row, column]
        axes.plot(fit.counts.days, getattr(fit.counts, species), "ko", label="counts")
        axes.set(title=f"Figure {2 * row + column}: {site}", xlabel="day", ylabel=species)
panels[1, 0].legend()

figure.savefig("rafikov_araujo_identification.png")
print("Written: rafikov_araujo_identification.png")
