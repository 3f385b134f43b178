"""Annual transport safety compliance reports that an auditor can check by hand. See docs/api.md."""

from typing import TYPE_CHECKING, Any

from .errors import InputError, RunError
from .version import __version__

if TYPE_CHECKING:
    from .api import *  # noqa: F403

__all__ = [
    "Cycle",
    "InputError",
    "Results",
    "RunError",
    "adopt",
    "assess",
    "check",
    "diff",
    "file",
    "import_eurostat",
    "init",
    "issue",
    "load",
    "next_year",
    "propose",
    "run",
    "score_occurrences",
    "set_theme",
    "study",
    "verify",
]


def __getattr__(name: str) -> Any:
    """The API loads on first use, so that `safetybook --help` need not wait for it."""
    if name not in __all__:
        raise AttributeError(f"module 'safetybook' has no attribute '{name}'")
    from . import api

    return getattr(api, name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
