"""Showing the package's own code in a lesson."""

import inspect
from collections.abc import Callable
from textwrap import dedent
from typing import Any

from IPython.display import display


def source_of(code: Callable[..., Any]) -> str:
    return dedent(inspect.getsource(code)).rstrip()


def show_source(*functions: Callable[..., Any]) -> None:
    """Print the real source of functions or classes, highlighted."""
    listing = "\n\n\n".join(map(source_of, functions))
    display(
        {"text/markdown": f"```python\n{listing}\n```", "text/plain": listing},
        raw=True,
    )
