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

  /** That file, or on several ranks the pieces NAME-1.vtu and so on, and their index. */
  struct SolutionFiles
  {
    /** The field data say whether the run converged. */
    SolutionFiles(const Fields       &fields,
                  std::optional<bool> converged,
                  const std::string  &stem);

    /** Each of the first ranks has a piece. */
    std::vector<std::string> piece_names;
    std::string              own_piece;

    /** The text of NAME.pvtu, or on one rank nothing. */
    std::string index;
  };
} // namespace PhononGSIS::detail
