"""Which of Eurostat's figures goes into which column of the observations."""

import os
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from ....errors import InputError, Problem, refuse
from ....rail.law.indicators import FIGURES
from ...files import read_file
from .formats import read_download

DATASETS = ("tran_sf_railvi", "tran_sf_railac", "rail_tf_traveh", "rail_tf_trainmv", "rail_tf_passmov", "rail_pa_total")
_AGGREGATE = re.compile(r"(EU|EA|EEA|EFTA)([\d_].*)?")
_DIMENSIONS = {"freq", "unit", "geo", "time", "accident", "victim", "pers_cat", "train", "vehicle", "mot_nrg"}
_UNITS = {"NR": 1, "TRKM": 1, "THS_TRKM": 10**3, "MIO_TRKM": 10**6, "PKM": 1, "THS_PKM": 10**3, "MIO_PKM": 10**6}
# None marks a code that has no column. A code that is not here at all is refused, not dropped.
_CODES: dict[str, dict[str, str | None]] = {
    "victim": {"KIL": "killed", "INJ": "injured", "INJ_SRL": "injured", "TOTAL": None, "KIL_INJ": None},
    "pers_cat": {
        **{"PAS": "passengers", "EMP": "employees", "LV_USR": "level_crossing_users", "UA_PER": "unauthorised"},
        **{"OTH": "others", "TOTAL": "total", "UNK": None},
    },
    "accident": {
        **{"COLLIS": "collisions", "DERAIL": "derailments", "LVLCROS": "level_crossing", "RSTK_MOT": "persons"},
        **{"RSTK_FIRE": "fires", "OTH": "other", "TOTAL": "total", "UNK": None, "COLLIS_X_LVLCROS": None},
    },
}


@dataclass(frozen=True)
class Imported:
    columns: tuple[str, ...]
    rows: list[list[str | int | Fraction | None]]
    notes: list[str]


def _named(key: Mapping[str, str], dimension: str) -> str | None:
    code, known = key[dimension], _CODES[dimension]
    if code not in known:
        raise ValueError(
            f"the {dimension} code '{code}' is not known. Download codes rather than labels, or filter it out."
        )
    return known[code]


def _column(key: Mapping[str, str]) -> str | None:
    """None for a breakdown that the method does not use."""
    unit = key.get("unit", "")
    if unit not in _UNITS or not key.keys() <= _DIMENSIONS:
        return None
    if unit == "NR" and {"victim", "pers_cat"} <= key.keys():
        if key.get("accident", "TOTAL") != "TOTAL":
            return None
        harm, who = _named(key, "victim"), _named(key, "pers_cat")
        return f"{harm}_{who}" if harm and who else None
    if unit == "NR":
        kind = _named(key, "accident") if "accident" in key and "victim" not in key else None
        return f"accidents_{kind}" if kind else None
    if key.get("vehicle", "TOTAL") != "TOTAL" or key.get("mot_nrg", "TOTAL") != "TOTAL":
        return None
    if unit.endswith("_PKM") or unit == "PKM":
        return "passenger_km" if key.keys().isdisjoint({"vehicle", "train"}) else None
    if "train" in key:
        return {"TOTAL": "train_km", "TRN_PAS": "passenger_train_km"}.get(key["train"])
    return "passenger_train_km" if "vehicle" in key else None


Place = tuple[str, int, str]
"""Country, year and column."""
Figure = tuple[Fraction | None, str]
"""A value and its flags."""


def _figures(path: Path, countries: dict[str, str]) -> tuple[dict[Place, Figure], bool]:
    """A file's figures, and whether it breaks traffic down by kind of train."""
    download = read_download(read_file(path))
    countries |= download.countries
    figures = {}
    for datum in download.data if download.dataset in (None, *DATASETS) else ():
        geo, time = datum.key.get("geo", ""), datum.key.get("time", "")
        if not geo or _AGGREGATE.fullmatch(geo) or not re.fullmatch(r"\d{4}", time):
            continue
        try:
            column = _column(datum.key)
            if column and datum.value and not re.fullmatch(r"\d+(\.\d+)?([eE][+-]?\d\d?)?", datum.value):
                raise ValueError(f"'{datum.value}' is not a number as Eurostat writes them. Download the file again.")
        except ValueError as error:
            raise refuse(path, str(error), datum.place) from None
        if column:
            value = Fraction(datum.value) * _UNITS[datum.key["unit"]] if datum.value else None
            figures[geo, int(time), column] = value, datum.flags
    if not figures:
        cure = f"Download one of {', '.join(DATASETS)}, with codes rather than labels and with its totals."
        raise refuse(path, f"it has no yearly figures that the method uses. {cure}")
    return figures, "train" in download.data[0].key


def import_eurostat(paths: Iterable[str | os.PathLike[str]]) -> Imported:
    """Where files disagree, rail_tf_passmov wins for passenger train-km, and otherwise the file named last."""
    countries: dict[str, str] = {}
    read = []
    problems: list[Problem] = []
    for path in map(Path, paths):
        try:
            read.append((path, *_figures(path, countries)))
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(problems)

    joined: dict[tuple[str, int], dict[str, Figure]] = defaultdict(dict)
    notes = []
    for path, figures, _ in sorted(read, key=lambda each: not each[2]):
        replaced = []
        for (geo, year, column), figure in figures.items():
            before = joined[geo, year].get(column, (None, ""))
            if before[0] is None or figure[0] is not None:
                joined[geo, year][column] = figure
            if None not in (before[0], figure[0]) and before[0] != figure[0]:
                replaced.append(f"{geo} {year} {column}")
        if replaced:
            some = ", ".join(replaced[:5]) + ", …" * (len(replaced) > 5)
            notes.append(f"{path.name} disagrees with another file, and wins, for {len(replaced)} figures: {some}")

    columns = [column for column in FIGURES if any(column in figures for figures in joined.values())]
    rows: list[list[str | int | Fraction | None]] = []
    for (geo, year), found in sorted(joined.items()):
        cells = [found.get(column, (None, "")) for column in columns]
        if any(value is not None for value, _ in cells):
            flags = "; ".join(f"{column}:{flag}" for column, (_, flag) in zip(columns, cells, strict=True) if flag)
            rows.append([geo, countries.get(geo), year, *(value for value, _ in cells), flags])
    return Imported(("entity", "entity_name", "year", *columns, "flags"), rows, notes)
