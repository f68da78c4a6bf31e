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

    /** The results of a driven sweep. */
    Results
    kinetic_results(Observation seen) const;

    /** @p flows is the heat that enters each of Grid::accounted. */
    Thermal
    thermal(const std::vector<double> &theta,
            const std::vector<double> &heat_flux,
            const std::vector<double> &flows) const;

    NodalField
    temperature_field(const std::string &name, const double *theta) const;

    NodalField
    flux_field(const std::string         &name,
               const std::vector<double> &heat_flux) const;

  private:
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
    add_heat_balance(const std::vector<double> &theta,
                     const std::vector<double> &flows,
                     Thermal                   &thermal) const;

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
