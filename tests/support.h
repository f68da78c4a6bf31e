#pragma once

#include <phonon_gsis/base/runtime.h>
#include <phonon_gsis/driver/problem.h>

#include <gtest/gtest.h>

#include <random>

// Problems and meshes that several tests build.
namespace PhononGSIS::Testing
{
  constexpr double        infinite = std::numeric_limits<double>::infinity();
  constexpr Box::CellType simplex  = Box::CellType::simplex;
  constexpr Box::CellType tensor   = Box::CellType::tensor;

  /** A path in the source tree. */
  std::filesystem::path
  source_path(const std::string &relative);

  /**
   * A path within the folder of other projects' public files that the
   * environment variable PHONON_GSIS_DATA names; nothing if it is not there.
   */
  std::optional<std::filesystem::path>
  public_data(const std::string &relative);

  Material
  graphene(unsigned int nodes = 8, double temperature = 300);

  /** A gray material with C = 1e6, v = 1000 and the given free paths in metres.
   */
  Material
  gray(double       resistive_path,
       double       normal_path = infinite,
       unsigned int dimension   = 3);

  /** One of the tables in prm/materials: "light", "heavy" or "silicon". */
  Material
  model_material(const std::string &name);

  /**
 * Layers between black walls half a kelvin above and below T0, on a strip that
 * is graded into every Knudsen layer.
 */
  Problem
  stack_of(const std::vector<Box::Layer> &layers, unsigned int cells = 16);

  /** A square or cube with @p cells divisions along each axis. */
  Mesh
  cube(unsigned int  dimension,
       double        size,
       unsigned int  cells,
       Box::CellType type);

  /** Move the interior vertices at random, by up to @p distance along each
   * axis. */
  Mesh
  jiggled(Mesh mesh, double distance, unsigned int seed = 1);

  /** Bend the inside of a cube smoothly, so that no cell is a parallelogram. */
  Mesh
  bent(Mesh mesh);

  /** Turn a mesh about an axis through the origin. */
  Mesh
  rotated(Mesh mesh, const Vector3 &axis, double angle);

  Mesh
  square_with_hole(double size);

  /** Make a group of the cells whose centres meet a condition. */
  void
  add_region(Mesh                                       &mesh,
             const std::string                          &name,
             const std::function<bool(const Vector3 &)> &holds);

  /** Give each of the boundaries this condition. */
  void
  add_walls(Problem                        &problem,
            const std::vector<std::string> &boundaries,
            const BoundaryConditionPointer &condition);

  /** Hold the left wall half a kelvin above T0, and the right one as far below.
   */
  void
  add_hot_and_cold_ends(Problem &problem);

  /** A problem without boundaries, with few directions and a tight tolerance.
   */
  Problem
  small_problem(Material material, Mesh mesh, unsigned int degree = 2);

  /** The paper's case B, C or D, or "cavity" or "porous" on the square with a
   * hole. */
  Problem
  paper_case(const std::string &name, double length, double temperature = 300);

  /** The left wall at 301 K and the others at 300 K. */
  Problem
  square_with_one_hot_wall(const Material &material, double size);

  /** Sets the thread count for as long as it lives. */
  struct Threads
  {
    explicit Threads(const unsigned int count)
    {
      set_thread_count(count);
    }

    ~Threads()
    {
      set_thread_count(before);
    }

    const unsigned int before = thread_count();
  };

  /** Seeded points within a mesh's bounding box. */
  std::vector<Vector3>
  random_points(const Mesh &mesh, unsigned int count);

  /** The largest difference of a field at the points that lie in both samples.
   */
  double
  largest_difference(const Results              &a,
                     const Results              &b,
                     const std::string          &field,
                     const std::vector<Vector3> &points);

  testing::AssertionResult
  is_close(double value, double expected, double relative_tolerance);

  /** Whether @p text has all of @p parts in it. */
  testing::AssertionResult
  mentions(const std::string &text, const std::vector<std::string> &parts);

  /** The message of the InputError that @p work throws. */
  std::string
  input_error_of(const std::function<void()> &work);
} // namespace PhononGSIS::Testing
