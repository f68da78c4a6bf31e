// Against GiftBTE (Hu et al., J. Phys.: Condens. Matter 36, 025901), one core
// each, on its silicon bands. It runs with the settings of its own examples.

#include "base/child_process.h"
#include "base/temporary_directory.h"
#include "base/text.h"
#include "base/text_file.h"
#include "benchmark.h"

#include <gmsh.h>

#include <fstream>
#include <iostream>
#include <optional>

namespace PhononGSIS::Benchmark
{
  using namespace detail;
  namespace fs = std::filesystem;

  namespace
  {
    /** An independent solver's conductivity across 100 nm of these bands. */
    constexpr double film_kappa = 42.22729;

    struct Case
    {
      fs::path mesh;
      double   scale;

      /** Directions: this many polar and this many azimuthal in each octant. */
      unsigned int per_octant;

      /** GiftBTE's scheme and boundaries, and our boundaries. */
      std::string scheme, boundary_table;
      Settings    boundaries;
    };

    struct Timing
    {
      double solver, process, kappa;
    };

    /** A film in the unit square, on triangles graded towards its two faces. */
    Case
    film(const fs::path    &folder,
         const unsigned int across,
         const unsigned int along)
    {
      const fs::path script = folder / "film.geo",
                     mesh = folder / concat("film", across, 'x', along, ".msh");
      std::ofstream(script)
        << "Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {1, 1, 0}; "
           "Point(4) = {0, 1, 0};\n"
        << "Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = "
           "{4, 1};\n"
        << "Curve Loop(1) = {1:4}; Plane Surface(1) = {1}; Transfinite "
           "Surface{1};\n"
        << "Transfinite Curve{1, 3} = " << across + 1
        << " Using Bump 0.2; Transfinite Curve{2, 4} = " << along + 1 << ";\n";
      run_in_child_process([&] {
        gmsh::initialize(0, nullptr, false);
        gmsh::open(script);
        gmsh::model::mesh::generate(2);
        gmsh::write(mesh);
        return "";
      });
      return {mesh,
              1e-7,
              4,
              "Synthetic",
              "4\nindex type value\n\n1 3 0\n2 1 300\n3 3 0\n4 1 301\n",
              {"Boundaries/Isothermal=4: 301, 2: 300",
               "Boundaries/Specular=1, 3",
               "Boundaries/Periodic="}};
    }

    Case
    porous(const fs::path &data)
    {
      return {
        data / "gms2685.msh",
        5e-7,
        2,
        "Sequential",
        "11\nindex type value\n\n1 -5 0\n2 3 0\n3 2 0\n4 3 0\n5 -1 1\n6 3 "
        "0\n7 2 0\n8 3 0\n9 2 0\n10 2 0\n11 2 0\n",
        {"Boundaries/Isothermal=",
         "Boundaries/Periodic=5 -> 1: 1",
         "Boundaries/Specular=2, 4, 6, 8",
         "Boundaries/Diffuse=3, 7, 9, 10, 11"}};
    }

    Timing
    run_peer(const fs::path &binary, const fs::path &data, const Case &c)
    {
      const TemporaryDirectory directory;
      const fs::path           input = directory.path / "input";
      fs::create_directory(input);
      fs::copy(c.mesh, input / "mesh.msh");
      fs::copy(data / "Si_15.dat", input / "bands.dat");
      std::ofstream(input / "bc.dat") << c.boundary_table;
      std::ofstream(input / "CONTROL") << "State=\nSteady\nIterativeScheme=\n"
                                       << c.scheme << '\n';
      std::ofstream(input / "GEOMETRY")
        << "GeometryDimension=\n2\nScaleX=\n"
        << c.scale << "\nScaleY=\n"
        << c.scale
        << "\nBCFile=\ninput/bc.dat\nMeshType=\nMSH\nMeshFile=\ninput/"
           "mesh.msh\n";
      std::ofstream(input / "PHONON")
        << "MaterialNumber=\n1\nBandNumber=\n15\nMaterialFile 1= "
           "DATABASE\ninput/bands.dat\nGeometryMaterialType=\n1 1\n"
        << "MaterialDimension=\n3\nNtheta=\n"
        << c.per_octant << "\nNphi=\n"
        << c.per_octant << '\n';

      Timing timing{0, run_command({binary}, directory.path).seconds, 0};
      const std::string label = "  Time taken by inner loop:";
      for (const std::string &line : read_lines(directory.path / "output.txt"))
        if (line.rfind(label, 0) == 0)
          timing.solver += std::stod(line.substr(label.size())) / 1000;

      // Its cells count alike here, which suits the film's even flux.
      std::ifstream fluxes(directory.path / "HeatFlux.dat");
      double        n_cells = 0;
      for (std::array<double, 6> row{};
           fluxes >> row[0] >> row[1] >> row[2] >> row[3] >> row[4] >> row[5];
           ++n_cells)
        timing.kappa += row[3] * c.scale;
      timing.kappa /= n_cells;
      return timing;
    }

