"""What a header or a label says was counted: a pest or an enemy, and of which size or stage."""

import re
from functools import lru_cache
from typing import Literal

from joaninha.tables.cells import unaccented
from joaninha.tables.counts.units import without_unit
from joaninha.tables.layout.headers import Vocabulary, stems

PEST = Vocabulary(
    words="pest, praga, plaga, prey, presa, host, hospedeiro, hospedero, herbivore, "
    "lagarta, lag, larva, larvae, caterpillar, oruga, isoca, gusano, cogollero, worm, armyworm, "
    "earworm, bollworm, cutworm, budworm, looper, medideira, medidora, velvetbean, vbc, faw, "
    "broca, borer, barrenador, traca, moth, mariposa, polilla, palomilla, "
    "pulgao, pulgon, aphid, afideo, afido, greenfly, percevejo, chinche, stink bug, stinkbug, "
    "mosca branca, mosca blanca, whitefly, white fly, fruit fly, mosca das frutas, "
    "tripes, thrips, trips, acaro, mite, arana roja, aranita, aranuela, "
    "cochonilha, cochinilla, mealybug, "
    "cigarrinha, chicharrita, leafhopper, planthopper, psilideo, psilido, psyllid, "
    "vaquinha, bicudo, picudo, weevil, minador, mineiro, leafminer, "
    "anticarsia, gemmatalis, spodoptera, frugiperda, diatraea, saccharalis, toxoptera, citricida, "
    "citricidus, chrysodeixis, pseudoplusia, rachiplusia, helicoverpa, heliothis, plutella, tuta, "
    "aphis, myzus, acyrthosiphon, brevicoryne, rhopalosiphum, schizaphis, sitobion, melanaphis, "
    "euschistus, nezara, piezodorus, dichelops, lygus, bemisia, tetranychus, frankliniella, "
    "diaphorina, dalbulus, diabrotica, anthonomus, ostrinia, leucoptera, "
    "includens, plusia, plusiinae, armigera, xylostella, tabaci, urticae, tssm, gossypii, "
    "persicae, glycines, elasmopalpus, mahanarva, sphenophorus, hypothenemus, ceratitis, "
    "anastrepha, drosophila, trialeurodes, planococcus, rootworm, webworm, hornworm, wireworm, "
    "cloverworm, grasshopper, gafanhoto, tucura, flea beetle, leaf beetle, potato beetle, "
    "heros, viridula, guildinii, melacanthus, barriga verde, forma movel, formas moveis, motile, "
    "scale insect, hare, lebre, liebre, rabbit, coelho, conejo"
)
ANY_ENEMY = Vocabulary(
    "i n",
    words="enemy, inimigo, enemigo, beneficial, benefico, antagonist, antagonista, biocontrol, "
    "controlador, agente de controle, fauna auxiliar, fauna util, good bug",
)
ANY_PREDATOR = Vocabulary(
    words="predator, predatory, predador, predadora, depredador, depredadora, pred"
)
ANY_PARASITOID = Vocabulary(words="parasitoid, parasitoide, parasite, parasita, parasito")
PREDATORS = Vocabulary(
    words="joaninha, ladybird, ladybug, lady bird, lady bug, lady beetle, ladybeetle, mariquita, "
    "catarina, chinita, vaquita de san antonio, coccinellid, coccinellidae, coccinelideo, "
    "coccinelido, cycloneda, sanguinea, harmonia, hippodamia, eriopis, coccinella, coleomegilla, "
    "aranha, arana, spider, araneae, tesourinha, tijereta, earwig, doru, "
    "crisopideo, crisopa, crisopido, lixeiro, lacewing, chrysoperla, chrysopa, chrysopidae, "
    "sirfideo, sirfido, syrphid, syrphidae, hoverfly, hover fly, carabideo, carabido, carabid, "
    "carabidae, ground beetle, calosoma, lebia, callida, orius, pirate bug, chinche pirata, "
    "geocoris, big eyed bug, nabis, nabid, damsel bug, podisus, zelus, assassin bug, "
    "phytoseiulus, neoseiulus, amblyseius, phytoseiid, fitoseideo, macrolophus, aphidoletes, "
    "fitoseido, phytoseiidae, macropilis, californicus, "
    "persimilis, swirskii, cucumeris, cryptolaemus, scymnus, stethorus, olla, "
    "ceraeochrysa, hemerobiid, nesidiocoris, tropiconabis, euborellia, rove beetle, soldier bug, "
    "lynx, lince, fox, raposa, zorro"
)
PARASITOIDS = Vocabulary(
    words="vespa, vespinha, avispa, avispita, wasp, trichogramma, tricograma, pretiosum, galloi, "
    "cotesia, flavipes, telenomus, trissolcus, aphidius, lysiphlebus, diaeretiella, encarsia, "
    "tamarixia, braconid, braconideo, tachinid, taquinideo, mummy, mumia, momia, mumificado, "
    "parasitised, parasitized, parasitado, parasitada, infected, infectada, infectado, diseased, "
    "doente, enferma, contaminada, nomuraea, metarhizium, entomophthora, baculovirus, "
    "eretmocerus, aphelinus, diglyphus, copidosoma, campoletis, habrobracon"
)
ENEMY = ANY_ENEMY | ANY_PREDATOR | ANY_PARASITOID | PREDATORS | PARASITOIDS
EGGS = Vocabulary(words="egg, ovo, huevo, postura, pupa, pupae")
OTHER = Vocabulary(words="other, outro, outra, otro, otra, demais")
TOTAL = Vocabulary(words="total, totais, tot, soma, suma, sum, all, todo, toda")
MEAN = Vocabulary(words="mean, average, avg, media, medio, promedio, density, densidade, densidad")

