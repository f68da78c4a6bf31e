"""Check every file in prm/, and run it against the results that it states.

Usage: check_examples.py [--all]

A file that says it "Takes minutes" is solved only with --all.
"""

import csv
import json
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
EXPECTATION = re.compile(r"^# Expect: (?:point (\d+): )?(\S+) = (\S+) \+- (\S+)$", re.MULTILINE)


def run(*command):
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, f"{shlex.join(map(str, command))}: {done.stderr}"


def result(output, point, key):
    if point:
        with (output / "study.csv").open() as table:
            return float(list(csv.DictReader(table))[int(point) - 1][key])
    value = json.loads((output / "summary.json").read_text())
    for part in key.split("."):
        value = value[part]
    return value


def check(file, output):
    text = file.read_text()
    expectations = EXPECTATION.findall(text)
    assert text.startswith("# ") and "# Try:" in text, "it must say what it solves and what to try"
    assert 0 < len(expectations) == text.count("# Expect:"), "it must state its result"

    program = [ROOT / "build" / "phonon-gsis", file, "--set", f"Output/Directory={output}"]
    run(*program, "--check")
    for suggestion in re.findall(r'^#.*?((?:--set "[^"]*" ?)+)', text, re.MULTILINE):
        run(*program, *shlex.split(suggestion), "--check")
    if "Takes minutes" in text and "--all" not in sys.argv:
        return

    run(*program)
    for point, key, value, tolerance in expectations:
        found = result(output, point, key)
        assert abs(found - float(value)) <= float(tolerance), f"{key} is {found}, not {value}"
    run(ROOT / "scripts" / "phonon-gsis-plot", output)
    assert list(output.glob("*.png")), "nothing was plotted"


failed = 0
files = sorted((ROOT / "prm").glob("*.prm"))
for example in files:
    with tempfile.TemporaryDirectory() as folder:
        try:
            check(example, Path(folder))
            print(f"ok      {example.name}", flush=True)
        except AssertionError as error:
            print(f"FAILED  {example.name}: {error}", flush=True)
            failed += 1
print(f"examples: {len(files) - failed} passed, {failed} failed")
sys.exit(1 if failed else 0)
