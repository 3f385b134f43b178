"""A cycle with changes that no file has: single `overrides`, whole `tables`, and the list of its `changes`."""
