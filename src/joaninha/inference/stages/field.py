"""A field as the life-stage model sees it: the guide's view of it, and its crop system."""

from dataclasses import dataclass, fields
from datetime import date

from joaninha.biology.agent import Agent
from joaninha.biology.system import CropSystem
from joaninha.data.counts import FieldCounts
from joaninha.data.practice import Practice
from joaninha.guide.field import ScoutedField
from joaninha.guide.matching import scouted_field


@dataclass(frozen=True, eq=False)
class SystemField(ScoutedField):
    system: CropSystem


def system_field(
    system: CropSystem,
    counts: FieldCounts,
    practice: Practice,
    agent: Agent | None = None,
    sown: date | None = None,
) -> SystemField:
    known = scouted_field(system.protocol, counts, practice, sown, agent)
    return SystemField(
        **{one.name: getattr(known, one.name) for one in fields(known)}, system=system
    )
