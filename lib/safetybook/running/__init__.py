"""The jobs that execute notebooks, render them and publish a folder."""

from .proposal import run_proposal
from .run import run_cycle
from .study import find_study, run_study
