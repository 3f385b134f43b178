"""Key risk areas by number against risk, and the yearly trend."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction

from ...ercs.assessment import BANDS, Tally
from ...ercs.law.tables import SEVERITIES
from ...language import exact, say, t
from ..charts import AMBER, BLUE, GREEN, GREY, INK, RED, Chart, drawing, finished, number_format, text_width
from . import terms

BAR_PANEL = 164
"""Its width, in points."""


def _areas_described(tallies: Mapping[str | None, Tally]) -> str:
    areas = {terms.area_name(area): each for area, each in tallies.items() if area}

    def leading(measure: Callable[[Tally], Fraction | int]) -> list[str]:
        most = max(map(measure, areas.values()))
        return [name for name, each in areas.items() if measure(each) == most]

    commonest, gravest = leading(lambda each: each.count), leading(lambda each: each.equivalent)
    sentences = [
        t("Key risk areas: the number of occurrences against the risk that they carry") + ".",
        t("Most occurrences: {areas}.", areas="; ".join(f"{x} ({exact(areas[x].count)})" for x in commonest)),
    ]
    if areas[gravest[0]].equivalent:
        sums = "; ".join(f"{name} ({terms.summed(areas[name])})" for name in gravest)
        sentences.append(t("Highest summed equivalent: {areas}.", areas=sums))
    elif not any(each.scores for each in tallies.values()):
        grave = sum(each.severities["X"] + each.severities["S"] for each in tallies.values())
        sentences.append(t("None is scored. Of severity X or S: {n}.", n=exact(grave)))
    if None in tallies:
        sentences.append(t("With no key risk area: {n}.", n=exact(tallies[None].count)))
    return " ".join(sentences)


def _trend_described(years: Mapping[int, Tally], stacks: Mapping[str, Sequence[int]]) -> str:
    return t(
        "Occurrences by year: {totals}. In {year}: {parts}.",
        totals="; ".join(f"{year}: {exact(each.count)}" for year, each in years.items()),
        year=list(years)[-1],
        parts="; ".join(f"{label} {exact(counts[-1])}" for label, counts in stacks.items() if counts[-1]) or "0",
    )


def area_chart(tallies: Mapping[str | None, Tally]) -> Chart | None:
    """With nothing scored, the gravest severities stand in for the summed equivalent."""
    shown = {terms.area_name(area): each for area, each in tallies.items()}
    if not any(tallies):
        return None
    panels = {t("Occurrences"): [(each.count, exact(each.count)) for each in shown.values()]}
    if any(each.scores for each in shown.values()):
        panels[t("Summed equivalent")] = [(float(each.equivalent), terms.summed(each)) for each in shown.values()]  # type: ignore[misc]
    else:
        grave = [each.severities["X"] + each.severities["S"] for each in shown.values()]
        panels[t("Of which severity X or S")] = [(number, exact(number)) for number in grave]
    height = 0.35 + 0.2 * len(shown)
    with drawing(height) as canvas:
        edges = {"left": 0.33, "right": 0.99, "top": 1 - 0.25 / height, "bottom": 0.05 / height}
        both = canvas.subplots(1, 2, sharey=True, gridspec_kw={"wspace": 0.05, **edges})
        for axes, (title, bars), colour in zip(both, panels.items(), (GREY, BLUE), strict=True):
            values, labels = zip(*bars, strict=True)
            axes.bar_label(axes.barh(list(shown), values, 0.65, color=colour), labels, padding=3)
            reach = max(values) / (1 - (max(map(text_width, labels)) + 12) / BAR_PANEL)  # Room for every label.
            axes.set(title=title, xticks=[], xlim=(0, reach or 1), ylim=(len(shown) - 0.5, -0.5))
            axes.grid(visible=False)
            axes.spines["bottom"].set_visible(False)
        return finished(canvas, _areas_described(tallies))


def trend_chart(years: Mapping[int, Tally]) -> Chart | None:
    """By colour or, with nothing scored, by severity. Patterns repeat what the colours say."""
    from matplotlib.ticker import MaxNLocator

    if len(years) < 2 or not any(each.count for each in years.values()):
        return None
    if any(each.scores for each in years.values()):
        stacks = {say(terms.BAND_NAMES[band]): [each.bands[band] for each in years.values()] for band in BANDS}
        colours = (RED, AMBER, GREEN, "#cfe3d6", "#d5dae0", "#9aa3ad")
    else:
        stacks = {t("Severity {letter}", letter=x): [each.severities[x] for each in years.values()] for x in SEVERITIES}
        stacks[t("No severity")] = [each.severities[None] for each in years.values()]
        colours = (INK, BLUE, "#5f8db8", "#a9c4de", "#d7e4f0", "#e6e9ed")
    with drawing(2.2) as canvas:
        axes = canvas.add_axes((0.07, 0.1, 0.76, 0.79))
        below = [0] * len(years)
        for (label, counts), colour, hatch in zip(
            stacks.items(), colours, ("", "//", "..", "--", "\\\\", ""), strict=True
        ):
            if any(counts):
                style = {"color": colour, "hatch": hatch, "edgecolor": "white", "linewidth": 0.5}
                axes.bar(list(map(str, years)), counts, 0.6, below, label=label, **style)  # type: ignore[arg-type]
                below = [base + number for base, number in zip(below, counts, strict=True)]
        axes.set_title(t("Occurrences"))
        axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
        axes.yaxis.set_major_formatter(number_format())
        axes.grid(visible=False, axis="x")
        if any(below):
            axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), reverse=True, handleheight=1.3)
        return finished(canvas, _trend_described(years, stacks))
