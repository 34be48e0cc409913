"""From a dose in the unit of the counts to an order for the insectary."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from joaninha.core.messages import Notice
from joaninha.data.practice import Practice
from joaninha.data.units import missing_measure, samples_per_ha

# The agent of the models that know no species.
UNNAMED_ENEMY = "natural-enemy"
_FAR_BEYOND_USUAL = 3.0


@dataclass(frozen=True)
class Release:
    """`amount` is the enemies that establish, in the unit of the enemy's state or counts.

    `released` is what must be let go for that, in the same unit. What is bought is None where the
    unit cannot be converted; with no area given it is for one hectare. A release that is not
    `firm` will be planned again before it must be ordered.
    """

    day: float
    amount: float
    released: float
    order_by: float
    firm: bool = True
    per_ha: float | None = None
    insects: float | None = None
    packs: int | None = None
    cost: float | None = None
    agent: str = UNNAMED_ENEMY


@dataclass(frozen=True)
class Terms:
    """The units of a plan, and the farm's practice. None is a unit that is not known."""

    pest_unit: str | None = None
    enemy_unit: str | None = None
    practice: Practice = field(default_factory=Practice)
    usual_per_ha: float | None = None

    @property
    def hectares(self) -> float:
        return self.practice.area or 1.0

    @property
    def establishment(self) -> float:
        return self.practice.establishment or 1.0

    @property
    def insects_per_dose(self) -> float | None:
        """The insects to buy for the whole field, for a dose of 1."""
        samples = samples_per_ha(self.enemy_unit, self.practice)
        return samples and samples * self.hectares / self.establishment

    @property
    def bought_per_dose(self) -> float:
        """For a dose of 1: the insects to buy for a hectare, or else for one sample."""
        insects = self.insects_per_dose
        return insects / self.hectares if insects else 1 / self.establishment

    @property
    def dose_price(self) -> float | None:
        practice = self.practice
        if not (self.insects_per_dose and practice.pack_price and practice.pack_size):
            return None
        return self.insects_per_dose / practice.pack_size * practice.pack_price

    @property
    def spray_price(self) -> float | None:
        cost = self.practice.spray_cost
        return None if cost is None else cost * self.hectares

    def release(self, day: float, amount: float, *, firm: bool = True) -> Release:
        practice = self.practice
        insects = self.insects_per_dose and _tidy(self.insects_per_dose * amount)
        packs = round(insects / practice.pack_size) if insects and practice.pack_size else None
        cost = None
        if packs and practice.pack_size:
            insects = float(packs * practice.pack_size)
            cost = practice.pack_price and packs * practice.pack_price + (practice.trip_cost or 0)
        per_ha = insects and _tidy(insects / self.hectares)
        released, order_by = _tidy(amount / self.establishment), day - practice.lead_time
        return Release(day, amount, released, order_by, firm, per_ha, insects, packs, cost)

    @property
    def warnings(self) -> list[Notice]:
        """About the options that could not be applied."""
        practice = self.practice
        if self.insects_per_dose or not (
            practice.area or practice.pack_size or practice.max_per_ha
        ):
            return []
        return [
            Notice(
                "order-not-converted",
                "The area, the packs, their prices, the budget and any limit per hectare were not "
                "applied, for lack of {missing}.",
                missing=missing_measure(self.enemy_unit),
            )
        ]

    def dose_warnings(self, releases: Sequence[Release]) -> list[Notice]:
        greatest = max((release.per_ha or 0.0 for release in releases), default=0.0)
        if not self.usual_per_ha or greatest <= _FAR_BEYOND_USUAL * self.usual_per_ha:
            return []
        return [
            Notice(
                "far-beyond-usual",
                "The greatest dose is {times:2} times the {usual} per hectare that is usual in "
                "this crop. Check the units, and ask the insectary before you order.",
                times=greatest / self.usual_per_ha,
                usual=self.usual_per_ha,
            )
        ]


def _tidy(value: float) -> float:
    """Without the last digits that a change of unit leaves on a round number."""
    return float(f"{value:.11g}")
