#include <phonon_gsis/base/errors.h>
#include <phonon_gsis/base/runtime.h>

#include "driver/discretized_problem.h"
#include "driver/problem_size.h"
#include "material/coefficients.h"
#include "synthetic/closure.h"

#include <algorithm>

namespace PhononGSIS::detail
{
  namespace
  {
    const Problem &
    checked(const Problem &problem)
    {
      thread_count(); // settles the libraries' threads
      problem.material.check();
      if (problem.degree < 1 || problem.degree > 4)
        throw InputError("Discretization/Degree",
                         "the degree must be 1, 2, 3 or 4.");
      if (!(problem.solver.tolerance > 0) || problem.solver.maximum_sweeps == 0)
        throw InputError(
          "Solver",
          "the tolerance and the maximum number of sweeps must be positive.");
      for (const Boundaries::Wall &wall : problem.boundaries.walls)
        if (!wall.condition)
          throw InputError(wall.entry,
                           "the condition of \"" + wall.boundary +
                             "\" is a null pointer.");
      if (problem.fourier_comparison &&
          !std::isfinite(
            CombinedCoefficients(problem.material).bulk_conductivity()))
        throw InputError(
          "Output/Fourier comparison",
          "the material's bulk conductivity is infinite, so Fourier's law says "
          "nothing. Add resistive scattering, or turn the comparison off.");

      return problem;
    }

    ProblemSize
    size_that_fits(const Problem &problem, const MeshOutline &outline)
    {
      const ProblemSize size(problem, outline);
      size.require_memory();
      return size;
    }

    std::vector<double>
    heating_field(const DiscretizedProblem &p)
    {
      if (!p.problem.heat_generation)
        return {};
      std::vector<double> field =
        p.grid.from_integrals(p.space->integrate(p.problem.heat_generation));
      for (double &value : field)
        value *= p.scales.length / p.scales.heat_flux();
      if (std::all_of(field.begin(), field.end(), [](const double value) {
            return value == 0;
          }))
        field.clear();
      return field;
    }

    /** A periodic drop needs something that resists the flow which it drives.
     */
    void
    check_resistance(const DiscretizedProblem &p)
    {
      const auto is_free = [](const Mode &m) {
        return m.heat_capacity > 0 && m.rate() == 0;
      };
      if (p.material.has_resistive_scattering() &&
          std::none_of(
            p.material.modes.begin(), p.material.modes.end(), is_free))
        return;
      for (const Patch &patch : p.whole.patches)
        if (patch.drop > 0 &&
            !p.grid.ranks.any(!std::all_of(
              p.walls.all.begin(),
              p.walls.all.end(),
              [&](const Walls::Wall &wall) {
                return wall.specularity > 1 - 1e-9 &&
                       std::abs(dot(p.grid.faces[wall.face].normal,
                                    normalized(patch.translation))) < 1e-9;
              })))
          throw InputError(
            "Boundaries/Periodic",
            "there is no steady state: neither the material nor any wall "
            "resists the flow that the temperature drop drives. Add resistive "
            "scattering or a diffuse wall.");
    }
  } // namespace

  DiscretizedProblem::DiscretizedProblem(const Problem &given)
    : problem(checked(given))
    , outline(MeshOutline::of(problem.mesh))
    , size(size_that_fits(problem, outline))
    , scales(problem.material, outline.frame.size())
    , material(scales.scaled(problem.material))
    , directions(make_directions(problem.angles,
                                 material.dimension,
                                 outline.frame.dimension))
    , whole(problem, outline)
    , geometry(Geometry::get(problem, whole, directions, size.n_groups()))
    , phase_space{grid, directions, order, material}
    , walls(phase_space, problem.boundaries.walls, problem.material, scales)
    , floating(grid, geometry->subdomain, walls)
  {
    grid.ranks.together([&] { heating = heating_field(*this); });
    floating.balance(walls, heating);
    check_resistance(*this);
    if (problem.solver.scheme != Scheme::cis)
      require_closure(problem.solver.closure, material);
  }
} // namespace PhononGSIS::detail
