"""Pictures in a form that HTML, PDF/A and Word all take."""

import io
from collections.abc import Mapping
from contextlib import suppress
from pathlib import PurePosixPath
from urllib.parse import quote
from xml.etree import ElementTree

from PIL import Image, ImageCms, ImageOps

from ..errors import refuse
from ..language import t

_KINDS = {".png": "PNG", ".jpg": "JPEG", ".jpeg": "JPEG"}
PICTURES = (".svg", *_KINDS)


def _pixels(content: bytes, kind: str) -> bytes:
    """A printer's colours become a screen's, and the content becomes what the file's name says."""
    with Image.open(io.BytesIO(content)) as opened:
        opened.load()
        profile = opened.info.get("icc_profile") or b""
        if opened.format == kind and opened.mode != "CMYK" and profile[16:20] != b"CMYK":
            return content
        image, dots = ImageOps.exif_transpose(opened), opened.info.get("dpi", (96, 96))
    if image.mode == "CMYK" and profile:
        with suppress(ImageCms.PyCMSError):
            screen = ImageCms.createProfile("sRGB")
            image = ImageCms.profileToProfile(image, io.BytesIO(profile), screen, outputMode="RGB") or image
    image = image.convert("RGBA")
    if kind == "JPEG":
        image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image).convert("RGB")
    image.save(converted := io.BytesIO(), kind, quality=95, subsampling=0, dpi=dots, icc_profile=None)
    return converted.getvalue()


def usable(path: str, content: bytes) -> bytes:
    try:
        if kind := _KINDS.get(PurePosixPath(path).suffix.lower()):
            return _pixels(content, kind)
        if ElementTree.fromstring(content).tag.rpartition("}")[2] == "svg":
            return content
    except Image.DecompressionBombError:
        raise refuse(path, t("this picture has too many pixels. Save it at a smaller size.")) from None
    except (OSError, ValueError, SyntaxError):
        pass
    raise refuse(path, t("this picture is damaged, or is not what its name says. Save it again as PNG, JPEG or SVG."))


def shown_pictures(files: Mapping[str, bytes], own: Mapping[str, bytes]) -> dict[str, bytes]:
    """Those of a project's `files` that a text names, made usable. `own` are the working folder's."""
    text = b"".join(content for path, content in files.items() if path.endswith(("md", ".css", ".html", ".typ")))

    def shown(path: str) -> bool:
        name = PurePosixPath(path).name
        if path not in own:  # A notebook's picture is known to open, and to be shown.
            return name.endswith(tuple(_KINDS))
        return name.lower().endswith(PICTURES) and (name.encode() in text or quote(name).encode() in text)

    return {path: usable(path, content) for path, content in files.items() if shown(path)}
