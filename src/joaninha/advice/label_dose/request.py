"""What the grower asks of a crop system: which agents, at which doses and prices."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from joaninha.biology.agent import Agent
from joaninha.biology.naming import require_agent
from joaninha.biology.system import CropSystem
from joaninha.core import limits
from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Parameter
from joaninha.data.practice import Practice, PracticeOptions


@dataclass(frozen=True, eq=False)
class CropRequest:
    """`doses` are the user's own, in insects a hectare. `prices` are for one use on a hectare."""

    practice: Practice
    agents: tuple[Agent, ...]
    doses: Mapping[str, float]
    prices: Mapping[str, float]
    risk: float = 0.1
    days: float | None = None
    every: float | None = None

    def dose(self, agent: Agent) -> float | None:
        return self.doses.get(agent.name, agent.dose.value if agent.dose else None)

    def pack(self, agent: Agent) -> int | None:
        return self.practice.pack_size or (round(agent.pack.value) if agent.pack else None)


def crop_practice(options: PracticeOptions, *, priced: bool) -> Practice:
    """No pack size is required, since an agent has its own. Nor is a pack's price, if `priced`."""
    practice = Practice().updated(options)
    price = practice.pack_price or (1.0 if priced else None)
    replace(practice, pack_size=practice.pack_size or 1, pack_price=price).require_complete()
    return practice


def crop_request(
    system: CropSystem,
    practice: Practice,
    agents: Sequence[str],
    doses: Mapping[str, float],
    prices: Mapping[str, float],
) -> CropRequest:
    named = {require_agent(system, name, "agent").name for name in agents}
    allowed = tuple(one for one in system.agents_on_sale if one.name in named or not named)
    by_dose, by_price = {}, {}
    for name, dose in doses.items():
        agent = require_agent(system, name, "dose")
        if agent.is_microbial:
            raise JoaninhaError(
                "{@dose}: {agent} is applied as its label says, and takes no dose here.",
                agent=agent.name,
            )
        limits.require_between(Parameter("dose"), dose, 1, 1e12)
        by_dose[agent.name] = dose
    for name, price in prices.items():
        limits.require_between(Parameter("price"), price, 0, 1e12)
        by_price[require_agent(system, name, "price").name] = price
    if not named and not system.guide and by_dose:
        allowed = tuple(one for one in allowed if one.name in by_dose)
    if practice.budget is not None and not practice.pack_price:
        # Otherwise a similar agent with no price would be chosen, and would escape the budget.
        priced = {one.is_microbial for one in allowed if one.name in by_price}
        allowed = tuple(
            one for one in allowed if one.name in by_price or one.is_microbial not in priced
        )
    return CropRequest(practice, allowed, by_dose, by_price)
