#pragma once

#include <phonon_gsis/material/material.h>

#include <optional>

namespace PhononGSIS::detail
{
  /** What a mode table holds. It may also say what material it belongs to. */
  struct ModeTable
  {
    std::vector<Mode>        modes;
    std::optional<double>    temperature, dimension, thickness;
    std::vector<std::string> ignored_columns;
  };

  /** A table with named columns, or GiftBTE's. Errors cite the line. */
  ModeTable
  parse_mode_table(const std::vector<std::string> &lines);
} // namespace PhononGSIS::detail
