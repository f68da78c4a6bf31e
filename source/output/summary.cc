#include "output/csv.h"
#include "output/summary.h"
#include "support/text.h"
#include "support/units.h"

#include <iomanip>

namespace PhononGSIS::detail
{
  namespace
  {
    using Status = Convergence::Status;

    const char *
    status_name(const Status status)
    {
      switch (status)
        {
          case Status::converged:
            return "converged";
          case Status::sweep_limit:
            return "sweep limit";
          case Status::diverged:
            return "diverged";
          case Status::interrupted:
            return "interrupted";
          case Status::unresolved:
            return "accuracy not reached";
          default:
            return "stagnated";
        }
    }

    const std::array<std::pair<unsigned int, unsigned int>, 6> tensor_entries =
      {{{0, 0}, {1, 1}, {2, 2}, {0, 1}, {0, 2}, {1, 2}}};

    Json
    summary_of(const Thermal::Temperatures &temperature)
    {
      return {{"min", temperature.min},
              {"max", temperature.max},
              {"mean", temperature.mean}};
    }

    void
    add_thermal(const Thermal &thermal, Json &json)
    {
      json["kappa_effective"]    = thermal.kappa_effective;
      json["thermal_resistance"] = thermal.thermal_resistance;
      for (const auto &[name, flow] : thermal.heat_flow)
        json["heat_flow"][name] = flow;
      json["heat_generation"]  = thermal.heat_generation;
      json["energy_imbalance"] = thermal.energy_imbalance;
      json["temperature"]      = summary_of(thermal.temperature);
      for (const auto &[name, temperature] : thermal.boundary_temperature)
        json["boundary_temperature"][name] = temperature;
      for (const auto &[name, temperature] : thermal.region_temperature)
        json["regions"][name]["temperature"] = summary_of(temperature);
      for (const auto &[name, interface] : thermal.interfaces)
        json["interfaces"][name] = {
          {"heat_flow", interface.heat_flow},
          {"temperature_jump", interface.temperature_jump},
          {"conductance", interface.conductance},
          {"nominal_conductance", interface.nominal_conductance}};
      if (thermal.substrate_heat_flow)
        json["substrate_heat_flow"] = *thermal.substrate_heat_flow;
      for (const auto &[key, value] : {std::pair{"signal", thermal.signal},
                                       {"stored_energy", thermal.stored_energy},
                                       {"energy_in", thermal.energy_in}})
        if (value)
          json[key] = *value;
    }

    std::string
    temperature_text(const Thermal::Temperatures &temperature)
    {
      const auto &[least, peak, mean] = temperature;
      return concat("peak ",
                    rounded(peak, 8),
                    " K, mean ",
                    rounded(mean, 8),
                    " K, lowest ",
                    rounded(least, 8),
                    " K");
    }

    void
    print_thermal(const Thermal     &thermal,
                  const std::string &flow_unit,
                  Log               &log,
                  const Results     *with_error = nullptr)
    {
      // The estimate follows the line of its quantity, or else those of the temperatures.
      const auto print_error_of = [&](const std::string &quantity) {
        if (with_error != nullptr && with_error->error_estimate &&
            (quantity.empty() ||
             with_error->error_estimate->quantity == quantity))
          print_error(*std::exchange(with_error, nullptr), log);
      };
      if (thermal.kappa_effective)
        print_result(log,
                     "Effective conductivity",
                     rounded(*thermal.kappa_effective, 7) + " W/(m K)");
      print_error_of("kappa_effective");
      if (thermal.thermal_resistance)
        print_result(log,
                     "Thermal resistance",
                     rounded(*thermal.thermal_resistance) +
                       (flow_unit == "W" ? " K/W" : " K m/W"));
      print_error_of("thermal_resistance");
      if (thermal.signal)
        print_result(log, "Signal", rounded(*thermal.signal, 7) + " K");
      print_error_of("signal");
      print_result(log, "Temperature", temperature_text(thermal.temperature));
      print_error_of("");
      for (const auto &[name, temperature] : thermal.region_temperature)
        print_result(log, "  in " + name, temperature_text(temperature));
      for (const auto &[name, interface] : thermal.interfaces)
        print_result(
          log,
          "Across " + name,
          concat(rounded(interface.heat_flow),
                 ' ',
                 flow_unit,
                 ", jump ",
                 rounded(interface.temperature_jump, 4),
                 " K",
                 interface.conductance ?
                   ", " + rounded(*interface.conductance, 4) + " W/(m^2 K)" :
                   ""));
    }

