#include "acceleration/periodic_loops.h"
#include "support/parallel.h"

#include <algorithm>

namespace PhononGSIS::detail
{
  bool
  PeriodicLoops::are_worthwhile(const PhaseSpace &phase_space)
  {
    double period = infinity;
    for (const Patch &patch : phase_space.grid.patches)
      if (patch.partner)
        period = std::min(
          period, norm(patch.translation) / phase_space.grid.length_unit);

    // Below 2% of the flux, a few more sweeps cost less than measuring T.
    return period < infinity &&
           std::any_of(phase_space.media.begin(),
                       phase_space.media.end(),
                       [&](const Medium &medium) {
                         std::vector<double> survival;
                         survival.reserve(medium.extinction.size());
                         for (const double extinction : medium.extinction)
                           survival.push_back(std::exp(-period * extinction));
                         return medium.mean_of(survival.data()) > 0.02;
                       });
  }

  PeriodicLoops::PeriodicLoops(const PhaseSpace                 &phase_space,
                               std::vector<const FaceCoupling *> couplings)
    : phase_space(phase_space)
    , reflecting(std::move(couplings))
    , loops(phase_space.directions.size())
    , wall_fluxes(phase_space.face_array(phase_space.order.lagged_flux(0)))
  {
    std::vector<Transmission> transmissions = measure_transmission(phase_space);
    std::size_t               n_values      = 0;
    for (std::size_t j = 0; j < loops.size(); ++j)
      {
        loops[j].first = n_values;
        loops[j].first_own =
          n_values + transmissions[j].first_own * wall_fluxes.row_size();
        loops[j].is_ours = transmissions[j].is_ours;
        n_values += loops[j].size =
          transmissions[j].n_lagged * wall_fluxes.row_size();
      }
    all_values.resize(n_values);

    parallel_for(loops.size(), [&](const std::size_t j) {
      std::vector<Exit> &lagged_faces = transmissions[j].lagged_faces;
      std::stable_sort(
        lagged_faces.begin(),
        lagged_faces.end(),
        [](const Exit &a, const Exit &b) { return a.progress < b.progress; });
      for (Exit &exit : lagged_faces)
        loops[j].lagged_faces.push_back(make_receiver(std::move(exit), true));
      for (Exit &exit : transmissions[j].walls)

        loops[j].walls.push_back(make_receiver(std::move(exit), false));
      loops[j].n_passes = count_passes(j);
    });
  }

  PeriodicLoops::Receiver
  PeriodicLoops::make_receiver(Exit exit, const bool is_lagged) const
  {
    const unsigned int n       = phase_space.grid.n_face_points,
                       n_modes = phase_space.media.width;

    // Even a phonon that never scatters is lost in the end, or I - T were
    // singular.
    std::vector<double>        survival, inverse;
    const std::vector<double> &extinction =
      phase_space.media[exit.region].extinction;
    for (const double flight : exit.flights)
      for (unsigned int m = 0; m < n_modes; ++m)
        survival.push_back(m < extinction.size() ?
                             (1 - 1e-9) * std::exp(-flight * extinction[m]) :
                             0);

    const auto own =
      std::find_if(exit.feeds.begin(), exit.feeds.end(), [&](const Feed &feed) {
        return is_lagged && feed.lagged == exit.index;
      });
    if (own != exit.feeds.end())
      {
        inverse.resize(n * n * n_modes);
        for (unsigned int m = 0; m < n_modes; ++m)
          {
            Matrix loop = Matrix::Identity(n, n);
            for (unsigned int i = 0; i < n * n; ++i)
              loop(i / n, i % n) -=
                survival[i / n * n_modes + m] * own->block(i / n, i % n);
            loop = detail::inverse(loop);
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
                      n_modes = phase_space.media.width, size = n * n_modes;
    std::fill_n(sum, size, 0.);
    for (const auto &[lagged, block] : receiver.exit.feeds)
      for (std::size_t k = 0; k < n; ++k)
        for (std::size_t l = 0; l < n; ++l)
          {
            const double factor = block(k, l), *const from = values +
                                                             lagged * size +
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
                      n_modes = phase_space.media.width, size = n * n_modes;
    std::vector<double> sum(size);
    for (const Receiver &receiver : loops[direction].lagged_faces)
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

  /**
   * The passes after which a unit residual's result changes by less than 0.15,
   * which is about as good as T itself. The number is fixed once, so that the
   * correction is a linear map.
   */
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
  PeriodicLoops::apply(ConstFaceValues /*residual*/,
                       const FaceValues lagged,
                       HdgFields & /*sources*/,
                       HeatFlows & /*flows*/) const
  {
    const auto own_values = [&](const std::size_t j) {
      const auto [first, end] = phase_space.order.lagged_faces_of(j);
      return lagged.rows(lagged.n_rows - phase_space.order.lagged_faces.size() +
                           first,
                         end - first);
    };

    // Each rank closes the loops of some directions for all.
    const Communicator &ranks = phase_space.grid.ranks;
    parallel_for(loops.size(), [&](const std::size_t j) {
      std::fill_n(all_values.data() + loops[j].first,
                  ranks.size() > 1 ? loops[j].size : 0,
                  0.);
      std::copy_n(own_values(j).data,
                  own_values(j).size(),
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
                  own_values(j).size(),
                  own_values(j).data);
      for (const Receiver &receiver : loops[j].walls)
        gather(receiver,
               all_values.data() + loops[j].first,
               wall_fluxes(receiver.exit.index));
    });

    // Without this step, lagged faces and walls would hand their errors back
    // and forth.
    double *next = lagged.data;
    for (const FaceCoupling *const coupling : reflecting)
      {
        const FaceArray reflected =
          phase_space.face_array(coupling->inflows.size());
        coupling->reflect(wall_fluxes, reflected);
        as_vector(next, reflected.size()) += as_vector(reflected.values);
        next += reflected.size();
      }
  }
} // namespace PhononGSIS::detail
