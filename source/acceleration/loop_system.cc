#include "acceleration/loop_system.h"
#include "support/complex.h"

#include <Eigen/LU>
#include <Eigen/SparseLU>

namespace PhononGSIS::detail
{
  namespace
  {
    /** With more than the first number, a factorization is tried; without one, the second is the limit. */
    constexpr unsigned int few_passes = 6, most_passes = 24;

    template <typename Number>
    using DenseMatrix = Eigen::Matrix<Number, Eigen::Dynamic, Eigen::Dynamic>;
  } // namespace

  // Even a phonon that never scatters is lost in the end, or I - T were singular.
  template <typename Number>
  Receiver<Number>::Receiver(Exit given, const Media &media, const Complex rate)
    : exit(std::move(given))
  {
    const std::size_t n = exit.flights.size();
    weights.resize(n, n * exit.feeds.size());
    for (const auto &[gate, block] : std::exchange(exit.feeds, {}))
      {
        weights.middleCols(n * gates.size(), n) = block;
        gates.push_back(gate);
      }

    const Spectrum &spectrum = media[exit.region].along(exit.direction);
    for (const double flight : exit.flights)
      for (unsigned int m = 0; m < media.width; ++m)
        if (m >= spectrum.modes.size())
          survival.push_back(0);
        else if constexpr (std::is_same_v<Number, double>)
          survival.push_back(
            std::exp(-1e-6 - flight * spectrum.extinction_at(rate, m).real()));
        else
          survival.push_back(
            std::exp(-1e-6 - flight * spectrum.extinction_at(rate, m)));
  }

  template <typename Number>
  void
  Receiver<Number>::gather(const Number *values, Number *sum) const
  {
    const std::size_t n = weights.rows(), size = survival.size(),
                      n_modes = size / n;
    const auto add_up =
      [&](const std::size_t k, const std::size_t first, auto total) {
        using Modes          = decltype(total);
        const double *weight = weights.data() + k * weights.cols();
        total.setZero();
        for (const unsigned int gate : gates)
          for (std::size_t at = gate * size + first, end = at + size; at < end;
               at += n_modes)
            total += *weight++ * Eigen::Map<const Modes>(values + at);
        Eigen::Map<Modes>(sum + k * n_modes + first) =
          total * Eigen::Map<const Modes>(&survival[k * n_modes + first]);
      };

    // As many modes at a time as the registers hold.
    constexpr std::size_t most = 96 / sizeof(Number);
    for (std::size_t k = 0; k < n; ++k)
      {
        std::size_t m = 0;
        for (; m + most <= n_modes; m += most)
          add_up(k, m, Eigen::Array<Number, most, 1>());
        for (; m + 4 <= n_modes; m += 4)
          add_up(k, m, Eigen::Array<Number, 4, 1>());
        for (; m < n_modes; ++m)
          add_up(k, m, Eigen::Array<Number, 1, 1>());
      }
  }

  template <typename Number>
  struct LoopSystem<Number>::Factors
    : Eigen::SparseLU<Eigen::SparseMatrix<Number>>
  {};

  template <typename Number>
  LoopSystem<Number>::LoopSystem(std::vector<Exit> gates,
                                 const std::size_t n_gates,
                                 const PhaseSpace &phase_space,
                                 const Complex     rate,
                                 const Budget     &budget)
    : n_gates(n_gates)
    , n_points(phase_space.grid.n_face_points)
    , n_modes(phase_space.media.width)
  {
    std::stable_sort(
      gates.begin(), gates.end(), [](const Exit &a, const Exit &b) {
        return a.progress < b.progress;
      });
    for (Exit &exit : gates)
      {
        OwnFeed   &own = own_feeds.emplace_back();
        const auto feed =
          std::find_if(exit.feeds.begin(),
                       exit.feeds.end(),
                       [&](const Feed &any) { return any.gate == exit.index; });
        if (feed != exit.feeds.end())
          {
            own.block = feed->block;
            exit.feeds.erase(feed);
          }
        receivers.emplace_back(std::move(exit), phase_space.media, rate);
      }

    // T is only an estimate, and may amplify a beam. Then it is damped until it does not.
    prepare(budget);
    for (const double damping : {0.97, 0.9, 0.7, 0.})
      {
        if (is_passive())
          break;
        for (Receiver<Number> &receiver : receivers)
          for (Number &share : receiver.survival)
            share *= damping;
        prepare(budget);
      }
  }

