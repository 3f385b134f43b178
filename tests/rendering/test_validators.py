"""Outside validators accept each kind of file, and a PDF claims only what it meets. `.ci/run` installs them."""

import datetime
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pypdfium2
import pytest

from safetybook.kit import KIT, Workspace
from safetybook.rendering import Document, choose_renderer, render, report_sources, volumes
from support import RENDERERS, ROOT, cli, small_cycle, workspace

pytestmark = pytest.mark.slow
RELEASED = ROOT / "tests/cases/run-format-1/inputs/templates"
VERAPDF = shutil.which("verapdf", path=ROOT / ".venv/verapdf/bin") or shutil.which("verapdf")
OPEN_XML = shutil.which("ooxml-validator", path=ROOT / ".venv/ooxml/node_modules/.bin")
needs_verapdf = pytest.mark.skipif(not VERAPDF, reason="it needs veraPDF, which .ci/run installs")
needs_open_xml = pytest.mark.skipif(not OPEN_XML, reason="it needs the Open XML validator, which .ci/run installs")
ACCESSIBLE = {("PASS", "2a"), ("PASS", "ua1")}
OWN = r"""
![A map](map.png){#fig-map}

A rate, $a \cap b$, and a [link](https://example.org).^[A note, $\text{a}$.]

$$\frac{\text{killed}}{\textit{km}} \begin{cases} a & b \end{cases}$$

> A quotation, with `code`.

1. One
   - Two
"""


def verapdf(paths):
    """For each file, the verdict on each standard that it claims, and each rule that it breaks."""
    java = shutil.which("java", path=Path(VERAPDF).parent)
    variables = os.environ | {"JAVACMD": java} if java else None
    command = [VERAPDF, "--format", "text", "--verbose", *paths]
    done = subprocess.run(command, capture_output=True, text=True, env=variables, check=False)
    found = {path: set() for path in paths}
    for verdict, path, flavour, rules in re.findall(r"(?m)^(PASS|FAIL) (.+) (\w+)((?:\n +FAIL .*)*)", done.stdout):
        found[Path(path)].add((verdict + rules, flavour))
    assert all(found.values()), done.stdout + done.stderr
    return found


def open_xml(paths):
    """The faults, by file."""
    said = {path: subprocess.run([OPEN_XML, path], capture_output=True, check=False).stdout for path in paths}
    return {path.name: errors for path in paths if (errors := json.loads(said[path])["errors"])}


@pytest.fixture(scope="module", params=RENDERERS)
def made(request, tmp_path_factory):
    """A run of both methods in volumes, with a foreword and a logo; a proposal; and a study."""
    folder = workspace(tmp_path_factory.mktemp("kinds"))
    cycle = small_cycle(folder, top="tagged_pdf = true")
    (folder / "air.csv").write_text("id,date,entity,reported_score\n1,2025-05-05,Air,X0\n2,2025-06-06,Air,E8\n")
    cycle.write_text(f'{cycle.read_text()}[aviation]\nyears = [2025]\noccurrences = "air.csv"\n')
    (folder / "reports").mkdir()
    foreword = (ROOT / "tests/cases/foreword.md").read_text(encoding="utf-8")
    (folder / "reports/foreword.md").write_text(foreword + OWN, encoding="utf-8")
    for name in ("map.png", "logo.png"):
        shutil.copy(ROOT / "tests/cases/notebooks/sketch.png", folder / "reports" / name)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(volumes, "MOST_IN_ONE", 0)
        for *command, formats in (("run", "pdf,docx"), ("propose", "pdf,docx"), ("study", "early_warning", "pdf")):
            done = cli(*command, cycle, "--out", folder / command[0], "--renderer", request.param, "--format", formats)
            assert (done.status, "Warning" in done.err) == (0, False), done.err
    return folder


def each_kind(folder, ending, *names):
    paths = [path for path in folder.rglob(f"*.{ending}") if "inputs" not in path.relative_to(folder).parts]
    assert {folder / f"{name}.{ending}" for name in names} <= set(paths)
    return paths