# Said of the insects, but no count of the living.
NOT_A_COUNT = Vocabulary(
    words="%, pct, percent, percentage, porcentagem, porcentaje, percentual, proportion, "
    "proporcao, share, ratio, razao, rate, taxa de, tasa, log, ln, sqrt, sd, se, std, desvio, cv, "
    "damage, damaged, dano, injury, desfolha, defoliation, defoliacion, atacada, infested, "
    "infestada, plantas com, plantas con, plants with, threshold, limiar, umbral, nivel de acao, "
    "nivel de controle, nota, score, dead, morta, morto, muerta, muerto, kill, killed, mortality, "
    "mortalidade, mortalidad, released, release, liberado, liberada, liberacao, liberacion, "
    "soltura, dose, dosis, weight, peso, length, comprimento, cumulative, acumulado, acumulada, "
    "cumul, cum, accumulated, acum, running total, "
    "predicted, forecast, previsto, prevista, estimado, estimada, fitted, id, code, codigo, "
    "kg ha, g ha, l ha, ml ha, relacao, relacion, predator prey, pred prey, predador presa, "
    "prey predator, presa predador, presence, presenca, presencia, incidence, incidencia, "
    "leaves with, folhas com, hojas con"
)
RUNNING_TOTAL = Vocabulary(
    words="cumulative, cumul, cum, accumulated, acumulado, acumulada, acum, running total, "
    "to date, ate a data"
)
_NOT_ATTACKED = re.compile(r"\b(nao|no|not|non|sin|sem) (parasit|infect|contamin)\w+")
_CROP_PART = r"(planta?|folha|hoja|leaf|leav|fruto|fruit|vagen|vagem|pod)"
_SICK = r"(doent|enferm|infect|contamin|diseas)\w*"
_SICK_CROP = re.compile(rf"\b({_CROP_PART} {_SICK}|{_SICK} {_CROP_PART})\b")
_PEST_DESPITE_ITS_NAME = re.compile(
    r"\b(spider mite|arana roja|aranha vermelha|acaro aranha|gall wasp|vespa da (galha|madeira))\b"
)
_NUMBER = r"\d+(?:[.,]\d+)?"
_MEASURE = re.compile(
    rf"[<>≤≥]=? ?{_NUMBER} ?(?:cm|mm|in)?|(?:{_NUMBER} ?(?:-|a|to) ?)?{_NUMBER} ?(?:cm|mm)\b"
    r"|\b[ln] ?[1-7](?: ?(?:-|a|to) ?[ln]?[1-7])?\b"
    r"|\binstar\w* ?\d(?: ?- ?\d)?|(?:\d\w{0,2} ?(?:-|a|e) ?)?\d\w{0,2} ?instar\w*"
)
# Brazilian scouts' terms: a species with "small" in its name, the borers that are "fit" for
# Cotesia (over 1.5 cm), and the M between P and G.
_TERMS = (
    (r"verde.pequeno", "piezodorus"),
    (r"\b(nao |in)apt[ao]s?\b", "pequenas"),
    (r"\bapt[ao]s?\b", "grandes"),
    (r"\(m\)", "medianas"),
)
_SIZES = Vocabulary(
    words="small, large, big, medium, sm, lg, pequena, pequeno, peq, grande, gde, gr, p, g, chica, "
    "chico, mediana, mediano, menor, maior, mayor, young, old, jovem, early, late, "
    "winged, wingless, alate, apterous, alado, alada, aptero, aptera, male, female, macho, femea, "
    "hembra, nymph, ninfa"
)
_DAYS = Vocabulary(words="day, dia")
_ADULTS = Vocabulary(words="adult, adulto, adulta")
_LARVAE = Vocabulary(words="larva, larvae, larval")
_FILLERS = Vocabulary(
    words="de, do, da, of, que, than, n, no, num, numero, number, qtd, qtde, quantidade, cantidad, "
    "count, contagem, conteo, natural, naturais, vivo, viva, live, ate, acima"
)
_SIZE_OR_STAGE = _SIZES | _ADULTS | _LARVAE
_ASIDE = _SIZE_OR_STAGE | _FILLERS | TOTAL | MEAN | RUNNING_TOTAL