  template <typename Number>
  bool
  LoopSystem<Number>::is_passive() const
  {
    std::vector<Number> values(n_gates * n_points * n_modes, 1.);
    solve(values.data());
    for (std::size_t m = 0; m < n_modes; ++m)
      {
        double most_survival = 0, largest = 0, least = 0;
        for (const Receiver<Number> &receiver : receivers)
          for (std::size_t i = m; i < receiver.survival.size(); i += n_modes)
            most_survival =
              std::max(most_survival, std::abs(receiver.survival[i]));
        for (std::size_t i = m; i < values.size(); i += n_modes)
          {
            if (!(std::abs(values[i]) * (1 - most_survival) < 4))
              return false;
            largest = std::max(largest, std::real(values[i]));
            least   = std::min(least, std::real(values[i]));
          }
        if (std::is_same_v<Number, double> && least < -2 - 0.5 * largest)
          return false;
      }
    return true;
  }

  template <typename Number>
  void
  LoopSystem<Number>::prepare(const Budget &budget)
  {
    n_passes = 0;
    groups.clear();
    for (std::size_t r = 0; r < receivers.size(); ++r)
      invert(receivers[r], own_feeds[r]);

    const std::vector<unsigned int> passes = count_passes(few_passes);
    std::vector<unsigned int>       slow_modes;
    for (unsigned int m = 0; m < n_modes; ++m)
      if (passes[m] > few_passes)
        slow_modes.push_back(m);
      else
        n_passes = std::max(n_passes, passes[m]);

    if (!factorize(slow_modes, budget))
      for (const unsigned int needed : count_passes(most_passes - 1))
        n_passes = std::max(n_passes, needed);
  }

  template <typename Number>
  void
  LoopSystem<Number>::invert(const Receiver<Number> &receiver,
                             OwnFeed                &own) const
  {
    if (own.block.size() == 0)
      return;
    own.inverse.resize(n_points * n_points * n_modes);
    DenseMatrix<Number> loop(n_points, n_points);
    for (std::size_t m = 0; m < n_modes; ++m)
      {
        loop.setIdentity();
        for (std::size_t k = 0; k < n_points; ++k)
          loop.row(k) -= receiver.survival[k * n_modes + m] * own.block.row(k);
        loop = loop.inverse().eval();
        for (std::size_t i = 0; i < n_points * n_points; ++i)
          own.inverse[i * n_modes + m] = loop(i / n_points, i % n_points);
      }
  }

  template <typename Number>
  void
  LoopSystem<Number>::relax(const Number *rho, Number *values) const
  {
    const std::size_t   size = n_points * n_modes;
    std::vector<Number> sum(size);
    for (std::size_t r = 0; r < receivers.size(); ++r)
      {
        const std::size_t own = receivers[r].exit.index * size;
        receivers[r].gather(values, sum.data());
        for (std::size_t i = 0; i < size; ++i)
          sum[i] += rho[own + i];

        const std::vector<Number> &inverse = own_feeds[r].inverse;
        if (inverse.empty())
          {
            std::copy(sum.begin(), sum.end(), values + own);
            continue;
          }
        std::fill_n(values + own, size, 0.);
        for (std::size_t k = 0; k < n_points; ++k)
          for (std::size_t l = 0; l < n_points; ++l)
            for (std::size_t m = 0; m < n_modes; ++m)
              values[own + k * n_modes + m] +=
                inverse[(k * n_points + l) * n_modes + m] *
                sum[l * n_modes + m];
      }
  }

