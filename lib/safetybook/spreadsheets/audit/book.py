"""The workbook as a whole, with its opening sheet."""

from collections.abc import Callable, Sequence

from ...exhibits.cover import Imprint
from ...language import date, t
from ..book import WORDS, Book, Page, new_book
from ..sheet import Sheet, quoted


def audit_workbook(imprint: Imprint, parts: Sequence[Callable[[Book], list[Sheet]]]) -> bytes:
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
    with new_book(imprint.date) as book:
        page = Page(book, t("Read me"), t("Read me"), imprint.title, (38, 16, 70))
        opening, sheets = page.sheet, [sheet for part in parts for sheet in part(book)]
        opening.write_row(3, 0, (t("Date"), date(imprint.date)))
        opening.write_row(4, 0, (t("Fingerprint"), imprint.fingerprint))
        page.row = 7
        page.paragraphs([*imprint.notices, *guidance])
        top = page.row + 1
        opening.write_row(top, 0, [t("Sheet"), t("Mismatches")], book.style("header"))
        for row, sheet in enumerate(sheets, top + 1):
            opening.write_url(row, 0, f"internal:'{sheet.sheet.name}'!A1", string=sheet.sheet.name)
            if counts := [f"COUNTIF({cells},{quoted(sheet.no)})" for cells in sheet.match_ranges()]:
                opening.write_formula(row, 1, "+".join(counts), None, sheet.mismatches)
        opening.write_string(5, 0, t("Results that differ from the kit's"), book.style("result", WORDS))
        total = f"SUM(B{top + 2}:B{top + 1 + len(sheets)})"
        opening.write_formula(5, 1, total, book.style("result", WORDS), sum(sheet.mismatches for sheet in sheets))
    return book.content.getvalue()
