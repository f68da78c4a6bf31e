#pragma once

#include "solvers/discretized_problem.h"

// What the terminal says of a problem before it is solved.
namespace PhononGSIS::detail
{
  void
  describe_material(const Material    &material,
                    const std::string &model,
                    Log               &log);

  /** The mesh, the size of the problem, and the memory to expect. */
  void
  describe_size(const DiscretizedProblem &discretized, Log &log);

  /** The regions and interfaces, if there are any, with their conductances. */
  /** If a run will take minutes or more: say how many, and what to reduce. */
  void
  describe_duration(const DiscretizedProblem &discretized, Log &log);

  /** If the walls of a mesh look like the facets of curves: say that the error estimate is for those facets. */
  void
  note_facets(const Mesh &mesh, Log &log);

  void
  describe_regions(const DiscretizedProblem &discretized, Log &log);

  /** Each boundary's name, number, extent and condition. */
  void
  describe_boundaries(const Problem &problem, Log &log);

  /** Warn of a sample whose size suggests a slip in its units. */
  void
  warn_of_size(const Mesh &mesh, bool is_from_file, Log &log);
} // namespace PhononGSIS::detail
