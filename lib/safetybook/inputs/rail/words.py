"""Other names, in English and Romanian, for the columns and coded values of the railway tables."""

from itertools import product

_PERSONS = {
    "passengers": ("passengers", "călători", "pasageri"),
    "employees": ("employees", "staff", "angajați", "personal"),
    "level_crossing_users": (
        *("level crossing users", "utilizatori ai trecerilor la nivel"),
        *("utilizatori treceri la nivel", "utilizatori ai trecerilor", "utilizatori trecere la nivel"),
    ),
    "unauthorised": ("unauthorised", "unauthorized", "unauthorised persons", "persoane neautorizate", "neautorizați"),
    "others": ("others", "altele", "alții", "terți", "alte persoane"),
    "total": ("total",),
}
_HARMS = {
    "killed": ("killed", "deaths", "fatalities", "decese", "decedați", "morți", "persoane decedate"),
    "injured": ("injured", "seriously injured", "serious injuries", "răniți", "răniți grav", "persoane rănite grav"),
}
_ACCIDENTS = {
    "collisions": ("collisions", "coliziuni"),
    "derailments": ("derailments", "deraieri"),
    "level_crossing": ("level crossing", "la treceri la nivel", "treceri la nivel", "la trecerile la nivel"),
    "persons": ("persons", "to persons", "persoane", "de persoane", "ale persoanelor"),
    "fires": ("fires", "incendii"),
    "other": ("other", "altele", "alte"),
    "total": ("total",),
}


