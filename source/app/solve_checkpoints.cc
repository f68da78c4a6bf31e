#include <phonon_gsis/material/crystal.h>

#include "app/solve_checkpoints.h"
#include "support/cache.h"
#include "support/serialization.h"

#include <algorithm>
#include <numeric>

namespace PhononGSIS::detail
{
  namespace
  {
    std::uint32_t
    checksum_of_bytes(const Fingerprint &inputs)
    {
      return checksum(inputs.bytes.data(), inputs.bytes.size());
    }

    /**
     * Ranks may order a face's points differently; this order is the same for
     * all.
     */
    std::vector<unsigned int>
    points_by_place(const Grid &grid, const unsigned int face)
    {
      std::vector<unsigned int> order(grid.n_face_points);
      std::iota(order.begin(), order.end(), 0);
      const auto place = [&](const unsigned int k) {
        return dot(grid.point(face, k).position,
                   {1, std::sqrt(2.), std::sqrt(0.3)});
      };
      std::sort(order.begin(),
                order.end(),
                [&](const unsigned int a, const unsigned int b) {
                  return place(a) < place(b);
                });
      return order;
    }

  } // namespace

  Identity
  identity_of(const Parameters &prm, const DiscretizedProblem &discretized)
  {
    const Problem &problem = discretized.problem;
    Fingerprint    directions;
    directions << problem.angles.directions
               << std::size_t(discretized.phase_space.n_directions())
               << problem.angles.quadrature;

    const auto section = [&](const std::string &prefix) {
      return checksum_of_entries(prm, [&](const std::string &entry) {
        return entry.rfind(prefix, 0) == 0;
      });
    };
    std::uint32_t material = checksum_of(discretized.materials[0]);
    if (discretized.grid.layout.is_divided())
      {
        Fingerprint regions;
        for (const Material &one : discretized.materials)
          {
            regions << checksum_of(one);
            for (const Mode &m : one.modes)
              regions << float(m.frequency) << float(m.frequency_low)
                      << float(m.frequency_high);
          }
        regions << section("Region ") << section("Interfaces/");
        material = from_first_rank(discretized.resources.ranks, [&] {
          for (const Mesh::Region &group : problem.mesh.regions)
            regions << group.name << group.cells;
          return checksum_of_bytes(regions);
        });
      }
    return {
      {"mesh", checksum_of(problem.mesh, discretized.resources.ranks)},
      {"degree", problem.degree},
      {"material", material},
      {"directions", checksum_of_bytes(directions)},
      {"boundaries", section("Boundaries/")},
      {discretized.regime.is_steady() ? "source" : "source, times or frequency",
       section("Source/") ^
         (discretized.regime.is_steady() ?
            0 :
            section("Time/") + (discretized.regime.time ? 1 : 0))}};
  }

  void
  add_history(const std::vector<Convergence::Sweep> &history, RecordWriter &out)
  {
    out.add(history.size());
    for (const auto &[residual, seconds] : history)
      {
        out.add(residual);
        out.add(seconds);
      }
  }

  std::vector<Convergence::Sweep>
  read_history(RecordReader &in)
  {
    std::vector<Convergence::Sweep> history;
    for (std::size_t n = in.index(no_index); n > 0; --n)
      history.push_back({in.number(), in.number()});
    return history;
  }

  std::uint32_t
  checksum_of(const Material &material)
  {
    Fingerprint numbers;
    for (const Mode &m : material.modes)
      numbers << float(m.heat_capacity) << float(m.velocity)
              << float(m.slowness) << float(m.resistive_rate)
              << float(m.normal_rate);
    if (material.crystal)
      {
        // Components that should be zero hold rounding errors.
        const auto add = [&](const Vector3 &v, const double size) {
          for (const double x : v.components)
            numbers << std::lround(1e5 * x / (size + 1e-300));
        };
        for (const Vector3 &v :
             {material.axes[0], material.axes[1], material.crystal->stretch})
          add(v, 1);
        for (const Phonon &phonon : material.crystal->phonons)
          add(phonon.velocity, material.modes[phonon.mode].velocity);
      }
    return checksum_of_bytes(numbers << material.dimension
                                     << material.reference_temperature);
  }

  std::uint32_t
  checksum_of(const Mesh &mesh, const Communicator &ranks)
  {
    return from_first_rank(ranks, [&] {
      Fingerprint numbers;
      for (const Vector3 &vertex : mesh.vertices)
        numbers << float(vertex[0]) << float(vertex[1]) << float(vertex[2]);
      return checksum_of_bytes(numbers << mesh.cells);
    });
  }

