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
      const double friction = std::max(c.gamma, 1e-10 * std::min(c.shear, 1.));

      for (unsigned int d = 0; d < dimension; ++d)
        {
          law.convection[d](0, drift(d))        = c.b;
          law.convection[d](drift(d), 0)        = c.b;
          law.reaction(drift(d), drift(d))      = friction;
          law.gradient_reaction[d](drift(d), 0) = -c.eta;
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
                         const double                  drift_flux,
                         const unsigned int            n_components,
                         const Vector3                &normal)
    {
      Matrix sigma = Matrix::Zero(n_components, n_components);
      for (const auto &[s, weight] : directions)
        {
          const double flux = weight * std::abs(dot(s, normal));
          sigma(0, 0) += flux;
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
  } // namespace

  ConservationLaw
  synthetic_law(const ClosureCoefficients &closure,
                const PhaseSpace          &phase_space,
                const Walls               &walls)
  {
    const unsigned int dimension = phase_space.grid.dimension;
    const bool         has_drift = phase_space.medium.has_normal_scattering();
    const unsigned int n         = has_drift ? 1 + dimension : 1;

    ConservationLaw law(n);
    for (unsigned int d = 0; d < dimension; ++d)
      law.diffusion[d][d](0, 0) = closure.kappa;
    if (has_drift)
      add_momentum(closure, dimension, law);

    double drift_flux = 0;
    for (unsigned int m = 0; m < phase_space.n_modes(); ++m)
      drift_flux += phase_space.medium.flux_weights[m] *
                    std::pow(closure.drift_shares[m], 2);
    law.stabilization = [&directions = phase_space.directions, drift_flux, n](
                          const Vector3 &normal) {
      return upwind_stabilization(directions, drift_flux, n, normal);
    };

    std::map<unsigned int, const Walls::Wall *> wall_of_face;
    for (const Walls::Wall &wall : walls.all)
      wall_of_face[wall.face] = &wall;
    law.wall = [wall_of_face,
                n,
                b             = closure.b,
                stabilization = law.stabilization](const unsigned int face,
                                                   const Vector3     &normal) {
      const Walls::Wall &wall = *wall_of_face.at(face);
      if (wall.absorbs())
        return ConservationLaw::WallLaw{Matrix::Identity(n, n),
                                        stabilization(normal),
                                        Matrix::Identity(n, n)};
      return reflecting_law(stabilization(normal), b, wall.specularity, normal);
    };
    return law;
  }

  double
  mean_chord(const PhaseSpace &phase_space, const Walls &walls)
  {
    const Grid &grid       = phase_space.grid;
    double      rough_area = 0;
    for (const Walls::Wall &wall : walls.all)
      for (unsigned int k = 0; !wall.absorbs() && k < grid.n_face_points; ++k)
        rough_area += (1 - wall.specularity) * grid.point(wall.face, k).weight;
    return grid.volume /
           (inflow_share(phase_space.medium) * grid.ranks.sum(rough_area));
  }
} // namespace PhononGSIS::detail
