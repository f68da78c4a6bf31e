#include "hdg/trace_matrix.h"

#include <algorithm>

namespace PhononGSIS::detail
{
  TraceMatrix::TraceMatrix(const Grid          &grid,
                           const LocalProblems &local_problems,
                           const std::size_t    block_size)
    : block_size(block_size)
    , grid(grid)
    , local_problems(local_problems)
  {}

  std::vector<unsigned int>
  TraceMatrix::neighbors(const unsigned int face) const
  {
    std::vector<unsigned int> faces;
    for (const unsigned int cell : grid.faces[face].cell)
      if (cell != no_index)
        faces.insert(faces.end(),
                     grid.cells[cell].face.begin(),
                     grid.cells[cell].face.end());
    std::sort(faces.begin(), faces.end());
    faces.erase(std::unique(faces.begin(), faces.end()), faces.end());
    return faces;
  }

  void
  TraceMatrix::add_block(const unsigned int face,
                         const unsigned int other,
                         MatrixView         to) const
  {
    if (const auto stored = stored_rows.find(face); stored != stored_rows.end())
      {
        to += stored->second.at(other);
        return;
      }

    const Face &joint = grid.faces[face];
    for (unsigned int side = 0; side < 2; ++side)
      for (unsigned int cell = joint.cell[side], f = 0;
           joint.has_cell(side) && f < grid.operators_of(cell).n_faces;
           ++f)
        if (grid.cells[cell].face[f] == other)
          to +=
            local_problems[cell].condensed.block(joint.local[side] * block_size,
                                                 f * block_size,
                                                 block_size,
                                                 block_size);
  }

  Matrix
  TraceMatrix::block(const unsigned int face, const unsigned int other) const
  {
    Matrix sum = Matrix::Zero(block_size, block_size);
    add_block(face, other, sum);
    return sum;
  }

  std::map<unsigned int, Matrix> &
  TraceMatrix::stored_row(const unsigned int face)
  {
    std::map<unsigned int, Matrix> row;
    for (const unsigned int other : neighbors(face))
      row[other] = block(face, other);
    return stored_rows[face] = std::move(row);
  }
} // namespace PhononGSIS::detail
