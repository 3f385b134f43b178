"""The law's own wording, in English and Romanian, for the columns and coded values of an occurrence."""

from ...ercs.law.tables import AREAS, EFFECTIVENESS, LOSSES, NO_ACCIDENT, STATES
from ...ercs.words import BARRIERS, WORDS

_OTHER_WORDS = {
    "airborne_collision": ("coliziune în aer",),
    "aircraft_upset": ("pierderea atitudinii normale de zbor",),
    "collision_on_runway": ("runway collision", "coliziune pe pistă"),
    "excursion": ("excursions", "runway excursion", "ieșire de pe pistă", "ieșiri de pe pistă"),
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

CATEGORY_WORDS = {
    "MAC": (
        *("airprox", "ACAS alert", "TCAS alert", "loss of separation"),
        *("near midair collision", "midair collision"),
    ),
    "LOC-I": ("loss of control in flight",),
    "RI": ("runway incursion", "runway incursion - vehicle, aircraft or person"),
    "RE": ("runway excursion",),
    "F-NI": ("fire/smoke (non-impact)",),
    "GCOL": ("ground collision",),
    "RAMP": ("ground handling",),
    "CTOL": tuple(f"collision with {x} during take-off and landing" for x in ("obstacle", "obstacle(s)")),
    "CFIT": tuple(f"controlled flight {x} terrain" for x in ("into", "into or toward", "into or towards")),
    "SEC": ("security related",),
    "ADRM": ("aerodrome",),
    "AMAN": ("abrupt manoeuvre", "abrupt maneuver", "abrupt maneuvre"),
    "ARC": ("abnormal runway contact",),
    "ATM": ("ATM/CNS",),
    "BIRD": ("bird strike",),
    "CABIN": ("cabin safety event",),
    "EVAC": ("evacuation",),
    "EXTL": ("external load related occurrence",),
    "F-POST": ("fire/smoke (post-impact)",),
    "FUEL": ("fuel related",),
    "GTOW": ("glider towing related event",),
    "ICE": ("icing",),
    "LALT": ("low altitude operation",),
    "LOC-G": ("loss of control - ground",),
    "LOLI": ("loss of lifting conditions en route",),
    "MED": ("medical",),
    "NAV": ("navigation error",),
    "OTHR": ("other",),
    "SCF-NP": ("system/component failure or malfunction (non-powerplant)",),
    "SCF-PP": ("system/component failure or malfunction (powerplant)", "powerplant failure or malfunction"),
    "TURB": ("turbulence encounter",),
    "UIMC": ("unintended flight in IMC",),
    "UNK": ("unknown or undetermined",),
    "USOS": ("undershoot/overshoot",),
    "WILD": ("wildlife", "collision wildlife", "collision with wildlife"),
    "WSTRW": ("wind shear or thunderstorm",),
}
"""ICAO's occurrence categories. The name of MAC is a list, and each of its parts will do."""

_ROMANIAN_BARRIERS = (
    "Proiectarea aeronavei, a echipamentelor și a infrastructurii",
    "Planificarea tactică",
    "Reglementări, proceduri, procese",
    "Conștientizarea situației și luarea de măsuri",
    "Funcționarea și acționarea sistemelor de avertizare",
    "Recuperarea tardivă în urma unei situații de accident potențial",
    "Protecții",
    "Eveniment cu nivel scăzut de energie",
)

HEADERS = {
    "id": ("Identificator", "occurrence id", "cod", "id eveniment", "număr eveniment"),
    "date": ("Data", "data evenimentului"),
    "entity": ("Entitate", "entitatea"),
    "key_risk_area": ("Domeniul de risc principal", "kra", "domeniu de risc principal", "domeniu de risc"),
    "loss_of_life": ("Pierderea potențială de vieți omenești", "potential loss of life", "pierdere de vieți omenești"),
    **{
        f"barrier_{n}": (f"bariera {n}", f"{n} {english.template}", f"{n} {romanian}")
        for n, (english, romanian) in enumerate(zip(BARRIERS, _ROMANIAN_BARRIERS, strict=True), 1)
    },
    "passenger_capacity": ("Capacitatea de pasageri", "capacitate pasageri"),
    "mass_kg": ("Masa (kg)",),
    "mass_group": ("Grupa de masă",),
    "cargo": ("Aeronavă de marfă", "freighter", "aeronavă cargo"),
    "certified": ("Certificată", "certificat"),
    "high_risk_area": ("Zonă de risc ridicat",),
    "occurrence_category": ("Categoria evenimentului", "categorie eveniment"),
    "rat_overall": ("RAT ATM global", "rat atm overall", "rat global"),
    "rat_ground": ("RAT ATM sol", "rat atm ground", "rat sol"),
    "atm_specific": ("Specific ATM",),
    "arms_effectiveness": ("Eficacitate ARMS", "eficacitatea barierelor"),
    "arms_index": ("Indice ARMS",),
    "reported_score": ("Punctaj raportat",),
    "reviewed_score": ("Punctaj revizuit",),
    "review_reason": ("Motivul revizuirii",),
    "title": ("Titlu", "titlul"),
    "approved_by": ("Aprobat de",),
    "approved_on": ("Aprobat la",),
    "occurrence_class": ("Clasa evenimentului",),
    "approved_score": ("Punctaj aprobat",),
    "reviewed_from": ("Punctaj înainte de revizuire",),
    "deaths": ("Decese", "fatalities"),
    "serious_injuries": ("Vătămări grave",),
}
"""Other names for each column. Except for a barrier, the first heads it in a Romanian register."""
ECCAIRS = {
    "id": ("file number",),
    "date": ("utc date", "local date"),
    "entity": ("operator", "operator name", "reporting entity", "responsible entity"),
}
"""An export may have these beside the kit's own columns, which then win."""
