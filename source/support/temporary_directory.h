#pragma once

#include <phonon_gsis/base/errors.h>

#include <cstdlib>
#include <filesystem>

namespace PhononGSIS::detail
{
  /** A new private directory, removed with its contents on destruction. */
  class TemporaryDirectory
  {
  public:
    TemporaryDirectory()
    {
      std::string name =
        std::filesystem::temp_directory_path() / "phonon-gsis-XXXXXX";
      if (mkdtemp(name.data()) == nullptr)
        throw OutputError("cannot create " + name +
                          ". Set TMPDIR to a writable directory.");
      path = name;
    }

    TemporaryDirectory(const TemporaryDirectory &) = delete;
    TemporaryDirectory &
    operator=(const TemporaryDirectory &) = delete;

    ~TemporaryDirectory()
    {
      std::error_code ignored;
      std::filesystem::remove_all(path, ignored);
    }

    std::filesystem::path path;
  };
} // namespace PhononGSIS::detail
