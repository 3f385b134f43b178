"""The record across years: next year's folder, and what is filed in a cycle as it arrives."""

from .filing import adopt_in, file_in
from .folder import roll_forward
from .present import left_behind

__all__ = ["adopt_in", "file_in", "left_behind", "roll_forward"]
