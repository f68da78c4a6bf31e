#include "base/gauss_rule.h"

#include <boost/math/special_functions/legendre.hpp>

#include <algorithm>

namespace PhononGSIS::detail
{
  std::vector<QuadratureNode>
  gauss_legendre(const unsigned int n, const double end)
  {
    std::vector<QuadratureNode> rule;
    for (const double x : boost::math::legendre_p_zeros<double>(n))
      {
        const double slope  = boost::math::legendre_p_prime(n, x);
        const double weight = end / ((1 - x * x) * slope * slope);
        rule.push_back({end * (1 + x) / 2, weight});
        if (x != 0)
          rule.push_back({end * (1 - x) / 2, weight});
      }
    std::sort(rule.begin(), rule.end(), [](const auto &a, const auto &b) {
      return a.x < b.x;
    });
    return rule;
  }
} // namespace PhononGSIS::detail
