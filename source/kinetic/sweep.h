#pragma once

#include "kinetic/face_temperatures.h"
#include "kinetic/instruction_sets.h"
#include "kinetic/phase_space.h"

namespace PhononGSIS::detail
{
  /**
   * The given fields of one sweep, which solves for each direction and mode
   *
   *   v s.grad f + (r_R + r_N)(f - theta) = r_N (exchange + a s.drift) +
   * heating.
   *
   * With theta = theta_R and exchange = theta_N - theta_R this is Callaway's
   * equation. A null field is zero.
   */
  struct SweepSources
  {
    const double *theta    = nullptr;
    const double *exchange = nullptr;
    const double *heating  = nullptr;

    /** One field after another for the mesh's axes. */
    const double *drift = nullptr;

    /** theta on the faces. */
    const FaceTemperatures *faces = nullptr;
  };

  /** A weighted sum over the modes of <g> or, if directional, of <s g>. */
  struct Moment
  {
    std::vector<double> weights;
    bool                directional = false;
  };

  struct SweepResult
  {
    /** For each moment: its field, or one field after another for the axes. */
    std::vector<std::vector<double>> moments;

    /** For each mode: the integral of <s g> over the subdomain. */
    std::vector<Vector3> mode_currents;
  };

  /**
   * One transport sweep.
   *
   * Results are in terms of g = f - theta. In a large sample f differs from
   * theta only in its last digits, and those digits are the heat flux.
   */
  class Sweep
  {
  public:
    virtual ~Sweep() = default;

    /**
     * Inflow is read from @p ports and outflow written there, as g by point and
     * mode. At a cut, g is relative to the upwind cell's theta.
     */
    virtual SweepResult
    run(const SweepSources        &sources,
        const std::vector<Moment> &moments,
        std::vector<double>       &ports) = 0;
  };

  /** Modes in vector lanes, directions on threads. */
  std::unique_ptr<Sweep>
  make_fast_sweep(const PhaseSpace &phase_space, const InstructionSet &set);

  /** One dense solve at a time: the statement of the method, and the check. It
   * runs on one rank only. */
  std::unique_ptr<Sweep>
  make_plain_sweep(const PhaseSpace &phase_space, const Space &space);

  /** A result of the right size that holds zeros. */
  SweepResult
  empty_result(const PhaseSpace          &phase_space,
               const std::vector<Moment> &moments);
} // namespace PhononGSIS::detail
