#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace PhononGSIS::detail
{
  /** The bytes of a regular file of at most @p most_bytes, or an InputError. */
  std::string
  read_file(const std::filesystem::path &file, std::size_t most_bytes);

  /**
   * The lines of a text in UTF-8, whatever it was saved as: UTF-8, UTF-16 or
   * UTF-32 with or without a byte-order mark, or else Windows-1252; with any
   * line ends. Typographic spaces and minus signs become plain ones.
   */
  std::vector<std::string>
  decode_lines(const std::string &bytes);

  /** The decoded lines of a text file. Every reader of text starts here. */
  std::vector<std::string>
  read_lines(const std::filesystem::path &file);
} // namespace PhononGSIS::detail
