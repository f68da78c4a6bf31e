#include <phonon_gsis/base/errors.h>

#include "output/checkpoint_format.h"
#include "support/text.h"

#include <zlib.h>

#include <cstring>

namespace PhononGSIS::detail
{
  namespace
  {
    const std::string signature      = "PhononGSIS checkpoint\n";
    constexpr double  format_version = 1;

    [[noreturn]] void
    throw_damaged(const std::string &how)
    {
      throw InputError("the checkpoint is damaged: " + how + '.');
    }
  } // namespace

  std::uint32_t
  checksum(const char         *bytes,
           const std::size_t   size,
           const std::uint32_t so_far)
  {
    return crc32_z(so_far, reinterpret_cast<const Bytef *>(bytes), size);
  }

  void
  RecordWriter::add(const double number)
  {
    add(&number, 1);
  }

  void
  RecordWriter::add(const double *numbers, const std::size_t count)
  {
    static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__);
    bytes.append(reinterpret_cast<const char *>(numbers),
                 count * sizeof(double));
  }

  void
  RecordWriter::add(const std::string &text)
  {
    add(text.size());
    bytes += text;
  }

  RecordReader::RecordReader(std::string bytes)
    : bytes(std::move(bytes))
  {}

  const char *
  RecordReader::take(const std::size_t size)
  {
    if (size > bytes.size() - position)
      throw_damaged("it ends too soon");
    position += size;
    return bytes.data() + position - size;
  }

  std::vector<double>
  RecordReader::numbers(const std::size_t count)
  {
    const char *const   from = take(count * sizeof(double));
    std::vector<double> values(count);
    if (count > 0)
      std::memcpy(values.data(), from, count * sizeof(double));
    return values;
  }

  double
  RecordReader::number()
  {
    return numbers(1)[0];
  }

  std::size_t
  RecordReader::index(const std::size_t most)
  {
    const double value = number();
    if (!(value >= 0 && value <= most) || value != std::floor(value))
      throw_damaged("it is truncated, or a count in it is out of range");
    return static_cast<std::size_t>(value);
  }

  std::string
  RecordReader::text()
  {
    const std::size_t size = index(bytes.size());
    return {take(size), size};
  }

  std::string
  seal_checkpoint(const Identity &identity, const std::string &contents)
  {
    RecordWriter out{signature};
    out.add(format_version);
    out.add(identity.size());
    for (const auto &[name, sum] : identity)
      {
        out.add(name);
        out.add(sum);
      }
    out.add(contents);
    out.add(checksum(out.bytes.data(), out.bytes.size()));
    return std::move(out.bytes);
  }

  RecordReader
  open_checkpoint(const Identity &identity, const std::string &bytes)
  {
    if (bytes.size() < signature.size() + 16 ||
        bytes.compare(0, signature.size(), signature) != 0)
      throw_damaged("it does not start as a checkpoint does");
    const std::size_t sealed = bytes.size() - sizeof(double);
    if (RecordReader(bytes.substr(sealed)).number() !=
        checksum(bytes.data(), sealed))
      throw_damaged("its checksum is wrong, so it is truncated or was changed");

    RecordReader in(bytes.substr(signature.size()));
    if (const double version = in.number(); version != format_version)
      throw InputError(concat("the checkpoint has format version ",
                              version,
                              ", but this release knows only version ",
                              format_version,
                              '.'));

    Identity stored;
    for (std::size_t n = in.index(1000); n > 0; --n)
      {
        const std::string name = in.text();
        stored[name]           = in.index(0xFFFFFFFF);
      }
    std::vector<std::string> changed;
    for (const auto &[name, sum] : identity)
      if (stored.count(name) == 0 || stored[name] != sum)
        changed.push_back(name);
    if (!changed.empty())
      throw InputError(
        "the checkpoint is from another problem: it differs in its " +
        join(changed, " and its ") + '.');
    return RecordReader(in.text());
  }
} // namespace PhononGSIS::detail
