"""What earlier releases did, kept only so that `verify` and `diff` can read their runs. None of it is the law.

A module here holds the stand-ins for the functions that one release corrected. Each gives what the
releases before it gave, faults included. Wording is never compared, so a stand-in may word things anew.
"""

import re
from contextlib import AbstractContextManager

from ..superseding import StandIns, standing_in
from . import ercs_0_1, ercs_0_2, rail_0_1, rail_0_2, reader_0_1, reader_0_2
from .columns import COLUMNS

Release = tuple[int, ...]
CORRECTED_IN: dict[Release, StandIns] = {
    (0, 2, 0): {**rail_0_1.STAND_INS, **ercs_0_1.STAND_INS, **reader_0_1.STAND_INS},
    (0, 3, 0): {**rail_0_2.STAND_INS, **ercs_0_2.STAND_INS, **reader_0_2.STAND_INS},
}


def release(version: str) -> Release:
    return tuple(map(int, re.findall(r"\d{1,9}", version)[:3]))


def _stand_ins(version: str) -> StandIns:
    later = sorted((each for each in CORRECTED_IN if each > release(version)), reverse=True)
    return {function: old for each in later for function, old in CORRECTED_IN[each].items()}


def is_superseded(version: str) -> bool:
    return bool(_stand_ins(version))


def method_of(version: str) -> AbstractContextManager[None]:
    """Inside this, files are read and assessed as that version of safetybook did."""
    return standing_in(_stand_ins(version))


def columns_of(version: str, file: str) -> list[str]:
    """The columns that this version wrote in a results file: none, if it did not write that file."""
    added = (files.get(file, "") for each, files in COLUMNS.items() if each <= release(version))
    return " ".join(added).split()
