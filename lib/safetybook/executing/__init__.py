"""Executing notebooks. `inside`, `handed_in`, `hand_back` and `mention` run in the kernel; the rest, in the run's own process."""

from .cache import Cache
from .jobs import Job, Outcome, Packed, ParameterError, Section, Template, hand_back, handed_in, mention
from .lab import open_lab
from .pool import Pool
