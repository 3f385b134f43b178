"""Bytes to text. A code page is taken only if the text makes sense in it and in no other."""

import codecs
import re
from pathlib import Path

from ..errors import refuse
from ..language import t
from ..message import Message, msg

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PUNCTUATION = "\u00a0–—„“”‘’«»…•°§·№"
_ROMANIAN = re.compile(f"[\x00-\x7făâîşţĂÂÎŞŢ×÷{_PUNCTUATION}]*")
_CYRILLIC = re.compile(f"[\x00-\x7fА-яЁёІіЇїЄєҐґЎў{_PUNCTUATION}]*")
_NOT_A_CYRILLIC_WORD = re.compile(r"[A-Za-z][А-я]|[А-я][A-Za-z]|\b[а-я][А-Я]{2}")
_HIGH_WORDS = re.compile(rb"[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*")
_SETTING = msg('Save it as CSV UTF-8, or give its encoding in the cycle file, such as encoding = "cp1250".')


def _code_page(content: bytes) -> str | None:
    sample = b" ".join(set(_HIGH_WORDS.findall(content)))
    central, cyrillic, western = (sample.decode(page, "replace") for page in ("cp1250", "cp1251", "cp1252"))
    if _CYRILLIC.fullmatch(cyrillic) and re.search("[А-я]{3}", cyrillic) and not _NOT_A_CYRILLIC_WORD.search(cyrillic):
        return None if _ROMANIAN.fullmatch(central) else "cp1251"
    if re.search(r"[^\W\x00-\x7f]{4}", central) or re.search(rb"[\xc3-\xc8][\x80-\xbf]|\xe2\x80", sample):
        return None  # Another script, or UTF-8 with some other text pasted in.
    return "cp1250" if _ROMANIAN.fullmatch(central) or (central == western and "\ufffd" not in central) else None


def _unicode_form(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[0:2000:2].count(0), content[1:2000:2].count(0)
    if max(even, odd) > min(len(content), 2000) / 8 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def decode(path: Path, content: bytes, stated: str | None = None, cure: Message = _SETTING) -> tuple[str, str | None]:
    """The text, and the code page if it had to be inferred. `stated` applies to a file that is not Unicode."""
    marked = _unicode_form(content)
    try:
        return content.decode(marked or "utf-8"), None
    except UnicodeDecodeError as error:
        failure = error
    if not marked and (page := stated or _code_page(content)):
        try:
            return content.decode(page), None if stated else page
        except UnicodeDecodeError as error:
            failure = error
    line = failure.object.count(b"\n", 0, failure.start) + 1
    if marked or stated:
        text = t("this is not valid {encoding} text. {cure}", encoding=marked or stated, cure=cure)
        raise refuse(path, text, t("line {line}", line=line))
    text = t("this is not UTF-8, and its letters could belong to several code pages. {cure}", cure=cure)
    raise refuse(path, text, t("line {line}", line=line))
