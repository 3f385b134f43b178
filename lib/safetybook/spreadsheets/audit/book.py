"""The workbook as a whole, with its opening sheet."""

from collections.abc import Callable, Sequence

from ...exhibits.frame import Imprint
from ...language import date, t
from ..book import new_workbook
from ..sheet import WORDS, Sheet, Styles, new_sheet, quoted


def audit_workbook(imprint: Imprint, parts: Sequence[Callable[[Styles], list[Sheet]]]) -> bytes:
    guidance = [
        t("Cells in blue on yellow are inputs. Every other figure is a formula that leads back to them."),
        t(
            "Beside each result, in bold, stand the kit's own value, which is a fixed number, and whether the two "
            "match."
        ),
        t(
            "The values that you see at first were saved by the kit. To check it, recalculate: Enable Editing and "
            "Ctrl+Alt+F9 in Excel, or Ctrl+Shift+F9 in LibreOffice. The count above must then be 0."
        ),
        t("Change an input, and the verdicts follow. Do not sort the rows: formulas refer to them by position."),
    ]
    with new_workbook(imprint.date) as (book, content):
        styles = Styles(book)
        opening = new_sheet(styles, t("Read me"), imprint.title)
        sheets = [sheet for part in parts for sheet in part(styles)]
        opening.hide_gridlines(2)
        opening.set_column(0, 0, 38)
        opening.set_column(1, 1, 16)
        opening.set_column(2, 2, 70)
        for row, (label, value) in enumerate(
            ((t("Date"), date(imprint.date)), (t("Fingerprint"), imprint.fingerprint)), 3
        ):
            opening.write_string(row, 0, label)
            opening.write_string(row, 1, value)
        lines = [*imprint.notices, *guidance]
        for row, line in enumerate(lines, 7):
            opening.merge_range(row, 0, row, 2, "", styles.get("wrapped"))
            opening.write_string(row, 0, line, styles.get("wrapped"))
            opening.set_row(row, 16 * (1 + len(line) // 115) + 4)
        top = 8 + len(lines)
        opening.write_row(top, 0, [t("Sheet"), t("Mismatches")], styles.get("header"))
        for row, sheet in enumerate(sheets, top + 1):
            opening.write_url(row, 0, f"internal:'{sheet.sheet.name}'!A1", string=sheet.sheet.name)
            if counts := [f"COUNTIF({cells},{quoted(sheet.no)})" for cells in sheet.match_ranges()]:
                opening.write_formula(row, 1, "+".join(counts), None, sheet.mismatches)
        opening.write_string(5, 0, t("Results that differ from the kit's"), styles.get("result", WORDS))
        total = f"SUM(B{top + 2}:B{top + 1 + len(sheets)})"
        opening.write_formula(5, 1, total, styles.get("result", WORDS), sum(sheet.mismatches for sheet in sheets))
    return content.getvalue()
