"""The annual safety review: counts alone, of groups too large to show a single incident."""

from collections import Counter
from collections.abc import Iterator, Mapping

from ...ercs.assessment import Assessment, Tally
from ...ercs.disclosure import Disclosure
from ...ercs.law.data import CASUALTIES
from ...ercs.law.tables import COLOUR, SEVERITIES
from ...ercs.public import Details, Share, Toll, Year, details, totals
from ...ercs.words import BARRIERS
from ...language import exact, percent, say, t
from ...message import msg
from ..blocks import Box, Bullets, Heading, Inline, Paragraph, Row, Table, joined, muted, note, strong, together
from ..charts import Chart
from ..exhibit import Exhibit
from . import terms
from .charts import trend_chart

_CASUALTIES = dict(zip(CASUALTIES, (msg("Deaths"), msg("Serious injuries")), strict=True))


def _toll(toll: Toll | None) -> str:
    return t("not known") if toll is None else "≥\u00a0" * (not toll.whole) + exact(toll.number)


def _total(year: Year) -> str:
    return t("withheld") if year.total is None else exact(year.total)


def _bands(year: Year) -> list[Inline]:
    def badge(band: str) -> Inline:
        return t("Not scored") if band == "unscored" else terms.band_badge(band)

    return [
        (joined(map(badge, bands), f" {t('or')} "), f":\u00a0{exact(number)}") for bands, number in year.bands.items()
    ]


def _approval(share: Share | None) -> str:
    if share is None:
        return t("There are too few scores to give the share that the authority has approved.")
    if share.least == share.most:
        rounded = percent(share.least, 0)
        inexact = share.least not in (0, 1) and rounded in (percent(0, 0), percent(1, 0))
        return t("The authority has approved {share} of the scores.", share=percent(share.least, 2 * inexact))
    least, most = (percent(each, 0) for each in share)
    return t("The authority has approved between {least} and {most} of the scores.", least=least, most=most)


def _headline(number: int, year: Year, found: Details, mark: str) -> Iterator[Inline]:
    yield strong(t("Occurrences in {year}: {n}.", year=number, n=_total(year)))
    if year.total == 0:
        yield t("No occurrence is on record for this year. That may mean missing data, and is no sign of safety.")
        return
    if year.bands:
        yield joined(_bands(year), "; "), ".", mark
    if any("unscored" in bands for bands in year.bands):
        yield t("An occurrence that is not scored yet must not be read as low risk.")
    if year.accidents:
        counts = [f"{say(terms.CLASS_NAMES['accident'])} {_toll(year.accidents)}"]
        counts += [
            f"{say(name)} {exact(found.classes[x])}" for x, name in terms.CLASS_NAMES.items() if x in found.classes
        ]
        rest = year.total and year.total - year.accidents.number - sum(found.classes.values())
        counts += [t("the rest, merged: {n}", n=exact(rest))] if rest else []
        yield t("By occurrence class: {counts}.", counts="; ".join(counts))
    if year.casualties:
        yield " ".join(f"{say(_CASUALTIES[name])}: {_toll(toll)}." for name, toll in year.casualties.items())
    if list(year.bands) != [("unscored",)]:
        yield _approval(found.approved)


def _explanation(smallest: int) -> Exhibit:
    meanings = [
        t(
            "A score, such as M3, joins a letter for the worst accident that the occurrence could likely have become, "
            "from E (no deaths) through I, M and S to X (over 100), and a digit for the barriers that still stood in "
            "its way, from 0 for none to 9."
        ),
        t(
            "A barrier is anything that keeps an occurrence from becoming an accident, such as a procedure, an alert "
            "crew or a warning system."
        ),
        t(
            "A key risk area is the kind of accident that an occurrence could have become, such as a collision in "
            "the air."
        ),
    ]
    scheme = t(
        "Occurrences are scored under the European Risk Classification Scheme (ERCS). Red is high risk, yellow "
        "elevated and green low. Severity A means that no accident was likely."
    )
    privacy = t(
        "Occurrence reports are confidential. No figure about incidents here, and no difference between figures, "
        "describes fewer than {n} occurrences. Where one would, groups are merged or the figure is withheld. "
        "The numbers of accidents and of their casualties are public anyway.",
        n=smallest,
    )
    if smallest == 1:
        privacy = t("Occurrence reports are confidential, so this review gives totals only.")
    return Exhibit(Heading(3, t("How to read this review")), Paragraph(scheme), Bullets(meanings), Paragraph(privacy))


def _section(title: str, table: Table | Box | None, legend: str) -> Exhibit:
    if table is None:
        return Exhibit(Heading(3, title), Paragraph(t("This is withheld: there are too few such occurrences to show.")))
    return Exhibit(Heading(3, title), together(table, note(legend)))


