"""Eurostat's railway downloads, joined into one table of observations."""

from .joining import Imported, import_eurostat

__all__ = ["Imported", "import_eurostat"]
