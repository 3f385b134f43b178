"""The methods, as the code that runs, renders and verifies sees them."""

from ..inputs.loading import Inputs
from .aviation import Aviation
from .method import Key, Method, Paper, ResultFile, Review, Work
from .proposal import Proposing
from .rail import Rail

METHODS: dict[str, type[Method]] = {each.name: each for each in (Rail, Aviation)}
RESULT_FILES = {name: file for each in METHODS.values() for name, file in each.files.items()}
EVERY_FILE = {**RESULT_FILES, **Proposing.files}


def methods_of(inputs: Inputs) -> list[Method]:
    return [each.of(inputs) for name, each in METHODS.items() if getattr(inputs, name)]
