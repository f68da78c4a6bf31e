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
                     const unsigned int               per_face)
    : per_face(per_face)
    , ranks(grid.ranks)
    , seen(seen_map(grid, faces, per_face))
    , owned(-1,
            static_cast<int>(count_owned(grid, faces) * per_face),
            0,
            seen.Comm())
    , exporter(seen, owned)
  {}

  std::vector<unsigned int>
  TraceMap::all_faces(const Grid &grid)
  {
    std::vector<unsigned int> all(grid.faces.size());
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
  assemble_blocks(const TraceMatrix           &blocks,
                  const TraceMap              &map,
                  const std::optional<Matrix> &prolongation)
  {
    const std::size_t n = map.per_face;
    std::vector<int>  lengths(map.owned.NumMyElements());
    for (std::size_t face = 0; face < blocks.n_faces(); ++face)
      if (const int row = map.owned.LID(*map.numbers(face)); row >= 0)
        std::fill_n(&lengths[row], n, blocks.neighbors(face).size() * n);

    auto matrix =
      std::make_unique<Epetra_FECrsMatrix>(Copy, map.owned, lengths.data());
    for (std::size_t face = 0; face < blocks.n_faces(); ++face)
      {
        const std::vector<unsigned int> others = blocks.neighbors(face);
        std::vector<int>                numbers;
        Matrix                          values(n, others.size() * n);
        for (const unsigned int other : others)
          {
            const Matrix block = blocks.block(face, other);
            values.middleCols(numbers.size(), n) =
              prolongation ?
                Matrix(prolongation->transpose() * block * *prolongation) :
                block;
            numbers.insert(
              numbers.end(), map.numbers(other), map.numbers(other + 1));
          }
        for (std::size_t i = 0; i < n; ++i)
          check_trilinos(matrix->InsertGlobalValues(1,
                                                    map.numbers(face) + i,
                                                    numbers.size(),
                                                    numbers.data(),
                                                    &values(i, 0)),
                         "assembly");
      }
    check_trilinos(matrix->GlobalAssemble(), "assembly");
    return matrix;
  }
} // namespace PhononGSIS::detail