    std::string
    remedy(const Convergence &convergence, const SolverSettings &settings)
    {
      if (convergence.status == Status::interrupted)
        return "Run again with --resume to go on.";
      if (convergence.status == Status::stagnated &&
          convergence.history.back().residual <
            std::max(1e-11, 10 * convergence.rounding_floor))
        return "That is the level of rounding errors, which grow with the "
               "sample's size in free paths: raise Solver/Tolerance.";
      if (settings.scheme != Scheme::cis &&
          settings.closure == Closure::normal &&
          convergence.status != Status::sweep_limit)
        return "Set Solver/Closure = combined.";
      const std::string better_scheme = "set Solver/Scheme = gsis-gmres.";
      if (convergence.status == Status::sweep_limit)
        return "Raise Solver/Maximum sweeps and run again with --resume" +
               (settings.scheme == Scheme::gsis_gmres ?
                  "." :
                  ", or " + better_scheme);
      if (settings.scheme != Scheme::gsis_gmres)
        return "Instead, " + better_scheme;
      return "Check that the problem has a steady state, and that its sizes "
             "and material are in SI units. With multigrid, try Solver/Trace "
             "solver = direct.";
    }
  } // namespace

  void
  print_result(Log &log, const std::string &label, const std::string &value)
  {
    log.print("  " + left_aligned(label + ' ', 28) + value);
  }

  Json
  json_of(const Tensor3 &tensor)
  {
    Json json;
    for (const auto &[i, j] : tensor_entries)
      json[concat("xyz"[i], "xyz"[j])] = tensor(i, j);
    return json;
  }

  void
  print_tensor(Log &log, const std::string &label, const Tensor3 &kappa)
  {
    std::vector<std::string> entries;
    for (const auto &[i, j] : tensor_entries)
      if (std::abs(kappa(i, j)) > 1e-7 * kappa.trace())
        entries.push_back(
          concat("xyz"[i], "xyz"[j], ' ', rounded(kappa(i, j), 6)));
    print_result(
      log, label, kappa.allFinite() ? join(entries) + " W/(m K)" : "infinite");
  }

  // The error has two digits, and the value as many decimals.
  std::string
  error_text(const ErrorEstimate &estimate)
  {
    const double error = estimate.total * std::abs(estimate.value);
    if (error == 0)
      return rounded(estimate.value) + " ± 0";
    const auto exponent_of = [](const double x) {
      return static_cast<int>(std::floor(std::log10(std::abs(x))));
    };
    const int leading        = exponent_of(estimate.value),
              scale          = leading < -2 || leading > 4 ? leading : 0;
    const double      unit   = std::pow(10., scale);
    const std::string suffix = scale == 0 ? "" : concat('e', scale);
    return concat(
      std::fixed,
      std::setprecision(std::max(1 + scale - exponent_of(error), 0)),
      estimate.value / unit,
      suffix,
      " ± ",
      error / unit,
      suffix,
      " (",
      rounded(100 * estimate.total,
              estimate.total < 0.0195 || estimate.total >= 0.095 ? 2 : 1),
      "%)");
  }

  void
  print_error(const Results &results, Log &log)
  {
    if (!results.error_estimate)
      return;
    const std::map<std::string, std::string> labels = {
      {"heat_flow", "Heat flow through the sample"},
      {"temperature_range", "Range of the temperature"},
      {"temperature.max", "  largest rise, with error"},
      {"signal", "  largest, with its error"}};
    const auto label = labels.find(results.error_estimate->quantity);
    print_result(log,
                 label != labels.end() ? label->second : "  with its error",
                 error_text(*results.error_estimate));
  }

  Json
  summary_without_sweeps()
  {
    Json json;
    json["converged"] = true;
    json["status"]    = status_name(Status::converged);
    json["sweeps"]    = 0.;
    return json;
  }

  Json
  summary_of_iteration(const Results &results)
  {
    Json json;
    json["converged"] = results.converged();
    json["status"]    = status_name(results.convergence.status);
    json["sweeps"]    = double(results.sweeps());
    json["residual"] =
      results.sweeps() > 0 ? results.convergence.history.back().residual : 0;
    return json;
  }

  Json
  summary_of(const Results &results)
  {
    Json json          = summary_of_iteration(results);
    json["kappa_bulk"] = results.kappa_bulk;
    if (results.kappa_tensor)
      json["kappa_tensor"] = json_of(from_rows(*results.kappa_tensor));
    add_thermal(results, json);
    for (const auto &[name, region] : results.regions)
      json["regions"][name]["kappa_bulk"] = region.kappa_bulk;
    if (results.fourier)
      add_thermal(*results.fourier, json["fourier"]);
    add_costs(results, json);
    return json;
  }

