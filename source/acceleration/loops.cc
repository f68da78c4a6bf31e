#include "acceleration/loop_system.h"
#include "acceleration/loops.h"
#include "support/parallel.h"

namespace PhononGSIS::detail
{
  namespace
  {
    /** The factors of all loops may take about as much memory as GMRES's basis. */
    constexpr double most_factor_bytes = 4e8;

    /** @p Number is double, or Complex for a state of two parts. */
    template <typename Number>
    class Loops : public LongFlightCorrection
    {
    public:
      Loops(const TransportOperator  &transport,
            std::vector<Transmission> transmissions);

      void
      apply(const std::vector<Part> &parts) const override;

    private:
      static constexpr unsigned int n_parts =
        std::is_same_v<Number, double> ? 1 : 2;

      struct Loop
      {
        /** Where its values lie among those of all loops. */
        std::size_t                        first = 0, size = 0;
        std::vector<Transmission::OwnGate> own_gates;

        /** On one rank only. */
        std::optional<LoopSystem<Number>> system;
        std::vector<Receiver<Number>>     walls;
      };

      /** Add what a part of the loops' values becomes at walls and interfaces. */
      void
      reflect(unsigned int part, FaceValues lagged) const;

      const PhaseSpace            phase_space;
      const TransportOperator    &transport;
      std::vector<Loop>           loops;
      const FaceArray             wall_fluxes;
      mutable std::vector<Number> all_values;
    };

    template <typename Number>
    Loops<Number>::Loops(const TransportOperator  &transport,
                         std::vector<Transmission> transmissions)
      : phase_space(transport.phase_space)
      , transport(transport)
      , loops(transmissions.size())
      , wall_fluxes(phase_space.face_array(phase_space.order.lagged_flux(0)))
    {
      std::size_t n_values = 0;
      for (std::size_t i = 0; i < loops.size(); ++i)
        {
          loops[i].first = n_values;
          n_values += loops[i].size =
            transmissions[i].n_gates * wall_fluxes.row_size();
        }
      all_values.resize(n_values);

      const double n_dofs =
        phase_space.grid.ranks.sum(double(phase_space.grid.n_dofs));
      parallel_for(loops.size(), [&](const std::size_t i) {
        Transmission &given = transmissions[i];
        loops[i].own_gates  = std::move(given.own_gates);
        for (Exit &exit : given.walls)
          loops[i].walls.emplace_back(
            std::move(exit), phase_space.media, transport.rate);
        if (given.is_ours)
          loops[i].system.emplace(
            std::move(given.gates),
            given.n_gates,
            phase_space,
            transport.rate,
            typename LoopSystem<Number>::Budget{
              given.is_sharp ? most_factor_bytes / loops.size() : 0,
              given.n_directions * n_dofs});
      });
    }

    template <typename Number>
    void
    Loops<Number>::apply(const std::vector<Part> &parts) const
    {
      // Call visit(a value among the loops', the same among the lagged ones).
      const auto for_each_own = [&](const Loop &loop, const auto &visit) {
        const std::size_t size = wall_fluxes.row_size();
        for (const Transmission::OwnGate &gate : loop.own_gates)
          for (std::size_t part = 0; part < n_parts; ++part)
            {
              double *const values = reinterpret_cast<double *>(
                              &all_values[loop.first + gate.number * size]),
                            *const lagged = parts[part].lagged(gate.inflow);
              for (std::size_t i = 0; i < size; ++i)
                visit(values[i * n_parts + part], lagged[i]);
            }
      };

      // Each rank closes some of the loops for all.
      const Communicator &ranks          = phase_space.grid.ranks;
      const auto          add_over_ranks = [&] {
        ranks.sum(reinterpret_cast<double *>(all_values.data()),
                  n_parts * all_values.size());
      };
      parallel_for(loops.size(), [&](const std::size_t i) {
        std::fill_n(all_values.data() + loops[i].first,
                    ranks.size() > 1 ? loops[i].size : 0,
                    0.);
        for_each_own(
          loops[i], [](double &value, const double lagged) { value = lagged; });
      });
      add_over_ranks();
      parallel_for(loops.size(), [&](const std::size_t i) {
        if (const Loop &loop = loops[i]; loop.system)
          loop.system->solve(all_values.data() + loop.first);
        else
          std::fill_n(all_values.data() + loop.first, loop.size, 0.);
      });
      add_over_ranks();
      parallel_for(loops.size(), [&](const std::size_t i) {
        for_each_own(
          loops[i], [](const double value, double &lagged) { lagged = value; });
      });

      for (unsigned int part = 0; part < n_parts; ++part)
        reflect(part, parts[part].lagged);
    }

    // Without this step, gates and walls would hand their errors back and forth.
    template <typename Number>
    void
    Loops<Number>::reflect(const unsigned int part,
                           const FaceValues   lagged) const
    {
      parallel_for(loops.size(), [&](const std::size_t i) {
        std::vector<Number> arriving(wall_fluxes.row_size());
        for (const Receiver<Number> &receiver : loops[i].walls)
          {
            receiver.gather(all_values.data() + loops[i].first,
                            arriving.data());
            std::transform(
              arriving.begin(),
              arriving.end(),
              wall_fluxes(receiver.exit.index),
              [&](const Number value) { return part_of(value, part); });
          }
      });

      double *next = lagged.data;
      for (std::size_t c = 0; c + 1 < transport.couplings.size(); ++c)
        {
          const FaceArray reflected =
            phase_space.face_array(transport.couplings[c]->inflows.size());
          transport.couplings[c]->reflect(wall_fluxes, reflected);
          as_vector(next, reflected.size()) += as_vector(reflected.values);
          next += reflected.size();
        }
    }
  } // namespace

  std::unique_ptr<LongFlightCorrection>
  make_loops(const TransportOperator  &transport,
             std::vector<Transmission> transmissions)
  {
    if (transport.layout.n_parts == 1)
      return std::make_unique<Loops<double>>(transport,
                                             std::move(transmissions));
    return std::make_unique<Loops<Complex>>(transport,
                                            std::move(transmissions));
  }
} // namespace PhononGSIS::detail
