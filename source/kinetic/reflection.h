#pragma once

#include <phonon_gsis/kinetic/boundary_condition.h>

#include "angle/mirror.h"
#include "kinetic/phase_space.h"

namespace PhononGSIS::detail
{
  /** The directions at a wall. Walls that face the same way share one. */
  struct WallDirections
  {
    WallDirections(const Face                   &face,
                   const std::vector<Direction> &directions,
                   bool                          with_mirror);

    std::vector<unsigned int> incoming, outgoing;

    /** By direction, filled in for the incoming ones. */
    MirrorTable mirror;
  };

  /** Applies a reflecting condition to the outflow of one wall face. */
  class Reflection : private WallPoint
  {
  public:
    /** @p ports holds the wall's port for each direction in turn. */
    Reflection(const PhaseSpace        &phase_space,
               const std::vector<Mode> &si_modes,
               unsigned int             face,
               const WallDirections    &wall,
               const double            *ports);

    /** Write the new inflow by inlet, point and mode. */
    void
    apply(const BoundaryCondition &condition, double *inflow);

  private:
    double
    specular(unsigned int direction, unsigned int mode) const override;
    double
    diffuse(unsigned int mode) const override;
    double
    thermalized() const override;

    const double *
    outflow(unsigned int direction) const;

    /** The direction's weight times s.n at the present point. */
    double
    flux_weight(unsigned int direction) const;

    /** The mean over the modes, weighted by C v. */
    double
    mode_mean(const double *values) const;

    void
    move_to(unsigned int point);

    const PhaseSpace     &phase_space;
    const unsigned int    face;
    const WallDirections &wall;
    const double *const   ports;

    unsigned int        k               = 0;
    double              outgoing_weight = 0;
    std::vector<double> diffuse_values;
    double              thermalized_value = 0;
  };
} // namespace PhononGSIS::detail
