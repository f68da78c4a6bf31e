#include "base/text.h"
#include "synthetic/trace_map.h"

#include <algorithm>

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
              Epetra_MpiComm(MPI_Comm_f2c(grid.ranks.handle()))};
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
    : ranks(grid.ranks)
    , per_face(per_face)
    , seen(seen_map(grid, faces, per_face))
    , owned(-1,
            static_cast<int>(count_owned(grid, faces) * per_face),
            0,
            seen.Comm())
    , exporter(seen, owned)
  {}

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
} // namespace PhononGSIS::detail