  void
  add_costs(const Results &results, Json &json)
  {
    if (const std::optional<ErrorEstimate> &estimate = results.error_estimate)
      json["error_estimate"] = {{"quantity", estimate->quantity},
                                {"value", estimate->value},
                                {"total", estimate->total},
                                {"directions", estimate->directions},
                                {"modes", estimate->modes},
                                {"space", estimate->space}};
    json["heat_flow_unit"]       = results.heat_flow_unit;
    json["unknowns"]             = double(results.unknowns);
    json["trace_iterations"]     = double(results.trace_iterations);
    json["seconds"]["setup"]     = results.seconds.setup;
    json["seconds"]["sweeps"]    = results.seconds.sweeps;
    json["seconds"]["synthetic"] = results.seconds.synthetic;
    json["seconds"]["total"]     = results.seconds.total;
    if (results.seconds.estimate > 0)
      json["seconds"]["estimate"] = results.seconds.estimate;
  }

  std::string
  convergence_csv(const Convergence &convergence)
  {
    Csv    table({"sweep", "residual", "seconds"});
    double sweep = 0;
    for (const auto &[residual, seconds] : convergence.history)
      table.add_row({++sweep, residual, seconds});
    return table.text;
  }

  void
  print_summary(const Results &results, Log &log)
  {
    print_verdict(results, log);
    print_state(results, log);
  }

  void
  print_verdict(const Results &results, Log &log)
  {
    if (results.converged())
      log.print(concat("\nConverged in ", results.sweeps(), " sweeps.\n"));
    else if (results.convergence.status == Status::unresolved)
      log.print("\nThe ACCURACY WAS NOT REACHED. These are the best values "
                "that were found:\n");
    else
      log.print(concat("\nNOT CONVERGED after ",
                       results.sweeps(),
                       " sweeps (",
                       status_name(results.convergence.status),
                       "). These values are not a solution:\n"));
  }

  void
  print_state(const Results &results, Log &log)
  {
    print_thermal(results, results.heat_flow_unit, log, &results);
    if (results.kappa_bulk || results.regions.empty())
      print_result(log,
                   "Bulk conductivity",
                   results.kappa_bulk ?
                     rounded(*results.kappa_bulk, 7) + " W/(m K)" :
                     "infinite");
    if (results.kappa_tensor)
      print_tensor(log, "  as a tensor", from_rows(*results.kappa_tensor));
    for (const auto &[name, flow] : results.heat_flow)
      print_result(log,
                   "Heat flow in through " + name,
                   rounded(flow) + ' ' + results.heat_flow_unit);
    if (results.substrate_heat_flow)
      print_result(log,
                   "Heat flow in from substrate",
                   rounded(*results.substrate_heat_flow) + ' ' +
                     results.heat_flow_unit);
    if (results.heat_generation != 0)
      print_result(log,
                   "Heat generated",
                   rounded(results.heat_generation) + ' ' +
                     results.heat_flow_unit);
    if (results.stored_energy)
      print_result(log,
                   "Heat stored",
                   rounded(*results.stored_energy) +
                     (results.heat_flow_unit == "W" ? " J" : " J/m"));
    print_closing(results, log);
    if (results.fourier)
      print_thermal(*results.fourier, results.heat_flow_unit, log);
  }

  void
  print_closing(const Results &results, Log &log)
  {
    print_result(log, "Energy imbalance", rounded(results.energy_imbalance, 2));

    const auto &[setup, sweeps, synthetic, total, estimate] = results.seconds;
    print_result(log,
                 "Time",
                 concat(duration_text(total),
                        ": set-up ",
                        duration_text(setup),
                        ", sweeps ",
                        duration_text(sweeps),
                        ", synthetic ",
                        duration_text(synthetic)));
    if (estimate > 0)
      print_result(log, "  of that for the error", duration_text(estimate));

    if (results.fourier)
      log.print("\nBy Fourier's law with the bulk conductivity:\n");
  }

  std::string
  failure_message(const Convergence    &convergence,
                  const SolverSettings &settings)
  {
    const std::string what =
      convergence.status == Status::sweep_limit ?
        "reached its limit of" :
        concat(convergence.status == Status::interrupted ? "was " : "",
               status_name(convergence.status),
               " after");
    return concat("not converged: the iteration ",
                  what,
                  ' ',
                  convergence.history.size(),
                  " sweeps. The residual was ",
                  rounded(convergence.history.front().residual, 3),
                  " at first and ",
                  rounded(convergence.history.back().residual, 3),
                  " at last; wanted ",
                  settings.tolerance,
                  ". ",
                  remedy(convergence, settings));
  }
} // namespace PhononGSIS::detail
