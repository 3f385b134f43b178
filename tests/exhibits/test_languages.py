import ast
import re
import shutil
import tomllib
from importlib import import_module

import nbformat
import openpyxl
import pytest

from support import EU, MD, ROOT, cli, edit, html_text, pdf_text, run, small_cycle

ROMANIAN = tomllib.loads((ROOT / "params/languages/ro.toml").read_text(encoding="utf-8"))["messages"]


def english():
    """Every sentence that can reach a report."""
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
    modules = [import_module(f"safetybook.ercs.{name}") for name in ("severity", "probability", "scoring")]
    points = [text for rules in (MD, EU) for text in (rules.title, *rules.points.values())]
    points += [text for module in modules for name, text in vars(module).items() if name.isupper()]
    yield from (
        text for text in points if isinstance(text, str) and re.match("Annex|Appendix|Review|Moldova|Commission", text)
    )


def test_the_romanian_catalogue_is_complete_and_has_nothing_stale():
    wanted = {text for text in english() if re.search("[A-Za-z]", re.sub(r"\{\w+\}", "", text))}
    assert (wanted - ROMANIAN.keys(), ROMANIAN.keys() - wanted) == (set(), set())
    assert not [text for text in ROMANIAN.values() if re.search("[şţŞŢ]", text)]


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
