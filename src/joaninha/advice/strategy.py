"""The two ways of planning: at a label's dose, and with a dose that the plan sizes freely."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from joaninha.advice.field_advice import FieldAdvice
from joaninha.biology.system import CropSystem
from joaninha.core.messages import Message, Notice
from joaninha.data.counts import Counts, FieldCounts
from joaninha.data.practice import PracticeOptions
from joaninha.models.scenario import Scenario
from joaninha.planning.orders import Terms
from joaninha.planning.practice_units import Threshold


class PlanOptions(NamedTuple):
    """The arguments of `advise` that concern the plan, and not the model."""

    threshold: Threshold | None
    dose: Mapping[str, float]
    price: Mapping[str, float]
    risk: float
    days: float | None
    every: float | None
    practice: PracticeOptions


class AgentOnOffer(NamedTuple):
    """An agent that a plan may order. `releases` are those of its label's programme, if any."""

    title: Message
    releases: int = 0


@dataclass(frozen=True, eq=False)
class AdviceFrame:
    """What the advice for all the fields of a sheet has in common.

    Attributes:
        threshold: The action level. Under a crop system it may differ between fields, and this is
            the first field's.
        agents: Those that a plan may order, by name.
    """

    system: Scenario | CropSystem | None
    threshold: float
    terms: Terms
    warnings: tuple[Notice, ...]
    assumptions: tuple[Message, ...]
    agents: Mapping[str, AgentOnOffer]


class Strategy(ABC):
    """A strategy is a frozen dataclass, so that it can be sent to other processes."""

    @abstractmethod
    def advise_field(self, counts: FieldCounts) -> FieldAdvice: ...

    @abstractmethod
    def frame(self, sheet: Counts, fields: Sequence[FieldAdvice]) -> AdviceFrame: ...


def shared_assumptions(terms: Terms, sheet: Counts) -> list[Message]:
    is_farm = len(sheet.fields) + len(sheet.unread) > 1
    if is_farm and (terms.practice.area or terms.practice.budget):
        return [Message("The area and any budget apply to each field alike.")]
    return []


def reader_warnings(sheet: Counts, *left_out: str) -> list[Notice]:
    """A field that was not read carries its own reason, so the sheet's warning is left out."""
    return [one for one in sheet.warnings if one.code not in ("field-not-read", *left_out)]
