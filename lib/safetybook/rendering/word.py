"""Finish the Word file that Pandoc wrote: styles, tables, contents, footer and properties."""

import datetime
import io
import re
import zipfile
from collections.abc import Mapping
from typing import Any

import docx
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Emu, RGBColor
from docx.text.font import Font
from docx.text.paragraph import Paragraph

from .word_sources import style_ids

MOST_LINES = 25
"""A row that may have more lines is allowed to break, since Word cuts off one that outgrows its page."""
CHARACTER_WIDTH = 105
"""In a table, in twentieths of a point."""
_BUILT_IN = {"masthead": "title", "strapline": "subtitle"}
_SIDES = {"left": WD_ALIGN_PARAGRAPH.LEFT, "center": WD_ALIGN_PARAGRAPH.CENTER, "right": WD_ALIGN_PARAGRAPH.RIGHT}
_AFTER_SHADING = {
    "rPr": ("fitText", "vertAlign", "rtl", "cs", "em", "lang"),
    "pPr": ("tabs", "spacing", "ind", "contextualSpacing", "jc", "outlineLvl", "rPr"),
    "tcPr": ("noWrap", "tcMar", "vAlign"),
}
"""Word refuses properties that are out of the schema's order."""
_AFTER_UPDATE = ("hdrShapeDefaults", "footnotePr", "endnotePr", "compat", "docVars", "rsids", "themeFontLang")
_NOT_XML = re.compile("[\0-\x1f\ud800-\udfff\ufffe\uffff]")
_MENDED = (
    (rb"</?look\b[^>]*>", b""),  # python-docx does not open the footnotes, so their marks are only dropped.
    (rb'(<m:nor ?/>)<m:sty m:val="p" ?/>', rb"\1"),  # The rest are where Pandoc's formulas break the schema.
    (rb"<m:nor ?/>(?=<m:s)", b""),
    (rb"(<m:mcJc [^>]*>)(<m:count [^>]*>)", rb"\2\1"),
)


def _new(tag: str, *children: Any, **attributes: object) -> Any:
    element = OxmlElement(f"w:{tag}", {qn(f"w:{name}"): str(value) for name, value in attributes.items()})
    element.extend(children)
    return element


def _run(text: str) -> Any:
    run = _new("r")
    run.text = text
    return run


def _field_start(code: str) -> list[Any]:
    instruction = _new("instrText")
    instruction.text = code
    parts = _new("fldChar", fldCharType="begin"), instruction, _new("fldChar", fldCharType="separate")
    return [_new("r", part) for part in parts]


def _field_end() -> Any:
    return _new("r", _new("fldChar", fldCharType="end"))


def _field(code: str) -> list[Any]:
    return [*_field_start(code), _run(" "), _field_end()]


def _shade(properties: Any, fill: str) -> None:
    if fill and properties.find(qn("w:shd")) is None:
        later = (f"w:{tag}" for tag in _AFTER_SHADING[properties.tag.partition("}")[2]])
        properties.insert_element_before(_new("shd", val="clear", color="auto", fill=fill), *later)


def _text(element: Any) -> str:
    return "".join(each.text or "" for each in element.iter(qn("w:t")))


