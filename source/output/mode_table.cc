#include "materials/bulk_tensors.h"
#include "output/csv.h"
#include "output/mode_table.h"
#include "postprocess/bulk.h"
#include "support/text.h"

namespace PhononGSIS::detail
{
  namespace
  {
    std::string
    vector_text(const Vector3 &v)
    {
      return concat(
        '(', exact(v[0]), ", ", exact(v[1]), ", ", exact(v[2]), ')');
    }

    /** The further columns of a crystal. Its first row states what holds for all. */
    std::vector<std::pair<std::string, Csv::Cell>>
    crystal_cells(const Material &material,
                  const BulkMode &row,
                  const bool      is_first)
    {
      if (!material.crystal)
        return {};
      const auto once = [&](const std::string &text) {
        return is_first ? Csv::Cell(text) : Csv::Cell();
      };
      const Csv::Cell axes = once(vector_text(material.axes[0]) + ", " +
                                  vector_text(material.axes[1]));
      if (!row.phonon)
        return {{"stretch", once(vector_text(material.crystal->stretch))},
                {"axes", axes}};
      const Vector3 &v = row.phonon->velocity, &a = row.phonon->slowness;
      return {{"velocity_x", v[0]},
              {"velocity_y", v[1]},
              {"velocity_z", v[2]},
              {"slowness_x", a[0]},
              {"slowness_y", a[1]},
              {"slowness_z", a[2]},
              {"crystal_band", row.phonon->mode + 1.},
              {"axes", axes}};
    }
  } // namespace

  std::string
  mode_table_csv(const Material &material)
  {
    const std::vector<BulkMode> rows    = accumulate_conductivity(material);
    std::vector<std::string>    columns = {"branch",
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
                                           "frequency_high"};
    for (const auto &[name, cell] : crystal_cells(material, rows[0], true))
      columns.push_back(name);

    Csv table(columns);
    for (const BulkMode &row : rows)
      {
        const Mode            &mode  = row.mode;
        std::vector<Csv::Cell> cells = {
          mode.branch,
          mode.frequency,
          mode.heat_capacity,
          mode.velocity,
          1 / mode.resistive_rate,
          1 / mode.normal_rate,
          mode.slowness,
          mode.mean_free_path(),
          row.kappa,
          row.accumulated_kappa,
          material.reference_temperature,
          double(material.dimension),
          material.dimension == 2 ? Csv::Cell(material.thickness) : Csv::Cell(),
          mode.frequency_high > 0 ? Csv::Cell(mode.frequency_low) : Csv::Cell(),
          mode.frequency_high > 0 ? Csv::Cell(mode.frequency_high) :
                                    Csv::Cell()};
        for (const auto &[name, cell] :
             crystal_cells(material, row, &row == rows.data()))
          cells.push_back(cell);
        table.add_row(cells);
      }
    return table.text;
  }
} // namespace PhononGSIS::detail
