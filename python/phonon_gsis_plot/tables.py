"""The CSV files of an output directory."""

import csv
from pathlib import Path

import numpy as np

Row = dict[str, str]


def read_table(file: Path) -> list[Row]:
    with file.open(newline="", encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


def column(rows: list[Row], name: str) -> np.ndarray:
    """A column's numbers, with NaN for an empty cell."""
    return np.array([float(row.get(name) or "nan") for row in rows])


def is_numeric(rows: list[Row], name: str) -> bool:
    try:
        return bool(np.isfinite(column(rows, name)).any())
    except ValueError:
        return False


def grouped(rows: list[Row], names: list[str]) -> dict[tuple[str, ...], list[Row]]:
    """The rows by their values in these columns, in order of appearance."""
    groups: dict[tuple[str, ...], list[Row]] = {}
    for row in rows:
        groups.setdefault(tuple(row[name] for name in names), []).append(row)
    return groups


def varied_entries(rows: list[Row]) -> list[str]:
    """In study.csv these stand between the columns point and converged."""
    names = list(rows[0])
    return names[1:names.index("converged")]
