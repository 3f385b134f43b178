"""The mark on a function whose results a release has corrected. What it did before is in `superseded/`."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Any, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")
StandIns = Mapping[Callable[..., Any], Callable[..., Any]]
_stand_ins: ContextVar[StandIns | None] = ContextVar("stand_ins", default=None)


def corrected(function: Callable[P, T]) -> Callable[P, T]:
    """It changes nothing, except while an archived run is checked. Cache no result that depends on such a function."""

    @wraps(function)
    def marked(*args: P.args, **kwargs: P.kwargs) -> T:
        stand_ins = _stand_ins.get()
        chosen: Callable[P, T] = stand_ins.get(marked, function) if stand_ins else function
        return chosen(*args, **kwargs)

    return marked


@contextmanager
def standing_in(stand_ins: StandIns) -> Iterator[None]:
    """For this thread alone, so that a run in another never meets a superseded method."""
    token = _stand_ins.set(stand_ins)
    try:
        yield
    finally:
        _stand_ins.reset(token)