    /** The tolerance is the peer's default for the temperature. */
    Timing
    run_ours(const fs::path &data, const Case &c, const unsigned int degree)
    {
      Settings settings = {
        "Material/Model=table",
        "Material/File=" + (data / "Si_15.dat").string(),
        "Mesh/Geometry=file",
        "Mesh/File=" + c.mesh.string(),
        concat("Mesh/Scale=", c.scale),
        concat("Discretization/Degree=", degree),
        concat("Discretization/Directions=", 4 * c.per_octant),
        concat("Discretization/Polar levels=", c.per_octant),
        "Solver/Tolerance=1e-6",
        "Output/Probes="};
      settings.insert(settings.end(), c.boundaries.begin(), c.boundaries.end());
      const Run run = best_run(3, "film_cross_plane", settings);
      return {run["seconds.total"] - run["seconds.setup"],
              run.seconds,
              run["kappa_effective"]};
    }

    void
    compare(const std::string &what,
            const Timing      &peer,
            const Timing      &ours,
            const double       target)
    {
      report(what + ": GiftBTE's iteration",
             peer.solver,
             "s, conductivity " + rounded(peer.kappa, 5));
      report(
        "  ours", ours.solver, "s, conductivity " + rounded(ours.kappa, 5));
      report_at_least(
        "  ratio of the iterations' times", peer.solver / ours.solver, target);
      report("  ratio of the whole processes' times",
             peer.process / ours.process);
    }

    /**
     * The run on the coarsest strip that is within 0.3% of the film's value,
     * provided that the next finer one is too. Three directions by three are
     * the fewest that allow it. The peer takes its plain iteration here,
     * because its synthetic one settles 1.3% too high.
     */
    Timing
    coarsest_accurate(const fs::path                            &folder,
                      const std::function<Timing(const Case &)> &run)
    {
      std::optional<Timing> accurate;
      for (unsigned int cells = 2; cells <= 256; cells *= 2)
        {
          Case strip          = film(folder, cells, 1);
          strip.per_octant    = 3;
          strip.scheme        = "Sequential";
          const Timing timing = run(strip);
          if (std::abs(timing.kappa / film_kappa - 1) > 3e-3)
            accurate.reset();
          else if (accurate)
            return *accurate;
          else
            accurate = timing;
        }
      throw std::runtime_error("no mesh of the film reached the accuracy");
    }
  } // namespace

  void
  measure_peer(const fs::path &given_binary, const fs::path &given_data)
  {
    if (given_binary.empty() || given_data.empty())
      {
        std::cout << "Skipped: it needs --giftbte, and --giftbte-data with "
                     "Si_15.dat and gms2685.msh.\n";
        return;
      }
    const fs::path binary = absolute(given_binary), data = absolute(given_data);
    const TemporaryDirectory meshes;

    const Case square = film(meshes.path, 20, 20);
    compare("Film, same mesh",
            run_peer(binary, data, square),
            run_ours(data, square, 1),
            20);
    compare("Pores, same mesh",
            run_peer(binary, data, porous(data)),
            run_ours(data, porous(data), 1),
            20);
    compare(
      "Film, same accuracy",
      coarsest_accurate(
        meshes.path, [&](const Case &c) { return run_peer(binary, data, c); }),
      coarsest_accurate(meshes.path,
                        [&](const Case &c) { return run_ours(data, c, 2); }),
      100);
  }
} // namespace PhononGSIS::Benchmark
