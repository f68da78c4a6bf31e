#include <phonon_gsis/analysis/fields.h>
#include <phonon_gsis/base/errors.h>

#include "base/text.h"
#include "fe/space.h"

#include <numeric>

namespace PhononGSIS
{
  namespace
  {
    const detail::NodalField &
    find_field(const Fields &fields, const std::string &name)
    {
      if (const auto found = detail::find_name(name, fields.names()))
        return fields.nodal[*found];
      throw InputError("there is no field " + detail::quote(name) +
                       ". The fields are " + detail::join(fields.names()) +
                       '.');
    }
  } // namespace

  std::vector<std::string>
  Fields::names() const
  {
    std::vector<std::string> all;
    all.reserve(nodal.size());
    for (const detail::NodalField &field : nodal)
      all.push_back(field.name);
    return all;
  }

  unsigned int
  Fields::n_components(const std::string &name) const
  {
    return find_field(*this, name).components.size();
  }

  std::vector<std::optional<Vector3>>
  Fields::sample(const std::string          &name,
                 const std::vector<Vector3> &points) const
  {
    const detail::NodalField           &field = find_field(*this, name);
    std::vector<std::optional<Vector3>> values;
    for (const auto &location : space->locate(points))
      {
        std::optional<Vector3> &value = values.emplace_back();
        if (!location)
          continue;
        const std::vector<double> shapes = space->shape_values(
          space->is_simplex(location->cell), location->unit_point);
        value.emplace();
        for (unsigned int c = 0; c < field.components.size(); ++c)
          (*value)[c] = std::inner_product(
            shapes.begin(),
            shapes.end(),
            &field.components[c][space->first_dof[location->cell]],
            0.);
      }
    return values;
  }
} // namespace PhononGSIS
