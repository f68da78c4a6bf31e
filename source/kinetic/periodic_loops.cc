#include "base/parallel.h"
#include "kinetic/periodic_loops.h"

#include <algorithm>

namespace PhononGSIS::detail
{
  bool
  PeriodicLoops::are_worthwhile(const PhaseSpace &phase_space)
  {
    double period = infinity;
    for (const Face &face : phase_space.grid.faces)
      if (face.is_periodic())
        period = std::min(
          period, norm(face.translation) / phase_space.grid.length_unit);
    period                   = phase_space.grid.ranks.min(period);
    const auto crossing_flux = [&](const Mode &m) {
      return m.heat_capacity * m.velocity *
             std::exp(-period / m.mean_free_path());
    };
    return period < infinity && phase_space.material.sum(crossing_flux) > 0.02;
  }

  PeriodicLoops::PeriodicLoops(const PhaseSpace &phase_space,
                               const Walls      &walls)
    : phase_space(phase_space)
    , walls(walls)
    , loops(phase_space.directions.size())
    , wall_ports(walls.inlets.empty() ?
                   0 :
                   phase_space.order.cut_port(0) * phase_space.port_size())
  {
    std::vector<Transmission> transmissions = measure_transmission(phase_space);
    std::size_t               n_values      = 0;
    for (std::size_t j = 0; j < loops.size(); ++j)
      {
        loops[j].first = n_values;
        loops[j].first_own =
          n_values + transmissions[j].first_own * phase_space.port_size();
        loops[j].is_ours = transmissions[j].is_ours;
        n_values += loops[j].size =
          transmissions[j].n_cuts * phase_space.port_size();
      }
    all_values.resize(n_values);

    parallel_for(loops.size(), [&](const std::size_t j) {
      std::vector<Exit> &cuts = transmissions[j].cuts;
      std::stable_sort(
        cuts.begin(), cuts.end(), [](const Exit &a, const Exit &b) {
          return a.progress < b.progress;
        });
      for (Exit &exit : cuts)
        loops[j].cuts.push_back(make_receiver(std::move(exit), true));
      for (Exit &exit : transmissions[j].walls)
        if (!wall_ports.empty())
          loops[j].walls.push_back(make_receiver(std::move(exit), false));
      loops[j].n_passes = count_passes(j);
    });
  }

  PeriodicLoops::Receiver
  PeriodicLoops::make_receiver(Exit exit, const bool is_cut) const
  {
    const unsigned int n       = phase_space.grid.n_face_points,
                       n_modes = phase_space.n_modes();

    // Even a phonon that never scatters is lost in the end, or I - T were
    // singular.
    std::vector<double> survival, inverse;
    for (const double flight : exit.flights)
      for (const Mode &mode : phase_space.material.modes)
        survival.push_back((1 - 1e-9) *
                           std::exp(-flight / mode.mean_free_path()));

    const auto own =
      std::find_if(exit.feeds.begin(), exit.feeds.end(), [&](const Feed &feed) {
        return is_cut && feed.cut == exit.index;
      });
    if (own != exit.feeds.end())
      {
        inverse.resize(n * n * n_modes);
        for (unsigned int m = 0; m < n_modes; ++m)
          {
            Matrix loop = Matrix::identity(n);
            for (unsigned int i = 0; i < n * n; ++i)
              loop(i / n, i % n) -=
                survival[i / n * n_modes + m] * own->block(i / n, i % n);
            loop = loop.inverse();
            for (unsigned int i = 0; i < n * n; ++i)
              inverse[i * n_modes + m] = loop(i / n, i % n);
          }
        exit.feeds.erase(own);
      }
    return {std::move(exit), std::move(survival), std::move(inverse)};
  }

  void
  PeriodicLoops::gather(const Receiver &receiver,
                        const double   *values,
                        double         *sum) const
  {
    const std::size_t n       = phase_space.grid.n_face_points,
                      n_modes = phase_space.n_modes(), size = n * n_modes;
    std::fill_n(sum, size, 0.);
    for (const auto &[cut, block] : receiver.exit.feeds)
      for (std::size_t k = 0; k < n; ++k)
        for (std::size_t l = 0; l < n; ++l)
          {
            const double factor = block(k, l), *const from = values +
                                                             cut * size +
                                                             l * n_modes;
            for (std::size_t m = 0; m < n_modes; ++m)
              sum[k * n_modes + m] += factor * from[m];
          }
    for (std::size_t i = 0; i < size; ++i)
      sum[i] *= receiver.survival[i];
  }