@needs_verapdf
@needs_open_xml
def test_each_kind_of_pdf_meets_pdf_a_and_pdf_ua_and_each_word_file_is_valid(made):
    names = ("run/report", "run/letters/covering", "run/notices/A", "run/public/review", "propose/proposal")
    paths = each_kind(made, "pdf", *names, "run/volumes/report-02", "run/volumes/report-03", "study/report")
    assert verapdf(paths) == dict.fromkeys(paths, ACCESSIBLE)
    assert open_xml(each_kind(made, "docx", *names) + each_kind(made, "xlsx", "run/workbook", "run/results")) == {}


@needs_verapdf
def test_an_untagged_report_claims_only_pdf_a_and_its_romanian_letters_more(fictional_run):
    report, letters = fictional_run / "report.pdf", sorted(fictional_run.glob("letters/*.pdf"))
    letters.append(min(fictional_run.glob("notices/*.pdf")))
    assert verapdf([report, *letters]) == {report: {("PASS", "2b")}} | dict.fromkeys(letters, ACCESSIBLE)


@needs_open_xml
def test_each_kind_of_workbook_is_valid(fictional_run, tmp_path):
    for command in (
        ("template", tmp_path / "return.xlsx"),
        ("template", "--aviation", tmp_path / "register.xlsx", "--cycle", ROOT / "params/fictional-aviation.toml"),
        ("next", fictional_run, "--out", tmp_path / "next"),
    ):
        done = cli(*command)
        assert done.status == 0, done.err
    prefilled = min(tmp_path.glob("next/**/*.xlsx"))
    assert (
        open_xml([*each_kind(fictional_run, "xlsx", "workbook", "results"), *tmp_path.glob("*.xlsx"), prefilled]) == {}
    )


def printed(text, renderer="builtin", **sources):
    """The standards that a tagged PDF claims, and the warnings."""
    facts = dict.fromkeys(("title", "contents", "footer", "fingerprint"), "x") | {"language": "en"}
    sections = {"cover": "::: {.masthead}\nTitle\n:::", "study": f"## Start\n\n{text}", "sources": ""}
    picture = (ROOT / "tests/cases/notebooks/sketch.png").read_bytes()
    cell = {"place": "own.ipynb, cell 4", "html": '<p><img src="figures/a.png" width="90" alt=""></p>'}
    figures = {"map.png": picture, "figures/a.png": picture, "figures/a.json": json.dumps(cell).encode()}
    document = Document("study", datetime.date(2027, 1, 1), facts, sections, figures, tagged=True)
    content, warnings = render(
        document, "pdf", report_sources(Workspace(KIT)) | sources, choose_renderer(renderer, print)
    )
    assert pypdfium2.PdfDocument(content).is_tagged()
    return b" ".join(re.findall(rb"<pdf(?:aid:conformance|uaid:part)>(\w)", content)).decode(), warnings


@pytest.mark.parametrize("renderer", RENDERERS)
@pytest.mark.parametrize(
    ("text", "claims", "why"),
    [
        ("![](map.png)", "B", "the picture map.png has no alternative text"),
        ("```{=safetybook}\nfigures/a.json\n```", "B", "a picture in own.ipynb, cell 4 has no alternative text"),
        ("#### Too deep", "A", "the heading “Too deep” skips a level"),
        ("`$a$`{=typst}", "B", "missing alt text"),
    ],
)
def test_a_pdf_that_falls_short_claims_less_and_the_run_says_why(renderer, text, claims, why):
    found, [warning] = printed(text, renderer)
    assert found == claims
    assert warning.startswith("Warning: the PDF of study.qmd does not claim PDF/UA: ")
    assert why in warning


def test_an_edited_old_template_keeps_the_claim_and_an_old_filter_is_named():
    page, styles = (
        {name: (RELEASED / name).read_bytes()} for name in ("reports/styles/page.typ", "reports/styles/styles.lua")
    )
    claims, warnings = printed("Text", **page)
    assert (set(claims.split()), warnings) == ({"A", "1"}, [])
    claims, [warning] = printed("Text", **styles)
    assert (claims, "styles.lua" in warning) == ("A", True)


@pytest.mark.parametrize(("standard", "claims"), [("[a-2b, ua-1]", "A"), ("ua-1", ""), ("a-3b", "A")])
def test_a_standard_that_the_project_asks_for_does_not_fail_the_run(standard, claims):
    own = (KIT / "_quarto.yml").read_bytes().replace(b"a-2b", standard.encode())
    assert printed("#### Too deep", **{"_quarto.yml": own})[0] == claims
