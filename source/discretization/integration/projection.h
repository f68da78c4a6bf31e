#pragma once

#include <phonon_gsis/base/log.h>

#include "discretization/discretization_base.h"
#include "discretization/grid.h"
#include "discretization/integration/adaptive_quadrature.h"

namespace PhononGSIS::detail
{
  /**
   * Turns the user's functions of position into polynomials on the cells or on
   * the faces of a wall, with the same integral on each. All ranks work
   * together.
   */
  class Projection
  {
  public:
    /** A function with what it is the value of, for messages. */
    struct Data
    {
      ScalarFunction function;
      std::string    name;

      /** The function counts from this value. */
      double offset = 0;

      bool is_constant = false;
    };

    /** The integrals in @p totals are in the solver's unit of length. */
    struct Result
    {
      std::vector<double>        values;
      AdaptiveQuadrature::Totals totals;
    };

    /** Warns in @p log of a function that the mesh cannot resolve. */
    Projection(const DiscretizationBase &space, const Grid &grid, Log &log);

    /** The values are a field, which is zero outside a @p region if one is given. */
    Result
    onto_cells(const Data &data, unsigned int region = no_index) const;

    /** The values go by face and point. */
    Result
    onto_faces(const Data &data, const std::vector<unsigned int> &faces) const;

    /** Warn if a source that is not the constant 0 puts in no heat. */
    void
    require_effect(const Data &data, double gross_heat) const;

  private:
    /** The polynomial at a face's points that has the integrals of @p terms. */
    std::vector<double>
    fit_to_face(unsigned int                                 face,
                const CubeImage                             &image,
                const std::vector<AdaptiveQuadrature::Term> &terms) const;

    /** Scale the totals, and warn by the projection's @p square integral. */
    AdaptiveQuadrature::Totals
    judged(const Data                &data,
           AdaptiveQuadrature::Totals totals,
           double                     unit,
           double                     square) const;

    const DiscretizationBase &space;
    const Grid               &grid;
    Log                      &log;
  };
} // namespace PhononGSIS::detail
