#include "acceleration/synthetic_law.h"
#include "materials/coefficients.h"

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
      const double friction =
        std::max(c.gamma.real(), 1e-10 * std::min(c.shear, 1.));

      for (unsigned int d = 0; d < dimension; ++d)
        {
          law.convection[d](0, drift(d))             = c.b;
          law.convection[d](drift(d), 0)             = c.b;
          law.reaction(drift(d), drift(d))           = friction;
          law.imaginary_reaction(drift(d), drift(d)) = c.gamma.imag();
          law.gradient_reaction[d](drift(d), 0)      = -c.eta;
          for (unsigned int e = 0; e < dimension; ++e)
            {
              law.diffusion[d][d](drift(e), drift(e)) += c.shear;
              law.diffusion[d][e](drift(e), drift(d)) += c.transposed_shear;
              law.diffusion[d][e](drift(d), drift(e)) += c.bulk;
            }
        }
    }

    /** <|s.n|> sum C v for theta, and <|s.n| s s> sum C v a^2 beta^2 for U. */
    Matrix
    upwind_stabilization(const std::vector<Direction> &directions,
                         const double                  heat_flux,
                         const double                  drift_flux,
                         const unsigned int            n_components,
                         const Vector3                &normal)
    {
      Matrix sigma = Matrix::Zero(n_components, n_components);
      for (const auto &[s, weight] : directions)
        {
          const double flux = weight * std::abs(dot(s, normal));
          sigma(0, 0) += heat_flux * flux;
          for (unsigned int d = 0; drift(d) < n_components; ++d)
            for (unsigned int e = 0; drift(e) < n_components; ++e)
              sigma(drift(d), drift(e)) += drift_flux * flux * s[d] * s[e];
        }
      return sigma;
    }

    /**
     * A reflecting wall with specularity p lets no energy through. For
     * momentum, with the wall's traction t = S n - b theta n:
     *
     *   along the wall:  (1 + p) t = (1 - p) sigma U - 2 g,
     *   across it:       (1 - p) (t + g) = (1 + p) sigma U.
     *
     * For p = 0 this is the diffuse wall; for p = 1, free slip.
     */
    ConservationLaw::WallLaw
    reflecting_law(const Matrix  &sigma,
                   const double   b,
                   const double   p,
                   const Vector3 &normal)
    {
      const unsigned int n    = sigma.rows();
      const Matrix       one  = Matrix::Identity(n, n);
      Eigen::VectorXd    unit = Eigen::VectorXd::Zero(n);
      unit.tail(n - 1)        = as_vector(normal.components.data(), n - 1);
      const Matrix across     = unit * unit.transpose();
      Matrix       along      = one - across;
      along(0, 0)             = 0;

      Matrix trace_factor =
        (1 - p) * along * sigma * along + (1 + p) * across * sigma * across;
      trace_factor.col(0) += (1 - p) * b * unit;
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
                  const double   b,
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
      law.diffusion[d][d](0, 0) = closure.kappa;

    double heat_flux = 0, drift_flux = 0;
    for (std::size_t m = 0; m < medium.modes.size(); ++m)
      {
        heat_flux +=
          medium.flux_weights[m] * std::norm(closure.temperature_shares[m]);
        drift_flux +=
          medium.flux_weights[m] * std::norm(closure.drift_shares[m]);
      }
    if (medium.normal_weight > 0)
      add_momentum(closure, n_drifts, law);
    else
      {
        // Only other regions have a drift. Here, friction alone keeps it at
        // zero.
        drift_flux = medium.total_flux;
        law.reaction.bottomRightCorner(n_drifts, n_drifts).setIdentity();
      }

    law.stabilization = [&directions = phase_space.directions,
                         heat_flux,
                         drift_flux,
                         n](const Vector3 &normal) {
      return upwind_stabilization(directions, heat_flux, drift_flux, n, normal);
    };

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
          (1 - wall.specularity) * grid.area(wall.face);

    grid.ranks.sum(volumes);
    grid.ranks.sum(rough_areas);

    std::vector<double> chords;
    chords.reserve(families.size());
    for (const unsigned int first : families)
      chords.push_back(
        volumes[first] /
        (inflow_share(phase_space.media[first]) * rough_areas[first]));
    return chords;
  }
} // namespace PhononGSIS::detail
