"""Small cases that expose the usual mistakes in any search with our interface."""

from .report import Finding, Report, examine
from .search_file import SearchFileError, load_search

__all__ = ["Finding", "Report", "SearchFileError", "examine", "load_search"]
