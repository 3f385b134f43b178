"""Executing notebooks. `inside`, `handed_in`, `hand_back` and `mention` run in the kernel; the rest, outside."""

from .cache import Cache
from .jobs import Job, Outcome, ParameterError, Section, Template, hand_back, handed_in, in_a_run, mention
from .lab import open_lab
from .pool import Pool
