"""The `[rail]` section of a cycle file, its rules and its tables."""
