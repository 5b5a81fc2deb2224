"""Small cases that expose the usual mistakes in any search with our interface."""

from .report import Finding, Report, examine

__all__ = ["Finding", "Report", "examine"]
