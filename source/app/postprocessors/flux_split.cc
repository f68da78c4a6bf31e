// The sample's mean heat flux by mode and by branch: mode_flux.csv,
// branch_flux.csv.

#include <phonon_gsis/driver/postprocessor.h>

namespace PhononGSIS::detail
{
  namespace
  {
    void
    write_split(const Problem &problem, const Results &results, Report &report)
    {
      const auto parts =
        !results.regions.empty() ?
          results.regions :
          std::map<std::string, Results::Region>{{"",
                                                  {problem.material.modes,
                                                   {},
                                                   results.mode_flux,
                                                   results.mode_kappa}}};
      const auto kappa_cell = [&](const double kappa) {
        return results.kappa_effective ? Report::Cell(kappa) : Report::Cell();
      };

      std::vector<std::string> columns = {"branch",
                                          "frequency",
                                          "mean_free_path",
                                          "heat_flux_x",
                                          "heat_flux_y",
                                          "heat_flux_z",
                                          "kappa_effective"};
      if (!results.regions.empty())
        columns.emplace_back("region");

      std::map<std::string, std::pair<Vector3, double>> branches;
      std::vector<std::vector<Report::Cell>>            rows;
      for (const auto &[name, part] : parts)
        for (std::size_t m = 0; m < part.modes.size(); ++m)
          {
            const Mode    &mode = part.modes[m];
            const Vector3 &flux = part.mode_flux[m];
            const double   kappa =
              results.kappa_effective ? part.mode_kappa[m] : 0;
            rows.push_back({mode.branch,
                            mode.frequency,
                            mode.mean_free_path(),
                            flux[0],
                            flux[1],
                            flux[2],
                            kappa_cell(kappa),
                            name});
            rows.back().resize(columns.size());
            branches[mode.branch].first += flux;
            branches[mode.branch].second += kappa;
          }
      report.add_table("mode_flux", columns, rows);
      if (branches.size() < 2)
        return;

      rows.clear();
      for (const auto &[name, sums] : branches)
        rows.push_back({name,
                        sums.first[0],
                        sums.first[1],
                        sums.first[2],
                        kappa_cell(sums.second)});
      report.add_table("branch_flux",
                       {"branch",
                        "heat_flux_x",
                        "heat_flux_y",
                        "heat_flux_z",
                        "kappa_effective"},
                       rows);
    }

    const bool registered = postprocessors().add(
      "flux split",
      nullptr,
      [](const Parameters &prm, const Problem &problem) -> Postprocessor {
        // A wave's fluxes are complex.
        if (prm.text("Task") == "harmonic")
          return nullptr;
        return [&](const Results &results, Report &report) {
          write_split(problem, results, report);
        };
      });
  } // namespace
} // namespace PhononGSIS::detail
