#pragma once

#include <phonon_gsis/driver/problem.h>

#include <variant>

namespace PhononGSIS
{
  /** Where a postprocessor puts what it finds. */
  class Report
  {
  public:
    /** A table's cell: empty, a truth value, a number or a text. */
    using Cell = std::variant<std::monostate, bool, double, std::string>;

    virtual ~Report() = default;

    /** Add `group.key` to summary.json, and so to study.csv. NaN becomes null.
     */
    virtual void
    add_number(const std::string &group,
               const std::string &key,
               double             value) = 0;

    /** Write NAME.csv into the output directory. */
    virtual void
    add_table(const std::string                    &name,
              const std::vector<std::string>       &columns,
              const std::vector<std::vector<Cell>> &rows) = 0;

    virtual Log &
    log() = 0;
  };

  /** Something to do with the results of each solve. */
  using Postprocessor = std::function<void(const Results &, Report &)>;

  /**
   * The postprocessors of the program. Each registered function is called
   * before the solve, where it can refuse bad entries, and returns its
   * postprocessor, or an empty one to stay out. Its two arguments outlive what
   * it returns.
   */
  Registry<Postprocessor(const Parameters &, const Problem &)> &
  postprocessors();
} // namespace PhononGSIS
