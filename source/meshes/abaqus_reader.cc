#include <phonon_gsis/base/errors.h>

#include "input/delimited_text.h"
#include "meshes/element_blocks.h"
#include "support/text.h"
#include "support/units.h"

#include <algorithm>
#include <regex>
#include <set>

namespace PhononGSIS::detail
{
  namespace
  {
    using Numbers = std::vector<std::size_t>;

    struct ElementType
    {
      /**
       * From a name such as DC3D10, CPS4R or T3D2, which ends with the nodes.
       */
      explicit ElementType(const std::string &name = "t2d2")
      {
        std::smatch       match;
        const std::string text = name.substr(0, 20);
        if (!std::regex_match(
              text, match, std::regex("(.*[a-z])([0-9]{1,2})[a-z]*")))
          throw InputError("the element type " + quote(name) +
                           " is not known.");
        n_nodes = std::stoul(match[2]);
        dimension =
          std::regex_match(match[1].str(), std::regex("t[23]d|dc1d")) ? 1 :
          std::regex_match(match[1].str(), std::regex("[ad]?c3d"))    ? 3 :
                                                                        2;
        const std::map<std::pair<unsigned int, unsigned int>, unsigned int>
          corners = {{{1, 2}, 2},
                     {{1, 3}, 2},
                     {{2, 3}, 3},
                     {{2, 6}, 3},
                     {{2, 4}, 4},
                     {{2, 8}, 4},
                     {{2, 9}, 4},
                     {{3, 4}, 4},
                     {{3, 10}, 4},
                     {{3, 8}, 8},
                     {{3, 20}, 8},
                     {{3, 27}, 8}};
        if (corners.count({dimension, n_nodes}) == 0)
          throw InputError("the element type " + quote(name) +
                           " is not supported. Use triangles and "
                           "quadrilaterals, tetrahedra, or hexahedra.");
        n_corners = corners.at({dimension, n_nodes});
      }

      /** The corners of the faces S1, S2 and so on, which count from 1. */
      std::vector<std::string>
      faces() const
      {
        if (dimension == 2)
          return split_list(n_corners == 3 ? "12, 23, 31" : "12, 23, 34, 41");
        return split_list(n_corners == 4 ?
                            "123, 142, 243, 341" :
                            "1234, 5876, 1562, 2673, 3784, 4851");
      }

      unsigned int dimension, n_nodes, n_corners;
    };

    class AbaqusReader
    {
    public:
      explicit AbaqusReader(const unsigned int dimension)
        : dimension(dimension)
      {}

      void
      read_line(const std::string &line)
      {
        std::vector<std::string> words = split_cells(line, ',');
        if (words.empty() || line.rfind("**", 0) == 0)
          return;
        if (line[0] == '*')
          start_section(words);
        else if (keyword == "*node")
          add_node(words);
        else if (keyword == "*element")
          add_to_element(words);
        else if (keyword == "*elset" || keyword == "*nset")
          add_to_set(words);
        else if (keyword == "*surface" && fold(options["type"]) != "node")
          add_to_surface(words);
        else if (keyword == "*instance" || keyword == "*system")
          throw InputError(
            "parts that are moved or turned are not supported. Write the input "
            "file without parts and assemblies.");
      }

      ElementBlocks
      finish()
      {
        if (!pending.empty())
          throw InputError(
            "the last element is incomplete. Is the file truncated?");

        // Sets of lower elements, and of nodes, can name boundaries too.
        for (const auto &[name, set] : sets["elset"])
          for (const std::size_t number : set)
            if (const auto element = elements.find(number);
                element != elements.end() &&
                element->second.type.dimension + 1 == dimension)
              boundaries[name].push_back(element->second.corners);
        for (const auto &[name, set] : sets["nset"])
          if (name[0] != '_' && boundaries.count(name) == 0 &&
              set.size() < result.node_tags.size())
            add_faces_within(name, set);

        add_regions();
        add_boundaries();
        return result;
      }

    private:
      struct Element
      {
        ElementType type;

        Numbers corners;
      };

