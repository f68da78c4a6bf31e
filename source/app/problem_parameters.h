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

  void
  declare_boundaries(Parameters &prm);
  Boundaries
  read_boundaries(const Parameters &prm);

  /** Add the boundaries that are named by position. */
  Mesh
  with_named_boundaries(Mesh mesh, const Parameters &prm, Log &log);

  Closure
  read_closure(const Parameters &prm);

  /** All of the above, and the source, discretization and solver. */
  void
  declare_problem(Parameters &prm);
  Problem
  read_problem(const Parameters &prm, const Resources &resources, Log &log);
} // namespace PhononGSIS::detail
