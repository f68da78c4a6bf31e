#pragma once

#include <phonon_gsis/analysis/fields.h>
#include <phonon_gsis/iteration/settings.h>

#include <cstdint>
#include <map>

namespace PhononGSIS
{
  /**
   * The results that describe a temperature field and its heat flux, in SI
   * units. Heat flows are in W, or in W/m for a 3D material on a 2D mesh.
   */
  struct Thermal
  {
    /**
     * The mean heat flux along the driven axis, times the length along it, over
     * the temperature difference; if one such difference drives the flow.
     */
    std::optional<double> kappa_effective;

    /**
     * With heat sources: the peak's rise above the coldest wall, per heat put
     * in. Otherwise the driving temperature difference per heat that it drives.
     */
    std::optional<double> thermal_resistance;

    /** Into the sample, by boundary name. */
    std::map<std::string, double> heat_flow;

    /** In the whole sample. */
    double heat_generation = 0;

    /** Net inflow plus generation, over total inflow plus generation. */
    double energy_imbalance = 0;

    struct
    {
      double min = 0, max = 0, mean = 0;
    } temperature;
  };

  /** All that a solve finds. Check converged() before trusting the rest. */
  struct Results : Thermal
  {
    bool
    converged() const
    {
      return convergence.status == Convergence::Status::converged;
    }

    unsigned int
    sweeps() const
    {
      return convergence.history.size();
    }

    Convergence convergence;

    /** Of the material as discretized, unless it is infinite. */
    std::optional<double> kappa_bulk;

    /** "W" or "W/m". */
    std::string heat_flow_unit;

    /** For each mode: its heat flux averaged over the sample, in W/m^2. */
    std::vector<Vector3> mode_flux;

    /** For each mode: its part of kappa_effective, if there is one. */
    std::vector<double> mode_kappa;

    /** If it was asked for: the same problem by Fourier's law. */
    std::optional<Thermal> fourier;

    /** Spatial degrees of freedom times directions times modes. */
    std::uint64_t unknowns = 0;

    /** The most iterations of one multigrid solve; 0 with the direct solver. */
    unsigned int trace_iterations = 0;

    struct
    {
      double setup = 0, sweeps = 0, synthetic = 0, total = 0;
    } seconds;

    Fields fields;
  };
} // namespace PhononGSIS
