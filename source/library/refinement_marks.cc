#include "library/corner_values.h"
#include "library/refinement_marks.h"
#include "meshes/geometry.h"
#include "meshes/refinement.h"
#include "support/constants.h"

#include <algorithm>
#include <numeric>

namespace PhononGSIS::detail
{
  namespace
  {
    /** The cells that hold this share of the error are refined. */
    constexpr double bulk_share = 0.8;

    /** A cell's size, and the mean squares of its errors in temperature and heat flux, each relative to the field. */
    struct CellError
    {
      Vector3        centre;
      double         volume, radius;
      Eigen::Array2d squares;
    };

    Eigen::Array2d
    mean_squares(const CornerValues &values)
    {
      return Eigen::Array2d(values.col(0).squaredNorm(),
                            values.rightCols(3).squaredNorm()) /
             values.rows();
    }

    class Marker
    {
    public:
      Marker(const Mesh                      &mesh,
             const std::vector<CornerValues> &coarse,
             std::vector<CornerValues>        given)
        : mesh(mesh)
        , fine(std::move(given))
      {
        double volume = 0, mean = 0;
        for (std::size_t c = 0; c < fine.size(); ++c)
          {
            const std::vector<Vector3> x = positions(mesh, mesh.cells[c]);
            const bool    is_simplex     = x.size() == mesh.dimension + 1;
            const Vector3 height         = mesh.dimension == 2 ?
                                             Vector3(0, 0, 1) :
                                             x[is_simplex ? 3 : 4] - x[0];
            cells.push_back(
              {centre(x),
               std::abs(dot(cross(x[1] - x[0], x[2] - x[0]), height)) /
                 (is_simplex ? mesh.dimension * (mesh.dimension - 1) : 1),
               radius(x),
               mean_squares(fine[c] - coarse[c])});
            volume += cells[c].volume;
            mean += cells[c].volume * fine[c].col(0).mean();
          }
        for (std::size_t c = 0; c < fine.size(); ++c)
          {
            fine[c].col(0).array() -= mean / volume;
            scales += cells[c].volume / volume * mean_squares(fine[c]);
          }
        for (CellError &cell : cells)
          cell.squares /= scales;
      }

      /** A conductance errs by the square of the fields' errors. A peak errs by those near it. */
      std::vector<Edge>
      mark(const bool a_peak) const
      {
        Eigen::ArrayXd errors(cells.size()), near_peak = errors;
        const Vector3  peak = hottest_corner();
        for (std::size_t c = 0; c < cells.size(); ++c)
          {
            errors[c] = cells[c].volume * cells[c].squares.sum();
            near_peak[c] =
              cells[c].volume * std::sqrt(cells[c].squares[0]) /
              std::pow(norm(cells[c].centre - peak) + cells[c].radius,
                       mesh.dimension);
          }
        if (a_peak)
          errors = errors / errors.sum() + 2 * near_peak / near_peak.sum();

        std::vector<unsigned int> order(cells.size());
        std::iota(order.begin(), order.end(), 0);
        std::stable_sort(order.begin(),
                         order.end(),
                         [&](const unsigned int a, const unsigned int b) {
                           return errors[a] > errors[b];
                         });

        // No more are taken than would double the mesh.
        const std::size_t most = order.size() / ((1U << mesh.dimension) - 1);
        double left = bulk_share * errors.sum(), least = errors[order[0]];
        for (std::size_t i = 0; i < most && left > 0; ++i)
          left -= least = errors[order[i]];

        // Cells that are alike by symmetry are refined alike.
        std::vector<Edge> edges;
        for (unsigned int c = 0; c < cells.size(); ++c)
          if (!(errors[c] < 0.9 * least))
            add_edges(c, edges);
        return edges;
      }

    private:
      Vector3
      hottest_corner() const
      {
        std::pair<double, unsigned int> best = {-infinity, 0};
        for (std::size_t c = 0; c < fine.size(); ++c)
          for (std::size_t i = 0; i < mesh.cells[c].size(); ++i)
            best = std::max(best, {fine[c](i, 0), mesh.cells[c][i]});
        return mesh.vertices[best.second];
      }

      /** Those along which the fields that err change most. A simplex of good shape keeps it, with all edges halved. */
      void
      add_edges(const unsigned int c, std::vector<Edge> &edges) const
      {
        const Mesh::Vertices   &corners = mesh.cells[c];
        const std::vector<Edge> own =
          local_edges(corners.size(), mesh.dimension);
        Eigen::ArrayXd changes(own.size()), lengths = changes;
        for (std::size_t e = 0; e < own.size(); ++e)
          {
            const auto [a, b] = own[e];
            changes[e]        = (mean_squares(fine[c].row(a) - fine[c].row(b)) /
                          scales * cells[c].squares)
                           .sqrt()
                           .sum();
            lengths[e] =
              norm(mesh.vertices[corners[a]] - mesh.vertices[corners[b]]);
          }
        const bool takes_all = corners.size() == mesh.dimension + 1 &&
                               lengths.maxCoeff() < 3 * lengths.minCoeff();
        for (std::size_t e = 0; e < own.size(); ++e)
          if (takes_all || !(changes[e] < 0.3 * changes.maxCoeff()))
            edges.emplace_back(
              std::minmax(corners[own[e].first], corners[own[e].second]));
      }

      const Mesh               &mesh;
      std::vector<CornerValues> fine;
      std::vector<CellError>    cells;

      /** The fields' mean squares. */
      Eigen::Array2d scales = {1e-100, 1e-100};
    };
  } // namespace

  Mesh
  refined_where_it_errs(const Problem               &problem,
                        const std::array<Fields, 2> &degrees,
                        const bool                   a_peak,
                        const Communicator          &ranks)
  {
    const Mesh                     &mesh   = problem.mesh;
    const std::vector<CornerValues> coarse = all_corner_values(
                                      degrees[0], mesh.cells.size()),
                                    fine = all_corner_values(degrees[1],
                                                             mesh.cells.size());
    return ranks.rank() > 0 ?
             mesh :
             with_edges_halved(mesh,
                               Marker(mesh, coarse, fine).mark(a_peak),
                               problem.boundaries.periodic);
  }
} // namespace PhononGSIS::detail