  void
  SolveCheckpoints::declare_parameters(Parameters &prm)
  {
    prm.declare("Output/Checkpoint interval",
                "120",
                Pattern::quantity("s", 0, 1e9),
                "The time between the checkpoints that --resume goes on from.");
  }

  SolveCheckpoints::SolveCheckpoints(const Parameters         &prm,
                                     const DiscretizedProblem &discretized,
                                     OutputDirectory           directory)
    : prm(prm)
    , discretized(discretized)
    , directory(std::move(directory))

  {}

  void
  SolveCheckpoints::for_each_block(
    const TransportOperator &transport,
    const std::function<void(const Key &, const std::vector<std::size_t> &)>
      &visit) const
  {
    const Grid &grid      = discretized.grid;
    const auto  number_of = [&](const unsigned int cell) {
      return double(discretized.discretization.coarse_cell_id(cell));
    };
    std::vector<std::size_t> places;
    const auto               visit_all_parts = [&](const Key &key) {
      for (std::size_t i = 0, n = places.size();
           i < n && transport.layout.n_parts > 1;
           ++i)
        places.push_back(transport.layout.start(1) + places[i]);
      visit(key, places);
    };
    for (unsigned int cell = 0; cell < grid.cells.size();
         ++cell, places.clear())
      {
        for (std::size_t first = grid.cells[cell].first_dof;
             first < transport.layout.n_field_values();
             first += grid.n_dofs)
          for (unsigned int i = 0; i < grid.operators_of(cell).n_dofs; ++i)
            places.push_back(first + i);
        visit_all_parts({{number_of(cell), -1, 0, 0, 0}});
      }

    const std::size_t n_modes = transport.layout.n_modes;
    for (std::size_t i = 0; i < transport.inflows.size(); ++i, places.clear())
      {
        const LaggedInflow &inflow = transport.inflows[i];
        for (const unsigned int k : points_by_place(grid, inflow.face))
          for (std::size_t m = 0; m < n_modes; ++m)
            places.push_back(transport.layout.n_field_values() +
                             (i * grid.n_face_points + k) * n_modes + m);
        const Face   &face = grid.faces[inflow.face];
        const Vector3 s    = 1e9 * normalized(inflow.served->current);
        visit_all_parts({{number_of(face.cell[inflow.side]),
                          double(face.local[inflow.side]),
                          std::round(s[0]),
                          std::round(s[1]),
                          std::round(s[2])}});
      }
  }

  bool
  SolveCheckpoints::is_due() const
  {
    return directory.ranks.any(since_saving.seconds() >=
                               prm.number("Output/Checkpoint interval"));
  }

  void
  SolveCheckpoints::save(const TransportOperator &transport,
                         const State             &x,
                         const Convergence       &convergence)
  {
    // The first ranks are the subdomains of the first direction group.
    RecordWriter own;
    if (directory.ranks.rank() == 0)
      add_history(convergence.history, own);
    if (directory.ranks.rank() < discretized.grid.ranks.size())
      for_each_block(
        transport, [&](const Key &key, const std::vector<std::size_t> &places) {
          own.add(key.data(), key.size());
          own.add(places.size());
          for (const std::size_t place : places)
            own.add(x[place]);
        });
    write_checkpoint(directory, identity_of(prm, discretized), std::move(own));
    since_saving = {};
  }

  std::size_t
  SolveCheckpoints::load()
  {
    std::set<double> own_cells;
    for (unsigned int cell = 0; cell < discretized.grid.cells.size(); ++cell)
      own_cells.insert(discretized.discretization.coarse_cell_id(cell));
    read_checkpoint(
      directory, identity_of(prm, discretized), [&](RecordReader &in) {
        history = read_history(in);
        while (!in.at_end())
          {
            Key key;
            std::copy_n(
              in.numbers(key.size()).begin(), key.size(), key.begin());
            if (own_cells.count(key[0]) > 0)
              blocks[key] = in.numbers(in.index(no_index));
            else
              in.skip_numbers(in.index(no_index));
          }
      });
    return history.size();
  }

  // Other ranks may break cycles elsewhere. Such a lagged face starts from
  // zero, which costs sweeps but not the answer.
  void
  SolveCheckpoints::restore(const TransportOperator &transport,
                            State                   &x,
                            Convergence             &convergence)
  {
    convergence.history = history;
    for_each_block(
      transport, [&](const Key &key, const std::vector<std::size_t> &places) {
        if (const auto block = blocks.find(key);
            block != blocks.end() && block->second.size() == places.size())
          for (std::size_t i = 0; i < places.size(); ++i)
            x[places[i]] = block->second[i];
      });
    blocks.clear();
  }
} // namespace PhononGSIS::detail
