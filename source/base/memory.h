#pragma once

namespace PhononGSIS::detail
{
  /**
   * The bytes that this process could hold besides what it needs when idle: the
   * least that the machine, the control group and the resource limits allow.
   */
  double
  usable_memory();
} // namespace PhononGSIS::detail
