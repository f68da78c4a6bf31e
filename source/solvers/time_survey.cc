#include <phonon_gsis/base/errors.h>
#include <phonon_gsis/driver/time.h>

#include "input/formula.h"
#include "meshes/geometry.h"
#include "solvers/radau.h"
#include "solvers/time_survey.h"
#include "support/constants.h"
#include "support/gauss_rule.h"
#include "support/text.h"

#include <algorithm>

namespace PhononGSIS::detail
{
  namespace
  {
    constexpr std::size_t most_points = 24, most_pieces = 200'000;

    /** A function that is no formula is seen in 2^11 pieces at least. */
    constexpr unsigned int blind_depth = 11;

    std::pair<double, double>
    gauss_integrals(const std::function<double(double)> &f,
                    const double                         from,
                    const double                         to)
    {
      static const std::vector<QuadratureNode> rule = gauss_legendre(8, 1);
      std::pair<double, double>                sums = {0, 0};
      for (const auto &[x, weight] : rule)
        {
          const double term =
            to > from ? weight * (to - from) * f(from + x * (to - from)) : 0;
          sums = {sums.first + term, sums.second + std::abs(term)};
        }
      return sums;
    }

    /** The most that a drive can be within a box, at any time. */
    double
    bound_on(const TimeSurvey::Drive      &drive,
             const std::array<Vector3, 2> &box,
             const double                  end)
    {
      const Formula *const formula = drive.function.target<Formula>();
      if (formula == nullptr)
        return infinity;
      const Enclosure bounds =
        formula->expression->enclose(box[0], box[1], {0, end});
      return bounds.is_bounded() ?
               std::max(bounds.high - drive.offset, drive.offset - bounds.low) :
               infinity;
    }

    /** Halve a box for as long as one half promises more than the other. */
    Vector3
    strongest_point(const TimeSurvey::Drive &drive,
                    std::array<Vector3, 2>   box,
                    const double             end)
    {
      for (unsigned int step = 0; step < 36; ++step)
        {
          const unsigned int     d     = step % 3;
          std::array<Vector3, 2> first = box, second = box;
          first[1][d] = second[0][d] = (box[0][d] + box[1][d]) / 2;
          if (const double a = bound_on(drive, first, end),
              b              = bound_on(drive, second, end);
              a != b)
            box = a > b ? first : second;
        }
      return 0.5 * (box[0] + box[1]);
    }

    /** The point where a drive may be largest, and others spread among those that matter. */
    std::vector<Vector3>
    points_to_follow(const TimeSurvey::Drive &drive, const double end)
    {
      std::vector<double> bounds;
      bounds.reserve(drive.places.size());
      for (const std::vector<Vector3> &place : drive.places)
        bounds.push_back(bound_on(drive, bounding_box(place), end));
      if (bounds.empty())
        return {};

      const std::size_t strongest =
        std::max_element(bounds.begin(), bounds.end()) - bounds.begin();
      std::vector<std::size_t> strong;
      for (std::size_t i = 0; i < bounds.size(); ++i)
        if (bounds[i] >= 1e-3 * bounds[strongest] && i != strongest)
          strong.push_back(i);

      const Formula *const formula    = drive.function.target<Formula>();
      const bool           is_uniform = formula != nullptr &&
                              !formula->expression->depends_on(0) &&
                              !formula->expression->depends_on(1) &&
                              !formula->expression->depends_on(2);
      std::vector<Vector3> points = {
        strongest_point(drive, bounding_box(drive.places[strongest]), end)};
      for (std::size_t i = 0,
                       n = is_uniform ? 0 :
                                        std::min(strong.size(), most_points);
           i < n;
           ++i)
        points.push_back(strongest_point(
          drive,
          bounding_box(
            drive.places[strong[(2 * i + 1) * strong.size() / (2 * n)]]),
          end));
      return points;
    }

