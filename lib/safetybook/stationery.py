"""What a cycle says about its letters. Whatever it leaves out is printed as a blank."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Stationery:
    authority: str | None = None
    address: str | None = None
    signatory: str | None = None
    ministry: str | None = None
    reply_dates: Mapping[tuple[str, ...], datetime.date] = field(default_factory=dict)
    """By the kind of letter and its entity, by the kind alone, or by nothing for every other letter."""
    references: Mapping[tuple[str, str], str] = field(default_factory=dict)
    """By the kind of letter and its entity, which is empty for one to the ministry."""
    addresses: Mapping[str, str] = field(default_factory=dict)
    """By entity."""

    def reply_by(self, kind: str, entity: str) -> datetime.date | None:
        return next(filter(None, map(self.reply_dates.get, ((kind, entity), (kind,), ()))), None)
