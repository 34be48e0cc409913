"""Bueno, Molter and Piovesan: optimal control of the fall armyworm in maize.

Redraws Figures 2 to 4, and adds the regulator on the nonlinear model.
"""

import matplotlib.pyplot as plt

import joaninha

# The paper's linear model, with the matrix as printed, about the target (6, 4).
PRINTED = {
    "equations": {
        "pest": "-0.06*(pest - 6) - 2.4*(enemy - 4)",
        "enemy": "0.00375*(pest - 6) - 0.0016*(enemy - 4)",
    },
    "initial": {"pest": 66.67, "enemy": 2.5},
}

printed = joaninha.control_law(PRINTED, law="lqr", target=6, q=[10, 10], r=1, days=4)
regulator = joaninha.control_law("maize", law="lqr", target=6, q=[10, 10], r=1, days=120)
lyapunov = joaninha.control_law("maize", law="lyapunov", target=6, q=[3.75e-5, 0.0125])
# The paper does not say where its Figure 2 starts.
uncontrolled = joaninha.simulate("maize", days=200, step=0.5, values={"pest": 20, "enemy": 1})
controlled = {
    "Figure 3: LQR, printed linear model": printed.run,
    "LQR, nonlinear model": regulator.run,
    "LQR, negative releases left out": regulator.clipped,
    "Figure 4: Lyapunov law": lyapunov.run,
}
for title, run in controlled.items():
    print(f"{title}: settles on day {run.settling_time:.1f}")

figure = plt.figure(figsize=(10, 9), layout="constrained")
panels = figure.subplot_mosaic("AA;BC;DE").values()
runs = {"Figure 2: no control": uncontrolled, **controlled}
for axes, (title, run) in zip(panels, runs.items(), strict=True):
    for name, values in run.states.items():
        axes.plot(run.days, values, label=name)
    axes.set(title=title, xlabel="day", ylabel="per m²")
figure.axes[0].legend()

figure.savefig("bueno_molter_piovesan_control.png")
print("Written: bueno_molter_piovesan_control.png")
