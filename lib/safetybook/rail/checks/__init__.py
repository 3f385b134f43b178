"""Doubts about the figures. They are the kit's and not the law's: they warn, and never alter a figure or a verdict."""
