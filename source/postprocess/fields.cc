#include <phonon_gsis/analysis/fields.h>
#include <phonon_gsis/base/errors.h>

#include "discretization/discretization_base.h"
#include "support/constants.h"
#include "support/text.h"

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

  std::vector<double>
  detail::NodalField::values(
    const unsigned int component,
    const std::function<std::vector<double>(const std::vector<double> &)>
      &to_points) const
  {
    std::vector<double> shown = to_points(components[component]);
    if (view == View::plain)
      return shown;

    const std::vector<double> second = to_points(imaginary[component]);
    for (std::size_t i = 0; i < shown.size(); ++i)
      shown[i] = view == View::amplitude ?
                   std::hypot(shown[i], second[i]) :
                   std::atan2(second[i], shown[i]) * 180 / pi;
    return shown;
  }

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
    space->require_unchanged();
    const detail::NodalField &field = find_field(*this, name);
    const std::vector<std::optional<detail::DiscretizationBase::Location>>
      locations = space->locate(points);

    // Of the ranks that hold a point, the lowest answers.
    const detail::Communicator &ranks = space->ranks;
    std::vector<double> holders(points.size()), found(3 * points.size());
    for (std::size_t p = 0; p < points.size(); ++p)
      holders[p] = locations[p] ? ranks.rank() : ranks.size();
    ranks.min(holders);

    for (std::size_t p = 0; p < points.size(); ++p)
      if (holders[p] == ranks.rank())
        {
          const auto &[cell, unit_point] = *locations[p];
          const std::vector<double> shapes =
            space->shape_values(space->is_simplex(cell), unit_point);
          const auto at_point = [&, first = space->first_dof[cell]](
                                  const std::vector<double> &nodal) {
            return std::vector{std::inner_product(
              shapes.begin(), shapes.end(), &nodal[first], 0.)};
          };
          for (unsigned int c = 0; c < field.components.size(); ++c)
            found[3 * p + c] = field.values(c, at_point)[0];
        }
    ranks.sum(found);

    std::vector<std::optional<Vector3>> values(points.size());
    for (std::size_t p = 0; p < points.size(); ++p)
      if (holders[p] < ranks.size())
        values[p] = {found[3 * p], found[3 * p + 1], found[3 * p + 2]};
    return values;
  }
} // namespace PhononGSIS
