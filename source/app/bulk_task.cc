// Task = bulk: the properties of the unbounded material.

#include "app/description.h"
#include "app/problem_parameters.h"
#include "app/task.h"
#include "materials/bulk_tensors.h"
#include "materials/coefficients.h"
#include "output/mode_table.h"
#include "output/summary.h"
#include "support/text.h"
#include "support/units.h"

namespace PhononGSIS::detail
{
  namespace
  {
    /** As the paper gives them: for a sheet, per area. */
    std::vector<std::pair<std::string, double>>
    paper_coefficients(Material material)
    {
      for (Mode &mode : material.modes)
        mode.heat_capacity *= material.dimension == 2 ? material.thickness : 1;
      const NormalCoefficients c(material);
      return {{"C_V", c.C_V},
              {"C_tau_R", c.C_tau_R},
              {"C_tau_N", c.C_tau_N},
              {"C1_tau_N", c.C1_tau_N},
              {"C1_tau_R", c.C1_tau_R},
              {"C_vk", c.C_vk},
              {"C_k", c.C_k},
              {"kappa_N", c.kappa_N},
              {"eta", c.eta},
              {"mu1_N", c.mu1_N},
              {"mu2_N", c.mu2_N},
              {"gamma", c.gamma}};
    }

    class BulkTask : public Task
    {
    public:
      BulkTask(const Parameters &prm, Log &log)
        : model(prm.text("Material/Model"))
        , material(read_material(prm, log))
      {}

      void
      describe(bool /*in_detail*/, Log &log) const override
      {
        describe_material(material, model, log);
      }

      Outcome
      run(const OutputDirectory &directory, Log &log) override
      {
        Json       summary = summary_without_sweeps();
        const auto report  = [&](const std::string &key,
                                const std::string &label,
                                const double       value,
                                const std::string &unit) {
          summary[key] = value;
          print_result(log,
                       label,
                       std::isfinite(value) ? rounded(value, 7) + ' ' + unit :
                                               "infinite");
        };

        const BulkTensors bulk(material);
        const auto        mean = [&](const Tensor3 &tensor) {
          return tensor.trace() / material.dimension;
        };
        log.print("");
        report("kappa_bulk",
               "Bulk conductivity",
               mean(bulk.conductivity()),
               "W/(m K)");
        report("kappa_smrt", "  by free flights", mean(bulk.kappa), "W/(m K)");
        report("kappa_collective",
               "  by the drift",
               mean(bulk.collective_conductivity()),
               "W/(m K)");
        summary["kappa_tensor"]      = json_of(bulk.conductivity());
        summary["kappa_smrt_tensor"] = json_of(bulk.kappa);
        if (material.crystal)
          {
            print_tensor(log, "Conductivity tensor", bulk.conductivity());
            print_tensor(log, "  by free flights", bulk.kappa);
          }
        report("heat_capacity",
               "Heat capacity",
               heat_capacity(material),
               "J/(m^3 K)");
        report("ballistic_conductance",
               "Ballistic conductance",
               ballistic_flux_scale(averaged(material)) *
                 inflow_share(material),
               "W/(m^2 K)");
        report("mean_relaxation_length",
               "Mean relaxation length",
               mean_relaxation_length(averaged(material)),
               "m");
        directory.write("modes.csv", mode_table_csv(material));

        // The paper's expansion is for isotropic materials.
        if (material.crystal)
          return {summary, ""};
        log.print(concat("\n  Transport coefficients, in SI units",
                         material.dimension == 2 ? " and per area:" : ":"));
        for (const auto &[name, value] : paper_coefficients(material))
          {
            summary["coefficients"][name] = value;
            print_result(log,
                         "  " + name,
                         std::isfinite(value) ?
                           rounded(value, 4) :
                           "undefined without normal scattering");
          }
        return {summary, ""};
      }

    private:
      const std::string model;
      const Material    material;
    };

    const bool registered = tasks().add(
      "bulk",
      nullptr,
      [](const Parameters &prm, const Resources & /*resources*/, Log &log) {
        return std::make_unique<BulkTask>(prm, log);
      });
  } // namespace
} // namespace PhononGSIS::detail