    bool
    is_zero(const TimeSurvey::Drive &drive)
    {
      return std::all_of(
        drive.places.begin(),
        drive.places.end(),
        [&](const std::vector<Vector3> &place) {
          return drive.function.target<Formula>() != nullptr ?
                   bound_on(drive, bounding_box(place), 0) == 0 :
                   drive.function(centre(place)) == drive.offset;
        });
    }

    /** By thirds, for a function with one peak between two times. */
    double
    time_of_peak(const std::function<double(double)> &f, double from, double to)
    {
      for (unsigned int step = 0; step < 60; ++step)
        if (const double third = (to - from) / 3;
            std::abs(f(from + third)) < std::abs(f(to - third)))
          from += third;
        else
          to -= third;
      return (from + to) / 2;
    }
  } // namespace

  /** Cuts one course into pieces, from the first to the last. */
  class TimeSurvey::Cutter
  {
  public:
    Cutter(const Drive         &drive,
           const Vector3       &point,
           const double         end,
           std::vector<double> &jumps)
      : formula(drive.function.target<Formula>())
      , point(point)
      , end(end)
      , jumps(jumps)
    {
      if (formula != nullptr)
        course.f = [own = *formula, point, offset = drive.offset](
                     const double t) { return own(point, t) - offset; };
      else
        course.f = [own = drive.function.target<TimeDependent>()->function,
                    point,
                    offset = drive.offset](const double t) {
          return own(point, t) - offset;
        };

      for (unsigned int i = 0; i < 64; ++i)
        scale = std::max(scale, std::abs(course.f(end * (i + 0.5) / 64)));
      cut(0, end, 0);
    }

    Course course;

    /** The ends of a stretch that holds the largest value. */
    std::pair<double, double> around_peak = {0, 0};

  private:
    /** A fourth difference stands in where nothing can be proven. */
    double
    sampled_roughness(const double from, const double to) const
    {
      double sum = 0;
      for (unsigned int i = 0; i < 5; ++i)
        sum += std::array<double, 5>{{1, -4, 6, -4, 1}}[i] *
               course.f(from + (to - from) * (1e-9 + i * (0.25 - 5e-10)));
      return std::abs(sum);
    }

    Enclosure
    enclose(const double from, const double to) const
    {
      return formula != nullptr ?
               formula->expression->enclose(point, point, {from, to}) :
               Enclosure::unbounded();
    }

    void
    cut(const double from, const double to, const unsigned int depth)
    {
      const double    middle  = (from + to) / 2;
      const Enclosure bounds  = enclose(from, to);
      const double    rough   = bounds.is_bounded() ? bounds.rough :
                                depth < blind_depth ? infinity :
                                                      sampled_roughness(from, to);
      const bool      is_tiny = to - from < 1e-15 * to || to < 1e-20 * end;
      if (!is_tiny && rough > 1e-7 * scale)
        {
          cut(from, middle, depth + 1);
          cut(middle, to, depth + 1);
          return;
        }

      if (is_tiny && formula != nullptr && !bounds.is_bounded() &&
          std::abs(course.f(to)) >
            1e2 * std::abs(course.f(to + 1e6 * (to - from))))
        formula->refuse_value(point, middle);
      if (is_tiny && from > 0 &&
          std::abs(course.f(to) - course.f(from)) > 1e-7 * scale)
        jumps.push_back(from);
      add_piece(from, to);
    }

    void
    add_piece(const double from, const double to)
    {
      if (course.times.size() > most_pieces)
        throw InputError(
          "Time/End",
          concat("a drive varies too fast to be followed beyond ",
                 rounded(to, 3),
                 " s. End the run sooner; for a periodic drive, use Task = "
                 "harmonic."));

      const auto [net, gross] = gauss_integrals(course.f, from, to);
      double highest          = course.highest.back();
      for (const double share : {0.01, 0.25, 0.5, 0.75, 0.99})
        if (const double t = from + share * (to - from),
            value          = std::abs(course.f(t));
            value > highest)
          {
            highest     = value;
            around_peak = {std::max(t - (to - from) / 4, 0.),
                           std::min(t + (to - from) / 4, end)};
          }
      scale = std::max(scale, highest);

      course.times.push_back(to);
      course.net.push_back(course.net.back() + net);
      course.gross.push_back(course.gross.back() + gross);
      course.highest.push_back(highest);
    }

