"""Pictures from outputs, attachments and files beside the notebook. Nothing is fetched."""

import base64
import io
import os
import posixpath
import re
from urllib.parse import unquote, unquote_to_bytes
from xml.etree import ElementTree

from PIL import Image

from ...language import t
from ...message import msg
from .context import Context

SVG = "image/svg+xml"
WIDTH, HEIGHT = 680, 880
"""The room on a page, in CSS pixels."""
_UNITS = {"": 1, "px": 1, "pt": 96 / 72, "in": 96, "cm": 96 / 2.54, "mm": 96 / 25.4, "em": 14, "%": WIDTH / 100}


def _pixels(length: str) -> float:
    found = re.fullmatch(r"(\d*\.?\d+) *([a-z%]*)", length.strip())
    return float(found[1]) * _UNITS.get(found[2], 0) if found else 0


def _decoded(content: bytes) -> tuple[bytes, str, float, float]:
    """In a type that every format takes, with its size."""
    if content.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<"):
        root = ElementTree.fromstring(content.strip())
        if root.tag == "svg":
            root.set("xmlns", "http://www.w3.org/2000/svg")
        elif not root.tag.endswith("}svg"):
            raise ValueError
        *_, wide, high = map(_pixels, ["300", "150", *root.get("viewBox", "").replace(",", " ").split()])
        width = _pixels(root.get("width", "")) or wide or WIDTH
        content = ElementTree.tostring(root, "utf-8") if root.tag == "svg" else content.strip()
        return content.decode().encode(), "svg", width, _pixels(root.get("height", "")) or width * high / (wide or 1)
    with Image.open(io.BytesIO(content)) as image:
        image.load()
        if image.format not in ("PNG", "JPEG", "GIF"):
            image.convert("RGBA").save(converted := io.BytesIO(), "PNG")
            content = converted.getvalue()
        return content, {"JPEG": "jpg", "GIF": "gif"}.get(image.format or "", "png"), *image.size


def picture(address: str, width: str, height: str, context: Context) -> dict[str, str] | str:
    """The attributes of its <img>, or else a placeholder."""
    name, beside = unquote(address).replace("\\", "/"), None
    what = msg("the picture {name}", name=name.partition(";")[0].partition(",")[0][:200])
    try:
        if address.startswith("data:"):
            kind, _, data = address.partition(",")
            content = base64.b64decode(unquote(data)) if kind.endswith(";base64") else unquote_to_bytes(data)
        elif address.startswith("attachment:"):
            data = next(iter(context.attachments[name.removeprefix("attachment:")].values()))
            content = data.encode() if "<" in data else base64.b64decode(data)
        elif re.match(r"[A-Za-z][\w+.-]*:|/", name):
            return context.missing(what, t("Nothing is fetched: save it beside the notebook, and give its file name."))
        else:
            beside = posixpath.normpath(name.partition("?")[0])
            path = context.folder.resolve() / beside
            if "\0" not in beside:
                context.reads.append(os.path.normpath(path))
            content = path.read_bytes()
        shown, extension, wide, high = _decoded(content)
    except (OSError, ValueError, LookupError, StopIteration, SyntaxError, Image.DecompressionBombError):
        return context.missing(what, t("It is missing or unreadable: put a PNG, JPEG, GIF or SVG beside the notebook."))
    if beside:
        context.pictures[beside] = content
    ratio = wide / (high or 1)
    size = min(_pixels(width) or _pixels(height) * ratio or wide, WIDTH, HEIGHT * ratio)
    return {"src": context.keep(shown, extension), "width": str(max(round(size), 1))}
