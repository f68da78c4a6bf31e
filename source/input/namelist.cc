#include "input/namelist.h"
#include "support/text.h"
#include "support/units.h"

#include <algorithm>
#include <cmath>

namespace PhononGSIS::detail
{
  namespace
  {
    /**
     * The words within the groups, which run from &name to a slash or &end.
     * "=", "," and the end of a group, "/", are words of their own. A string
     * becomes the word "'".
     */
    std::vector<std::string>
    words_in_groups(const std::vector<std::string> &lines)
    {
      std::vector<std::string> words;
      std::string              word;
      bool                     in_group = false, in_subscript = false;
      const auto               end_word = [&] {
        if (!word.empty() && (word[0] == '&' || word[0] == '$'))
          {
            in_group = word.size() > 1 && word.substr(1) != "end";
            words.emplace_back("/");
          }
        else if (!word.empty() && word[0] == '(' && in_group)
          words.back() += word;
        else if (!word.empty() && in_group)
          words.push_back(word);
        word.clear();
      };

      for (const std::string &text : lines)
        {
          const std::string line = fold(text) + ' ';
          for (std::size_t i = 0; i < line.size() && line[i] != '!'; ++i)
            {
              const char c = line[i];
              in_subscript =
                in_group && (c == '(' || (in_subscript && c != ')'));
              if (in_group && (c == '"' || c == '\''))
                {
                  i = std::min(line.find(c, i + 1), line.size());
                  word += '\'';
                }
              else if (in_subscript ||
                       std::string(" ,=/").find(c) == std::string::npos)
                word.append(c != ' ' ? 1 : 0, c);
              else
                {
                  end_word();
                  if (in_group && c != ' ')
                    words.emplace_back(1, c);
                  in_group = in_group && c != '/';
                }
            }
          in_subscript = false;
          end_word();
        }
      return words;
    }

    /** The indices from 0 that "i" or "first:last:stride" means. */
    std::vector<unsigned int>
    indices_of(const std::string &subscript, const unsigned int extent)
    {
      std::vector<std::string> parts(1);
      for (const char c : subscript)
        if (c == ':')
          parts.emplace_back();
        else
          parts.back() += c;
      const auto part = [&](const std::size_t i, const double otherwise) {
        return i < parts.size() ? to_number(parts[i]).value_or(otherwise) :
                                  otherwise;
      };
      const double first = part(0, 1), stride = part(2, 1),
                   last = parts.size() == 1 ? first : part(1, extent);

      std::vector<unsigned int> indices;
      for (unsigned int step = 0; step < extent; ++step)
        if (const double i = first + step * stride;
            i >= 1 && i <= extent && (last - i) * stride >= 0)
          indices.push_back(static_cast<unsigned int>(i) - 1);
      return indices;
    }

    /** The places in storage that an assignment fills, in its order. */
    std::vector<unsigned int>
    places_of(const std::string &subscripts,
              const unsigned int rows,
              const unsigned int columns)
    {
      if (subscripts.empty())
        return indices_of(":", rows * columns);
      std::vector<std::string> parts = split_list(subscripts);
      parts.resize(2, "1");
      std::vector<unsigned int> places;
      for (const unsigned int column : indices_of(parts[1], columns))
        for (const unsigned int row : indices_of(parts[0], rows))
          places.push_back(column * rows + row);

      // Values beyond a single element go to those that follow it.
      if (places.size() == 1 && subscripts.find(':') == std::string::npos)
        return indices_of(concat(places[0] + 1, ':'), rows * columns);
      return places;
    }
  } // namespace

  Namelists::Namelists(const std::vector<std::string> &lines)
  {
    const std::vector<std::string> words   = words_in_groups(lines);
    Assignment                    *current = nullptr;
    for (std::size_t i = 0; i < words.size(); ++i)
      if (const std::string &word = words[i]; word == "/")
        current = nullptr;
      else if (i + 1 < words.size() && words[i + 1] == "=")
        {
          const std::size_t open = std::min(word.find('('), word.size());
          current =
            &assignments.emplace(word.substr(0, open), Assignment())->second;
          if (open < word.size())
            current->subscripts = word.substr(open + 1, word.size() - open - 2);
          ++i;
        }
      else if (current != nullptr && word == ",")
        {
          if (words[i - 1] == "," || words[i - 1] == "=")
            current->values.emplace_back();
        }
      else if (current != nullptr)
        {
          // "3*0.5" repeats the value, and "3*" a null value.
          const std::size_t star  = word.find('*');
          const double      count = star == std::string::npos ?
                                      1 :
                                      to_number(word.substr(0, star)).value_or(0);
          if (count >= 1 && count <= 1000)
            current->values.insert(current->values.end(),
                                   static_cast<std::size_t>(count),
                                   to_number(word.substr(star + 1)));
        }
  }

  std::optional<std::vector<double>>
  Namelists::array(const std::string &name,
                   const unsigned int rows,
                   const unsigned int columns) const
  {
    std::vector<double> values(std::size_t(rows) * columns, NAN);
    for (auto [at, end] = assignments.equal_range(name); at != end; ++at)
      {
        const auto &[subscripts, given] = at->second;
        const std::vector<unsigned int> places =
          places_of(subscripts, rows, columns);
        for (std::size_t i = 0; i < std::min(places.size(), given.size()); ++i)
          values[places[i]] = given[i].value_or(values[places[i]]);
      }
    if (std::any_of(values.begin(), values.end(), [](const double value) {
          return !std::isfinite(value);
        }))
      return std::nullopt;
    return values;
  }

  std::optional<double>
  Namelists::scalar(const std::string &name) const
  {
    const std::optional<std::vector<double>> values = array(name, 1);
    return values ? std::optional(values->front()) : std::nullopt;
  }
} // namespace PhononGSIS::detail
