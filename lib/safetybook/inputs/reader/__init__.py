"""The one reader of tables: a file as it was saved in, typed cells out. docs/saving-data.md lists what it takes.

Bytes become a grid (`delimited`, `spreadsheets`), the grid a set of named columns (`layout`), and the
columns values (`table`, with `numbers` and `dates`). A file that is no plain table goes through `shapes`, which
puts its `header`, `headings` and each `sheet` together. `styling` finds the cells that show more than they hold,
as `marks`, and `settling` says what those mean. Where a file allows two readings, the reader stops.
"""

from .form import Form, Schema
from .table import Table, read_table
