#include <phonon_gsis/base/errors.h>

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
    section_of(const Problem &problem, const RegionLayout::Region &region)
    {
      return region.given == no_index ?
               "Material" :
               "Region " + problem.regions[region.given].name;
    }

    void
    check_material(const Problem &problem, const RegionLayout::Region &region)
    {
      const Material &material = material_of(problem, region);
      try
        {
          material.check();
        }
      catch (const InputError &error)
        {
          throw InputError(section_of(problem, region), error.what());
        }
      if (problem.fourier_comparison &&
          !std::isfinite(mean_conductivity(material)))
        throw InputError(
          "Output/Fourier comparison",
          concat("the material's bulk conductivity is infinite",
                 region.name.empty() ? "" : " in " + quote(region.name),
                 ", so Fourier's law says nothing. Add resistive scattering, "
                 "or turn the comparison off."));
    }
  } // namespace

  const Material &
  material_of(const Problem &problem, const RegionLayout::Region &region)
  {
    return region.given == no_index ? problem.material :
                                      problem.regions[region.given].material;
  }

  std::vector<Material>
  region_materials(const Problem &problem, const RegionLayout &layout, Log &log)
  {
    const RegionLayout::Region &first_region = layout.regions[0];
    const Material             &first = material_of(problem, first_region);

    std::vector<Material> materials;
    for (const RegionLayout::Region &region : layout.regions)
      {
        check_material(problem, region);
        Material &material =
          materials.emplace_back(material_of(problem, region));
        const std::string section =
          section_of(problem, region.given != no_index ? region : first_region);
        if (material.dimension != first.dimension)
          throw InputError(
            section,
            concat(
              quote((material.dimension == 2 ? region : first_region).name),
              " is a sheet and ",
              quote((material.dimension == 2 ? first_region : region).name),
              " is a solid, and their phonons cannot meet. Give all regions "
              "the same Dimension; cells of no Region take subsection "
              "Material, which is graphene by default. "
              "For a sheet on its support, use Source/Substrate conductance."));
        if (material.reference_temperature != first.reference_temperature)
          throw InputError(
            section,
            concat(
              "the materials of ",
              quote(first_region.name),
              " and ",
              quote(region.name),
              " have different reference temperatures. Give them the same."));
        if (material.dimension == 3 || material.thickness == first.thickness)
          continue;

        log.warn(concat("the sheets differ in thickness. The heat fluxes and "
                        "conductances in ",
                        quote(region.name),
                        " refer to the ",
                        length_text(first.thickness),
                        " of ",
                        quote(first_region.name),
                        '.'));
        for (Mode &mode : material.modes)
          mode.heat_capacity *= material.thickness / first.thickness;
        material.thickness = first.thickness;
      }
    return materials;
  }

  Media
  region_media(const Problem               &problem,
               const RegionLayout          &layout,
               const std::vector<Material> &materials,
               const Scales                &scales,
               const unsigned int           mesh_dimension)
  {
    for (const Material &material : materials)
      if (material.crystal &&
          problem.angles.quadrature == AngleSettings::Quadrature::fitted)
        throw InputError("Discretization/Quadrature",
                         "a crystal's directions are fixed to its own axes. "
                         "Take the gauss rule instead of the fitted one.");
    const std::vector<Direction> directions =
      make_directions(problem.angles, materials[0].dimension, mesh_dimension);
    std::vector<Medium> media;
    for (const RegionLayout::Region &region : layout.regions)
      {
        const Material             &material = materials[media.size()];
        const std::optional<double> own =
          region.given == no_index ?
            std::nullopt :
            problem.regions[region.given].substrate_conductance;
        const double conductance = own.value_or(problem.substrate_conductance);
        const std::string entry =
          (own ? section_of(problem, region) : "Source") +
          "/Substrate conductance";
        if (!(conductance >= 0 && conductance < infinity))
          throw InputError(entry,
                           "the conductance must be finite and not negative.");
        if (conductance > 0 && material.dimension == 3)
          throw InputError(
            entry,
            "only a sheet lies on a substrate, and this material is 3D. Make "
            "the substrate a region, or use Boundaries/Heat transfer.");

        try
          {
            // p = G / (thickness sum of C).
            media.emplace_back(
              scales.scaled(material),
              directions,
              mesh_dimension,
              conductance / (material.thickness * heat_capacity(material)) *
                scales.time());
          }
        catch (const InputError &error)
          {
            // The entry is Material, or one within it.
            throw InputError(
              section_of(problem, region) +
                error.entry.substr(std::string("Material").size()),
              error.what());
          }
      }
    return {std::move(media), mesh_dimension};
  }
} // namespace PhononGSIS::detail
