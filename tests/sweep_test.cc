#include "solvers/discretized_problem.h"
#include "support.h"
#include "support/constants.h"
#include "transport/transport_operator.h"
#include "triangulations.h"

#include <algorithm>

namespace PhononGSIS::Testing
{
  using namespace detail;

  namespace
  {
    /** One of each kind of boundary, as far as the box has sides. */
    Problem
    with_all_boundaries(const Material    &material,
                        const Mesh        &mesh,
                        const unsigned int degree)
    {
      Problem problem             = small_problem(material, mesh, degree);
      problem.angles              = {6, 1};
      problem.boundaries.periodic = {{"left", "right", 0.7}};
      add_walls(problem, {"bottom"}, isothermal_wall([](const Vector3 &x) {
                  return 300 + 1e6 * x[0];
                }));
      add_walls(problem, {"top"}, specular_wall());
      if (mesh.dimension == 3)
        add_walls(problem, {"back", "front"}, diffuse_wall());
      problem.heat_generation = [](const Vector3 &x) { return 1e21 * x[1]; };
      return problem;
    }

    Material
    last_modes(const unsigned int count, const unsigned int dimension)
    {
      Material material = graphene(6);
      material.modes.erase(material.modes.begin(),
                           material.modes.end() - count);
      material.dimension = dimension;
      return material;
    }

    double
    relative_difference(const std::vector<double> &a,
                        const std::vector<double> &b)
    {
      double difference = 0, size = 0;
      for (std::size_t i = 0; i < a.size(); ++i)
        {
          difference += std::pow(a[i] - b[i], 2);
          size += b[i] * b[i];
        }
      return std::sqrt(difference / size);
    }

    /** So many that a sweep is cut into tiles. */
    constexpr unsigned int many_threads = 201;

    /** With two parts, that is for a wave of 1 GHz. */
    void
    expect_equal_sweeps(
      const Problem                         &problem,
      const std::optional<AnyTriangulation> &triangulation = {},
      const unsigned int                     n_parts       = 1)
    {
      const DiscretizedProblem p(
        problem,
        {},
        {triangulation ?
           Domain::from_triangulation(*triangulation, problem, {}) :
           nullptr,
         nullptr},
        {1e9 * (n_parts - 1)});
      EXPECT_GE(p.order.tiles.n_tiles,
                thread_count() == many_threads ? 4U : 1U);
      TransportOperator plain = p.transport_operator(
        n_parts, make_meshworker_sweep(p.phase_space, p.discretization));

      std::mt19937 random(3);
      State        x(plain.layout.size()), expected, found;
      for (double &value : x)
        value = std::uniform_real_distribution<double>(-1, 1)(random);
      plain.rate              = p.wave_rate();
      const Observation truth = plain.residual(x, expected, true).back();

      for (const InstructionSet &set : available_instruction_sets())
        {
          SCOPED_TRACE(set.name);
          TransportOperator fast =
            p.transport_operator(n_parts, make_fast_sweep(p.phase_space, set));
          fast.rate              = plain.rate;
          const Observation seen = fast.residual(x, found, true).back();
          EXPECT_LT(relative_difference(found, expected), 1e-11);
          EXPECT_LT(relative_difference(seen.theta, truth.theta), 1e-11);
          EXPECT_LT(relative_difference(seen.heat_flux, truth.heat_flux),
                    1e-11);
          EXPECT_LT(relative_difference(seen.branch_fluxes.at("ZA"),
                                        truth.branch_fluxes.at("ZA")),
                    1e-11);
          EXPECT_LT(norm(seen.mode_fluxes.back() - truth.mode_fluxes.back()),
                    1e-10 * norm(truth.mode_fluxes.back()));
          EXPECT_LT(norm(seen.flows.flux_integral - truth.flows.flux_integral),
                    1e-10 * norm(truth.flows.flux_integral));
        }
    }

    template <int dim>
    void
    expect_equality_on_hanging_faces(const unsigned int degree,
                                     const unsigned int n_modes)
    {
      const auto triangulation = std::make_shared<dealii::Triangulation<dim>>();
      make_hanging_cube(*triangulation, 1e-6, dim == 2 ? 4 : 2);
      Problem problem = with_all_boundaries(
        last_modes(n_modes, dim), cube(dim, 1e-6, 1, tensor), degree);
      problem.boundaries.periodic = {{"0", "1", 0.7}};
      for (std::size_t i = 0; i < problem.boundaries.walls.size(); ++i)
        problem.boundaries.walls[i].boundary = std::to_string(i + 2);
      expect_equal_sweeps(
        problem,
        std::shared_ptr<const dealii::Triangulation<dim>>(triangulation));
    }
  } // namespace

