"""Run the parameter files of the first release, and compare with the results that it gave."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

RELEASED = Path(__file__).resolve().parent / "released"
PROGRAM = RELEASED.parent.parent / "build" / "phonon-gsis"
TOLERANCE = 1e-8

# That release sampled a heat source, where it is now integrated. Its hot spot got 62.8318238 W/m,
# which is 5e-7 short of the closed form, 20 pi, and all its results are off by as much.
CORRECTED = {"hot_spot": 1e-6}


def differences(found, expected, tolerance, key="", scale=0.0):
    """Heat flows are measured against the largest, and temperatures against their range."""
    if isinstance(expected, dict):
        if key.endswith("heat_flow"):
            scale = max(map(abs, expected.values()))
        if key.endswith("temperature"):
            scale = expected["max"] - expected["min"]
        for name, value in expected.items():
            yield from differences(found.get(name), value, tolerance, f"{key}.{name}", scale)
    elif isinstance(expected, float) or (scale and found is not None):
        if not abs(found - expected) <= tolerance * (scale or abs(expected)):
            yield f"{key[1:]} is {found}, not {expected}"
    elif found != expected:
        yield f"{key[1:]} is {found}, not {expected}"


failed = 0
results = json.loads((RELEASED / "results.json").read_text())
for case, released in results.items():
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([PROGRAM, RELEASED / "prm" / f"{case}.prm", "--set=Study/Vary=",
                        "--set=Solver/Tolerance=1e-11", f"--set=Output/Directory={folder}"],
                       check=True, stdout=subprocess.DEVNULL)
        summary = json.loads(Path(folder, "summary.json").read_text())
    faults = list(differences(summary, released, CORRECTED.get(case, TOLERANCE)))
    print(f"FAILED  {case}: {'; '.join(faults)}" if faults else f"ok      {case}", flush=True)
    failed += bool(faults)
print(f"released files: {len(results) - failed} passed, {failed} failed")
sys.exit(1 if failed else 0)
