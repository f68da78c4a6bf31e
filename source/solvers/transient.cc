#include "solvers/heat_balance.h"
#include "solvers/transient.h"
#include "support/text.h"

namespace PhononGSIS::detail
{
  namespace
  {
    constexpr unsigned int deepest_level = 60;

    /** Times that differ by less, relative to themselves, are the same. */
    constexpr double same_time = 1e-13;

    /** Of the polynomial through a step's start and stages, for each second. */
    std::vector<double>
    slope_at(const double                      share,
             const std::vector<double>        &start,
             const std::array<Observation, 3> &stages,
             const double                      size)
    {
      const std::vector<double> factors =
        Radau::lagrange({0, Radau::nodes[0], Radau::nodes[1], 1}, share, true);
      std::vector<double> slope;
      for (unsigned int i = 0; i < 4; ++i)
        add_scaled(
          factors[i] / size, i == 0 ? start : stages[i - 1].theta, slope);
      return slope;
    }

    /** The largest root mean square on any cell. */
    double
    largest_on_a_cell(const Grid &grid, const std::vector<double> &field)
    {
      double largest = 0;
      for (unsigned int cell = 0; cell < grid.cells.size(); ++cell)
        largest = std::max(largest,
                           grid.on_cell(field.data(), cell).norm() /
                             std::sqrt(grid.operators_of(cell).volume));
      return grid.ranks.max(largest);
    }

    /**
     * Two estimates of a step's error, each on the safe side; the less counts.
     * One is how far the parabola through the stages misses the start, of order
     * 3. The other is Hairer and Wanner's, of order 4: the jump in the slope
     * between two steps. That one still sees fast parts that the step before
     * has damped out.
     */
    double
    estimate_error(const Grid                       &grid,
                   const Transient::Model           &model,
                   const std::array<Observation, 3> &stages,
                   const double                      size)
    {
      std::vector<double>       miss = model.now.theta;
      const std::vector<double> factors =
        Radau::lagrange({Radau::nodes.begin(), Radau::nodes.end()}, 0);
      for (unsigned int i = 0; i < 3; ++i)
        add_scaled(-factors[i], stages[i].theta, miss);
      double error = largest_on_a_cell(grid, miss);

      if (!model.slope.empty())
        {
          std::vector<double> jump = slope_at(0, model.now.theta, stages, size);
          add_scaled(-1, model.slope, jump);
          error = std::min(error, size * largest_on_a_cell(grid, jump));
        }

      // One over the real eigenvalue.
      return 0.275 * error;
    }

    void
    widen_range(const Grid                &grid,
                const std::vector<double> &theta,
                Transient::Model          &model)
    {
      const std::vector<double> values = grid.to_nodal(theta.data());
      model.lowest =
        grid.ranks.min(std::min(model.lowest, as_vector(values).minCoeff()));
      model.highest =
        grid.ranks.max(std::max(model.highest, as_vector(values).maxCoeff()));
    }
  } // namespace

  Transient::Transient(const DiscretizedProblem &p)
    : loads(p.loads)
    , models(p.problem.fourier_comparison ? 2 : 1)
    , step(p)
    , p(p)
    , settings(*p.regime.time)
  {
    step.reference = p.initial_theta;
    for (Model &model : models)
      {
        // Fourier's law may start with infinite flows.
        model.now.theta = p.initial_theta;
        model.now.heat_flux.resize(p.grid.dimension * p.grid.n_dofs);
        model.now.flows.boundary.assign(p.grid.accounted.size(), NAN);
        std::tie(model.first_energy, model.first_size) =
          stored_energy(p.phase_space, p.initial_theta);
        widen_range(p.grid, p.initial_theta, model);
      }
    restart();
  }

  void
  Transient::restart()
  {
    loads         = p.loads_at(time * (1 - 2 * same_time));
    models[0].now = step.observe(loads);
  }

