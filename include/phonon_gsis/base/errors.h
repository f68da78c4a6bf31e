#pragma once

#include <stdexcept>
#include <string>
#include <utility>

namespace PhononGSIS
{
  /**
   * Something that the user can put right by changing the input. The message
   * gives the cause and the remedy.
   */
  class InputError : public std::runtime_error
  {
  public:
    using std::runtime_error::runtime_error;

    /**
     * An error that stems from a parameter, such as "Mesh/Cells". The program
     * adds the file and line where that parameter was set.
     */
    InputError(std::string entry, const std::string &message)
      : std::runtime_error(message)
      , entry(std::move(entry))
    {}

    std::string entry;
  };

  /** A file or directory could not be written. */
  class OutputError : public std::runtime_error
  {
  public:
    using std::runtime_error::runtime_error;
  };
} // namespace PhononGSIS
