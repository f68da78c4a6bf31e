#pragma once

#include "solvers/guess.h"

#include <map>
#include <stdexcept>

namespace PhononGSIS::detail
{
  /** A run's main result: one number, which a wave makes complex; or a transient run's course. */
  struct MainResult
  {
    /** The result that a steady or harmonic run is most likely made for, from the @p parts of its solution. */
    MainResult(const std::vector<Results> &parts,
               const Problem              &problem,
               const Regime               &regime,
               std::string                 quantity = "");

    /** The same for a transient run, from its signal and its peak's rise at each output. */
    MainResult(const std::vector<double> &signals,
               const std::vector<double> &peaks,
               std::string                quantity = "");

    /** The value of the largest modulus; or that modulus, if it is complex. */
    double
    size() const;

    /** This result over @p other, less one. A course is measured against its largest value, at the times that both have. */
    std::vector<Complex>
    change_from(const MainResult &other) const;

    /** Whether it comes from the temperature at the hottest point. */
    bool
    is_peak() const
    {
      return quantity == "thermal_resistance" ||
             quantity.rfind("temperature", 0) == 0;
    }

    /** Its key in summary.json. */
    std::string          quantity;
    std::vector<Complex> values;
  };

  /** What a solve leaves for those that are compared with it. */
  struct Trial
  {
    /** For each part of the solution; of a transient run, at its end. */
    std::vector<Results>         parts;
    MainResult                   result;
    std::shared_ptr<const Guess> guess;
  };

  /** Why a trial has no result. */
  struct TrialError : std::runtime_error
  {
    using std::runtime_error::runtime_error;
  };

  /** When an allocation has failed: throw a TrialError, unless other ranks would go on without this one. */
  [[noreturn]] void
  give_up_for_memory(const Communicator &ranks);

  /**
   * Solve without any output, starting from the guess of an @p earlier trial and for its quantity. It
   * can be interrupted, but not resumed. Throws a TrialError unless it converges.
   */
  Trial
  run_trial(const DiscretizedProblem &discretized,
            const Trial              *earlier,
            Log                      &log);

  /** Solves variants of a problem that has been solved. They are lean: no Fourier comparison, and in time few outputs. */
  class Variants
  {
  public:
    Variants(const DiscretizedProblem &solved, double tolerance);

    /** With the same mesh, unless it @p has_own_mesh. One that does not fit the memory is a TrialError too. */
    Trial
    solve(Problem variant, const Trial &earlier, bool has_own_mesh = false);

  private:
    const DiscretizedProblem &solved;
    const double              tolerance;

    /** Variants of one degree share their cells' matrices. */
    std::map<unsigned int, Precedent> precedents;
  };
} // namespace PhononGSIS::detail
