#pragma once

#include "hdg/trace_matrix.h"

namespace PhononGSIS::detail
{
  /** Faces that a multifrontal factorization eliminates together. */
  struct Front
  {
    std::vector<unsigned int> pivots;

    /** The later faces that the pivots are coupled to. */
    std::vector<unsigned int> border;

    /** The fronts whose borders lie within this one's pivots and border. */
    std::vector<unsigned int> children;
  };

  /**
   * The fronts of a nested dissection, children first. The last has no pivots,
   * and its border is @p kept: the faces that are not to be eliminated.
   */
  std::vector<Front>
  make_front_tree(const TraceMatrix               &matrix,
                  const std::vector<unsigned int> &kept);
} // namespace PhononGSIS::detail
