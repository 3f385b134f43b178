"""Key risk areas by number against risk, and the yearly trend."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from ...ercs.assessment import BANDS, Tally
from ...ercs.tables import SEVERITIES
from ...language import exact, say, t
from . import terms

if TYPE_CHECKING:
    from ..charts import Chart


def area_chart(tallies: Mapping[str | None, Tally]) -> "Chart | None":
    """With nothing scored, the gravest severities stand in for the summed equivalent."""
    import seaborn as sns

    from ..charts import BLUE, GREY, drawing, finished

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
            sns.barplot(x=values, y=list(shown), ax=axes, color=colour, orient="h", errorbar=None, width=0.65)
            axes.bar_label(axes.containers[0], labels, padding=3, size=7.5)
            axes.set(title=title, xticks=[], xlim=(0, 1.45 * max(values) or 1), ylabel="")
            axes.spines["bottom"].set_visible(False)
        return finished(canvas, t("Key risk areas: the number of occurrences against the risk that they carry"))


def trend_chart(years: Mapping[int, Tally]) -> "Chart | None":
    """By colour or, with nothing scored, by severity. Patterns repeat what the colours say."""
    from matplotlib.ticker import MaxNLocator

    from ..charts import AMBER, BLUE, GREEN, INK, RED, drawing, finished, number_format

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
        return finished(canvas, t("Occurrences by year"))
