#include <phonon_gsis/base/errors.h>

#include "app/problem_parameters.h"
#include "app/solve_checkpoints.h"
#include "app/study_progress.h"
#include "meshes/mesh_file.h"
#include "support/text.h"

namespace PhononGSIS::detail
{
  namespace
  {
    /** A point's checksum is stored as one more column of its results. */
    const std::string inputs_column = "checksum of the inputs";

    /**
     * What was made of the files counts, since a folder, a lattice beside a
     * file or a script's Include may all have gone into it. The parameters are
     * a copy, so that none counts as used.
     */
    std::optional<double>
    checksum_of_inputs(const Parameters &point, const Resources &resources)
    {
      const Parameters      prm(point);
      Log                   silent;
      std::optional<double> sum;
      if (!prm.text("Material/File").empty())
        sum = checksum_of(read_material(prm, silent));
      for (const Problem::Region &region : read_regions(prm, silent))
        sum = sum.value_or(0) + checksum_of(region.material);
      if (!find_name(prm.text("Task"), {"bulk", "contraction"}) &&
          prm.text("Mesh/Geometry") == "file")
        sum =
          sum.value_or(0) +
          checksum_of(make_on_first_rank(resources.ranks,
                                         [&] {
                                           return read_mesh(read_mesh_file(prm),
                                                            silent,
                                                            resources.cache);
                                         }),
                      resources.ranks);
      return sum;
    }

    void
    write_cell(const Csv::Cell &cell, RecordWriter &out)
    {
      out.add(cell.index());
      if (const bool *const flag = std::get_if<bool>(&cell))
        out.add(*flag ? 1 : 0);
      else if (const double *const number = std::get_if<double>(&cell))
        out.add(*number);
      else if (const std::string *const text = std::get_if<std::string>(&cell))
        out.add(*text);
    }

    Csv::Cell
    read_cell(RecordReader &in)
    {
      switch (in.index(3))
        {
          case 1:
            return in.number() != 0;
          case 2:
            return in.number();
          case 3:
            return in.text();
          default:
            return {};
        }
    }
  } // namespace

  StudyProgress::StudyProgress(const Parameters &prm)
  {
    // These may change between a study and its resumption, as no result depends
    // on them.
    const auto counts = [&](const std::string &entry) {
      for (const char *const free : {"Output/Directory",
                                     "Output/Checkpoint interval",
                                     "Solver/Maximum sweeps",
                                     "Solver/Direction groups",
                                     "Solver/Trace solver"})
        if (entry == free)
          return false;
      return true;
    };
    identity = {
      {"parameters or input files", checksum_of_entries(prm, counts)}};
  }

  bool
  StudyProgress::load(const OutputDirectory &directory)
  {
    return read_checkpoint(directory, identity, [&](RecordReader &in) {
      while (!in.at_end())
        {
          const std::size_t point = in.index(1U << 30U);
          StudyTable::Row  &row   = results[point];
          for (std::size_t n = in.index(1U << 30U); n > 0; --n)
            {
              const std::string column = in.text();
              const Csv::Cell   cell   = read_cell(in);
              if (column == inputs_column &&
                  std::holds_alternative<double>(cell))
                inputs[point] = std::get<double>(cell);
              else
                row.emplace_back(column, cell);
            }
        }
    });
  }

  void
  StudyProgress::note_inputs(const std::size_t point,
                             const Parameters &own,
                             const Resources  &resources)
  {
    if (const std::optional<double> sum = checksum_of_inputs(own, resources))
      inputs[point] = *sum;
  }

  void
  StudyProgress::require_same_inputs(const std::size_t      point,
                                     const Parameters      &own,
                                     const Resources       &resources,
                                     const OutputDirectory &directory) const
  {
    if (inputs.count(point) > 0 &&
        checksum_of_inputs(own, resources) != inputs.at(point))
      throw InputError(
        concat((directory.path() / checkpoint_name).string(),
               ": it belongs to another problem: the input files of point ",
               point + 1,
               " have changed. Run without --resume to start afresh."));
  }

  void
  StudyProgress::save(const OutputDirectory &directory) const
  {
    RecordWriter out;
    for (auto [point, row] : results)
      {
        if (inputs.count(point) > 0)
          row.emplace_back(inputs_column, inputs.at(point));
        out.add(point);
        out.add(row.size());
        for (const auto &[column, cell] : row)
          {
            out.add(column);
            write_cell(cell, out);
          }
      }
    directory.write(checkpoint_name, seal_checkpoint(identity, out.bytes));
  }
} // namespace PhononGSIS::detail
