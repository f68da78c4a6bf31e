#pragma once

#include <phonon_gsis/base/vector3.h>

#include "support/communicator.h"

#include <functional>

namespace PhononGSIS::detail
{
  /**
   * What the drives of a transient run do between the times at which its steps
   * look at them. Each drive is followed at a few points where it can be large.
   * There, interval arithmetic cuts the time into pieces that hide no pulse and
   * no jump. Times are in seconds.
   */
  class TimeSurvey
  {
  public:
    struct Drive
    {
      ScalarFunction function;

      /** The function counts from this value. */
      double offset;

      /** The vertices of this rank's cells or faces where it acts. */
      std::vector<std::vector<Vector3>> places;

      bool is_heating = false;
    };

    /** A formula that stops being finite before the @p end is an InputError. */
    TimeSurvey(const std::vector<Drive> &drives,
               double                    end,
               const Communicator       &ranks);

    /**
     * The largest error of Radau's rule in any drive's integral over a step. It
     * is relative to the step's part of that drive's total, so that these
     * errors add up to no more over the run.
     */
    double
    quadrature_error(double from, double to) const;

    /**
     * How much of their strength the drives have shown by a @p time, from 0 to
     * 1. It is 1 if anything drives that does not depend on time.
     */
    double
    share_shown(double time) const;

    /** In ascending order. Each is the last time before a drive jumps. */
    std::vector<double> jumps;

    /** When the heat generation is most intense. */
    double peak_time = 0;

    bool has_time_dependence = false;

    /** Whether anything drives that does not depend on time. */
    bool has_constant_drive = false;

  private:
    /** One drive at one point. */
    struct Course
    {
      /** The integrals of f and of |f| from 0 to a time. */
      std::pair<double, double>
      integrals(double time) const;

      std::function<double(double)> f;

      /** The pieces' ends; and up to each, those integrals and the largest |f|. */
      std::vector<double> times = {0}, net = {0}, gross = {0}, highest = {0};

      /** The drive's largest integral of |f| and largest |f|, at any point. */
      double total = 0, peak = 0;
    };

    class Cutter;

    const double        end;
    const Communicator  ranks;
    std::vector<Course> courses;
  };
} // namespace PhononGSIS::detail
