#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <vector>

namespace PhononGSIS::detail
{
  /**
   * Reads arrays of numbers from an HDF5 file. Every failure is an InputError.
   */
  class Hdf5File
  {
  public:
    explicit Hdf5File(const std::filesystem::path &file);
    Hdf5File(const Hdf5File &) = delete;
    Hdf5File &
    operator=(const Hdf5File &) = delete;
    ~Hdf5File();

    bool
    has(const std::string &name) const;

    std::vector<std::size_t>
    shape(const std::string &name) const;

    /** A whole array, which must have this shape. */
    std::vector<double>
    read(const std::string              &name,
         const std::vector<std::size_t> &expected_shape) const;

    /** The part of it whose first index is @p index. */
    std::vector<double>
    read_slice(const std::string              &name,
               const std::vector<std::size_t> &expected_shape,
               std::size_t                     index) const;

  private:
    std::vector<double>
    read_rows(const std::string              &name,
              const std::vector<std::size_t> &expected_shape,
              std::size_t                     first,
              std::size_t                     count) const;

    std::int64_t id;

    /** Keeps HDF5 from printing its errors, for as long as the file is open. */
    std::shared_ptr<void> silence;
  };
} // namespace PhononGSIS::detail