  TEST(Sweep, FastEqualsMeshWorkerOnHangingFaces)
  {
    for (const unsigned int n_modes : {1, 3, 9})
      {
        for (unsigned int degree = 1; degree <= 4; ++degree)
          expect_equality_on_hanging_faces<2>(degree, n_modes);
        expect_equality_on_hanging_faces<3>(n_modes == 3 ? 2 : 1, n_modes);
      }
  }

  TEST(Sweep, FastEqualsMeshWorkerOnEveryCellAndDegree)
  {
    for (const unsigned int dimension : {2, 3})
      for (const Box::CellType type : {simplex, tensor})
        for (unsigned int degree = 1; degree <= 4; ++degree)
          {
            SCOPED_TRACE(testing::Message()
                         << dimension << "D, "
                         << (type == simplex ? "simplex" : "tensor")
                         << ", degree " << degree);
            const unsigned int cells = dimension == 2 ? 3 : degree < 3 ? 2 : 1;
            const Problem      problem = with_all_boundaries(
              last_modes(dimension == 2 ? 9 : 5, dimension),
              jiggled(cube(dimension, 1e-6, cells, type), 0.6e-7),
              degree);
            expect_equal_sweeps(problem);
            if (dimension == 2 || type == simplex || degree < 4)
              expect_equal_sweeps(problem, {}, 2);
          }
  }

  // The cells are graded and sheared, and each is numbered from a corner of its own.
  TEST(Sweep, FastEqualsMeshWorkerOnParallelepipeds)
  {
    for (const unsigned int dimension : {2, 3})
      for (unsigned int degree = 1; degree <= 4; ++degree)
        {
          SCOPED_TRACE(testing::Message()
                       << dimension << "D, degree " << degree);
          const unsigned int n = dimension == 2 ? 3 : degree < 3 ? 2 : 1;
          Mesh               mesh =
            make_mesh(Box{dimension,
                          {1e-6, 0.7e-6, 0.4e-6},
                          {{n, std::max(n, degree == 3 ? 2U : 1U), n}},
                          tensor,
                          {1, 0, 0}});
          for (Vector3 &x : mesh.vertices)
            x += Vector3(0.3 * x[1] - 0.2 * x[2], 0.4 * x[2], 0);
          for (unsigned int c = 0; c < mesh.cells.size(); ++c)
            for (unsigned int turn = 0; turn < c; ++turn)
              {
                const Mesh::Vertices before  = mesh.cells[c],
                                     about_z = {1, 3, 0, 2, 5, 7, 4, 6},
                                     about_x = {2, 3, 6, 7, 0, 1, 4, 5};
                for (unsigned int v = 0; v < before.size(); ++v)
                  mesh.cells[c][v] = before[(
                    dimension == 2 || turn % 3 > 0 ? about_z : about_x)[v]];
              }

          expect_equal_sweeps(
            with_all_boundaries(last_modes(1, dimension), mesh, degree));
          if (dimension == 2 || degree < 4)
            expect_equal_sweeps(
              with_all_boundaries(last_modes(5, dimension), mesh, degree),
              {},
              2);
        }
  }

  TEST(Sweep, FastEqualsMeshWorkerForAngleSetsOfTetrahedra)
  {
    for (unsigned int degree = 1; degree <= 4; ++degree)
      expect_equal_sweeps(
        with_all_boundaries(last_modes(1, 3),
                            rotated(cube(3, 1e-6, 1, simplex), {1, 2, 3}, 0.4),
                            degree));
  }

  TEST(Sweep, FastEqualsMeshWorkerForAnyNumberOfModes)
  {
    for (const unsigned int n_modes : {1, 2, 3, 4, 5, 7, 8, 11, 16, 17})
      {
        SCOPED_TRACE(n_modes);
        expect_equal_sweeps(
          with_all_boundaries(last_modes(n_modes, 2),
                              jiggled(cube(2, 1e-6, 3, simplex), 0.6e-7),
                              3));
      }
  }

