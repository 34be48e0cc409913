"""Santos and Garcia: sugarcane and citrus under three models, and with a super-predator.

The paper gives no values, so all of these are illustrative. Within a crop the three models share
the pest's growth rate r, the enemy's rate s and the equilibrium, and differ in form alone.
"""

import matplotlib.pyplot as plt

import joaninha

# The days to run, the enemy's rate, whatever the crop's own model lacks, and the A of
# Rosenzweig–MacArthur, whose enemy would hardly grow with the A of citrus.
CROPS = {
    "sugarcane": (900, "b", {"K": 6000, "A": 3000}, 3000),
    "citrus": (120, "s", {}, 80),
}

figure, panels = plt.subplots(4, 2, figsize=(11, 11), layout="constrained")
for column, (crop, (days, enemy_rate, extra, half_sated)) in zip(
    panels.T, CROPS.items(), strict=True
):
    preset = joaninha.load_scenario(crop)
    given = {**preset.parameters, **extra}
    r, s = given.get("r", given.get("a")), given[enemy_rate]
    x, y = joaninha.analyze(preset).main_equilibrium.state.values()
    # At equilibrium each enemy kills m·x/(A + x) pests a day, which must be this many.
    kills = r * x * (1 - x / given["K"]) / y
    tanner, rosenzweig = (
        {"r": r, "K": given["K"], "A": half, "m": kills * (half + x) / x, "s": s}
        for half in (given["A"], half_sated)
    )
    models = {
        "lotka-volterra": {"a": r, "alpha": r / y, "b": s, "beta": s / x},
        "holling-tanner": tanner | {"c": x / y},
        "rosenzweig-macarthur": rosenzweig | {"c": s / kills},
    }
    for axes, (model, values) in zip(column, models.items(), strict=False):
        run = joaninha.simulate(model, days=days, step=days / 900, values=values | preset.initial)
        for name, states in run.states.items():
            axes.plot(run.days, states, label=name)
        axes.set_title(f"{crop}: {model}")

    # One super-predator adds half to the enemy's death rate, for as long as it lives.
    values = models["rosenzweig-macarthur"] | preset.initial | {"e": s / 2, "d": 5 / days}
    readings = {
        "none": {"superpredator": 0},
        "folded into s, as in the paper": {"superpredator": 0, "s": 1.5 * s},
        "one that dies out": {"superpredator": 1},
    }
    for label, reading in readings.items():
        model = "rosenzweig-macarthur-superpredator"
        run = joaninha.simulate(model, days=days, step=days / 900, values=values | reading)
        column[3].plot(run.days, run.states["pest"], label=label)
        print(f"{crop}, super-predator {label}: mean pest {run.states['pest'].mean():.0f}")
    column[3].set(title=f"{crop}: the pest, with a super-predator", xlabel="day")
panels[0, 0].legend()
figure.legend(*panels[3, 0].get_legend_handles_labels(), loc="outside lower center", ncols=3)

figure.savefig("santos_garcia_models.png")
print("Written: santos_garcia_models.png")
