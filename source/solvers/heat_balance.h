#pragma once

#include "transport/transport_operator.h"

namespace PhononGSIS::detail
{
  /** The heat that enters the whole sample, in the solver's units. */
  struct HeatBalance
  {
    HeatBalance(const PhaseSpace  &phase_space,
                const Observation &seen,
                const Loads       &loads);

    double
    net() const
    {
      return boundary + generation + substrate;
    }

    double boundary, generation, substrate;

    /** Of all faces and cells where heat enters. */
    double inflow;
  };

  /** The integral of C theta; and the same with each cell's counted as positive. */
  std::pair<double, double>
  stored_energy(const PhaseSpace          &phase_space,
                const std::vector<double> &theta);

  /**
   * For the two @p parts of a wave: what comes in, less the @p rate times what
   * is stored, against the sizes of those.
   */
  double
  wave_imbalance(const PhaseSpace               &phase_space,
                 Complex                         rate,
                 const std::vector<Observation> &parts,
                 const std::vector<Loads>       &loads);
} // namespace PhononGSIS::detail
