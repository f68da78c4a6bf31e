#include "acceleration/periodic_loops.h"
#include "support/parallel.h"

#include <algorithm>

namespace PhononGSIS::detail
{
  namespace
  {
    /** @p Number is double, or Complex for a state of two parts. */
    template <typename Number>
    class PeriodicLoops : public LongFlightCorrection
    {
    public:
      PeriodicLoops(const TransportOperator  &transport,
                    std::vector<Transmission> transmissions);

      void
      apply(const std::vector<Part> &parts) const override;

    private:
      static constexpr unsigned int n_parts =
        std::is_same_v<Number, double> ? 1 : 2;

      static Number
      to_number(const Complex z)
      {
        if constexpr (n_parts == 1)
          return z.real();
        else
          return z;
      }

      struct Receiver
      {
        /** Its feed from itself, if any, is taken out. */
        Exit exit;

        /** By point and mode: the share that survives the flight to here. */
        std::vector<Number> survival;

        /** (I - T)^-1 for that feed, by entry and mode. */
        std::vector<Number> inverse;
      };

      /** The exits of one direction. */
      struct Loop
      {
        /** As far as possible, each after those that feed it. */
        std::vector<Receiver> lagged_faces;
        std::vector<Receiver> walls;
        unsigned int          n_passes = 0;

        /**
       * Where its values start among those of all ranks and directions; and
       * this rank's.
       */
        std::size_t first = 0, size = 0, first_own = 0;
        bool        is_ours = true;
      };

      Receiver
      make_receiver(Exit exit, unsigned int direction, bool is_lagged) const;

      unsigned int
      count_passes(unsigned int direction) const;

      // The arrays of values start at the direction's first lagged face.

      /** What the other lagged faces send to a receiver. */
      void
      gather(const Receiver &receiver, const Number *values, Number *sum) const;

      /** One pass of Gauss and Seidel's method. */
      void
      relax(unsigned int direction, const Number *rho, Number *values) const;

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
    PeriodicLoops<Number>::PeriodicLoops(
      const TransportOperator  &transport,
      std::vector<Transmission> transmissions)
      : phase_space(transport.phase_space)
      , transport(transport)
      , loops(phase_space.n_directions())
      , wall_fluxes(phase_space.face_array(phase_space.order.lagged_flux(0)))
    {
      std::size_t n_values = 0;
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
          loops[j].lagged_faces.push_back(
            make_receiver(std::move(exit), j, true));
        for (Exit &exit : transmissions[j].walls)

          loops[j].walls.push_back(make_receiver(std::move(exit), j, false));
        loops[j].n_passes = count_passes(j);
      });
    }

    template <typename Number>
    typename PeriodicLoops<Number>::Receiver
    PeriodicLoops<Number>::make_receiver(Exit               exit,
                                         const unsigned int direction,
                                         const bool         is_lagged) const
    {
      const unsigned int n       = phase_space.grid.n_face_points,
                         n_modes = phase_space.media.width;

      // Even a phonon that never scatters is lost in the end, or I - T were
      // singular.
      std::vector<Number> survival, inverse;
      const Spectrum &medium = phase_space.media[exit.region].along(direction);
      for (const double flight : exit.flights)
        for (unsigned int m = 0; m < n_modes; ++m)
          survival.push_back(
            m < medium.modes.size() ?
              (1 - 1e-9) * std::exp(-flight * to_number(medium.extinction_at(
                                                transport.rate, m))) :
              0.);

      const auto own = std::find_if(
        exit.feeds.begin(), exit.feeds.end(), [&](const Feed &feed) {
          return is_lagged && feed.lagged == exit.index;
        });
      if (own != exit.feeds.end())
        {
          inverse.resize(n * n * n_modes);
          for (unsigned int m = 0; m < n_modes; ++m)
            {
              // A complex matrix is inverted as it acts on the two parts.
              Matrix loop = Matrix::Identity(n_parts * n, n_parts * n);
              for (unsigned int i = 0; i < n * n; ++i)
                for_each_term(survival[i / n * n_modes + m],
                              n_parts,
                              [&](const unsigned int to,
                                  const unsigned int from,
                                  const double       factor) {
                                loop(to * n + i / n, from * n + i % n) -=
                                  factor * own->block(i / n, i % n);
                              });
              loop = detail::inverse(loop);
              for (unsigned int i = 0; i < n * n; ++i)
                inverse[i * n_modes + m] = to_number(
                  {loop(i / n, i % n), loop((n_parts - 1) * n + i / n, i % n)});
            }
          exit.feeds.erase(own);
        }
      return {std::move(exit), std::move(survival), std::move(inverse)};
    }

    template <typename Number>
    void
    PeriodicLoops<Number>::gather(const Receiver &receiver,
                                  const Number   *values,
                                  Number         *sum) const
    {
      const std::size_t n       = phase_space.grid.n_face_points,
                        n_modes = phase_space.media.width, size = n * n_modes;
      std::fill_n(sum, size, 0.);
      for (const auto &[lagged, block] : receiver.exit.feeds)
        for (std::size_t k = 0; k < n; ++k)
          for (std::size_t l = 0; l < n; ++l)
            {
              const double        factor = block(k, l);
              const Number *const from   = values + lagged * size + l * n_modes;
              for (std::size_t m = 0; m < n_modes; ++m)
                sum[k * n_modes + m] += factor * from[m];
            }
      for (std::size_t i = 0; i < size; ++i)
        sum[i] *= receiver.survival[i];
    }

