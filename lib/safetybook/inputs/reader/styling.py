"""The cells of a workbook that have raised, lowered or struck-out text.

Each format lists its fonts apart from its cells, so most workbooks are passed after a look at that list.
"""

import io
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

import xlrd

from ...superseding import corrected
from .marks import LOWERED, RAISED, Run

Styled = Iterator[tuple[str, int, int, list[Run]]]
"""A sheet's name, the indices of a row and a column, and the runs. A lone run with no text stands for the cell."""
PLAIN = Run("")
_XLSX_SIGN = re.compile(rb"""strike\b(?! val=["'](?:0|false))|val=["']su[bp]""")
_XLSX_STYLE = re.compile(rb"""\ss=["'](\d+)""")
_XLSX_STRING = re.compile(rb"""\st=["']s["'][^>]*>\s*<(?:\w+:)?v>(\d+)""")
_ODS_SIGN = re.compile(rb"""line-through-(?:style|type)=["'](?!none)|text-position=["'](?!0)""")
_ODS = "{urn:oasis:names:tc:opendocument:xmlns:%s:1.0}"
_TABLE, _STYLE, _TEXT = (_ODS % name for name in ("table", "style", "text"))


def _pieces(xml: bytes, tag: bytes) -> list[bytes]:
    """Each element of that name, with whatever follows it, left unparsed."""
    return re.split(rb"(?=<(?:\w+:)?%b[\s/>])" % tag, xml)[1:]


def _parsed(piece: bytes) -> Element:
    """Without the prefixes, which were declared outside it."""
    piece = re.sub(rb"<[^>]+>", lambda tag: re.sub(rb"(?<=[</\s])\w+:(?=\w+[\s=/>])", b"", tag[0]), piece)
    events = iterparse(io.BytesIO(piece), ("start", "end"))
    _, root = next(events)
    return next(element for _, element in events if element is root)  # type: ignore[no-any-return]


def _xlsx_font(font: Any, text: str = "") -> Run:
    return Run(text, {"superscript": RAISED, "subscript": LOWERED}.get(font.vertAlign), bool(font.strike))


def _xlsx_styles(xml: bytes) -> dict[bytes, Run]:
    """The cell formats that mark their text, by number."""
    if not _XLSX_SIGN.search(xml):
        return {}
    from openpyxl.styles import Font

    root = fromstring(xml)
    fonts = {
        str(number): _xlsx_font(Font.from_tree(font))
        for number, font in enumerate(root.iterfind("{*}fonts/{*}font"))
        if font.find("{*}strike") is not None or font.find("{*}vertAlign") is not None
    }
    formats = (fonts.get(each.get("fontId", "0"), PLAIN) for each in root.iterfind("{*}cellXfs/{*}xf"))
    return {b"%d" % number: font for number, font in enumerate(formats) if font != PLAIN}


def _xlsx_runs(string: Element | None, own: Run) -> list[Run]:
    """A run with no font has its cell's."""
    from openpyxl.cell.rich_text import CellRichText
    from openpyxl.utils.escape import unescape

    if string is None or string.find("r") is None:
        return [own]
    return [
        own._replace(text=unescape(part)) if isinstance(part, str) else _xlsx_font(part.font, unescape(part.text))
        for part in CellRichText.from_tree(string)
    ]


def _xlsx_sheets(parts: Mapping[str, bytes]) -> Iterator[tuple[str, bytes]]:
    targets = {x.get("Id"): x.get("Target", "") for x in fromstring(parts["xl/_rels/workbook.xml.rels"])}
    for sheet in fromstring(parts["xl/workbook.xml"]).iterfind("{*}sheets/{*}sheet"):
        target = next((targets.get(value, "") for key, value in sheet.items() if key.endswith("}id")), "")
        yield sheet.get("name", ""), parts.get("xl/" + target.lower().removeprefix("/").removeprefix("xl/"), b"")


def _in_xlsx(parts: Mapping[str, bytes]) -> Styled:
    styles, shared = _xlsx_styles(parts.get("xl/styles.xml", b"")), parts.get("xl/sharedstrings.xml", b"")
    strings = _pieces(shared, b"si") if styles or _XLSX_SIGN.search(shared) else []
    marked = {b"%d" % number for number, string in enumerate(strings) if _XLSX_SIGN.search(string)}

    @cache
    def shared_runs(number: int, own: Run) -> list[Run]:
        return _xlsx_runs(_parsed(strings[number]) if b"rPr" in strings[number] else None, own)

    for name, xml in _xlsx_sheets(parts):
        inline, number = b"rPr" in xml and _XLSX_SIGN.search(xml), 0
        for row in _pieces(xml, b"row") if styles or marked or inline else ():
            stated = re.match(rb"""<[^>]*\sr=["'](\d+)""", row)
            number = int(stated[1]) if stated else number + 1
            if (
                (styles and not styles.keys().isdisjoint(_XLSX_STYLE.findall(row)))
                or (marked and not marked.isdisjoint(_XLSX_STRING.findall(row)))
                or (inline and _XLSX_SIGN.search(row))
            ):
                for column, cell in _xlsx_cells(row):
                    own, value = styles.get(cell.get("s", "0").encode(), PLAIN), cell.findtext("v")
                    is_shared = cell.get("t") == "s" and value and strings
                    runs = shared_runs(int(value or 0), own) if is_shared else _xlsx_runs(cell.find("is"), own)
                    yield name, number - 1, column, runs


