// Against GiftBTE (Hu et al., J. Phys.: Condens. Matter 36, 025901), one core
// each, on its silicon bands. It runs with the settings of its own examples.

#include "input/text_file.h"
#include "meshes/geometry.h"
#include "peer_cases.h"
#include "support/temporary_directory.h"
#include "support/text.h"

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

    struct Timing
    {
      double solver, process, kappa;
    };

    /** The mean over the area of the peer's heat flux along x. */
    double
    mean_flux(const fs::path &results, const PeerCase &c)
    {
      Log        silent;
      const Mesh mesh = make_mesh(MeshFile{c.mesh, 2, 1}, silent);

      // Its rows are the cells in the order of the file.
      std::ifstream rows(results);
      double        flux = 0, area = 0;
      for (const Mesh::Vertices &cell : mesh.cells)
        {
          const std::vector<Vector3> corners = positions(mesh, cell);
          std::array<double, 6>      row{};
          for (double &value : row)
            rows >> value;
          if (!rows || norm(1 / c.scale * Vector3(row[0], row[1]) -
                            centre(corners)) > 1e-4)
            throw std::runtime_error(
              "GiftBTE's heat fluxes do not match the cells");
          const double weight = norm(area_vector(corners));
          flux += weight * row[3];
          area += weight;
        }
      return flux / area;
    }

    Timing
    run_peer(const fs::path &binary, const fs::path &data, const PeerCase &c)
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

      timing.kappa = mean_flux(directory.path / "HeatFlux.dat", c) * c.scale;
      return timing;
    }

    /** The tolerance is the peer's default for the temperature. */
    Timing
    run_ours(const fs::path &data, const PeerCase &c)
    {
      Settings settings = {
        "Material/Model=table",
        "Material/File=" + (data / "Si_15.dat").string(),
        "Mesh/Geometry=file",
        "Mesh/File=" + c.mesh.string(),
        concat("Mesh/Scale=", c.scale),
        "Discretization/Degree=1",
        concat("Discretization/Directions=", 4 * c.per_octant),
        concat("Discretization/Polar levels=", c.per_octant),
        "Solver/Tolerance=1e-6",
        "Output/Probes="};
      settings.insert(settings.end(), c.boundaries.begin(), c.boundaries.end());
      const Run run = run_case("film_cross_plane", settings);
      return {run["seconds.total"] - run["seconds.setup"],
              run.seconds,
              run["kappa_effective"]};
    }

    /**
     * For either code: runs shorter than a second are repeated, and the best
     * times kept.
     */
    Timing
    best_timing(const std::function<Timing()> &run)
    {
      Timing best = run();
      for (unsigned int i = 1; i < 10 && best.solver < 1; ++i)
        {
          const Timing again = run();
          best.solver        = std::min(best.solver, again.solver);
          best.process       = std::min(best.process, again.process);
        }
      return best;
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
     * Of runs on ever finer meshes, the first from which on all are within
     * @p tolerance of @p kappa, or without it of the last run's.
     */
    Timing
    coarsest_accurate(const std::vector<PeerCase>                   &cases,
                      const std::function<Timing(const PeerCase &)> &run,
                      const double                                   tolerance,
                      std::optional<double> kappa = std::nullopt)
    {
      std::optional<Timing> accurate;
      for (auto c = cases.rbegin(); c != cases.rend(); ++c)
        {
          const Timing timing = run(*c);
          kappa               = kappa.value_or(timing.kappa);
          if (std::abs(timing.kappa / *kappa - 1) > tolerance)
            break;
          accurate = timing;
        }
      if (!accurate)
        throw std::runtime_error("no mesh reached the accuracy");
      return *accurate;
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

    const auto peer = [&](const PeerCase &c) {
      return best_timing([&] { return run_peer(binary, data, c); });
    };
    const auto ours = [&](const PeerCase &c) {
      return best_timing([&] { return run_ours(data, c); });
    };

    const PeerCase film  = square_film(meshes.path),
                   pores = porous_cell(data / "gms2685.msh");
    compare("Film, same mesh", peer(film), ours(film), 20);
    compare("Pores, same mesh", peer(pores), ours(pores), 20);

    std::vector<PeerCase> strips, cells;
    for (const unsigned int n : {1, 2, 4, 8, 16, 32})
      strips.push_back(strip_of_film(meshes.path, n));
    compare("Film, same accuracy",
            coarsest_accurate(strips, peer, 3e-3, film_kappa),
            coarsest_accurate(strips, ours, 3e-3, film_kappa),
            100);

    // Flights between the pores make the conductivity jump by a tenth from one
    // set of directions to the next, in both codes. So each keeps its set, and
    // is judged by its own finest mesh.
    for (const unsigned int n : {6, 8, 12, 16, 24, 32})
      cells.push_back(porous_cell(mesh_pores(meshes.path, n)));
    compare("Pores, same accuracy",
            coarsest_accurate(cells, peer, 0.01),
            coarsest_accurate(cells, ours, 0.01),
            100);
  }
} // namespace PhononGSIS::Benchmark
