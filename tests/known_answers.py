"""Problems whose main result is known from a closed form or from an independent code."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parent.parent
MATERIALS = ROOT / "prm" / "materials"


@dataclass
class Known:
    """The settings make the problem, and the resolution is what a user might try on it."""

    name: str
    settings: dict
    resolution: dict
    answer: object
    uncertainty: float = 1e-4
    files: dict = field(default_factory=dict)


def rule(n, end=1.0):
    x, weights = np.polynomial.legendre.leggauss(n)
    return end * (x + 1) / 2, end * weights / 2


def material(name):
    """Its settings, and each mode's C v and free path. Gray's is 1 um."""
    if name == "silicon":
        file = MATERIALS / "model_silicon.csv"
        c, v, tau = np.loadtxt(file, delimiter=",", skiprows=5, usecols=(0, 1, 2)).T
        return {"Material/Model": "table", "Material/File": file}, c * v, v * tau
    settings = {"Material/Model": "gray", "Material/Dimension": 2 if name == "sheet" else 3}
    return settings, np.array([1e9]), np.array([1e-6])


def channel(name, chords):
    """Chambers's formula for a channel along x with rough walls.

    The chords of the cross section come with their shares of its area, by azimuth about x.
    """
    _, fluxes, paths = material(name)
    angle, weights = rule(200, np.pi / 2)
    weights *= np.cos(angle)**2 * (2 / np.pi if name == "sheet" else np.sin(angle))
    lengths, shares = chords
    total = 0.0
    for flux, path in zip(fluxes, paths):
        depth = lengths[:, None] / (path * np.sin(angle))
        total += flux * path * shares @ (1 + np.expm1(-depth) / depth) @ weights
    return total


def film_chords(name, width):
    if name == "sheet":
        return np.array([width]), np.ones(1)
    t, weights = rule(300)
    return width / np.sin(np.pi / 2 * t**3), 3 * t**2 * weights


def square_chords(side):
    """Over 45 degrees of azimuth: chords from side to side, and shorter ones across the corners."""
    azimuth, weights = rule(30, np.pi / 4)
    t, parts = rule(30)
    longest, slope = side / np.cos(azimuth), np.tan(azimuth)
    lengths = np.concatenate([longest, np.outer(longest, t).ravel()])
    shares = np.concatenate([weights * (1 - slope),
                             np.outer(weights * slope, 2 * t * parts).ravel()])
    return lengths, shares * 4 / np.pi


def disc_chords(radius):
    angle, weights = rule(60, np.pi / 2)
    return 2 * radius * np.cos(angle), 4 / np.pi * np.cos(angle)**2 * weights


def resolution(degree=None, directions=None, levels=None, quadrature=None, **mesh):
    entries = {"Discretization/Degree": degree, "Discretization/Directions": directions,
               "Discretization/Polar levels": levels, "Discretization/Quadrature": quadrature}
    entries.update({"Mesh/" + key.capitalize(): value for key, value in mesh.items()})
    return {entry: value for entry, value in entries.items() if value is not None}


ALONG = {"Boundaries/Periodic": "left -> right: 1", "Boundaries/Diffuse": "bottom, top"}
ACROSS = {"Boundaries/Isothermal": "left: T0 + 0.5, right: T0 - 0.5",
          "Boundaries/Periodic": "bottom -> top"}
TENSOR = {"Mesh/Cell type": "tensor"}


def script(text, scale):
    return {"Mesh/Geometry": "file", "Mesh/File": "shape.geo", "Mesh/Scale": scale}, {
        "shape.geo": text}


def channels():
    for name, width, shape, tried in [
            ("gray", 1e-8, TENSOR, resolution(cells="1, 12")),
            ("gray", 1e-7, {}, resolution(2, cells="1, 8")),
            ("gray", 1e-6, TENSOR, resolution(1, 16, 2, cells="1, 4")),
            ("gray", 1e-5, TENSOR, resolution(2, cells="1, 4")),
            ("gray", 1e-4, {}, resolution(cells="1, 10")),
            ("silicon", 1e-8, TENSOR, resolution(2, 32, 4, "gauss", cells="1, 10", grading="0, 2")),
            ("silicon", 1e-7, {}, resolution(cells="2, 10")),
            ("silicon", 1e-6, TENSOR, resolution(1, 64, 3, cells="1, 6")),
            ("silicon", 1e-5, TENSOR, resolution(4, 24, 3, "gauss", cells="1, 4")),
            ("sheet", 1e-8, {}, resolution(cells="1, 10")),
            ("sheet", 1e-7, TENSOR, resolution(2, 96, cells="1, 8")),
            ("sheet", 1e-6, {}, resolution(1, 12, cells="2, 3")),
            ("sheet", 2e-5, TENSOR, resolution(3, 16, None, "gauss", cells="1, 3"))]:
        yield Known(f"{'ribbon' if name == 'sheet' else name + ' film'} {width:g}",
                    {**material(name)[0], **ALONG, **shape, "Mesh/Length": width}, tried,
                    channel(name, film_chords(name, width)))

    # The film of an ellipsoidal material is an isotropic one that is thicker.
    crystal = {"Material/Gray/Group velocity": "1000, 250, 1000", "Mesh/Length": 5e-8}
    yield Known("crystal film", {**material("gray")[0], **ALONG, **TENSOR, **crystal},
                resolution(2, cells="1, 8"), channel("gray", film_chords("gray", 2e-7)))

    for name, width, degrees, tried in [("sheet", 3e-8, 20, resolution(2)),
                                        ("sheet", 1e-6, 37, resolution(3, 16, None, "gauss")),
                                        ("silicon", 5e-8, 12, resolution(2, 48, 3)),
                                        ("gray", 3e-7, 61, resolution(1, 24, 2))]:
        mesh, files = script(f"""
            c = Cos({degrees} * Pi / 180); s = Sin({degrees} * Pi / 180);
            Point(1) = {{0, 0, 0}}; Point(2) = {{c, s, 0}};
            Point(3) = {{c - s, s + c, 0}}; Point(4) = {{-s, c, 0}};
            Line(1) = {{1, 2}}; Line(2) = {{2, 3}}; Line(3) = {{4, 3}}; Line(4) = {{1, 4}};
            Transfinite Curve{{1:4}} = 6;
            Curve Loop(1) = {{1, 2, -3, -4}}; Plane Surface(1) = {{1}};
            """, width)
        walls = {"Boundaries/Periodic": "4 -> 2: 1", "Boundaries/Diffuse": "1, 3"}
        yield Known(f"{name} channel at {degrees} degrees", {**material(name)[0], **mesh, **walls},
                    tried, channel(name, film_chords(name, width)), files=files)


def solids():
    solid = {"Dimension": 3, "Boundaries/Periodic": "left -> right: 1"}
    for name, side, shape, tried in [("gray", 1e-7, TENSOR, resolution(1, 16, 2, cells="1, 6, 6")),
                                     ("gray", 3e-6, {}, resolution(2, 12, 2, cells="1, 3, 3")),
                                     ("silicon", 5e-8, TENSOR, resolution(1, cells="1, 4, 4"))]:
        walls = {"Boundaries/Diffuse": "bottom, top, back, front", "Mesh/Length": side}
        yield Known(f"{name} wire {side:g}", {**material(name)[0], **solid, **shape, **walls},
                    tried, channel(name, square_chords(side)))

    membrane = {"Boundaries/Periodic": "left -> right: 1, bottom -> top", "Mesh/Length": 1e-7,
                "Boundaries/Diffuse": "back, front"}
    yield Known("membrane", {**material("gray")[0], **solid, **TENSOR, **membrane},
                resolution(2, 12, 2, cells="1, 1, 6"), channel("gray", film_chords("gray", 1e-7)))

    mesh, files = script("""
        SetFactory("OpenCASCADE"); Disk(1) = {0, 0, 0, 1}; Mesh.MeshSizeMax = 0.5;
        Extrude {0, 0, 0.5} {Surface{1}; Layers{1};}
        """, 5e-7)
    walls = {"Dimension": 3, "Boundaries/Periodic": "1 -> 3: 1", "Boundaries/Diffuse": "2"}
    yield Known("round wire", {**material("gray")[0], **mesh, **walls}, resolution(1, 16, 4),
                channel("gray", disc_chords(5e-7)), files=files)


def slabs():
    # Heaslet and Warming's shares of the ballistic flux; a thick slab's is from Milne's length.
    for thickness, share, tried in [(0.1, 0.9157, resolution(1, 8, 2, cells="2, 1")),
                                    (1, 0.5534, resolution(2, 12, 1, cells="2, 1")),
                                    (10, 4 / 3 / 11.42089, resolution(1, cells="3, 1")),
                                    (100, 4 / 3 / 101.42089, resolution(cells="10, 1"))]:
        yield Known(f"slab of {thickness} free paths",
                    {**material("gray")[0], **ACROSS, "Mesh/Length": 1e-6 * thickness}, tried,
                    250 * share * thickness)

    # These and the waves are from an independent one-dimensional solver.
    for first, second, conductance, flux, tried in [
            (1e-8, 1e-8, None, 5.7101e7, resolution(1, 8, 2, cells="2, 1")),
            (1e-7, 1e-7, None, 4.65148e7, resolution(2, 16, 2, cells="2, 1")),
            (1e-6, 1e-6, None, 1.94916e7, resolution(1, cells="3, 1")),
            (1e-4, 1e-4, None, 381860, resolution(2, cells="4, 1")),
            (2e-8, 1e-6, None, 4.12128e7, resolution(cells="6, 1")),
            (1e-5, 1e-5, 2e7, 2.95515e6, resolution(2, 16, 3, cells="2, 1"))]:
        layers = {"Mesh/Layers": f"heavy: {first}, light: {second}", **ACROSS, **TENSOR}
        for name in ("heavy", "light"):
            layers.update({f"Region {name}/Model": "table",
                           f"Region {name}/File": MATERIALS / f"model_{name}.csv"})
        if conductance:
            layers["Interfaces/Conductance"] = f"heavy -> light: {conductance}"
        yield Known(f"stack {first:g} + {second:g}", layers, tried, flux * (first + second))

    wave = {"Task": "harmonic", "Material/Model": "table", **ACROSS, **TENSOR,
            "Material/File": MATERIALS / "model_light.csv",
            "Boundaries/Isothermal": "left: T0 + 1, right: T0"}
    for length, frequency, amplitude, phase, tried in [
            (1e-6, 1e8, 0.335649, -43.0039, resolution(1, 16, 2, cells="3, 1")),
            (1e-7, 2e9, 0.33178, -47.084, resolution(2, 8, 2, cells="3, 1"))]:
        yield Known(f"wave of {frequency:g} Hz",
                    {**wave, "Mesh/Length": length, "Time/Frequency": frequency}, tried,
                    amplitude * np.exp(1j * np.radians(phase)))

    # From a solver in Fourier space: the amplitudes at 1, 2, 3, 5 and 8 ns.
    grating = {"Task": "transient", "Time/End": 8e-9, "Time/Outputs": 8, "Mesh/Length": 6e-6,
               "Time/Initial temperature": "T0 + cos(2 * pi * x / 6e-6)", **TENSOR,
               "Output/Signal": "sample: cos(2 * pi * x / 6e-6)", "Time/Write fields": "false",
               "Boundaries/Periodic": "left -> right, bottom -> top", "Material/Model": "gray"}
    course = {1: 0.871678, 2: 0.646094, 3: 0.446954, 5: 0.202746, 8: 0.0618281}
    yield Known("grating", grating, resolution(1, 8, 2, cells="4, 1"),
                {row: np.pi / 4 * value for row, value in course.items()}, 5e-4)


def devices():
    silicon, fluxes, paths = material("silicon")
    pores = {**silicon, "Mesh/Geometry": "file", "Mesh/File": ROOT / "meshes/square_with_hole.geo",
             "Boundaries/Periodic": "left -> right: 1, bottom -> top", "Boundaries/Diffuse": "hole"}

    # Monte Carlo in continuous angle, on the exact geometry.
    for scale, kappa, tried in [(2e-7, 51.84, resolution(2, 32, 3)),
                                (2e-7, 51.84, resolution(1, 48, 2)),
                                (2e-8, 14.70, resolution(2, 32, 3)),
                                (2e-8, 14.70, resolution(1, 128, 3))]:
        yield Known(f"pores {scale:g}, {tried['Discretization/Directions']} directions",
                    {**pores, "Mesh/Scale": scale}, tried, kappa, 1.5e-3)

    # Rayleigh's array, per area of solid.
    f = np.pi * 0.04
    yield Known("pores by Fourier's law", {**pores, **material("gray")[0], "Mesh/Scale": 0.04,
                                           "Material/File": ""}, resolution(2, 8, 2),
                1e3 / 3 * (1 - 2 * f / (1 + f - 0.3058 * f**4)) / (1 - f))

    # Monte Carlo gives the rise 2.5 nm below the peak, which is 0.03% higher.
    spot = {**silicon, **TENSOR, "Mesh/Length": 5e-7, "Boundaries/Isothermal": "bottom: T0",
            "Boundaries/Diffuse": "top", "Boundaries/Specular": "left, right",
            "Source/Heat generation": "2e17 * exp(-(x^2 + (y - 500e-9)^2) / (20e-9)^2)"}
    for name, tried in [("graded", resolution(2, 32, 3, "gauss", cells=16, grading="2, 2")),
                        ("uniform", resolution(2, 16, 2, cells=16))]:
        yield Known(f"hot spot, {name}", spot, tried, 6.508 / (20 * np.pi), 1.5e-3)

    # A wide heater on a block, by Fourier's law as a series of cosines.
    n = np.arange(1, 100) * np.pi
    block = {**material("gray")[0], "Mesh/Length": 0.04, "Boundaries/Isothermal": "bottom: T0",
             "Boundaries/Specular": "left, right",
             "Boundaries/Heat flux": "top: exp(-(x / 4 mm)^2)"}
    for degree, cells in [(1, 12), (2, 6), (3, 5)]:
        yield Known(f"heater at degree {degree}", block, resolution(degree, 8, 2, cells=cells),
                    3e-3 * (1 + 2 * np.sum(np.exp(-(0.05 * n)**2) * np.tanh(n) / n)), 3e-4)

    fin = {**silicon, "Dimension": 3, "Mesh/Geometry": "file", "Mesh/File": ROOT / "meshes/fin.geo",
           "Mesh/Scale": "1 nm", "Boundaries/Heat flux": "channel: 1e10",
           "Boundaries/Isothermal": "sink: T0", "Boundaries/Specular": "symmetry",
           "Boundaries/Diffuse": "oxide"}
    yield Known("fin", fin, resolution(1, 16, 3), 1.531e7, 1e-3)


def all_problems():
    return [*channels(), *solids(), *slabs(), *devices()]
