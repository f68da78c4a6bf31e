#include "discretization/integration/adaptive_quadrature.h"
#include "discretization/integration/survey.h"
#include "support/gauss_rule.h"
#include "support/parallel.h"

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <optional>

namespace PhononGSIS::detail
{
  namespace
  {
    /** Of one rule against another, relative to the integral of |f|. */
    constexpr double rule_tolerance = 1e-4;

    /** The highest degree 4, and 2 for the Jacobian, need seven polynomials. */
    constexpr unsigned int most_polynomials = 7;

    using Line = std::array<double, most_polynomials + 1>;
    using Rule = std::vector<QuadratureNode>;

    /** Legendre's polynomials on [0, 1], up to degree @p n. */
    Line
    legendre(const double t, const unsigned int n)
    {
      Line p = {{1, 2 * t - 1}};
      for (unsigned int k = 1; k < n; ++k)
        p[k + 1] = ((2 * k + 1) * p[1] * p[k] - k * p[k - 1]) / (k + 1);
      return p;
    }

    /** Their integrals below degree @p n: 2 (2k + 1) P_k = (P_k+1 - P_k-1)'. */
    Line
    legendre_integrals(const double from, const double to, const unsigned int n)
    {
      const Line a = legendre(from, n), b = legendre(to, n);
      Line       result = {{to - from}};
      for (unsigned int k = 1; k < n; ++k)
        result[k] =
          ((b[k + 1] - a[k + 1]) - (b[k - 1] - a[k - 1])) / (4 * k + 2);
      return result;
    }

    /**
     * The integrals of a function on the unit cube against products of
     * Legendre's polynomials.
     */
    class Moments
    {
    public:
      Moments(const unsigned int dimension, const unsigned int n)
        : n{{n, dimension > 1 ? n : 1, dimension > 2 ? n : 1}}
        , values(this->n[0] * this->n[1] * this->n[2])
      {}

      void
      add(const double weight, const Vector3 &t)
      {
        visit(at(t), [&](double &moment, const double p, double /*norm*/) {
          moment += weight * p;
        });
      }

      void
      add(const double value, const Piece &piece)
      {
        visit(over(piece),
              [&](double &moment, const double p, double /*norm*/) {
                moment += value * p;
              });
      }

      /** Of the polynomial with these moments. */
      double
      value(const Vector3 &t)
      {
        return series(at(t));
      }

      double
      integral(const Piece &piece)
      {
        return series(over(piece));
      }

    private:
      using Lines = std::array<Line, 3>;

      Lines
      at(const Vector3 &t) const
      {
        return {
          {legendre(t[0], n[0]), legendre(t[1], n[1]), legendre(t[2], n[2])}};
      }

      Lines
      over(const Piece &piece) const
      {
        Lines lines;
        for (unsigned int d = 0; d < 3; ++d)
          lines[d] = legendre_integrals(piece.low[d], piece.high[d], n[d]);
        return lines;
      }

      double
      series(const Lines &lines)
      {
        double sum = 0;
        visit(lines,
              [&](const double moment, const double p, const double norm) {
                sum += moment * p * norm;
              });
        return sum;
      }

      /**
       * Call @p use(moment, product of the lines, one over the polynomial's
       * mean square).
       */
      template <typename Use>
      void
      visit(const Lines &lines, const Use &use)
      {
        double *moment = values.data();
        for (unsigned int k = 0; k < n[2]; ++k)
          for (unsigned int j = 0; j < n[1]; ++j)
            for (unsigned int i = 0; i < n[0]; ++i)
              use(*moment++,
                  lines[0][i] * (lines[1][j] * lines[2][k]),
                  (2 * i + 1) * (2 * j + 1) * (2 * k + 1));
      }

      const std::array<unsigned int, 3> n;
      std::vector<double>               values;
    };

