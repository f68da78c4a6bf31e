#include "fe/element.h"
#include "fe/triangulation.h"

#include <deal.II/distributed/fully_distributed_tria.h>
#include <deal.II/grid/tria_description.h>

namespace PhononGSIS::detail
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    void
    add_owners(const Subdomain                                 &subdomain,
               const Communicator                              &ranks,
               TriangulationDescription::Description<dim, dim> &description)
    {
      description.comm = MPI_Comm_f2c(ranks.handle());
      description.settings =
        TriangulationDescription::Settings::default_setting;
      description.smoothing = Triangulation<dim>::none;
      auto      &infos      = description.cell_infos.emplace_back();
      const auto add        = [&](const unsigned int number,
                           const unsigned int owner) {
        description.coarse_cell_index_to_coarse_cell_id.push_back(number);
        TriangulationDescription::CellData<dim> &info = infos.emplace_back();
        info.id           = CellId(number, {}).to_binary<dim>();
        info.subdomain_id = info.level_subdomain_id = owner;
        info.manifold_id                            = numbers::flat_manifold_id;
        info.manifold_line_ids.fill(numbers::flat_manifold_id);
        info.manifold_quad_ids.fill(numbers::flat_manifold_id);
      };
      for (const unsigned int number : subdomain.global_cells)
        add(number, ranks.rank());
      for (std::size_t i = 0; i < subdomain.ghost_cells.size(); ++i)
        add(subdomain.ghost_cells[i], subdomain.ghost_owners[i]);
    }

    template <int dim>
    std::shared_ptr<const LocalCells>
    make_from(const Subdomain    &subdomain,
              const MeshOutline  &outline,
              const Communicator &ranks)
    {
      auto local = std::make_shared<LocalTriangulation<dim>>(outline, ranks);

      TriangulationDescription::Description<dim, dim> description;
      for (const Vector3 &vertex : subdomain.mesh.vertices)
        description.coarse_cell_vertices.push_back(
          to_point<dim>(vertex - local->origin) / local->length_unit);
      for (const Mesh::Vertices &cell : subdomain.mesh.cells)
        description.coarse_cells.emplace_back().vertices = cell;

      if (ranks.size() == 1)
        {
          local->triangulation = std::make_unique<Triangulation<dim>>();
          local->triangulation->create_triangulation(
            description.coarse_cell_vertices,
            description.coarse_cells,
            SubCellData());
        }
      else
        {
          add_owners(subdomain, ranks, description);
          local->triangulation =
            std::make_unique<parallel::fullydistributed::Triangulation<dim>>(
              description.comm);
          local->triangulation->create_triangulation(description);
        }

      local->global_cells = subdomain.global_cells;
      for (std::size_t i = 0; i < subdomain.global_cells.size(); ++i)
        local->own_cells.emplace_back(local->triangulation.get(), 0, i);
      return local;
    }
  } // namespace

  std::shared_ptr<const LocalCells>
  LocalCells::make(const Subdomain    &subdomain,
                   const MeshOutline  &outline,
                   const Communicator &ranks)
  {
    return outline.frame.dimension == 2 ?
             make_from<2>(subdomain, outline, ranks) :
             make_from<3>(subdomain, outline, ranks);
  }
} // namespace PhononGSIS::detail
