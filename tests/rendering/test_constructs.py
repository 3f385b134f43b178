"""What an author writes in reports/ means the same in every format, or stops the run at its line."""

import datetime
import io
import re
import zipfile

import docx
import pypdfium2
import pytest
from bs4 import BeautifulSoup
from PIL import Image

from safetybook.errors import InputError, RunError
from safetybook.kit import KIT, Workspace
from safetybook.language import Language, speaking
from safetybook.rendering import Document, Renderer, check_sources, choose_renderer, render, report_sources
from support import RENDERERS, ROOT, cli, run, small_cycle

pytestmark = pytest.mark.slow
FORMS = ["html", "pdf", "docx"]
FACTS = dict.fromkeys(("title", "contents", "footer", "fingerprint"), "x") | {"language": "en"}
FOREWORD = (ROOT / "tests/cases/foreword.md").read_text(encoding="utf-8")
MORE = r"""
## Method [SECRET]{.content-hidden}

### Details {#sec-details}

CO<sub>2</sub> first<br>second. See @fig-map, [@Tbl-two; @tbl-returns], no. [-@fig-map] and @sec-details.

Kept in \\server\share\_old, C:\My Files\_new\a--b.csv, `D:\code\x` and data\returns.csv.

[NOTPDF]{.content-hidden when-format="pdf"} [NOTWORD]{.content-visible unless-format="docx"} <!-- SECRET -->

::: {.content-visible when-format="html"}
::: {.content-hidden}
SECRET^[SECRET]
:::
:::

::: callout-note
Untitled.
:::

::: {.callout-tip}
## Own heading
Titled.
:::

![A map](map.png){#fig-map fig-alt="A red square"}

| A | B |
|---|---|
| 1 | 2 |

: Not numbered

::: {#tbl-two}
| C | D |
|---|---|
| 3 | 4 |

The second
:::

![](map.png){#fig-bare}

That was @fig-bare.
"""


def sources_with(foreword, **others):
    Image.new("RGB", (90, 40), "red").save(picture := io.BytesIO(), "PNG")
    own = {"reports/foreword.md": foreword.encode(), "reports/map.png": picture.getvalue()}
    return report_sources(Workspace(KIT)) | own | {f"reports/{name}": text.encode() for name, text in others.items()}


def rendered(sources, form, renderer="builtin"):
    sections = {"cover": "|a|\n|-|\n|The kit's table|", "rail": "", "aviation": "", "sources": ""}
    document, chosen = Document("report", datetime.date(2027, 1, 1), FACTS, sections), choose_renderer(renderer, print)
    check_sources(sources, chosen, [form])
    return render(document, form, sources, chosen)[0]


def read(content, form):
    """The text, with ¶ at each page break, ↵ at a line break, and ^ or _ before what is raised or lowered."""
    if form == "html":
        page = re.sub(r'<div style="break-after: ?page;?">', r"\g<0>¶", content.decode())
        page = re.sub("<br ?/?>", "↵", page.replace("<sup>", "^").replace("<sub>", "_"))
        text = BeautifulSoup(page, "html5lib").main.get_text()
    elif form == "docx":
        xml = docx.Document(io.BytesIO(content)).element.xml
        marks = {'"superscript"': "^", '"subscript"': "_", '<w:br w:type="page"': "¶", "<w:br/>": "↵", "</w:p>": " "}
        found = re.findall(rf"<w:t(?: [^>]*)?>([^<]*)|({'|'.join(marks)})", xml)
        text = "".join(words or marks.get(mark, "") for words, mark in found)
    else:
        pages = [page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(content)]
        text = "¶".join(pages).replace("first\r\n", "first↵")
    return " ".join(text.split()).replace("¶ ", "¶").replace("↵ ", "↵")


