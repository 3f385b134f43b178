"""Sections and .qmd sources in; HTML, PDF and Word out."""

from .checking import check_sources
from .engines import Renderer, choose_renderer
from .project import Document, includes, render
from .sources import report_sources
from .volumes import Chapter, annexes
