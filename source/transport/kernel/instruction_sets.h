#pragma once

#include "transport/kernel/kernel.h"

#include <string>
#include <vector>

namespace PhononGSIS::detail
{
  /** A build of the cell kernel for one family of vector instructions. */
  struct InstructionSet
  {
    std::string  name;
    unsigned int lanes;
    void (*sweep)(const Kernel::Job &);
  };

  /** The sets that this processor has, the widest last. */
  std::vector<InstructionSet>
  available_instruction_sets();
} // namespace PhononGSIS::detail
