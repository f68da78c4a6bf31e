// Against GiftBTE on its own examples, which lie beside its program.

#include "benchmark.h"
#include "input/text_file.h"
#include "support/constants.h"
#include "support/temporary_directory.h"
#include "support/text.h"

#include <algorithm>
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
      const Run ours        = best_run(
        1,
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

      // It takes too long to wait for, so it is stopped well beyond the target.
      const Cost peer =
        run_command({"sh",
                     "-c",
                     "timeout \"$1\" \"$0\"; s=$?; [ $s = 0 ] || [ $s = 124 ]",
                     binary,
                     concat(60 * ours.seconds)},
                    folder);
      report("Germanium on silicon, same mesh: GiftBTE",
             peer.seconds,
             peer.seconds < 60 * ours.seconds ? "s" : "s, unfinished");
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

    /**
     * A gray grating's amplitude at 0, h, 2 h, ..., with the time in units of
     * tau. With K(t) = exp(-t) sin(q l t) / (q l t), it solves A = K + K * A;
     * here by trapezoids.
     */
    std::vector<double>
    grating_amplitudes(const double       q_l,
                       const double       h,
                       const unsigned int n_steps)
    {
      std::vector<double> kernel = {1}, amplitudes = {1};
      for (unsigned int n = 1; n <= n_steps; ++n)
        {
          kernel.push_back(std::exp(-h * n) * std::sin(q_l * h * n) /
                           (q_l * h * n));
          double sum = kernel[n] / 2;
          for (unsigned int j = 1; j < n; ++j)
            sum += kernel[n - j] * amplitudes[j];
          amplitudes.push_back((kernel[n] + h * sum) / (1 - h / 2));
        }
      return amplitudes;
    }

    /**
 * The public GiftBTE declines the initial temperatures of its own example. So
 * it takes the example's mesh, directions and step, with a warm wall in their
 * place: that gives its time but not its error. Both stop after 4,000 of its
 * steps, when a tenth of the grating is left.
 */
    void
    compare_grating(const fs::path &binary)
    {
      const TemporaryDirectory root;
      const fs::path folder  = copy_example(binary, "TTG/2pikn=1", root.path);
      const auto     control = read_lines(folder / "input" / "CONTROL");
      {
        std::ofstream out(folder / "input" / "CONTROL");
        for (const std::string &line : control)
          if (line.find("nitial") == std::string::npos)
            out << (line.rfind("3e-5", 0) == 0 ? "4e-10" : line) << '\n';
        std::ofstream(folder / "input" / "inputbc.dat")
          << "2\n\nBoundaryIndex BoundaryType BoundaryValue\n1 1 1\n2 1 0\n";
      }
      const Cost peer = run_command({binary}, folder);
      if (read_lines(folder / "TTG.dat").size() < 4000)
        throw std::runtime_error("GiftBTE stopped before its last step");

      const std::vector<double> exact = grating_amplitudes(
        2 * pi * 2677 * 39.9e-12 / 6.71121e-7, 1e-14 / 39.9e-12, 40000);
      double our_error = 0;
      Run    ours;
      for (const std::size_t step : {500, 1000, 2000, 4000})
        {
          ours = best_run(
            3,
            "grating",
            {"Material/Model=gray",
             "Material/Gray/Heat capacity=1.627e6",
             "Material/Gray/Group velocity=2677",
             "Material/Gray/Resistive relaxation time=39.9 ps",
             "Mesh/Length=6.71121e-7",
             "Mesh/Cells=4, 1",
             "Discretization/Directions=12",
             "Discretization/Polar levels=3",
             "Time/Initial temperature=T0 + cos(2 * pi * x / 6.71121e-7)",
             "Output/Signal=sample: cos(2 * pi * x / 6.71121e-7)",
             concat("Time/End=", step, "e-13"),
             "Time/Outputs=1",
             "Time/Tolerance=1e-3",
             "Time/Write fields=false",
             "Output/Fourier comparison=false"});
          our_error = std::max(
            our_error, std::abs(ours["signal"] * 4 / pi - exact[10 * step]));
        }

      report("The steps of a grating: GiftBTE", peer.seconds, "s");
      report("  ours",
             ours.seconds,
             concat("s, of which ",
                    rounded(ours["seconds.total"], 2),
                    " s solving"));
      report_at_most("  off by", our_error, 1e-3);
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
    compare_grating(binary);
    compare_interface(binary);
  }
} // namespace PhononGSIS::Benchmark
