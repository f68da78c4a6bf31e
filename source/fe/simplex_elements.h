#pragma once

#include <deal.II/base/polynomials_barycentric.h>
#include <deal.II/fe/fe_poly_face.h>
#include <deal.II/fe/fe_simplex_p.h>

namespace PhononGSIS::detail
{
  /**
   * The discontinuous Lagrange element on simplices, of any degree. deal.II's
   * FE_SimplexDGP stops at degree 2.
   */
  template <int dim>
  class FE_SimplexLagrangeDG : public dealii::FE_SimplexPoly<dim>
  {
  public:
    explicit FE_SimplexLagrangeDG(unsigned int degree);

    std::string
    get_name() const override;

    std::unique_ptr<dealii::FiniteElement<dim>>
    clone() const override;
  };

  /** Polynomials on each face of a simplex: what FE_FaceQ is to hypercubes. */
  template <int dim>
  class FE_SimplexFace
    : public dealii::FE_PolyFace<dealii::BarycentricPolynomials<dim - 1>, dim>
  {
  public:
    explicit FE_SimplexFace(unsigned int degree);

    std::string
    get_name() const override;

    std::unique_ptr<dealii::FiniteElement<dim>>
    clone() const override;
  };
} // namespace PhononGSIS::detail
