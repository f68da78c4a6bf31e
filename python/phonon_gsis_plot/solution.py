"""Reads the VTU files that PhononGSIS writes, with NumPy alone."""

import base64
import zlib
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

TRIANGLES = (5, 69)
QUADRILATERALS = (9, 70)


def decode(array: ElementTree.Element) -> np.ndarray:
    text = (array.text or "").strip()
    n_blocks = int(np.frombuffer(base64.b64decode(text[:8])[:4], "<u4")[0])
    header_length = 4 * -(-4 * (3 + n_blocks) // 3)
    sizes = np.frombuffer(base64.b64decode(text[:header_length]), "<u4")[3:]
    packed = base64.b64decode(text[header_length:])
    ends = np.cumsum(sizes, dtype=int)
    data = b"".join(zlib.decompress(packed[end - size:end]) for size, end in zip(sizes, ends))
    values = np.frombuffer(data, array.attrib["type"].lower())
    n_components = int(array.get("NumberOfComponents", 1))
    return values.reshape(-1, n_components) if n_components > 1 else values


def triangle_lattice(k: int) -> list[tuple[int, int]]:
    """The indices of a Lagrange triangle's points, in VTK's order."""
    if k <= 0:
        return [(0, 0)] if k == 0 else []
    inner = range(1, k)
    return ([(0, 0), (k, 0), (0, k)] + [(i, 0) for i in inner] + [(k - i, i) for i in inner]
            + [(0, k - i) for i in inner] + [(i + 1, j + 1) for i, j in triangle_lattice(k - 3)])


def quadrilateral_lattice(k: int) -> list[tuple[int, int]]:
    inner = range(1, k)
    return ([(0, 0), (k, 0), (k, k), (0, k)] + [(i, 0) for i in inner] + [(k, i) for i in inner]
            + [(i, k) for i in inner] + [(0, i) for i in inner]
            + [(i, j) for j in inner for i in inner])


def subtriangles(vtk_type: int, n_points: int) -> np.ndarray:
    """Flat triangles between the points of one cell."""
    make = triangle_lattice if vtk_type in TRIANGLES else quadrilateral_lattice
    lattice = next(make(k) for k in range(1, 5) if len(make(k)) == n_points)
    index = {point: n for n, point in enumerate(lattice)}
    candidates = [corners for i, j in lattice
                  for corners in ([(i, j), (i + 1, j), (i, j + 1)],
                                  [(i + 1, j), (i + 1, j + 1), (i, j + 1)])]
    return np.array([[index[c] for c in corners] for corners in candidates
                     if all(c in index for c in corners)])


@dataclass
class Solution:
    """The fields at their points. Those that cells share are merged."""

    points: np.ndarray
    fields: dict[str, np.ndarray]
    triangles: np.ndarray  # empty in 3D
    regions: np.ndarray  # of each triangle


def read_piece(file: Path) -> Solution:
    piece = ElementTree.parse(file).getroot()
    arrays = {a.attrib["Name"]: decode(a) for a in piece.iterfind(".//Piece//DataArray")}
    sizes = np.diff(arrays["offsets"], prepend=0)
    triangles = [np.empty((0, 3), int)]
    regions = np.repeat(arrays.get("region", np.zeros(len(sizes))), sizes)
    for vtk_type in set(arrays["types"]) & {*TRIANGLES, *QUADRILATERALS}:
        chosen = arrays["types"] == vtk_type
        starts = (arrays["offsets"] - sizes)[chosen]
        pattern = subtriangles(vtk_type, sizes[chosen][0])
        triangles.append((starts[:, None, None] + pattern).reshape(-1, 3))
    names = [a.attrib["Name"] for a in piece.iterfind(".//PointData/DataArray")]
    fields = {name: arrays[name] for name in names} | {"region": regions}
    corners = np.vstack(triangles)
    return Solution(arrays["Points"], fields, corners, regions[corners[:, 0]])


def read_solution(file: Path, with_jumps: bool = False) -> Solution:
    """Read solution.vtu, or solution.pvtu with its pieces.

    With jumps, each region keeps its own points at an interface.
    """
    files = [file]
    if file.suffix == ".pvtu":
        files = [file.parent / piece.attrib["Source"]
                 for piece in ElementTree.parse(file).iterfind(".//Piece")]
    pieces = [read_piece(name) for name in files]
    points = np.vstack([piece.points for piece in pieces])
    starts = np.cumsum([0] + [len(piece.points) for piece in pieces])
    triangles = np.vstack([piece.triangles + start for piece, start in zip(pieces, starts)])

    places = np.round(points / np.ptp(points, axis=0).max() * 1e10 + 0.123)
    if with_jumps:
        places = np.column_stack([places, np.concatenate([p.fields["region"] for p in pieces])])
    _, first, merged, counts = np.unique(
        places, axis=0, return_index=True, return_inverse=True, return_counts=True)
    merged = merged.ravel()
    fields = {}
    for name in pieces[0].fields:
        values = np.concatenate([piece.fields[name] for piece in pieces])
        sums = np.zeros((len(first),) + values.shape[1:])
        np.add.at(sums, merged, values)
        fields[name] = (sums.T / counts).T
    return Solution(points[first], fields, merged[triangles],
                    np.concatenate([piece.regions for piece in pieces]))
