#pragma once

#include <vector>

namespace PhononGSIS::detail
{
  struct QuadratureNode
  {
    double x;
    double weight;
  };

  /** The Gauss-Legendre rule with @p n nodes on [0, @p end]. */
  std::vector<QuadratureNode>
  gauss_legendre(unsigned int n, double end);
} // namespace PhononGSIS::detail
