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
    reply_by: datetime.date | None = None
    references: Mapping[tuple[str, str], str] = field(default_factory=dict)
    """By the kind of letter and its entity, which is empty for one to the ministry."""
    addresses: Mapping[str, str] = field(default_factory=dict)
    """By entity."""
