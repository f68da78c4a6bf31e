#pragma once

#include "acceleration/correction.h"
#include "acceleration/transmission.h"

namespace PhononGSIS::detail
{
  /**
   * Follows the residual at periodic faces around the cell, and on to the
   * walls.
   *
   * A sweep takes a phonon across the cell once, but one with a long free path
   * crosses it many times before it scatters or meets a wall. With T the
   * transmission from one lagged face to the next, the residual rho thus calls
   * for the change
   *
   *   rho + T rho + T^2 rho + ... = (I - T)^-1 rho.
   *
   * For each mode, T is taken as the collisionless transmission, damped over
   * the length of the flight.
   */
  class PeriodicLoops : public LongFlightCorrection
  {
  public:
    /** Whether enough phonons cross a period without scattering. */
    static bool
    are_worthwhile(const PhaseSpace &phase_space);

    /** The @p reflecting couplings must have the first rows, and the lagged faces the rest. */
    PeriodicLoops(const PhaseSpace                 &phase_space,
                  std::vector<const FaceCoupling *> reflecting);

    void
    apply(ConstFaceValues residual,
          FaceValues      lagged,
          HdgFields      &sources,
          HeatFlows      &flows) const override;

  private:
    struct Receiver
    {
      /** Its feed from itself, if any, is taken out. */
      Exit exit;

      /** By point and mode: the share that survives the flight to here. */
      std::vector<double> survival;

      /** (I - T)^-1 for that feed, by entry and mode. */
      std::vector<double> inverse;
    };

    /** The exits of one direction. */
    struct Loop
    {
      /** As far as possible, each after those that feed it. */
      std::vector<Receiver> lagged_faces;
      std::vector<Receiver> walls;
      unsigned int          n_passes = 0;

      /**
       * Where its values start among those of all ranks and directions; and
       * this rank's.
       */
      std::size_t first = 0, size = 0, first_own = 0;
      bool        is_ours = true;
    };

    Receiver
    make_receiver(Exit exit, bool is_lagged) const;

    unsigned int
    count_passes(unsigned int direction) const;

    // The arrays of values start at the direction's first lagged face.

    /** What the other lagged faces send to a receiver. */
    void
    gather(const Receiver &receiver, const double *values, double *sum) const;

    /** One pass of Gauss and Seidel's method. */
    void
    relax(unsigned int direction, const double *rho, double *values) const;

    const PhaseSpace                        phase_space;
    const std::vector<const FaceCoupling *> reflecting;
    std::vector<Loop>                       loops;
    const FaceArray                         wall_fluxes;
    mutable std::vector<double>             all_values;
  };
} // namespace PhononGSIS::detail
