"""Run everything, and write the figures and tables.md."""

import argparse
import json
import sys
from pathlib import Path

from phonon_gsis_plot.tables import read_table

from . import figures, tables
from .runs import SCHEMES, Runner


def field_solutions(runner: Runner, cis_cap: int) -> dict[str, Path]:
    solutions = {}
    for case in ("iso4", "cavity"):
        for scheme in ("cis", "gmres"):
            settings = [*SCHEMES[scheme], "Study/Vary="]
            if scheme == "cis":
                settings.append(f"Solver/Maximum sweeps={cis_cap}")
            output = runner.run(case, f"{case}-field-{scheme}", settings, may_fail=scheme == "cis")
            summary = json.loads((output / "summary.json").read_text())
            state = "" if summary["converged"] else ", NOT CONVERGED"
            title = f"{case}, {figures.STYLES[scheme][0]}: {summary['sweeps']} sweeps{state}"
            solutions[title] = output / "solution.vtu"
    return solutions


def reproduce(runner: Runner) -> bool:
    """Returns whether every accelerated run converged."""
    bulk = json.loads((runner.run("coefficients", "coefficients", []) / "summary.json").read_text())
    contraction = read_table(runner.run("contraction", "contraction", []) / "study.csv")
    curves = runner.study("contraction", "contraction-curves", [
        "Study/Vary=Solver/Closure: normal, combined; Mesh/Length: logspace(1 nm, 10 mm, 71)"])
    cases = {case: runner.all_schemes(case) for case in figures.TITLES}

    pictures = {
        "contraction": figures.contraction_figure(curves),
        "bulk_conductivity": figures.bulk_figure(runner.study("a", "a", [])),
        "conductivity": figures.benchmark_figure(cases, "kappa_effective"),
        "sweeps": figures.benchmark_figure(cases, "sweeps"),
        "wall_time": figures.benchmark_figure(cases, "seconds.total"),
        "fields": figures.field_figure(
            field_solutions(runner, runner.cis_cap(cases["iso4"]["gsis"]))),
        "iso4_sizes": figures.size_figure(cases["iso4"]),
    }
    for name, figure in pictures.items():
        figure.savefig(runner.directory / f"{name}.png", dpi=110)
    (runner.directory / "tables.md").write_text(
        tables.coefficient_table(bulk["coefficients"]) + tables.contraction_table(contraction)
        + tables.scheme_table(cases), encoding="utf-8")
    return all(figures.converged(runs[scheme]).all()
               for runs in cases.values() for scheme in ("gmres", "gsis"))


def main() -> int:
    parser = argparse.ArgumentParser(prog="reproduce-paper", description=__doc__)
    parser.add_argument("directory", type=Path, nargs="?", default=Path("output-paper"))
    parser.add_argument("--all", action="store_true",
                        help="run CIS up to the paper's 200,000 sweeps, which takes hours")
    parser.add_argument("--cis-seconds", type=float, default=2, metavar="SECONDS",
                        help="otherwise, stop CIS after about this long at each point (default 2)")
    parser.add_argument("--set", action="append", default=[], metavar="ENTRY=VALUE",
                        help="a setting for every run")
    options = parser.parse_args()

    try:
        complete = reproduce(
            Runner(options.directory, 0 if options.all else options.cis_seconds, options.set))
    except (OSError, RuntimeError) as error:
        print(f"Error: {error}", file=sys.stderr)
        return 3
    print(f"The figures and tables.md are in {options.directory}.")
    if not complete:
        print("Error: an accelerated run did not converge; see tables.md.", file=sys.stderr)
    return 0 if complete else 2


sys.exit(main())
