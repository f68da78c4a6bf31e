#pragma once

#include "support/complex.h"
#include "transport/distribution.h"
#include "transport/kernel/instruction_sets.h"
#include "transport/loads.h"

namespace PhononGSIS::detail
{
  class DiscretizationBase;

  /**
   * A temperature field at the face points, from both sides, whichever rank has
   * them.
   */
  class FaceTemperatures
  {
  public:
    FaceTemperatures(const Grid &grid, const double *theta, const Loads &loads);

    double
    value(const unsigned int face,
          const unsigned int side,
          const unsigned int k) const
    {
      return *values(2 * std::size_t(face) + side, k);
    }

    /** Side 1 minus side 0, with any periodic drop. */
    double
    difference(const unsigned int face, const unsigned int k) const
    {
      return value(face, 1, k) - value(face, 0, k) +
             loads.drop * grid.drop(face);
    }

    /** The same where phonons fly on, and else zero. */
    double
    jump(const unsigned int face, const unsigned int k) const
    {
      return grid.faces[face].is_open() ? difference(face, k) : 0;
    }

    /** The wall temperatures, wall fluxes and periodic drops that go with it. */
    const Loads &loads;

  private:
    const Grid &grid;
    FaceArray   values;
  };

  /** The real or the imaginary part of what a sweep is given. */
  struct SweepPart
  {
    const double           *theta;
    const FaceTemperatures &theta_on_faces;

    /**
 * Inflow is read from here and outflow written here, in the rows that
 * SweepOrder gives. Each is g, relative to the theta of the cell that it comes
 * from; at a wall or a diffuse interface, relative to that of the cell itself.
 */
    FaceValues face_fluxes;

    /**
     * By Medium::Source. Null is zero, and a vector is one field for each axis.
     */
    std::array<const double *, Medium::n_sources> fields = {};
  };

  /** What a step in time takes from the distribution before, and keeps of its own. */
  struct StepStorage
  {
    /** The source gains p earlier / v. */
    const Distribution *earlier = nullptr;

    /** kept = base + the sum over the parts of share g. No base counts as zero. */
    Distribution         *kept   = nullptr;
    const Distribution   *base   = nullptr;
    std::array<double, 2> shares = {};
  };

  /** All that a sweep is given; see Medium for the equation. */
  struct SweepSources
  {
    std::vector<SweepPart> parts;

    /** p, besides any loss of the media. It is real if there is one part. */
    Complex rate = 0;

    StepStorage storage = {};
  };

  struct SweepResult
  {
    /** Zeros. */
    SweepResult(const PhaseSpace          &phase_space,
                const std::vector<Moment> &wanted);

    /** For each moment: its field, or one field after another for the axes. */
    std::vector<std::vector<double>> moments;

    /** For each region, and Media::width modes: the integral of <C v s g>. */
    std::vector<Vector3> mode_currents;
  };

  /**
   * One transport sweep: each direction and mode, cell by cell in upwind order.
   *
   * It solves for g = f - theta. In a large sample f differs from theta only in
   * its last digits, and those digits are the heat flux.
   */
  class Sweep
  {
  public:
    explicit Sweep(const PhaseSpace &phase_space)
      : phase_space(phase_space)
      , grid(phase_space.grid)
      , order(phase_space.order)
    {}

    virtual ~Sweep() = default;

    /** The result has the same parts. */
    std::vector<SweepResult>
    run(const SweepSources &sources, const std::vector<Moment> &moments);

  protected:
    virtual void
    start(const SweepSources &sources, const std::vector<Moment> &moments) = 0;

    /** Solve the cells that order.stages[@p stage] lists. */
    virtual void
    sweep_stage(std::size_t stage) = 0;

    /** The moments over this rank's own directions. */
    virtual SweepResult
    finish(unsigned int part, const std::vector<Moment> &moments) = 0;

    const PhaseSpace  phase_space;
    const Grid       &grid;
    const SweepOrder &order;
  };

  /**
   * The statement of the method, in the manner of step-12, and the fast one's
   * check.
   */
  std::unique_ptr<Sweep>
  make_meshworker_sweep(const PhaseSpace         &phase_space,
                        const DiscretizationBase &discretization);

  /** Modes in vector lanes, and directions on threads. */
  std::unique_ptr<Sweep>
  make_fast_sweep(
    const PhaseSpace     &phase_space,
    const InstructionSet &set = available_instruction_sets().back());

  /**
   * The heat that one direction carries out of side 0: the sum of C v w s.n g
   * dS.
   */
  double
  heat_through(const PhaseSpace &phase_space,
               unsigned int      face,
               unsigned int      direction,
               const double     *face_flux);
} // namespace PhononGSIS::detail
