#pragma once

#include "acceleration/correction.h"

#include <map>

namespace PhononGSIS::detail
{
  /**
   * Follows the residual of the lagged values through thin layers, mode by
   * mode.
   *
   * An elastic interface keeps a phonon's frequency. So between interfaces that
   * are much closer than its free path, a mode bounces many times, once in a
   * sweep, before it shares its energy with the others as the synthetic
   * equations assume. Here each piece of the sample between interfaces is a
   * well-mixed cavity, with a temperature theta and one value x for each mode.
   * These minimize
   *
   *   sum of V C r (x - theta)^2 + sum of A G x^2 - 2 sum of (energy put in) x
   *   + sum of A t (X - X')^2 + sum of A G (x - X)^2.
   *
   * The second sum is over black walls. The last two are over the interfaces'
   * bins, in which X and X' are the means of x on the two sides.
   *
   * The synthetic equations find a better theta. So only x - theta is kept: the
   * lagged values gain it, and the heat that it carries from piece to piece is
   * moved among the synthetic sources.
   */
  class TrappedModes : public LongFlightCorrection
  {
  public:
    TrappedModes(const TransportOperator &transport,
                 const Walls             &walls,
                 const Interfaces        &interfaces);
    ~TrappedModes() override;

    /** Whether any piece holds phonons for many bounces. */
    bool
    is_worthwhile() const
    {
      return factors != nullptr;
    }

    void
    apply(const std::vector<Part> &parts) const override
    {
      for (const Part &part : parts)
        apply(part.residual, part.lagged, part.sources, part.flows);
    }

  private:
    /** An interface, and the pieces at its two ends. */
    using Link = std::array<unsigned int, 3>;

    struct Piece
    {
      unsigned int region;
      double       volume, interface_area, black_area, rough_area;
    };

    /** What one end of a link gets: by mode, and the net heat flux into it. */
    struct Inflow
    {
      std::vector<double> values;
      double              heat_flux = 0;
    };

    void
    find_pieces(const Walls &walls);

    void
    find_links();

    /** Set each mode's loss and its followed share. Returns whether any is trapped. */
    bool
    set_losses(std::vector<double> &losses);

    /** The conductance between the middles of two pieces in one bin. */
    double
    conductance(unsigned int interface, unsigned int bin) const;

    void
    factorize(const std::vector<double> &losses);

    /** x - theta, by piece and mode. */
    Eigen::VectorXd
    deviations(ConstFaceValues residual, const HdgFields &sources) const;

    unsigned int
    piece_at(const unsigned int face, const unsigned int side) const
    {
      return piece_of_cell[grid.faces[face].cell[side]];
    }

    void
    apply(ConstFaceValues residual,
          FaceValues      lagged,
          HdgFields      &sources,
          HeatFlows      &flows) const;

    Inflow
    inflow_at(const Link            &link,
              unsigned int           end,
              const Eigen::VectorXd &x) const;

    const TransportOperator &transport;
    const Grid              &grid;
    const Walls             &walls;
    const Interfaces        &interfaces;
    const unsigned int       width;

    /** The mean of s.n over what enters a face, times its share. */
    const double share;

    std::vector<Piece>        pieces;
    std::vector<unsigned int> piece_of_cell;

    /** The areas of all ranks' links, and the link of each of Grid::diffuse_sides. */
    std::map<Link, double> links;
    std::vector<Link>      link_of_side;

    /** By piece and mode: the share of the residual that flies far enough. */
    std::vector<double> followed;

    struct Factors;
    std::unique_ptr<Factors> factors;
  };
} // namespace PhononGSIS::detail
