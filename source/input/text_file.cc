#include <phonon_gsis/base/errors.h>

#include "input/text_file.h"
#include "support/text.h"
#include "support/units.h"

#include <boost/algorithm/string/replace.hpp>
#include <iconv.h>

#include <cstring>
#include <fstream>

namespace PhononGSIS::detail
{
  namespace
  {
    constexpr std::size_t largest_text_file = 200'000'000;

    std::optional<std::string>
    to_utf8(std::string bytes, const char *encoding)
    {
      iconv_t converter = iconv_open("UTF-8", encoding);
      if (reinterpret_cast<std::intptr_t>(converter) == -1)
        return std::nullopt;
      std::string text(3 * bytes.size(), '\0');
      char       *in = bytes.data(), *out = text.data();
      std::size_t in_left = bytes.size(), out_left = text.size();
      iconv(converter, &in, &in_left, &out, &out_left);
      iconv_close(converter);
      if (in_left > 0)
        return std::nullopt;
      text.resize(text.size() - out_left);
      return text;
    }

    /** The encoding that a byte-order mark, or else the zero bytes, reveal. */
    const char *
    detect_encoding(const std::string &bytes)
    {
      using namespace std::string_literals;
      const auto starts = [&](const std::string &mark) {
        return bytes.compare(0, mark.size(), mark) == 0;
      };
      if (starts("\xFF\xFE\0\0"s) || starts("\0\0\xFE\xFF"s))
        return "UTF-32";
      if (starts("\xFF\xFE") || starts("\xFE\xFF"))
        return "UTF-16";
      if (bytes.size() >= 2 && (bytes[0] == 0) != (bytes[1] == 0))
        return bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE";
      return "UTF-8";
    }
  } // namespace

  std::string
  read_file(const std::filesystem::path &file, const std::size_t most_bytes)
  {
    std::error_code error;
    const auto      status = std::filesystem::status(file, error);
    if (!exists(status))
      throw InputError(file.string() + " does not exist. Check the path.");
    if (!is_regular_file(status))
      throw InputError(file.string() +
                       " is not a regular file. Give the path of a file.");
    const std::size_t size = std::filesystem::file_size(file, error);
    if (size > most_bytes)
      throw InputError(
        concat(file.string(),
               " is larger than the limit of ",
               bytes_text(most_bytes),
               " for a file of its kind. Check that it is the right file."));

    std::string bytes(size, '\0');
    if (!std::ifstream(file, std::ios::binary).read(bytes.data(), size))
      throw InputError(
        concat(file.string(), " cannot be read: ", std::strerror(errno), '.'));
    return bytes;
  }

  std::vector<std::string>
  decode_lines(const std::string &bytes)
  {
    std::optional<std::string> text = to_utf8(bytes, detect_encoding(bytes));
    if (!text)
      text = to_utf8(bytes, "WINDOWS-1252");
    if (!text || text->find('\0') != std::string::npos)
      throw InputError("this is not a text file. Save it as UTF-8 text.");

    for (const auto &[typed, plain] : {std::pair{"\ufeff", ""},
                                       {"\u200b", ""},
                                       {"\x1a", ""},
                                       {"\u00a0", " "},
                                       {"\u202f", " "},
                                       {"\u2009", " "},
                                       {"\u2212", "-"},
                                       {"\r\r\n", "\n"},
                                       {"\r\n", "\n"},
                                       {"\r", "\n"}})
      boost::replace_all(*text, typed, plain);

    std::vector<std::string> lines;
    std::istringstream       stream(*text);
    for (std::string line; std::getline(stream, line);)
      lines.push_back(line);
    return lines;
  }

  std::vector<std::string>
  read_lines(const std::filesystem::path &file)
  {
    const std::string bytes = read_file(file, largest_text_file);
    try
      {
        return decode_lines(bytes);
      }
    catch (const InputError &error)
      {
        throw InputError(file.string() + ": " + error.what());
      }
  }
} // namespace PhononGSIS::detail
