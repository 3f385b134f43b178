"""Any HTML, read as a browser reads it and cut down to the elements that Pandoc carries into every format."""

import re
from collections.abc import Sequence
from urllib.parse import unquote

from bs4 import BeautifulSoup, NavigableString, Tag

from ...disk import digest
from ...language import t
from ...message import msg
from .context import Context
from .pictures import picture
from .styles import Style, cascade, colour, emphasis, hidden
from .tables import fitted
from .text import TYPESET, typeset

_HEADINGS = ["h1", "h2", "h3", "h4", "h5", "h6"]
_INLINE = {"a", "br", "code", "del", "em", "img", "span", "strong", "sub", "sup", "u"}
_KEPT = {*_INLINE, *_HEADINGS, "blockquote", "hr", "li", "ol", "p", "pre", "ul"}
_TABLE = {"table", "caption", "thead", "tbody", "tfoot", "tr", "td", "th"}
_SAME = {"b": "strong", "i": "em", "cite": "em", "var": "em", "s": "del", "strike": "del", "ins": "u"}
_SAME |= {"tt": "code", "kbd": "code", "samp": "code", "dd": "blockquote"}
_BLOCKS = {"div", "address", "article", "aside", "center", "details", "dl", "dt", "fieldset", "figcaption", "figure"}
_BLOCKS |= {"footer", "form", "header", "main", "nav", "section", "summary"}
_UNSEEN = {"style", "link", "meta", "title", "template", "noscript", "colgroup", "base"}
_LIVE = {"script", "iframe", "video", "audio", "canvas", "object", "embed", "select", "progress", "meter", "math"}
_ATTRIBUTES = ("id", "href", "start", "type", "colspan", "rowspan", "data-tex", "data-math")
_INHERITED = ("color", "font-weight", "font-style", "text-decoration", "text-align", "literal", "pre")
_ADDRESS = re.compile(r"\b(?:https?://|www\.)[^\s<>]*[^\s<>.,:;!?)\]'\"]")


def _parsed(markup: str) -> Tag:
    return BeautifulSoup(f"<!doctype html><body>{markup}", "html5lib").find_all("body")[0]


