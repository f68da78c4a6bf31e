#pragma once

#include "transport/phase_space.h"

namespace PhononGSIS::detail
{
  /**
   * g for this rank's cells and directions, which only a transient run stores.
   * A cell's values go by coefficient and then by mode, in the basis of the
   * sweep that wrote them.
   */
  class Distribution
  {
  public:
    /** Zeros. */
    explicit Distribution(const PhaseSpace &phase_space)
      : first(cell_offsets(phase_space))
      , values(phase_space.n_directions())
    {
      // Vector loads overrun the last row.
      for (unsigned int j = 0; j < values.size(); ++j)
        if (phase_space.order.shares.is_ours(j))
          values[j].resize(first.back() + 8);
    }

    /** Where each cell's values start within a direction's, and last their number. */
    static std::vector<std::size_t>
    cell_offsets(const PhaseSpace &phase_space)
    {
      std::vector<std::size_t> offsets = {0};
      for (unsigned int cell = 0; cell < phase_space.grid.cells.size(); ++cell)
        offsets.push_back(offsets.back() +
                          phase_space.grid.operators_of(cell).n_dofs *
                            phase_space.medium_of(cell).modes.size());
      return offsets;
    }

    std::vector<std::size_t> first;

    /** By direction, and empty for those of other groups. */
    std::vector<std::vector<double>> values;
  };
} // namespace PhononGSIS::detail
