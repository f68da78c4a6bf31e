// The subsections "Region NAME" and "Interfaces".

#include <phonon_gsis/base/errors.h>

#include "app/problem_parameters.h"
#include "input/formula.h"
#include "input/quantity.h"
#include "meshes/regions.h"
#include "meshes/serialization.h"
#include "support/text.h"

namespace PhononGSIS::detail
{
  namespace
  {
    const std::string material_section = "Material/";

    bool
    is_for_regions(const std::string &entry)
    {
      return entry.rfind(material_section, 0) == 0 &&
             entry != "Material/Reference temperature";
    }

    void
    declare_region(Parameters &prm, const std::string &section)
    {
      for (const std::string &entry : prm.entries_in("Material"))
        if (is_for_regions(entry))
          prm.declare(section + '/' + entry.substr(material_section.size()),
                      "",
                      prm.pattern(entry).or_empty(),
                      "As in Material.");
      prm.declare(section + "/Heat generation",
                  "",
                  prm.pattern("Source/Heat generation"),
                  "Added to that of Source.");
      prm.declare(section + "/Substrate conductance",
                  "",
                  prm.pattern("Source/Substrate conductance").or_empty(),
                  "Takes the place of that of Source.");
    }

    /** Without a Model of its own, a region starts from subsection Material. */
    Material
    read_region_material(const Parameters  &prm,
                         const std::string &section,
                         Log               &log)
    {
      const bool has_model = !prm.text(section + "/Model").empty();
      const auto own_entry = [&](const std::string &entry) {
        if (!is_for_regions(entry))
          return entry;
        const std::string own =
          section + '/' + entry.substr(material_section.size());
        return has_model || !prm.is_default(own) ? own : entry;
      };

      Log findings;
      try
        {
          Material material =
            read_material(prm.redirected(own_entry), findings);
          for (const std::string &line : split_list(findings.text(), '\n'))
            if (line.rfind("Note: ", 0) == 0)
              log.print("Note: for " + section + ", " + line.substr(6));
          for (const std::string &warning : findings.warnings())
            log.warn(concat("for ", section, ", ", warning));
          return material;
        }
      catch (const InputError &error)
        {
          throw InputError(error.entry.empty() || error.entry == "Material" ?
                             section :
                             own_entry(error.entry),
                           error.what());
        }
    }
  } // namespace

  void
  declare_regions(Parameters &prm)
  {
    prm.declare_sections("Region", declare_region);
    interface_models().declare_parameters(prm);
  }

  std::vector<Problem::Region>
  read_regions(const Parameters &prm, Log &log)
  {
    std::vector<Problem::Region> regions;
    for (const std::string &name : prm.section_names("Region"))
      {
        const std::string section = "Region " + name;
        Problem::Region  &region  = regions.emplace_back();
        region.name               = name;
        region.material           = read_region_material(prm, section, log);

        if (const std::string entry = section + "/Heat generation";
            !prm.text(entry).empty())
          region.heat_generation =
            Formula(prm.text(entry),
                    prm.pattern(entry).unit,
                    region.material.reference_temperature,
                    entry);
        if (const std::string entry = section + "/Substrate conductance";
            !prm.text(entry).empty())
          region.substrate_conductance = prm.number(entry);
      }
    return regions;
  }

  std::vector<Problem::Interface>
  read_interfaces(const Parameters &prm)
  {
    std::vector<Problem::Interface> interfaces;
    for (const std::string &model : interface_models().names())
      {
        const std::string entry = "Interfaces/" + model;
        for_each_item(
          prm,
          entry,
          [&](const std::string &pair, const std::string &argument) {
            const auto [from, to] = split_pair(pair, "\"film -> substrate\"");
            interfaces.push_back(
              {from, to, interface_models()[model](prm, argument), entry});
          });
      }
    return interfaces;
  }

  void
  read_own_material(const Parameters   &prm,
                    const Communicator &ranks,
                    Problem            &problem,
                    Log                &log)
  {
    const RegionLayout layout   = from_first_rank(ranks, [&] {
      std::vector<Mesh::Region> groups = problem.mesh.regions;
      return lay_out_regions(problem, groups, problem.mesh.cells.size());
    });
    const bool         is_taken = std::any_of(layout.regions.begin(),
                                      layout.regions.end(),
                                      [](const RegionLayout::Region &region) {
                                        return region.given == no_index;
                                      });
    if (!problem.regions.empty())
      problem.material =
        is_taken ? read_material(prm, log) : problem.regions[0].material;

    if (!layout.is_divided() && problem.mesh.regions.size() > 1)
      log.print(concat("Note: the mesh's ",
                       problem.mesh.regions.size(),
                       " groups of cells are one material, with no interfaces. "
                       "A subsection \"Region ",
                       problem.mesh.regions[0].name,
                       "\" would give that group a material of its own."));
  }
} // namespace PhononGSIS::detail
