// Against GiftBTE on its own examples, which lie beside its program.

#include "benchmark.h"
#include "input/text_file.h"
#include "support/temporary_directory.h"
#include "support/text.h"

#include <fstream>
#include <iostream>

namespace PhononGSIS::Benchmark
{
  using namespace detail;
  namespace fs = std::filesystem;

  namespace
  {
    /** A copy of an example, as far below the peer's materials as the original. */
    fs::path
    copy_example(const fs::path    &binary,
                 const std::string &example,
                 const fs::path    &root)
    {
      fs::path folder = root / "examples" / example;
      fs::create_directories(folder);
      fs::copy(binary.parent_path() / "examples" / example,
               folder,
               fs::copy_options::recursive);
      fs::create_directory_symlink(binary.parent_path() / "materials",
                                   root / "materials");
      return folder;
    }

    /** Row i of its tables is one frequency, and rows of ones are padding. */
    std::string
    table_with_frequencies(const fs::path &bands, const fs::path &table)
    {
      std::ofstream out(table);
      out << "velocity,resistive_time,heat_capacity,frequency_low,frequency_"
             "high\n";
      unsigned int row = 0;
      for (const std::string &line : read_lines(bands))
        if (std::string v, tau, C; std::istringstream(line) >> v >> tau >> C &&
                                   ++row > 0 && std::stod(tau) != 1)
          out << join({v, tau, C, std::to_string(row - 1), std::to_string(row)})
              << '\n';
      return table;
    }

    void
    compare_interface(const fs::path &binary)
    {
      const TemporaryDirectory root;
      const fs::path folder = copy_example(binary, "interface/20nm", root.path),
                     bands  = root.path / "materials" / "DATABASE";
      const Cost peer       = run_command({binary}, folder);
      const Run  ours       = best_run(
        2,
        "film_cross_plane",
        {"Region 1/Model=table",
                "Region 1/File=" + table_with_frequencies(bands / "Ge" / "Ge_ran.dat",
                                                   root.path / "Ge.csv"),
                "Region 2/Model=table",
                "Region 2/File=" + table_with_frequencies(bands / "Si" / "Si_ran.dat",
                                                   root.path / "Si.csv"),
                "Mesh/Geometry=file",
                "Mesh/File=" + (folder / "input" / "tworegin_2D_y.mphtxt").string(),
                "Mesh/Scale=20 nm",
                "Boundaries/Isothermal=1: 301, 4: 300",
                "Boundaries/Specular=0, 2, 5, 6",
                "Boundaries/Periodic=",
                "Discretization/Degree=1",
                "Discretization/Directions=16",
                "Discretization/Polar levels=4",
                "Solver/Tolerance=1e-6",
                "Output/Probes="});
      report("Germanium on silicon, same mesh: GiftBTE", peer.seconds, "s");
      report("  ours",
             ours.seconds,
             concat("s, ",
                    ours["sweeps"],
                    " sweeps, ",
                    rounded(ours["heat_flow.1"] / 20e-9),
                    " W/m^2"));
      report_at_least("  ratio of the whole processes' times",
                      peer.seconds / ours.seconds,
                      50);
    }
  } // namespace

  void
  measure_peer_examples(const fs::path &binary)
  {
    if (binary.empty())
      {
        std::cout << "Skipped: it needs --giftbte, in a folder with its "
                     "examples/ and materials/.\n";
        return;
      }
    compare_interface(binary);
  }
} // namespace PhononGSIS::Benchmark