  // A mode is done when a unit residual's result changes by less than 0.15, which
  // is about as good as T itself. The number is fixed once, so that the
  // correction is a linear map.
  template <typename Number>
  std::vector<unsigned int>
  LoopSystem<Number>::count_passes(const unsigned int most) const
  {
    const std::vector<Number> rho(n_gates * n_points * n_modes, 1.);
    std::vector<Number>       values = rho;
    std::vector<unsigned int> passes(n_modes);
    for (unsigned int pass = 0;
         pass <= most &&
         *std::max_element(passes.begin(), passes.end()) == pass;
         ++pass)
      {
        const std::vector<Number> before = values;
        relax(rho.data(), values.data());
        for (std::size_t first = 0; first < values.size(); first += n_modes)
          for (std::size_t m = 0; m < n_modes; ++m)
            if (std::norm(values[first + m] - before[first + m]) > 0.15 * 0.15)
              passes[m] = pass + 1;
      }
    return passes;
  }

  template <typename Number>
  bool
  LoopSystem<Number>::are_alike(const unsigned int a,
                                const unsigned int b) const
  {
    return std::all_of(receivers.begin(),
                       receivers.end(),
                       [&](const Receiver<Number> &receiver) {
                         return std::abs(receiver.survival[a] -
                                         receiver.survival[b]) <
                                0.2 * std::abs(1. - receiver.survival[a]);
                       });
  }

  template <typename Number>
  bool
  LoopSystem<Number>::factorize(const std::vector<unsigned int> &modes,
                                const Budget                    &budget)
  {
    for (const unsigned int m : modes)
      {
        const auto like =
          std::find_if(groups.begin(), groups.end(), [&](const Group &group) {
            return are_alike(group.modes[0], m);
          });
        (like != groups.end() ? *like : groups.emplace_back())
          .modes.push_back(m);
      }

    // Applying the factors may cost several sweeps, as they save dozens.
    const double most_entries =
      std::min(budget.bytes / (sizeof(Number) + 2) / groups.size(),
               20 * budget.unknowns + 2e5);
    for (Group &group : groups)
      {
        std::vector<Eigen::Triplet<Number>> entries;
        for (std::size_t i = 0; i < n_gates * n_points; ++i)
          entries.emplace_back(i, i, 1);
        for (std::size_t r = 0;
             r < receivers.size() && entries.size() < most_entries;
             ++r)
          {
            const Receiver<Number> &receiver = receivers[r];
            const auto              add      = [&](const std::size_t      gate,
                                 const ConstMatrixView &block) {
              for (Eigen::Index k = 0; k < block.rows(); ++k)
                for (Eigen::Index l = 0; l < block.cols(); ++l)
                  entries.emplace_back(
                    receiver.exit.index * n_points + k,
                    gate * n_points + l,
                    -block(k, l) *
                      receiver.survival[k * n_modes + group.modes[0]]);
            };
            add(receiver.exit.index, own_feeds[r].block);
            for (std::size_t i = 0; i < receiver.gates.size(); ++i)
              add(receiver.gates[i],
                  receiver.weights.middleCols(i * n_points, n_points));
          }

        if (entries.size() < most_entries)
          {
            Eigen::SparseMatrix<Number> matrix(n_gates * n_points,
                                               n_gates * n_points);
            matrix.setFromTriplets(entries.begin(), entries.end());
            const auto factors = std::make_shared<Factors>();
            factors->compute(matrix);
            if (factors->info() == Eigen::Success &&
                factors->nnzL() + factors->nnzU() < most_entries)
              group.factors = factors;
          }
        if (!group.factors)
          {
            groups.clear();
            return false;
          }
      }
    return true;
  }

  template <typename Number>
  void
  LoopSystem<Number>::solve(Number *values) const
  {
    const std::size_t         n = n_gates * n_points;
    const std::vector<Number> rho(values, values + n * n_modes);
    for (unsigned int pass = 0; pass < n_passes; ++pass)
      relax(rho.data(), values);

    using Column = Eigen::Matrix<Number, Eigen::Dynamic, 1>;
    Column given(n), found(n);
    for (const Group &group : groups)
      for (const unsigned int m : group.modes)
        {
          for (std::size_t i = 0; i < n; ++i)
            given[i] = rho[i * n_modes + m];
          found = group.factors->solve(given);
          for (std::size_t i = 0; i < n; ++i)
            values[i * n_modes + m] = found[i];
        }
  }

  template struct Receiver<double>;
  template struct Receiver<Complex>;
  template class LoopSystem<double>;
  template class LoopSystem<Complex>;
} // namespace PhononGSIS::detail
