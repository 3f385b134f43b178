"""Eurostat's railway downloads, joined into one table of observations."""

from .joining import Imported, import_eurostat
