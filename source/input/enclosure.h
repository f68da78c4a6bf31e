#pragma once

#include <string>
#include <vector>

namespace PhononGSIS::detail
{
  /**
   * What interval arithmetic proves of a function within a box: its values lie
   * between low and high, and it is within `rough` of a function that varies so
   * gently there that a few samples show all of it. Jumps, kinks and narrow
   * peaks are rough.
   */
  struct Enclosure
  {
    /** Nothing is known. */
    static Enclosure
    unbounded();

    bool
    is_bounded() const;

    double
    width() const
    {
      return high - low;
    }

    double low = 0, high = 0, rough = 0;
  };

  /**
   * The enclosure of a function or an operator, from those of its @p n
   * arguments.
   */
  using EnclosureRule = Enclosure (*)(const Enclosure *arguments,
                                      unsigned int     n);

  /**
   * The rule for one of FunctionParser's functions or operators with @p n
   * arguments. For any other it gives no bounds.
   */
  EnclosureRule
  enclosure_rule(const std::string &name, unsigned int n);
} // namespace PhononGSIS::detail