      static std::size_t
      whole(const std::string &word)
      {
        return parse_integer(word, 0, 2'000'000'000);
      }

      void
      start_section(const std::vector<std::string> &words)
      {
        keyword = fold(words[0]);
        options.clear();
        for (const std::string &word : words)
          options[fold(word.substr(0, word.find('=')))] =
            trim(word.substr(word.find('=') + 1));
        if (keyword == "*include" || options.count("input") > 0)
          throw InputError(
            "other files are not included. Put the whole mesh into this one.");
        if (keyword == "*element")
          type = ElementType(fold(options["type"]));
      }

      void
      add_node(const std::vector<std::string> &words)
      {
        if (!nodes.insert(result.node_tags.emplace_back(whole(words[0])))
               .second)
          throw InputError("the node " + words[0] +
                           " is there twice. Merge the parts into one.");
        for (unsigned int d = 1; d <= 3; ++d)
          result.coordinates.push_back(
            d < words.size() ? parse_number(words[d]) : 0);
      }

      /** An element may take several lines. */
      void
      add_to_element(const std::vector<std::string> &words)
      {
        std::transform(
          words.begin(), words.end(), std::back_inserter(pending), whole);
        if (pending.size() <= type.n_nodes)
          return;
        if (type.dimension == 1)
          pending[2] = pending.back();
        if (pending.size() > type.n_nodes + 1 ||
            !elements
               .insert({pending[0],
                        {type, {&pending[1], &pending[1] + type.n_corners}}})
               .second)
          throw InputError(concat("the element ",
                                  pending[0],
                                  " is there twice, or has too many nodes."));
        if (options.count("elset") > 0)
          sets["elset"][options["elset"]].insert(pending[0]);
        pending.clear();
      }

      /** What a number or the name of a set stands for. */
      std::set<std::size_t>
      members(const std::string &kind, const std::string &word)
      {
        const std::string name = word.substr(word.rfind('.') + 1);
        if (to_number(name))
          return {whole(name)};
        for (const auto &[known, set] : sets[kind])
          if (fold(known) == fold(name))
            return set;
        throw InputError("the set " + quote(word) + " is not defined above.");
      }

      void
      add_to_set(const std::vector<std::string> &words)
      {
        const std::string      kind = keyword.substr(1);
        std::set<std::size_t> &set  = sets[kind][options[kind]];
        if (options.count("generate") == 0 || words.size() < 2)
          for (const std::string &word : words)
            set.merge(members(kind, word));
        else if (whole(words[1]) - whole(words[0]) > 100'000'000)
          throw InputError("this is no range of numbers.");
        else
          for (std::size_t n = whole(words[0]); n <= whole(words[1]);
               n +=
               words.size() > 2 ? std::max<std::size_t>(whole(words[2]), 1) : 1)
            set.insert(n);
      }

      static Numbers
      face_of(const Element &element, const std::string &corners)
      {
        Numbers face;
        for (const char corner : corners)
          face.push_back(element.corners[corner - '1']);
        return face;
      }

      void
      add_to_surface(const std::vector<std::string> &words)
      {
        for (const std::size_t number : members("elset", words[0]))
          {
            const auto        element = elements.find(number);
            const std::string side    = words.size() == 2 ? fold(words[1]) : "";
            if (element == elements.end() ||
                element->second.type.dimension < 2 || side.size() != 2 ||
                side[1] < '1' ||
                std::size_t(side[1] - '1') >=
                  element->second.type.faces().size())
              throw InputError(
                concat("a surface needs elements that are defined above, each "
                       "with a face such as S1."));
            boundaries[options["name"]].push_back(face_of(
              element->second, element->second.type.faces()[side[1] - '1']));
          }
      }

      void
      add_faces_within(const std::string           &name,
                       const std::set<std::size_t> &set)
      {
        const auto is_in = [&](const std::size_t node) {
          return set.count(node) > 0;
        };
        for (const auto &[number, element] : elements)
          if (element.type.dimension == dimension &&
              std::any_of(
                element.corners.begin(), element.corners.end(), is_in))
            for (const std::string &corners : element.type.faces())
              if (const Numbers face = face_of(element, corners);
                  std::all_of(face.begin(), face.end(), is_in))
                boundaries[name].push_back(face);
      }

      /** A name that ends with a number, as SS3 does, has that number too. */
      int
      add_group(const int group_dimension, const std::string &name)
      {
        const std::string digits =
          name.substr(name.find_last_not_of("0123456789") + 1);
        int number = digits.empty() || digits.size() > 6 ? next_number++ :
                                                           std::stoi(digits);
        while (
          !result.group_names.insert({{group_dimension, number}, name}).second)
          number = next_number++;
        return number;
      }

      /**
       * Each set of cells is a group, and so are the cells that are in none.
       */
      void
      add_regions()
      {
        std::map<std::size_t, std::vector<int>> groups;
        for (const auto &[name, set] : sets["elset"])
          if (name[0] != '_' && boundaries.count(name) == 0)
            {
              const int group = add_group(dimension, name);
              for (const std::size_t number : set)
                groups[number].push_back(group);
            }

        std::map<
          std::
            tuple<unsigned int, unsigned int, unsigned int, std::vector<int>>,
          Numbers>
          cells;
        for (const auto &[number, element] : elements)
          if (const ElementType &kind = element.type; kind.dimension >= 2)
            {
              Numbers &corners = cells[{
                kind.dimension, kind.n_nodes, kind.n_corners, groups[number]}];
              corners.insert(
                corners.end(), element.corners.begin(), element.corners.end());
            }
        const int rest = add_group(dimension, "unnamed");
        for (const auto &[key, corners] : cells)
          if (const auto &[own, n_nodes, n_corners, in] = key;
              own == std::get<0>(cells.rbegin()->first))
            result.blocks.push_back({own,
                                     0,
                                     in.empty() ? std::vector{rest} : in,
                                     n_nodes > n_corners ? 2U : 1U,
                                     n_corners,
                                     corners});
      }

      void
      add_boundaries()
      {
        for (const auto &[name, faces] : boundaries)
          {
            const int number = add_group(dimension - 1, name);
            for (const Numbers &face : faces)
              result.blocks.push_back({dimension - 1,
                                       number,
                                       {number},
                                       1,
                                       unsigned(face.size()),
                                       face});
          }
      }

      const unsigned int dimension;
      ElementBlocks      result;
      int                next_number = 1'000'000;

      /** Of the present section. */
      std::string                        keyword;
      std::map<std::string, std::string> options;
      ElementType                        type;

      Numbers pending;

      std::set<std::size_t>          nodes;
      std::map<std::size_t, Element> elements;

      /** By kind and name. */
      std::map<std::string, std::map<std::string, std::set<std::size_t>>> sets;
      std::map<std::string, std::vector<Numbers>> boundaries;
    };
  } // namespace

  ElementBlocks
  read_abaqus(const std::vector<std::string> &lines,
              const unsigned int              dimension)
  {
    AbaqusReader reader(dimension);
    for (std::size_t i = 0; i < lines.size(); ++i)
      try
        {
          reader.read_line(trim(lines[i]));
        }
      catch (const InputError &error)
        {
          throw InputError(concat("line ", i + 1, ": ", error.what()));
        }
    return reader.finish();
  }
} // namespace PhononGSIS::detail
