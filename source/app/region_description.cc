#include "app/description.h"
#include "materials/bulk_tensors.h"
#include "materials/coefficients.h"
#include "solvers/region_materials.h"
#include "support/text.h"
#include "support/units.h"

namespace PhononGSIS::detail
{
  namespace
  {
    std::string
    conductance_text(const DiscretizedProblem &p, const unsigned int interface)
    {
      const double conductance =
        p.scales.heat_flux() / p.interfaces.resistances[interface];
      return conductance < infinity ? rounded(conductance, 4) + " W/(m^2 K)" :
                                      "infinite";
    }
  } // namespace

  void
  describe_regions(const DiscretizedProblem &p, Log &log)
  {
    const RegionLayout &layout = p.grid.layout;
    if (!layout.is_divided())
      return;

    std::vector<double> n_cells(layout.regions.size()),
      n_faces(p.grid.n_accounts());
    for (const Grid::Cell &cell : p.grid.cells)
      ++n_cells[cell.region];
    for (const Grid::AccountedSide &side : p.grid.accounted)
      ++n_faces[side.account];
    p.grid.ranks.sum(n_cells);
    p.grid.ranks.sum(n_faces);

    log.print("\n  " + left_aligned("Region", 18) + left_aligned("Number", 8) +
              left_aligned("Cells", 8) + left_aligned("Modes", 8) +
              left_aligned("Mean free path", 16) + "Bulk conductivity");
    for (std::size_t r = 0; r < layout.regions.size(); ++r)
      {
        const RegionLayout::Region &region   = layout.regions[r];
        const Material             &material = material_of(p.problem, region);
        const double path  = mean_relaxation_length(averaged(material)),
                     kappa = mean_conductivity(material);
        log.print(
          "  " + left_aligned(region.name + ' ', 18) +
          left_aligned(std::to_string(region.material_id), 8) +
          left_aligned(exact(n_cells[r]), 8) +
          left_aligned(std::to_string(material.modes.size()), 8) +
          left_aligned(std::isfinite(path) ? length_text(path) : "infinite",
                       16) +
          (std::isfinite(kappa) ? rounded(kappa, 5) + " W/(m K)" : "infinite") +
          (material.crystal ? " in the mean over directions" : "") +
          (region.given == no_index ? ", from subsection Material" : ""));
      }

    if (!layout.interfaces.empty())
      log.print("\n  " + left_aligned("Interface", 26) +
                left_aligned("Faces", 8) + left_aligned("Condition", 24) +
                "Conductance");
    for (unsigned int i = 0; i < layout.interfaces.size(); ++i)
      {
        const RegionLayout::Interface &interface = layout.interfaces[i];
        const std::string              entry     = interface.given == no_index ?
                                                     "Mismatch, by default" :
                                                     p.problem.interfaces[interface.given].entry;
        const bool is_gray = entry.find("Conductance") == std::string::npos &&
                             p.interfaces.nominal[i] &&
                             p.interfaces.nominal[i]->bins.size() == 1;
        log.print("  " + left_aligned(layout.name_of(interface) + ' ', 26) +
                  left_aligned(exact(n_faces[p.grid.account_of(i, 0)]), 8) +
                  left_aligned(entry.substr(entry.rfind('/') + 1) + ' ', 24) +
                  conductance_text(p, i) +
                  (is_gray ? ", with all frequencies in one bin" : ""));
      }
  }
} // namespace PhononGSIS::detail
