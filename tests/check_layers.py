"""Check that each folder of the library includes only the folders before it."""

import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LAYERS = ["base", "material", "angle", "mesh", "fe", "kinetic", "synthetic", "iteration",
          "analysis", "output", "driver"]

faults = []
for top in (ROOT / "source", ROOT / "include" / "phonon_gsis"):
    for rank, layer in enumerate(LAYERS):
        for file in (top / layer).rglob("*.[ch]*"):
            includes = re.findall(r'#include ("|<phonon_gsis/)(\w+)/', file.read_text())
            for opening, folder in includes:
                if folder not in LAYERS[:rank + 1] or (opening == '"' and top.name != "source"):
                    faults.append(f"{file.relative_to(ROOT)} must not include from {folder}/")
print("\n".join(faults) or "The includes point one way.")
sys.exit(1 if faults else 0)
