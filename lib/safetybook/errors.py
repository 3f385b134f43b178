"""The two ways in which a job ends badly, and a warning."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Problem:
    """A fault in the inputs: where it is, what is wrong and how to cure it."""

    file: str
    text: str
    place: str = ""

    def __str__(self) -> str:
        return f"{self.file}, {self.place}: {self.text}" if self.place else f"{self.file}: {self.text}"


class InputError(Exception):
    """Bad input. `problems` holds every fault that was found. Commands exit with status 2."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(dict.fromkeys(problems))
        super().__init__("\n".join(map(str, self.problems)))


class RunError(Exception):
    """A job that failed although its inputs were good. Commands exit with status 1."""


class InputNote(UserWarning):
    """Something that the reader had to infer or pass over."""


def refuse(file: object, text: str, place: str = "") -> InputError:
    return InputError([Problem(str(file), text, place)])
