"""Use a register in LibreOffice as an officer would. Run by the Python that has `uno`; it prints what is shown."""

import csv
import json
import subprocess
import sys
import time
from pathlib import Path

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException
from com.sun.star.table import CellRangeAddress, TableSortField


def options(**values):
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


def connected(pipe):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
    for _ in range(600):
        try:
            context = resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
        except NoConnectException:
            time.sleep(0.2)
        else:
            create = context.ServiceManager.createInstanceWithContext
            return [create(f"com.sun.star.frame.{name}", context) for name in ("Desktop", "DispatchHelper")]
    raise TimeoutError


def use(book, helper, folder, steps):
    """At each `look`, the first rows as they are displayed. Rows count from 1."""
    sheet = book.Sheets.getByIndex(0)
    headers = list(sheet.getCellRangeByPosition(0, 2, 99, 2).DataArray[0])
    for verb, *given in steps:
        if verb == "type":
            sheet.getCellByPosition(headers.index(given[1]), given[0] - 1).String = given[2]
        elif verb == "insert":
            sheet.Rows.insertByIndex(given[0] - 1, 1)
        elif verb == "delete":
            sheet.Rows.removeByIndex(given[0] - 1, 1)
        elif verb == "values":
            cells = sheet.getCellRangeByPosition(headers.index(given[1]), given[0] - 1, 99, given[0] - 1)
            cells.DataArray = cells.DataArray
        elif verb == "sort":
            cells = book.getPropertyValue("UnnamedDatabaseRanges").getByTable(0).ReferredCells
            field = TableSortField(Field=headers.index(given[0]) - cells.RangeAddress.StartColumn, IsAscending=given[1])
            fields = uno.Any("[]com.sun.star.table.TableSortField", (field,))
            cells.sort(options(SortFields=fields, ContainsHeader=True))
        elif verb == "button":  # The toolbar's, with the cursor in a cell of that column.
            book.CurrentController.select(sheet.getCellByPosition(headers.index(given[0]), 4))
            helper.executeDispatch(book.CurrentController.Frame, f".uno:{given[1]}", "", 0, ())
        elif verb == "print":  # Only this applies the conditional formats.
            for index, each in enumerate(book.Sheets):
                each.setPrintAreas((CellRangeAddress(index, 0, 0, 7, 11),))
            book.storeToURL((folder / "shown.pdf").as_uri(), options(FilterName="calc_pdf_Export"))
        elif verb == "look":
            saved = folder / "shown.csv"
            book.storeToURL(saved.as_uri(), options(FilterName="Text - txt - csv (StarCalc)", FilterOptions="44,34,76"))
            with saved.open(encoding="utf-8") as file:
                yield [row[:7] for row in csv.reader(file)][:12]
    book.storeToURL((folder / "used.xlsx").as_uri(), options(FilterName="Calc MS Excel 2007 XML"))


if __name__ == "__main__":
    path = Path(sys.argv[1])
    pipe, profile = f"register{time.time_ns()}", f"-env:UserInstallation={(path.parent / 'office').as_uri()}"
    with subprocess.Popen(["soffice", profile, "--headless", f"--accept=pipe,name={pipe};urp;"]):
        desktop, helper = connected(pipe)
        try:
            book = desktop.loadComponentFromURL(path.as_uri(), "_blank", 0, options(Hidden=True))
            book.calculateAll()
            print(json.dumps(list(use(book, helper, path.parent, json.loads(sys.argv[2])))))
            book.close(True)
        finally:
            desktop.terminate()
