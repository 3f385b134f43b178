"""The reader as 0.2.0 had it."""

from ..corrections import StandIns
from ..inputs.reader.dates import months_among

STAND_INS: StandIns = {
    months_among: lambda texts: {},  # 202402 showed no year.
}
