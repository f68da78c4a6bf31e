#include "hdg/trace_solvers/multigrid_cycle.h"
#include "support/parallel.h"

#include <Teuchos_ParameterList.hpp>
#include <ml_MultiLevelPreconditioner.h>

#include <random>

namespace PhononGSIS::detail
{
  namespace
  {
    /** The smoother's steps, and the ratio of the eigenvalues that they damp. */
    constexpr unsigned int smoothing_steps = 2;
    constexpr double       smoothing_range = 10;

    /**
     * Constants jump from face to face, which makes the coarse matrix too stiff
     * for smooth errors, and its correction too small by about this factor.
     */
    constexpr double overcorrection = 1.8;

    std::unique_ptr<Epetra_Operator>
    make_ml_cycle(const Epetra_CrsMatrix &matrix, const int n_components)
    {
      Teuchos::ParameterList options;
      ML_Epetra::SetDefaults("SA", options);
      options.set("ML output", 0);
      options.set("PDE equations", n_components);
      options.set("aggregation: type", "Uncoupled");

      options.set("eigen-analysis: type", "power-method");
      options.set("smoother: type", "symmetric Gauss-Seidel");
      options.set("smoother: sweeps", 1);
      options.set("coarse: max size", 500);
      return std::make_unique<ML_Epetra::MultiLevelPreconditioner>(matrix,
                                                                   options);
    }
  } // namespace

  MultigridCycle::MultigridCycle(const TraceMatrix &blocks,
                                 const BlockPart    part)
    : matrix(blocks, part, part)
    , grid(blocks.grid)
    , block_size(part.size)
    , n_trace(grid.trace_basis.cols())
    , inverse_diagonal(grid.faces.size() * block_size, block_size)
    , constants(grid, TraceMap::all_faces(grid), block_size / n_trace)
  {
    std::vector<double> diagonal;
    for (unsigned int face = 0; face < grid.faces.size(); ++face)
      {
        const Matrix own =
          blocks.block(face, face)
            .block(part.first, part.first, part.size, part.size);
        diagonal.insert(diagonal.end(), own.data(), own.data() + own.size());
      }
    grid.add_across(diagonal);
    for (std::size_t first = 0; first < diagonal.size() / block_size;
         first += block_size)
      inverse_diagonal.middleRows(first, block_size) =
        inverse(Eigen::Map<Matrix>(
          &diagonal[first * block_size], block_size, block_size));
    upper_bound = 1.2 * largest_eigenvalue();

    // The trace functions of a component add up to 1.
    Matrix prolongation = Matrix::Zero(blocks.block_size, constants.per_face);
    for (unsigned int i = 0; i < part.size; ++i)
      prolongation(part.first + i, i / n_trace) = 1;
    coarse_matrix = assemble_blocks(blocks, constants, prolongation);
    coarse_cycle  = make_ml_cycle(*coarse_matrix, constants.per_face);
  }

  MultigridCycle::Vector
  MultigridCycle::divide(const Vector &r) const
  {
    Vector z(r.size());
    parallel_for(grid.faces.size(), [&](const std::size_t face) {
      const std::size_t first = face * block_size;
      add_product(1,
                  inverse_diagonal.middleRows(first, block_size),
                  &r[first],
                  &z[first]);
    });
    return z;
  }

  // By the power method, which comes close from below.
  double
  MultigridCycle::largest_eigenvalue() const
  {
    std::minstd_rand random(1 + grid.ranks.rank());
    Vector           x(grid.faces.size() * block_size);
    for (double &value : x)
      value = 2. * random() / std::minstd_rand::max() - 1;
    grid.add_across(x);

    double growth = 0;
    for (unsigned int step = 0; step < 15; ++step)
      {
        x      = divide(matrix * x);
        growth = std::sqrt(grid.ranks.sum(as_vector(x).squaredNorm()));
        as_vector(x.data(), x.size()) /= growth;
      }
    return growth;
  }

  // Chebyshev's recurrence for the interval centre +- radius:
  //
  //   rho_k = 1 / (2 centre / radius - rho_(k-1))
  //   d_k   = rho_k rho_(k-1) d_(k-1) + (2 rho_k / radius) D^-1 r_k
  void
  MultigridCycle::smooth(Vector r, Vector &x) const
  {
    const double radius = upper_bound * (1 - 1 / smoothing_range) / 2,
                 centre = upper_bound - radius;
    double rho          = radius / centre;
    Vector step;
    add_scaled(1 / centre, divide(r), step);
    add_scaled(1, step, x);
    for (unsigned int k = 1; k < smoothing_steps; ++k)
      {
        add_scaled(-1, matrix * step, r);
        const double next = 1 / (2 * centre / radius - rho);
        as_vector(step.data(), step.size()) *= next * rho;
        add_scaled(2 * next / radius, divide(r), step);
        add_scaled(1, step, x);
        rho = next;
      }
  }

  void
  MultigridCycle::add_coarse_correction(const Vector &r, Vector &x) const
  {
    // Both ranks have a shared face's whole residual, so only one passes it on.
    Vector values(r.size() / n_trace);
    for (std::size_t i = 0; i < values.size(); ++i)
      if (grid.faces[i / constants.per_face].has_cell(0))
        values[i] = as_vector(&r[i * n_trace], n_trace).sum();

    Epetra_Vector residual(constants.owned), change(constants.owned);
    constants.add_up(values.data(), residual);
    check_trilinos(coarse_cycle->ApplyInverse(residual, change),
                   "multigrid cycle");
    constants.spread(change, values.data());
    for (std::size_t i = 0; i < values.size(); ++i)
      as_vector(&x[i * n_trace], n_trace).array() += overcorrection * values[i];
  }

  MultigridCycle::Vector
  MultigridCycle::apply(const Vector &r) const
  {
    Vector     x;
    const auto residual = [&] {
      Vector left = r;
      add_scaled(-1, matrix * x, left);
      return left;
    };
    smooth(r, x);
    add_coarse_correction(residual(), x);
    smooth(residual(), x);
    return x;
  }
} // namespace PhononGSIS::detail
