#pragma once

#include <phonon_gsis/base/vector3.h>

#include <optional>
#include <sstream>
#include <string>
#include <vector>

namespace PhononGSIS::detail
{
  /** The arguments, streamed one after another. */
  template <typename... Parts>
  std::string
  concat(const Parts &...parts)
  {
    std::ostringstream out;
    (out << ... << parts);
    return out.str();
  }

  std::string
  trim(const std::string &text);

  /** Lower case with single spaces: the form in which names are compared. */
  std::string
  fold(const std::string &name);

  /** Users' text in quotes, shortened and made printable, for a message. */
  std::string
  quote(const std::string &text);

  std::string
  join(const std::vector<std::string> &items,
       const std::string              &separator = ", ");

  /** The trimmed items between separators that stand outside parentheses. */
  std::vector<std::string>
  split_list(const std::string &text, char separator = ',');

  /**
   * The position of the candidate that equals @p name but for case and spacing.
   */
  std::optional<std::size_t>
  find_name(const std::string              &name,
            const std::vector<std::string> &candidates);

  /**
   * The fewest insertions, deletions, replacements and swaps from @p a to @p b.
   */
  std::size_t
  edit_distance(const std::string &a, const std::string &b);

  /** The candidate that the fewest keystrokes separate from @p name. */
  std::string
  nearest_name(const std::string              &name,
               const std::vector<std::string> &candidates);

  /** @p value to so many significant digits. */
  std::string
  rounded(double value, int digits = 6);

  /** The shortest text that reads back as exactly @p value. */
  std::string
  exact(double value);

  /** A point as "(x, y)" or "(x, y, z)". */
  std::string
  point_text(const Vector3 &point, unsigned int dimension);

  /** @p text, filled with spaces to @p width. */
  std::string
  left_aligned(const std::string &text, std::size_t width);

  std::string
  right_aligned(const std::string &text, std::size_t width);
} // namespace PhononGSIS::detail