def _xlsx_cells(row: bytes) -> Iterator[tuple[int, Element]]:
    from openpyxl.utils.cell import coordinate_to_tuple

    column = 0
    for cell in _parsed(row).iterfind("c"):
        column = coordinate_to_tuple(place)[1] if (place := cell.get("r")) else column + 1
        yield column - 1, cell


class _OdsStyles:
    def __init__(self) -> None:
        self.own: dict[str | None, tuple[str | None, dict[str, Any]]] = {}
        self.of = cache(self._inherited)

    def add(self, style: Element) -> None:
        said: dict[str, Any] = {}
        for properties in style.iterfind(f"{_STYLE}text-properties"):
            if lines := {properties.get(f"{_STYLE}text-line-through-{x}") for x in ("style", "type")} - {None}:
                said["struck"] = "none" not in lines
            if position := properties.get(f"{_STYLE}text-position"):
                level = re.match(r"-?0+(\.0+)?%", position)
                said["shift"] = None if level else LOWERED if position.startswith(("sub", "-")) else RAISED
        if style.get(f"{_STYLE}family") in ("table-cell", "text"):
            self.own[style.get(f"{_STYLE}name")] = style.get(f"{_STYLE}parent-style-name"), said

    def _inherited(self, name: str | None, under: Run = PLAIN) -> Run:
        parent, said = self.own.get(name, (None, {}))
        return (self.of(parent, under) if parent and parent != name else under)._replace(**said)

    def runs(self, element: Element, font: Run) -> Iterator[Run]:
        if element.tag == f"{_TEXT}span":
            font = self.of(element.get(f"{_TEXT}style-name"), font)
        gap = element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break")
        yield font._replace(text=" " if gap else element.text or "")
        for child in element:
            yield from self.runs(child, font)
            yield font._replace(text=child.tail or "")


def _ods_row(
    row: Element, styles: _OdsStyles, columns: list[tuple[int, str | None]]
) -> Iterator[tuple[int, list[Run]]]:
    """A cell with no style has that of its row, or else of its column. `columns` has where each style ends."""
    end, of_row = 0, row.get(f"{_TABLE}default-cell-style-name")
    for cell in row:
        start, end = end, end + int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        paragraphs = cell.findall(f"{_TEXT}p")
        for column in range(start, end) if paragraphs else ():
            name = cell.get(f"{_TABLE}style-name") or of_row or next((x for last, x in columns if column < last), None)
            font = styles.of(name)
            if any(map(len, paragraphs)):
                yield column, [x for p in paragraphs for x in (Run("\n"), *styles.runs(p, font))][1:]
            elif font != PLAIN:
                yield column, [font]


def _in_ods(parts: Mapping[str, bytes]) -> Styled:
    files = parts.get("styles.xml", b"<none/>"), parts["content.xml"]
    if not any(map(_ODS_SIGN.search, files)):
        return
    styles, sheet, end = _OdsStyles(), "", 0
    columns: list[tuple[int, str | None]] = []
    for event, element in (pair for xml in files for pair in iterparse(io.BytesIO(xml), ("start", "end"))):
        if event == "start":
            if element.tag == f"{_TABLE}table":
                sheet, end, columns = element.get(f"{_TABLE}name", ""), 0, []
        elif element.tag == f"{_STYLE}style":
            styles.add(element)
        elif element.tag == f"{_TABLE}table-column":
            last = (columns[-1][0] if columns else 0) + int(element.get(f"{_TABLE}number-columns-repeated", 1))
            columns.append((last, element.get(f"{_TABLE}default-cell-style-name")))
        elif element.tag == f"{_TABLE}table-row":
            start, end = end, end + int(element.get(f"{_TABLE}number-rows-repeated", 1))
            for column, runs in _ods_row(element, styles, columns):
                yield from ((sheet, row, column, runs) for row in range(start, end))
            element.clear()


def _in_xls(content: bytes) -> Styled:
    with xlrd.open_workbook(
        file_contents=content, logfile=io.StringIO(), formatting_info=True, ragged_rows=True, on_demand=True
    ) as book:
        fonts = defaultdict(lambda: PLAIN, enumerate(map(_xls_font, book.font_list)))
        for sheet in map(book.sheet_by_index, range(book.nsheets if set(fonts.values()) - {PLAIN} else 0)):
            for row, cells in enumerate(sheet.get_rows()):
                for column, cell in enumerate(cells):
                    own = fonts[book.xf_list[cell.xf_index].font_index] if cell.value != "" else PLAIN
                    if changes := sheet.rich_text_runlist_map.get((row, column)):
                        starts, used = zip((0, own), *((at, fonts[font]) for at, font in changes), strict=True)
                        spans = zip(used, starts, (*starts[1:], None), strict=True)
                        yield sheet.name, row, column, [x._replace(text=cell.value[a:b]) for x, a, b in spans]
                    elif own != PLAIN:
                        yield sheet.name, row, column, [own]


def _xls_font(font: Any) -> Run:
    return Run("", {1: RAISED, 2: LOWERED}.get(font.escapement), bool(font.struck_out))


@corrected
def styled_cells(content: bytes) -> Styled:
    if not content.startswith(b"PK"):
        return _in_xls(content)
    archive = ZipFile(io.BytesIO(content))
    parts = {name.lower(): archive.read(name) for name in archive.namelist() if name.endswith((".xml", ".rels"))}
    if "content.xml" in parts:
        return _in_ods(parts)
    return _in_xlsx(parts) if "xl/workbook.xml" in parts else iter(())
