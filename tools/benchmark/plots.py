"""The thesis's figures, drawn from the measured rows."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

MARKERS = "osx+"


def _lines(axes: Any, rows: Sequence[Any], series: str, field: str) -> None:
    for at, name in enumerate(dict.fromkeys(getattr(row, series) for row in rows)):
        points = [(row.jobs, getattr(row, field)) for row in rows if getattr(row, series) == name]
        axes.plot(*zip(*points), marker=MARKERS[at], label=name)
    axes.grid(alpha=0.3)


def plot_raa(rows: Sequence[Any], path: Path) -> None:
    panels = {
        "above_schrage": ("% above Schrage", "linear"),
        "parallel_seconds": ("seconds on 2 workers", "log"),
        "over_serial": ("speed-up over serial RAA", "linear"),
        "over_schrage": ("speed-up over Schrage", "log"),
    }
    eps_values = list(dict.fromkeys(row.eps for row in rows))
    figure = Figure(figsize=(10, 9), layout="constrained")
    grid = figure.subplots(len(panels), len(eps_values), sharex=True, sharey="row")
    for line, (field, (label, scale)) in zip(grid, panels.items()):
        for axes, eps in zip(line, eps_values):
            _lines(axes, [row for row in rows if row.eps == eps], "kind", field)
            axes.set(xscale="log", yscale=scale)
        line[0].set_ylabel(label)
    for top, bottom, eps in zip(grid[0], grid[-1], eps_values):
        top.set_title(f"ε = {eps}")
        bottom.set_xlabel("jobs")
    figure.legend(*grid[0][0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    figure.savefig(path, dpi=80)


def plot_psb(rows: Sequence[Any], path: Path) -> None:
    panels = {
        "serial_seconds": "seconds, 1 worker",
        "parallel_seconds": "seconds, 2 workers",
        "published_seconds": "seconds in the thesis",
        "above_bound": "% above the bound",
    }
    sizes = list(dict.fromkeys(row.machines for row in rows))
    figure = Figure(figsize=(12, 3 * len(sizes)), layout="constrained")
    grid = figure.subplots(len(sizes), len(panels), sharex=True, squeeze=False)
    for line, machines in zip(grid, sizes):
        for axes, (field, label) in zip(line, panels.items()):
            _lines(axes, [row for row in rows if row.machines == machines], "variant", field)
            axes.set(title=f"{machines} machines", xlabel="jobs", ylabel=label, ylim=(0, None))
    figure.legend(*grid[0][0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    figure.savefig(path, dpi=80)
