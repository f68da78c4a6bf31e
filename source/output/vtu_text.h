#pragma once

#include <phonon_gsis/analysis/fields.h>

#include "support/communicator.h"

#include <functional>

namespace PhononGSIS::detail
{
  /** @p text with the characters that XML reserves written as entities. */
  std::string
  xml_escaped(const std::string &text);

  /** One entry of a series for ParaView, and the .pvd file of several. */
  std::string
  data_set_text(double time, const std::string &file);

  std::string
  pvd_text(const std::string &data_sets);

  /** NAME.vtu, or on several ranks NAME.pvtu. */
  std::string
  solution_file_name(const std::string &stem, const Communicator &ranks);

  /**
   * Call @p write(name, contents) for that file and for any pieces NAME-1.vtu
   * and so on. All ranks call it alike, but only rank 0 has the contents. The
   * field data say whether the run converged.
   */
  void
  write_solution(
    const Fields       &fields,
    std::optional<bool> converged,
    const std::string  &stem,
    const std::function<void(const std::string &, const std::string &)> &write);
} // namespace PhononGSIS::detail
