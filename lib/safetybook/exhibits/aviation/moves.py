"""What a correction moved, in words."""

from collections.abc import Iterable, Mapping

from ...language import t
from ..records import Records, cell


def _states(rows: Iterable[Mapping[str, str]]) -> dict[str, str]:
    def state(row: Mapping[str, str]) -> str:
        score = row["score"] or t("no score")
        return t("{score} (approved)", score=score) if row.get("approved") == "true" else score

    return {row["id"]: state(row) for row in rows}


def moved_scores(issued: Iterable[Mapping[str, str]], corrected: Records) -> list[str]:
    """Each occurrence whose score or approval differs. Both are rows of `ercs_occurrences.csv`."""
    before = _states(issued)
    after = _states(dict(zip(corrected.columns, map(cell, row), strict=True)) for row in corrected.rows)
    absent = t("Not in the report")
    return [
        f"{name}: {before.get(name, absent)} → {after.get(name, absent)}"
        for name in after | before
        if before.get(name) != after.get(name)
    ]
