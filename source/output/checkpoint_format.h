#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

// The bytes of a checkpoint; doc/outputs.md describes them.
namespace PhononGSIS::detail
{
  std::uint32_t
  checksum(const char *bytes, std::size_t size, std::uint32_t so_far = 0);

  /** Appends little-endian numbers, and texts with their length in front. */
  class RecordWriter
  {
  public:
    void
    add(double number);
    void
    add(const double *numbers, std::size_t count);
    void
    add(const std::string &text);

    std::string bytes;
  };

  /** Reads them back. Running past the end is an InputError. */
  class RecordReader
  {
  public:
    explicit RecordReader(std::string bytes);

    bool
    at_end() const
    {
      return position == bytes.size();
    }

    double
    number();

    /** A whole number no larger than @p most. */
    std::size_t
    index(std::size_t most);

    std::vector<double>
    numbers(std::size_t count);
    std::string
    text();

  private:
    const char *
    take(std::size_t size);

    std::string bytes;
    std::size_t position = 0;
  };

  /** Checksums of the parts of the input that a checkpoint belongs to, by their
   * names. */
  using Identity = std::map<std::string, std::uint32_t>;

  std::string
  seal_checkpoint(const Identity &identity, const std::string &contents);

  /** The contents, or an InputError that says why they cannot be used. */
  RecordReader
  open_checkpoint(const Identity &identity, const std::string &bytes);
} // namespace PhononGSIS::detail
