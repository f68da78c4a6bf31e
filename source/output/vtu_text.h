#pragma once

#include <phonon_gsis/analysis/fields.h>

namespace PhononGSIS::detail
{
  /** @p text with the characters that XML reserves written as entities. */
  std::string
  xml_escaped(const std::string &text);

  /** The contents of a VTU file. Its field data say whether the run converged.
   */
  std::string
  vtu_text(const Fields &fields, std::optional<bool> converged);
} // namespace PhononGSIS::detail
