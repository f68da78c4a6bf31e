#include <phonon_gsis/base/errors.h>
#include <phonon_gsis/material/graphene.h>
#include <phonon_gsis/material/gray.h>

#include "input/text_file.h"
#include "materials/readers/table.h"
#include "meshes/geometry.h"
#include "support.h"
#include "support/constants.h"

#include <set>

namespace PhononGSIS::Testing
{
  std::filesystem::path
  source_path(const std::string &relative)
  {
    return std::filesystem::path(PHONON_GSIS_SOURCE_DIR) / relative;
  }

  std::optional<std::filesystem::path>
  public_data(const std::string &relative)
  {
    const char *const folder = std::getenv("PHONON_GSIS_DATA");
    if (folder == nullptr || !exists(std::filesystem::path(folder) / relative))
      return std::nullopt;
    return absolute(std::filesystem::path(folder) / relative);
  }

  Material
  graphene(const unsigned int nodes, const double temperature)
  {
    Graphene settings;
    settings.frequency_nodes       = nodes;
    settings.reference_temperature = temperature;
    return make_material(settings);
  }

  Material
  gray(const double       resistive_path,
       const double       normal_path,
       const unsigned int dimension)
  {
    Material material =
      make_material(Gray{1e6, 1000, resistive_path / 1000, normal_path / 1000});
    material.dimension = dimension;
    return material;
  }

  Material
  model_material(const std::string &name)
  {
    return {detail::parse_mode_table(detail::read_lines(source_path(
                                       "prm/materials/model_" + name + ".csv")))
              .modes};
  }

  Problem
  stack_of(const std::vector<Box::Layer> &layers, const unsigned int cells)
  {
    Problem problem;
    problem.mesh                = make_mesh(Box{
      2, {0, layers[0].thickness}, {{cells, 1, 1}}, tensor, {3.5, 0}, layers});
    problem.angles              = {32, 6, AngleSettings::Quadrature::gauss};
    problem.boundaries.periodic = {{"bottom", "top"}};
    add_hot_and_cold_ends(problem);
    return problem;
  }

  Mesh
  cube(const unsigned int  dimension,
       const double        size,
       const unsigned int  cells,
       const Box::CellType type)
  {
    return make_mesh(
      Box{dimension, {size, size, size}, {{cells, cells, cells}}, type});
  }

  Mesh
  jiggled(Mesh mesh, const double distance, const unsigned int seed)
  {
    std::set<unsigned int> fixed;
    for (const Mesh::Boundary &boundary : mesh.boundaries)
      for (const Mesh::Vertices &face : boundary.faces)
        fixed.insert(face.begin(), face.end());

    std::mt19937                           random(seed);
    std::uniform_real_distribution<double> shift(-distance, distance);
    for (unsigned int v = 0; v < mesh.vertices.size(); ++v)
      for (unsigned int d = 0; fixed.count(v) == 0 && d < mesh.dimension; ++d)
        mesh.vertices[v][d] += shift(random);
    return mesh;
  }

  Mesh
  bent(Mesh mesh)
  {
    const double size = mesh.size();
    for (Vector3 &vertex : mesh.vertices)
      {
        double bump = size;
        for (unsigned int d = 0; d < mesh.dimension; ++d)
          bump *= std::sin(detail::pi * vertex[d] / size);
        vertex += bump * Vector3(0.08, -0.05, mesh.dimension == 3 ? 0.06 : 0);
      }
    return mesh;
  }

  Mesh
  rotated(Mesh mesh, const Vector3 &axis, const double angle)
  {
    const Vector3 n = normalized(axis);
    for (Vector3 &x : mesh.vertices)
      x = std::cos(angle) * x + std::sin(angle) * cross(n, x) +
          (1 - std::cos(angle)) * dot(n, x) * n;
    return mesh;
  }

  Mesh
  square_with_hole(const double size)
  {
    Log silent;
    return make_mesh(
      MeshFile{source_path("meshes/square_with_hole.msh"), 2, size}, silent);
  }

  void
  add_region(Mesh                                       &mesh,
             const std::string                          &name,
             const std::function<bool(const Vector3 &)> &holds)
  {
    Mesh::Region region{name, unsigned(mesh.regions.size()), {}};
    for (unsigned int c = 0; c < mesh.cells.size(); ++c)
      if (holds(detail::centre(detail::positions(mesh, mesh.cells[c]))))
        region.cells.push_back(c);
    mesh.regions.push_back(region);
  }