class _Word:
    def __init__(self, content: bytes, facts: Mapping[str, str]) -> None:
        self.document: Any = docx.Document(io.BytesIO(content))
        self.body = self.document.element.body
        self.page: Any = self.document.sections[-1]
        self.facts = {key: _NOT_XML.sub("\ufffd", text) for key, text in facts.items()}
        self.styles, self.letters = style_ids(self.document, "paragraph"), style_ids(self.document, "character")
        self.unstyled = {None, *(self.styles.get(name) for name in ("body text", "first paragraph", "compact"))}
        self.width = Emu((self.page.page_width or 0) - (self.page.left_margin or 0) - (self.page.right_margin or 0))

    def format(self, paragraph: Any) -> Any:
        return Paragraph(paragraph, self.document).paragraph_format

    def paragraph(self, style: str, *children: Any) -> Any:
        paragraph = _new("p", *children)
        paragraph.style = self.styles.get(style)
        return paragraph

    def table(self, table: Any) -> None:
        columns = table.xpath("w:tblGrid/w:gridCol")
        shares = [int(column.get(qn("w:w"), 1)) for column in columns]
        widths = [self.width.twips * share // (sum(shares) or 1) for share in shares]
        for column, width in zip(columns, widths, strict=True):
            column.set(qn("w:w"), str(width))
        rows = table.tr_lst
        body = [row for row in rows if not row.xpath("w:trPr/w:tblHeader")]
        tied = [body[0], body[-2]] if len(body) > 1 else []  # So that no row stands alone on a page.
        for row in rows:
            lines = [
                len(_text(cell)) * CHARACTER_WIDTH / max(width, 1) + len(cell.xpath(".//w:p | .//w:br"))
                for cell, width in zip(row.tc_lst, widths, strict=False)
            ]
            if max(lines, default=0) <= MOST_LINES:
                row.get_or_add_trPr().insert(0, _new("cantSplit"))
            heads = bool(row.xpath("w:trPr/w:tblHeader"))
            for paragraph in row.iter(qn("w:p")):
                if paragraph.style in self.unstyled:
                    paragraph.style = self.styles["table heading" if heads else "table text"]
                if row in tied:
                    self.format(paragraph).keep_with_next = True

    def span(self, look: Any) -> None:
        style = self.letters.get(look.get("class"))
        for run in look.iter(qn("w:r")):
            if style and run.style in (None, self.letters.get("hyperlink")):
                run.style = style
            if look.get("colour") and Font(run).color.rgb is None:
                Font(run).color.rgb = RGBColor.from_string(look.get("colour"))
            if look.get("fill"):
                _shade(run.get_or_add_rPr(), look.get("fill"))

    def box(self, look: Any) -> None:
        kind, parent = look.get("class"), look.getparent()
        cell = parent.tag == qn("w:tc") and not len(look)
        paragraphs = list((parent if cell else look).iter(qn("w:p")))
        style = self.styles.get(_BUILT_IN.get(kind, kind))
        if cell:
            _shade(parent.get_or_add_tcPr(), look.get("fill"))
        for paragraph in paragraphs:
            if style and paragraph.style in self.unstyled:
                paragraph.style = style
            if look.get("side") in _SIDES and (cell or self.format(paragraph).alignment is None):
                self.format(paragraph).alignment = _SIDES[look.get("side")]
            if not cell and look.get("fill"):
                _shade(paragraph.get_or_add_pPr(), look.get("fill"))
        if kind in ("together", "signature") and paragraphs:
            last_row = next(paragraphs[-1].iterancestors(qn("w:tr")), paragraphs[-1])
            paragraphs = paragraphs[: -len(list(last_row.iter(qn("w:p"))))]
        for paragraph in paragraphs if kind in ("together", "signature", "lead") else ():
            self.format(paragraph).keep_with_next = True

    def contents(self, look: Any) -> None:
        """The entries are written out, so that they show before Word has worked out their pages."""
        levels = {self.styles[f"heading {level}"]: level for level in (1, 2)}
        entries = []
        for number, heading in enumerate(p for p in self.body.iter(qn("w:p")) if p.style in levels):
            name, key = f"_Toc{number:09}", 10**8 + number
            heading.insert(1, _new("bookmarkStart", id=key, name=name))
            heading.append(_new("bookmarkEnd", id=key))
            link = _new("hyperlink", _run(f"{_text(heading)}\t"), *_field(f"PAGEREF {name} \\h"), anchor=name)
            entries.append(self.paragraph(f"toc {levels[heading.style]}", link))
            self.format(entries[-1]).tab_stops.add_tab_stop(self.width, WD_TAB_ALIGNMENT.RIGHT, WD_TAB_LEADER.DOTS)
        if entries:
            entries[0][1:1] = _field_start('TOC \\o "1-2" \\h \\z')
            entries[-1].append(_field_end())
            look.extend([self.paragraph("toc heading", _run(self.facts.get("contents", ""))), *entries])
            settings = self.document.settings.element
            if settings.find(qn("w:updateFields")) is None:
                later = (*(f"w:{tag}" for tag in _AFTER_UPDATE), "m:mathPr", "w:clrSchemeMapping", "w:decimalSymbol")
                settings.insert_element_before(_new("updateFields", val="true"), *later)

    def page_breaks(self) -> None:
        """A part's first chapter stays on the part's page."""
        due = opens_part = False
        for element in self.body.iter("look", qn("w:p")):
            kind = element.get("class")
            if kind in ("part", "chapter"):
                due, opens_part = due or kind == "part" or not opens_part, kind == "part"
            elif element.tag != "look":
                if due:
                    self.format(element).page_break_before = True
                due = element.getparent().get("class") == "contents" and element.getnext() is None

    def looks(self) -> None:
        for table in self.body.iter(qn("w:tbl")):
            self.table(table)
        for look in self.body.findall(".//look[@class='contents']"):
            self.contents(look)
        self.page_breaks()
        for look in reversed(list(self.body.iter("look"))):  # Inner ones first, so that they win.
            (self.span if next(look.iterancestors(qn("w:p")), None) is not None else self.box)(look)
            for child in list(look):
                look.addprevious(child)
            look.getparent().remove(look)
        for table in self.body.xpath(".//w:tbl[following-sibling::*[self::w:p or self::w:tbl][1][self::w:tbl]]"):
            table.addnext(self.paragraph("table text"))  # Word joins tables that touch.

    def footer(self) -> None:
        """Below the reference document's own. That may be an earlier report, whose line must go."""
        footers = [self.page.footer] + [self.page.first_page_footer] * self.page.different_first_page_header_footer
        footers += [self.page.even_page_footer] * self.document.settings.odd_and_even_pages_header_footer
        for footer in footers:
            root = footer.part.element
            for old in root.xpath("w:p"):
                if old.style == self.styles["imprint"] or not old.xpath("*[not(self::w:pPr)]"):
                    root.remove(old)
            text = _run(f"{self.facts.get('footer', '')} · {self.facts.get('fingerprint', '')}\t")
            line = self.paragraph("imprint", text, *_field("PAGE"), _run(" / "), *_field("NUMPAGES"))
            self.format(line).tab_stops.add_tab_stop(self.width, WD_TAB_ALIGNMENT.RIGHT)
            root.append(line)

    def properties(self, date: datetime.date) -> None:
        about, language = self.document.core_properties, self.facts.get("language", "en")
        about.title, about.keywords = self.facts.get("title", "")[:255], self.facts.get("fingerprint", "")
        about.language = language
        about.created = about.modified = datetime.datetime.combine(date, datetime.time())
        styles = self.document.styles.element
        for old in styles.xpath(".//w:lang"):
            old.set(qn("w:val"), language)
        for defaults in styles.xpath("w:docDefaults/w:rPrDefault/w:rPr[not(w:lang)]"):
            defaults.append(_new("lang", val=language))


def finished(content: bytes, facts: Mapping[str, str], date: datetime.date) -> bytes:
    word = _Word(content, facts)
    word.looks()
    word.footer()
    word.properties(date)
    word.document.save(saved := io.BytesIO())
    with zipfile.ZipFile(saved) as parts, zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name in sorted(parts.namelist()):
            entry = zipfile.ZipInfo(name)  # With no time of day.
            entry.create_system = 0
            # The properties are not compressed, so that a search of the file's bytes finds the fingerprint.
            method = zipfile.ZIP_STORED if name == "docProps/core.xml" else zipfile.ZIP_DEFLATED
            part = parts.read(name)
            for wrong, right in _MENDED if name in ("word/document.xml", "word/footnotes.xml") else ():
                part = re.sub(wrong, right, part)
            archive.writestr(entry, part, method)
    return packed.getvalue()
