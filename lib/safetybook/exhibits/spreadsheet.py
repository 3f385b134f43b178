"""What all the kit's xlsx files share."""

import datetime
import io
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

TITLE = {"bold": True, "font_size": 15, "font_color": "#1f4e79"}
HEADER = {"bold": True, "font_color": "white", "bg_color": "#1f4e79", "text_wrap": True, "valign": "vcenter"}


@contextmanager
def new_workbook(date: datetime.date) -> Iterator[tuple[Any, io.BytesIO]]:
    """A workbook in which a string is always text, and whose bytes depend only on its content and date."""
    import xlsxwriter

    content = io.BytesIO()
    # The sheets are put together on disk, since a register's formulas are hundreds of megabytes until they are zipped.
    with tempfile.TemporaryDirectory(prefix="sb-", ignore_cleanup_errors=True) as folder:
        book = xlsxwriter.Workbook(content, {"tmpdir": folder, "strings_to_formulas": False, "strings_to_urls": False})
        book.set_properties({"created": datetime.datetime.combine(date, datetime.time())})
        yield book, content
        book.close()
