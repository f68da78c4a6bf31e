#pragma once

#include "support/communicator.h"

#include <filesystem>
#include <string>

namespace PhononGSIS::detail
{
  /** The name under which write_atomically() builds @p file. */
  std::filesystem::path
  partial_name(const std::filesystem::path &file);

  /**
   * Write under a temporary name and rename, so that @p file is whole or as it
   * was. It gets the bytes of all @p ranks in turn, and each writes its own. Any failure is an OutputError. */
  void
  write_atomically(const std::filesystem::path &file,
                   const std::string           &bytes,
                   const Communicator          &ranks = {});

  /** Throw the OutputError for a failure to write @p file, with errno's @p
   * code. */
  [[noreturn]] void
  throw_write_error(const std::filesystem::path &file, int code);

  /** Write all of @p bytes to an open file; false with errno set if that fails.
   */
  bool
  write_all(int descriptor, const std::string &bytes);
} // namespace PhononGSIS::detail