class _Cleaner:
    def __init__(self, context: Context) -> None:
        self.context, self.styles, self.lost = context, dict[int, Style](), dict[str, None]()

    def add(self, markup: str, into: Tag, style: Style) -> None:
        root = _parsed(markup)
        self.styles |= cascade(root)
        self._children(root, into, style)

    def _children(self, tag: Tag, into: Tag, style: Style) -> None:
        for child in tag.children:
            if isinstance(child, Tag):
                self._element(child, into, style)
            elif type(child) is NavigableString:
                self._text(re.sub(r"[\x00-\x08\x0b-\x1f\x7f]", "", child), into, style)

    def _text(self, text: str, into: Tag, style: Style) -> None:
        if "literal" not in style and TYPESET.search(text):
            self.add(typeset(text, self.context), into, style | {"literal": ""})
        elif text.strip() or "pre" in style:
            self._styled(text, into, style)
        else:
            into.append(text)

    def _styled(self, text: str, into: Tag, style: Style) -> None:
        colours = {f"data-{key}": code for key in ("color", "background") if (code := colour(style.get(key, "")))}
        for wrapper in [Tag(name="span", attrs=colours)] * bool(colours) + [Tag(name=x) for x in emphasis(style)]:
            into.append(wrapper)
            into = wrapper
        if "pre" in style:
            for line in re.split("(\n)", text):
                into.append(piece := Tag(name="br" if line == "\n" else "code", can_be_empty_element=line == "\n"))
                piece.extend([re.sub(r"^ | (?= |$)", "\xa0", line)] if line != "\n" else [])
            return
        end = 0
        for found in () if into.name in ("a", "code") or into.find_parent("a") else _ADDRESS.finditer(text):
            link = Tag(name="a", attrs={"href": re.sub("^www", "http://www", found[0])})
            link.append(found[0])
            into.extend([text[end : found.start()], link])
            end = found.end()
        into.append(text[end:])

    def _picture(self, tag: Tag, into: Tag, own: Style) -> None:
        address = str(tag.get("src", ""))
        if tag.name == "svg":
            tag["xmlns:xlink"] = "http://www.w3.org/1999/xlink"
            address = "data:," + str(tag).replace("%", "%25")
        width, height = (own.get(side) or str(tag.get(side, "")) for side in ("width", "height"))
        found = picture(address, width, height, self.context)
        if isinstance(found, str):
            self._text(f"{tag.get('alt', '')} ", into, {"literal": ""})
            self.add(found, into, {})
        else:
            into.append(Tag(name="img", attrs={**found, "alt": str(tag.get("alt", ""))}, can_be_empty_element=True))

    def _element(self, tag: Tag, into: Tag, inherited: Style) -> None:
        own, name = self.styles[id(tag)], _SAME.get(tag.name, tag.name)
        if name in _UNSEEN or (hidden(own) and (name not in ("td", "th") or "visibility" not in own)):
            return None
        if name in _LIVE:
            return self.lost.update({self.context.live(): None})
        if name in ("img", "svg"):
            return self._picture(tag, into, own)
        if name == "input":
            box = "☑\xa0" if "checked" in tag.attrs else "☐\xa0"
            return self._text(box if tag.get("type") == "checkbox" else str(tag.get("value", "")), into, inherited)
        if re.search(r"gradient\(|url\(", own.get("background", "")):
            self.lost[
                self.context.missing(msg("bars or pictures behind text"), t("Use plain colours, or a chart."))
            ] = None
            del own["background"]
        style = inherited | {key: own[key] for key in (*_INHERITED, "background") if key in own}
        if own.get("vertical-align") in ("super", "sub") and name == "span":
            style["vertical-align"] = own["vertical-align"]
        if name in ("code", "pre", "table") or "tex2jax_ignore" in tag.get_attribute_list("class"):
            style["literal"] = ""
        new = Tag(
            name=name if name in _KEPT | _TABLE else "div" if name in _BLOCKS else "span",
            attrs={key: str(tag[key]) for key in _ATTRIBUTES if key in tag.attrs},
            can_be_empty_element=name in ("br", "hr"),
        )
        if name == "a":
            new.attrs |= {"id": str(tag["name"])} if "name" in tag.attrs else {}
            if not re.match(r"(?i)https?:|mailto:|[^:]+$|#", str(new.get("href", ""))):
                new.name, new.attrs = "span", {key: value for key, value in new.attrs.items() if key == "id"}
        if name == "pre" and any(self.styles[id(each)] for each in tag.find_all()):
            new.name, style["pre"] = "p", ""  # A block of code has one colour.
        elif name == "pre":
            new.append(tag.get_text())
            into.append(new)
            return None
        if new.name in ("td", "th", "div") and (fill := colour(style.pop("background", ""))):
            new["data-background"] = fill
        if (side := style.get("text-align")) in ("left", "center", "right") and new.name in ("td", "th"):
            new["align"] = side
            del style["text-align"]
        if name in ("ul", "ol") and any(
            getattr(x, "name", "") not in ("li", "ul", "ol") and x.get_text().strip() for x in tag.children
        ):
            new.name = "blockquote"  # Pandoc would drop what is in no item.
        if not hidden(own):
            self._children(tag, new, style)
        if name == "q":
            new.insert(0, "“")
            new.append("”")
        if name == "table":
            new, anchor = fitted(new), new.get("id")
            new.attrs |= {"id": anchor} if anchor else {}
        elif own.get("text-align") in ("center", "right") and new.name in ("p", "div", *_HEADINGS):
            into.append(aligned := Tag(name="div", attrs={"data-side": own["text-align"]}))
            into = aligned
        into.append(new)
        return None


def cleaned(markup: str, context: Context) -> Tag:
    body, cleaner = Tag(name="body"), _Cleaner(context)
    cleaner.add(markup, body, {})
    for placeholder in list(cleaner.lost):
        cleaner.add(f"<p>{placeholder}</p>", body, {})
    return body


def link_up(bodies: Sequence[Tag], name: str) -> None:
    """Give one notebook's headings and anchors names that no other has, and point its links at them."""
    links = [link for body in bodies for link in body.find_all("a", href=re.compile("^#"))]
    wanted, anchors = {unquote(str(link["href"]))[1:] for link in links}, dict[str, str]()
    tags = [tag for body in bodies for tag in body.find_all() if tag.name in _HEADINGS or "id" in tag.attrs]
    for number, tag in enumerate(tags):
        own, anchor = str(tag.attrs.pop("id", "")), f"at-{digest(name.encode())[:10]}-{number}"
        if tag.name in _HEADINGS:
            title, tag["id"] = tag.get_text().strip().replace(" ", "-"), anchor
            anchors = dict.fromkeys((own, title, re.sub(r"[^\w-]", "", title.lower())), anchor) | anchors
        elif heading := tag.find_parent(_HEADINGS):
            anchors.setdefault(own, str(heading["id"]))
        elif own in wanted and own not in anchors and tag.name not in _TABLE - {"td", "th"} | {"ul", "ol"}:
            anchors[own] = anchor
            mark = Tag(name="span", attrs={"id": anchor})
            tag.insert_before(mark) if tag.name in _INLINE | {"hr", "pre"} else tag.insert(0, mark)
    for link in links:
        target = unquote(str(link["href"]))[1:]
        link["href"] = f"#{anchors.get(target, target)}"
