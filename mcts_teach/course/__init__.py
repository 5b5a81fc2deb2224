"""What the notebooks use to check exercises, and how the student edition is made."""

from .lesson import Lesson
from .source import show_source

__all__ = ["Lesson", "show_source"]
