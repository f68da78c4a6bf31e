"""Line plots of an output directory's tables."""

import numpy as np
from matplotlib.axes import Axes

from .field import length_unit
from .tables import Row, column, grouped, is_numeric, varied_entries

LABELS = {
    "kappa_effective": "effective conductivity (W/(m K))",
    "kappa_bulk": "bulk conductivity (W/(m K))",
    "rho_gsis": "contraction factor of GSIS",
    "temperature.max": "peak temperature (K)",
    "signal": "signal (K)",
    "amplitude.signal": "amplitude of the signal (K)",
    "phase.signal": "phase of the signal (degrees)",
    "Time/Frequency": "frequency (Hz)",
    "Mesh/Length": "length (m)",
    "Mesh/Width": "width (m)",
    "Mesh/Height": "height (m)",
    "Mesh/Scale": "scale (m)",
    "Material/Reference temperature": "temperature (K)",
}
TIME_UNITS = [(1., "s"), (1e-3, "ms"), (1e-6, "µs"), (1e-9, "ns"), (1e-12, "ps")]


def plain(text: str) -> str:
    """Users' text, kept from being read as mathematics."""
    return text.replace("$", r"\$")


def scale_for(values: np.ndarray) -> str:
    finite = values[np.isfinite(values)]
    return "log" if len(finite) and 0 < 20 * finite.min() < finite.max() else "linear"


def main_result(rows: list[Row]) -> str:
    """The column of a study that people most likely want to see."""
    wanted = ("amplitude.signal", "kappa_effective", "thermal_resistance", "rho_gsis",
              "temperature.max", "kappa_bulk")
    return next((name for name in wanted if is_numeric(rows, name)), "point")


def plot_study(axes: Axes, rows: list[Row], result: str) -> None:
    """One result against the entry with the most values, a curve for each of the rest."""
    entries = varied_entries(rows)
    along = max(entries, key=lambda e: (is_numeric(rows, e), len(grouped(rows, [e]))))
    others = [entry for entry in entries if entry != along]
    numeric = is_numeric(rows, along)

    for values, group in grouped(rows, others).items():
        x = column(group, along) if numeric else np.array([plain(row[along]) for row in group])
        y = column(group, result)
        good = np.array([row["converged"] == "true" for row in group])
        label = ", ".join(f"{e.split('/')[-1]} = {v}" for e, v in zip(others, values))
        line, = axes.plot(x, np.where(good, y, np.nan), "o-", markersize=4, label=plain(label))
        if is_numeric(group, "error_estimate.total"):
            is_estimated = np.array([row["error_estimate.quantity"] == result for row in group])
            errors = np.nan_to_num(np.abs(y * column(group, "error_estimate.total")))
            shown = good & is_estimated
            axes.errorbar(x[shown], y[shown], errors[shown], fmt="none", ecolor=line.get_color(),
                          capsize=3)
        if not good.all():
            axes.plot(x[~good], y[~good], "x", color=line.get_color(), label="not converged")
        if is_numeric(group, f"fourier.{result}"):
            axes.plot(x, column(group, f"fourier.{result}"), "--", color=line.get_color(),
                      label=plain(f"{label} Fourier's law".strip()))

    if numeric:
        axes.set_xscale(scale_for(column(rows, along)))
    axes.set_yscale(scale_for(column(rows, result)))
    axes.set(xlabel=plain(LABELS.get(along, along)), ylabel=plain(LABELS.get(result, result)))
    if axes.get_legend_handles_labels()[1]:
        axes.legend()


def plot_history(axes: Axes, rows: list[Row], result: str) -> None:
    """One column of history.csv against time, beside Fourier's law if the run has it."""
    time = column(rows, "time")
    unit, name = next((pair for pair in TIME_UNITS if time.max() >= pair[0]), TIME_UNITS[-1])
    axes.plot(time / unit, column(rows, result), ".-", label="kinetic equation")
    if is_numeric(rows, f"fourier.{result}"):
        axes.plot(time / unit, column(rows, f"fourier.{result}"), "--", label="Fourier's law")
        axes.legend()
    axes.set(xlabel=f"time ({name})", ylabel=plain(LABELS.get(result, result)))
    axes.ticklabel_format(useOffset=False)


def plot_convergence(axes: Axes, rows: list[Row]) -> None:
    residual = column(rows, "residual")
    axes.plot(column(rows, "sweep"), residual, ".-")
    axes.set(xlabel="sweep", ylabel="residual", yscale="log" if (residual > 0).any() else "linear")


def plot_probe(axes: Axes, rows: list[Row], field: str, least_span: float) -> None:
    """The temperature, or the columns of the heat flux that are not negligible.

    The temperature's axis spans at least least_span, so that a flat profile looks flat.
    """
    unit, unit_name = length_unit(column(rows, "distance").max())
    names = [name for name in rows[0]
             if name == field or name.startswith("heat_flux") and field in name]
    sizes = {name: np.nan_to_num(np.abs(column(rows, name))).max() for name in names}
    for name in names:
        if sizes[name] >= 1e-3 * max(sizes.values()):
            axes.plot(column(rows, "distance") / unit, column(rows, name), label=plain(name))
    axes.set(xlabel=f"distance ({unit_name})",
             ylabel="temperature (K)" if field == "temperature" else "heat flux (W/m²)")
    axes.ticklabel_format(useOffset=False)
    if len(names) > 1:
        axes.legend()
    low, high = axes.get_ylim()
    if field == "temperature" and high - low < least_span:
        axes.set_ylim((low + high - least_span) / 2, (low + high + least_span) / 2)


def plot_accumulation(axes: Axes, rows: list[Row]) -> None:
    axes.step(column(rows, "mean_free_path"), column(rows, "kappa_accumulated"), where="post")
    axes.set(xscale="log", xlabel="mean free path (m)", ylabel="accumulated conductivity (W/(m K))")
