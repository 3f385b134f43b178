"""The law's own wording, in English and Romanian, for the columns and coded values of an occurrence."""

from ..ercs.tables import AREAS, EFFECTIVENESS, LOSSES, NO_ACCIDENT, STATES
from ..ercs.words import WORDS

_OTHER_WORDS = {
    "airborne_collision": ("coliziune în aer",),
    "aircraft_upset": ("pierderea atitudinii normale de zbor",),
    "collision_on_runway": ("coliziune pe pistă",),
    "excursion": ("excursions", "ieșire de pe pistă", "ieșiri de pe pistă"),
    "fire_smoke_pressurisation": ("fire, smoke and pressurization", "incendiu, fum și presurizare"),
    "ground_damage": ("avariere la sol",),
    "obstacle_collision": ("coliziune cu obstacole în timpul zborului",),
    "terrain_collision": ("coliziune cu solul",),
    "other_injuries": ("alte vătămări",),
    "security": ("securitate",),
    "none": ("no implication to safety", "nicio probabilitate de producere a unui accident"),
    "over_100": ("more than 100", "> 100", "100+", "mai mult de 100 de decese posibile", "mai mult de 100"),
    "20_to_100": ("between 20 to 100 possible fatalities", "20-100", "între 20 și 100 de decese posibile"),
    "2_to_19": ("between 2 to 19 possible fatalities", "2-19", "între 2 și 19 decese posibile"),
    "1": ("1 deces posibil",),
    "0": ("0 decese posibile",),
    "stopped": ("oprit", "oprită"),
    "remaining_known": ("cunoscută ca rămasă",),
    "remaining_assumed": ("presupusă ca rămasă",),
    "failed_known": ("cunoscută ca eșuată",),
    "failed_assumed": ("presupusă ca eșuată",),
    "not_applicable": ("nu se aplică", "n/a", "na"),
    "effective": ("eficace", "eficientă"),
    "limited": ("limitată",),
    "minimal": ("minimă",),
    "not_effective": ("ineffective", "ineficace", "ineficientă"),
}


def _vocabulary(codes: tuple[str, ...]) -> dict[str, tuple[str, ...]]:
    return {code: (WORDS[code].template, *_OTHER_WORDS[code]) for code in codes}


AREA_WORDS = _vocabulary((*AREAS, NO_ACCIDENT))
LOSS_WORDS = _vocabulary(LOSSES)
STATE_WORDS = _vocabulary(STATES)
EFFECTIVENESS_WORDS = _vocabulary(EFFECTIVENESS)
SIZE_WORDS = {
    "2_to_19": ("small", "mica", "mici", "de mici dimensiuni"),
    "20_to_100": ("medium", "medie", "medii", "de dimensiuni medii"),
    "over_100": ("large", "mare", "mari", "de mari dimensiuni"),
}
"""Folded, by the loss of life that the law gives each size of aircraft."""

HEADERS = {
    "id": ("occurrence id", "identificator", "cod", "id eveniment", "număr eveniment"),
    "date": ("data", "data evenimentului"),
    "entity": ("entitate", "entitatea"),
    "key_risk_area": ("kra", "domeniu de risc principal", "domeniul de risc principal", "domeniu de risc"),
    "loss_of_life": ("potential loss of life", "pierdere de vieți omenești", "pierderea potențială de vieți omenești"),
    **{f"barrier_{n}": (f"bariera {n}",) for n in range(1, 9)},
    "passenger_capacity": ("capacitate pasageri", "capacitatea de pasageri"),
    "mass_kg": ("masa kg",),
    "mass_group": ("grupa de masă",),
    "certified": ("certificată", "certificat"),
    "high_risk_area": ("zonă de risc ridicat",),
    "occurrence_category": ("categoria evenimentului", "categorie eveniment"),
    "rat_overall": ("rat atm overall", "rat atm global", "rat global"),
    "rat_ground": ("rat atm ground", "rat atm sol", "rat sol"),
    "atm_specific": ("specific atm",),
    "arms_effectiveness": ("eficacitatea barierelor", "eficacitate arms"),
    "arms_index": ("indice arms",),
    "reported_score": ("punctaj raportat",),
    "reviewed_score": ("punctaj revizuit",),
    "review_reason": ("motivul revizuirii",),
    "title": ("titlu", "titlul"),
}
