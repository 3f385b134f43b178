"""A picture from a print shop is converted, and one that cannot be used is named."""

import base64
import datetime
import io
import re

import docx
import pypdfium2
import pytest
from PIL import Image

from safetybook.errors import InputError
from safetybook.kit import KIT, Workspace
from safetybook.rendering import Document, choose_renderer, render, report_sources
from support import RENDERERS

pytestmark = pytest.mark.slow
FACTS = dict.fromkeys(("title", "contents", "footer", "fingerprint"), "x") | {"language": "en"}


def saved(mode, colour, kind):
    Image.new(mode, (60, 60), colour).save(content := io.BytesIO(), kind)
    return content.getvalue()


CMYK_RED = saved("CMYK", (0, 255, 255, 0), "JPEG")


def rendered(form, own, figures=None, renderer="builtin"):
    text = "\n\n".join(f'![]({name}){{alt="Red"}}' for name in (*own, *(figures or ())) if name != "unused.png")
    document = Document("public", datetime.date(2027, 1, 1), FACTS, {"cover": "", "review": text}, figures or {})
    sources = report_sources(Workspace(KIT)) | {f"reports/{name}": content for name, content in own.items()}
    return render(document, form, sources, choose_renderer(renderer, print))[0]


def pictures(form, content):
    if form == "pdf":
        return [x.get_bitmap().to_pil() for x in pypdfium2.PdfDocument(content)[0].get_objects() if x.type == 3]
    if form == "docx":
        return [Image.open(io.BytesIO(x.blob)) for x in docx.Document(io.BytesIO(content)).part.package.image_parts]
    return [Image.open(io.BytesIO(base64.b64decode(x))) for x in re.findall(rb'image/\w+;base64,([^"]+)', content)]


@pytest.mark.parametrize("renderer", RENDERERS)
@pytest.mark.parametrize("form", ["html", "pdf", "docx"])
def test_a_printers_jpeg_and_a_misnamed_picture_are_converted(form, renderer):
    own = {"logo.jpg": CMYK_RED, "map.png": saved("RGB", "red", "BMP"), "unused.png": b"not a picture"}
    found = pictures(form, rendered(form, own, {"figures/cell.jpg": CMYK_RED}, renderer))
    assert len(found) >= 2  # Word keeps one copy of the two that are alike.
    for each in found:
        assert each.mode != "CMYK"
        assert each.convert("RGB").getpixel((9, 9)) == pytest.approx((255, 0, 0), abs=3)


@pytest.mark.parametrize(
    ("name", "content"), [("logo.png", b"%PDF-1.7"), ("logo.jpg", CMYK_RED[:300]), ("logo.svg", b"<svg")]
)
def test_a_picture_that_cannot_be_used_is_named_with_the_cure(name, content):
    with pytest.raises(InputError, match=f"reports/{name}: this picture is damaged.*Save it again as PNG"):
        rendered("pdf", {name: content})
