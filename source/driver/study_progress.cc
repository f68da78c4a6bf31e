#include "driver/study_progress.h"

namespace PhononGSIS::detail
{
  namespace
  {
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
          StudyTable::Row &row = results[in.index(1U << 30U)];
          for (std::size_t n = in.index(1U << 30U); n > 0; --n)
            {
              const std::string column = in.text();
              row.emplace_back(column, read_cell(in));
            }
        }
    });
  }

  void
  StudyProgress::save(const OutputDirectory &directory) const
  {
    RecordWriter out;
    for (const auto &[point, row] : results)
      {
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
