#include "transport/kernel/instruction_sets.h"

namespace PhononGSIS::detail
{
  std::vector<InstructionSet>
  available_instruction_sets()
  {
    std::vector<InstructionSet> sets = {
      {"portable", 2, Kernel::portable::sweep}};
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
      sets.push_back({"avx2", 4, Kernel::avx2::sweep});
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl"))
      sets.push_back({"avx512", 8, Kernel::avx512::sweep});
#endif
    return sets;
  }
} // namespace PhononGSIS::detail
