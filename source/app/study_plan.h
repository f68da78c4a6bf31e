#pragma once

#include <phonon_gsis/base/parameters.h>

#include <optional>

namespace PhononGSIS::detail
{
  /** The points that `Study/Vary` asks for. The last entry varies fastest. */
  class StudyPlan
  {
  public:
    struct Setting
    {
      std::string entry;
      std::string value;

      /** The value in SI units, if it is a number. */
      std::optional<double> number;
    };

    static void
    declare_parameters(Parameters &prm);

    /** Every value is checked against its entry's pattern here. */
    explicit StudyPlan(const Parameters &prm);

    std::size_t
    size() const;

    std::vector<Setting>
    settings(std::size_t point) const;

  private:
    std::vector<std::vector<Setting>> axes;
  };
} // namespace PhononGSIS::detail
