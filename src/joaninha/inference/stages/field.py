"""A field as the life-stage model sees it: the guide's view of it, and the agents used in it."""

from dataclasses import dataclass, replace
from datetime import date

from joaninha.biology.agent import Agent
from joaninha.biology.naming import agent_named
from joaninha.biology.system import CropSystem
from joaninha.core.messages import Notice
from joaninha.data.counts import FieldCounts
from joaninha.data.events import Event
from joaninha.data.practice import Practice
from joaninha.data.scouting_kinds import ENEMIES
from joaninha.guide.field import ScoutedField
from joaninha.guide.matching import scouted_field


@dataclass(frozen=True, eq=False)
class SystemField(ScoutedField):
    """A release or a count of enemies that names no agent is assumed to be of `agent`."""

    system: CropSystem
    agent: Agent | None

    def agent_of(self, event: Event) -> Agent | None:
        """None for a chemical spray, a cut, or a product that the system does not know."""
        if event.agent:
            return agent_named(self.system, event.agent)
        return self.agent if event.kind == "release" else None


def system_field(
    system: CropSystem,
    counts: FieldCounts,
    practice: Practice,
    agent: Agent | None = None,
    sown: date | None = None,
) -> SystemField:
    known = scouted_field(system.protocol, counts, practice, sown)
    field = SystemField(
        known.protocol,
        known.counts,
        known.practice,
        known.scouted,
        known.sown,
        known.notices,
        system,
        agent or _likeliest_agent(system, counts),
    )
    return replace(field, notices=tuple(dict.fromkeys([*field.notices, *_unknown_agents(field)])))


def _unknown_agents(field: SystemField) -> list[Notice]:
    system = field.system
    return [
        Notice(
            "agent-not-known",
            '"{name}" is not an agent of {system}, so its release was left out. They are: '
            "{agents}.",
            name=event.agent,
            system=system.name,
            agents=tuple(agent.name for agent in system.agents),
        )
        for event in field.counts.events
        if event.kind == "release" and event.agent and not field.agent_of(event)
    ]


def _likeliest_agent(system: CropSystem, counts: FieldCounts) -> Agent | None:
    """The insect that a header or a release names, or else the system's first insect."""
    names = [one.name for one in counts.series if one.kind in ENEMIES]
    names += [event.agent for event in counts.events if event.agent]
    named = filter(None, (agent_named(system, name) for name in names))
    return next((agent for agent in (*named, *system.agents) if not agent.is_microbial), None)
