"""Colours, and the marks that all pictures share."""

from typing import Any

import numpy as np

BLUE, RED, GREEN, AMBER, GREY = "#1d5fa8", "#b3261e", "#16713a", "#8a5a00", "#8b95a3"


def dots(axes: Any, points: dict[str, Any], colour: str = RED) -> None:
    for name, p in points.items():
        axes.plot(*p, "o", color=colour, zorder=5)
        axes.annotate(name, p, xytext=(6, 6), textcoords="offset points", color=colour, zorder=6)


def path(axes: Any, points: Any, label: str, colour: str = RED, style: str = "o-") -> None:
    axes.plot(*np.array(points).T, style, color=colour, markersize=4, label=label, zorder=4)
    if style == "o-":
        for k, p in enumerate(points[:4]):
            axes.annotate(str(k), p, xytext=(5, -12), textcoords="offset points", color=colour)


def arrow(axes: Any, start: Any, direction: Any, label: str, colour: str) -> None:
    """An arrow of a fixed length, since only its direction matters."""
    if np.isfinite(direction).all() and (length := np.hypot(*direction)) > 1e-7:
        end = start + direction / length * np.ptp(axes.get_xlim()) / 5
        axes.annotate("", end, start, arrowprops={"arrowstyle": "-|>", "color": colour, "lw": 1.8}, zorder=6)
        axes.plot([], [], color=colour, label=label)


def frame(axes: Any, low: Any, high: Any, variables: Any) -> None:
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    axes.set(xlabel=variables[0].name, ylabel=variables[1].name)
