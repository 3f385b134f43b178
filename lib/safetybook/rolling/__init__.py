"""Next year's folder, made from a run."""

from .folder import roll_forward

__all__ = ["roll_forward"]
