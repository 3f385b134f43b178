"""Letters as an authority writes them. The points are those of the Moldovan draft and of the Decision."""

import datetime
import shutil
from dataclasses import replace

import pytest

import safetybook as sb
from safetybook.exhibits.cover import Imprint
from safetybook.exhibits.letters import sections
from safetybook.exhibits.rail.phrases import provision
from safetybook.exhibits.writers import to_text
from safetybook.inputs.loading import load_cycle
from safetybook.language import speaking
from safetybook.methods.proposal import Proposing
from safetybook.methods.rail import Rail
from support import EU, MD, ROOT, edit, small_cycle


def bodies(cycle):
    """The text of each letter's signed page, on one line."""
    inputs = load_cycle(cycle)
    with speaking(inputs.language):
        papers = Rail.of(inputs).papers() | Proposing(inputs, None).papers()
        return {name: " ".join(to_text(paper.letter().body).split()) for name, paper in papers.items()}


def append(path, text):
    path.write_text(path.read_text(encoding="utf-8") + text, encoding="utf-8")


@pytest.mark.parametrize(
    ("rules", "key", "words"),
    [
        (MD, "report", "point 7.1 of the Regulation"),
        (MD, "report_due", "point 3.1.3 of Annex 1 to the Regulation"),
        (MD, "indicators", "Annex 2"),
        (EU, "report", "Article 5 of the Decision"),
        (EU, "discretionary_nrv", "point 2.1.1(d) of the Annex to the Decision"),
        (replace(MD, in_words={}), "report", "Reg. 7.1"),
        (replace(MD, in_words={}), "step2", "point 3.2.3"),
        (replace(MD, points={"actions": "the last article"}), "report", "the last article"),
    ],
)
def test_the_law_is_cited_in_words_as_far_as_the_rules_say_how(rules, key, words):
    assert provision(rules, key) == words


def test_a_romanian_notice_is_in_the_words_of_the_regulation(tmp_path):
    letters = bodies(small_cycle(tmp_path, top='language = "ro"'))
    assert (
        "Evaluarea constată o degradare eventuală a performanței de siguranță pentru categoria de risc „Angajați”. "
        "În temeiul pct. 7.1 din Regulament, urmează să ne transmiteți un raport în care să explicați cauzele "
        "probabile ale rezultatelor obținute."
    ) in letters["notices/A"]
    assert "subpct. 3.1.3 din anexa nr. 1 la Regulament" in letters["letters/covering"]
    assert "subpct. 3.2.3 din anexa nr. 1 la Regulament" in letters["letters/request"]
    assert "pct. 5 din Regulament" in letters["proposal"]
    assert [name for name, text in letters.items() if "Reg." in text or "Obligația:" in text] == []


def test_a_letter_greets_its_reader(tmp_path):
    inputs = load_cycle(small_cycle(tmp_path))
    imprint = Imprint("Subject", (), None, (), datetime.date(2027, 3, 1), "", "")
    for paper in Rail.of(inputs).papers().values():
        assert "Dear Sir or Madam," in to_text(sections(paper.letter(), inputs.stationery, imprint)["letter"])


@pytest.mark.parametrize(
    ("received", "recalled"),
    [
        ("", "We have no record of receiving the report due under the assessment of 2027 for the risk category “Emp"),
        ("A,2027,,report,2027-05-20,1\n", None),
    ],
)
def test_a_notice_recalls_what_is_outstanding_and_nothing_of_another_railway(tmp_path, received, recalled):
    cycle = small_cycle(tmp_path, names=("A", "Other"), years="[2027, 2028]")
    append(cycle, 'follow_up = "follow_up.csv"\n')
    (tmp_path / "follow_up.csv").write_text("entity,year,category,received,date,reference\n" + received)
    notice = bodies(cycle)["notices/A"]
    assert (recalled in notice if recalled else "outstanding" not in notice, "Other" in notice) == (True, False)


def test_the_date_for_a_reply_goes_by_railway_then_by_kind_then_by_default(tmp_path):
    cycle = small_cycle(tmp_path, names=("A", "B"))
    append(cycle, "[letters.reply_by]\ndefault = 2027-05-31\nnotice = { default = 2027-06-15, B = 2027-07-01 }\n")
    found = bodies(cycle)
    for name, day in {"notices/A": "15 June", "notices/B": "1 July", "letters/request": "31 May"}.items():
        assert f"Please send your reply by {day} 2027 to" in found[name]
    edit(cycle, "default = 2027-05-31\n", "")
    assert "by [date: ________] to" in bodies(cycle)["letters/request"]


@pytest.mark.parametrize(
    ("line", "fault"),
    [
        ("notise = 2027-05-31", "letters.reply_by.notise: unknown key. Did you mean 'notice'?"),
        ("notice = { Z = 2027-05-31 }", "letters.reply_by.notice.Z: unknown key."),
        ("request = { A = 2027-05-31 }", "letters.reply_by.request: "),
        ('notice = { A = "soon" }', "letters.reply_by.notice.A: 'soon' will not do"),
    ],
)
def test_a_date_for_a_reply_that_would_reach_no_letter_is_refused(tmp_path, line, fault):
    append(cycle := small_cycle(tmp_path), f"[letters.reply_by]\n{line}\n")
    with pytest.raises(sb.InputError) as raised:
        load_cycle(cycle)
    assert fault in str(raised.value)


def test_a_citation_that_would_lose_its_number_is_refused(tmp_path):
    shutil.copytree(ROOT / "params/rules", tmp_path / "rules")
    edit(tmp_path / "rules/md-2026.toml", '"point {n} of the Regulation"', '"the Regulation"')
    with pytest.raises(sb.InputError, match=r"write \{n\} where the number"):
        load_cycle(small_cycle(tmp_path))


@pytest.mark.parametrize(("language", "day"), [("ro", "31 mai 2027"), ("qq", "31/05/2027")])
def test_a_date_is_in_words_unless_only_the_catalogue_knows_the_language(tmp_path, language, day):
    append(cycle := small_cycle(tmp_path, top=f'language = "{language}"'), "[letters]\nreply_by = 2027-05-31\n")
    (tmp_path / "languages").mkdir()
    (tmp_path / "languages/qq.toml").write_text('decimal = "."\ndate = "{day}/{month}/{year}"\n[messages]\n')
    assert day in bodies(cycle)["notices/A"]
