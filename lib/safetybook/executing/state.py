"""What one notebook could leave behind for the next in a shared kernel.

The usual settings are put back. Any other change to a loaded module or class is detected, and costs the
kernel its life: there is no safe way to undo it.
"""

import copy
import decimal
import locale
import logging
import os
import sys
import threading
import warnings
from collections.abc import Callable, Iterator, MutableMapping
from types import FunctionType, ModuleType
from typing import Any

import numpy as np
from IPython import get_ipython

from .. import language

# The kernel's own machinery changes with every message.
_MACHINERY = {"IPython", "ipykernel", "zmq", "tornado", "asyncio", "traitlets", "jupyter_client", "__main__", "debugpy"}
_BOOKKEEPING = {"__warningregistry__", "__slotnames__", "last_type", "last_value", "last_traceback", "last_exc"}
_REGISTRIES = {("sys", "modules"), ("sys", "path_importer_cache"), ("linecache", "cache")}
_ABSENT = object()


def _package(module: str) -> str:
    return module.partition(".")[0]


def _refill(target: MutableMapping[Any, Any], saved: dict[Any, Any]) -> None:
    for key in target.keys() - saved.keys():
        del target[key]
    target.update(saved)


def _pandas_options(options: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in options.items():
        yield from _pandas_options(value, f"{prefix}{key}.") if isinstance(value, dict) else [(prefix + key, value)]


def _matplotlib_restorer(mpl: Any) -> Callable[[], None]:
    style, colours = copy.deepcopy(dict(dict.items(mpl.rcParams))), dict(mpl.colors.get_named_colors_mapping())

    def restore() -> None:
        if pyplot := sys.modules.get("matplotlib.pyplot"):
            pyplot.close("all")
        dict.update(mpl.rcParams, copy.deepcopy(style))
        for name in (named := mpl.colors.get_named_colors_mapping()).keys() | colours.keys():
            if name not in colours:
                del named[name]
            elif named.get(name) != colours[name]:
                named[name] = colours[name]

    return restore


def _pandas_restorer(pd: Any) -> Callable[[], None]:
    options = dict(_pandas_options(pd.options.d))

    def restore() -> None:
        for name, value in _pandas_options(pd.options.d):
            if name in options and value is not options[name]:
                pd.set_option(name, options[name])

    return restore


def restorer() -> Callable[[], None]:
    """Note the settings that notebooks commonly change, and return what puts them back.

    A library that is not loaded yet needs nothing: to import it is itself a change.
    """
    makers = {"matplotlib": _matplotlib_restorer, "pandas": _pandas_restorer}
    libraries = [make(sys.modules[name]) for name, make in makers.items() if name in sys.modules]
    variables = dict(os.environ)
    folder, path, filters, spoken = os.getcwd(), list(sys.path), list(warnings.filters), language.current()  # noqa: PTH109
    printing, errors, context = np.get_printoptions(), np.geterr(), decimal.getcontext().copy()

    def restore() -> None:
        for each in libraries:
            each()
        if dict(os.environ) != variables:
            _refill(os.environ, variables)
        os.chdir(folder)
        sys.path[:] = path
        warnings.resetwarnings()
        warnings.filters[:] = filters  # type: ignore[index]
        np.set_printoptions(**printing)
        np.seterr(**errors)
        decimal.setcontext(context.copy())
        language.speak(spoken)

    return restore


def _miscellany() -> dict[str, object]:
    shell: Any = get_ipython()
    formatters = shell.display_formatter.formatters.values()
    mpl, fonts = sys.modules.get("matplotlib"), sys.modules.get("matplotlib.font_manager")
    return {
        "the locale": locale.setlocale(locale.LC_ALL),
        "the recursion limit": sys.getrecursionlimit(),
        "logging": (logging.root.level, list(logging.root.handlers)),
        "threads": {each for each in threading.enumerate() if _package(type(each).__module__) not in _MACHINERY},
        "matplotlib": mpl and (list(mpl.colormaps), dict(dict.items(mpl.rcParamsDefault))),
        "matplotlib's fonts": fonts and len(fonts.fontManager.ttflist),
        "IPython's events": {event: list(callbacks) for event, callbacks in shell.events.callbacks.items()},
        "IPython's settings": (shell.ast_node_interactivity, list(shell.ast_transformers)),
        "IPython's attributes": {name for name in vars(shell) if not name.startswith("_")},
        "IPython's formats": [(dict(each.type_printers), getattr(each, "float_format", None)) for each in formatters],
    }


def _same(now: Any, before: Any) -> bool:
    try:
        return bool(now == before)  # Quick, as identical items are never compared.
    except Exception:
        return False


class Snapshot:
    """Every loaded module's and class's attributes, and the contents of their public lists, sets and dicts."""

    def __init__(self) -> None:
        self.modules = dict(sys.modules)
        self.namespaces: list[tuple[str, Any, dict[str, Any], bool]] = []
        self.containers: list[tuple[str, Any, Any]] = []
        for name, module in self.modules.items():
            package = _package(name)
            if isinstance(module, ModuleType) and package not in _MACHINERY:
                self._watch(name, module, strict=package in ("safetybook", "builtins"))
        self.miscellany = _miscellany()

    def _watch(self, name: str, module: ModuleType, strict: bool) -> None:
        members = dict(vars(module))
        self.namespaces.append((name, module, members, strict))
        for key, value in members.items():
            kind = type(value)
            if (
                kind in (dict, list, set)
                and (name, key) not in _REGISTRIES
                and not key.startswith("__" if strict else "_")
            ):
                self.containers.append((f"{name}.{key}", value, value.copy()))
            elif (issubclass(kind, type) or (strict and kind is FunctionType)) and getattr(
                value, "__module__", ""
            ) == name:
                self.namespaces.append((f"{name}.{key}", value, dict(vars(value)), strict))

    def new_modules(self) -> dict[str, object]:
        if _same(sys.modules, self.modules):
            return {}
        changed = {name: module for name, module in list(sys.modules.items()) if self.modules.get(name) is not module}
        return {name: module for name, module in changed.items() if _package(name) not in _MACHINERY}

    def changes(self) -> Iterator[str]:
        yield from self.new_modules()
        for name, owner, before, strict in self.namespaces:
            if not _same(now := vars(owner), before):
                for key in (now.keys() | before.keys()) - _BOOKKEEPING:
                    # A library that rebinds a private name of its own is keeping a cache or a counter.
                    private = not strict and key in before and key.startswith("_") and not key.endswith("__")
                    if now.get(key, _ABSENT) is not before.get(key, _ABSENT) and not private:
                        yield f"{name}.{key}"
        yield from (name for name, now, before in self.containers if not _same(now, before))
        yield from (name for name, now in _miscellany().items() if not _same(now, self.miscellany[name]))
