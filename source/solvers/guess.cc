#include "meshes/geometry.h"
#include "solvers/guess.h"
#include "support/parallel.h"

#include <algorithm>
#include <map>

namespace PhononGSIS::detail
{
  namespace
  {
    /** The place of the least @p distance(item). */
    template <typename Items, typename Distance>
    std::size_t
    nearest(const Items &items, const Distance &distance)
    {
      std::pair<double, std::size_t> best = {infinity, 0};
      for (std::size_t i = 0; i < items.size(); ++i)
        best = std::min(best, {distance(items[i]), i});
      return best.second;
    }

    /** Points that determine a cell's polynomials, all a little inside the unit cell. */
    std::vector<Vector3>
    inner_points(const unsigned int dimension,
                 const bool         is_simplex,
                 const unsigned int degree)
    {
      std::vector<Vector3> points;
      const double         step =
        1 / (degree + (is_simplex ? dimension + 1 : 2) * 0.25);
      for (unsigned int k = 0; k <= (dimension == 3 ? degree : 0); ++k)
        for (unsigned int j = 0; j <= degree; ++j)
          for (unsigned int i = 0; i <= degree; ++i)
            if (!is_simplex || i + j + k <= degree)
              points.push_back(step * Vector3(i + 0.25,
                                              j + 0.25,
                                              dimension == 3 ? k + 0.25 : 0));
      return points;
    }

    /** A row for each point. */
    Matrix
    shape_table(const DiscretizationBase   &space,
                const bool                  is_simplex,
                const std::vector<Vector3> &points)
    {
      Matrix table(points.size(), space.shape_values(is_simplex, {}).size());
      for (std::size_t i = 0; i < points.size(); ++i)
        table.row(i) = as_vector(space.shape_values(is_simplex, points[i]));
      return table;
    }

    /** The inflows through each side of a face that has any. */
    using Sides =
      std::map<std::pair<unsigned int, unsigned int>, std::vector<std::size_t>>;

    std::vector<Sides::value_type>
    by_side(const std::vector<LaggedInflow> &inflows)
    {
      Sides sides;
      for (std::size_t i = 0; i < inflows.size(); ++i)
        sides[{inflows[i].face, inflows[i].side}].push_back(i);
      return {sides.begin(), sides.end()};
    }

    /** The side whose theta an inflow's values go with. A lagged face holds f upwind. */
    unsigned int
    upwind_side(const Grid &grid, const LaggedInflow &inflow)
    {
      return grid.faces[inflow.face].is_open() ? 1 - inflow.side : inflow.side;
    }
  } // namespace

  Guess::Guess(const DiscretizedProblem &p,
               const TransportOperator  &transport,
               State                     x)
    : domain(p.domain)
    , space(p.geometry->space)
    , inflows(transport.inflows)
    , layout(transport.layout)
    , x(std::move(x))
    , slowness_unit(p.scales.slowness)
  {
    for (const Material &material : p.materials)
      {
        std::vector<double> &paths = free_paths.emplace_back();
        for (const Mode &mode : material.modes)
          paths.push_back(mode.mean_free_path());
      }
  }

  State
  Guess::state_for(const DiscretizedProblem &p,
                   const TransportOperator  &transport) const
  {
    State y(transport.layout.size());
    if (transport.layout.n_temperatures != layout.n_temperatures ||
        transport.layout.n_drifts != layout.n_drifts ||
        p.media.size() != free_paths.size())
      return y;
    transfer_fields(p, transport.layout, y);
    transfer_lagged_values(p, transport, y);
    return y;
  }

