#include <phonon_gsis/deal_ii.h>

#include "discretization/discretization.h"
#include "library/solve.h"
#include "support/text.h"

#include <deal.II/distributed/tria_base.h>
#include <deal.II/dofs/dof_tools.h>

namespace PhononGSIS
{
  using namespace detail;

  namespace
  {
    template <int dim>
    const Discretization<dim> &
    discretization_of(const Fields &fields)
    {
      const auto *const found =
        dynamic_cast<const Discretization<dim> *>(fields.space.get());
      if (found == nullptr)
        throw InputError(
          concat("these results have no fields on a ", dim, "D mesh."));
      found->require_unchanged();
      return *found;
    }
  } // namespace

  template <int dim>
  Solution<dim>::Solution(Results results)
    : Results(std::move(results))
  {
    discretization_of<dim>(fields);
  }

  template <int dim>
  const dealii::DoFHandler<dim> &
  Solution<dim>::dof_handler() const
  {
    return discretization_of<dim>(fields).cell_dofs;
  }

  template <int dim>
  const dealii::DoFHandler<dim> &
  Solution<dim>::trace_dof_handler() const
  {
    return discretization_of<dim>(fields).trace_dofs;
  }

  template <int dim>
  const dealii::hp::MappingCollection<dim> &
  Solution<dim>::mappings() const
  {
    return discretization_of<dim>(fields).mappings;
  }

  template <int dim>
  typename Solution<dim>::Vector
  Solution<dim>::vector(const std::string &name,
                        const unsigned int component) const
  {
    if (component >= fields.n_components(name))
      throw InputError(concat(
        "the field ", quote(name), " has no component ", component, '.'));
    const dealii::DoFHandler<dim> &dofs = dof_handler();

    Vector result;
    if (dynamic_cast<const dealii::parallel::TriangulationBase<dim> *>(
          &dofs.get_triangulation()) == nullptr)
      result.reinit(dofs.n_dofs());
    else
      {
        dealii::IndexSet relevant;
        dealii::DoFTools::extract_locally_relevant_dofs(dofs, relevant);
        result.reinit(
          dofs.locally_owned_dofs(), relevant, dofs.get_communicator());
      }
    const std::vector<double> values =
      fields.nodal[*find_name(name, fields.names())].values(
        component, [](const std::vector<double> &nodal) { return nodal; });
    std::copy(values.begin(), values.end(), result.begin());
    result.update_ghost_values();
    return result;
  }

  template <int dim>
  Solution<dim>
  solve(const dealii::Triangulation<dim> &triangulation,
        const Material                   &material,
        const BoundaryConditions         &conditions,
        const Options                    &options,
        MPI_Comm                          communicator,
        Log                              &log)
  {
    Problem problem{material,
                    {},
                    {},
                    options.heat_generation,
                    options.degree,
                    options.angles,
                    options.solver,
                    options.flux_by_branch,
                    options.fourier_comparison,
                    options.power,
                    options.regions,
                    options.interfaces,
                    options.substrate_conductance,
                    {},
                    options.estimate_error};
    for (const auto &[id, condition] : conditions.walls)
      problem.boundaries.walls.push_back({std::to_string(id), condition});
    for (const auto &[from, to, drop] : conditions.periodic)
      problem.boundaries.periodic.push_back(
        {std::to_string(from), std::to_string(to), drop});

    const std::shared_ptr<const dealii::Triangulation<dim>> borrowed(
      &triangulation, [](const auto * /*not ours*/) {});
    return Solution<dim>(
      discretize_and_solve(problem, Communicator(communicator), borrowed, log));
  }

  template class Solution<2>;
  template class Solution<3>;
  template Solution<2>
  solve(const dealii::Triangulation<2> &,
        const Material &,
        const BoundaryConditions &,
        const Options &,
        MPI_Comm,
        Log &);
  template Solution<3>
  solve(const dealii::Triangulation<3> &,
        const Material &,
        const BoundaryConditions &,
        const Options &,
        MPI_Comm,
        Log &);
} // namespace PhononGSIS
