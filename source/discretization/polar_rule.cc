#include "discretization/polar_rule.h"
#include "support/constants.h"

#include <boost/math/tools/roots.hpp>

namespace PhononGSIS::detail
{
  namespace
  {
    /** Polynomials that are orthonormal for the weight sin(x) on [0, pi/2]. */
    class SinePolynomials
    {
    public:
      /** Finds the three-term recurrence by Stieltjes's procedure. */
      explicit SinePolynomials(const unsigned int degree)
      {
        const std::vector<QuadratureNode> fine =
          gauss_legendre(degree + 20, pi / 2);
        const auto mean = [&](const auto &f) {
          double sum = 0;
          for (const auto &[x, weight] : fine)
            sum += weight * std::sin(x) * f(x);
          return sum;
        };
        for (unsigned int k = 0; k < degree; ++k)
          {
            const double centre = mean(
              [&](const double x) { return x * std::pow(value(k, x), 2); });
            centres.push_back(centre);
            norms.push_back(1);
            norms.back() = std::sqrt(mean(
              [&](const double x) { return std::pow(value(k + 1, x), 2); }));
          }
      }

      double
      value(const unsigned int degree, const double x) const
      {
        double previous = 0, current = 1;
        for (unsigned int k = 0; k < degree; ++k)
          {
            const double next = ((x - centres[k]) * current -
                                 (k > 0 ? norms[k - 1] * previous : 0)) /
                                norms[k];
            previous = current;
            current  = next;
          }
        return current;
      }

    private:
      std::vector<double> centres, norms;
    };

    template <typename Function>
    double
    root_between(const Function &f, const double a, const double b)
    {
      return boost::math::tools::bisect(
               f, a, b, boost::math::tools::eps_tolerance<double>())
        .first;
    }
  } // namespace

  std::vector<QuadratureNode>
  polar_rule(const unsigned int n)
  {
    // The roots of each degree separate those of the next.
    const SinePolynomials p(n);
    std::vector<double>   bounds = {0, pi / 2};
    for (unsigned int k = 1; k <= n; ++k)
      {
        std::vector<double> next = {0};
        for (unsigned int i = 0; i < k; ++i)
          next.push_back(
            root_between([&](const double x) { return p.value(k, x); },
                         bounds[i],
                         bounds[i + 1]));
        next.push_back(pi / 2);
        bounds = next;
      }

    std::vector<QuadratureNode> rule;
    double                      total = 0;
    for (unsigned int i = 1; i <= n; ++i)
      {
        double christoffel = 0;
        for (unsigned int k = 0; k < n; ++k)
          christoffel += std::pow(p.value(k, bounds[i]), 2);
        rule.push_back({bounds[i], 1 / christoffel});
        total += rule.back().weight;
      }

    const double stretch = root_between(
      [&](const double factor) {
        double mean = 0;
        for (const auto &[x, weight] : rule)
          mean += weight / total * std::pow(std::cos(factor * x), 2);
        return mean - 1. / 3.;
      },
      0.9,
      1.1);
    for (QuadratureNode &node : rule)
      node = {stretch * node.x, node.weight / total};
    return rule;
  }
} // namespace PhononGSIS::detail
