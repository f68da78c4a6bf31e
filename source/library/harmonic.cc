#include "library/harmonic.h"
#include "library/solve.h"
#include "support/parallel.h"
#include "support/stopwatch.h"

namespace PhononGSIS
{
  using namespace detail;

  namespace
  {
    /** The imaginary part of a steady solution. */
    Thermal
    at_rest(const Thermal &like, const double T0)
    {
      Thermal rest;
      rest.temperature = {T0, T0, T0};
      rest.signal      = 0;
      for (const auto &boundary : like.heat_flow)
        std::tie(rest.heat_flow[boundary.first],
                 rest.boundary_temperature[boundary.first]) = std::pair(0, T0);
      for (const auto &region : like.region_temperature)
        rest.region_temperature[region.first] = rest.temperature;
      for (const auto &interface : like.interfaces)
        rest.interfaces[interface.first] = {};
      return rest;
    }

    void
    add_amplitudes_and_phases(const std::vector<Results> &parts,
                              const double                T0,
                              Fields                     &fields)
    {
      for (std::size_t i = 0; i < parts[0].fields.nodal.size(); ++i)
        {
          const std::string &name = parts[0].fields.nodal[i].name;
          const bool         is_temperature =
            name == "temperature" || name == "temperature_fourier";
          if (!is_temperature && name != "heat_flux" &&
              name != "heat_flux_fourier")
            continue;

          NodalField field = parts[0].fields.nodal[i];
          field.imaginary  = parts.back().fields.nodal[i].components;
          for (std::size_t c = 0; c < field.components.size(); ++c)
            for (std::size_t j = 0; j < field.components[c].size(); ++j)
              {
                field.components[c][j] -= is_temperature ? T0 : 0;
                field.imaginary[c][j] =
                  parts.size() == 1 ?
                    0 :
                    field.imaginary[c][j] - (is_temperature ? T0 : 0);
              }
          for (const auto &[ending, view] :
               {std::pair{"_amplitude", NodalField::View::amplitude},
                {"_phase", NodalField::View::phase}})
            {
              fields.nodal.push_back(field);
              fields.nodal.back().name += ending;
              fields.nodal.back().view = view;
            }
        }
    }
  } // namespace

  HarmonicResults
  detail::harmonic_results(const DiscretizedProblem &p,
                           std::vector<Results>      parts)
  {
    const double    T0 = p.materials[0].reference_temperature;
    HarmonicResults results;
    static_cast<Results &>(results) = parts[0];
    add_amplitudes_and_phases(parts, T0, results.fields);

    const bool is_steady = parts.size() == 1;
    results.imaginary    = is_steady ? at_rest(results, T0) : Thermal(parts[1]);
    if (results.fourier)
      results.imaginary_fourier =
        is_steady ? at_rest(results, T0) : parts[1].fourier;

    return results;
  }

  HarmonicResults
  solve_harmonic(const Problem &problem, const double frequency, Log &log)
  {
    const Stopwatch          clock;
    const SingleThreadedBlas blas;
    const DiscretizedProblem discretized(
      problem, {Communicator::world()}, {}, {frequency});
    warn_of_input(discretized, log);
    return harmonic_results(discretized,
                            solve(discretized, clock.seconds(), nullptr, log));
  }
} // namespace PhononGSIS
