#pragma once

#include "discretization/grid.h"

#include <map>

namespace PhononGSIS::detail
{
  /** What lies behind a face or subface of a cell. */
  struct FaceIdentity
  {
    /** Its first trace unknown, which both sides agree on. */
    std::size_t number;

    /** The rank that has the other side, or no_index for a wall. */
    unsigned int other_rank;
  };

  /** One cell's matrices, before its faces are joined to its neighbors'. */
  struct AssembledCell
  {
    /** A face or subface, as this cell sees it. */
    struct Side
    {
      unsigned int           face_no, subface, patch;
      FaceIdentity           identity;
      std::vector<FacePoint> points;
    };

    std::vector<Vector3> vertices;
    CellOperators        operators;
    std::vector<Side>    sides;
    unsigned int         region;
  };

  /**
   * Joins cells into a Grid. The first cell to reach a face is its side 0, and
   * orders its points. Of two ranks, the lower one has side 0.
   */
  class GridBuilder
  {
  public:
    /** The @p grid has its sizes, ranks and patches, but no cells yet. */
    explicit GridBuilder(Grid &grid)
      : grid(grid)
    {}

    void
    add(AssembledCell cell);

    /** After the last cell, on all ranks together. */
    void
    finish();

  private:
    /** Make the side's cell the newest one. Returns the order of its points. */
    std::vector<unsigned int>
    attach(const AssembledCell::Side &side);

    /**
     * For each point of a face, its number among those that side 1 has
     * @p given.
     */
    std::vector<unsigned int>
    match(unsigned int face, const std::vector<Vector3> &given);

    void
    join_neighbors();

    void
    adopt(unsigned int face, const double *&message);

    Grid &grid;

    /**
     * By number: the faces that wait for their second cell, and that cell's
     * rank.
     */
    std::map<std::size_t, std::pair<unsigned int, unsigned int>> open_faces;

    /**
     * The operators met so far, by their cells' vertices and ordered face
     * points.
     */
    std::map<std::vector<double>, unsigned int> known_shapes;

    /** A point where the two sides of a face are apart, if there is one. */
    std::optional<Vector3> gap;
  };

  /**
 * Find the faces between regions, and add the interfaces that the layout does
 * not list. All ranks do this together.
 */
  void
  find_interfaces(Grid &grid);
} // namespace PhononGSIS::detail
