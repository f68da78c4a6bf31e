#pragma once

#include <vector>

namespace PhononGSIS::detail
{
  /** Hands out the slots of a front, the last one freed first. */
  struct SlotPool
  {
    unsigned int
    take()
    {
      if (free.empty())
        return size++;
      const unsigned int slot = free.back();
      free.pop_back();
      return slot;
    }

    std::vector<unsigned int> free;
    unsigned int              size = 0;
  };
} // namespace PhononGSIS::detail
