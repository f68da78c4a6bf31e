"""Probe each NAME.vtu of a folder with ParaView at the points of NAME.csv.

Usage: pvpython probe_with_paraview.py FOLDER NUMBER_OF_FILES
"""

import csv
import pathlib
import sys

from paraview import servermanager, simple


def probe(reader, points):
    source = simple.PolyPointSource(Points=[c for p in points for c in p])
    resampled = simple.ResampleWithDataset(
        SourceDataArrays=reader, DestinationMesh=source,
        ComputeTolerance=0, Tolerance=1e-15)
    return servermanager.Fetch(resampled).GetPointData()


def largest_error(vtu):
    """The worst difference, relative to the field's range over the points."""
    with vtu.with_suffix(".csv").open() as table:
        rows = list(csv.DictReader(table))
    reader = simple.XMLUnstructuredGridReader(FileName=[str(vtu)])
    found = probe(reader, [[float(r[c]) for c in "xyz"] for r in rows])

    worst = 0.0
    for field in {row["field"] for row in rows}:
        array = found.GetArray(field)
        pairs = [(value, float(row[str(c)]))
                 for i, row in enumerate(rows) if row["field"] == field
                 for c, value in enumerate(array.GetTuple(i))]
        spread = max(p[1] for p in pairs) - min(p[1] for p in pairs)
        worst = max(worst, max(abs(a - b) for a, b in pairs) / spread)
    return worst


files = sorted(pathlib.Path(sys.argv[1]).glob("*.vtu"))
errors = {file.name: largest_error(file) for file in files}
for name, error in errors.items():
    print(f"{name}: {error:.1e}")

# ParaView holds the probe points in single precision.
passed = all(error < 1e-5 for error in errors.values())
sys.exit(0 if passed and len(files) == int(sys.argv[2]) else 1)
