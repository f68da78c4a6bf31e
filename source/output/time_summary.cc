#include "input/delimited_text.h"
#include "output/summary.h"
#include "output/time_summary.h"
#include "output/vtu_text.h"
#include "support/constants.h"
#include "support/text.h"
#include "support/units.h"

#include <sstream>

namespace PhononGSIS::detail
{
  namespace
  {
    /** The results that are linear in the solution. Temperatures count from @p zero. */
    Json
    linear_results(const Thermal &thermal, const double zero)
    {
      Json json;
      json["signal"]              = thermal.signal;
      json["temperature"]["mean"] = thermal.temperature.mean - zero;
      for (const auto &[name, flow] : thermal.heat_flow)
        json["heat_flow"][name] = flow;
      for (const auto &[name, temperature] : thermal.boundary_temperature)
        json["boundary_temperature"][name] = temperature - zero;
      for (const auto &[name, temperature] : thermal.region_temperature)
        json["regions"][name]["temperature"]["mean"] = temperature.mean - zero;
      for (const auto &[name, interface] : thermal.interfaces)
        json["interfaces"][name] = {
          {"heat_flow", interface.heat_flow},
          {"temperature_jump", interface.temperature_jump}};
      if (thermal.substrate_heat_flow)
        json["substrate_heat_flow"] = *thermal.substrate_heat_flow;
      return json;
    }

    void
    add_amplitudes_and_phases(const Thermal &real,
                              const Thermal &imaginary,
                              const double   T0,
                              Json          &json)
    {
      const Json first  = linear_results(real, T0).flatten(),
                 second = linear_results(imaginary, T0).flatten();
      Json &amplitudes = json["amplitude"] = linear_results(real, T0),
           phases                          = amplitudes;
      for (const auto &[path, part] : first.items())
        {
          const std::complex<double> value(part.get<double>(),
                                           second.value(path, 0.));
          amplitudes[Json::json_pointer(path)] = std::abs(value);
          phases[Json::json_pointer(path)]     = std::arg(value) * 180 / pi;
        }
      json["phase"]            = phases;
      json["energy_imbalance"] = real.energy_imbalance;
    }

    void
    print_waves(const Json        &json,
                const std::string &flow_unit,
                Log               &log,
                const Results     &with_error = {})
    {
      const auto print = [&](const std::string        &label,
                             const Json::json_pointer &path,
                             const std::string        &unit) {
        print_result(log,
                     label,
                     concat(rounded(json["amplitude"][path]),
                            ' ',
                            unit,
                            " at ",
                            rounded(json["phase"][path]),
                            " degrees"));
      };
      print("Signal", Json::json_pointer("/signal"), "K");
      print_error(with_error, log);
      print("Mean temperature", Json::json_pointer("/temperature/mean"), "K");
      for (const auto &boundary : json["amplitude"]["heat_flow"].items())
        if (boundary.value() > 0)
          print("Heat flow in through " + boundary.key(),
                Json::json_pointer("/heat_flow") / boundary.key(),
                flow_unit);
    }

    Json
    history_row(const Thermal &thermal)
    {
      Json json                  = linear_results(thermal, 0);
      json["temperature"]["max"] = thermal.temperature.max;
      json["temperature"]["min"] = thermal.temperature.min;
      for (const auto &[name, temperature] : thermal.region_temperature)
        json["regions"][name]["temperature"]["max"] = temperature.max;
      json["heat_generation"] = thermal.heat_generation;
      json["stored_energy"]   = thermal.stored_energy;
      json["energy_in"]       = thermal.energy_in;
      return json;
    }
  } // namespace

  Json
  summary_of(const HarmonicResults &results,
             const double           frequency,
             const double           T0)
  {
    Json json         = summary_of_iteration(results);
    json["frequency"] = frequency;
    add_amplitudes_and_phases(results, results.imaginary, T0, json);
    if (results.fourier)
      add_amplitudes_and_phases(*results.fourier,
                                results.imaginary_fourier.value(),
                                T0,
                                json["fourier"]);
    add_costs(results, json);
    return json;
  }

  void
  print_harmonic_summary(const HarmonicResults &results,
                         const Json            &summary,
                         Log                   &log)
  {
    print_verdict(results, log);
    print_waves(summary, results.heat_flow_unit, log, results);
    print_closing(results, log);
    if (results.fourier)
      print_waves(summary["fourier"], results.heat_flow_unit, log);
  }

  Json
  summary_of(const TransientResults &results)
  {
    Json json              = summary_of(static_cast<const Results &>(results));
    json["time"]           = results.time;
    json["steps"]          = results.steps;
    json["rejected_steps"] = results.rejected_steps;
    json["factorizations"] = results.factorizations;
    return json;
  }

  void
  print_transient_summary(const TransientResults &results, Log &log)
  {
    log.print(concat(results.failure.empty() ?
                       "\nReached" :
                       "\nFAILED. The run got no further than",
                     " t = ",
                     results.time,
                     " s in ",
                     results.steps,
                     " steps and ",
                     results.sweeps(),
                     " sweeps, with ",
                     results.factorizations,
                     results.factorizations == 1 ? " size" : " sizes",
                     " of step factored. At that time:\n"));
    print_state(results, log);
  }

  std::vector<double>
  History::column(const std::string &name) const
  {
    std::istringstream lines(csv);
    std::string        line;
    std::getline(lines, line);
    const std::size_t   place = find_name(name, split_cells(line, ',')).value();
    std::vector<double> values;
    while (std::getline(lines, line))
      values.push_back(
        to_number(split_cells(line, ',').at(place)).value_or(NAN));
    return values;
  }

  void
  History::add(const TransientResults &results, const std::string &file)
  {
    Json json = {{"time", results.time}};
    json.update(history_row(results));
    if (results.fourier)
      json["fourier"] = history_row(*results.fourier);

    std::vector<std::string> columns;
    std::vector<Csv::Cell>   cells;
    for (const auto &[column, cell] : flattened(json))
      {
        columns.push_back(column);
        cells.push_back(cell);
      }
    Csv table(columns);
    if (!csv.empty())
      table.text.clear();
    table.add_row(cells);
    csv += table.text;
    if (!file.empty())
      data_sets += data_set_text(results.time, file);
  }
} // namespace PhononGSIS::detail
