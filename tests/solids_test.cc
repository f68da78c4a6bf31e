// Meshes in three dimensions.

#include "solvers/discretized_problem.h"
#include "support.h"

#include <algorithm>

namespace PhononGSIS::Testing
{
  namespace
  {
    const double side = 1e-6;

    /** A rod along z whose cross sections turn, which twists its faces. */
    Mesh
    twisted_rod(const Box::CellType type, const double turn)
    {
      Mesh mesh = make_mesh(Box{3, {side, side, side}, {{4, 4, 3}}, type});
      for (Vector3 &x : mesh.vertices)
        {
          const Vector3 arm = {x[0] - side / 2, x[1] - side / 2};
          const double  angle =
            std::max(std::abs(arm[0]), std::abs(arm[1])) < 0.4 * side ?
               turn * (x[2] / side - 0.5) :
               0;
          x += (std::cos(angle) - 1) * arm +
               std::sin(angle) * cross({0, 0, 1}, arm);
        }
      return mesh;
    }

    Problem
    heated_corner(const Mesh &mesh, const unsigned int degree)
    {
      Problem problem          = small_problem(gray(side, side), mesh, degree);
      problem.solver.tolerance = 1e-6;
      problem.heat_generation  = [](const Vector3 &x) {
        return 1e15 * x[0] * x[1] * x[2] / std::pow(side, 3);
      };
      add_walls(problem, {"left", "bottom"}, isothermal_wall(300));
      add_walls(problem, {"right"}, diffuse_wall());
      add_walls(problem, {"top"}, thermalizing_wall());
      add_walls(problem, {"back"}, specular_wall());
      add_walls(problem, {"front"}, heat_flux_wall([](const Vector3 & /*x*/) {
                  return 1e8;
                }));
      return problem;
    }
  } // namespace

  TEST(Solids, ExtrusionGivesThePlaneAnswer)
  {
    Material material  = graphene(2);
    material.dimension = 3;
    for (const unsigned int degree : {1, 2})
      for (const bool periodic : {false, true})
        {
          Problem flat =
            small_problem(material,
                          make_mesh(Box{2, {side, side}, {{3, 2, 1}}, tensor}),
                          degree);
          add_hot_and_cold_ends(flat);
          add_walls(flat, {"bottom"}, diffuse_wall());
          add_walls(flat, {"top"}, specular_wall());
          Problem solid = flat;
          solid.mesh =
            make_mesh(Box{3, {side, side, 0.4 * side}, {{3, 2, 2}}, tensor});
          if (periodic)
            solid.boundaries.periodic = {{"back", "front"}};
          else
            add_walls(solid, {"back", "front"}, specular_wall());

          const Results plane = solve(flat), space = solve(solid);
          ASSERT_TRUE(space.converged());
          EXPECT_TRUE(is_close(space.kappa_effective.value(),
                               plane.kappa_effective.value(),
                               1e-9));
          EXPECT_TRUE(is_close(space.heat_flow.at("left"),
                               0.4 * side * plane.heat_flow.at("left"),
                               1e-9));
          EXPECT_LT(
            largest_difference(
              space, plane, "temperature", random_points(flat.mesh, 20)),
            1e-9);
        }
  }

  TEST(Solids, TetrahedraAndHexahedraConvergeToEachOther)
  {
    const auto gap = [](const Mesh        &tetrahedra,
                        const Mesh        &hexahedra,
                        const unsigned int degree) {
      const Results a = solve(heated_corner(tetrahedra, degree)),
                    b = solve(heated_corner(hexahedra, degree));
      EXPECT_TRUE(a.converged() && b.converged());
      return std::abs((a.temperature.mean - 300) / (b.temperature.mean - 300) -
                      1);
    };
    const Mesh tetrahedra = cube(3, side, 2, simplex),
               hexahedra  = cube(3, side, 2, tensor);
    const double coarse   = gap(tetrahedra, hexahedra, 1);
    EXPECT_LT(gap(refined(tetrahedra), refined(hexahedra), 1), coarse / 3);
    for (const unsigned int degree : {2, 3})
      EXPECT_LT(gap(tetrahedra, hexahedra, degree), coarse / 3);
  }

  TEST(Solids, SchemesAgreeOnWarpedCells)
  {
    Problem problem =
      heated_corner(rotated(bent(cube(3, side, 2, tensor)), {1, 2, 3}, 0.5), 1);
    problem.solver.tolerance = 1e-11;
    const Results expected   = solve(problem);
    EXPECT_LT(std::abs(expected.energy_imbalance), 1e-8);
    for (const auto &[scheme, closure] :
         {std::pair{Scheme::cis, Closure::combined},
          {Scheme::gsis, Closure::combined},
          {Scheme::gsis_gmres, Closure::normal}})
      {
        problem.solver        = {scheme, closure, 1e-11};
        const Results results = solve(problem);
        EXPECT_TRUE(results.converged());
        EXPECT_NEAR(results.temperature.max, expected.temperature.max, 1e-7);
      }
  }

  // With these walls, the exact solution has a linear temperature and the bulk
  // flux.
  TEST(Solids, CyclesInTheSweepOrderDoNotChangeTheAnswer)
  {
    for (const double path : {1e-4 * side, side})
      {
        Problem problem =
          small_problem(gray(path), twisted_rod(tensor, 1.2), 1);
        problem.angles              = {8, 6};
        problem.boundaries.periodic = {{"left", "right", 1}, {"bottom", "top"}};
        add_walls(problem, {"back", "front"}, specular_wall());

        const detail::DiscretizedProblem p(problem);
        ASSERT_TRUE(
          std::any_of(p.order.lagged_faces.begin(),
                      p.order.lagged_faces.end(),
                      [&](const detail::LaggedFace &lagged) {
                        return !p.grid.faces[lagged.face].is_periodic();
                      }));
        const Results results = solve(problem);
        ASSERT_TRUE(results.converged());
        EXPECT_LE(results.sweeps(), 60U);
        EXPECT_TRUE(is_close(
          results.kappa_effective.value(), results.kappa_bulk.value(), 1e-8));
        EXPECT_NEAR(results.temperature.max, 300.5, 1e-8);
      }
  }
} // namespace PhononGSIS::Testing
