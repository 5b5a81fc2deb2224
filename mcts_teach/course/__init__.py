"""What the notebooks use to check exercises, and how the student edition is made."""

from mcts_teach.course.lesson import Lesson
from mcts_teach.course.source import show_source

__all__ = ["Lesson", "show_source"]
