"""The runs behind the paper's figures."""

import subprocess
from dataclasses import dataclass
from pathlib import Path

from phonon_gsis_plot.tables import Row, column, read_table

ROOT = Path(__file__).resolve().parents[2]
PAPER_CAP = 200_000

SCHEMES = {
    "gmres": ["Solver/Scheme=gsis-gmres"],
    "gsis": ["Solver/Scheme=gsis", "Solver/Closure=normal"],
    "cis": ["Solver/Scheme=cis"],
}
NOT_CONVERGED = 2


@dataclass
class Runner:
    directory: Path
    cis_seconds: float  # for each point; 0 lifts the limit
    settings: list[str]  # for every run

    def run(self, case: str, folder: str, settings: list[str], may_fail: bool = False) -> Path:
        output = self.directory / "runs" / folder
        command = [str(ROOT / "build" / "phonon-gsis"), str(ROOT / "prm" / f"paper_{case}.prm")]
        for setting in [*settings, *self.settings, f"Output/Directory={output}"]:
            command += ["--set", setting]
        print(f"Running {folder}", flush=True)
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        if done.returncode not in ((0, NOT_CONVERGED) if may_fail else (0,)):
            raise RuntimeError(f"{folder} failed. {done.stderr.strip()}")
        return output

    def study(self, case: str, folder: str, settings: list[str]) -> list[Row]:
        return read_table(self.run(case, folder, settings, may_fail=True) / "study.csv")

    def cis_cap(self, rows: list[Row]) -> int:
        """The sweeps that fit into the time allowed, judging by another scheme's.

        They are never fewer than that scheme's, or the bound would show nothing.
        """
        if self.cis_seconds == 0:
            return PAPER_CAP
        per_sweep = column(rows, "seconds.sweeps").sum() / column(rows, "sweeps").sum()
        return int(min(PAPER_CAP, max(self.cis_seconds / per_sweep, *column(rows, "sweeps"))))

    def all_schemes(self, case: str) -> dict[str, list[Row]]:
        """A case's study with each scheme."""
        studies: dict[str, list[Row]] = {}
        for scheme, settings in SCHEMES.items():
            cap = self.cis_cap(studies["gsis"]) if scheme == "cis" else PAPER_CAP
            studies[scheme] = self.study(
                case, f"{case}-{scheme}", [*settings, f"Solver/Maximum sweeps={cap}"])
        return studies
