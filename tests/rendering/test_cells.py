"""What JupyterLab shows is what the report prints."""

import re
import shutil

import nbformat
import pypdfium2
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_raw_cell

from support import RENDERERS, ROOT, add_cell, cli, edit, html_text, pdf_text, run, small_cycle, workspace

pytestmark = pytest.mark.slow
CASES = ROOT / "tests/cases/notebooks"
RELEASED = ROOT / "tests/cases/run-format-1/inputs/templates"
LIVE = "[Not shown: content that needs a browser"

PROSE = {
    "{{< env HOME >}} `{{< meta x >}}` @fig-1 [@x] a--b...c": "{{< env HOME >}} {{< meta x >}} @fig-1 [@x] a--b...c",
    "::: {.note}\nfenced\n:::": "::: {.note} fenced :::",
    "```{python}\nunclosed $a$ {{< x >}}": "unclosed $a$ {{< x >}}",
    "<div><b>left open <!-- never closed": "left open",
    "---\ntitle: front\n---\nmatter[^1]": "title: front matter[^1]",
    "Costs $5 to $6, or \\$7 and \\$x; \\(plain\\)": "Costs $5 to $6, or $7 and $x; (plain)",
    "- [x] ticked\n- [ ] open\n\n7. seventh\n   - inner": "☑ ticked",
    "> quoted ~~struck~~ **bold**(x) www.example.org/a_b_": "quoted",
    "<details><summary>Folded</summary>inside</details><dl><dt>term<dd>meaning</dl>": "Folded inside term meaning",
    "<div class='alert alert-warning'>Mind <font color=red>this</font></div><center>mid</center>": "Mind this mid",
    "<ul>stray<li>item</ul><span style='display:none'>SECRET</span>": "stray item",
    "| a | b |\n|:-|-:|\n| - 1 | $x_1$ |\n| = 2 | / 3 |": "= 2 / 3",
    "<a id=a></a>[up](#a) [to](#Two-words) [in](#b) [lost](#c)\n## Two words <a name=b></a>": "up to in lost Two words",
    "$\\newcommand{\\R}{\\mathbb{R}}$ Sets $\\R$ \\\\(a*b*c\\\\) $$\\frac{\\partial f}{\\partial x} \\tag{7}$$": "Sets",
    "\\begin{align}a &= \\langle b \\rangle \\cap c \\\\ d &= \\sum_i \\bar x_i \\hbar \\oplus 2\\end{align}": "",
    "Bad $\\nosuch{1}$": "Bad [Not shown: the formula $\\nosuch{1}$]",
    "![](absent.png)": "[Not shown: the picture absent.png]",
    "![](https://example.invalid/a.png)": "[Not shown: the picture https://example.invalid/a.png]",
    "<svg width=60 height=20><rect width=60 height=20 fill=teal /></svg> drawn": "drawn",
}
OUTPUTS = {
    "from IPython.display import *\nimport io, sys, PIL.Image, numpy as np, pandas as pd": "",
    "pd.DataFrame({'v': [-1.5, np.nan], 't': ['$a$ *b*', '<i>']})": "0 -1.5 $a$ *b* 1 – <i>",
    "i = pd.MultiIndex.from_product([['N', 'S'], ['p', 'q']], names=['line', 'kind'])\n"
    "pd.DataFrame(np.arange(501, 517).reshape(4, 4), i, i)": "S p 509 510 511 512 q 513 514 515 516",
    "pd.set_option('display.max_columns', None)\n"
    "pd.DataFrame([range(900000, 900040)], ['Alfa'], pd.MultiIndex.from_product([['L', 'R'], range(20)]))": "900,039",
    "pd.Series([-71, 72], name='ser')": "0 -71 1 72 Name: ser",
    "pd.DataFrame({'a': [61, 62], 'b': ['SECRET'] * 2}).style.background_gradient().hide(['b'], axis=1)"
    ".set_properties(**{'font-weight': 'bold'}).set_caption('Shaded')": "Shaded a 0 61 1 62",
    "Latex(r'$\\displaystyle \\frac{x^{2}}{3}$ after')": "after",
    "Markdown('Output @50\\n- one')": "Output @50",
    "JSON({'key': [8101]})": '"key": [ 8101 ]',
    "PIL.Image.new('RGB', (900, 90), 'orange').save(b := io.BytesIO(), 'GIF')\nImage(b.getvalue(), width=120)": "",
    "print('\\x1b[31mred\\x1b[0m   plain\\nab\\bc'); print('SECRET', end='', flush=True); print('\\rlatest')": (
        "red plain ac latest"
    ),
    "print('long ' * 60 + 'END', 'x' * 300)": "long END",
    "print('SECRET'); clear_output(); display('SECRET', display_id=True).update('updated')": "'updated'",
    "print('SECRET', file=sys.stderr)": "",
    "display({'application/vnd.jupyter.widget-view+json': {}, 'text/plain': 'SECRET'}, raw=True)": LIVE,
    "IFrame('about:blank', 10, 10)": LIVE,
}
SHARED = [
    "train-km: 14 15. Revised.",
    "Line Deaths North 12",
    "Caveat: the 2028 figures are provisional",
    "S:\\Rail\\Returns\\final.xlsx",
    "Detail Counts: cause n speed 2",
    "@50 km/h",
    "0 + 3 1 - 2 2 1. Signal",
    "Red marks the worst year",
    "LASTWORD",
    "4242",
    "done 2",
    *(f"killed_in_category_{n}" for n in range(16)),
    *(f"{n:,}" for n in [*range(1234567, 1234583), *range(900000, 900040)]),
]


