#include "acceleration/synthetic_law.h"

#include <map>

namespace PhononGSIS::detail
{
  namespace
  {
    /** Component 0 is theta; this is the component of U along axis @p d. */
    unsigned int
    drift(const unsigned int d)
    {
      return 1 + d;
    }

    void
    add_momentum(const ClosureCoefficients &c,
                 const unsigned int         dimension,
                 ConservationLaw           &law)
    {
      // Without resistive scattering, a drift along a periodic or mirrored
      // channel meets no friction at all. A trace of it keeps the system
      // regular.
      const double least_friction = 1e-10 * std::min(c.mu(3, 3), 1.);
      for (unsigned int i = 0; i < dimension; ++i)
        {
          law.gradient_reaction[i](drift(i), 0) = -c.eta;
          for (unsigned int j = 0; j < dimension; ++j)
            {
              law.convection[j](0, drift(i)) = law.convection[j](drift(i), 0) =
                c.b(j, i);
              law.reaction(drift(i), drift(j)) =
                c.gamma(i, j).real() + (i == j ? least_friction : 0);
              law.imaginary_reaction(drift(i), drift(j)) = c.gamma(i, j).imag();
              for (unsigned int k = 0; k < dimension; ++k)
                for (unsigned int l = 0; l < dimension; ++l)
                  law.diffusion[j][l](drift(i), drift(k)) =
                    c.mu(3 * i + j, 3 * k + l);
            }
        }
    }

    /** The stabilization is <|s.n| sum of C v e^2> for theta, and <|s.n| sum of C v c c^T> for U. */
    class UpwindStabilization
    {
    public:
      UpwindStabilization(const ClosureCoefficients &closure,
                          const Medium              &medium,
                          const unsigned int         n_components)
        : n_components(n_components)
      {
        for (unsigned int j = 0; j < medium.directions.size(); ++j)
          {
            const auto &[s, weight] = medium.directions[j];
            Term &term              = terms.emplace_back(Term{s});
            for (std::size_t m = 0; m < medium.modes.size(); ++m)
              {
                // Where only other regions have a drift, any positive weight will do.
                const double   flux = weight * medium.along(j).flux_weights[m];
                const Vector3 &axis =
                  medium.normal_weight > 0 ? medium.drift_axis(j, m) : s;
                term.heat += flux * std::norm(closure.along(j).temperature[m]);
                term.drift += flux *
                              (medium.normal_weight > 0 ?
                                 std::norm(closure.along(j).drift[m]) :
                                 1) *
                              outer(axis, axis);
              }
          }
      }

      Matrix
      operator()(const Vector3 &normal) const
      {
        Term sum;
        for (const Term &term : terms)
          {
            const double cosine = std::abs(dot(term.s, normal));
            sum.heat += cosine * term.heat;
            sum.drift += cosine * term.drift;
          }
        const unsigned int n     = n_components - 1;
        Matrix             sigma = Matrix::Zero(n_components, n_components);
        sigma(0, 0)              = sum.heat;
        sigma.bottomRightCorner(n, n) = sum.drift.topLeftCorner(n, n);
        return sigma;
      }

    private:
      /** The sums over the modes of one direction, times its weight. */
      struct Term
      {
        Vector3 s;
        double  heat  = 0;
        Tensor3 drift = Tensor3::Zero();
      };

      std::vector<Term> terms;
      unsigned int      n_components;
    };

    /**
     * A reflecting wall with specularity p lets no energy through. For
     * momentum, with the wall's traction t = S n - b^T n theta:
     *
     *   along the wall:  (1 + p) t = (1 - p) sigma U - 2 g,
     *   across it:       (1 - p) (t + g) = (1 + p) sigma U.
     *
     * For p = 0 this is the diffuse wall; for p = 1, free slip. A drift runs along the wall if it carries no heat across it; in a crystal it then need not be parallel to the wall.
     */
    ConservationLaw::WallLaw
    reflecting_law(const Matrix  &sigma,
                   const Tensor3 &b,
                   const double   p,
                   const Vector3 &normal)
    {
      const unsigned int n   = sigma.rows();
      const Matrix       one = Matrix::Identity(n, n);

      // The projections act on tractions. That across the wall is onto b^T n.
      const Vector3 push     = Tensor3(b.transpose()) * normal,
                    pressure = norm(push) > 0 ? push : normal;
      Matrix across          = Matrix::Zero(n, n);
      if (n > 1)
        {
          const Eigen::VectorXd traction =
                                  as_vector(pressure.components.data(), n - 1),
                                drift = least_solution(
                                  sigma.bottomRightCorner(n - 1, n - 1),
                                  traction);
          across.bottomRightCorner(n - 1, n - 1) =
            traction * drift.transpose() / traction.dot(drift);
        }
      Matrix along = one - across;
      along(0, 0)  = 0;

      Matrix trace_factor =
        ((1 - p) * along + (1 + p) * across).lazyProduct(sigma);
      trace_factor.col(0).tail(n - 1) +=
        (1 - p) * as_vector(push.components.data(), n - 1);
      return {
        one + p * (along - across), trace_factor, one + along - p * across};
    }