def _either_order(first: tuple[str, ...], second: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(name for a, b in product(first, second) for name in (f"{a} {b}", f"{b} {a}"))


HEADERS = {
    "entity": ("entitate", "entitatea", "entitate feroviară", "cod entitate"),
    "entity_name": ("denumire", "denumirea", "denumire entitate", "denumirea entității", "nume entitate"),
    "year": ("an", "anul"),
    "train_km": ("tren-km", "train kilometres"),
    "passenger_train_km": ("tren-km (călători)", "tren-km de călători", "tren-km pasageri"),
    "passenger_km": ("călător-km", "călători-km", "pasageri-km", "passenger kilometres"),
    "track_km": ("km-linie desfășurată", "km linie", "track kilometres"),
    "level_crossings": ("treceri la nivel", "numărul de treceri la nivel", "număr treceri la nivel"),
    **{f"{harm}_{who}": _either_order(_HARMS[harm], _PERSONS[who]) for harm in _HARMS for who in _PERSONS},
    **{
        f"accidents_{kind}": _either_order(("accidents", "accidente", "accidente importante"), words)
        + (words if kind in ("collisions", "derailments", "fires") else ())
        for kind, words in _ACCIDENTS.items()
    },
    "id": ("accident id", "identificator", "cod", "id accident"),
    "date": ("data", "data accidentului"),
    "applies_from": ("se aplică din", "se aplică de la", "aplicabil din"),
    "kind": ("tip", "tipul"),
    "indicator": ("indicatorul",),
    "value": ("valoare", "valoarea"),
    "source": ("sursa",),
    "step2": ("pasul 2", "pas 2"),
}
KINDS = {"nrv": ("vnr",), "cst": ("os",), "european_average": ("media europeană",)}
OUTCOMES = {"passed": ("pozitiv",), "failed": ("negativ",)}
STATUSES = {"adopted": ("adoptată", "adoptat"), "issued": ("emisă", "emis")}
PRINTED_VALUE = (
    *("value in 10⁻⁹, as the report prints it", "Valoarea în 10⁻⁹, ca în raport"),
    "As the report prints it: for 25.3 × 10⁻⁹ FWSI per unit of base, write 25.3.",
    "Așa cum apare în raport: pentru 25,3 × 10⁻⁹ FWSI pe unitate de bază, scrieți 25,3.",
)
OTHER_TABLES = (
    "id",
    "date",
    "applies_from",
    "step2",
    *(x for key in ("date", "applies_from", "step2") for x in HEADERS[key]),
)

_LEGAL_PERSONS = {
    "passengers": ("călătorilor",),
    "employees": (
        *("personal sau angajați, inclusiv personalul contractanților", "personal sau angajați", "angajaților"),
        *("angajați, inclusiv personalul contractanților", "employees including the staff of contractors"),
        *("staff or employees, including the staff of contractors", "employees including contractors"),
    ),
    "level_crossing_users": ("utilizatorii trecerilor la nivel", "utilizatorilor trecerilor la nivel"),
    "unauthorised": (
        *("persoane neautorizate în incinta instalațiilor feroviare", "unauthorised persons on railway premises"),
        *("unauthorized persons on railway premises", "unauthorized persons", "trespassers"),
    ),
    "others": ("altele (terți)", "others (third parties)", "third parties", "other persons"),
    "total": (
        *("all persons", "toate persoanele", "societatea în ansamblu", "societate în ansamblu"),
        *("society as a whole", "whole society"),
    ),
}
_LEGAL_ACCIDENTS = {
    "collisions": ("collisions", "coliziuni", "collisions of trains", "coliziuni de trenuri"),
    "derailments": ("derailments", "deraieri", "derailments of trains", "deraieri de trenuri"),
    "level_crossing": ("level-crossing accidents", "accidents at level crossings", "accidente la treceri la nivel"),
    "persons": (
        "accidentări ale persoanelor produse de material rulant în mișcare",
        *("accidents to persons by rolling stock in motion", "accidents to persons caused by rolling stock in motion"),
    ),
    "fires": ("fires in rolling stock", "incendii ale materialului rulant"),
    "other": ("other accidents", "alte accidente"),
    "total": (
        *("all significant accidents", "toate accidentele importante"),
        *("significant accidents", "accidente importante", "total accidents", "total accidente"),
    ),
}
PHRASES = {
    "entity": (
        *("railway", "railway entity", "entities", "entități", "entitatea feroviară", "operator", "operatorul"),
        *("company", "compania", "undertaking", "întreprindere", "întreprinderea"),
        "Your railway's code, exactly as the authority gave it.",
        "Codul entității dumneavoastră, exact cum l-a atribuit autoritatea.",
        "For an NRV, the railway's code. Otherwise leave it blank.",
        "Pentru o VNR, codul entității feroviare. În rest, lăsați celula goală.",
    ),
    "entity_name": ("Your railway's full name.", "Denumirea completă a entității dumneavoastră."),
    "year": (
        *("years", "ani", "anii", "год"),
        *("The calendar year that the figures are for.", "Anul calendaristic la care se referă datele."),
    ),
    "train_km": (
        *("train-km total", "tren-km total", "tren-kilometri", "поездо-км"),
        *("Kilometres run by all trains.", "Kilometrii parcurși de toate trenurile."),
    ),
    "passenger_train_km": (
        *("passenger train kilometres", "train-km (passengers)"),
        *("Kilometres run by passenger trains.", "Kilometrii parcurși de trenurile de călători."),
    ),
    "passenger_km": (
        *("pkm", "пассажиро-км"),
        *("Kilometres travelled by all passengers.", "Kilometrii parcurși de toți călătorii."),
    ),
    "track_km": (
        "Length of the network in kilometres, counting each track.",
        "Lungimea rețelei în kilometri, luând în calcul fiecare fir de cale.",
    ),
    **{
        f"{harm}_{who}": tuple(map(" ".join, product(_HARMS[harm], words)))
        for harm in _HARMS
        for who, words in _LEGAL_PERSONS.items()
    },
    **{
        f"accidents_{kind}": tuple(
            map(
                " ".join,
                product(("", "accidents", "accidente", "significant accidents", "accidente importante"), words),
            )
        )
        for kind, words in _LEGAL_ACCIDENTS.items()
    },
    "id": ("Your own reference for the accident.", "Numărul dumneavoastră de referință pentru accident."),
    "date": ("The date of the accident.",),
    "applies_from": (
        *("The first assessment year in which the value holds.", "Primul an de evaluare în care se aplică valoarea."),
    ),
    "kind": ("An NRV, a CST, or the average that caps the CST.", "O VNR, un OS sau media care plafonează OS."),
    "indicator": ("The indicator's number.", "Numărul indicatorului."),
    "source": ("The act or decision that set the value.", "Actul sau decizia prin care a fost stabilită valoarea."),
}
"""The law's phrases, and the template's account of each column."""

_ROMANIAN_PERSONS = {
    **{"passengers": "călători", "employees": "angajați", "level_crossing_users": "utilizatori ai trecerilor la nivel"},
    **{"unauthorised": "persoane neautorizate", "others": "alte persoane", "total": "total"},
}
_ROMANIAN = {
    **{"observations": "Date anuale", "accidents": "Accidente", "reference_values": "Valori de referință"},
    **{"entity": "Cod entitate", "entity_name": "Denumirea entității", "year": "Anul", "train_km": "Tren-km"},
    **{"passenger_train_km": "Tren-km de călători", "passenger_km": "Călători-km"},
    **{"track_km": "Km-linie desfășurată", "level_crossings": "Numărul de treceri la nivel"},
    **{f"killed_{who}": f"Decese: {words}" for who, words in _ROMANIAN_PERSONS.items()},
    **{f"injured_{who}": f"Răniți grav: {words}" for who, words in _ROMANIAN_PERSONS.items()},
    **{"accidents_collisions": "Coliziuni", "accidents_derailments": "Deraieri", "accidents_fires": "Incendii"},
    **{"accidents_level_crossing": "Accidente la trecerile la nivel", "accidents_persons": "Accidente de persoane"},
    **{"accidents_other": "Alte accidente", "accidents_total": "Total accidente"},
    **{"id": "Identificator", "date": "Data accidentului", "applies_from": "Se aplică din", "kind": "Tipul"},
    **{"indicator": "Indicatorul", "value": PRINTED_VALUE[1], "source": "Sursa"},
    **{"nrv": "VNR", "cst": "OS", "european_average": "media europeană"},
}


def template_words(language: str) -> dict[str, str]:
    """What a workbook calls its sheets, columns and kinds, if not by their codes. The reader knows each."""
    return _ROMANIAN if language == "ro" else {"value": PRINTED_VALUE[0]}
