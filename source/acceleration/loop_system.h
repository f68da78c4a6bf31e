#pragma once

#include "acceleration/transmission.h"

// The values of a loop are a row of modes for each point of each of its gates.
// A Number is double or Complex.

namespace PhononGSIS::detail
{
  /** An Exit, with the damping of each mode. */
  template <typename Number>
  struct Receiver
  {
    Receiver(Exit exit, const Media &media, Complex rate);

    /** What the gates send here. */
    void
    gather(const Number *values, Number *sum) const;

    /** Its feeds are taken out: their gates, and their blocks side by side. */
    Exit                      exit;
    std::vector<unsigned int> gates;
    Matrix                    weights;

    /** By point and mode: the share that survives the flight to here. */
    std::vector<Number> survival;
  };

  /**
 * Applies (I - T)^-1 within one loop; see make_loops().
 *
 * For most modes a few passes of Gauss and Seidel's method do. A mode that goes
 * round many times gets a sparse factorization, if that is affordable.
 */
  template <typename Number>
  class LoopSystem
  {
  public:
    /** The memory that factors may take, and the unknowns of one mode that a sweep solves for the loop. */
    struct Budget
    {
      double bytes, unknowns;
    };

    LoopSystem(std::vector<Exit> gates,
               std::size_t       n_gates,
               const PhaseSpace &phase_space,
               Complex           rate,
               const Budget     &budget);

    void
    solve(Number *values) const;

  private:
    struct Factors;

    /** Modes that are damped nearly alike share the factors of the first. */
    struct Group
    {
      std::vector<unsigned int>      modes;
      std::shared_ptr<const Factors> factors;
    };

    /** Set up the passes and the factors. */
    void
    prepare(const Budget &budget);

    /** Whether a uniform residual gets a response that a loop which gains nothing could give. */
    bool
    is_passive() const;

    /** Returns the passes that each mode needs, up to one more than @p most. */
    std::vector<unsigned int>
    count_passes(unsigned int most) const;

    void
    relax(const Number *rho, Number *values) const;

    bool
    are_alike(unsigned int a, unsigned int b) const;

    /** Returns false, and leaves no group, if the factors exceed the budget. */
    bool
    factorize(const std::vector<unsigned int> &modes, const Budget &budget);

    /** For a gate that feeds itself. */
    struct OwnFeed
    {
      Matrix block;

      /** I - T for that block alone, inverted; by entry and mode. */
      std::vector<Number> inverse;
    };

    void
    invert(const Receiver<Number> &receiver, OwnFeed &own) const;

    const std::size_t n_gates, n_points, n_modes;

    /** As far as possible, each after those that feed it. */
    std::vector<Receiver<Number>> receivers;
    std::vector<OwnFeed>          own_feeds;

    unsigned int       n_passes = 0;
    std::vector<Group> groups;
  };
} // namespace PhononGSIS::detail