  TEST(Sweep, FastEqualsMeshWorkerAcrossInterfaces)
  {
    for (const auto &[most, fewest] : {std::pair{2, 1}, {4, 3}, {17, 2}})
      for (const unsigned int dimension : {2, 3})
        for (const Box::CellType type : {simplex, tensor})
          {
            Problem problem = with_all_boundaries(
              last_modes(most, dimension),
              jiggled(cube(dimension, 1e-6, 5 - dimension, type), 0.6e-7),
              4 - dimension);
            add_region(problem.mesh, "a", [](const Vector3 &x) {
              return x[0] < 0.4e-6;
            });
            add_region(problem.mesh, "b", [](const Vector3 &x) {
              return x[0] > 0.4e-6 && x[1] < 0.4e-6;
            });
            add_region(problem.mesh, "c", [](const Vector3 &x) {
              return x[0] > 0.4e-6 && x[1] > 0.4e-6;
            });
            problem.regions = {{"a", last_modes(fewest, dimension)},
                               {"b", problem.material}};
            for (Mode &mode : problem.regions[1].material.modes)
              mode.normal_rate = 0;
            problem.interfaces = {{"b", "c", transparent_interface()}};
            problem.substrate_conductance = dimension == 2 ? 1e8 : 0;
            expect_equal_sweeps(problem);
            expect_equal_sweeps(problem, {}, 2);
          }
  }

  TEST(Sweep, FastEqualsMeshWorkerInTiles)
  {
    const Threads threads(many_threads);
    for (const unsigned int dimension : {2, 3})
      for (const Box::CellType type : {simplex, tensor})
        for (const unsigned int n_modes : {1, 5})
          {
            const unsigned int cells   = dimension == 2  ? 11 :
                                         type == simplex ? 4 :
                                                           5;
            const Problem      problem = with_all_boundaries(
              last_modes(n_modes, dimension),
              jiggled(cube(dimension, 1e-6, cells, type), 0.2e-7),
              4 - dimension);
            expect_equal_sweeps(
              problem, {}, n_modes == 5 && dimension == 2 ? 2 : 1);
          }
  }

  TEST(Sweep, FastEqualsMeshWorkerWithoutAnyDamping)
  {
    for (const unsigned int dimension : {2, 3})
      {
        Material material = last_modes(5, dimension);
        for (Mode &mode : material.modes)
          mode.resistive_rate = mode.normal_rate = 0;
        for (const Box::CellType type : {simplex, tensor})
          for (const double distortion : {0., 0.6e-7})
            expect_equal_sweeps(with_all_boundaries(
              material,
              jiggled(cube(dimension, 1e-6, 5 - dimension, type), distortion),
              8 - 2 * dimension));
      }
  }

  TEST(Sweep, UniformTemperatureIsAFixedPointOfEveryBoundary)
  {
    for (const unsigned int dimension : {2, 3})
      for (const Box::CellType type : {simplex, tensor})
        for (const auto &wall :
             {diffuse_wall(), thermalizing_wall(), specular_wall()})
          {
            const Vector3 axis =
              dimension == 2 ? Vector3(0, 0, 1) : Vector3(1, 2, 3);
            Problem problem = small_problem(
              last_modes(5, dimension),
              rotated(
                jiggled(cube(dimension, 1e-6, 2, type), 1e-7), axis, 0.4));
            problem.boundaries.periodic = {{"left", "right"}};
            add_walls(problem, {"bottom", "top"}, wall);
            if (dimension == 3)
              add_walls(problem, {"back", "front"}, wall);

            const DiscretizedProblem p(problem);
            TransportOperator        transport = p.transport_operator(
              1, make_meshworker_sweep(p.phase_space, p.discretization));
            State x(transport.layout.size()), r;
            std::fill(
              x.begin() + transport.layout.n_field_values(), x.end(), 1.);
            for (unsigned int cell = 0; cell < p.grid.cells.size(); ++cell)
              for (const std::size_t field :
                   {std::size_t(0), transport.layout.theta_normal()})
                p.grid.add_constant(1, &x[field], cell);
            transport.homogeneous_residual(x, r);
            for (const double value : r)
              ASSERT_NEAR(value, 0, 1e-12);
          }
  }

  // A mirror keeps the uniform temperature also when none of it is in theta.
  TEST(Sweep, UniformInflowIsReflectedUniformly)
  {
    for (const auto &wall :
         {diffuse_wall(), thermalizing_wall(), specular_wall()})
      {
        Problem problem = small_problem(graphene(2), square_with_hole(1e-6), 1);
        add_walls(problem, {"left", "right", "bottom", "top", "hole"}, wall);
        const DiscretizedProblem p(problem);
        FaceArray outflow = p.phase_space.face_array(p.order.n_fluxes());
        std::fill(outflow.values.begin(), outflow.values.end(), 2.5);
        const FaceArray reflected =
          p.phase_space.face_array(p.walls.inflows.size());
        p.walls.reflect(outflow, reflected);
        for (const double value : reflected.values)
          ASSERT_NEAR(value, 2.5, 1e-13);
      }
  }
} // namespace PhononGSIS::Testing
