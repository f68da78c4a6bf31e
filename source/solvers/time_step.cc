#include "solvers/stepper.h"
#include "solvers/time_step.h"

namespace PhononGSIS::detail
{
  TimeStep::TimeStep(const DiscretizedProblem &p)
    : tolerance(
        std::min(p.problem.solver.tolerance, 1e-3 * p.regime.time->tolerance))
    , reference(p.grid.n_dofs)
    , g(p.phase_space)
    , p(p)
    , sweep(p.make_sweep())
    , operators{{p.transport_operator(1, sweep),
                 p.transport_operator(2, sweep)}}
    , preconditioners(p)
    , real_share(g)
    , next_g(g)
  {
    convergence.status = Convergence::Status::converged;
  }

  // A step that is far too short for anything to change leaves f as it is.
  Observation
  TimeStep::observe(const Loads &loads)
  {
    TransportOperator &transport = operators[0];
    double             fastest   = 1;
    for (const Medium &medium : p.media)
      for (unsigned int j = 0; j < medium.n_spectra(); ++j)
        for (const Mode &mode : medium.along(j).modes)
          fastest = std::max(
            {fastest, mode.rate() + medium.loss_rate, 1e6 * mode.velocity});
    transport.rate    = 1e14 * fastest;
    transport.storage = {&g};
    transport.loads   = loads_of(0, {{loads, loads, loads}}, reference);

    State x = reference, r;
    x.resize(transport.layout.size());
    Observation seen = transport.residual(x, r, p.problem.flux_by_branch)[0];
    add_scaled(1, r, x);
    accepted = {{x}, {0}};
    return seen;
  }

  std::vector<Loads>
  TimeStep::loads_of(const unsigned int          solve,
                     const std::array<Loads, 3> &stages,
                     const std::vector<double>  &start) const
  {
    std::vector<Loads> parts(1 + solve);
    for (unsigned int part = 0; part <= solve; ++part)
      {
        for (unsigned int i = 0; i < 3; ++i)
          parts[part].add(radau.to_parts[solve + part][i], stages[i]);
        parts[part].heating.resize(p.grid.n_dofs);
        for (unsigned int cell = 0; cell < p.grid.cells.size(); ++cell)
          p.grid.on_cell(parts[part].heating.data(), cell) +=
            part_of(operators[solve].rate, part) *
            p.phase_space.medium_of(cell).total_capacity *
            p.grid.on_cell(start.data(), cell);
      }
    return parts;
  }

  // A preconditioner need not be exact. A size that comes up only in passing
  // borrows that of another, if they are within a factor of two.
  const TimeStep::Corrections &
  TimeStep::corrections_for(const double size)
  {
    const bool is_repeated =
      std::abs(std::exchange(latest_size, size) / size - 1) < 1e-6;
    const auto distance = [&](const Corrections &other) {
      return std::abs(std::log2(other.size / size));
    };
    const auto nearest =
      std::min_element(corrections.begin(),
                       corrections.end(),
                       [&](const Corrections &a, const Corrections &b) {
                         return distance(a) < distance(b);
                       });
    if (nearest != corrections.end() &&
        distance(*nearest) < (is_repeated ? 0.01 : 1.01))
      corrections.splice(corrections.begin(), corrections, nearest);
    else
      {
        if (corrections.size() == SolverPlan::kept_step_sizes)
          corrections.pop_back();
        corrections.push_front({size,
                                {{preconditioners.make(operators[0]),
                                  preconditioners.make(operators[1])}}});
        ++n_factorizations;
      }
    return corrections.front();
  }

  State
  TimeStep::guess(const unsigned int part,
                  const double       from,
                  const double       to) const
  {
    // A polynomial says nothing far beyond its step, or beyond a jump.
    const std::vector<double> &times = accepted.times, &jumps = p.survey->jumps;
    const bool                 is_smooth =
      to - from < 2.5 * (times.back() - times[0]) &&
      std::lower_bound(jumps.begin(), jumps.end(), from * (1 - 1e-12)) ==
        std::upper_bound(jumps.begin(), jumps.end(), from * (1 + 1e-12));

    std::vector<double> factors(times.size());
    for (unsigned int i = 0; i < 3; ++i)
      if (is_smooth)
        add_scaled(radau.to_parts[part][i],
                   Radau::lagrange(times, from + Radau::nodes[i] * (to - from)),
                   factors);
      else
        factors.back() += radau.to_parts[part][i];

    State x;
    for (std::size_t i = 0; i < factors.size(); ++i)
      add_scaled(factors[i], accepted.states[i], x);
    return x;
  }

