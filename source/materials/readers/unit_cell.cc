#include <phonon_gsis/base/errors.h>

#include "input/text_file.h"
#include "materials/readers/unit_cell.h"
#include "support/constants.h"
#include "support/text.h"

#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <cctype>
#include <map>

namespace PhononGSIS::detail
{
  namespace
  {
    /** The same lattice, with no vector that another can shorten. */
    std::array<Vector3, 3>
    reduced(std::array<Vector3, 3> b)
    {
      for (bool has_changed = true; has_changed;)
        {
          has_changed = false;
          for (unsigned int i = 0; i < 3; ++i)
            for (const unsigned int j : {(i + 1) % 3, (i + 2) % 3})
              if (const double along = dot(b[i], b[j]) / dot(b[j], b[j]);
                  std::abs(along) > 0.501)
                {
                  b[i]        = b[i] - std::round(along) * b[j];
                  has_changed = true;
                }
        }
      return b;
    }

    /**
     * One top-level block of a YAML file. The rest may hold millions of forces,
     * which a YAML parser would take minutes over.
     */
    std::string
    yaml_block(const std::vector<std::string> &lines, const std::string &key)
    {
      std::string block;
      for (const std::string &line : lines)
        {
          if (!block.empty() && !line.empty() &&
              std::isalpha(static_cast<unsigned char>(line[0])) != 0)
            break;
          if (!block.empty() || line.rfind(key + ':', 0) == 0)
            block += line + '\n';
        }
      return block;
    }

    /** Isotopes count as different kinds. Without all of their positions there are no atoms. */
    std::vector<UnitCell::Atom>
    read_atoms(const YAML::Node &points)
    {
      std::vector<UnitCell::Atom> atoms;
      std::map<std::string, int>  kinds;
      for (const YAML::Node &point : points)
        {
          if (!point.IsMap() || !point["coordinates"] || !point["symbol"])
            return {};
          const auto x = point["coordinates"].as<std::array<double, 3>>();
          const std::string name = concat(point["symbol"].as<std::string>(),
                                          ' ',
                                          point["mass"].as<double>(0));
          atoms.push_back(
            {{x[0], x[1], x[2]},
             kinds.try_emplace(name, kinds.size()).first->second});
        }
      return atoms;
    }
  } // namespace

  double
  UnitCell::volume() const
  {
    return std::abs(dot(vectors[0], cross(vectors[1], vectors[2])));
  }

  UnitCell
  UnitCell::reciprocal() const
  {
    const auto &[a1, a2, a3] = vectors;
    const double factor      = 2 * pi / dot(a1, cross(a2, a3));
    return {{{factor * cross(a2, a3),
              factor * cross(a3, a1),
              factor * cross(a1, a2)}}};
  }

  double
  UnitCell::height(const unsigned int i) const
  {
    return 2 * pi / norm(reciprocal().vectors[i]);
  }

  std::vector<Vector3>
  UnitCell::in_first_zone(const Vector3 &fractions) const
  {
    const UnitCell given = reciprocal();
    Vector3        k;
    for (unsigned int i = 0; i < 3; ++i)
      k += fractions[i] * given.vectors[i];

    // In a reduced basis, the nearest point of the lattice is at most two steps
    // from the one that rounding finds.
    const UnitCell basis{reduced(given.vectors)}, dual = basis.reciprocal();
    const auto &[b1, b2, b3] = basis.vectors;
    for (unsigned int i = 0; i < 3; ++i)
      k = k - std::round(dot(k, dual.vectors[i]) / (2 * pi)) * basis.vectors[i];

    std::vector<Vector3> images;
    double               least = infinity;
    for (int i = -2; i <= 2; ++i)
      for (int j = -2; j <= 2; ++j)
        for (int l = -2; l <= 2; ++l)
          least = std::min(
            least, norm(images.emplace_back(k + i * b1 + j * b2 + l * b3)));

    images.erase(std::remove_if(images.begin(),
                                images.end(),
                                [&](const Vector3 &image) {
                                  return norm(image) > least * (1 + 1e-5);
                                }),
                 images.end());
    return images;
  }

  std::vector<UnitCell>
  read_yaml_cells(const std::filesystem::path &file)
  {
    const std::vector<std::string> lines = read_lines(file);
    for (const std::string key : {"primitive_cell", "unit_cell"})
      if (const std::string block = yaml_block(lines, key); !block.empty())
        try
          {
            const YAML::Node node = YAML::Load(block)[key];
            const auto       rows =
              node["lattice"].as<std::array<std::array<double, 3>, 3>>();
            std::vector<UnitCell> cells;
            for (const double unit : {angstrom, bohr_radius})
              {
                UnitCell &cell = cells.emplace_back();
                cell.atoms     = read_atoms(node["points"]);
                for (unsigned int i = 0; i < 3; ++i)
                  cell.vectors[i] =
                    unit * Vector3(rows[i][0], rows[i][1], rows[i][2]);
              }
            return cells;
          }
        catch (const YAML::Exception &)
          {
            throw InputError("its " + key +
                             " has no lattice of three vectors. Use the file "
                             "as phono3py wrote it.");
          }
    throw InputError("it has no primitive_cell. It should be the "
                     "phono3py.yaml that phono3py wrote.");
  }
} // namespace PhononGSIS::detail
