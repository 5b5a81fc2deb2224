"""The lessons' plots. Series differ in marker and dash as well as colour."""

from collections.abc import Mapping, Sequence
from io import BytesIO
from itertools import accumulate, cycle
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator, PercentFormatter

from mcts_teach.training.matches import wilson_interval

_STYLES: tuple[dict[str, Any], ...] = (
    {"color": "#1f6fc4", "marker": "o", "linestyle": "-"},
    {"color": "#d9730d", "marker": "s", "linestyle": "--"},
    {"color": "#444444", "marker": "^", "linestyle": "-."},
    {"color": "#9c4dcc", "marker": "D", "linestyle": ":"},
)


class _Plot(Figure):
    """A figure that shows itself in a notebook without pyplot."""

    def _repr_png_(self) -> bytes:
        picture = BytesIO()
        self.savefig(picture, format="png", metadata={"Software": None})
        return picture.getvalue()

    def __repr__(self) -> str:
        return f"[Plot: {self.axes[0].get_title(loc='left')}]"


def plot_curves(
    x: Sequence[float],
    curves: Mapping[str, Sequence[float]],
    *,
    title: str,
    xlabel: str,
    ylabel: str,
    log_x: bool = False,
    log_y: bool = False,
) -> Figure:
    """One line for each entry of `curves`."""
    figure, axes = _new_plot(x, title, xlabel, ylabel, log_x)
    for (label, y), style in zip(curves.items(), cycle(_STYLES)):
        axes.plot(x, y, label=label, markevery=0.1 if len(x) > 25 else None, **style)
    if log_y:
        axes.set_yscale("log")
    axes.legend(frameon=False)
    return figure


def plot_rates(
    x: Sequence[float],
    counts: Mapping[str, Sequence[float]],
    out_of: int,
    *,
    title: str,
    xlabel: str,
    ylabel: str,
    log_x: bool = True,
) -> Figure:
    """Each count as a share of `out_of` trials, with its 95% interval."""
    figure, axes = _new_plot(x, title, xlabel, ylabel, log_x)
    for (label, successes), style in zip(counts.items(), cycle(_STYLES)):
        lows, highs = zip(*(wilson_interval(count, out_of) for count in successes), strict=True)
        axes.plot(x, [count / out_of for count in successes], label=label, **style)
        axes.fill_between(x, lows, highs, color=style["color"], alpha=0.15, linewidth=0)
    axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    axes.legend(frameon=False, title="shaded: 95% interval", alignment="left")
    return figure


def _new_plot(
    x: Sequence[float], title: str, xlabel: str, ylabel: str, log_x: bool
) -> tuple[Figure, Axes]:
    figure = _Plot(figsize=(7, 3.8), dpi=110, layout="constrained", facecolor="white")
    axes = figure.add_subplot(xlabel=xlabel, ylabel=ylabel, xscale="log" if log_x else "linear")
    axes.set_title(title, loc="left", fontweight="bold")
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    if len(x) <= 12:
        axes.set_xticks(x, [f"{value:,}" for value in x])
        axes.xaxis.set_minor_locator(NullLocator())
    return figure, axes


def plot_learning(history: Sequence[Mapping[str, float]]) -> Figure:
    """A training run's two losses, from `Trainer.history`."""
    return plot_curves(
        list(accumulate(row["games"] for row in history)),
        {f"{head} loss": [row[f"{head}_loss"] for row in history] for head in ("policy", "value")},
        title="Loss on recent games",
        xlabel="games of self-play",
        ylabel="loss",
    )
