"""The run folder: what goes into it, how it is published, and how it is checked and compared."""

from .copies import archived_inputs
from .diff import Comparison, compare_runs
from .folder import RunFolder, claimed, default_out, write_results
from .issuing import as_correction, issue_run
from .manifest import fingerprint, own_hashes, with_manifest
from .verify import Verification, verify_run