@pytest.mark.parametrize("renderer", RENDERERS)
@pytest.mark.parametrize("form", FORMS)
def test_quartos_constructs_mean_the_same_everywhere(form, renderer):
    content = rendered(sources_with(FOREWORD + MORE), form, renderer)
    text = read(content, form)
    wanted = [
        r"The returns are kept in C:\Returns\final, and questions go to @railsafety.",
        "Provisional figures Two returns are still being checked.",
        "¶Table 1 lists the returns. Table 1: Returns received",
        "first↵second. See Figure 1, Table 2, Table 1, no. 1 and Section “Details”.",
        r"Kept in \\server\share\_old, C:\My Files\_new\a--b.csv, D:\code\x and data\returns.csv.",
        "Note Untitled. Own heading Titled.",
        "Figure 1: A map Not numbered",
        "Table 2: The second",
        "Figure 2 That was Figure 2.",
        *(["10^9 train-km", "CO_2"] if form != "pdf" else []),
    ]
    assert [each for each in wanted if each not in text] == []
    shown = {"html": ["ONLYONSCREEN", "NOTPDF", "NOTWORD"], "pdf": ["NOTWORD"], "docx": ["NOTPDF"]}
    assert re.findall("ONLYONSCREEN|NOTPDF|NOTWORD", text) == shown[form]
    assert not re.search(r"\{|:::", text)
    if form == "docx":
        content = b"".join(
            map(zipfile.ZipFile(io.BytesIO(content)).read, zipfile.ZipFile(io.BytesIO(content)).namelist())
        )
    assert not re.search("secret|draftnote", text + content.decode("latin-1"), re.IGNORECASE)


def test_a_power_is_raised_and_an_index_lowered_on_paper():
    page = pypdfium2.PdfDocument(rendered(sources_with("8<sup>9</sup> 8<sub>7</sub>"), "pdf"))[1].get_textpage()
    foot = {letter: page.get_charbox(page.search(letter).get_next()[0])[1] for letter in "987"}
    assert foot["9"] - 2 > foot["8"] > foot["7"] + 0.5


@pytest.mark.parametrize("renderer", RENDERERS)
def test_a_formula_is_set_whatever_pandoc_calls_its_signs(renderer):
    assert "∩" in read(rendered(sources_with(r"Both: $A \cap B$"), "pdf", renderer), "pdf")


@pytest.mark.parametrize("renderer", RENDERERS)
def test_captions_and_references_are_in_the_cycles_language(renderer):
    words = {"Table": "Tabelul", "Figure": "Figura", "Section": "Secțiunea", "“{title}”": "„{title}”", "Note": "Notă"}
    with speaking(Language("ro", messages=words)):
        text = read(rendered(sources_with(FOREWORD + MORE), "pdf", renderer), "pdf")
    wanted = ("Tabelul 1 lists", "Tabelul 2: The second", "Figura 1: A map", "Secțiunea „Details”", "Notă Untitled")
    assert [each for each in wanted if each not in text] == []


