#pragma once

#include <phonon_gsis/analysis/results.h>

#include "postprocess/drive.h"
#include "postprocess/surface_integrals.h"
#include "solvers/discretized_problem.h"

namespace PhononGSIS::detail
{
  /** Turns the solver's fields into results in SI units. */
  class Evaluation
  {
  public:
    explicit Evaluation(const DiscretizedProblem &discretized);

    /** The results of a driven sweep, under these @p loads and at any @p time. */
    Results
    kinetic_results(Observation           seen,
                    const Loads          &loads,
                    std::optional<double> time = {}) const;

    Thermal
    thermal(const Observation    &seen,
            const Loads          &loads,
            std::optional<double> time = {}) const;

    /** Add the results and the fields of Fourier's law. */
    void
    add_fourier(const Observation    &seen,
                const Loads          &loads,
                std::optional<double> time,
                Results              &results) const;

    /** The SI value of the solver's unit of heat flow. */
    double
    flow_unit() const
    {
      return heat_flow_unit;
    }

  private:
    NodalField
    temperature_field(const std::string &name, const double *theta) const;

    NodalField
    flux_field(const std::string         &name,
               const std::vector<double> &heat_flux) const;

    NodalField
    vector_field(const std::string &name,
                 const double      *values,
                 double             unit) const;

    double
    mean(const double *field) const;

    double
    conductivity(const Vector3 &mean_flux) const;

    void
    add_temperatures(const std::vector<double> &theta, Thermal &thermal) const;

    void
    add_surfaces(const SurfaceIntegrals &integrals, Thermal &thermal) const;

    void
    add_heat_balance(const Observation &seen,
                     const Loads       &loads,
                     Thermal           &thermal) const;

    /** From Observation::mode_fluxes. */
    void
    add_modes(const std::vector<Vector3> &mode_fluxes, Results &results) const;

    std::optional<double>
    thermal_resistance(const Thermal &thermal) const;

    const DiscretizedProblem &p;

    const Scales &scales;
    const Grid   &grid;

    /** The SI value of the solver's unit of heat flow. */
    const double heat_flow_unit;

    std::optional<Drive> drive;
  };
} // namespace PhononGSIS::detail
