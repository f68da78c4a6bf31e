#pragma once

#include <phonon_gsis/material/crystal.h>

#include <optional>

namespace PhononGSIS::detail
{
  /** What a mode table holds. It may also say what material it belongs to. */
  struct ModeTable
  {
    std::vector<Mode>        modes;
    std::optional<double>    temperature, dimension, thickness;
    std::vector<std::string> ignored_columns;

    /** With vector columns: a phonon for each of the modes, and whether they know their bands. */
    std::vector<Phonon> phonons;
    bool                has_bands = false;

    /** A crystal's two axes, and an ellipsoid's stretch; each empty if it is not stated. */
    std::vector<Vector3> axes, stretch;
  };

  /** A table with named columns, or GiftBTE's. Errors cite the line. */
  ModeTable
  parse_mode_table(const std::vector<std::string> &lines);
} // namespace PhononGSIS::detail