  void
  add_walls(Problem                        &problem,
            const std::vector<std::string> &boundaries,
            const BoundaryConditionPointer &condition)
  {
    for (const std::string &name : boundaries)
      problem.boundaries.walls.push_back({name, condition});
  }

  void
  add_hot_and_cold_ends(Problem &problem)
  {
    add_walls(problem,
              {"left"},
              isothermal_wall(problem.material.reference_temperature + 0.5));
    add_walls(problem,
              {"right"},
              isothermal_wall(problem.material.reference_temperature - 0.5));
  }

  Problem
  small_problem(Material material, Mesh mesh, const unsigned int degree)
  {
    Problem problem;
    problem.material         = std::move(material);
    problem.mesh             = std::move(mesh);
    problem.degree           = degree;
    problem.angles           = {8, 2};
    problem.solver.tolerance = 1e-11;
    return problem;
  }

  Problem
  paper_case(const std::string &name,
             const double       length,
             const double       temperature)
  {
    Problem problem;
    problem.material          = graphene(8, temperature);
    problem.angles.directions = name == "B" ? 32 : name == "C" ? 96 : 48;

    Box box;
    box.size            = {length, name == "D" ? 1.5e-6 : length};
    box.grading         = {0, name == "C" ? 2. : 0.};
    const bool has_hole = name == "cavity" || name == "porous";
    problem.mesh        = has_hole ? square_with_hole(length) : make_mesh(box);

    if (name == "C" || name == "porous")
      problem.boundaries.periodic.push_back({"left", "right", 1});
    else
      add_hot_and_cold_ends(problem);
    if (name == "B" || name == "porous")
      problem.boundaries.periodic.push_back({"bottom", "top"});
    else
      add_walls(problem, {"bottom", "top"}, diffuse_wall());
    if (has_hole)
      add_walls(problem, {"hole"}, diffuse_wall());
    return problem;
  }

  Problem
  square_with_one_hot_wall(const Material &material, const double size)
  {
    Problem problem;
    problem.material = material;
    problem.mesh     = cube(2, size, 10, tensor);
    add_walls(problem, {"left"}, isothermal_wall(301));
    add_walls(problem, {"right", "bottom", "top"}, isothermal_wall(300));
    return problem;
  }

  std::vector<Vector3>
  random_points(const Mesh &mesh, const unsigned int count)
  {
    const auto [low, high] = mesh.bounding_box();
    std::mt19937         random(7);
    std::vector<Vector3> points(count);
    for (Vector3 &point : points)
      for (unsigned int d = 0; d < mesh.dimension; ++d)
        point[d] =
          std::uniform_real_distribution<double>(low[d], high[d])(random);
    return points;
  }

  double
  largest_difference(const Results              &a,
                     const Results              &b,
                     const std::string          &field,
                     const std::vector<Vector3> &points)
  {
    const auto first  = a.fields.sample(field, points),
               second = b.fields.sample(field, points);
    double largest    = -1;
    for (std::size_t i = 0; i < points.size(); ++i)
      if (first[i] && second[i] && !(norm(*first[i] - *second[i]) <= largest))
        largest = norm(*first[i] - *second[i]);
    return largest < 0 ? infinite : largest;
  }

  testing::AssertionResult
  is_close(const double value,
           const double expected,
           const double relative_tolerance)
  {
    if (std::abs(value - expected) <= relative_tolerance * std::abs(expected))
      return testing::AssertionSuccess();
    return testing::AssertionFailure() << value << " differs from " << expected
                                       << " by " << value / expected - 1;
  }

  testing::AssertionResult
  mentions(const std::string &text, const std::vector<std::string> &parts)
  {
    for (const std::string &part : parts)
      if (text.find(part) == std::string::npos)
        return testing::AssertionFailure()
               << "\"" << part << "\" is not in: " << text;
    return testing::AssertionSuccess();
  }

  std::string
  input_error_of(const std::function<void()> &work)
  {
    try
      {
        work();
      }
    catch (const InputError &error)
      {
        return error.what();
      }
    return "no InputError was thrown";
  }
} // namespace PhononGSIS::Testing
