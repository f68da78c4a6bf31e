#pragma once

#include <phonon_gsis/kinetic/boundary_condition.h>

#include "boundaries/mirror.h"
#include "transport/face_coupling.h"

namespace PhononGSIS::detail
{
  /** The directions at a wall. Walls of a region that face the same way share one. */
  struct WallDirections
  {
    WallDirections(const Face &face, const Medium &medium, bool with_mirror);

    std::vector<unsigned int> incoming, outgoing;

    /** One for all modes, or one for each band of a crystal. Each goes by direction, and is filled in for the incoming ones. */
    std::vector<MirrorTable> mirrors;

    /** The outgoing direction that each incoming one is the image of; empty unless all have one, in all modes. */
    std::vector<unsigned int> images;
  };

  /** Applies a reflecting condition to the outflow of one wall face. */
  class Reflection : private WallPoint
  {
  public:
    /** @p outflow has the wall's face fluxes, a row for each direction. */
    Reflection(const PhaseSpace        &phase_space,
               const std::vector<Mode> &si_modes,
               unsigned int             face,
               const WallDirections    &wall,
               ConstFaceValues          outflow);

    /**
     * Write a row for each incoming direction, or one for all if the wall is
     * isotropic.
     */
    void
    apply(const BoundaryCondition &condition, FaceValues inflow);

    /** The mean over directions and modes of what arrives at a point. */
    double
    mean_outflow(unsigned int point);

  private:
    double
    specular(unsigned int direction, unsigned int mode) const override;
    double
    diffuse(unsigned int mode) const override;
    double
    scattered(unsigned int mode, const Specularity &specularity) const override;

    double
    mirrored_share(unsigned int       direction,
                   unsigned int       mode,
                   const Specularity &specularity) const override;

    double
    thermalized() const override;

    /** The direction's weight times s.n at the present point. */
    double
    flux_weight(unsigned int direction) const;

    void
    move_to(unsigned int point);

    const PhaseSpace     &phase_space;
    const unsigned int    face;
    const Medium         &medium;
    const WallDirections &wall;
    const ConstFaceValues outflow;

    unsigned int k = 0;
    FluxMean     arriving;
    double       conductance       = 0;
    double       thermalized_value = 0;

    /** By mode, once they are asked for. */
    mutable std::vector<double> scattered_values;
  };
} // namespace PhononGSIS::detail
