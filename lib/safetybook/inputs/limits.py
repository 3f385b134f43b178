"""How large an input may be. Each limit is far above real use, and is there to fail fast."""

from pathlib import Path

from ..errors import refuse
from ..language import exact, t
from ..message import Message

MB = 1 << 20
FILE_BYTES = 256 * MB
SETTINGS_BYTES = 1 * MB
UNPACKED_BYTES = 1024 * MB
ROWS = 2_000_000
CELLS = 50_000_000


def require_within(path: Path, what: Message | str, amount: int, limit: int, unit: int = 1) -> None:
    if amount > limit:
        text = t(
            "it is over the limit of {limit} {what}. Check that this is the right file, and split it or remove "
            "what is not needed.",
            limit=exact(limit // unit),
            what=what,
        )
        raise refuse(path, text)