  std::pair<double, bool>
  Transient::next_stop() const
  {
    const std::vector<double> &jumps       = p.survey->jumps;
    const double               next_output = output_time(output + 1);
    const auto                 jump =
      std::upper_bound(jumps.begin(), jumps.end(), time * (1 + 10 * same_time));
    if (jump == jumps.end() || *jump > next_output * (1 + same_time))
      return {next_output, false};
    return {*jump < next_output * (1 - same_time) ? *jump : next_output, true};
  }

  double
  Transient::relative_error(const Stages &stages, const double to)
  {
    // Just after a jump the solution has every scale of time, but what is wrong
    // on the short ones fades before the next output. And the range that the
    // rise of a pulse has made so far is not the one that counts.
    const double leniency =
      std::sqrt((output_time(output + 1) - jump_time) / (to - jump_time)) /
      p.survey->share_shown(to);

    double worst = 0;
    for (std::size_t i = 0; i < models.size(); ++i)
      {
        Model &model = models[i];
        widen_range(p.grid, stages.models[i][2].theta, model);
        const double noise =
          100 * std::max(step.tolerance, step.convergence.rounding_floor) *
          std::max(model.highest, -model.lowest);
        const double allowed = std::max(leniency * settings.tolerance *
                                          (model.highest - model.lowest),
                                        noise);
        const double error =
          estimate_error(p.grid, model, stages.models[i], to - time);
        worst = std::max(worst, error == 0 ? 0 : error / allowed);
      }
    return p.resources.ranks.max(worst);
  }

  void
  Transient::accept(Stages stages, const double to)
  {
    for (std::size_t m = 0; m < models.size(); ++m)
      {
        Model &model = models[m];
        for (unsigned int i = 0; i < 3; ++i)
          {
            const HeatBalance balance(
              p.phase_space, stages.models[m][i], stages.loads[i]);
            const double duration =
              Radau::weights[i] * (to - time) / p.scales.time();
            model.energy_in += duration * balance.net();
            model.turnover += duration * (2 * balance.inflow - balance.net());
          }
        model.slope = slope_at(1, model.now.theta, stages.models[m], to - time);
        model.now   = std::move(stages.models[m][2]);
      }
    loads = std::move(stages.loads[2]);
    time  = to;
    step.accept();
    ++n_steps;
  }

  bool
  Transient::advance()
  {
    const auto [stop, is_jump] = next_stop();
    const auto size_at         = [&](const unsigned int power) {
      return std::ldexp(settings.end / settings.outputs, -int(power));
    };
    for (unsigned int n_tries = 1;
         level <= deepest_level && size_at(level) > 100 * same_time * time;)
      {
        const double to = stop - time < (1 + 1e-6) * size_at(level) ?
                            stop :
                            time + size_at(level);
        if (p.survey->quadrature_error(time, to) > 0.05 * settings.tolerance)
          {
            ++level;
            continue;
          }

        std::optional<Stages> stages =
          step.attempt(time, to, models.back().now.theta);
        if (!stages)
          return false;

        const double error = relative_error(*stages, to);
        if (error > 1)
          {
            // An error that does not fall as the third power of the size needs
            // bolder cuts.
            while (size_at(level + 1) >= to - time)
              ++level;
            level += n_tries++ * static_cast<unsigned int>(std::clamp(
                                   std::ceil(std::log2(error) / 3), 1., 4.));
            ++n_rejected;
            continue;
          }

        accept(std::move(*stages), to);
        if (to == stop)
          {
            stop_time = stop;
            output += stop == output_time(output + 1) ? 1 : 0;
          }
        if (to == stop && is_jump)
          {
            jump_time = stop;
            for (Model &model : models)
              model.slope.clear();
          }

        // Twice the size makes 16 times the error. A longer step must start
        // where whole ones reach the next output.
        for (const double growth : {16, 256})
          if (level > 0 && growth * error < 0.8 &&
              std::abs(std::remainder((time - stop_time) / size_at(level - 1),
                                      1)) < 1e-6)
            --level;
        return true;
      }

    step.convergence.status = Convergence::Status::stagnated;
    failure = "no step is short enough to meet Time/Tolerance. Raise it, or "
              "check that the formulas stay bounded. A pulse must last 1e-9 of "
              "the time at which it comes.";
    return false;
  }
} // namespace PhononGSIS::detail
