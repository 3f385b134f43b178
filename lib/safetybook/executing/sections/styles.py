"""The part of CSS that every format can show: colour, emphasis, alignment, and what is hidden."""

from contextlib import suppress

import tinycss2
from bs4 import Tag
from soupsieve import SelectorSyntaxError
from tinycss2.color3 import RGBA, parse_color

Style = dict[str, str]
_ANSI = {"black": "#3e424d", "red": "#e75c58", "green": "#00a250", "yellow": "#ddb62b", "blue": "#208ffb"}
_ANSI |= {"magenta": "#d160c4", "cyan": "#60c6c8", "white": "#c5c1b4"}
_ALERTS = {"info": "#d9edf7", "success": "#dff0d8", "warning": "#fcf0d3", "danger": "#f8dcdc"}
_BOLD, _RIGHT = {"font-weight": "bold"}, {"text-align": "right"}
_JUPYTER: dict[str, Style] = {
    **dict.fromkeys(("th", "dt", "summary", "caption", "ansi-bold"), _BOLD),
    **{f"alert-{name}": {"background": colour} for name, colour in _ALERTS.items()},
    **{f"ansi-{name}{x}-fg": {"color": colour} for name, colour in _ANSI.items() for x in ("", "-intense")},
    **{f"ansi-{name}{x}-bg": {"background": colour} for name, colour in _ANSI.items() for x in ("", "-intense")},
    "ansi-underline": {"text-decoration": "underline"},
    "mark": {"background": "yellow"},
    "center": {"text-align": "center"},
    "table": _RIGHT,
}
"""JupyterLab's own look, by tag or class."""
_ATTRIBUTES = {"color": "color", "bgcolor": "background", "align": "text-align", "hidden": "hidden"}
_SAME = {"background-color": "background", "background-image": "background", "text-decoration-line": "text-decoration"}


def _declared(source: object) -> Style:
    found = (each for each in tinycss2.parse_blocks_contents(source) if each.type == "declaration")
    return {_SAME.get(x.lower_name, x.lower_name): tinycss2.serialize(x.value).strip().lower() for x in found}


def cascade(root: Tag) -> dict[int, Style]:
    """Each element's own style, under the element's `id()`."""
    styles: dict[int, Style] = {}
    for tag in root.find_all():
        names = (tag.name, *tag.get_attribute_list("class"))
        style = {key: value for name in names for key, value in _JUPYTER.get(name, {}).items()}
        styles[id(tag)] = style | {
            key: str(tag[name]).lower() for name, key in _ATTRIBUTES.items() if name in tag.attrs
        }
    rules = [
        (selector.strip(), _declared(rule.content))
        for sheet in root.find_all("style")
        for rule in tinycss2.parse_stylesheet("".join(map(str, sheet.contents)))
        if rule.type == "qualified-rule"
        for selector in tinycss2.serialize(rule.prelude).split(",")
    ]
    named = {f"#{tag['id']}": [tag] for tag in root.find_all(id=True)}  # A Styler has a rule for each cell.
    for selector, style in sorted(rules, key=lambda rule: (rule[0].count("#"), rule[0].count("."))):
        with suppress(SelectorSyntaxError, NotImplementedError):
            for tag in named.get(selector) or root.select(selector):
                styles[id(tag)] |= style
    for tag in root.find_all(style=True):
        styles[id(tag)] |= _declared(tag["style"])
    return styles


def colour(value: str) -> str | None:
    """As #rrggbb, on white paper."""
    for token in tinycss2.parse_component_value_list(value):
        if isinstance(found := parse_color(token), RGBA) and found.alpha:
            parts = (min(max(part, 0), 1) * found.alpha + 1 - found.alpha for part in found[:3])
            return "#" + "".join(f"{round(255 * part):02x}" for part in parts)
    return None


def hidden(style: Style) -> bool:
    return "hidden" in style or style.get("display") == "none" or style.get("visibility") in ("hidden", "collapse")


def emphasis(style: Style) -> list[str]:
    """The tags that say what the style says."""
    weight, lines = style.get("font-weight", ""), style.get("text-decoration", "")
    wanted = {
        "strong": weight.startswith("bold") or (weight.isdigit() and int(weight) >= 600),
        "em": style.get("font-style") in ("italic", "oblique"),
        "u": "underline" in lines,
        "del": "line-through" in lines,
        "sup": style.get("vertical-align") == "super",
        "sub": style.get("vertical-align") == "sub",
    }
    return [name for name, there in wanted.items() if there]
