"""The reader as 0.2.0 had it."""

from ..inputs.reader.dates import months_among
from ..inputs.reader.settling import Settled, settle
from ..inputs.reader.spreadsheets import ods_errors_revealed
from ..inputs.reader.styling import styled_cells
from ..names import bare, looks
from ..superseding import StandIns

STAND_INS: StandIns = {
    months_among: lambda texts: {},  # 202402 showed no year.
    styled_cells: lambda content: iter(()),  # Raised, lowered and struck-out text was ordinary text.
    settle: lambda layout, schema, form: Settled(),  # And so was an error, of which #N/A was a blank.
    ods_errors_revealed: lambda xml: xml,  # In ods, every error was a blank.
    looks: lambda name: {bare(name)},  # A Cyrillic А was nothing like a Latin A.
}
