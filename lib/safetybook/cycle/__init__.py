"""A cycle's run: execute the notebooks, assemble and render the report, and record what was done."""
