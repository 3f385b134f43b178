"""The register's queue: the rows that are not approved, gravest first, as in the report."""

from ...language import t
from ..sheet import FIRST_ROW, Column, Sheet, quoted
from .formulas import ROW_SPAN
from .guards import banner, colours

MOST_ROWS = 200


def queue_sheet(register: Sheet) -> None:
    columns = [
        Column("row", t("Row"), 8),
        Column("id", t("Occurrence"), 20),
        Column("entity", t("Entity"), 22),
        Column("shown_severity", t("Severity"), 11),
        Column("shown_score", t("Score"), 9),
        Column("shown_colour", t("Colour"), 16),
        Column("approval", t("Approval"), 22),
        Column("message", t("What to check"), 115),
    ]
    table = Sheet(register.book, t("Queue"), "", columns, (), frozen=0)
    sheet, place = table.sheet, f"'{register.sheet.name}'!"
    sheet.set_row(0, 48)
    banner(table, t("The gravest {n} rows that are not approved. Make your changes in the register.", n=MOST_ROWS))
    # A value that was pasted over either of these formulas is stale.
    intact = "*".join(f"_xlfn.ISFORMULA(all_{key}s)" for key in ("order", "shown_colour"))
    live, lead = f"IF({intact},all_orders)", quoted(t("Not approved") + ": ")
    sheet.write_array_formula(1, 0, 1, 0, f"{lead}&COUNT({live})", table.book.style("note"), "")
    for rank, row in enumerate(range(FIRST_ROW, FIRST_ROW + MOST_ROWS), 1):
        order = f"IF(lost_rows=0,SMALL(all_orders,{rank}),SMALL({live},{rank}))"  # The first is far quicker.
        number = f'IFERROR(MOD({order},{ROW_SPAN}),"")'
        sheet.write_array_formula(row - 1, 0, row - 1, 0, number, table.book.style("label"), "")
        for key, (index, _, column) in list(table.columns.items())[1:]:
            letter = register.columns[key][1]
            formula = f'IF($A{row}="","",INDEX({place}${letter}:${letter},$A{row})&"")'
            sheet.write_formula(row - 1, index, formula, table.book.style("label", column.format), "")
    colours(table)
    sheet.protect()
