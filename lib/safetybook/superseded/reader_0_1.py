"""The reader as 0.1.0 had it."""

from ..inputs.reader.spreadsheets import counts_from_1904, has_placeholders
from ..superseding import StandIns

STAND_INS: StandIns = {
    counts_from_1904: lambda declared: False,  # Every serial number counted from 1900.
    has_placeholders: lambda workbook, sheets: False,  # They were read as 0.
}