    /**
     * Call @p visit(point, weight) for the tensor product of a rule on a piece.
     */
    template <typename Visit>
    void
    for_each_node(const Rule        &rule,
                  const unsigned int dimension,
                  const Piece       &piece,
                  const Visit       &visit)
    {
      const Rule    single = {{0, 1}};
      const Vector3 width  = piece.high - piece.low;
      for (const auto &[w, w_weight] : dimension > 2 ? rule : single)
        for (const auto &[v, v_weight] : dimension > 1 ? rule : single)
          for (const auto &[u, u_weight] : rule)
            visit(piece.at({u, v, w}),
                  u_weight * v_weight * w_weight * width[0] * width[1] *
                    width[2]);
    }

    /**
     * A point of the unit cube that depends on @p place alone, so on no rank or
     * numbering.
     */
    Vector3
    random_point(const Vector3 &place)
    {
      std::uint64_t state = 0;
      const auto    next  = [&](const std::uint64_t input) {
        state = (state ^ input ^ state >> 29U) * 0x9E3779B97F4A7C15ULL + 1;
        state = (state ^ state >> 32U) * 0xD1342543DE82EF95ULL;
        return std::ldexp(state >> 11U, -53);
      };
      for (const float coordinate : place.components)
        {
          std::uint32_t bits = 0;
          std::memcpy(&bits, &coordinate, sizeof(bits));
          next(bits);
        }
      return {next(1), next(2), next(3)};
    }

    /** What some pieces add up to. */
    struct Tally
    {
      Tally &
      operator+=(const Tally &other)
      {
        net += other.net;
        gross += other.gross;
        square += other.square;
        rule_error += other.rule_error;
        bias += other.bias;
        variance += other.variance;
        n_pieces += other.n_pieces;
        least = std::min(least, other.least);
        return *this;
      }

      void
      add(const double f, const double volume)
      {
        *this +=
          {f * volume, std::abs(f) * volume, f * f * volume, 0, 0, 0, 0, f};
      }

      /** The part of the error that smaller pieces reduce. */
      double
      rough_error() const
      {
        return bias + 3 * std::sqrt(variance);
      }

      /** The integrals of f, |f| and f^2. */
      double net = 0, gross = 0, square = 0;

      /**
       * The errors of the rules on smooth pieces; of what is rough on them; and
       * the variance of the random points.
       */
      double rule_error = 0, bias = 0, variance = 0;

      double n_pieces = 0, least = infinity;
    };

    /** What all domains share. */
    struct Integrand
    {
      double
      operator()(const Vector3 &x) const
      {
        return survey.function(x) - offset;
      }

      Survey survey;
      double offset;

      /** The Gauss rule, and a lower one that checks it. */
      Rule rule, lower_rule;
    };

    /** The integrals on one domain, for one size of the pieces. */
    class Subdivision
    {
    public:
      /**
       * A piece is small once what is rough on it, times its volume, is below
       * the @p threshold.
       */
      Subdivision(const Integrand &f,
                  const CubeImage &image,
                  const Enclosure &bounds,
                  const double     threshold)
        : f(f)
        , image(image)
        , threshold(threshold)
        , jacobian(image.dimension, 3)
        , moments(image.dimension, f.rule.size())
      {
        for_each_node(f.lower_rule,
                      image.dimension,
                      {},
                      [&](const Vector3 &t, const double weight) {
                        jacobian.add(weight * image.jacobian(t), t);
                      });
        integrate({}, bounds);
      }

      std::vector<AdaptiveQuadrature::Term>
      terms()
      {
        const CubeImage                       unit = image.unit_cell();
        std::vector<AdaptiveQuadrature::Term> result;
        for_each_node(f.rule,
                      image.dimension,
                      {},
                      [&](const Vector3 &t, const double weight) {
                        result.push_back(
                          {unit.position(t),
                           weight * image.jacobian(t) * moments.value(t)});
                      });
        return result;
      }

      Tally tally;

