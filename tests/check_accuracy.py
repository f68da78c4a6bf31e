"""Hold the error estimate, and Discretization/Accuracy, against problems with known answers.

Usage: check_accuracy.py [--accuracy SHARE] [--set "Entry=value"]... [PART OF A NAME]...

Without --accuracy, each problem is solved at a resolution that a user might try.
"""

import argparse
import csv
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from known_answers import ROOT, all_problems


def solve(problem, settings):
    """The summary, and the true error."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for file, text in {"case.prm": "", **problem.files}.items():
            (folder / file).write_text(text)
        options = [f"--set={key}={value}"
                   for key, value in {**problem.settings, **settings}.items()]
        done = subprocess.run([ROOT / "build" / "phonon-gsis", "case.prm", *options], cwd=folder,
                              capture_output=True, text=True)
        if arguments.show:
            print(done.stdout)
        assert done.returncode == 0, f"{problem.name}: {done.stderr}"
        summary = json.loads((folder / "output" / "summary.json").read_text())
        if isinstance(problem.answer, dict):
            with (folder / "output" / "history.csv").open() as table:
                signal = [float(row["signal"]) for row in csv.DictReader(table)]
            return summary, max(abs(signal[i] - x) for i, x in problem.answer.items()) / signal[0]
    value = summary["error_estimate"]["value"]
    if "phase" in summary:
        value *= np.exp(1j * np.radians(summary["phase"]["signal"]))
    return summary, abs(value / problem.answer - 1)


parser = argparse.ArgumentParser()
parser.add_argument("--accuracy", type=float)
parser.add_argument("--set", action="append", default=[])
parser.add_argument("--show", action="store_true", help="print each run's output")
parser.add_argument("names", nargs="*")
arguments = parser.parse_args()
problems = [problem for problem in all_problems()
            if not arguments.names or any(name in problem.name for name in arguments.names)]
if arguments.accuracy:
    problems = list({str(problem.settings) + str(problem.files): problem
                     for problem in problems}.values())

faults = {"too low": 0, "too high": 0, "no warning": 0, "missed": 0}
print(f"{'':32}   error estimate  directions modes space   seconds, for the error")
for problem in problems:
    settings = ({"Discretization/Accuracy": arguments.accuracy} if arguments.accuracy
                else problem.resolution)
    summary, error = solve(problem, {**settings, **dict(s.split("=", 1) for s in arguments.set)})
    estimate, seconds = summary["error_estimate"], summary["seconds"]
    least, most = error - 2 * problem.uncertainty, error + 2 * problem.uncertainty
    found = {"missed": least > arguments.accuracy} if arguments.accuracy else {
        "too low": least > 2 * estimate["total"],
        "too high": estimate["total"] > 5 * most + 0.002,
        "no warning": least > 0.02 and not any("may be off" in w for w in summary["warnings"])}
    for fault, is_there in found.items():
        faults[fault] += bool(is_there)
    print(f"{problem.name:32}{error:8.2%}{estimate['total']:9.2%}{estimate['directions']:10.2%}"
          f"{estimate['modes']:7.2%}{estimate['space']:7.2%}{seconds['total']:9.2f}"
          f"{seconds['estimate']:7.2f}  {', '.join(f for f in found if found[f])}", flush=True)

print(f"accuracy: {len(problems)} problems;", ", ".join(f"{n} {f}" for f, n in faults.items()))
sys.exit(int(max(faults["too low"], faults["too high"]) > 0.05 * len(problems)
             or faults["no warning"] + faults["missed"] > 0))
