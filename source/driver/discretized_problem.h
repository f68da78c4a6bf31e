#pragma once

#include <phonon_gsis/driver/problem.h>

#include "driver/geometry.h"
#include "driver/problem_size.h"
#include "kinetic/floating_parts.h"

namespace PhononGSIS::detail
{
  /**
   * A problem in the solver's units, on its cells, directions and modes.
   * Building one finds every fault in the input. The members are built in the
   * order given.
   */
  struct DiscretizedProblem
  {
    explicit DiscretizedProblem(const Problem &problem);

    DiscretizedProblem(const DiscretizedProblem &) = delete;

    const Problem               &problem;
    const MeshOutline            outline;
    const ProblemSize            size;
    const Scales                 scales;
    const Material               material;
    const std::vector<Direction> directions;
    const WholeMesh              whole;

    const std::shared_ptr<const Geometry> geometry;
    const std::shared_ptr<const Space>   &space = geometry->space;
    const Grid                           &grid  = geometry->grid;
    const SweepOrder                     &order = geometry->order;
    const PhaseSpace                      phase_space;

    /** The warnings that the input has given rise to. */
    Log findings;

    const Projection    projection;
    const Walls         walls;
    const FloatingParts floating;

    /** The field of heat generation, or empty for none. */
    std::vector<double> heating;
  };
} // namespace PhononGSIS::detail