    private:
      void
      integrate(const Piece &piece, const Enclosure &bounds)
      {
        ++tally.n_pieces;
        const double  volume = jacobian.integral(piece);
        const double  spread = bounds.width() * volume;
        const Vector3 width  = piece.high - piece.low;
        const bool is_tiny   = std::min({width[0], width[1], width[2]}) < 1e-10;
        if (spread <= threshold || is_tiny)
          {
            const Vector3 t =
              random_point(image.position(piece.at({0.5, 0.5, 0.5})));
            const double value = f(image.position(piece.at(t)));
            moments.add(value, piece);
            tally.add(value, volume);
            tally.variance += spread * spread / 12;
          }
        else if (2 * bounds.rough * volume <= threshold && add_by_rule(piece))
          tally.bias += bounds.rough * volume / 4;
        else
          for (const auto &[half, half_bounds] : best_halves(piece))
            integrate(half, half_bounds);
      }

      /** Returns false, and adds nothing, if the two rules disagree. */
      bool
      add_by_rule(const Piece &piece)
      {
        Tally                                   fine;
        double                                  coarse = 0;
        std::vector<std::pair<double, Vector3>> samples;
        for_each_node(f.rule,
                      image.dimension,
                      piece,
                      [&](const Vector3 &t, const double weight) {
                        const double value = f(image.position(t));
                        fine.add(value, weight * image.jacobian(t));
                        samples.emplace_back(value * weight, t);
                      });
        for_each_node(f.lower_rule,
                      image.dimension,
                      piece,
                      [&](const Vector3 &t, const double weight) {
                        coarse +=
                          f(image.position(t)) * weight * image.jacobian(t);
                      });

        tally.n_pieces += samples.size() / 4.;
        fine.rule_error = std::abs(fine.net - coarse);
        if (fine.rule_error >
            std::max(rule_tolerance * fine.gross, 0.01 * threshold))
          return false;
        for (const auto &[weight, t] : samples)
          moments.add(weight, t);
        tally += fine;
        return true;
      }

      /**
       * Halve the longest side, unless a cut across another clearly leaves less
       * that is rough. A jump along a side of the cube thus needs few pieces.
       * Probing is too dear for such trials.
       */
      std::array<std::pair<Piece, Enclosure>, 2>
      best_halves(const Piece &piece) const
      {
        const std::array<Vector3, 8> x = image.corners_of(piece);
        std::array<std::pair<double, unsigned int>, 3> sides = {
          {{0, 0}, {0, 1}, {0, 2}}};
        for (unsigned int d = 0; d < image.dimension; ++d)
          {
            Vector3 edges;
            for (unsigned int c = 0; c < 1U << image.dimension; ++c)
              edges += x[c | 1U << d] - x[c];
            sides[d].first = -dot(edges, edges);
          }
        std::sort(sides.begin(), sides.end());

        std::array<std::pair<Piece, Enclosure>, 2> best;
        double                                     least = infinity;
        for (unsigned int i = 0;
             i < (f.survey.formula() != nullptr ? image.dimension : 1);
             ++i)
          {
            const auto [first, second] = piece.halves(sides[i].second);
            const Enclosure a          = f.survey.enclose(image, first),
                            b          = f.survey.enclose(image, second);
            if (a.rough + b.rough < 0.7 * least || least == infinity)
              {
                least = a.rough + b.rough;
                best  = {{{first, a}, {second, b}}};
              }
            if (std::min(a.rough, b.rough) == 0)
              break;
          }
        return best;
      }

      const Integrand &f;
      const CubeImage &image;
      const double     threshold;
      Moments          jacobian, moments;
    };

    /** A domain before any subdivision. */
    struct Whole
    {
      Whole(const Integrand &f, const AdaptiveQuadrature::Domain &domain)
        : bounds(f.survey.enclose(domain.image, {}))
      {
        const CubeImage &image       = domain.image;
        const bool       is_constant = bounds.width() == 0;
        for_each_node(is_constant ? f.lower_rule : f.rule,
                      image.dimension,
                      {},
                      [&](const Vector3 &t, const double weight) {
                        const double dx = weight * image.jacobian(t);
                        tally.add(is_constant ? bounds.low - f.offset :
                                                f(image.position(t)),
                                  dx);
                        volume += dx;
                      });
        tally.bias = bounds.rough * volume;
        if (!is_constant)
          tally.rule_error =
            std::max(std::abs(tally.net - domain.plain_integral) -
                       1e-13 * std::abs(f.offset) * volume,
                     0.);
      }