  bool
  TimeStep::solve_kinetic(const unsigned int        solve,
                          SyntheticCorrection      &correction,
                          State                     x,
                          std::vector<Observation> &observations,
                          std::vector<State>       &states)
  {
    Log     silent;
    Stepper stepper(operators[solve],
                    &correction,
                    p.walls,
                    p.problem.flux_by_branch,
                    nullptr,
                    silent);
    stepper.least_norm      = largest_norm;
    stepper.gauges_results  = false;
    SolverSettings settings = p.problem.solver;
    settings.tolerance      = tolerance;
    const double started    = clock.seconds();
    gmres(stepper, settings, p.plan.krylov_vectors, x);

    for (const auto &[residual, seconds] : stepper.convergence.history)
      convergence.history.push_back({residual, started + seconds});
    convergence.status         = stepper.convergence.status;
    convergence.rounding_floor = stepper.convergence.rounding_floor;
    largest_norm               = std::max(largest_norm, stepper.norm(x));
    sweep_seconds += stepper.sweep_seconds;
    synthetic_seconds += stepper.synthetic_seconds;

    const StateLayout &layout = operators[solve].layout;
    for (unsigned int part = 0; part <= solve; ++part)
      {
        observations.push_back(std::move(stepper.observations[part]));
        states.emplace_back(x.begin() + layout.start(part),
                            x.begin() + layout.start(part + 1));
      }
    return convergence.status == Convergence::Status::converged;
  }

  std::array<Observation, 3>
  TimeStep::to_stages(const std::vector<Observation> &parts) const
  {
    std::array<Observation, 3> stages;
    for (unsigned int i = 0; i < 3; ++i)
      for (unsigned int part = 0; part < 3; ++part)
        stages[i].add(radau.to_stages[i][part], parts[part]);
    return stages;
  }

  std::optional<Stages>
  TimeStep::attempt(const double               from,
                    const double               to,
                    const std::vector<double> &fourier_theta)
  {
    Stages stages;
    for (unsigned int i = 0; i < 3; ++i)
      stages.loads[i] = p.loads_at(Radau::stage_time(from, to, i));

    // The last stage is the step's result.
    const double      size   = (to - from) / p.scales.time();
    const Radau::Row &shares = radau.to_stages[2];
    operators[0].storage     = {&g, &real_share, nullptr, {{shares[0]}}};
    operators[1].storage = {&g, &next_g, &real_share, {{shares[1], shares[2]}}};
    for (const unsigned int solve : {0, 1})
      {
        operators[solve].rate  = radau.eigenvalues[solve] / size;
        operators[solve].loads = loads_of(solve, stages.loads, reference);
      }

    const Corrections       &chosen = corrections_for(size);
    std::vector<Observation> parts;
    std::vector<State>       states;
    State                    pair      = guess(1, from, to);
    const State              imaginary = guess(2, from, to);
    pair.insert(pair.end(), imaginary.begin(), imaginary.end());
    if (!solve_kinetic(
          0, *chosen.of_solve[0], guess(0, from, to), parts, states) ||
        !solve_kinetic(1, *chosen.of_solve[1], std::move(pair), parts, states))
      return std::nullopt;
    stages.models.push_back(to_stages(parts));

    tried = {{accepted.states.back(), {}, {}, {}}, {from}};
    for (unsigned int i = 0; i < 3; ++i)
      {
        tried.times.push_back(from + Radau::nodes[i] * (to - from));
        for (unsigned int part = 0; part < 3; ++part)
          add_scaled(
            radau.to_stages[i][part], states[part], tried.states[1 + i]);
      }

    if (p.problem.fourier_comparison)
      {
        const bool is_new_size = std::abs(fourier_size / size - 1) > 1e-11;
        fourier_size           = is_new_size ? size : fourier_size;
        parts.clear();
        for (const unsigned int solve : {0, 1})
          {
            if (is_new_size)
              fourier[solve].emplace(p, operators[solve].rate, 1 + solve);
            for (Observation &part : fourier[solve]->solve(
                   loads_of(solve, stages.loads, fourier_theta)))
              parts.push_back(std::move(part));
          }
        stages.models.push_back(to_stages(parts));
      }
    return stages;
  }

  void
  TimeStep::accept()
  {
    std::swap(g.values, next_g.values);
    accepted = std::move(tried);
    std::copy_n(
      accepted.states.back().begin(), reference.size(), reference.begin());
  }
} // namespace PhononGSIS::detail
