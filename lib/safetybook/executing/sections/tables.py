"""Tables fitted to the page: one that is too wide is split, and each part repeats the rows' labels."""

import copy
from itertools import groupby

from bs4 import Tag

PAGE = 106
"""About how many digits fit across a page."""
WORD, PROSE, PADDING, TALL = 26, 30, 2.2, 20
"""A longer word may break anywhere; the least room for running text; a cell's margins; the lines of a tall row."""
Grid = list[list[Tag]]


def _span(cell: Tag, name: str) -> int:
    value = str(cell.get(name, ""))
    return min(max(int(value), 1), 1000) if value.isdecimal() else 1


def _grid(rows: list[Tag]) -> Grid:
    """A merged cell stands in each place that it covers."""
    places: list[dict[int, Tag]] = [{} for _ in rows]
    for y, row in enumerate(rows):
        x = 0
        for cell in row.find_all(["td", "th"], recursive=False):
            while x in places[y]:
                x += 1
            for below in range(y, min(y + _span(cell, "rowspan"), len(rows))):
                if rows[below].parent is row.parent:
                    places[below] |= dict.fromkeys(range(x, x + _span(cell, "colspan")), cell)
    width = max((max(row) + 1 for row in places if row), default=0)
    return [[row.get(x, Tag(name="th")) for x in range(width)] for row in places]


def _length(text: str) -> float:
    return sum(1.7 if c in "mwMW%@" else 8 if c > "\u2e7f" else 1.3 if c.isupper() else 1.04 for c in text)


def _needs(cell: Tag) -> tuple[float, float]:
    """The room for its longest word, and for all of it on one line."""
    words: list[str] = []
    for text in cell.find_all(string=True):
        formula = text.find_parent(None, {"data-tex": True})
        words += ["x" * (len(formula["data-tex"]) // 3)] if formula else text.split()
    pictures = [int(str(image["width"])) / 5.3 for image in cell.find_all("img")]
    longest = max([0, *pictures, *(_length(word[:WORD]) for word in words)])
    return longest / _span(cell, "colspan"), max(longest, _length(" ".join(words))) / _span(cell, "colspan")


def _rows(name: str, grid: Grid) -> Tag:
    group = Tag(name=name)
    for y, cells in enumerate(grid):
        group.append(row := Tag(name="tr"))
        x = 0
        for _, same in groupby(cells, id):
            cell, across = cells[x], len(list(same))
            if y == 0 or grid[y - 1][x] is not cell:
                down = next((n for n in range(y, len(grid)) if grid[n][x] is not cell), len(grid)) - y
                row.append(new := copy.copy(cell))
                new.name = "th" if name == "thead" else "td"
                new.attrs |= {"colspan": str(across), "rowspan": str(down)}
            x += across
    return group


def fitted(table: Tag) -> Tag:
    groups = table.find_all(["thead", "tbody", "tfoot"], recursive=False)
    groups.sort(key=lambda group: ("thead", "tbody", "tfoot").index(group.name))
    rows = [row for group in groups for row in group.find_all("tr", recursive=False) if row.find(["td", "th"])]
    grid, result = _grid(rows), Tag(name="div")
    if caption := table.find("caption", recursive=False):
        caption.name, caption.attrs = "div", {"data-kind": "caption"}
        result.append(caption)
    if not grid:
        return result
    head = sum(row.parent is not None and row.parent.name == "thead" for row in rows)
    head = head or int(len(grid) > 1 and all(cell.name == "th" for cell in grid[0]))
    columns, needs = range(len(grid[0])), [list(map(_needs, row)) for row in grid]
    whole = [max(row[x][1] for row in needs) + PADDING for x in columns]
    least = [
        max(max(row[x][0], min(row[x][1], PROSE) * (y >= head)) for y, row in enumerate(needs)) + PADDING
        for x in columns
    ]
    for row in grid:
        for cell, room in zip(row, whole, strict=True):
            if room > 2 * PROSE and cell.get("align") == "right":
                cell["align"] = "left"  # Running text.
            elif room < PROSE:
                cell["data-short"] = "1"
    labels = max(next((x for x in columns if any(row[x].name != "th" for row in grid[head:])), 0), 1)
    while sum(least[:labels]) > PAGE * 0.6:
        labels -= 1
    parts = [list(range(labels))]
    for x in columns[labels:]:
        if len(parts[-1]) > labels and sum(least[n] for n in parts[-1]) + least[x] > PAGE:
            parts.append(list(range(labels)))
        parts[-1].append(x)
    for part in parts:
        new, tall = Tag(name="table"), False
        if sum(whole[x] for x in part) > PAGE:
            spare = max(PAGE - sum(least[x] for x in part), 0)
            wanted = {x: min(whole[x], PAGE) - least[x] + 0.01 for x in part}
            widths = {x: least[x] + spare * wanted[x] / sum(wanted.values()) for x in part}
            new["data-widths"] = " ".join(f"{width / sum(widths.values()):.4f}" for width in widths.values())
            tall = any(whole[x] / widths[x] > TALL for x in part)
        cut = [[row[x] for x in part] for row in grid]
        for cell in (cell for row in cut for cell in row):
            tall |= len(cell.find_all(["br", "p", "li", "tr"])) > TALL or _span(cell, "rowspan") > TALL
        new.extend(_rows(name, some) for name, some in (("thead", cut[:head]), ("tbody", cut[head:])) if some)
        result.append(holder := Tag(name="div", attrs={"data-kind": "tall" if tall else "table"}))
        holder.append(new)
    return result
