"""The paper's figures. Its digitized curves from other work are not redrawn."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from phonon_gsis_plot.command import new_figure
from phonon_gsis_plot.curves import LABELS, scale_for
from phonon_gsis_plot.field import plot_field
from phonon_gsis_plot.tables import Row, column, grouped, varied_entries

Studies = dict[str, list[Row]]

STYLES = {
    "gmres": ("GSIS with GMRES", "C2", "o-"),
    "gsis": ("GSIS as published", "C1", "s--"),
    "cis": ("CIS", "C0", "x:"),
}
TITLES = {"b1": "B-1", "b2": "B-2 (3, 5 and 10 µm)", "c": "C (the length is the width)",
          "d": "D", "iso4": "iso4"}
Y_LABELS = {**LABELS, "seconds.total": "wall time (s)", "speed-up": "sweeps of CIS / sweeps"}


def converged(rows: list[Row]) -> np.ndarray:
    return np.array([row["converged"] == "true" for row in rows])


def compare_schemes(axes: Axes, case: str, studies: Studies, result: str) -> None:
    """A run that was stopped early gives a lower bound on its cost, and no conductivity."""
    *others, along = varied_entries(studies["gmres"])
    for scheme, all_rows in studies.items():
        label, color, style = STYLES[scheme]
        for rows in grouped(all_rows, others).values():
            x, y, good = column(rows, along), column(rows, result), converged(rows)
            axes.plot(x, np.where(good, y, np.nan), style, color=color, label=label,
                      fillstyle="none")
            if result != "kappa_effective" and not good.all():
                bound = "lower bound" if result == "speed-up" else f"{label}: at least"
                axes.plot(x[~good], y[~good], "^", color=color, label=bound)

    values = np.concatenate([column(rows, result) for rows in studies.values()])
    axes.set(title=TITLES[case], xlabel=LABELS[along], ylabel=Y_LABELS.get(result, result),
             xscale=scale_for(column(studies["gmres"], along)), yscale=scale_for(values))
    handles, labels = axes.get_legend_handles_labels()
    unique = dict(zip(labels, handles))
    axes.legend(unique.values(), unique.keys())


def benchmark_figure(cases: dict[str, Studies], result: str) -> Figure:
    figure, axes = new_figure(2, 2)
    for panel, case in zip(axes, ("b1", "b2", "c", "d")):
        compare_schemes(panel, case, cases[case], result)
    return figure


def size_figure(studies: Studies) -> Figure:
    figure, axes = new_figure(3)
    compare_schemes(axes[0], "iso4", studies, "kappa_effective")
    compare_schemes(axes[1], "iso4", studies, "sweeps")
    ratios = {scheme: [{**cis, "speed-up": str(float(cis["sweeps"]) / float(row["sweeps"]))}
                       for cis, row in zip(studies["cis"], rows) if row["converged"] == "true"]
              for scheme, rows in studies.items() if scheme != "cis"}
    compare_schemes(axes[2], "iso4", ratios, "speed-up")
    return figure


def bulk_figure(rows: list[Row]) -> Figure:
    figure, (axes,) = new_figure()
    for name, label in (("kappa_bulk", "total"), ("kappa_smrt", "free flights"),
                        ("kappa_collective", "drift")):
        axes.semilogy(column(rows, "Material/Reference temperature"), column(rows, name), "o-",
                      label=label)
    axes.set(title="A", xlabel="temperature (K)", ylabel=LABELS["kappa_bulk"])
    axes.legend()
    return figure


def contraction_figure(rows: list[Row]) -> Figure:
    figure, axes = new_figure(2)
    closures = grouped(rows, ["Solver/Closure"])
    for panel, quantity in zip(axes, ("rho", "sweeps")):
        for closure, scheme, label in (("normal", "cis", "CIS"),
                                       ("normal", "gsis", "GSIS as published"),
                                       ("combined", "gsis", "GSIS, combined closure")):
            curve = closures[(closure,)]
            panel.semilogx(column(curve, "Mesh/Length"), column(curve, f"{quantity}_{scheme}"),
                           label=label)
        panel.set_xlabel("wavelength (m)")
        panel.legend()
    axes[0].set_ylabel("contraction factor")
    axes[1].set(ylabel="sweeps for ten digits", yscale="log")
    return figure


def field_figure(solutions: dict[str, Path]) -> Figure:
    figure, axes = new_figure(2, 2)
    for panel, (title, file) in zip(axes, solutions.items()):
        plot_field(panel, file)
        panel.set_title(title)
    return figure
