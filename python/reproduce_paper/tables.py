"""The paper's tables in Markdown, its printed values beside ours."""

import numpy as np

from phonon_gsis_plot.tables import Row, column

from .figures import TITLES, Studies, converged

COEFFICIENTS = {
    "C_V": 3.426e-4, "C_tau_R": 1.610e7, "C_tau_N": 4.837e7, "C1_tau_N": 1.463e1,
    "C1_tau_R": 3.633e-1, "C_vk": 5.273e-4, "C_k": 1.508e-11, "kappa_N": 1.250e-6,
    "eta": 1.901e-4, "mu1_N": 7.207e-13, "mu2_N": 1.712e-12, "gamma": -4.204e-10,
}
CONTRACTION = [(0.1770, 0.1769), (0.9596, 0.9290), (0.9843, 0.5876), (0.9851, 0.5886),
               (0.9936, 0.4143), (0.9992, 0.4088), (0.9999, 0.4089), (1.0, 0.4089), (1.0, 0.4089)]


def markdown(title: str, header: list[str], rows: list[list[str]]) -> str:
    lines = ["| " + " | ".join(row) + " |\n" for row in [header, ["---"] * len(header), *rows]]
    return f"## {title}\n\n" + "".join(lines) + "\n"


def coefficient_table(ours: dict[str, float]) -> str:
    return markdown("Transport coefficients at 300 K", ["Coefficient", "Paper", "PhononGSIS"],
                    [[name, f"{value:.3e}", f"{ours[name]:.3e}"]
                     for name, value in COEFFICIENTS.items()])


def contraction_table(rows: list[Row]) -> str:
    return markdown(
        "Contraction factors, and the sweeps for ten digits",
        ["Wavelength (µm)", "CIS, paper", "CIS", "GSIS, paper", "GSIS",
         "CIS sweeps", "GSIS sweeps"],
        [[f"{float(row['Mesh/Length']) * 1e6:g}", f"{cis:.4f}", f"{float(row['rho_cis']):.4f}",
          f"{gsis:.4f}", f"{float(row['rho_gsis']):.4f}", row["sweeps_cis"], row["sweeps_gsis"]]
         for row, (cis, gsis) in zip(rows, CONTRACTION)])


def most_sweeps(rows: list[Row]) -> str:
    return ("" if converged(rows).all() else "over ") + f"{column(rows, 'sweeps').max():.0f}"


def largest_difference(rows: list[Row], reference: list[Row]) -> str:
    both = converged(rows) & converged(reference)
    ratio = column(rows, "kappa_effective") / column(reference, "kappa_effective")
    return f"{np.abs(ratio - 1)[both].max():.1e} ({both.sum()} points)" if both.any() else "-"


def scheme_table(cases: dict[str, Studies]) -> str:
    return markdown(
        "The most sweeps of any point, and the largest difference in conductivity from GMRES",
        ["Case", "Points", "GMRES", "GSIS as published", "CIS", "GSIS differs", "CIS differs"],
        [[TITLES[case], str(len(runs["gmres"])),
          *(most_sweeps(runs[scheme]) for scheme in ("gmres", "gsis", "cis")),
          *(largest_difference(runs[scheme], runs["gmres"]) for scheme in ("gsis", "cis"))]
         for case, runs in cases.items()])
