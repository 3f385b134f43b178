"""The Python API: cycles to experiment on, their results, and the jobs of the command line. See docs/api.md.

pandas is slow to import and most commands do without it, so `frames` is imported only where it is used.
"""

from ..exhibits.charts import set_theme
from .cycle import Cycle
from .jobs import (
    adopt,
    assess,
    check,
    diff,
    file,
    import_eurostat,
    init,
    issue,
    load,
    load_with_notes,
    next_year,
    propose,
    run,
    score_occurrences,
    study,
    verify,
)
from .results import Results
