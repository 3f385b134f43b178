"""The three formats in which Eurostat publishes a table: bulk TSV, SDMX-CSV and JSON-stat."""

import csv
import io
import json
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import product
from typing import Any

from ....errors import refuse
from ....message import msg
from ... import limits
from ...decoding import decode
from ...files import InputFile, unpacked

_RENAMED = {"time_period": "time", "pers_inv": "pers_cat"}
_SDMX_ATTRIBUTES = {"dataflow", "last update", "structure", "structure_id", "structure_name", "action"}
_SDMX_FLAGS = ("obs_flag", "obs_status", "conf_status")


@dataclass(frozen=True)
class Datum:
    key: dict[str, str]
    """The code for each dimension, `geo` and `time` among them."""
    value: str
    """Empty if it is missing."""
    flags: str
    place: str


@dataclass
class Download:
    data: list[Datum]
    dataset: str | None = None
    countries: dict[str, str] = field(default_factory=dict)


def _dimension(name: str) -> str:
    return _RENAMED.get(name := name.strip().lower(), name)


def _bulk_tsv(file: InputFile, rows: list[list[str]]) -> Iterator[Datum]:
    """The first cell names the dimensions, and after a backslash the one that runs across."""
    *down, across = map(_dimension, re.split(r"[,\\]", rows[0][0]))
    for number, row in enumerate(rows[1:], 2):
        if not any(row):
            continue
        codes = [code.strip() for code in row[0].split(",")]
        if len(codes) != len(down) or len(row) != len(rows[0]):
            raise refuse(file.path, "this row does not match the header. Download the file again.", f"row {number}")
        key = dict(zip(down, codes, strict=True))
        for title, cell in zip(map(str.strip, rows[0][1:]), row[1:], strict=True):
            found = re.fullmatch(r"(.*?)\s*(@?[a-zA-Z@]*)", cell.strip(), re.DOTALL)
            value, flags = found.groups() if found else (cell, "")
            yield Datum(key | {across: title}, value.removeprefix(":"), flags, f"row {number}, column {title}")


def _sdmx_csv(file: InputFile, rows: list[list[str]]) -> Download:
    # With labels, a cell reads "CODE:Label", or else a column of labels follows each column of codes.
    header = [name.split(":")[0].strip() for name in rows[0]]
    names = [_dimension(name) if name in (name.lower(), name.upper()) else None for name in header]
    not_dimensions = {None, "obs_value", *_SDMX_FLAGS, *_SDMX_ATTRIBUTES}
    download = Download([])
    for number, row in enumerate(rows[1:], 2):
        if not any(row):
            continue
        if len(row) != len(names):
            raise refuse(file.path, "this row does not match the header. Download the file again.", f"row {number}")
        cells = dict(zip(names, map(str.strip, row), strict=True))
        codes = {name or "": cell.split(":")[0].strip() for name, cell in cells.items()}
        if found := re.search(r":(\w+)\(", cells.get("dataflow") or cells.get("structure_id") or ""):
            download.dataset = found[1].lower()
        if label := cells.get("geo", "").partition(":")[2].strip():
            download.countries[codes["geo"]] = label
        key = {name: codes[name] for name in names if name and name not in not_dimensions}
        flags = "".join(codes.get(name, "") for name in _SDMX_FLAGS)
        download.data.append(Datum(key, codes["obs_value"], flags, f"row {number}, column OBS_VALUE"))
    return download


def _at(values: Any, position: int) -> Any:
    """JSON-stat gives values and statuses as an object, as an array, or as one for all."""
    if isinstance(values, dict):
        return values.get(str(position))
    return values[position if len(values) > 1 else 0] if isinstance(values, list) else values


def _json_stat(file: InputFile, text: str) -> Download:
    document = json.loads(text, parse_float=Decimal)
    document = document if "value" in document else next(iter(document.values()))
    names = document.get("id") or document["dimension"]["id"]
    categories = [document["dimension"][name]["category"] for name in names]
    indexes = [each.get("index") or list(each["label"]) for each in categories]
    codes = [sorted(index, key=index.__getitem__) if isinstance(index, dict) else index for index in indexes]
    size = math.prod(map(len, codes))
    limits.require_within(file.path, msg("values"), size, limits.ROWS)
    if isinstance(document["value"], list) and len(document["value"]) != size:
        raise ValueError("the values do not match the dimensions")
    dimensions, data = list(map(_dimension, names)), []
    for position, key in enumerate(product(*codes)):
        value, status = _at(document["value"], position), _at(document.get("status"), position) or ""
        text = "" if value is None else str(value)
        data.append(Datum(dict(zip(dimensions, key, strict=True)), text, status.strip(": |"), f"value {position}"))
    dataset = document.get("extension", {}).get("id") or document.get("href", "").split("?")[0].rpartition("/")[2]
    return Download(data, dataset.lower() or None, categories[dimensions.index("geo")].get("label", {}))


def read_download(file: InputFile) -> Download:
    text, _ = decode(file.path, unpacked(file), cure=msg("Download it again, and do not resave it."))
    limits.require_within(file.path, msg("rows"), text.count("\n"), limits.ROWS)
    first = text[:2000].lstrip().partition("\n")[0]
    try:
        if first.startswith("{"):
            return _json_stat(file, text)
        if "\\" in first.partition("\t")[0]:
            limits.require_within(file.path, msg("values"), text.count("\t"), limits.ROWS)
            return Download(list(_bulk_tsv(file, list(csv.reader(io.StringIO(text, newline=""), delimiter="\t")))))
        if "OBS_VALUE" in first.upper():
            return _sdmx_csv(
                file, list(csv.reader(io.StringIO(text, newline=""), delimiter=max(",;", key=first.count)))
            )
    except (ValueError, LookupError, TypeError, AttributeError, StopIteration, RecursionError, csv.Error) as error:
        raise refuse(file.path, f"this download is damaged or cut short ({error}). Download it again.") from None
    raise refuse(file.path, "this is not a Eurostat download. Take the table as TSV, SDMX-CSV or JSON-stat.")
