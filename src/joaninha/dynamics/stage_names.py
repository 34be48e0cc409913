"""A pest's stage from what a scout calls it, in English or Portuguese."""

from joaninha.biology.pest import Pest, Stage
from joaninha.core.errors import JoaninhaError
from joaninha.tables.cells import quoted
from joaninha.tables.layout.headers import Vocabulary, stems

_ADULTS = Vocabulary(
    words="adult, adulto, adulta, moth, mariposa, trap, armadilha, catch, captura, flight, voo"
)
# In order: what is said, and the names in a pest's file that it may mean, the likeliest first.
_ALIASES = (
    (Vocabulary(words="egg, ovo, postura, oviposicao, huevo"), ("egg",)),
    (Vocabulary(words="pupa, pupae, crisalida, chrysalis"), ("pupa",)),
    (Vocabulary(words="large, big, late, grande, l4"), ("large", "larva", "nymph")),
    (
        Vocabulary(
            words="small, young, early, pequena, pequeno, jovem, jovens, neonate, neonata, l1, "
            "larva, larvae, lagarta, caterpillar, broca, nymph, ninfa"
        ),
        ("small", "larva", "nymph"),
    ),
)


def find_stage(pest: Pest, name: str | None) -> Stage:
    """Adults by default. Larvae of no stated size are the youngest."""
    if name is None:
        return pest.stages[-1]
    for stage in pest.stages:
        if stems(name) in (stems(stage.name), stems(stage.label)):
            return stage
    if _ADULTS.score(name):
        return pest.stages[-1]
    for said, meant in _ALIASES:
        if said.score(name):
            fitting = [stage for own in meant for stage in pest.stages if stage.name == own]
            fitting += [stage for stage in pest.stages if said.score(stage.name)]
            if fitting:
                return fitting[0]
    raise JoaninhaError(
        "{name} is not a stage of this pest. Give {@stage} one of these: {choices}.",
        name=quoted(name),
        choices=pest.stage_names,
    )
