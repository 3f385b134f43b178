"""The `[aviation]` section of a cycle file, and its occurrences."""
