#pragma once

#include "kinetic/transmission.h"
#include "kinetic/walls.h"

namespace PhononGSIS::detail
{
  /**
   * Follows the residual at the cuts around the periodic cell, and on to the
   * walls.
   *
   * A sweep takes a phonon across the cell once, but one with a long free path
   * crosses it many times before it scatters or meets a wall. With T the
   * transmission from cut to cut, the residual rho thus calls for the change
   * rho + T rho + T^2 rho + ... = (I - T)^-1 rho. For each mode, T is taken as
   * the collisionless transmission, damped over the length of the flight.
   */
  class PeriodicLoops
  {
  public:
    /** Whether enough phonons cross a period without scattering. */
    static bool
    are_worthwhile(const PhaseSpace &phase_space);

    PeriodicLoops(const PhaseSpace &phase_space, const Walls &walls);

    /** Turn a residual of the lagged values into that change. */
    void
    apply(double *lagged) const;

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
      std::vector<Receiver> cuts;
      std::vector<Receiver> walls;
      unsigned int          n_passes = 0;

      /** Where its values start among those of all ranks and directions; and
       * this rank's. */
      std::size_t first = 0, size = 0, first_own = 0;
      bool        is_ours = true;
    };

    Receiver
    make_receiver(Exit exit, bool is_cut) const;

    unsigned int
    count_passes(unsigned int direction) const;

    // The arrays of values start at the direction's first cut.

    /** What the other cuts send to a receiver. */
    void
    gather(const Receiver &receiver, const double *values, double *sum) const;

    /** One pass of Gauss and Seidel's method. */
    void
    relax(unsigned int direction, const double *rho, double *values) const;

    const PhaseSpace            phase_space;
    const Walls                &walls;
    std::vector<Loop>           loops;
    mutable std::vector<double> wall_ports;
    mutable std::vector<double> all_values;
  };
} // namespace PhononGSIS::detail
