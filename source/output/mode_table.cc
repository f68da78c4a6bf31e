#include "output/csv.h"
#include "output/mode_table.h"
#include "postprocess/bulk.h"

namespace PhononGSIS::detail
{
  std::string
  mode_table_csv(const Material &material)
  {
    Csv table({"branch",
               "frequency",
               "heat_capacity",
               "velocity",
               "resistive_time",
               "normal_time",
               "slowness",
               "mean_free_path",
               "kappa",
               "kappa_accumulated",
               "temperature",
               "dimension",
               "thickness",
               "frequency_low",
               "frequency_high"});
    for (const auto &[mode, kappa, accumulated] :
         accumulate_conductivity(material))
      table.add_row(
        {mode.branch,
         mode.frequency,
         mode.heat_capacity,
         mode.velocity,
         1 / mode.resistive_rate,
         1 / mode.normal_rate,
         mode.slowness,
         mode.mean_free_path(),
         kappa,
         accumulated,
         material.reference_temperature,
         double(material.dimension),
         material.dimension == 2 ? Csv::Cell(material.thickness) : Csv::Cell(),
         mode.frequency_high > 0 ? Csv::Cell(mode.frequency_low) : Csv::Cell(),
         mode.frequency_high > 0 ? Csv::Cell(mode.frequency_high) :
                                   Csv::Cell()});
    return table.text;
  }
} // namespace PhononGSIS::detail
