"""An agent of control: a parasitoid, a predator or a microbial product."""

from typing import Literal

from joaninha.biology.values import (
    BiologyFile,
    Celsius,
    Days,
    DegreeDays,
    Name,
    NotNegative,
    Positive,
    Section,
    Share,
    Value,
    Weight,
)


class Breeding(Section):
    """`offspring` for each host attacked become adults after `degree_days` above `base`.

    `feeding` is what a young one eats, against an adult.
    """

    offspring: Positive
    base: Celsius
    degree_days: DegreeDays
    feeding: Weight = 0.0


class Agent(BiologyFile):
    """`attacks` weighs the pest's stages. It acts for `active_days` on average, and a host that it
    reaches lives, and feeds, `delay` days more.

    Its efficacy is one of three. `kill` is the share of exposed hosts that one application of a
    microbial product reaches. `search` is the m² that a released insect searches in its life.
    With neither, `capacity`, the hosts that one takes a day, is all that limits it. An agent
    `starves` at that rate a day when it finds no host.

    The label gives a `dose` a hectare, for up to `releases`, `interval` days apart; with no dose
    the model sizes one, within a few times the `usual_dose` a hectare. `breeds` says whether
    released insects leave offspring.
    """

    kind: Literal["parasitoid", "predator", "microbial"]
    words: tuple[str, ...] = ()
    registered: bool = True
    note: str = ""
    attacks: dict[Name, Weight]
    active_days: Days
    delay: NotNegative = Value(value=0.0)
    kill: Share | None = None
    search: Positive | None = None
    capacity: Positive | None = None
    starves: NotNegative = Value(value=0.0)
    breeds: bool
    breeding: Breeding | None = None
    dose: Positive | None = None
    releases: Positive = Value(value=3.0)
    interval: Days = Value(value=7.0)
    usual_dose: Positive | None = None
    pack: Positive | None = None

    @property
    def is_microbial(self) -> bool:
        return self.kind == "microbial"

    @property
    def efficacy(self) -> Value:
        """The value that says how well it works, with its doubt."""
        found = self.kill or self.search or self.capacity
        assert found is not None
        return found
