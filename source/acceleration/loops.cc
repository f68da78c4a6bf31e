#include "acceleration/loop_system.h"
#include "acceleration/loops.h"
#include "support/parallel.h"

#include <map>
#include <numeric>

namespace PhononGSIS::detail
{
  namespace
  {
    /** The factors of all loops may take about as much memory as GMRES's basis. */
    constexpr double most_factor_bytes = 4e8;

    /** Keep only the gates that this rank has, or that feed its walls. Returns their former numbers. */
    std::vector<std::size_t>
    renumber_gates(Transmission &loop)
    {
      std::vector<std::size_t>           kept;
      std::map<std::size_t, std::size_t> numbers;
      const auto renumbered = [&](const std::size_t gate) {
        const auto [entry, is_new] = numbers.try_emplace(gate, kept.size());
        if (is_new)
          kept.push_back(gate);
        return entry->second;
      };
      for (Transmission::OwnGate &gate : loop.own_gates)
        gate.number = renumbered(gate.number);
      for (Exit &exit : loop.walls)
        for (Feed &feed : exit.feeds)
          feed.gate = renumbered(feed.gate);
      loop.n_gates = kept.size();
      return kept;
    }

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
        /**
         * On the loop's owner, those of all its gates. Any other rank keeps just its own
         * gates, followed by those that feed its walls, and numbers them in that order.
         */
        mutable std::vector<Number> values;

        std::vector<Transmission::OwnGate> own_gates;

        /** On the owner only. */
        std::optional<LoopSystem<Number>> system;
        std::vector<Receiver<Number>>     walls;
      };

      /** The gates of one loop that its owner and one other rank both keep. */
      struct Link
      {
        std::size_t loop;

        /** In this rank's numbers. The other rank's own gates come first. */
        std::vector<std::size_t> gates;
        std::size_t              n_own;
      };

      /** Give the gates of the other ranks' loops their numbers here, and tell the owners. */
      void
      link_ranks(std::vector<Transmission> &transmissions);

      /** Send the owners their gates' residuals, or else their solutions back. */
      void
      pass_values(bool is_to_owners) const;

      /** Add what a part of the loops' values becomes at walls and interfaces. */
      void
      reflect(unsigned int part, FaceValues lagged) const;

      const PhaseSpace         phase_space;
      const TransportOperator &transport;
      std::vector<Loop>        loops;
      const FaceArray          wall_fluxes;

      /** The ranks that this one has links with; and for each, the links to its loops and to ours. */
      std::vector<unsigned int>      partners;
      std::vector<std::vector<Link>> to_theirs, to_ours;
    };

    template <typename Number>
    Loops<Number>::Loops(const TransportOperator  &transport,
                         std::vector<Transmission> transmissions)
      : phase_space(transport.phase_space)
      , transport(transport)
      , loops(transmissions.size())
      , wall_fluxes(phase_space.face_array(phase_space.order.lagged_flux(0)))
    {
      link_ranks(transmissions);

      const double n_dofs =
        phase_space.grid.ranks.sum(double(phase_space.grid.n_dofs));
      parallel_for(loops.size(), [&](const std::size_t i) {
        Transmission &given = transmissions[i];
        loops[i].own_gates  = std::move(given.own_gates);
        for (Exit &exit : given.walls)
          loops[i].walls.emplace_back(
            std::move(exit), phase_space.media, transport.rate);
        loops[i].values.resize(given.n_gates * wall_fluxes.row_size());
        if (given.owner == phase_space.grid.ranks.rank())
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
    Loops<Number>::link_ranks(std::vector<Transmission> &transmissions)
    {
      const Communicator &ranks = phase_space.grid.ranks;
      if (ranks.size() == 1)
        return;

      // A request is the loop, the numbers of own gates and of all, and the gates.
      std::vector<std::vector<Link>> asked(ranks.size());
      Communicator::Messages         requests(ranks.size());
      for (std::size_t i = 0; i < loops.size(); ++i)
        if (Transmission &loop = transmissions[i]; loop.owner != ranks.rank())
          {
            const std::vector<std::size_t> kept = renumber_gates(loop);
            if (kept.empty())
              continue;
            Link &link = asked[loop.owner].emplace_back(
              Link{i, kept, loop.own_gates.size()});
            std::iota(link.gates.begin(), link.gates.end(), 0);
            std::vector<double> &request = requests[loop.owner];
            request.insert(
              request.end(),
              {double(i), double(link.n_own), double(kept.size())});
            request.insert(request.end(), kept.begin(), kept.end());
          }

      std::vector<unsigned int> all(ranks.size());
      std::iota(all.begin(), all.end(), 0);
      requests = ranks.exchange(all, requests);
      for (const unsigned int rank : all)
        if (const std::vector<std::size_t> words(requests[rank].begin(),
                                                 requests[rank].end());
            !words.empty() || !asked[rank].empty())
          {
            partners.push_back(rank);
            to_theirs.push_back(std::move(asked[rank]));
            to_ours.emplace_back();
            for (auto at = words.begin(); at != words.end(); at += 3 + at[2])
              to_ours.back().push_back(
                {at[0], {at + 3, at + 3 + at[2]}, at[1]});
          }
    }

    template <typename Number>
    void
    Loops<Number>::pass_values(const bool is_to_owners) const
    {
      const std::size_t size         = wall_fluxes.row_size();
      const auto        for_each_row = [&](const std::vector<Link> &links,
                                    const auto              &visit) {
        for (const Link &link : links)
          for (std::size_t i = 0;
               i < (is_to_owners ? link.n_own : link.gates.size());
               ++i)
            visit(reinterpret_cast<double *>(
              &loops[link.loop].values[link.gates[i] * size]));
      };

      Communicator::Messages messages(partners.size());
      for (std::size_t p = 0; p < partners.size(); ++p)
        for_each_row(
          (is_to_owners ? to_theirs : to_ours)[p], [&](const double *row) {
            messages[p].insert(messages[p].end(), row, row + n_parts * size);
          });
      messages = phase_space.grid.ranks.exchange(partners, messages);
      for (std::size_t p = 0; p < partners.size(); ++p)
        {
          const double *next = messages[p].data();
          for_each_row((is_to_owners ? to_ours : to_theirs)[p],
                       [&](double *row) {
                         std::copy_n(std::exchange(next, next + n_parts * size),
                                     n_parts * size,
                                     row);
                       });
        }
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
                              &loop.values[gate.number * size]),
                            *const lagged = parts[part].lagged(gate.inflow);
              for (std::size_t i = 0; i < size; ++i)
                visit(values[i * n_parts + part], lagged[i]);
            }
      };

      // Each rank closes some of the loops for all.
      parallel_for(loops.size(), [&](const std::size_t i) {
        for_each_own(
          loops[i], [](double &value, const double lagged) { value = lagged; });
      });
      pass_values(true);
      parallel_for(loops.size(), [&](const std::size_t i) {
        if (const Loop &loop = loops[i]; loop.system)
          loop.system->solve(loop.values.data());
      });
      pass_values(false);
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
            receiver.gather(loops[i].values.data(), arriving.data());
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
