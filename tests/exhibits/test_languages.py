import ast
import re
import shutil
import tomllib
from importlib import import_module

import nbformat
import openpyxl
import pytest

from safetybook.exhibits.blocks import Paragraph, Span, joined, plain
from safetybook.exhibits.rail import terms
from safetybook.exhibits.writers import to_html, to_markdown, to_text
from safetybook.inputs import languages
from safetybook.inputs.languages import load_language
from safetybook.inputs.loading import load_cycle
from safetybook.language import speaking, t
from safetybook.message import msg
from safetybook.working_folder import COMMENT, COMMENTED
from support import EU, MD, ROOT, cli, edit, html_text, pdf_text, run, small_cycle

ROMANIAN = tomllib.loads((ROOT / "params/languages/ro.toml").read_text(encoding="utf-8"))["messages"]


def english():
    """Every sentence that can reach a report, a terminal or a template."""
    sources = [path.read_text(encoding="utf-8") for path in sorted((ROOT / "lib").rglob("*.py"))]
    for path in sorted((ROOT / "notebooks").rglob("*.ipynb")):
        notebook = nbformat.read(path, as_version=4)
        yield notebook.metadata.get("safetybook", {}).get("title", "")
        for cell in notebook.cells:
            if cell.cell_type == "code":
                sources.append(cell.source)
            elif "notebook-only" not in cell.metadata.get("tags", []):
                yield from cell.source.split("\n\n")
    for node in (node for source in sources for node in ast.walk(ast.parse(source))):
        is_message = isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("t", "msg")
        if is_message and isinstance(node.args[0], ast.Constant):
            yield node.args[0].value
    for path in (path for pattern in COMMENTED for path in sorted(ROOT.glob(pattern))):
        yield from COMMENT.findall(path.read_text(encoding="utf-8"))
    yield from (text for rules in (MD, EU) for text in (rules.short_title, *rules.in_words.values()))
    modules = [import_module(f"safetybook.ercs.law.{name}") for name in ("severity", "probability", "scoring")]
    points = [text for rules in (MD, EU) for text in (rules.title, *rules.points.values())]
    points += [text for module in modules for name, text in vars(module).items() if name.isupper()]
    yield from (
        text for text in points if isinstance(text, str) and re.match("Annex|Appendix|Review|Moldova|Commission", text)
    )


def test_the_romanian_catalogue_is_complete_and_has_nothing_stale():
    wanted = {text for text in english() if re.search("[A-Za-z“]", re.sub(r"\{\w+\}", "", text))}
    assert (wanted - ROMANIAN.keys(), ROMANIAN.keys() - wanted) == (set(), set())
    assert not [text for text in ROMANIAN.values() if re.search("[şţŞŢ]", text)]


def test_no_romanian_noun_has_to_agree_with_a_number():
    """It would be "1 an", "2 ani" and "20 de ani"."""
    counted = r"\{(n|total|times|multiple|count)\} (de )?(an|ani|ori|zile|accidente|entități|evenimente|indicatori)\b"
    assert [text for text in ROMANIAN.values() if re.search(counted, text)] == []


def test_a_tally_gives_the_verdicts_their_legal_names():
    def tally():
        counts = (terms.counted("acceptable", 13), terms.counted("probable_deterioration", 1))
        return plain(joined(counts)).replace("\u00a0", " ")

    assert tally() == "13 ✓ Acceptable, 1 ■ Probable deterioration"
    with speaking(load_language("ro")):  # Points 3.1.5.1 and 3.1.5.3.
        assert tally() == (
            "✓ Performanță de siguranță acceptabilă: 13, ■ Degradare probabilă a performanței de siguranță: 1"
        )


def test_a_name_that_ends_in_a_full_stop_ends_the_sentence():
    assert t("By {a}. Or {b}, {c}.", a="X S.A.", b="Y S.A.", c=msg("{d}", d="so...")) == "By X S.A. Or Y S.A., so..."
    assert t("{a} and {b}.", a="a..b", b="B") == "a..b and B."
    blocks = [Paragraph((joined(["a..b", Span("X S.A.", link="x")]), "."))]
    assert (to_text(blocks), to_html(blocks)) == ("a..b, X S.A.", "<p>a..b, X S.A.</p>")
    assert to_markdown(blocks).endswith("[X S.A.](#x)\n")


def test_every_translation_is_listed_so_that_a_copy_of_it_will_yield_to_a_later_one():
    listed = set(languages.RELEASED.read_text(encoding="utf-8").split())
    missing = sorted({languages._mark(*entry) for entry in ROMANIAN.items()} - listed)
    assert not missing, f"Add to {languages.RELEASED.name}: {' '.join(missing)}"


def test_a_released_translation_yields_and_an_edited_one_wins(tmp_path):
    cycle = small_cycle(tmp_path, top='language = "ro"')
    (tmp_path / "languages").mkdir()
    catalogue = 'decimal = ","\n[messages]\n"Society" = "Societatea"\n"Employees" = "Personal"\n'
    (tmp_path / "languages/ro.toml").write_text(catalogue)
    messages = load_cycle(cycle).language.messages
    assert (messages["Society"], messages["Employees"]) == ("Societatea în ansamblu", "Personal")
    shutil.copytree(ROOT / "params/rules", tmp_path / "rules")
    assert load_cycle(cycle, within=tmp_path.resolve()).language.messages["Society"] == "Societatea"


@pytest.mark.slow
def test_the_moldovan_example_is_romanian_throughout(fictional_run):
    cells = [
        cell.value
        for sheet in openpyxl.load_workbook(fictional_run / "workbook.xlsx", data_only=True)
        for row in sheet
        for cell in row
    ]
    workbook = " ".join(cell for cell in cells if isinstance(cell, str))
    report, notice = pdf_text(fictional_run / "report.pdf"), pdf_text(fictional_run / "notices/CFG.pdf")
    for text in (html_text(fictional_run / "report.html"), report, notice, workbook):
        assert all(term in text for term in ("VNR", "OS", "Degradare eventuală", "ș", "ț"))
        assert re.findall(r"\b(?:the|of|and|NRV|CST|passed|failed|Step|Year)\b", text) == []
    assert "Toleranță de 20%" in report  # A chart's legend.


@pytest.mark.slow
def test_a_new_language_takes_only_a_catalogue(tmp_path):
    cycle = small_cycle(tmp_path, top='language = "de"')
    (tmp_path / "languages").mkdir()
    catalogue = 'decimal = ","\nthousands = "."\n[messages]\n"Step {n}" = "Schritt {n}"\n'
    (tmp_path / "languages/de.toml").write_text(catalogue)
    assert run(cycle, tmp_path / "run").status == 0
    text = html_text(tmp_path / "run/report.html")
    assert all(part in text for part in ("Schritt 3", "NRV = 2.971,56"))
    shutil.move(tmp_path / "languages", tmp_path / "kept")
    assert cli("verify", tmp_path / "run").status == 0

    shutil.move(tmp_path / "kept", tmp_path / "languages")
    edit(tmp_path / "languages/de.toml", "Schritt {n}", "Schritt {n.real}")
    done = cli("check", cycle)
    assert (done.status, "names in braces" in done.err) == (2, True)