def _matrix(scores: Mapping[str, int]) -> Exhibit:
    def cell(score: str) -> Inline:
        if score in scores:
            return terms.coloured(COLOUR.get(score), exact(scores[score]))
        return muted(terms.EMPTY_CELLS[COLOUR.get(score, "green")])

    digits = [str(digit) for digit in range(9, -1, -1)]
    rows: list[Row] = [[strong(letter), *(cell(letter + digit) for digit in (*digits, ""))] for letter in SEVERITIES]
    table = Box("matrix", [Table([t("Severity"), *digits, t("Not scored")], rows, "c" * 12, even=True)])
    legend = t(
        "Rows are severity and columns the barrier score. ■ Red, ▲ yellow, ✓ green. A cell with no number is either "
        "zero or withheld, and shows □ if red and △ if yellow."
    )
    return _section(t("The ERCS matrix"), table if scores else None, legend)


def _areas(areas: Mapping[str, int], total: int) -> Exhibit:
    rows: list[Row] = [[terms.area_name(area), exact(number)] for area, number in areas.items()]
    if rest := total - sum(areas.values()):
        rows.append([t("Other areas, or none"), exact(rest)])
    legend = t("The area with the most occurrences need not be the one with the most risk.")
    if rest:
        legend += " " + t("Areas that cannot be shown apart are merged in the last row.")
    table = Table([t("Key risk area"), t("Occurrences")], rows, "lr")
    return _section(t("Key risk areas"), table if areas else None, legend)


def _barriers(counts: Mapping[tuple[int, str], int]) -> Exhibit:
    rows: list[Row] = [
        [f"{n} {say(name)}", *(terms.count(counts.get((n, state), 0)) for state in ("stopped", "failed"))]
        for n, name in enumerate(BARRIERS, 1)
    ]
    table = Table([t("Barrier"), t("Stopped"), t("Failed")], rows, "lrr")
    legend = t("A dot stands for a figure that is either zero or withheld.")
    return _section(t("Which barriers stop occurrences, and which fail"), table if counts else None, legend)


def _trend(years: Mapping[int, Year], marked: Mapping[int, str]) -> Exhibit:
    none = Toll(0, whole=True)  # A year that is known to have had no accident needs no casualties filled in.
    classed = any(each.accidents for each in years.values())
    harms = [name for name in CASUALTIES if any(name in each.casualties for each in years.values())]
    rows: list[Row] = [
        [
            *(f"{number}{marked[number]}", _total(year), *[_toll(year.accidents)] * classed),
            *(_toll(year.casualties.get(name, none if year.accidents == none else None)) for name in harms),
            joined(_bands(year), "; ") or "–",
        ]
        for number, year in years.items()
    ]
    figures = [t("Occurrences"), *[t("Accidents")] * classed, *(say(_CASUALTIES[name]) for name in harms)]
    legend = t("Counts follow traffic and the readiness to report as well as safety.")
    if any(each.total == 0 for each in years.values()):
        legend += " " + t("A year with no occurrences may mean that data is missing.")
    if any(not x.whole for each in years.values() for x in (each.accidents, *each.casualties.values()) if x):
        legend += " " + t("A figure with ≥ may be higher, as some records lack a class or a count, or are withheld.")
    table = Table([t("Year"), *figures, t("By colour")], rows, "l" + "r" * len(figures) + "l")
    return _section(t("Year by year"), table, legend)


def _chart(years: Mapping[int, Year]) -> Chart | None:
    """Only if it can show each colour apart."""
    groups = [bands for each in years.values() for bands in each.bands]
    if any(each.total is None for each in years.values()) or any(len(bands) > 1 for bands in groups):
        return None
    if set(groups) <= {("unscored",)}:
        return None
    counts = {
        n: Counter({x.replace("unscored", "pending"): k for (x,), k in y.bands.items()}) for n, y in years.items()
    }
    # The chart goes by colour if a tally has any scores, and the bands are all that it may know of them.
    return trend_chart({n: Tally(bands, bands, Counter(), Counter()) for n, bands in counts.items()})


def review(assessment: Assessment) -> list[Exhibit | Chart]:
    register, latest = assessment.register, assessment.year
    each = {year: Disclosure(assessment.of_year(year), register.smallest_public_group) for year in register.years}
    years, found = {number: totals(year) for number, year in each.items()}, details(each[latest])
    marked = {n: terms.mark(year.scored, register.settings) for n, year in each.items()}
    lines = _headline(latest, years[latest], found, marked[latest])
    parts = [
        Exhibit(
            Heading(2, t("Aviation risk: summary"), "ercs-summary"),
            Box("headline", list(map(Paragraph, lines))),
            terms.made_up_note(assessment.scored, register.settings),
        ),
        _explanation(register.smallest_public_group),
        _matrix(found.scores),
        _areas(found.areas, years[latest].total or 0),
        _barriers(found.barriers),
        _trend(years, marked),
        _chart(years),
    ]
    return [part for part in parts if part is not None]
