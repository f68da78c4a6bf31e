"""Check that each folder of the library includes only the folders before it."""

import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LAYERS = ["support", "input", "materials", "meshes", "discretization", "transport", "boundaries",
          "hdg", "acceleration", "solvers", "postprocess", "output", "library", "app"]

# Public headers may include only each other, and those are in angle brackets.
allowed = {ROOT / "source" / layer: LAYERS[:rank + 1] for rank, layer in enumerate(LAYERS)}
faults = [f"{folder.relative_to(ROOT)} is no known layer"
          for folder in (ROOT / "source").glob("*/") if folder.is_dir() and folder not in allowed]
for folder, layers in {**allowed, ROOT / "include": []}.items():
    for file in folder.rglob("*.[ch]*"):
        faults += [f"{file.relative_to(ROOT)} must not include from {other}/"
                   for other in re.findall(r'#include "(\w+)/', file.read_text())
                   if other not in layers]
print("\n".join(faults) or "The includes point one way.")
sys.exit(1 if faults else 0)
