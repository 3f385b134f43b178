"""Whether a notebook can depend on nothing but what its job hands it. Only then may its outcome be cached.

No watch on a running kernel can tell: a test for a file, the clock, a variable of the environment and a read in
C all go unseen. So the code is read instead, and anything that is not known to be harmless counts against it.
"""

import ast
from collections.abc import Iterator
from functools import cache

from .jobs import Template

_MODULES = {
    *("collections", "dataclasses", "decimal", "fractions", "functools", "itertools", "math", "statistics"),
    *("IPython.display.display", "safetybook.notebook"),
}
_OPEN_TO_THE_WORLD = {
    *("open", "eval", "exec", "compile", "input", "breakpoint", "help", "id", "get_ipython", "In", "Out"),
    *("getattr", "globals", "locals", "vars", "today", "now", "utcnow", "samples"),
    *("api", "load_cycle", "study_cycle", "charts", "sys", "os"),
}


def _imported(node: ast.AST) -> list[str]:
    prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
    return [prefix + each.name for each in node.names] if isinstance(node, ast.Import | ast.ImportFrom) else []


def _doubts(tree: ast.AST, known: tuple[str, ...]) -> Iterator[str]:
    # The path of the cycle leads to files, unless it only goes to `notebook`, which ignores it in a run.
    calls = (x for x in ast.walk(tree) if isinstance(x, ast.Call) and ast.unparse(x.func).startswith("notebook."))
    handed_on = {argument for call in calls for argument in call.args}
    for node in ast.walk(tree):
        for name in _imported(node):
            if not f"{name}.".startswith(known) or name.endswith("*") or _OPEN_TO_THE_WORLD & set(name.split(".")):
                yield name
        word = node.id if isinstance(node, ast.Name) else node.attr if isinstance(node, ast.Attribute) else ""
        reads_path = word == "cycle" and isinstance(getattr(node, "ctx", None), ast.Load) and node not in handed_on
        if word in _OPEN_TO_THE_WORLD or (word.startswith("_") and word != "_") or reads_path:
            yield word


@cache
def impurity(template: Template, modules: tuple[str, ...]) -> str | None:
    """The first thing that could read from outside, if there is one. `modules` are the method's own."""
    known = tuple(f"{name}." for name in (*_MODULES, *modules))
    for number, cell in enumerate(template.notebook().cells, 1):
        try:
            doubt = next(_doubts(ast.parse(cell.source), known), None) if cell.cell_type == "code" else None
        except SyntaxError:
            doubt = "a magic command"
        if doubt:
            return f"cell {number} uses {doubt}"
    return None
