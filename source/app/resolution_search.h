#pragma once

#include <phonon_gsis/base/parameters.h>

#include "library/error_estimate.h"
#include "output/output_directory.h"

namespace PhononGSIS::detail
{
  /** A mesh that a search has refined, beside parameters.prm. */
  inline const std::string chosen_mesh_name = "mesh.msh";

  /** Solves, estimates the error and refines its worst parts, until Discretization/Accuracy is met. */
  class ResolutionSearch
  {
  public:
    /** A resolution, and once it is solved its results. */
    struct Stage
    {
      Problem problem;

      /** How often the modes were doubled, and a shape was meshed again; and whether the mesh is another. */
      unsigned int n_doublings = 0, n_meshings = 0;
      bool         has_own_mesh = false;

      std::optional<Trial>     solution = {};
      std::vector<std::string> warnings = {};
    };

    /** Search from the @p first resolution, and show each stage. */
    ResolutionSearch(const Parameters         &prm,
                     const DiscretizedProblem &first,
                     double                    accuracy,
                     Log                      &log);

    /** Write parameters.prm so that it repeats the best stage with no search; and stages.csv. */
    void
    record(const OutputDirectory &directory) const;

    /** The last stage that has an estimate; or the first, which may not even have a solution. */
    Stage best;

    /** Why the accuracy was not reached; empty if it was. */
    std::string failure;

    double seconds = 0;

  private:
    /** Returns whether another stage follows. */
    bool
    solve(const DiscretizedProblem &discretized, Stage &stage, Log &log);

    /** The same for a stage that has yet to be discretized. */
    bool
    solve_next(const Regime &regime, Stage &stage, Log &log);

    void
    show(const DiscretizedProblem &discretized,
         const Results            &results,
         Log                      &log);

    /** Each of these changes @p next. */
    void
    refine_directions(const DiscretizedProblem &discretized,
                      const ErrorAnalysis      &analysis,
                      Problem                  &next) const;
    void
    refine_space(const ErrorAnalysis &analysis,
                 double               allowed,
                 Stage               &next) const;

    const Parameters &prm;
    const Resources   resources;
    const double      accuracy;

    std::vector<ErrorEstimate> estimates;
    std::string                table;
  };
} // namespace PhononGSIS::detail
