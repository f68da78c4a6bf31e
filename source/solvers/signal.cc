#include <phonon_gsis/base/errors.h>

#include "input/formula.h"
#include "solvers/signal.h"
#include "support/text.h"

namespace PhononGSIS::detail
{
  Signal::Signal(const Problem::Signal      &given,
                 const DiscretizationBase   &space,
                 const Grid                 &grid,
                 const std::optional<double> start)
    : space(space)
    , grid(grid)
    , weight(given.weight ? given.weight : Formula("1", "", 0, "Output/Signal"))
  {
    std::vector<std::string> names;
    for (const RegionLayout::Region &one : grid.layout.regions)
      names.push_back(one.name);
    const std::size_t n_regions = names.size();
    for (const Patch &one : grid.patches)
      if (!one.partner)
        names.push_back(one.name);

    if (const std::optional<std::size_t> found = find_name(given.place, names);
        found && fold(given.place) != "sample")
      (*found < n_regions ? region : patch) =
        *found < n_regions ? *found : *found - n_regions;
    else if (fold(given.place) != "sample")
      {
        names.erase(std::remove(names.begin(), names.end(), ""), names.end());
        names.emplace_back("sample");
        throw InputError("Output/Signal",
                         concat(quote(given.place),
                                " is no wall, and no region of a mesh that has "
                                "a Region or Interfaces. The places are ",
                                join(names),
                                '.'));
      }

    at_start = functional(start);
    if (!depends_on_time(weight) &&
        !grid.ranks.any(as_vector(at_start).norm() > 0))
      throw InputError("Output/Signal",
                       "the weight comes to nothing on this mesh. Check its "
                       "place and size: x, y and z are in metres.");
  }

  std::vector<double>
  Signal::integrals(const ScalarFunction &function) const
  {
    // A weight need not be resolved: its integrals against the polynomials
    // count.
    Log              silent;
    const Projection projection(space, grid, silent);
    if (patch == no_index)
      return projection.onto_cells({function, "the weight"}, region).values;

    std::vector<unsigned int> faces;
    for (const Grid::AccountedSide &side : grid.boundary)
      if (side.account == patch)
        faces.push_back(side.face);
    const std::vector<double> values =
      projection.onto_faces({function, "the weight"}, faces).values;

    std::vector<double> field(grid.n_dofs);
    for (std::size_t i = 0; i < faces.size(); ++i)
      for (unsigned int k = 0; k < grid.n_face_points; ++k)
        {
          const Face &face = grid.faces[faces[i]];
          grid.on_cell(field.data(), face.cell[0]) +=
            values[i * grid.n_face_points + k] *
            grid.point(faces[i], k).weight *
            grid.operators_of(face.cell[0]).trace(face.local[0]).row(k);
        }
    return field;
  }

  double
  Signal::total_of(const std::vector<double> &field) const
  {
    double total = 0;
    for (unsigned int cell = 0; cell < grid.cells.size(); ++cell)
      total += grid.integral(field.data(), cell);
    return grid.ranks.sum(total);
  }

  std::vector<double>
  Signal::functional(const std::optional<double> time) const
  {
    const ScalarFunction now     = at_time(weight, time);
    const Formula *const formula = now.target<Formula>();
    const double         size    = total_of(integrals(
      formula != nullptr ? ScalarFunction(formula->absolute_value()) :
                           [&](const Vector3 &x) { return std::abs(now(x)); }));

    std::vector<double> field;
    add_scaled(size > 0 ? 1 / size : NAN, integrals(now), field);
    return field;
  }

  double
  Signal::value(const std::vector<double>  &theta,
                const double                offset,
                const std::optional<double> time) const
  {
    const std::vector<double> field =
      depends_on_time(weight) ? functional(time) : at_start;
    return grid.ranks.sum(as_vector(field).dot(as_vector(theta))) +
           offset * total_of(field);
  }
} // namespace PhononGSIS::detail
