#pragma once

#include "kinetic/grid.h"

namespace PhononGSIS::detail
{
  /** One cell's matrices, before its faces are matched with its neighbors'. */
  struct AssembledCell
  {
    unsigned int  index = 0;
    CellOperators operators;

    /** The cell's own view of each face's points. */
    std::array<std::vector<FacePoint>, max_faces> points;
  };

  /** Joins cells into a Grid. The first cell to reach a face orders its points.
   */
  class GridBuilder
  {
  public:
    GridBuilder(const Space              &space,
                const Subdomain          &subdomain,
                const std::vector<Patch> &patches,
                Matrix                    trace_basis);

    void
    add(const AssembledCell &cell);

    /** After the last cell: agree with the other ranks on the shared faces. */
    void
    join_neighbors(const Communicator &ranks);

    Grid grid;

  private:
    /** Returns, for each point of the Face, the cell's own number for it. */
    std::vector<unsigned int>
    attach(const AssembledCell &cell, unsigned int local);

    const Space              &space;
    const Subdomain          &subdomain;
    const Mesh               &mesh;
    const std::vector<Patch> &patches;

    /** The faces that still wait for their second cell. */
    std::map<unsigned int, unsigned int> open_faces;

    /** The operators met so far, by their cells' vertices and ordered face
     * points. */
    std::map<std::vector<double>, unsigned int> known_shapes;
  };
} // namespace PhononGSIS::detail
