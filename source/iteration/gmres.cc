#include "iteration/stepper.h"

#include <deal.II/lac/precondition.h>
#include <deal.II/lac/solver_gmres.h>
#include <deal.II/lac/vector.h>

namespace PhononGSIS::detail
{
  namespace
  {
    using Vector = dealii::Vector<double>;

    /** P (I - G), in variables whose Euclidean norm is a mean temperature. */
    class ScaledOperator
    {
    public:
      explicit ScaledOperator(Stepper &stepper)
        : stepper(stepper)
        , factors(stepper.norm_factors)
        , x(factors.size())
      {}

      void
      vmult(Vector &result, const Vector &scaled) const
      {
        // GMRES starts from zero, which needs no sweep.
        if (scaled.all_zero())
          {
            result = 0;
            return;
          }
        for (std::size_t i = 0; i < x.size(); ++i)
          x[i] = scaled[i] / factors[i];
        stepper.homogeneous(x, step);
        for (std::size_t i = 0; i < x.size(); ++i)
          result[i] = -step[i] * factors[i];
      }

    private:
      Stepper      &stepper;
      const State  &factors;
      mutable State x, step;
    };

    /** One cycle: improve @p x, whose preconditioned residual is @p step. */
    void
    run_cycle(Stepper           &stepper,
              const State       &step,
              const double       first_norm,
              const double       target,
              const unsigned int most_sweeps,
              State             &x)
    {
      Vector residual(x.size()), change(x.size());
      for (std::size_t i = 0; i < x.size(); ++i)
        residual[i] = step[i] * stepper.norm_factors[i] / first_norm;

      dealii::SolverControl control(most_sweeps, target, false, false);
      dealii::PrimitiveVectorMemory<Vector> memory;
      dealii::SolverGMRES<Vector>           solver(
        control,
        memory,
        dealii::SolverGMRES<Vector>::AdditionalData(most_sweeps + 2));
      solver.connect([&](const unsigned int iteration,
                         const double       estimate,
                         const Vector & /*iterate*/) {
        if (iteration > 0)
          stepper.record(estimate);
        return dealii::SolverControl::success;
      });
      try
        {
          solver.solve(ScaledOperator(stepper),
                       change,
                       residual,
                       dealii::PreconditionIdentity());
        }
      catch (const dealii::SolverControl::NoConvergence &)
        {
          // The cycle's best is still an improvement, and the caller judges it.
        }

      for (std::size_t i = 0; i < x.size(); ++i)
        x[i] += change[i] / stepper.norm_factors[i] * first_norm;
    }
  } // namespace

  // Each cycle is followed by a driven sweep. That gives the output fields, and
  // the true residual, so that GMRES's own estimate is never taken on trust.
  void
  gmres(Stepper              &stepper,
        const SolverSettings &settings,
        const unsigned int    restart,
        State                &x)
  {
    using Status = Convergence::Status;
    State  step;
    double first_norm = 0;
    for (double previous = infinity;;)
      {
        stepper.driven(x, step, true);
        const double norm     = stepper.norm(step);
        first_norm            = stepper.n_sweeps() == 0 ? norm : first_norm;
        const double residual = norm == 0 ? 0 : norm / first_norm;
        stepper.record(residual);

        std::optional<Status> status;
        if (residual <= settings.tolerance)
          status = Status::converged;
        else if (!std::isfinite(residual))
          status = Status::diverged;
        else if (stepper.n_sweeps() + 2 > settings.maximum_sweeps)
          status = Status::sweep_limit;
        else if (residual > 0.9 * previous)
          status = Status::stagnated;
        if (status)
          {
            stepper.convergence.status = *status;
            return;
          }

        // A cycle that is only to finish off must still make clear progress.
        const double target =
          std::clamp(settings.tolerance, 1e-13 * residual, 0.5 * residual);
        run_cycle(
          stepper,
          step,
          first_norm,
          target,
          std::min(restart, settings.maximum_sweeps - stepper.n_sweeps() - 1),
          x);
        previous = residual;
      }
  }
} // namespace PhononGSIS::detail
