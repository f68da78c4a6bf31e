#include "base/text.h"
#include "fe/exponents.h"
#include "fe/simplex_elements.h"

#include <deal.II/fe/fe_poly_face.templates.h>

namespace PhononGSIS::detail
{
  using namespace dealii;

  namespace
  {
    /**
     * The Lagrange basis on the lattice of points i / degree. With barycentric
     * coordinates t and indices i, a function is the product over all c and all
     * j < i_c of (degree t_c - j) / (j + 1).
     */
    template <int dim>
    BarycentricPolynomials<dim>
    lagrange_basis(const unsigned int degree)
    {
      std::vector<BarycentricPolynomial<dim>> basis;
      for (const Exponents &e : graded_exponents(dim, degree, true))
        {
          const std::array<unsigned int, 4> index = {
            {degree - e[0] - e[1] - e[2], e[0], e[1], e[2]}};
          BarycentricPolynomial<dim> p(TableIndices<dim + 1>(), 1.);
          for (unsigned int c = 0; c <= dim; ++c)
            for (unsigned int j = 0; j < index[c]; ++j)
              p =
                p * ((BarycentricPolynomial<dim>::monomial(c) * double(degree) -
                      double(j)) /
                     (j + 1.));
          basis.push_back(p);
        }
      return basis;
    }

    template <int dim>
    std::vector<Point<dim>>
    support_points(const unsigned int degree)
    {
      std::vector<Point<dim>> points;
      for (const Exponents &e : graded_exponents(dim, degree, true))
        {
          Point<dim> &point = points.emplace_back();
          for (unsigned int d = 0; d < dim; ++d)
            point[d] = double(e[d]) / degree;
        }
      return points;
    }

    /** An element whose unknowns all sit on objects of one dimension. */
    template <int dim>
    FiniteElementData<dim>
    element_data(const unsigned int object_dimension, const unsigned int degree)
    {
      std::vector<unsigned int> dofs_per_object(dim + 1);
      dofs_per_object[object_dimension] =
        graded_exponents(object_dimension, degree, true).size();
      return {dofs_per_object,
              ReferenceCells::get_simplex<dim>(),
              1,
              degree,
              FiniteElementData<dim>::L2};
    }
  } // namespace

  template <int dim>
  FE_SimplexLagrangeDG<dim>::FE_SimplexLagrangeDG(const unsigned int degree)
    : FE_SimplexPoly<dim>(lagrange_basis<dim>(degree),
                          element_data<dim>(dim, degree),
#if DEAL_II_VERSION_GTE(9, 6, 0)
                          /*prolongation_is_additive=*/true,
#endif
                          support_points<dim>(degree),
                          {{}},
                          FullMatrix<double>())
  {}

  template <int dim>
  std::string
  FE_SimplexLagrangeDG<dim>::get_name() const
  {
    return concat("FE_SimplexLagrangeDG<", dim, ">(", this->degree, ')');
  }

  template <int dim>
  std::unique_ptr<FiniteElement<dim>>
  FE_SimplexLagrangeDG<dim>::clone() const
  {
    return std::make_unique<FE_SimplexLagrangeDG>(*this);
  }

  template <int dim>
  FE_SimplexFace<dim>::FE_SimplexFace(const unsigned int degree)
    : FE_PolyFace<BarycentricPolynomials<dim - 1>, dim>(
        lagrange_basis<dim - 1>(degree),
        element_data<dim>(dim - 1, degree),
        {true})
  {}

  template <int dim>
  std::string
  FE_SimplexFace<dim>::get_name() const
  {
    return concat("FE_SimplexFace<", dim, ">(", this->degree, ')');
  }

  template <int dim>
  std::unique_ptr<FiniteElement<dim>>
  FE_SimplexFace<dim>::clone() const
  {
    return std::make_unique<FE_SimplexFace>(*this);
  }

  template class FE_SimplexLagrangeDG<2>;
  template class FE_SimplexLagrangeDG<3>;
  template class FE_SimplexFace<2>;
  template class FE_SimplexFace<3>;
} // namespace PhononGSIS::detail
