#include <phonon_gsis/base/errors.h>

#include "output/checkpoint_format.h"
#include "support/text.h"

#include <zlib.h>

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

    /** Go to the start of a file, and return its size. */
    std::size_t
    rewind(std::istream &file)
    {
      const std::streamoff size = file.seekg(0, std::ios::end).tellg();
      if (!file.seekg(0))
        throw InputError("the checkpoint cannot be read.");
      return size;
    }
  } // namespace

  std::uint32_t
  checksum(const char         *bytes,
           const std::size_t   size,
           const std::uint32_t so_far)
  {
    return crc32_z(so_far, reinterpret_cast<const Bytef *>(bytes), size);
  }

  std::uint32_t
  joint_checksum(const std::string &own, const Communicator &ranks)
  {
    const std::vector<double> parts = ranks.all_gather(
      {double(checksum(own.data(), own.size())), double(own.size())});
    uLong sum = 0;
    for (std::size_t i = 0; i < parts.size(); i += 2)
      sum = crc32_combine(
        sum, static_cast<uLong>(parts[i]), static_cast<z_off_t>(parts[i + 1]));
    return sum;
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

  void
  RecordReader::take(const std::size_t size, char *const into)
  {
    if (size > n_left ||
        std::size_t(
          (into != nullptr ? stream.read(into, size) : stream.ignore(size))
            .gcount()) != size)
      throw_damaged("it ends too soon");
    n_left -= size;
  }

  std::vector<double>
  RecordReader::numbers(const std::size_t count)
  {
    // A damaged count must not ask for more memory than the file has bytes.
    std::vector<double> values(std::min(count, n_left / sizeof(double)));
    take(count * sizeof(double), reinterpret_cast<char *>(values.data()));
    return values;
  }

  void
  RecordReader::skip_numbers(const std::size_t count)
  {
    take(count * sizeof(double), nullptr);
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
    std::string bytes(index(n_left), '\0');
    take(bytes.size(), bytes.data());
    return bytes;
  }

  RecordReader
  RecordReader::record()
  {
    const std::size_t size = index(n_left);
    return {stream, std::min(size, n_left)};
  }

  std::string
  seal_checkpoint(const Identity     &identity,
                  std::string         contents,
                  const Communicator &ranks)
  {
    RecordWriter out{signature};
    out.add(format_version);
    out.add(identity.size());
    for (const auto &[name, sum] : identity)
      {
        out.add(name);
        out.add(sum);
      }
    out.add(ranks.sum(contents.size()));
    RecordWriter own{std::move(contents)};
    if (ranks.rank() == 0)
      own.bytes.insert(0, out.bytes);
    if (const std::uint32_t sum = joint_checksum(own.bytes, ranks);
        ranks.rank() + 1 == ranks.size())
      own.add(sum);
    return std::move(own.bytes);
  }

  void
  verify_checkpoint(std::istream &file)
  {
    const std::size_t size = rewind(file);
    std::string       bytes(signature.size(), '\0');
    if (size < signature.size() + 16 ||
        !file.read(bytes.data(), bytes.size()) || bytes != signature)
      throw_damaged("it does not start as a checkpoint does");

    std::uint32_t sum = checksum(bytes.data(), bytes.size());
    for (std::size_t left = size - signature.size() - sizeof(double); left > 0;
         left -= bytes.size())
      {
        bytes.resize(std::min<std::size_t>(left, 1U << 16U));
        file.read(bytes.data(), bytes.size());
        sum = checksum(bytes.data(), bytes.size(), sum);
      }
    if (RecordReader(file, sizeof(double)).number() != sum)
      throw_damaged("its checksum is wrong, so it is truncated or was changed");
  }

  RecordReader
  open_checkpoint(const Identity &identity, std::istream &file)
  {
    const std::size_t size = rewind(file);
    RecordReader      in(file.seekg(signature.size()), size - signature.size());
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
    return in.record();
  }
} // namespace PhononGSIS::detail
