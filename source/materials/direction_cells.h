#pragma once

#include <phonon_gsis/angle/directions.h>

#include <boost/container/static_vector.hpp>

#include <vector>

namespace PhononGSIS::detail
{
  /**
   * The sphere, cut into one cell around each direction of make_directions(). A cell's area is its
   * direction's weight. Where the directions fill only the upper half, a vector counts as its mirror image.
   */
  class DirectionCells
  {
  public:
    explicit DirectionCells(const std::vector<Direction> &directions);

    /** The cell of a vector; or on a border, all cells that meet there. */
    boost::container::static_vector<unsigned int, 4>
    cells_of(const Vector3 &vector) const;

    /** Whether the lower half of the sphere is left out. */
    bool is_folded = true;

  private:
    /** The upper ends of the rings, in s_z; and of the sectors, in the azimuth. */
    std::vector<double> ring_ends, sector_ends;

    /** By ring and sector. */
    std::vector<unsigned int> numbers;
  };
} // namespace PhononGSIS::detail
