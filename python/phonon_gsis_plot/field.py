"""A picture of a solution's temperature and heat flux."""

from pathlib import Path

import numpy as np
from matplotlib import tri
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from .solution import Solution, read_solution

AXIS_NAMES = "xyz"


def length_unit(extent: float) -> tuple[float, str]:
    """The unit that suits a length, in metres, and its name."""
    for unit, name in ((1.0, "m"), (1e-3, "mm"), (1e-6, "µm")):
        if extent >= 0.999 * unit:
            return unit, name
    return 1e-9, "nm"


def draw_heat_lines(axes: Axes, mesh: tri.Triangulation, flux: np.ndarray) -> None:
    x, y = np.meshgrid(np.linspace(mesh.x.min(), mesh.x.max(), 300),
                       np.linspace(mesh.y.min(), mesh.y.max(), 300))
    u, v = (tri.LinearTriInterpolator(mesh, flux[:, d])(x, y) for d in range(2))
    axes.streamplot(x, y, u, v, color="0.15", linewidth=0.6, arrowsize=0.7, density=1.3)


def draw_interfaces(axes: Axes, mesh: tri.Triangulation, regions: np.ndarray) -> None:
    behind = mesh.neighbors
    triangle, edge = np.nonzero((behind >= 0) & (regions[behind] > regions[:, None]))
    ends = mesh.triangles[triangle[:, None], (edge[:, None] + [0, 1]) % 3]
    axes.add_collection(LineCollection(np.dstack([mesh.x[ends], mesh.y[ends]]), colors="black"))


def hottest_layer(solution: Solution) -> tuple[np.ndarray, int]:
    """The points near the plane across the thinnest axis through the hottest one."""
    points = solution.points
    extents = np.ptp(points, axis=0)
    axis = 2 - int(np.argmin(extents[::-1]))
    distance = np.abs(points[:, axis] - points[np.argmax(solution.fields["temperature"]), axis])
    reach = np.quantile(distance, 0.5 * len(points) ** (-1 / 3)) + 1e-6 * extents[axis]
    return distance <= reach, axis


def plot_field(axes: Axes, file: Path) -> None:
    solution = read_solution(file, with_jumps=True)
    unit, unit_name = length_unit(np.ptp(solution.points, axis=0).max())
    points, temperature = solution.points / unit, solution.fields["temperature"]

    if len(solution.triangles) > 0:
        shown = [0, 1]
        mesh = tri.Triangulation(points[:, 0], points[:, 1], solution.triangles)
        colors = axes.tripcolor(mesh, temperature, shading="gouraud", cmap="coolwarm")
        whole = read_solution(file)
        mesh = tri.Triangulation(*(whole.points[:, :2] / unit).T, whole.triangles)
        draw_interfaces(axes, mesh, whole.regions)
        if np.any(whole.fields["heat_flux"]):
            draw_heat_lines(axes, mesh, whole.fields["heat_flux"])
    else:
        layer, normal = hottest_layer(solution)
        shown = [d for d in range(3) if d != normal]
        colors = axes.scatter(*points[layer][:, shown].T, c=temperature[layer], cmap="coolwarm")
        axes.set_title(f"at the points near {AXIS_NAMES[normal]} = "
                       f"{points[layer, normal].mean():.3g} {unit_name}")

    bar = axes.figure.colorbar(colors, ax=axes, label="temperature (K)", shrink=0.8)
    bar.formatter.set_useOffset(False)
    axes.set_xlabel(f"{AXIS_NAMES[shown[0]]} ({unit_name})")
    axes.set_ylabel(f"{AXIS_NAMES[shown[1]]} ({unit_name})")
    width, height = np.ptp(points[:, shown], axis=0)
    if 0.1 < width / height < 10:
        axes.set_aspect("equal")
