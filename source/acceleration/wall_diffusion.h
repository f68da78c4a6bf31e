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
   * source that is left for the synthetic equations. So is what reaches an
   * interface.
   */
  class WallDiffusion : public LongFlightCorrection
  {
  public:
    /** Takes at most this many factorizations of a scalar system. */
    WallDiffusion(const TransportOperator &transport,
                  const Walls             &walls,
                  const Interfaces        &interfaces,
                  TraceSolver              method,
                  unsigned int             most_systems);

    void
    apply(const std::vector<Part> &parts) const override;

  private:
    /** Modes whose free paths are near enough to share a matrix. */
    struct Group
    {
      /** By region. One solve takes a member of each. */
      std::vector<std::vector<unsigned int>> modes;
      std::vector<double>                    free_paths;

      /** The most modes of any region. */
      std::size_t size = 0;

      std::unique_ptr<const HdgSystem> system;
    };

    /** A member's C v in a region. */
    double
    flux_of(const Group &group, std::size_t member, unsigned int region) const;

    /** The source of a member's phi, which is taken out of the synthetic ones. */
    HdgFields
    inflow_of(const Group    &group,
              std::size_t     member,
              ConstFaceValues lagged,
              HdgFields      &sources) const;

    void
    follow(const Group     &group,
           std::size_t      member,
           const HdgFields &phi,
           FaceValues       lagged,
           HdgFields       &sources,
           HeatFlows       &flows) const;

    const TransportOperator &transport;
    const Grid              &grid;
    std::vector<Group>       groups;
  };
} // namespace PhononGSIS::detail
