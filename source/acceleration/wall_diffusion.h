#pragma once

#include "acceleration/correction.h"

namespace PhononGSIS::detail
{
  /**
   * Follows the residual of the lagged values along narrow channels, mode by
   * mode.
   *
   * A phonon whose free path l is many times the chord between rough walls
   * bounces from wall to wall, once in a sweep, before it scatters. Its mode is
   * thus out of the local equilibrium that the synthetic equations assume, and
   * diffuses by itself:
   *
   *   -div (D grad phi) + phi / l = the residual's inflow through the faces.
   *
   * The mode's lagged values gain phi, and what scatters out of it is the
   * source that is left for the synthetic equations.
   */
  class WallDiffusion : public LongFlightCorrection
  {
  public:
    /** Takes at most this many factorizations of a scalar system. */
    WallDiffusion(const TransportOperator &transport,
                  const Walls             &walls,
                  TraceSolver              method,
                  unsigned int             most_systems);

    void
    apply(FaceValues lagged,
          HdgFields &sources,
          HeatFlows &flows) const override;

  private:
    /** Modes whose free paths are near enough to share a matrix. */
    struct Group
    {
      std::vector<unsigned int>        modes;
      double                           free_path = 1;
      std::unique_ptr<const HdgSystem> system;
    };

    HdgFields
    inflow_of(unsigned int mode, ConstFaceValues lagged) const;

    void
    follow(const Group &group,
           std::size_t  first,
           std::size_t  count,
           FaceValues   lagged,
           HdgFields   &sources,
           HeatFlows   &flows) const;

    const TransportOperator &transport;
    const Grid              &grid;
    std::vector<Group>       groups;
  };
} // namespace PhononGSIS::detail