    template <typename Number>
    void
    PeriodicLoops<Number>::relax(const unsigned int direction,
                                 const Number      *rho,
                                 Number            *values) const
    {
      const std::size_t n       = phase_space.grid.n_face_points,
                        n_modes = phase_space.media.width, size = n * n_modes;
      std::vector<Number> sum(size);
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
    template <typename Number>
    unsigned int
    PeriodicLoops<Number>::count_passes(const unsigned int direction) const
    {
      const std::vector<Number> rho(loops[direction].size, 1.);
      std::vector<Number>       values      = rho;
      const unsigned int        most_passes = 24;
      for (unsigned int pass = 0; pass < most_passes; ++pass)
        {
          const std::vector<Number> before = values;
          relax(direction, rho.data(), values.data());
          double change = 0;
          for (std::size_t i = 0; i < values.size(); ++i)
            change = std::max(change, std::abs(values[i] - before[i]));
          if (change < 0.15)
            return pass;
        }
      return most_passes;
    }

    template <typename Number>
    void
    PeriodicLoops<Number>::apply(const std::vector<Part> &parts) const
    {
      // Call visit(a value among the loops', the same among the lagged ones).
      const auto for_each_own = [&](const std::size_t j, const auto &visit) {
        const auto [first, end] = phase_space.order.lagged_faces_of(j);
        for (std::size_t part = 0; part < parts.size(); ++part)
          {
            const FaceValues &lagged = parts[part].lagged;
            const FaceValues  own    = lagged.rows(
              lagged.n_rows - phase_space.order.lagged_faces.size() + first,
              end - first);
            double *const values = reinterpret_cast<double *>(
              all_values.data() + loops[j].first_own);
            for (std::size_t i = 0; i < own.size(); ++i)
              visit(values[i * n_parts + part], own.data[i]);
          }
      };

      // Each rank closes the loops of some directions for all.
      const Communicator &ranks          = phase_space.grid.ranks;
      const auto          add_over_ranks = [&] {
        ranks.sum(reinterpret_cast<double *>(all_values.data()),
                  n_parts * all_values.size());
      };
      parallel_for(loops.size(), [&](const std::size_t j) {
        std::fill_n(all_values.data() + loops[j].first,
                    ranks.size() > 1 ? loops[j].size : 0,
                    0.);
        for_each_own(
          j, [](double &value, const double lagged) { value = lagged; });
      });
      add_over_ranks();
      parallel_for(loops.size(), [&](const std::size_t j) {
        Number *const             values = all_values.data() + loops[j].first;
        const std::vector<Number> rho(values, values + loops[j].size);
        for (unsigned int pass = 0; pass < loops[j].n_passes; ++pass)
          relax(j, rho.data(), values);
        std::fill_n(values, loops[j].is_ours ? 0 : loops[j].size, 0.);
      });
      add_over_ranks();

      parallel_for(loops.size(), [&](const std::size_t j) {
        for_each_own(
          j, [](const double value, double &lagged) { lagged = value; });
      });
      for (unsigned int part = 0; part < n_parts; ++part)
        reflect(part, parts[part].lagged);
    }

    // Without this step, lagged faces and walls would hand their errors back
    // and forth.
    template <typename Number>
    void
    PeriodicLoops<Number>::reflect(const unsigned int part,
                                   const FaceValues   lagged) const
    {
      parallel_for(loops.size(), [&](const std::size_t j) {
        std::vector<Number> arriving(wall_fluxes.row_size());
        for (const Receiver &receiver : loops[j].walls)
          {
            gather(
              receiver, all_values.data() + loops[j].first, arriving.data());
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

  bool
  are_periodic_loops_worthwhile(const TransportOperator &transport)
  {
    const PhaseSpace &phase_space = transport.phase_space;
    double            period      = infinity;
    for (const Patch &patch : phase_space.grid.patches)
      if (patch.partner)
        period = std::min(
          period, norm(patch.translation) / phase_space.grid.length_unit);

    // Below 2% of the flux, a few more sweeps cost less than measuring T.
    return period < infinity &&
           std::any_of(
             phase_space.media.begin(),
             phase_space.media.end(),
             [&](const Medium &medium) {
               std::vector<double> survival;
               survival.reserve(medium.extinction.size());
               for (unsigned int m = 0; m < medium.modes.size(); ++m)
                 survival.push_back(std::exp(
                   -period * medium.extinction_at(transport.rate, m).real()));
               return medium.mean_of(survival.data()) > 0.02;
             });
  }

  std::unique_ptr<LongFlightCorrection>
  make_periodic_loops(const TransportOperator  &transport,
                      std::vector<Transmission> transmissions)
  {
    if (transport.layout.n_parts == 1)
      return std::make_unique<PeriodicLoops<double>>(transport,
                                                     std::move(transmissions));
    return std::make_unique<PeriodicLoops<Complex>>(transport,
                                                    std::move(transmissions));
  }
} // namespace PhononGSIS::detail