  void
  Guess::transfer_fields(const DiscretizedProblem &p,
                         const StateLayout        &to,
                         State                    &y) const
  {
    const DiscretizationBase &old = *space->discretization;

    // By shape: the points, the new shape functions there, and the old ones.
    struct Tables
    {
      std::vector<Vector3> points;
      Matrix               to, from;
    };
    std::array<Tables, 2> tables;
    std::vector<Vector3>  positions;
    for (unsigned int cell = 0; cell < p.grid.cells.size(); ++cell)
      {
        const bool is_simplex = p.discretization.is_simplex(cell);
        Tables    &own        = tables[is_simplex];
        if (own.points.empty())
          {
            own.points =
              inner_points(p.grid.dimension, is_simplex, p.grid.degree);
            own.to   = shape_table(p.discretization, is_simplex, own.points);
            own.from = p.domain == domain ?
                         shape_table(old, is_simplex, own.points) :
                         Matrix();
          }
        for (std::size_t i = 0; p.domain != domain && i < own.points.size();
             ++i)
          positions.push_back(p.discretization.position({cell, own.points[i]}));
      }
    const auto locations =
      positions.empty() ? decltype(old.locate({}))() : old.locate(positions);

    const unsigned int n_fields = layout.n_temperatures + layout.n_drifts;
    Matrix             nodal(layout.n_dofs, layout.n_parts * n_fields);
    for (unsigned int f = 0; f < nodal.cols(); ++f)
      nodal.col(f) =
        (f % n_fields < layout.n_temperatures ?
           1 :
           p.scales.slowness / slowness_unit) *
        as_vector(space->grid.to_nodal(
          &x[layout.start(f / n_fields) + f % n_fields * layout.n_dofs]));

    parallel_for(p.grid.cells.size(), [&](const std::size_t cell) {
      const Tables     &own    = tables[p.discretization.is_simplex(cell)];
      const std::size_t first  = p.grid.cells[cell].first_dof;
      Matrix            values = Matrix::Zero(own.points.size(), nodal.cols());
      if (locations.empty())
        values = own.from.lazyProduct(
          nodal.middleRows(old.first_dof[cell], own.from.cols()));
      for (std::size_t i = 0; !locations.empty() && i < own.points.size(); ++i)
        if (const auto &place = locations[first + i])
          {
            const std::vector<double> shapes =
              old.shape_values(old.is_simplex(place->cell), place->unit_point);
            values.row(i) = as_vector(shapes).transpose().lazyProduct(
              nodal.middleRows(old.first_dof[place->cell], shapes.size()));
          }

      const Matrix coefficients =
        inverse(Matrix(own.to.lazyProduct(p.grid.operators_of(cell).to_nodal)))
          .lazyProduct(values);
      for (unsigned int f = 0; f < nodal.cols(); ++f)
        p.grid.on_cell(&y[to.start(f / n_fields) + f % n_fields * to.n_dofs],
                       cell) = coefficients.col(f);
    });
  }

  std::vector<std::vector<unsigned int>>
  Guess::nearest_modes(const DiscretizedProblem &p) const
  {
    std::vector<std::vector<unsigned int>> all(free_paths.size());
    for (std::size_t r = 0; r < all.size(); ++r)
      for (const Mode &mode : p.materials[r].modes)
        all[r].push_back(p.materials[r].modes.size() == free_paths[r].size() ?
                           all[r].size() :
                           nearest(free_paths[r], [&](const double path) {
                             return std::abs(
                               std::log(path / mode.mean_free_path()));
                           }));
    return all;
  }

  void
  Guess::transfer_lagged_values(const DiscretizedProblem &p,
                                const TransportOperator  &transport,
                                State                    &y) const
  {
    const Grid &grid = space->grid;
    const Loads none;
    const auto old_sides = by_side(inflows), sides = by_side(transport.inflows);
    const auto modes = nearest_modes(p);

    // The two sides of a face are told apart by a small step inwards.
    const auto place_of = [](const Grid &of, const LaggedInflow &inflow) {
      const std::vector<Vector3> points =
        of.positions(inflow.face, inflow.side);
      return centre(points) + 1e-3 * radius(points) * inflow.inward;
    };
    std::vector<Vector3> places;
    places.reserve(old_sides.size());
    for (const auto &side : old_sides)
      places.push_back(place_of(grid, inflows[side.second[0]]));
    const PointFinder finder(places);

    for (unsigned int part = 0; part < layout.n_parts; ++part)
      {
        const FaceTemperatures before(grid, &x[layout.start(part)], none),
          now(p.grid, &y[transport.layout.start(part)], none);
        parallel_for(
          places.empty() ? 0 : sides.size(), [&](const std::size_t s) {
            const LaggedInflow &first = transport.inflows[sides[s].second[0]];
            const auto &[side, sources] =
              old_sides[finder.nearest(place_of(p.grid, first))];
            const unsigned int region = first.served->region;

            const std::vector<Vector3> old_points =
              grid.positions(side.first, side.second);
            std::vector<unsigned int> points;
            for (const Vector3 &point :
                 p.grid.positions(first.face, first.side))
              points.push_back(nearest(old_points, [&](const Vector3 &other) {
                return norm(other - point);
              }));
            std::vector<Vector3> courses;
            for (const std::size_t i : sources)
              courses.push_back(normalized(inflows[i].served->current));

            for (const std::size_t i : sides[s].second)
              {
                const LaggedInflow &inflow = transport.inflows[i];
                const std::size_t   from =
                  sources[nearest(courses, [&](const Vector3 &course) {
                    return -dot(course, inflow.served->current);
                  })];
                for (unsigned int k = 0; k < points.size(); ++k)
                  {
                    const double shift =
                      now.value(inflow.face, upwind_side(p.grid, inflow), k) -
                      before.value(side.first,
                                   upwind_side(grid, inflows[from]),
                                   points[k]);
                    for (std::size_t m = 0;
                         inflows[from].served->region == region &&
                         m < modes[region].size();
                         ++m)
                      transport.layout.lagged(y, part)(i, k)[m] =
                        layout.lagged(x, part)(from,
                                               points[k])[modes[region][m]] +
                        shift;
                  }
              }
          });
      }
  }
} // namespace PhononGSIS::detail
