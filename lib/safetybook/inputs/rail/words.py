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
PRINTED_VALUE = ("value in 10⁻⁹, as the report prints it", "Valoarea în 10⁻⁹, ca în raport")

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
