#include "hdg/trace_solvers/trace_map.h"
#include "support/text.h"

#include <algorithm>
#include <numeric>

namespace PhononGSIS::detail
{
  namespace
  {
    std::size_t
    count_owned(const Grid &grid, const std::vector<unsigned int> &faces)
    {
      return std::count_if(
        faces.begin(), faces.end(), [&](const unsigned int f) {
          return grid.faces[f].has_cell(0);
        });
    }

    Epetra_Map
    seen_map(const Grid                      &grid,
             const std::vector<unsigned int> &faces,
             const unsigned int               per_face)
    {
      std::vector<double> face_numbers(grid.faces.size());
      std::size_t         next = grid.ranks.offset(count_owned(grid, faces));
      for (const unsigned int f : faces)
        face_numbers[f] = grid.faces[f].has_cell(0) ? next++ : 0;
      if (grid.ranks.max(1. * next * per_face) >
          std::numeric_limits<int>::max())
        throw std::runtime_error("the synthetic system has more unknowns than "
                                 "Trilinos's 32-bit indices allow.");
      grid.add_across(face_numbers);

      std::vector<int> numbers;
      for (const unsigned int f : faces)
        for (unsigned int i = 0; i < per_face; ++i)
          numbers.push_back(static_cast<int>(face_numbers[f]) * per_face + i);
      return {-1,
              static_cast<int>(numbers.size()),
              numbers.data(),
              0,
              Epetra_MpiComm(grid.ranks.mpi())};
    }
  } // namespace

  void
  check_trilinos(const int status, const char *step)
  {
    if (status < 0)
      throw std::runtime_error(
        concat("Trilinos failed in the ",
               step,
               " of the synthetic system (code ",
               status,
               "). It is singular, or too large for the memory."));
  }

  TraceMap::TraceMap(const Grid                      &grid,
                     const std::vector<unsigned int> &faces,
                     std::vector<unsigned int>        given_places)
    : places(std::move(given_places))
    , ranks(grid.ranks)
    , seen(seen_map(grid, faces, places.size()))
    , owned(-1,
            static_cast<int>(count_owned(grid, faces) * places.size()),
            0,
            seen.Comm())
    , exporter(seen, owned)
  {}

  std::vector<unsigned int>
  TraceMap::all_places(const unsigned int block_size)
  {
    std::vector<unsigned int> all(block_size);
    std::iota(all.begin(), all.end(), 0);
    return all;
  }

  void
  TraceMap::add_up(const double *contributions, Epetra_Vector &total) const
  {
    Epetra_Vector own(seen);
    std::copy_n(contributions, own.MyLength(), own.Values());
    total.PutScalar(0);
    check_trilinos(total.Export(own, exporter, Add), "communication");
  }

  void
  TraceMap::spread(const Epetra_Vector &total, double *values) const
  {
    Epetra_Vector own(seen);
    check_trilinos(own.Import(total, exporter, Insert), "communication");
    std::copy_n(own.Values(), own.MyLength(), values);
  }

  std::unique_ptr<Epetra_FECrsMatrix>
  assemble_blocks(const TraceMatrix &blocks,
                  const TraceMap    &rows,
                  const TraceMap    &columns)
  {
    const std::size_t n = rows.places.size(), m = columns.places.size();
    std::vector<int>  lengths(rows.owned.NumMyElements());
    for (std::size_t face = 0; face < blocks.n_faces(); ++face)
      if (const int row = rows.owned.LID(*rows.numbers(face)); row >= 0)
        std::fill_n(&lengths[row], n, blocks.neighbors(face).size() * m);

    auto matrix =
      std::make_unique<Epetra_FECrsMatrix>(Copy, rows.owned, lengths.data());
    for (std::size_t face = 0; face < blocks.n_faces(); ++face)
      {
        const std::vector<unsigned int> others = blocks.neighbors(face);
        std::vector<int>                numbers;
        Matrix                          values(n, others.size() * m), block;
        for (const unsigned int other : others)
          {
            blocks.add_block(
              face,
              other,
              block = Matrix::Zero(blocks.block_size, blocks.block_size));
            values.middleCols(numbers.size(), m) =
              block(rows.places, columns.places);
            numbers.insert(numbers.end(),
                           columns.numbers(other),
                           columns.numbers(other + 1));
          }
        for (std::size_t i = 0; i < n; ++i)
          check_trilinos(matrix->InsertGlobalValues(1,
                                                    rows.numbers(face) + i,
                                                    numbers.size(),
                                                    numbers.data(),
                                                    &values(i, 0)),
                         "assembly");
      }
    check_trilinos(matrix->GlobalAssemble(columns.owned, rows.owned),
                   "assembly");
    return matrix;
  }
} // namespace PhononGSIS::detail
