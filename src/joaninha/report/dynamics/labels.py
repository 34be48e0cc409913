"""Names and colours for scenarios and their states, as a reader should see them."""

from joaninha.core.messages import Message
from joaninha.models.scenario import Scenario
from joaninha.report.drawing import charts
from joaninha.report.translation import Translator, catalogue


def shipped_text(text: str, tr: Translator) -> str:
    """Text from a scenario file, translated if joaninha ships it, and never read as a template."""
    return catalogue(tr.lang).get(text, text)


def scenario_title(scenario: Scenario, tr: Translator) -> str:
    return shipped_text(scenario.title, tr) or scenario.name


def state_label(name: str, tr: Translator) -> str:
    usual = {"pest": Message("pest"), "enemy": Message("natural enemy")}
    return tr(usual[name]) if name in usual else name


def state_colour(scenario: Scenario, name: str) -> str:
    """The pest and the enemy have their own colours; other states take the rest in turn."""
    roles = [state for state in (scenario.pest, scenario.enemy) if state is not None]
    order = [*roles, *(state for state in scenario.model.states if state not in roles)]
    return charts.PALETTE[order.index(name) % len(charts.PALETTE)]
