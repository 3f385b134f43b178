"""Sections and .qmd sources in; HTML, PDF and Word out."""

from .engines import Renderer, choose_renderer
from .project import Document, includes, render, report_sources
from .volumes import Chapter, annexes