      Enclosure bounds;
      Tally     tally;
      double    volume = 0;
    };

    /**
     * Steps of a seventieth of a cell, or in 3D a thirtieth, while that costs
     * little.
     */
    unsigned int
    lattice_steps(const unsigned int dimension, const double n_domains)
    {
      const double most_probes = 4e6;
      return static_cast<unsigned int>(
        std::clamp(std::pow(most_probes / n_domains, 1. / dimension),
                   4.,
                   dimension == 3 ? 32. : 72.));
    }

    Tally
    sum_over(const Communicator &ranks, const std::vector<Tally> &tallies)
    {
      Tally own;
      for (const Tally &tally : tallies)
        own += tally;
      std::vector<double> s = {own.net,
                               own.gross,
                               own.square,
                               own.rule_error,
                               own.bias,
                               own.variance,
                               own.n_pieces};
      ranks.sum(s);
      return {s[0], s[1], s[2], s[3], s[4], s[5], s[6], ranks.min(own.least)};
    }

    /** The more work has been done, the more error is borne. */
    bool
    is_finished(const Tally &total, const double first_error)
    {
      if (total.gross == 0)
        return total.rough_error() <= 1e-9 * first_error ||
               total.n_pieces > 2e6;
      return total.rough_error() <=
               (total.n_pieces < 1e4 ? 1e-7 : 6e-4) * total.gross ||
             total.n_pieces > 2e7;
    }
  } // namespace

  AdaptiveQuadrature::AdaptiveQuadrature(const ScalarFunction      &function,
                                         const double               offset,
                                         const std::vector<Domain> &domains,
                                         const unsigned int         degree,
                                         const Communicator        &ranks)
    : terms(domains.size())
  {
    const double    n_domains = std::max(ranks.sum(domains.size()), 1.);
    const Integrand f{
      {function,
       lattice_steps(domains.empty() ? 1 : domains[0].image.dimension,
                     n_domains)},
      offset,
      gauss_legendre(degree + 3, 1),
      gauss_legendre(degree + 2, 1)};

    // A formula may be evaluated by several threads; of other functions that is
    // not known. The tallies are added in one order, so the bits are the same.
    const auto add_up = [&](const std::function<Tally(std::size_t)> &tally_of) {
      std::vector<Tally> tallies(domains.size());
      const auto work = [&](const std::size_t i) { tallies[i] = tally_of(i); };
      ranks.together([&] {
        if (f.survey.formula() != nullptr)
          return parallel_for(domains.size(), work);
        for (std::size_t i = 0; i < domains.size(); ++i)
          work(i);
      });
      return sum_over(ranks, tallies);
    };

    std::vector<std::optional<Whole>> wholes(domains.size());
    Tally                             total = add_up([&](const std::size_t i) {
      return wholes[i].emplace(f, domains[i]).tally;
    });
    const double                      first_error = total.rough_error();

    // Each pass starts afresh, with smaller pieces. Its first guess of the
    // total may have missed nearly everything, so the error counts towards it.
    double threshold = infinity;
    do
      {
        const double scale = total.gross + total.rough_error();
        threshold =
          std::min(threshold / (total.rough_error() < 1e-3 * total.gross &&
                                    total.n_pieces > 1e4 ?
                                  4 :
                                  10),
                   1e-4 * scale);

        total = add_up([&](const std::size_t i) {
          const Tally &plain = wholes[i]->tally;
          terms[i].clear();
          if (plain.bias <= 0.1 * threshold &&
              plain.rule_error <=
                rule_tolerance * std::max(plain.gross, total.gross / n_domains))
            return plain;
          Subdivision pieces(f, domains[i].image, wholes[i]->bounds, threshold);
          terms[i] = pieces.terms();
          return pieces.tally;
        });
    } while (!is_finished(total, first_error));

    totals = {total.gross,
              total.square,
              total.rough_error() + total.rule_error,
              total.least};
  }
} // namespace PhononGSIS::detail
