#pragma once

#include <phonon_gsis/driver/problem.h>

#include "support/cache.h"

// The entries of a parameter file that define a Problem, section by section.
namespace PhononGSIS::detail
{
  void
  declare_material(Parameters &prm);
  Material
  read_material(const Parameters &prm, Log &log);

  void
  declare_mesh(Parameters &prm);
  Box
  read_box(const Parameters &prm);
  MeshFile
  read_mesh_file(const Parameters &prm);

  /** Call @p use(name, argument) for each item "name" or "name: argument" of a list. */
  void
  for_each_item(
    const Parameters                                                    &prm,
    const std::string                                                   &entry,
    const std::function<void(const std::string &, const std::string &)> &use);

  /** The two names in "from -> to", or an InputError that shows the @p example. */
  std::pair<std::string, std::string>
  split_pair(const std::string &pair, const std::string &example);

  void
  declare_boundaries(Parameters &prm);
  Boundaries
  read_boundaries(const Parameters &prm);

  /** Add the boundaries that are named by position. */
  Mesh
  with_named_boundaries(Mesh mesh, const Parameters &prm, Log &log);

  void
  declare_regions(Parameters &prm);

  std::vector<Problem::Region>
  read_regions(const Parameters &prm, Log &log);

  std::vector<Problem::Interface>
  read_interfaces(const Parameters &prm);

  /**
 * Once a problem has its mesh: read the material of the cells that its regions
 * leave. If there are none, the first region's stands in.
 */
  void
  read_own_material(const Parameters   &prm,
                    const Communicator &ranks,
                    Problem            &problem,
                    Log                &log);

  constexpr unsigned int most_directions = 16384, most_polar_levels = 128;

  /** A box starts with so many cells along each axis if only an accuracy is given. */
  constexpr unsigned int first_cells = 4;

  void
  declare_discretization(Parameters &prm);

  std::optional<double>
  read_accuracy(const Parameters &prm);

  /** The degree and the directions. With an accuracy, also the tolerance of the solver that the @p problem has. */
  void
  read_discretization(const Parameters &prm, Problem &problem);

  /** Double the frequency nodes or bands of every material. */
  void
  double_the_modes(Parameters &prm);

  /** Problem::raise_modes for these parameters. */
  std::function<bool(Problem &)>
  mode_raiser(const Parameters &prm, const Communicator &ranks);

  Closure
  read_closure(const Parameters &prm);

  /** All of the above, and the source, discretization and solver. */
  void
  declare_problem(Parameters &prm);
  Problem
  read_problem(const Parameters &prm, const Resources &resources, Log &log);
} // namespace PhononGSIS::detail
