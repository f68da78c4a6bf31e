// Task = contraction: the Fourier analysis at one wavelength.

#include <phonon_gsis/base/errors.h>

#include "acceleration/closure.h"
#include "acceleration/contraction.h"
#include "app/description.h"
#include "app/problem_parameters.h"
#include "app/task.h"
#include "output/summary.h"
#include "support/text.h"
#include "support/units.h"

namespace PhononGSIS::detail
{
  namespace
  {
    class ContractionTask : public Task
    {
    public:
      ContractionTask(const Parameters &prm, Log &log)
        : prm(prm)
        , material(read_material(prm, log))
        , tolerance(prm.number("Solver/Tolerance"))
        , wavelength(prm.length("Mesh/Length"))
      {
        if (material.crystal)
          throw InputError("Task",
                           "the Fourier analysis of the contraction is for "
                           "isotropic materials. Set Material/Anisotropy = "
                           "averaged, or give one speed.");
        require_closure(read_closure(prm), material);
      }

      void
      describe(bool /*in_detail*/, Log &log) const override
      {
        describe_material(material, prm.text("Material/Model"), log);
      }

      Outcome
      run(const OutputDirectory & /*directory*/, Log &log) override
      {
        const Contraction contraction =
          contraction_at(material, read_closure(prm), wavelength);
        log.print(concat("\n  Contraction at the wavelength ",
                         length_text(contraction.wavelength),
                         ", and the sweeps to reach ",
                         tolerance,
                         ':'));

        Json summary = summary_without_sweeps();
        for (const auto &[scheme, log_factor] :
             {std::pair<std::string, double>{"cis", contraction.log_cis},
              {"gsis", contraction.log_gsis}})
          {
            const double sweeps         = implied_sweeps(log_factor, tolerance);
            summary["rho_" + scheme]    = std::exp(log_factor);
            summary["sweeps_" + scheme] = sweeps;
            print_result(log,
                         scheme == "cis" ?
                           "  cis" :
                           "  gsis, " + prm.text("Solver/Closure") + " closure",
                         left_aligned(rounded(std::exp(log_factor), 10), 16) +
                           (std::isfinite(sweeps) ? exact(sweeps) + " sweeps" :
                                                    "diverges"));
          }
        summary["wavelength"] = contraction.wavelength;
        return {summary, ""};
      }

    private:
      const Parameters &prm;
      const Material    material;
      const double      tolerance, wavelength;
    };

    const bool registered = tasks().add(
      "contraction",
      nullptr,
      [](const Parameters &prm, const Resources & /*resources*/, Log &log) {
        return std::make_unique<ContractionTask>(prm, log);
      });
  } // namespace
} // namespace PhononGSIS::detail
