"""The reader as 0.2.0 had it."""

from ..corrections import StandIns
from ..inputs.reader.dates import months_among
from ..names import bare, looks

STAND_INS: StandIns = {
    months_among: lambda texts: {},  # 202402 showed no year.
    looks: lambda name: {bare(name)},  # A Cyrillic А was nothing like a Latin A.
}
