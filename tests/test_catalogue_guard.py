"""No sentence of the library may reach a user without passing through the catalogue."""

import ast
import re

import pytest

from support import ROOT

LIBRARY = ROOT / "lib/safetybook"
ENGLISH_ONLY = (
    "cli.py",  # --help is shown before any cycle is known.
    "inputs/rail/words.py",  # What the reader takes for a header.
    "rendering/typeset.py",  # It stands in for Typst's own program.
    "superseded/",  # What earlier releases wrote in results/.
    "inputs/rail/eurostat/",  # `import` has no cycle,
    "executing/lab.py",  # and neither has `lab`.
)
NOT_SHOWN = ("Computed from §", ".//", "skipped from heading")
"""A cell of a results file, XPath, and words of Typst's own."""
SINKS = {"refuse", "problem", "Problem", "RunError", "progress", "_progress", "tell", "print", "minding_space"}
FOR_PROGRAMMERS = re.compile(r"re\.\w+|\w*(Value|Type|Attribute|Key|Runtime|Parameter)Error")
PROSE = re.compile(r"\b(the|is|are|of|and|or|not|has|to|for|in|this|with|was|from) [a-z§']|[A-Z][a-z]+(: §| [a-z]+)")


def bypasses(source):
    """Each text outside t() and msg() that reads as English, or has a word and goes straight to the user."""

    def walk(node, in_function, in_sink):
        called = ast.unparse(node.func) if isinstance(node, ast.Call) else ""
        if (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)) or FOR_PROGRAMMERS.fullmatch(called):
            return
        if isinstance(node, ast.JoinedStr) or (isinstance(node, ast.Constant) and isinstance(node.value, str)):
            parts = getattr(node, "values", [node])
            text = "".join(part.value if isinstance(part, ast.Constant) else "§" for part in parts)
            worded = re.search(r"[a-z]{3} [a-z§]", text) and not text.lstrip().startswith("safetybook ")
            is_sentence = worded and text.rstrip().endswith(".")
            if is_sentence or (in_function and PROSE.search(text)) or (in_sink and worded):
                yield node.lineno, text
            for part in parts:
                yield from walk(part.value, in_function, in_sink) if isinstance(part, ast.FormattedValue) else ()
            return
        in_function |= isinstance(node, ast.FunctionDef)
        in_sink |= called.rpartition(".")[2] in SINKS
        for child in ast.iter_child_nodes(node):
            if not (called in ("t", "msg") and child is node.args[0] and isinstance(child, ast.Constant)):
                yield from walk(child, in_function, in_sink)

    return list(walk(ast.parse(source), False, False))


@pytest.mark.parametrize(
    "line",
    [
        'raise refuse(path, "no such sheet.")',
        'raise refuse(path, t("Mend it."), f"row {n}")',
        'cure = "Check the name."',
        'yield f"Warning: {line}"',
        'section.problem(key, t(f"unknown key {key}."))',
        'return t("It {what}.", what="is a file")',
    ],
)
def test_the_guard_sees_each_way_round_the_catalogue(line):
    assert len(bypasses(f"def f():\n    {line}")) == 1


def test_no_sentence_bypasses_the_catalogue():
    sources = {path.relative_to(LIBRARY).as_posix(): path for path in LIBRARY.rglob("*.py")}
    found = [
        f"{name}:{line}: {text}"
        for name, path in sorted(sources.items())
        if not name.startswith(ENGLISH_ONLY)
        for line, text in bypasses(path.read_text(encoding="utf-8"))
        if not text.startswith(NOT_SHOWN)
    ]
    assert not found, "Write each as t(…) or msg(…), and add it to ro.toml:\n" + "\n".join(found)
