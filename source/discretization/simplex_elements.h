#pragma once

#include <deal.II/fe/fe.h>

// The elements that deal.II lacks.
namespace PhononGSIS::detail
{
  /**
   * FE_SimplexDGP, which stops at degree 2, or its like for a higher degree.
   */
  template <int dim>
  std::unique_ptr<dealii::FiniteElement<dim>>
  make_simplex_element(unsigned int degree);

  /**
   * Polynomials on each face: FE_FaceQ, or its like for simplices. In a mesh
   * that @p is_mixed, the two share their unknowns where they meet.
   */
  template <int dim>
  std::unique_ptr<dealii::FiniteElement<dim>>
  make_trace_element(bool simplex, unsigned int degree, bool is_mixed);
} // namespace PhononGSIS::detail
