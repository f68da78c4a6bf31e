#pragma once

#include "kinetic/sweep.h"

#include <boost/align/aligned_allocator.hpp>

namespace PhononGSIS::detail
{
  using AlignedArray =
    std::vector<double, boost::alignment::aligned_allocator<double, 64>>;

  /** The grid's cells, their sources and their sums, in the kernel's layout. */
  class KernelCells
  {
  public:
    KernelCells(const Grid &grid, unsigned int lanes);

    void
    pack_sources(const SweepSources &sources);

    /** Add up the threads' sums, in order, into the moments of @p result. */
    void
    collect_sums(const std::vector<const double *> &sums,
                 unsigned int                       n_fields,
                 SweepResult                       &result) const;

    unsigned int
    padded(const unsigned int n) const
    {
      return (n + lanes - 1) / lanes * lanes;
    }

    std::vector<Kernel::Cell> cells;

    /** The length of one field's sums, and the most unknowns of any cell. */
    std::size_t field_size = 0;
    std::size_t most_dofs  = 0;

  private:
    void
    pack_cell(const SweepSources &sources, unsigned int cell);

    const Grid              &grid;
    const unsigned int       lanes;
    std::vector<std::size_t> first_source;
    AlignedArray             packed_sources;
  };
} // namespace PhononGSIS::detail
