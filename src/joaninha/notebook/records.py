"""What a scout writes down. These are both the stored JSON and the bodies of the API's requests.

A later version may add keys with defaults, and must still accept everything accepted here.
"""

import datetime
import re
from typing import Annotated, Literal, Self, TypeAlias

from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    Field,
    StrictBool,
    StrictFloat,
    model_validator,
)

from joaninha.core.errors import JoaninhaError
from joaninha.data.scouting_kinds import SHARES, SeriesKind
from joaninha.notebook.problems import MAX_POINTS

FIRST_DATE, LAST_DATE = datetime.date(1950, 1, 1), datetime.date(2100, 12, 31)


def one_line(text: str) -> str:
    """Without control characters or halves of surrogate pairs, which no workbook can hold."""
    return " ".join(re.sub("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", " ", text).split())


def _not_blank(text: str) -> str:
    if not text:
        raise JoaninhaError("Give a name.")
    return text


def _in_our_time(date: datetime.date) -> datetime.date:
    if not FIRST_DATE <= date <= LAST_DATE:
        raise JoaninhaError("{date} is too far from today. Check its year.", date=date)
    return date


Id: TypeAlias = Annotated[str, Field(pattern=r"^[A-Za-z0-9_-]{1,64}$")]
Text: TypeAlias = Annotated[str, Field(max_length=100), AfterValidator(one_line)]
Name: TypeAlias = Annotated[Text, AfterValidator(_not_blank)]
Note: TypeAlias = Annotated[str, Field(max_length=500), AfterValidator(one_line)]
Date: TypeAlias = Annotated[datetime.date, AfterValidator(_in_our_time)]
Amount: TypeAlias = Annotated[StrictFloat, Field(ge=0, le=1e9)]
Positive: TypeAlias = Annotated[StrictFloat, Field(ge=1e-6, le=1e9)]
Share: TypeAlias = Annotated[StrictFloat, Field(ge=0, le=1)]


class Record(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, frozen=True)


class FieldSettings(Record):
    """A field, and the crop that it carries now. A later `sown` starts a new season."""

    name: Name
    system: Text = Field(description="A crop system's name, such as maize-armyworm.")
    area: Positive | None = Field(default=None, description="Hectares.")
    sown: Date | None = None
    municipality: Text = ""
    lead_time: Annotated[StrictFloat, Field(ge=0, le=60)] | None = Field(
        default=None, description="Days from an order to its delivery."
    )
    price: dict[Text, Amount] = Field(
        default={}, max_length=20, description="By agent, money a hectare."
    )
    dose: dict[Text, Positive] = Field(
        default={}, max_length=20, description="By agent, a hectare."
    )
    threshold: Positive | None = Field(
        default=None, description="In place of the guide's first action level, in its unit."
    )
    temperature: Annotated[StrictFloat, Field(ge=5, le=40)] | None = Field(
        default=None, description="The usual daily mean, in °C."
    )
    row_spacing: Annotated[StrictFloat, Field(ge=0.05, le=20)] | None = Field(
        default=None, description="Metres."
    )
    plant_density: Positive | None = Field(default=None, description="Plants a hectare.")
    sample_area: Positive | None = Field(default=None, description="The m² of one sampling unit.")
    leaves_per_m2: Positive | None = None
    crop_value: Positive | None = Field(default=None, description="Money a hectare.")
    loss_per_pest: Share | None = Field(
        default=None, description="The share of the crop lost for each pest in a sample."
    )
    plants_a_point: Annotated[int, Field(ge=1, le=1000)] | None = Field(
        default=None,
        description="Plants examined at each point: 20 in the open, 1 in a greenhouse.",
    )
    metres_a_point: Annotated[StrictFloat, Field(ge=0.1, le=1000)] | None = Field(
        default=None,
        description="Metres of row at each point of a count per hectare: 2 by default.",
    )


class Count(Record):
    """One thing counted on a visit: either at each of the `points`, or as a `mean` alone.

    `sizes` are the sampling units at each point, one by default. For a share they are what was
    examined: 3 attacked plants of 20, or 15 of 100 for defoliation. A share's mean is from 0 to 1.
    """

    kind: SeriesKind
    unit: Text | None = Field(
        default=None, description="By default, the crop system's for this kind."
    )
    points: list[Amount] = Field([], max_length=MAX_POINTS)
    sizes: list[Positive] = Field([], max_length=MAX_POINTS)
    mean: Amount | None = None
    days: Positive | None = Field(
        default=None, description="Days since the traps were last emptied."
    )

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if bool(self.points) == (self.mean is not None):
            raise JoaninhaError("A count needs either its points or its mean, and not both.")
        if self.sizes and len(self.sizes) != len(self.points):
            raise JoaninhaError("Give as many sizes as points.")
        too_many = self.value > 1 or any(found > size for found, size in self.samples)
        if self.kind in SHARES and too_many:
            raise JoaninhaError("A share cannot be more than all that was examined.")
        return self

    @property
    def samples(self) -> list[tuple[float, float]]:
        """What was found at each point, and in how many sampling units."""
        return list(zip(self.points, self.sizes or [1.0] * len(self.points), strict=True))

    @property
    def effort(self) -> float:
        """The sampling units examined; 0 where only a mean was given."""
        return sum(self.sizes) or len(self.points)

    @property
    def value(self) -> float:
        """The mean in one sampling unit."""
        if self.mean is not None:
            return self.mean
        return sum(self.points) / self.effort


class Visit(Record):
    date: Date
    stage: Annotated[Text, Field(max_length=30)] = Field(
        default="", description="Of the crop, as V4."
    )
    strip: StrictBool = Field(default=False, description="Counted in the field's untreated strip.")
    counts: list[Count] = Field(min_length=1, max_length=16)
    note: Note = ""


class Treatment(Record):
    """A release, a spray or a cut. A spray with no `agent` of the crop system is a chemical."""

    date: Date
    kind: Literal["release", "spray", "cut"]
    agent: Text | None = None
    per_ha: Positive | None = None
    amount: Amount | None = Field(
        default=None, description="Enemies released in one sampling unit."
    )
    pest_kill: Share | None = None
    enemy_kill: Share | None = None
    strip: StrictBool = Field(default=False, description="It covered the untreated strip as well.")
    note: Note = ""
