#include "discretization/exponents.h"
#include "discretization/simplex_elements.h"
#include "support/text.h"

#include <deal.II/base/polynomials_barycentric.h>
#include <deal.II/fe/fe_face.h>
#include <deal.II/fe/fe_poly_face.templates.h>
#include <deal.II/fe/fe_simplex_p.h>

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
    element_data(const unsigned int object_dimension,
                 const unsigned int degree,
                 const bool         simplex = true)
    {
      std::vector<unsigned int> dofs_per_object(dim + 1);
      dofs_per_object[object_dimension] =
        graded_exponents(object_dimension, degree, true).size();
      return {dofs_per_object,
              simplex ? ReferenceCells::get_simplex<dim>() :
                        ReferenceCells::get_hypercube<dim>(),
              1,
              degree,
              FiniteElementData<dim>::L2};
    }

    using Identities = std::vector<std::pair<unsigned int, unsigned int>>;

    /**
     * What a DoFHandler asks of the elements of a mixed mesh. Only traces have
     * unknowns on lines, and those of two neighbors are the same.
     */
    template <typename Base, int dim>
    class Mixable : public Base
    {
    public:
      using Base::Base;

      Identities
      hp_vertex_dof_identities(
        const FiniteElement<dim> & /*other*/) const override
      {
        return {};
      }

      Identities
      hp_line_dof_identities(
        const FiniteElement<dim> & /*other*/) const override
      {
        Identities same;
        for (unsigned int i = 0; i < this->n_dofs_per_line(); ++i)
          same.emplace_back(i, i);
        return same;
      }

      FiniteElementDomination::Domination
      compare_for_domination(const FiniteElement<dim> & /*other*/,
                             const unsigned int codimension) const override
      {
        return codimension > 0 && this->n_dofs_per_line() == 0 ?
                 FiniteElementDomination::no_requirements :
                 FiniteElementDomination::either_element_can_dominate;
      }
    };

    /** The discontinuous Lagrange element on simplices, of any degree. */
    template <int dim>
    struct FE_SimplexLagrangeDG : Mixable<FE_SimplexPoly<dim>, dim>
    {
      explicit FE_SimplexLagrangeDG(const unsigned int degree)
        : Mixable<FE_SimplexPoly<dim>, dim>(lagrange_basis<dim>(degree),
                                            element_data<dim>(dim, degree),
#if DEAL_II_VERSION_GTE(9, 6, 0)
                                            /*prolongation_is_additive=*/true,
#endif
                                            support_points<dim>(degree),
                                            {{}},
                                            FullMatrix<double>())
      {}

      std::string
      get_name() const override
      {
        return concat("FE_SimplexLagrangeDG<", dim, ">(", this->degree, ')');
      }

      std::unique_ptr<FiniteElement<dim>>
      clone() const override
      {
        return std::make_unique<FE_SimplexLagrangeDG>(*this);
      }
    };

    /**
     * Lagrange polynomials on faces that are simplices. FE_FaceQ gives invalid
     * indices on a triangle, and cannot share a mesh with another element.
     */
    template <int dim>
    struct FE_SimplexFace
      : Mixable<FE_PolyFace<BarycentricPolynomials<dim - 1>, dim>, dim>
    {
      FE_SimplexFace(const unsigned int degree, const bool simplex)
        : Mixable<FE_PolyFace<BarycentricPolynomials<dim - 1>, dim>, dim>(
            lagrange_basis<dim - 1>(degree),
            element_data<dim>(dim - 1, degree, simplex),
            {true})
      {}

      std::string
      get_name() const override
      {
        return concat("FE_SimplexFace<",
                      dim,
                      ">(",
                      this->degree,
                      ", ",
                      this->reference_cell().to_string(),
                      ')');
      }

      std::unique_ptr<FiniteElement<dim>>
      clone() const override
      {
        return std::make_unique<FE_SimplexFace>(*this);
      }
    };

  } // namespace

  template <int dim>
  std::unique_ptr<FiniteElement<dim>>
  make_simplex_element(const unsigned int degree)
  {
    if (degree <= 2)
      return std::make_unique<FE_SimplexDGP<dim>>(degree);
    return std::make_unique<FE_SimplexLagrangeDG<dim>>(degree);
  }

  template <int dim>
  std::unique_ptr<FiniteElement<dim>>
  make_trace_element(const bool         simplex,
                     const unsigned int degree,
                     const bool         is_mixed)
  {
    if (simplex || is_mixed)
      return std::make_unique<FE_SimplexFace<dim>>(degree, simplex);
    return std::make_unique<FE_FaceQ<dim>>(degree);
  }

  template std::unique_ptr<FiniteElement<2>>
  make_simplex_element(unsigned int);
  template std::unique_ptr<FiniteElement<3>>
  make_simplex_element(unsigned int);
  template std::unique_ptr<FiniteElement<2>>
  make_trace_element(bool, unsigned int, bool);
  template std::unique_ptr<FiniteElement<3>>
  make_trace_element(bool, unsigned int, bool);
} // namespace PhononGSIS::detail
