#include "kinetic/port_exchange.h"

#include <algorithm>

namespace PhononGSIS::detail
{
  void
  exchange_ports(const PhaseSpace    &phase_space,
                 const Stage         &stage,
                 std::vector<double> &ports)
  {
    const std::size_t      size = phase_space.port_size();
    Communicator::Messages messages(stage.sent.size());
    for (std::size_t n = 0; n < messages.size(); ++n)
      {
        messages[n].reserve(stage.sent[n].size() * size);
        for (const Stage::Parcel &parcel : stage.sent[n])
          messages[n].insert(messages[n].end(),
                             &ports[parcel.port * size],
                             &ports[parcel.port * size] + size);
      }
    messages =
      phase_space.grid.ranks.exchange(phase_space.grid.neighbors, messages);
    for (std::size_t n = 0; n < messages.size(); ++n)
      for (std::size_t i = 0; i < stage.received[n].size(); ++i)
        std::copy_n(&messages[n][i * size],
                    size,
                    &ports[stage.received[n][i].port * size]);
  }

  void
  join_direction_groups(const PhaseSpace    &phase_space,
                        SweepResult         &result,
                        std::vector<double> &ports)
  {
    const SweepOrder   &order  = phase_space.order;
    const Communicator &groups = order.shares.groups;
    if (groups.size() == 1)
      return;

    const std::size_t size = phase_space.port_size();
    for (unsigned int j = 0; j < phase_space.directions.size(); ++j)
      if (!order.shares.is_ours(j))
        {
          for (std::size_t w = 0; w < order.wall_faces.size(); ++w)
            std::fill_n(&ports[order.wall_port(w, j) * size], size, 0.);
          const auto [first, end] = order.cuts_of(j);
          std::fill(ports.data() + order.cut_port(first) * size,
                    ports.data() + order.cut_port(end) * size,
                    0.);
        }
    groups.sum(ports.data(), order.cut_port(order.cuts.size()) * size);
    for (std::vector<double> &moment : result.moments)
      groups.sum(moment);
    groups.sum(result.mode_currents[0].components.data(),
               3 * result.mode_currents.size());
  }
} // namespace PhononGSIS::detail
