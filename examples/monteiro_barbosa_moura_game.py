"""Monteiro, Barbosa and Moura: the game between the soybean caterpillar and its enemies.

Redraws Figure 1 and Table 2, and adds the season that the paper's law U = ky would give.
"""

import matplotlib.pyplot as plt

import joaninha

game = joaninha.game("soybean", target=20)
law = joaninha.control_law("soybean", law="proportional", target=20, days=400)
print(f"U = {law.feedforward:.3f} y")
print("Nash equilibria (enemy, pest):", [one.payoffs for one in game.equilibria])

figure, (line, table, season) = plt.subplots(
    3, figsize=(7, 9), height_ratios=(3, 1, 3), layout="constrained"
)

path = game.path
line.plot(game.column_payoffs.flat[1:3], game.row_payoffs.flat[1:3], "s:", color="grey")
line.plot(path.pest, path.enemy, "o-", markevery=[0, -1], linewidth=3)
for end in (0, -1):
    point = path.pest[end], path.enemy[end]
    line.annotate(f"b = {path.death_rate[end]:.3f}", point, (8, 4), textcoords="offset points")
line.set(title="Figure 1: the equilibrium as b varies", xlabel="pest", ylabel="enemy")

cells = [
    [f"{enemy:g}; {pest:g}" for enemy, pest in zip(*rows, strict=True)]
    for rows in zip(game.row_payoffs, game.column_payoffs, strict=True)
]
table.table(
    cells,
    rowLabels=["enemy present", "enemy absent"],
    colLabels=["pest present", "pest absent"],
    bbox=(0.25, 0, 0.7, 1),
)
table.set_title("Table 2: payoffs (enemy; pest)")
table.set_axis_off()

for name, values in law.run.states.items():
    season.plot(law.run.days, values, label=name)
season.axhline(20, color="grey", linestyle=":", label="action threshold")
season.set(title="The way to that equilibrium", xlabel="day", ylabel="per m²")
season.legend()

figure.savefig("monteiro_barbosa_moura_game.png")
print("Written: monteiro_barbosa_moura_game.png")
