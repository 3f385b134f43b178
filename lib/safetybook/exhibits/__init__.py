"""Results in; tables, charts and sentences out."""
