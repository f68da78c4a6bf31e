#include "hdg/wall_matrices.h"

namespace PhononGSIS::detail
{
  WallMatrices::WallMatrices(const ConservationLaw &law,
                             const Grid            &grid,
                             const unsigned int     face,
                             const unsigned int     side)
  {
    const unsigned int n = law.n_components, n_trace = grid.trace_basis.cols();
    mass = flux_term = trace_term = shared_term =
      Matrix::Zero(n * n_trace, n * n_trace);
    source_term.resize(n * n_trace, grid.n_face_points * n);
    for (unsigned int k = 0; k < grid.n_face_points; ++k)
      {
        const FacePoint               &point = grid.point(face, k);
        const ConservationLaw::WallLaw wall =
          law.wall(face, k, (side == 0 ? 1 : -1) * point.normal);
        const Eigen::VectorXd lambda_dS =
          point.weight * grid.trace_basis.row(k);
        const Matrix product = lambda_dS * grid.trace_basis.row(k);
        for (unsigned int a = 0; a < n; ++a)
          for (unsigned int b = 0; b < n; ++b)
            {
              const auto block = [&](Matrix &matrix) {
                return matrix.block(a * n_trace, b * n_trace, n_trace, n_trace);
              };
              block(mass) += (a == b ? 1 : 0) * product;
              block(flux_term) += wall.flux_factor(a, b) * product;
              block(trace_term) += wall.trace_factor(a, b) * product;
              if (wall.shared_factor.size() > 0)
                block(shared_term) += wall.shared_factor(a, b) * product;
              source_term.col(k * n + b).segment(a * n_trace, n_trace) =
                wall.source_factor(a, b) * lambda_dS;
            }
      }
  }
} // namespace PhononGSIS::detail
