#pragma once

#include <phonon_gsis/analysis/fields.h>
#include <phonon_gsis/iteration/settings.h>
#include <phonon_gsis/material/material.h>

#include <array>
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
    struct Temperatures
    {
      double min = 0, max = 0, mean = 0;
    };

    struct Interface
    {
      /** From the first region into the second. */
      double heat_flow = 0;

      /** The mean temperature on the first side minus that on the second. */
      double temperature_jump = 0;

      /** The mean heat flux over that jump, in W/(m^2 K), if there is a jump. */
      std::optional<double> conductance;

      /** What Fourier's law would find between thick layers; it may be infinite. */
      double nominal_conductance = 0;
    };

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

    Temperatures temperature;

    /** The mean over each boundary, on the sample's side of any jump. */
    std::map<std::string, double> boundary_temperature = {};

    /** By name, if the problem has regions or interfaces. */
    std::map<std::string, Temperatures> region_temperature = {};

    /** By names such as "film -> substrate". */
    std::map<std::string, Interface> interfaces = {};

    /** Into a sheet from its support, if it has one. */
    std::optional<double> substrate_heat_flow = {};

    /** Of Problem::signal, in K. A steady solve has none unless one was set. */
    std::optional<double> signal = {};

    /**
 * In a transient run: the heat that the sample has gained since the start, and
 * the net heat that came in. Their unit is that of the heat flows times
 * seconds.
 */
    std::optional<double> stored_energy = {}, energy_in = {};
  };

  /** How far a run's main result may be from that of the equation itself. */
  struct ErrorEstimate
  {
    /**
   * The result's key in summary.json, and its value. For a transient run that is the largest over the
   * outputs, and a temperature counts from T0.
   */
    std::string quantity;
    double      value = 0;

    /** Relative to that value: the whole error, and its parts. */
    double total = 0, directions = 0, modes = 0, space = 0;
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

    /** Of the material as discretized, unless it is infinite or there are several. A crystal's is that along the axis of kappa_effective, or without one its mean over directions. */
    std::optional<double> kappa_bulk;

    /** "W" or "W/m". */
    std::string heat_flow_unit;

    /**
 * For each mode of Problem::material: its heat flux averaged over the sample,
 * in W/m^2.
 */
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

      /** The part of the total that went into the error estimate, or into a search's other solves. */
      double estimate = 0;
    } seconds;

    Fields fields;

    /** A region's modes, and its parts of the members that have the same names. */
    struct Region
    {
      std::vector<Mode>     modes;
      std::optional<double> kappa_bulk;
      std::vector<Vector3>  mode_flux;
      std::vector<double>   mode_kappa;
    };

    /** By name, if the problem has regions or interfaces. */
    std::map<std::string, Region> regions = {};

    /** By rows: the bulk conductivity of a crystal that fills the sample. */
    std::optional<std::array<Vector3, 3>> kappa_tensor = {};

    /** If it was asked for, and the run has converged. */
    std::optional<ErrorEstimate> error_estimate = {};
  };
} // namespace PhononGSIS
