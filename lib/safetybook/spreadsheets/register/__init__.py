"""The register of occurrences: a form that scores each row as an officer fills it in."""
