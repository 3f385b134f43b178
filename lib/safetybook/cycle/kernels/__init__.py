"""Executing notebooks. `inside`, `state` and `reads` run in the kernel; the rest, in the run's own process."""
