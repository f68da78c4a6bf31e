#include "support/text.h"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <iomanip>

namespace PhononGSIS::detail
{
  namespace
  {
    constexpr std::size_t longest_quote = 100;

    bool
    continues_character(const char byte)
    {
      return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80;
    }
  } // namespace

  std::string
  trim(const std::string &text)
  {
    const char *const blanks = " \t\r\n\f\v";
    const std::size_t first  = text.find_first_not_of(blanks);
    if (first == std::string::npos)
      return "";
    return text.substr(first, text.find_last_not_of(blanks) - first + 1);
  }

  std::string
  fold(const std::string &name)
  {
    std::string folded;
    for (const unsigned char c : trim(name))
      if (std::isspace(c) == 0)
        folded += static_cast<char>(std::tolower(c));
      else if (folded.back() != ' ')
        folded += ' ';
    return folded;
  }

  std::string
  quote(const std::string &text)
  {
    std::size_t length = std::min(text.size(), longest_quote);
    while (length > 0 && length < text.size() &&
           continues_character(text[length]))
      --length;
    std::string shown = text.substr(0, length);
    std::replace_if(
      shown.begin(),
      shown.end(),
      [](const unsigned char c) { return c < ' '; },
      ' ');
    return '"' + shown + (length < text.size() ? "...\"" : "\"");
  }

  std::string
  join(const std::vector<std::string> &items, const std::string &separator)
  {
    std::string joined;
    for (std::size_t i = 0; i < items.size(); ++i)
      joined += (i > 0 ? separator : "") + items[i];
    return joined;
  }

  std::vector<std::string>
  split_list(const std::string &text, const char separator)
  {
    if (trim(text).empty())
      return {};
    std::vector<std::string> items(1);
    std::size_t              depth = 0;
    for (const char c : text)
      {
        if (c == '(')
          ++depth;
        else if (c == ')' && depth > 0)
          --depth;
        if (c == separator && depth == 0)
          items.emplace_back();
        else
          items.back() += c;
      }
    std::transform(items.begin(), items.end(), items.begin(), trim);
    if (items.back().empty())
      items.pop_back();
    return items;
  }

  std::optional<std::size_t>
  find_name(const std::string &name, const std::vector<std::string> &candidates)
  {
    const auto same = std::find(candidates.begin(), candidates.end(), name);
    if (same != candidates.end())
      return same - candidates.begin();
    const std::string folded = fold(name);
    for (std::size_t i = 0; i < candidates.size(); ++i)
      if (fold(candidates[i]) == folded)
        return i;
    return std::nullopt;
  }

  std::size_t
  edit_distance(const std::string &a, const std::string &b)
  {
    std::vector<std::vector<std::size_t>> d(
      a.size() + 1, std::vector<std::size_t>(b.size() + 1));
    for (std::size_t i = 0; i <= a.size(); ++i)
      for (std::size_t j = 0; j <= b.size(); ++j)
        {
          d[i][j] = i + j;
          if (i > 0 && j > 0)
            d[i][j] =
              std::min({d[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1),
                        d[i - 1][j] + 1,
                        d[i][j - 1] + 1});
          if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
            d[i][j] = std::min(d[i][j], d[i - 2][j - 2] + 1);
        }
    return d.back().back();
  }

  std::string
  nearest_name(const std::string              &name,
               const std::vector<std::string> &candidates)
  {
    const std::string folded = fold(name.substr(0, longest_quote));
    std::string       nearest;
    std::size_t       least = std::string::npos;
    for (const std::string &candidate : candidates)
      if (const std::size_t distance = edit_distance(folded, fold(candidate));
          distance < least)
        {
          least   = distance;
          nearest = candidate;
        }
    return nearest;
  }

  std::string
  rounded(const double value, const int digits)
  {
    // A stream would write 140 to two digits as 1.4e+02.
    if (const double size = std::abs(value);
        size >= 1 && size < 1e5 && digits < 6)
      {
        const double unit =
          std::pow(10, std::floor(std::log10(size)) + 1 - digits);
        return concat(std::setprecision(6),
                      std::nearbyint(value / unit) * unit);
      }
    return concat(std::setprecision(digits), value + 0.);
  }

  std::string
  exact(const double value)
  {
    // The shortest form of a round count would be 2e+05.
    if (value == std::floor(value) && std::abs(value) < 1e15)
      return std::to_string(static_cast<long long>(value));
    std::array<char, 32> buffer{};
    return {
      buffer.data(),
      std::to_chars(buffer.data(), buffer.data() + buffer.size(), value).ptr};
  }

  std::string
  point_text(const Vector3 &point, const unsigned int dimension)
  {
    std::vector<std::string> coordinates(dimension);
    for (unsigned int d = 0; d < dimension; ++d)
      coordinates[d] = rounded(point[d]);
    return '(' + join(coordinates) + ')';
  }

  std::string
  left_aligned(const std::string &text, const std::size_t width)
  {
    return concat(std::left, std::setw(static_cast<int>(width)), text);
  }

  std::string
  right_aligned(const std::string &text, const std::size_t width)
  {
    return concat(std::setw(static_cast<int>(width)), text);
  }
} // namespace PhononGSIS::detail
