#pragma once

#include "support/communicator.h"

#include <cstdint>
#include <istream>
#include <map>
#include <string>
#include <vector>

// The bytes of a checkpoint; doc/outputs.md describes them.
namespace PhononGSIS::detail
{
  std::uint32_t
  checksum(const char *bytes, std::size_t size, std::uint32_t so_far = 0);

  /** That of all ranks' bytes, one after another. */
  std::uint32_t
  joint_checksum(const std::string &own, const Communicator &ranks);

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

  /** Reads them back from the next @p size bytes of a stream. Running past the end is an InputError. */
  class RecordReader
  {
  public:
    RecordReader(std::istream &stream, const std::size_t size)
      : stream(stream)
      , n_left(size)
    {}

    bool
    at_end() const
    {
      return n_left == 0;
    }

    double
    number();

    /** A whole number no larger than @p most. */
    std::size_t
    index(std::size_t most);

    std::vector<double>
    numbers(std::size_t count);
    void
    skip_numbers(std::size_t count);

    std::string
    text();

    /** The next text, as a record of its own. */
    RecordReader
    record();

  private:
    /** Read the next bytes @p into a place, or pass over them if that is null. */
    void
    take(std::size_t size, char *into);

    std::istream &stream;
    std::size_t   n_left;
  };

  /** Checksums of the parts of the input that a checkpoint belongs to, by their
   * names. */
  using Identity = std::map<std::string, std::uint32_t>;

  /** This rank's stretch of the file, whose contents are those of all @p ranks in turn. */
  std::string
  seal_checkpoint(const Identity     &identity,
                  std::string         contents,
                  const Communicator &ranks = {});

  /** Throw an InputError unless the @p file is a checkpoint, and as it was written. */
  void
  verify_checkpoint(std::istream &file);

  /** The contents of such a file, or an InputError that says why they cannot be used. */
  RecordReader
  open_checkpoint(const Identity &identity, std::istream &file);
} // namespace PhononGSIS::detail
