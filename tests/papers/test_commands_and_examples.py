"""The commands as a user runs them, and the script of each paper."""

import runpy
from pathlib import Path

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pytest

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"


def test_analyze_json(cli):
    answer = cli("analyze", "rosenzweig-macarthur", "--sweep", "s=0,05:0,3", "--json").json
    point = answer["equilibria"][-1]
    assert (point["state"], point["stable"]) == (pytest.approx({"pest": 40, "enemy": 9.6}), False)
    assert np.ravel(point["eigenvalues"]) == pytest.approx(
        [0.03, 0.130767, 0.03, -0.130767], abs=1e-6
    )
    found = [(one["kind"], one["value"]) for one in answer["bifurcations"]]
    assert found == [("hopf", pytest.approx(0.2)), ("transcritical", pytest.approx(0.25))]


def test_control_json(cli):
    answer = cli(
        "control", "maize", "--law", "lqr", "--target", 6, "--q", "10,10", "--r", 1, "--json"
    ).json
    assert answer["target"] == pytest.approx({"pest": 6, "enemy": 4.016667})
    assert [answer["feedforward"], *answer["gain"]] == pytest.approx(
        [0.3655167, -3.073080, 3.275876]
    )
    assert len(answer["clipped"]["states"]["pest"]) == 181


@pytest.mark.parametrize(
    ("law", "steady"), [("lyapunov", 0.132), ("proportional", 0.132), ("periodic", 1.52)]
)
def test_every_law_gives_a_target_and_a_feedforward(cli, law, steady):
    answer = cli("control", "soybean", "--law", law, "--target", 20, "--json").json
    assert answer["target"] == pytest.approx(
        {"pest": 0, "enemy": 8} if law == "periodic" else {"pest": 20, "enemy": 7}
    )
    assert answer["feedforward"] == pytest.approx(steady)


def test_comparison_json(cli):
    answer = cli("control", "soybean", "--q", "0,5;1,5", "--json").json
    assert answer["laws"]["lqr"]["q"] == [[0.5, 0], [0, 1.5]]
    assert answer["plan"]["total"] == pytest.approx(87.823, abs=0.01)


def test_game_json(cli):
    answer = cli("game", "soybean", "--target", 20, "--json").json
    assert [one["payoffs"] for one in answer["equilibria"]] == [[7, 20]]


@pytest.mark.parametrize(
    ("command", "english", "portuguese"),
    [
        ("analyze rosenzweig-macarthur --sweep K=20:300", "Limit cycle", "Ciclo-limite"),
        ("analyze seir", "stable focus", "foco estável"),
        ("analyze logistic", "stable node", "nó estável"),
        ("control maize --law lqr --target 6", "clipped at zero 95.3", "cortada em zero 95,3"),
        ("control maize --law lyapunov --target 6", "2.3138", "2,3138"),
        ("control soybean --law proportional", "U = 0.132·enemy", "U = 0,132·enemy"),
        ("control soybean --law periodic --pest-kill 0.4", "40% of the pests", "40% das pragas"),
        ("control sugarcane", "Not applicable", "Não se aplicam"),
        ("game soybean", "pays (7; 20)", "paga (7; 20)"),
        ("game --payoffs [[-3,3],[-3,5]] [[2,7],[4,2]]", "0 to 0.2857", "0 a 0,2857"),
    ],
)
def test_text_and_chart(cli, tmp_path, command, english, portuguese):
    chart = tmp_path / "chart.svg"
    assert english in cli(*command.split()).text
    assert portuguese in cli(*command.split(), "--lang", "pt", "--chart", chart).text
    assert chart.read_text(encoding="utf-8").count("<path") > 20


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("analyze soybean --sweep b", "K=50:300"),
        ("analyze soybean --sweep b=1:1", "different"),
        ("analyze soybean --sweep betta=0:1", 'Did you mean "beta"'),
        ("control soybean --q ten", "--q"),
        ("control soybean --q=-1,1", "negative weight"),
        ("control soybean --dose 3", "--law periodic"),
        ("control sir --law lqr --target 0.1", 'no state named "enemy"'),
        ("game", "either a scenario"),
        ("game --payoffs [[1,2] [[1,2],[3,4]]", "2×2"),
    ],
)
def test_bad_input(cli, command, words):
    run = cli(*command.split())
    assert (run.status, run.out) == (2, "")
    assert words in run.err


@pytest.mark.parametrize(
    ("script", "printed"),
    [
        ("rafikov_araujo_identification", "Sx = 9.49, Sy = 1.19"),
        ("bueno_molter_piovesan_control", "left out: settles on day 95.3"),
        ("monteiro_barbosa_moura_game", "[(7.0, 20.0)]"),
        ("santos_garcia_models", "citrus, super-predator one that dies out"),
    ],
)
def test_examples(tmp_path, monkeypatch, capsys, script, printed):
    mpl.use("agg")
    monkeypatch.chdir(tmp_path)
    figure = runpy.run_path(str(EXAMPLES / f"{script}.py"))["figure"]
    plt.close(figure)
    assert printed in capsys.readouterr().out
    curves = [line.get_ydata() for axes in figure.axes for line in axes.lines]
    assert curves
    assert all(np.isfinite(curve).all() for curve in curves)
    assert (tmp_path / f"{script}.png").read_bytes().startswith(b"\x89PNG")


def test_the_comparison_names_the_laws_in_portuguese(cli):
    text = cli("control", "soybean", "--days", 21, "--lang", "pt").text
    assert {"proporcional", "periódica", "plano"} <= set(text.split())
    assert not {"proportional", "periodic", "plan"} & set(text.replace(":", " ").split())
