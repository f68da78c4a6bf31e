// A box of quadrilaterals or hexahedra as a p4est forest.

#include "base/serialization.h"
#include "fe/triangulation.h"

#include <deal.II/distributed/p4est_wrappers.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/grid/grid_generator.h>

#include <algorithm>

namespace PhononGSIS::detail
{
  using namespace dealii;

  namespace
  {
    /** How often all of a box's cells can be merged in pairs along every axis.
     */
    unsigned int
    count_levels(const MeshOutline &outline)
    {
      std::size_t bits = outline.planes.empty() ? 1 : 0;
      for (const std::vector<double> &planes : outline.planes)
        bits |= planes.size() - 1;
      return __builtin_ctzl(bits);
    }

    /** deal.II silences p4est only if it has started MPI itself. */
    void
    start_p4est()
    {
      if (p4est_package_id < 0)
        p4est_init(nullptr, SC_LP_SILENT);
    }

    /** A forest of unit cells, whose corners are at whole numbers. */
    template <int dim>
    std::unique_ptr<Triangulation<dim>>
    make_lattice(const MeshOutline &outline, const Communicator &ranks)
    {
      const unsigned int        n_levels = count_levels(outline);
      std::vector<unsigned int> n_trees(dim);
      Point<dim>                corner;
      for (unsigned int d = 0; d < dim; ++d)
        {
          corner[d]  = outline.planes[d].size() - 1;
          n_trees[d] = (outline.planes[d].size() - 1) >> n_levels;
        }

      start_p4est();
      auto forest = std::make_unique<parallel::distributed::Triangulation<dim>>(
        MPI_Comm_f2c(ranks.handle()));
      GridGenerator::subdivided_hyper_rectangle(
        *forest, n_trees, Point<dim>(), corner);
      forest->refine_global(n_levels);
      return forest;
    }

    template <int dim>
    void
    move_onto_planes(const MeshOutline &outline, LocalTriangulation<dim> &local)
    {
      std::vector<bool> is_moved(local.triangulation->n_vertices());
      for (const auto &cell : local.triangulation->active_cell_iterators())
        for (const unsigned int v : cell->vertex_indices())
          if (Point<dim> &x = cell->vertex(v); !is_moved[cell->vertex_index(v)])
            {
              is_moved[cell->vertex_index(v)] = true;
              for (unsigned int d = 0; d < dim; ++d)
                x[d] =
                  (outline.planes[d][std::lround(x[d])] - local.origin[d]) /
                  local.length_unit;
            }
    }

    template <int dim>
    std::shared_ptr<const LocalCells>
    make_forest_of(const MeshOutline &outline, const Communicator &ranks)
    {
      auto local = std::make_shared<LocalTriangulation<dim>>(outline, ranks);
      local->triangulation = make_lattice<dim>(outline, ranks);

      std::map<unsigned int, typename Triangulation<dim>::cell_iterator> own;
      for (const auto &cell : local->triangulation->active_cell_iterators())
        if (cell->is_locally_owned())
          {
            unsigned int number = 0;
            for (unsigned int d = dim; d-- > 0;)
              number = number * (outline.planes[d].size() - 1) +
                       std::lround(cell->vertex(0)[d]);
            own[number] = cell;
          }
      for (const auto &[number, cell] : own)
        {
          local->global_cells.push_back(number);
          local->own_cells.push_back(cell);
        }

      move_onto_planes(outline, *local);
      return local;
    }
  } // namespace

  std::shared_ptr<const LocalCells>
  LocalCells::make_forest(const MeshOutline &outline, const Communicator &ranks)
  {
    const unsigned int dimension = outline.frame.dimension,
                       n_levels  = count_levels(outline);
    const std::size_t share      = outline.n_cells / ranks.size(),
                      n_trees    = outline.n_cells >> dimension * n_levels;
    const bool is_one_row =
      std::any_of(outline.planes.begin(),
                  outline.planes.end(),
                  [&](const std::vector<double> &planes) {
                    return planes.size() - 1 == n_trees << n_levels;
                  });

    // p4est keeps siblings together, and no rank may be left without cells.
    if (ranks.size() == 1 || !is_one_row || n_trees > share ||
        share < 2U << dimension)
      return nullptr;
    return dimension == 2 ? make_forest_of<2>(outline, ranks) :
                            make_forest_of<3>(outline, ranks);
  }

  std::vector<unsigned int>
  LocalCells::owners() const
  {
    const std::string own = to_bytes(global_cells);
    const auto        n_cells =
      static_cast<std::size_t>(ranks.sum(global_cells.size()));

    std::vector<unsigned int> result(ranks.rank() == 0 ? n_cells : 0);
    for (unsigned int rank = 0; rank < ranks.size(); ++rank)
      if (const std::string bytes = ranks.collect(own, rank); ranks.rank() == 0)
        for (const unsigned int cell :
             from_bytes<std::vector<unsigned int>>(bytes))
          result[cell] = rank;
    return result;
  }
} // namespace PhononGSIS::detail