    const Formula *const formula;
    const Vector3        point;
    const double         end;
    std::vector<double> &jumps;

    /** The largest |f| that has been seen. */
    double scale = 0;
  };

  TimeSurvey::TimeSurvey(const std::vector<Drive> &drives,
                         const double              end,
                         const Communicator       &ranks)
    : end(end)
    , ranks(ranks)
  {
    double most_heating = 0;
    for (const Drive &drive : drives)
      {
        has_time_dependence =
          has_time_dependence || depends_on_time(drive.function);
        const std::size_t first = courses.size();
        ranks.together([&] {
          if (!depends_on_time(drive.function))
            has_constant_drive = has_constant_drive || !is_zero(drive);
          else
            for (const Vector3 &point : points_to_follow(drive, end))
              {
                const Cutter  cutter(drive, point, end, jumps);
                const Course &course = courses.emplace_back(cutter.course);
                if (drive.is_heating && course.highest.back() > most_heating)
                  {
                    most_heating = course.highest.back();
                    peak_time    = time_of_peak(course.f,
                                             cutter.around_peak.first,
                                             cutter.around_peak.second);
                  }
              }
        });

        double total = 0, peak = 0;
        for (std::size_t i = first; i < courses.size(); ++i)
          std::tie(total, peak) =
            std::pair(std::max(total, courses[i].gross.back()),
                      std::max(peak, courses[i].highest.back()));
        total = ranks.max(total);
        peak  = ranks.max(peak);
        for (std::size_t i = first; i < courses.size(); ++i)
          std::tie(courses[i].total, courses[i].peak) =
            std::pair(total + 1e-300, peak + 1e-300);
      }

    has_constant_drive = ranks.any(has_constant_drive);
    peak_time =
      ranks.min(most_heating == ranks.max(most_heating) ? peak_time : infinity);
    jumps = ranks.all_gather(jumps);
    std::sort(jumps.begin(), jumps.end());
  }

  std::pair<double, double>
  TimeSurvey::Course::integrals(const double time) const
  {
    const std::size_t i =
      std::upper_bound(times.begin(), times.end(), time) - times.begin() - 1;
    const auto [more_net, more_gross] = gauss_integrals(f, times[i], time);
    return {net[i] + more_net, gross[i] + more_gross};
  }

  double
  TimeSurvey::quadrature_error(const double from, const double to) const
  {
    double largest = 0;
    ranks.together([&] {
      for (const Course &course : courses)
        {
          const auto [net_before, gross_before] = course.integrals(from);
          const auto [net, gross]               = course.integrals(to);

          double error = net_before - net;
          for (unsigned int i = 0; i < 3; ++i)
            error += (to - from) * Radau::weights[i] *
                     course.f(Radau::stage_time(from, to, i));

          // Time itself is rounded, which shows in a short pulse late in a run.
          const double rounding =
            std::min(3e-14 * to * course.peak, 1e-4 * course.total);
          largest =
            std::max(largest,
                     (std::abs(error) - rounding) /
                       (gross - gross_before +
                        course.total * std::max((to - from) / end, 1e-5)));
        }
    });
    return ranks.max(largest);
  }

  double
  TimeSurvey::share_shown(const double time) const
  {
    double share = has_constant_drive || !has_time_dependence ? 1 : 1e-100;
    for (const Course &course : courses)
      {
        const std::size_t i = std::min<std::size_t>(
          std::lower_bound(course.times.begin(), course.times.end(), time) -
            course.times.begin(),
          course.times.size() - 1);
        share = std::max({share,
                          course.gross[i] / course.total,
                          course.highest[i] / course.peak});
      }
    return ranks.max(share);
  }
} // namespace PhononGSIS::detail
