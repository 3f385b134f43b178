"""Annual transport safety compliance reports that an auditor can check by hand."""

__version__ = "0.1.0"
