#include "support/gauss_rule.h"

#include <deal.II/base/quadrature_lib.h>

namespace PhononGSIS::detail
{
  std::vector<QuadratureNode>
  gauss_legendre(const unsigned int n, const double end)
  {
    const dealii::QGauss<1>     gauss(n);
    std::vector<QuadratureNode> rule(n);
    for (unsigned int q = 0; q < n; ++q)
      rule[q] = {end * gauss.point(q)[0], end * gauss.weight(q)};
    return rule;
  }
} // namespace PhononGSIS::detail
