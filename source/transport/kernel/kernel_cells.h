#pragma once

#include "support/memory.h"
#include "transport/kernel/line_basis.h"
#include "transport/kernel/triangle_basis.h"
#include "transport/sweep.h"

#include <boost/align/aligned_allocator.hpp>

#include <optional>

namespace PhononGSIS::detail
{
  using AlignedArray =
    std::vector<double, boost::alignment::aligned_allocator<double, 64>>;

  /** The grid's cells, their sources and their sums, in the kernel's layout. */
  class KernelCells
  {
  public:
    KernelCells(const PhaseSpace &phase_space, unsigned int lanes);

    void
    pack_sources(const SweepPart &sources);

    /** Add up several teams' @p sums, write them to the @p fields, and leave zeros. */
    void
    unpack_sums(const std::vector<LargeArray> &sums,
                const std::vector<double *>   &fields) const;

    unsigned int
    padded(const unsigned int n) const
    {
      return (n + lanes - 1) / lanes * lanes;
    }

    /** Give a job the cells, and the tables of their shapes. */
    void
    describe(Kernel::Job &job) const;

    /** Whether every cell has a solver for angle sets. */
    bool take_angle_sets = true;

    /** The length of one field's sums, and the most unknowns of any cell. */
    std::size_t field_size = 0;
    std::size_t most_dofs  = 0;

  private:
    bool
    is_triangle(const unsigned int cell) const
    {
      return cells[cell].shape == Kernel::CellShape::triangle;
    }

    void
    describe_shape(unsigned int operators, Kernel::Cell &cell);

    /** The rows of Kernel::Cell::sources, in the basis psi. */
    void
    pack_rows(const SweepPart &sources, unsigned int cell, double *out) const;
    double
    jump(const SweepPart &sources,
         unsigned int     cell,
         unsigned int     face,
         unsigned int     k) const;
    void
    pack_cell(const SweepPart &sources, unsigned int cell);
    void
    pack_triangle(const SweepPart &sources, unsigned int cell);

    const Grid               &grid;
    const unsigned int        lanes;
    std::vector<Kernel::Cell> cells;

    /** Each is there if the grid has such cells. */
    std::optional<TriangleBasis> triangle_basis;
    std::optional<LineBasis>     line_basis;
    std::vector<double>          tetrahedron_basis;

    /** For each of the grid's operators that belongs to a parallelepiped. */
    std::vector<std::vector<unsigned char>> point_orders;

    std::vector<std::size_t> first_source;
    LargeArray               packed_sources;
  };
} // namespace PhononGSIS::detail
