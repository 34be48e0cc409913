"""A crop system: a crop, a pest, the ways it is scouted, the guide, and the agents."""

from typing import Annotated, Literal

from pydantic import Field

from joaninha.biology.agent import Agent
from joaninha.biology.crop import Crop
from joaninha.biology.pest import Pest
from joaninha.biology.values import (
    BiologyFile,
    Celsius,
    Labelled,
    Name,
    NotNegative,
    Positive,
    Section,
    Value,
    Weight,
)
from joaninha.data.scouting_kinds import SeriesKind
from joaninha.data.units import CountUnit


class Scouting(Labelled):
    """One way of counting: which `stages` it sees, in its usual `unit`, at `points` or more.

    `factor` links a trap or a share to the pest's density, and `asked` puts it on a blank form.
    """

    kind: SeriesKind
    unit: CountUnit | None = None
    stages: dict[Name, Weight] = Field(default_factory=dict)
    points: Annotated[int, Field(ge=1, le=1000)] = 1
    factor: Positive = Value(value=1.0)
    asked: bool = True


class GuideLevel(Labelled):
    """The guide's `level` for the sum of some `series`, in the first one's unit; a share is 0 to 1.

    At an `action` level the pest must be controlled, `within` so many days where that is urgent. A
    `trigger` calls for an agent before then, and past a `limit` it is too late for one. `agents`
    are those that the guide names. It holds from `start` until just before `end`, each a crop stage
    or days after sowing. A level of 0 means any at all.
    """

    role: Literal["action", "trigger", "limit"]
    series: Annotated[tuple[SeriesKind, ...], Field(min_length=1)]
    level: NotNegative
    agents: tuple[Name, ...] = ()
    within: Annotated[float, Field(ge=0, le=365)] | None = None
    start: str | float | None = None
    end: str | float | None = None


class Relative(Labelled):
    """A species that is scouted with the pest, and that a header with one of `words` names.

    The agents that it is `spared_by` are not offered, and its own `guide` comes first.
    """

    words: tuple[str, ...]
    spared_by: tuple[Name, ...] = ()
    guide: Annotated[tuple[GuideLevel, ...], Field(max_length=30)] = ()


class Residents(Section):
    """Enemies that nobody released. Each searches `search` m² a day for the stages it `attacks`."""

    attacks: dict[Name, Weight]
    search: Positive


class Usual(Section):
    """What stands in, with a word, for a measure that the user did not give."""

    temperature: Celsius = Value(value=25.0)
    row_spacing: Positive | None = None
    plant_density: Positive | None = None


class CropSystem(BiologyFile):
    """An open field is `driven_by` arrivals, and is reckoned per m². A greenhouse is driven by
    breeding, and is reckoned in the unit of its counts; its pest has `room` to grow to so many
    times its first count.

    Advice looks `horizon` days ahead, and a visit is due every `scouting_days`. Agents in
    `not_sold` act where they are counted, and are never ordered. `presets` are the papers' models
    of the same crop and pest.
    """

    kind: Literal["system"] = "system"
    crop: Crop
    pest: Pest
    agents: Annotated[tuple[Agent, ...], Field(max_length=12)] = ()
    not_sold: tuple[Name, ...] = ()
    presets: tuple[Name, ...] = ()
    driven_by: Literal["arrivals", "breeding"]
    horizon: Annotated[int, Field(ge=7, le=180)] = 21
    scouting_days: Annotated[int, Field(ge=1, le=60)] = 7
    room: Positive = Value(value=100.0, spread=1.3)
    usual: Usual = Usual()
    scouting: Annotated[tuple[Scouting, ...], Field(min_length=1, max_length=20)]
    guide: Annotated[tuple[GuideLevel, ...], Field(max_length=30)] = ()
    residents: Residents | None = None
    relatives: Annotated[tuple[Relative, ...], Field(max_length=20)] = ()

    @property
    def is_open_field(self) -> bool:
        return self.driven_by == "arrivals"

    @property
    def agents_on_sale(self) -> tuple[Agent, ...]:
        return tuple(agent for agent in self.agents if agent.name not in self.not_sold)

    def way(self, kind: SeriesKind) -> Scouting | None:
        return next((way for way in self.scouting if way.kind == kind), None)

    def agent(self, name: str) -> Agent | None:
        return next((agent for agent in self.agents if agent.name == name), None)

    def span(self, rule: GuideLevel) -> tuple[float, float]:
        """The crop's ages, in days after sowing, between which a rule holds."""

        def age(mark: str | float | None, otherwise: float) -> float:
            found = self.crop.day_of(mark) if isinstance(mark, str) else mark
            return otherwise if found is None else found

        return age(rule.start, -float("inf")), age(rule.end, float("inf"))