@lru_cache(maxsize=4096)
def role_of(name: str) -> Literal["pest", "enemy"] | None:
    """An enemy's name prevails: "ladybird larvae" and "aphid mummies" are enemies."""
    if re.search(r"\((pest|praga|plaga)s?\)", name, re.IGNORECASE):
        return "pest"
    words = _PEST_DESPITE_ITS_NAME.sub("mite", _NOT_ATTACKED.sub("", stems(name)))
    if _is_pest_in_a_treatment(words):
        return "pest"
    if ENEMY.stems_in(_SICK_CROP.sub("", words)) or ANY_ENEMY.score(name) == 3:
        return "enemy"
    return "pest" if PEST.stems_in(words) else None


def _is_pest_in_a_treatment(words: str) -> bool:
    """Whether it is "aphids with ladybirds"; "larvae with Cotesia" count the enemy."""
    found = re.fullmatch(r"(.+?) (?:com|con|with|(sem|sin|without)) (.+)", words)
    if found is None or ENEMY.stems_in(found[1]) or not PEST.stems_in(found[1]):
        return False
    return bool(found[2] or (PREDATORS | ANY_PREDATOR).stems_in(found[3]))


def is_running_total(name: str) -> bool:
    """Whether it adds up counts; "cumulative aphid days" and "cumulative damage" do not."""
    words = RUNNING_TOTAL.words_in(name)
    return bool(words) and not (NOT_A_COUNT.words_in(name) - words or _DAYS.words_in(name))


def in_plain_words(name: str) -> str:
    """Without its unit, and with ordinary words for the trade's."""
    text = without_unit(name)
    for term, plain in _TERMS:
        text = re.sub(term, plain, text)
    return text


def subject(name: str) -> frozenset[str]:
    """The words that tell who was counted, without size, stage and unit."""
    words = stems(_MEASURE.sub(" ", in_plain_words(name)))
    return frozenset(words.split()) - _ASIDE.stems_in(words)


def has_class(name: str) -> bool:
    """Whether it names one size or stage of the insect."""
    text = in_plain_words(name)
    return bool(_MEASURE.search(text) or (_SIZES | _ADULTS).words_in(text))


def is_only_a_class(name: str) -> bool:
    return has_class(name) and not subject(name) and not _LARVAE.words_in(name)


def is_larva(name: str) -> bool:
    return bool(_LARVAE.words_in(name))


def is_adult(name: str) -> bool:
    return bool(_ADULTS.words_in(name))


def is_small_nymph(name: str) -> bool:
    """Whether it counts only nymphs that are small, under half a centimetre, or young."""
    text = unaccented(name)
    is_small = re.search(
        r"\b(peq\w*|small|chicas?)\b|< ?(0[.,][35]|[35] ?mm)|\bn ?1 ?(e|a|-|\+) ?n? ?2\b", text
    )
    has_larger = re.search(r"\b(grandes?|large|adult\w*)\b|>|verde.pequeno", text)
    return bool(re.search(r"ninfa|nymph", text) and is_small and not has_larger)
