#include <phonon_gsis/base/errors.h>

#include "app/problem_parameters.h"
#include "input/quantity.h"
#include "meshes/element_blocks.h"
#include "support/text.h"
#include "support/units.h"

namespace PhononGSIS::detail
{
  namespace
  {
    /** A list of at most three items. */
    Pattern
    per_axis(const Pattern &item)
    {
      return {"for each axis " + item.description,
              [=](const std::string &value) {
                std::vector<std::string> items = split_list(value);
                if (items.empty() || items.size() > 3)
                  throw InputError(
                    quote(value) +
                    " is not one value for each axis. Separate the values by "
                    "commas, and write decimals with a point.");
                for (std::string &text : items)
                  text = item.check(text);
                return join(items);
              },
              item.kind == Pattern::Kind::whole ? item.kind :
                                                  Pattern::Kind::text};
    }

    std::vector<double>
    read_per_axis(const Parameters  &prm,
                  const std::string &entry,
                  const bool         one_serves_all)
    {
      const unsigned int  dimension = prm.integer("Dimension");
      std::vector<double> values;
      for (const std::string &item : split_list(prm.text(entry)))
        values.push_back(parse_number(item));
      if (values.size() == 1 && one_serves_all)
        values.resize(dimension, double(values[0]));
      if (values.size() != dimension)
        throw InputError(
          entry,
          concat(quote(prm.text(entry)),
                 " has ",
                 values.size(),
                 " values, but the mesh has ",
                 dimension,
                 " axes. Give one for each, and write decimals with a point."));
      return values;
    }

    std::vector<Box::Layer>
    read_layers(const Parameters &prm)
    {
      std::vector<Box::Layer> period, layers;
      double                  percent = 0;
      for_each_item(
        prm,
        "Mesh/Layers",
        [&](const std::string &name, const std::string &text) {
          if (text.empty())
            throw InputError("there is no thickness. Write \"film: 20 nm\", "
                             "with a decimal point and not a comma.");
          const bool   is_share = text.back() == '%';
          const double value    = is_share ?
                                    parse_number(text.substr(0, text.size() - 1)) :
                                    parse_length(text);
          if (!(value > 0))
            throw InputError("the thickness must be positive.");
          percent += is_share ? value : 0;
          period.push_back(
            {name, is_share ? value / 100 * prm.length("Mesh/Length") : value});
        });
      if (period.empty())
        prm.disregard("Mesh/Periods", "Mesh/Layers is empty");
      else if (percent == 0)
        prm.disregard("Mesh/Length", "the sum of Mesh/Layers is the length");

      for (unsigned int n = prm.integer("Mesh/Periods"); n > 0; --n)
        layers.insert(layers.end(), period.begin(), period.end());
      return layers;
    }
  } // namespace

  void
  declare_mesh(Parameters &prm)
  {
    prm.declare("Dimension", "2", Pattern::integer(2, 3), "Of the mesh.");
    prm.declare("Mesh/Geometry",
                "box",
                Pattern::choice({"box", "file"}),
                "A built-in rectangle or cuboid, or a file.");
    prm.declare("Mesh/Length",
                "1 um",
                Pattern::length(),
                "Of the box along x, from left to right. For Task = "
                "contraction, the wavelength.");
    prm.declare(
      "Mesh/Layers",
      "",
      Pattern::text(),
      "Regions of the box from left to right, as \"name: thickness\" with a "
      "length or a percentage of the Length. Their sum is then the box's "
      "length. Cells and Grading along x apply to each layer.");
    prm.declare("Mesh/Periods",
                "1",
                Pattern::integer(1, 10000),
                "How often the Layers are repeated.");
    prm.declare(
      "Mesh/Width",
      "",
      Pattern::length().or_empty(),
      "Of the box along y, from bottom to top. Empty means the Length.");
    prm.declare(
      "Mesh/Height",
      "",
      Pattern::length().or_empty(),
      "Of the box along z, from back to front. Empty means the Length.");
    prm.declare("Mesh/Cells",
                "20",
                per_axis(Pattern::integer(1, 1000000)),
                "Divisions of the box. One value serves all axes.");
    prm.declare(
      "Mesh/Cell type",
      "simplex",
      Pattern::choice({"simplex", "tensor"}),
      "Of the box: triangles or tetrahedra, or quadrilaterals or hexahedra.");
    prm.declare(
      "Mesh/Grading",
      "0",
      per_axis(Pattern::number(0, 10)),
      "Crowds the box's cells towards both ends of an axis by t -> (1 + tanh(g "
      "(2t - 1)) / tanh g) / 2. A single 0 leaves all axes uniform.");
    prm.declare(
      "Mesh/File",
      "",
      Pattern::input_path(),
      "A mesh, such as Gmsh's .msh, Abaqus's .inp or COMSOL's .mphtxt; or a "
      "Gmsh script (.geo), which is run, or a STEP file.");
    prm.declare("Mesh/Cell size",
                "",
                Pattern::length().or_empty(),
                "The largest cell when a script or STEP file is meshed. Empty "
                "leaves that to the script, or to Gmsh.");
    prm.declare("Mesh/Scale",
                "1 m",
                Pattern::length(),
                "The length of one unit in the file. At its default, a STEP "
                "file's own unit counts.");
  }

  Box
  read_box(const Parameters &prm)
  {
    if (!prm.is_set("Mesh/Geometry") && !prm.text("Mesh/File").empty())
      throw InputError(
        "Mesh/File",
        "a file is named, but Geometry is left at box. Set Geometry = file, or "
        "Geometry = box to ignore the file.");

    Box box;
    box.dimension = prm.integer("Dimension");
    box.cell_type = prm.text("Mesh/Cell type") == "simplex" ?
                      Box::CellType::simplex :
                      Box::CellType::tensor;

    // If one grading could serve all axes, "1,5" would have two readings.
    const std::vector<double> cells   = read_per_axis(prm, "Mesh/Cells", true);
    const std::vector<double> grading = read_per_axis(
      prm, "Mesh/Grading", to_number(prm.text("Mesh/Grading")) == 0.);
    if (box.dimension == 2)
      prm.disregard("Mesh/Height",
                    "the mesh is 2D. On it, a 3D material is infinite along z; "
                    "for a membrane with "
                    "top and bottom faces, set Dimension = 3");
    const std::array<std::string, 3> sizes = {
      {"Mesh/Length", "Mesh/Width", "Mesh/Height"}};
    box.layers    = read_layers(prm);
    double length = box.layers.empty() ? prm.length(sizes[0]) : 0;
    for (const Box::Layer &layer : box.layers)
      length += layer.thickness;
    for (unsigned int d = 0; d < box.dimension; ++d)
      {
        box.size[d] =
          d == 0 || prm.text(sizes[d]).empty() ? length : prm.length(sizes[d]);
        box.cells[d]   = read_accuracy(prm) && !prm.is_set("Mesh/Cells") ?
                           first_cells :
                           static_cast<unsigned int>(cells[d]);
        box.grading[d] = grading[d];
      }
    return box;
  }

  MeshFile
  read_mesh_file(const Parameters &prm)
  {
    MeshFile file{prm.input_path("Mesh/File"),
                  prm.integer("Dimension"),
                  prm.length("Mesh/Scale")};
    if (const double unit = declared_unit(file.path);
        unit > 0 && prm.text("Mesh/Scale") == "1 m")
      file.scale = unit;
    if (!prm.text("Mesh/Cell size").empty())
      file.cell_size = prm.length("Mesh/Cell size");
    return file;
  }
} // namespace PhononGSIS::detail