def study(folder, cells, parameters=""):
    small_cycle(workspace(folder))
    first = new_code_cell(f"cycle = ''\n{parameters}", metadata={"tags": ["parameters"]})
    cells = [{**cell, "id": f"c{number}"} for number, cell in enumerate([first, *cells])]
    nbformat.write(new_notebook(cells=nbformat.from_dict(cells)), folder / "notebooks/studies/own.ipynb")
    shutil.copy(CASES / "sketch.png", folder / "notebooks/studies")
    return "study", "own", folder / "cycle.toml", "--out", folder / "out"


def squeezed(text):
    return "".join(text.split()).replace("−", "-")


@pytest.mark.parametrize("renderer", RENDERERS)
def test_every_word_and_number_reaches_both_formats(tmp_path, renderer):
    shared = [cell for path in sorted(CASES.glob("*.ipynb")) for cell in nbformat.read(path, 4).cells[1:]]
    cells = [*map(new_markdown_cell, PROSE), *map(new_code_cell, OUTPUTS), new_raw_cell("raw <b> cell"), *shared]
    command = study(tmp_path, cells, "low = -2\nyears = [2020]\nsize = 6 * 7\nrate = -0.5")
    done = cli(*command, "--renderer", renderer, "--param", "low=-3", "--param", "years=[2021, 2022]")
    assert done.status == 0, done.err
    out, cover = tmp_path / "out", "Parameters: low = -3, years = [2021, 2022], size = 42, rate = -0.5"
    for text in map(squeezed, (html_text(out / "report.html"), pdf_text(out / "report.pdf"))):
        wanted = [*PROSE.values(), *OUTPUTS.values(), *SHARED, "raw <b> cell", cover]
        assert [each for each in wanted if squeezed(each) not in text] == []
        assert "SECRET" not in text and "done1" not in text
        assert (text.count("Notshown"), text.count("signalatdanger")) == (6, 75)
    page = (out / "report.html").read_text(encoding="utf-8")
    assert all(x in page for x in ("10<sup>6</sup>", "<del>14</del>", "<mi>α</mi>", "background-color: #ff0000"))
    assert set(re.findall(r'href="#([^"]*)"', page)) <= set(re.findall(r'id="([^"]*)"', page))
    assert [address[:10] for address in re.findall(r'src="([^"]*)"', page)] == ["data:image"] * 4
    for sheet in pypdfium2.PdfDocument(out / "report.pdf"):
        text = sheet.get_textpage()
        assert all(box[0] > 35 and box[2] < 560 for box in map(text.get_rect, range(text.count_rects())))
    warned = re.findall(r"Warning: own.ipynb, cell (\d+)", done.err)
    assert sorted(map(int, warned)) == [14, 17, 18, 19, 34, 35, 36, 44]
    assert (out / "inputs/templates/notebooks/studies/sketch.png").read_bytes() == (CASES / "sketch.png").read_bytes()


def test_a_formula_that_loses_its_colour_is_warned_of(tmp_path):
    sources = ("$a + b$", "$a + {\\color{red} b}$")
    done = cli(*study(tmp_path, list(map(new_markdown_cell, sources))), "--renderer", "builtin", "--format", "html")
    assert re.findall(r"cell (\d): the formula .* loses its colours", done.err) == ["3"], done.err


@pytest.mark.parametrize("renderer", RENDERERS)
def test_a_render_error_names_its_cell(tmp_path, renderer):
    bad = "from safetybook.exhibits.charts import Chart\nChart('broken', '<svg')"
    command = study(tmp_path, [new_markdown_cell("Fine."), new_code_cell(bad), new_markdown_cell("Fine too.")])
    done = cli(*command, "--renderer", renderer, "--format", "pdf")
    assert (done.status, "own.ipynb, cell 3 cannot be rendered" in done.err) == (1, True), done.err


def test_an_old_working_folder_warns_once_and_again_when_up_to_date(tmp_path):
    folder = shutil.copytree(RELEASED, tmp_path / "work")
    cycle = small_cycle(folder, names=("A", "B"))
    edit(folder / "reports/styles/styles.lua", "-- Carries", "-- Edited. Carries")
    source = "[Down](#Own)\n\n### Own\n![](absent.png) ![](sketch.png)"
    number = add_cell(folder / "notebooks/rail_entity.ipynb", source, markdown=True)
    shutil.copy(CASES / "sketch.png", folder / "notebooks")
    for _ in range(2):
        done = run(cycle, folder / "run", formats="html,pdf")
        assert done.status == 0, done.err
        assert done.err.count(f"rail_entity.ipynb, cell {number}: the report cannot show the picture absent.png") == 1
    assert "up to date" in done.err
    page = (folder / "run/report.html").read_text(encoding="utf-8")
    assert len(set(re.findall(r'href="#([^"]*)">Down', page))) == 2
    assert cli("verify", folder / "run").status == 0