def faults(foreword, renderer=Renderer("built-in")):  # noqa: B008
    try:
        check_sources(sources_with(f"## Foreword\n\n{foreword}\n"), renderer, FORMS)
    except InputError as error:
        return str(error)
    return ""


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("By {{< meta author >}}.", "shortcode {{< meta >}}"),
        ("```{python}\nprint(1)\n```", "a code cell. Put the code in a notebook."),
        ("```{r, echo=FALSE}\n1\n```", "a code cell"),
        ("There are `{python} 1 + 1`.", "a code cell"),
        ("::: {.panel-tabset}\nOne\n:::", "the class panel-tabset"),
        ("::: {layout-ncol=2}\nOne\n:::", "layout-ncol"),
        ('::: {.content-hidden when-profile="draft"}\nOne\n:::', "when-profile"),
        ("$$a$$ {#eq-one}", "#eq-one"),
    ],
)
def test_what_only_quarto_knows_stops_the_built_in_renderer(text, said):
    assert faults(text).startswith("reports/foreword.md, line 3: the built-in renderer does not know")
    assert said in faults(text)
    assert faults(text, Renderer("Quarto", "quarto")) == ""


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("See @tbl-none.", "@tbl-none refers to nothing"),
        ('See @fig-a.\n\n::: {.content-hidden when-format="pdf"}\n![A](map.png){#fig-a}\n:::', "@fig-a refers to"),
        ("![A](map.png){#fig-a}\n\n![B](map.png){#fig-a}", "used twice"),
        ("As shown [@smith2020, p. 3].", "is a citation"),
        ("::: {.content-hidden}\nNever closed", "this block is not closed"),
        ("Text ::: {.content-hidden}\nSecret", "leave a blank line"),
        ("::: {.content-hiden}\nSecret\n:::", ".content-hiden is misspelt"),
        ('::: {.content-hidden when-format="word"}\nSecret\n:::', "Write html, pdf or docx"),
        ("10<sup>9 km", "a <sup> is not closed"),
        ('<img src="map.png">', "only the HTML would show this <img>"),
        ("![A](gone.png)", "the picture gone.png is missing"),
        ("{{< include gone.md >}}", "reports/gone.md is missing"),
        ("**{{< pagebreak >}}**", "a page break cannot stand here"),
    ],
)
def test_a_fault_is_named_with_its_line_under_either_renderer(text, said):
    found = faults(text, Renderer("Quarto", "quarto"))
    assert found.startswith("reports/foreword.md, line 3: ")
    assert said in found


def test_a_title_that_no_template_prints_is_not_dropped_in_silence():
    assert faults("---\ntitle: Ours\n---").startswith("reports/foreword.md, line 4: no page template prints this title")


def test_plain_markdown_and_what_is_hidden_or_commented_out_raise_no_fault():
    text = "Write to a@b.md, <b>now</b>.^[A note.] `:::` $x_{a}$\n\n```python\nx = {}\n```\n\n<!-- {{< meta a >}} -->"
    assert faults(text + "\n\n::: {.content-hidden}\n@tbl-later [@smith]\n:::") == ""


@pytest.mark.parametrize("renderer", RENDERERS)
@pytest.mark.parametrize("name", ["part.md", "styles/page.typ"])
def test_a_render_error_names_the_source(name, renderer):
    good = {"part.md": "Fine.", "styles/page.typ": (KIT / "reports/styles/page.typ").read_text(encoding="utf-8")}
    bad = {name: good[name] + ("\n\n```{=typst}\n#nonsense\n```" if name == "part.md" else "\n#nonsense")}
    with pytest.raises(RunError, match=f"^reports/{name} cannot be rendered"):
        rendered(sources_with("Text.\n\n{{< include part.md >}}", **good | bad), "pdf", renderer)


@pytest.mark.parametrize("encoding", ["cp1250", "utf-16", "utf-8-sig"])
def test_a_source_is_decoded_as_a_cycle_file_is(tmp_path, encoding):
    (tmp_path / "reports").mkdir()
    (tmp_path / "reports/foreword.md").write_bytes("## Cuvânt\r\n\r\nSiguranţă în staţii.\r\n".encode(encoding))
    assert "Cuvânt Siguranţă în staţii." in read(rendered(report_sources(Workspace(tmp_path)), "html"), "html")


def test_a_run_stops_before_any_notebook(tmp_path):
    assert cli("init", tmp_path / "work").status == 0
    cycle = small_cycle(tmp_path / "work/own")
    foreword = tmp_path / "work/reports/foreword.md"
    foreword.write_text(f"{FOREWORD}\n{{{{< video a.mp4 >}}}}\n", encoding="utf-8")
    done = run(cycle, tmp_path / "run")
    assert done.status == 2
    assert f"reports/foreword.md, line {FOREWORD.count(chr(10)) + 2}: " in done.err
    assert "[1/" not in done.out + done.err
