#include "hdg/complex_system.h"

namespace PhononGSIS::detail
{
  namespace
  {
    /** A complex matrix as it acts on the real parts followed by the imaginary ones. */
    Matrix
    doubled(const Matrix &real, const Matrix &imaginary = {})
    {
      const Eigen::Index n       = real.rows();
      Matrix             result  = Matrix::Zero(2 * n, 2 * n);
      result.topLeftCorner(n, n) = result.bottomRightCorner(n, n) = real;
      if (imaginary.size() > 0)
        {
          result.topRightCorner(n, n)   = -imaginary;
          result.bottomLeftCorner(n, n) = imaginary;
        }
      return result;
    }

    std::vector<ConservationLaw>
    doubled(const std::vector<ConservationLaw> &laws)
    {
      std::vector<ConservationLaw> result;
      for (const ConservationLaw &law : laws)
        {
          ConservationLaw &both = result.emplace_back(2 * law.n_components);
          both.n_parts          = 2;
          both.reaction         = doubled(law.reaction, law.imaginary_reaction);
          for (unsigned int d = 0; d < 3; ++d)
            {
              both.convection[d]        = doubled(law.convection[d]);
              both.gradient_reaction[d] = doubled(law.gradient_reaction[d]);
              for (unsigned int e = 0; e < 3; ++e)
                both.diffusion[d][e] = doubled(law.diffusion[d][e]);
            }
          both.stabilization = [&law](const Vector3 &normal) {
            return doubled(law.stabilization(normal));
          };
          both.wall = [&law](const unsigned int face,
                             const unsigned int k,
                             const Vector3     &normal) {
            const auto [flux, trace, source, shared] =
              law.wall(face, k, normal);
            return ConservationLaw::WallLaw{
              doubled(flux), doubled(trace), doubled(source), doubled(shared)};
          };
        }
      return result;
    }

    /** Swap the values of one @p part with its components in @p both. */
    void
    swap_part(HdgFields &own, const unsigned int part, HdgFields &both)
    {
      std::swap_ranges(own.cells.begin(),
                       own.cells.end(),
                       both.cells.begin() + part * own.cells.size());
      const unsigned int n = own.faces.width;
      for (std::size_t first = 0; first < own.faces.size(); first += n)
        std::swap_ranges(own.faces.data + first,
                         own.faces.data + first + n,
                         both.faces.data + 2 * first + part * n);
    }
  } // namespace

  ComplexSystem::ComplexSystem(const Grid                         &grid,
                               const std::vector<ConservationLaw> &laws,
                               const std::vector<unsigned int>    &anchors,
                               const TraceSolver                   method,
                               const unsigned int                  n_parts)
    : system(grid, n_parts == 1 ? laws : doubled(laws), anchors, method)
  {}

  TraceSystemSolver::Effort
  ComplexSystem::solve(std::vector<HdgFields> &parts,
                       const bool              with_drops,
                       const double            accuracy) const
  {
    if (parts.size() == 1)
      return system.solve_all(parts, with_drops, accuracy);

    std::vector<HdgFields> fields;
    HdgFields             &both =
      fields.emplace_back(parts[0].grid, 2 * parts[0].faces.width);
    for (const unsigned int part : {0, 1})
      swap_part(parts[part], part, both);
    const TraceSystemSolver::Effort effort =
      system.solve_all(fields, with_drops, accuracy);

    const std::size_t n = both.outflows.size() / 2;
    for (const unsigned int part : {0, 1})
      {
        swap_part(parts[part], part, both);
        parts[part].outflows.assign(both.outflows.begin() + part * n,
                                    both.outflows.begin() + (part + 1) * n);
      }
    return effort;
  }
} // namespace PhononGSIS::detail
