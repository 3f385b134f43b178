"""What Pandoc needs to write a Word file: a reference document with every style, and pictures as pixels."""

import copy
import io
import json
import zipfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import docx
import typst
from docx.shared import Mm
from PIL import Image

from ..errors import refuse
from ..kit import KIT
from ..language import t

REFERENCE = "reports/reference.docx"
DOTS_PER_INCH = 220
_A4 = {"page_width": 210, "page_height": 297, "left_margin": 15, "right_margin": 15}
_A4 |= {"top_margin": 15, "bottom_margin": 18}


def style_ids(document: Any, kind: str = "*") -> dict[str, str]:
    """By name, in lower case. A Word in another language changes a style's id, but not its name."""
    styles = document.styles.element.xpath("w:style[w:name]" + ("" if kind == "*" else f"[@w:type='{kind}']"))
    return {style.name_val.lower(): style.styleId for style in styles}


def _complete(reference: Path) -> None:
    kit: Any = docx.Document(str(KIT / REFERENCE))
    try:
        own: Any = docx.Document(io.BytesIO(reference.read_bytes())) if reference.is_file() else kit
    except (zipfile.BadZipFile, KeyError, ValueError, SyntaxError):
        raise refuse(REFERENCE, t("this is not a Word document. Save it from Word as .docx, or delete it.")) from None
    has = style_ids(own)
    ids = {old: has.get(name, f"{old}Kit" if old in has.values() else old) for name, old in style_ids(kit).items()}
    for style in map(copy.deepcopy, kit.styles.element.style_lst):
        if style.name_val.lower() not in has:
            style.styleId, style.default = ids[style.styleId], None
            for other in style.xpath("w:basedOn | w:next"):
                other.val = ids[other.val]
            own.styles.element.append(style)
    page = own.element.body.get_or_add_sectPr()
    for name, size in _A4.items():
        if getattr(page, name) is None:
            setattr(page, name, Mm(size))
    own.save(str(reference))


def _drawn(svg: Path, png: Path, fonts: Path) -> bool:
    """Word before 2016 shows no SVG, and a later one would set its text in other fonts."""
    page: Any = b"#set page(width: auto, height: auto, margin: 0pt, fill: none)\n#image(sys.inputs.name)"
    try:
        pixels = typst.compile(
            page,
            root=svg.parent,
            font_paths=[fonts],
            ignore_system_fonts=True,
            format="png",
            ppi=DOTS_PER_INCH,
            sys_inputs={"name": f"/{svg.name}"},
        )
    except typst.TypstError:
        return False
    Image.open(io.BytesIO(pixels)).save(png, dpi=(DOTS_PER_INCH, DOTS_PER_INCH))
    return True


def prepare(project: Path, names: Iterable[str]) -> None:
    """`names` are the project's files. The filter learns from `pictures.json` which file shows each picture."""
    _complete(project / REFERENCE)
    folder, pictures = project / "reports", {}
    for number, name in enumerate(sorted(each.removeprefix("reports/") for each in names)):
        if name.lower().endswith((".png", ".jpg", ".jpeg", ".gif")):
            pictures[name] = name
        elif name.lower().endswith(".svg") and _drawn(folder / name, folder / f"_{number}.png", folder / "fonts"):
            pictures[name] = f"_{number}.png"
    (folder / "pictures.json").write_text(json.dumps(pictures), encoding="utf-8")
