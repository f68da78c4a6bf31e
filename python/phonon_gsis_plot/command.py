"""The phonon-gsis-plot command: the obvious plots of an output directory."""

import argparse
import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Optional

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from . import curves
from .field import plot_field
from .tables import Row, column, is_numeric, read_table

Summary = dict[str, Any]


def new_figure(columns: int = 1, rows: int = 1) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(6 * columns, 4.5 * rows), layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False).flat)


def require_column(file: Path, rows: list[Row], name: str) -> None:
    if not is_numeric(rows, name):
        raise ValueError(f"{file} has no numbers in a column {name}. It has {', '.join(rows[0])}")


def history_figure(file: Path, result: Optional[str]) -> Figure:
    rows = read_table(file)
    results = [result] if result else ["signal", "temperature.max"]
    figure, axes = new_figure(len(results))
    for panel, name in zip(axes, results):
        require_column(file, rows, name)
        curves.plot_history(panel, rows, name)
    return figure


def study_figure(file: Path, result: Optional[str]) -> Figure:
    rows = read_table(file)
    results = [result or curves.main_result(rows)]
    require_column(file, rows, results[0])
    if "amplitude." in results[0]:
        results.append(results[0].replace("amplitude.", "phase."))
    elif (column(rows, "sweeps") > 0).any():
        results.append("sweeps")
    figure, axes = new_figure(len(results))
    for panel, name in zip(axes, results):
        curves.plot_study(panel, rows, name)
    return figure


def read_summary(directory: Path) -> Summary:
    """Empty if the run did not finish."""
    file = directory / "summary.json"
    return json.loads(file.read_text(encoding="utf-8")) if file.exists() else {}


def temperature_span(summary: Summary) -> float:
    """Over the whole sample, or 0 if the summary does not say."""
    try:
        return float(summary["temperature"]["max"] - summary["temperature"]["min"])
    except (KeyError, TypeError):
        return 0.


def figures_of(directory: Path, summary: Summary,
               result: Optional[str]) -> Iterator[tuple[str, Figure]]:
    if (directory / "study.csv").exists():
        yield "study", study_figure(directory / "study.csv", result)
    if (directory / "history.csv").exists():
        yield "history", history_figure(directory / "history.csv", result)
    for name, plot in (("convergence", curves.plot_convergence),
                       ("modes", curves.plot_accumulation)):
        if (directory / f"{name}.csv").exists():
            figure, axes = new_figure()
            plot(axes[0], read_table(directory / f"{name}.csv"))
            yield name, figure
    for file in sorted(directory.glob("probe_*.csv")):
        figure, axes = new_figure(2)
        rows = read_table(file)
        for panel, field in zip(axes, ("temperature", "heat_flux")):
            curves.plot_probe(panel, rows, field, 0.01 * temperature_span(summary))
        yield file.stem, figure
    for file in (directory / "solution.vtu", directory / "solution.pvtu"):
        if file.exists():
            figure, axes = new_figure()
            plot_field(axes[0], file)
            yield "field", figure


def caution(summary: Summary) -> str:
    """What a picture of this run must not hide."""
    if not summary:
        return "UNFINISHED"
    return "" if summary["converged"] else "NOT CONVERGED"


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="phonon-gsis-plot",
        description="Draw a study, history in time, convergence, probes, modes and field: "
                    "whichever an output directory has. The pictures go into it.")
    parser.add_argument("directory", type=Path, nargs="?", default=Path("output"))
    parser.add_argument("--result", help="the column of study.csv or history.csv to draw")
    parser.add_argument("--format", default="png", choices=["png", "pdf", "svg"])
    options = parser.parse_args()

    count = 0
    try:
        summary = read_summary(options.directory)
        figures = figures_of(options.directory, summary, options.result)
        for count, (name, figure) in enumerate(figures, 1):
            if warning := caution(summary):
                figure.suptitle(warning, color="red")
            picture = options.directory / f"{name}.{options.format}"
            figure.savefig(picture, dpi=130)
            print(picture)
        if count == 0:
            raise ValueError(f"{options.directory} holds no results to plot")
    except (OSError, ValueError) as error:
        print(f"Error: {error}.", file=sys.stderr)
        return 1
    return 0