  void
  PeriodicLoops::relax(const unsigned int direction,
                       const double      *rho,
                       double            *values) const
  {
    const std::size_t n       = phase_space.grid.n_face_points,
                      n_modes = phase_space.n_modes(), size = n * n_modes;
    std::vector<double> sum(size);
    for (const Receiver &receiver : loops[direction].cuts)
      {
        const std::size_t own = receiver.exit.index * size;
        gather(receiver, values, sum.data());
        for (std::size_t i = 0; i < size; ++i)
          sum[i] += rho[own + i];
        if (receiver.inverse.empty())
          {
            std::copy(sum.begin(), sum.end(), values + own);
            continue;
          }
        std::fill_n(values + own, size, 0.);
        for (std::size_t k = 0; k < n; ++k)
          for (std::size_t l = 0; l < n; ++l)
            for (std::size_t m = 0; m < n_modes; ++m)
              values[own + k * n_modes + m] +=
                receiver.inverse[(k * n + l) * n_modes + m] *
                sum[l * n_modes + m];
      }
  }

  /** The number is fixed once, so that the correction is a linear map. */
  unsigned int
  PeriodicLoops::count_passes(const unsigned int direction) const
  {
    const std::vector<double> rho(loops[direction].size, 1.);
    std::vector<double>       values      = rho;
    const unsigned int        most_passes = 24;
    for (unsigned int pass = 0; pass < most_passes; ++pass)
      {
        const std::vector<double> before = values;
        relax(direction, rho.data(), values.data());
        double change = 0;
        for (std::size_t i = 0; i < values.size(); ++i)
          change = std::max(change, std::abs(values[i] - before[i]));
        if (change < 0.15)
          return pass;
      }
    return most_passes;
  }

  void
  PeriodicLoops::apply(double *lagged) const
  {
    const std::size_t size          = phase_space.port_size(),
                      n_wall_values = walls.inlets.size() * size;
    const auto own_values           = [&](const std::size_t j) {
      const auto [first, end] = phase_space.order.cuts_of(j);
      return std::pair(lagged + n_wall_values + first * size,
                       (end - first) * size);
    };

    // Each rank closes the loops of some directions for all.
    const Communicator &ranks = phase_space.grid.ranks;
    parallel_for(loops.size(), [&](const std::size_t j) {
      std::fill_n(all_values.data() + loops[j].first,
                  ranks.size() > 1 ? loops[j].size : 0,
                  0.);
      std::copy_n(own_values(j).first,
                  own_values(j).second,
                  all_values.data() + loops[j].first_own);
    });
    ranks.sum(all_values);
    parallel_for(loops.size(), [&](const std::size_t j) {
      double *const             values = all_values.data() + loops[j].first;
      const std::vector<double> rho(values, values + loops[j].size);
      for (unsigned int pass = 0; pass < loops[j].n_passes; ++pass)
        relax(j, rho.data(), values);
      std::fill_n(values, loops[j].is_ours ? 0 : loops[j].size, 0.);
    });
    ranks.sum(all_values);
    parallel_for(loops.size(), [&](const std::size_t j) {
      std::copy_n(all_values.data() + loops[j].first_own,
                  own_values(j).second,
                  own_values(j).first);
      for (const Receiver &receiver : loops[j].walls)
        gather(receiver,
               all_values.data() + loops[j].first,
               &wall_ports[receiver.exit.index * size]);
    });

    // Without this step, cuts and walls would hand their errors back and forth.
    std::vector<double> reflected(n_wall_values);
    walls.reflect(wall_ports, reflected.data());
    for (std::size_t i = 0; i < n_wall_values; ++i)
      lagged[i] += reflected[i];
  }
} // namespace PhononGSIS::detail