    /**
 * Let energy through a reflecting wall. The flux F changes the mean of what
 * arrives by F / (2 G), where 2 G is @p sigma's first entry, so that
 *
 *   (1 - c / (2 G)) F = c trace - g.
 *
 * A wall that loses the share a of what arrives has c = a G.
 */
    ConservationLaw::WallLaw
    with_conductance(ConservationLaw::WallLaw law,
                     const double             c,
                     const Matrix            &sigma)
    {
      law.flux_factor(0, 0)  = 1 - c / sigma(0, 0);
      law.trace_factor(0, 0) = c;
      return law;
    }

    /**
 * A diffuse interface is a rough wall to the drift. Each side's temperature is
 * joined to a shared one by half of the interface's resistance R, which makes
 * 1 / c = R / 2 + 1 / (2 G).
 */
    ConservationLaw::WallLaw
    interface_law(const Matrix  &sigma,
                  const Tensor3 &b,
                  const double   resistance,
                  const Vector3 &normal)
    {
      const double             c = 1 / (resistance / 2 + 1 / sigma(0, 0));
      ConservationLaw::WallLaw law =
        with_conductance(reflecting_law(sigma, b, 0, normal), c, sigma);
      law.shared_factor       = Matrix::Zero(sigma.rows(), sigma.cols());
      law.shared_factor(0, 0) = c;
      return law;
    }
  } // namespace

  ConservationLaw
  synthetic_law(const ClosureCoefficients &closure,
                const Medium              &medium,
                const unsigned int         n_drifts,
                const PhaseSpace          &phase_space,
                const Walls               &walls,
                const Interfaces          &interfaces)
  {
    const unsigned int n = 1 + n_drifts;
    ConservationLaw    law(n);
    law.reaction(0, 0)           = closure.mass.real();
    law.imaginary_reaction(0, 0) = closure.mass.imag();
    for (unsigned int d = 0; d < phase_space.grid.dimension; ++d)
      for (unsigned int e = 0; e < phase_space.grid.dimension; ++e)
        law.diffusion[d][e](0, 0) = closure.kappa(d, e);

    // Where only other regions have a drift, friction alone keeps it at zero.
    if (medium.normal_weight > 0)
      add_momentum(closure, n_drifts, law);
    else
      law.reaction.bottomRightCorner(n_drifts, n_drifts).setIdentity();

    law.stabilization = UpwindStabilization(closure, medium, n);

    law.wall = [&grid = phase_space.grid,
                &walls,
                &interfaces,
                n,
                b             = closure.b,
                stabilization = law.stabilization](const unsigned int face,
                                                   const unsigned int k,
                                                   const Vector3     &normal) {
      const Matrix sigma = stabilization(normal);
      if (grid.faces[face].is_diffuse)
        return interface_law(
          sigma, b, interfaces.table_at(face).resistance(), normal);

      const Walls::Wall &wall = walls.at(face);
      if (wall.absorbs())
        return ConservationLaw::WallLaw{
          Matrix::Identity(n, n), sigma, Matrix::Identity(n, n)};
      return with_conductance(
        reflecting_law(sigma, b, wall.specularity, normal),
        wall.transfer.empty() ? 0 : wall.lost_shares[k] * sigma(0, 0) / 2,
        sigma);
    };
    return law;
  }

  std::vector<double>
  mean_chords(const PhaseSpace &phase_space, const Walls &walls)
  {
    const Grid                     &grid     = phase_space.grid;
    const std::vector<unsigned int> families = grid.layout.families();
    std::vector<double> volumes(families.size()), rough_areas(families.size());
    for (unsigned int cell = 0; cell < grid.cells.size(); ++cell)
      volumes[families[grid.cells[cell].region]] +=
        grid.operators_of(cell).volume;
    for (const Walls::Wall &wall : walls.all)
      if (!wall.absorbs())
        rough_areas[families[grid.faces[wall.face].region[0]]] +=
          (1 - wall.specularity) * grid.area(wall.face) *
          phase_space.medium_at(wall.face, 0)
            .inflow_share(grid.faces[wall.face].normal);

    grid.ranks.sum(volumes);
    grid.ranks.sum(rough_areas);

    std::vector<double> chords;
    chords.reserve(families.size());
    for (const unsigned int first : families)
      chords.push_back(volumes[first] / rough_areas[first]);
    return chords;
  }
} // namespace PhononGSIS::detail
