#include <phonon_gsis/driver/time.h>

#include "materials/bulk_tensors.h"
#include "materials/medium.h"
#include "model_crystal.h"
#include "support.h"

namespace PhononGSIS::Testing
{
  using namespace detail;

  namespace
  {
    Material
    model_crystal(const double shear = 0, const unsigned int bands = 5)
    {
      return make_material(model_phonons(shear), bands);
    }

    /** The crystal, turned with a mesh by an @p angle about z. */
    Material
    turned_about_z(const Material &material, const double angle)
    {
      return turned(material,
                    {std::cos(angle), -std::sin(angle), 0},
                    {std::sin(angle), std::cos(angle), 0});
    }

    Mesh
    squeezed(Mesh mesh, const Vector3 &factors)
    {
      for (Vector3 &vertex : mesh.vertices)
        for (unsigned int d = 0; d < 3; ++d)
          vertex[d] /= factors[d];
      return mesh;
    }

    /** Hot and cold ends, a rough bottom and a mirror on top. */
    Problem
    channel(const Material    &material,
            const Mesh        &mesh,
            const unsigned int degree = 2)
    {
      Problem problem = small_problem(material, mesh, degree);
      add_hot_and_cold_ends(problem);
      add_walls(problem, {"bottom"}, diffuse_wall());
      add_walls(problem, {"top"}, specular_wall());
      if (mesh.dimension == 3)
        add_walls(problem, {"front", "back"}, thermalizing_wall());
      return problem;
    }

    Results
    solved(const Problem &problem)
    {
      Results results = solve(problem);
      EXPECT_TRUE(results.converged());
      return results;
    }

    /** A cell that is periodic both ways, with a drop along x. */
    Problem
    periodic_cell(const Material &material, const unsigned int dimension)
    {
      Problem problem =
        small_problem(material, cube(dimension, 1e-6, 1, tensor), 1);
      problem.boundaries.periodic = {{"left", "right", 1}, {"bottom", "top"}};
      if (dimension == 3)
        problem.boundaries.periodic.push_back({"front", "back"});
      return problem;
    }

    /** A crystal on the left, and any material on the right. */
    Problem
    bicrystal(const Material &first, const Material &second)
    {
      Mesh mesh = cube(2, 2e-7, 4, simplex);
      add_region(mesh, "first", [](const Vector3 &x) {
        return x[0] + 0.2 * x[1] < 1.2e-7;
      });
      Problem problem = small_problem(second, mesh);
      problem.regions = {{"first", first}};
      return problem;
    }
  } // namespace

  TEST(Crystals, MergingKeepsTheHeatCapacityAndTheTensors)
  {
    const std::vector<Phonon> phonons = model_phonons(0.4);
    for (const auto &[dimension, directions, levels, bands] :
         {std::tuple{2U, 8U, 2U, 1U},
          {2, 30, 3, 7},
          {3, 8, 1, 2},
          {3, 16, 4, 12}})
      {
        const Material material =
          dimension == 2 ?
            turned_about_z(make_material(phonons, bands), 0.4) :
            turned(make_material(phonons, bands), {1, 2, 3}, {3, 0, -1});
        const Medium        medium(material,
                            make_directions({directions, levels}, 3, dimension),
                            dimension);
        std::vector<Phonon> merged;
        for (unsigned int j = 0; j < medium.directions.size(); ++j)
          for (unsigned int m = 0; m < medium.modes.size(); ++m)
            {
              const Mode &mode = medium.along(j).modes[m];
              merged.push_back(
                {medium.directions[j].weight * mode.heat_capacity,
                 mode.velocity * medium.directions[j].s,
                 mode.slowness * medium.drift_axis(j, m),
                 mode.resistive_rate,
                 mode.normal_rate});
            }
        BulkTensors wanted(phonons);
        wanted.transform(to_mesh_frame(material));
        const BulkTensors found(merged);
        for (const auto member :
             {&BulkTensors::kappa, &BulkTensors::b, &BulkTensors::gamma})
          EXPECT_LT(
            mapped(projection(dimension), found.*member - wanted.*member)
              .norm(),
            1e-10 * (wanted.*member).norm());
        EXPECT_TRUE(is_close(medium.total_capacity, 1e6, 1e-12));
      }
  }

  // With a uniform gradient the solution is the bulk one, and the flux leaves the gradient's direction.
  TEST(Crystals, PeriodicCellHasTheBulkTensor)
  {
    for (const unsigned int dimension : {2, 3})
      {
        const Material material =
          dimension == 2 ? turned_about_z(model_crystal(0.4), 0.5) :
                           turned(model_crystal(0.4), {1, 2, 3}, {3, 0, -1});
        const Results results = solved(periodic_cell(material, dimension));
        const Vector3 kappa   = conductivity_tensor(material)[0];
        const Vector3 flux =
          results.fields
            .sample("heat_flux", {{3e-7, 4e-7, dimension == 3 ? 5e-7 : 0}})[0]
            .value();
        EXPECT_LT(norm(1e-6 * flux - kappa), 1e-8 * norm(kappa));
        EXPECT_GT(std::abs(kappa[1]), 0.05 * kappa[0]);
        EXPECT_TRUE(is_close(
          results.kappa_effective.value(), results.kappa_bulk.value(), 1e-8));
      }
  }

  // Stretching leaves the equation as it is, and multiplies volumes and heat flows by the factors.
  TEST(Crystals, EllipsoidIsIsotropicOnAStretchedMesh)
  {
    const Vector3 factors(1, 0.2, 0.5);
    for (const Material &material :
         {gray(1e-7), gray(1e-6, 3e-8), model_material("light"), graphene(2)})
      for (const Mesh &mesh :
           {jiggled(cube(2, 3e-7, 4, simplex), 1e-8), cube(3, 3e-7, 2, tensor)})
        if (mesh.dimension <= material.dimension &&
            (mesh.dimension == 2 || material.modes.size() == 1))
          {
            const Results crystal =
              solved(channel(stretched(material, factors), mesh));
            const Results plain =
              solved(channel(material, squeezed(mesh, factors)));
            EXPECT_TRUE(is_close(crystal.heat_flow.at("left"),
                                 plain.heat_flow.at("left") * factors[1] *
                                   (mesh.dimension == 3 ? factors[2] : 1),
                                 1e-8));
            const Vector3 x(5e-8, 4e-8, mesh.dimension == 3 ? 1e-7 : 0);
            EXPECT_NEAR(
              crystal.fields.sample("temperature", {x})[0].value()[0],
              plain.fields
                .sample("temperature",
                        {{x[0], x[1] / factors[1], x[2] / factors[2]}})[0]
                .value()[0],
              1e-8);
          }
  }

  TEST(Crystals, EllipsoidsKeepThatWithCurvedMirrorsInterfacesAndWaves)
  {
    const Vector3 factors(1, 0.3, 2);
    const auto    problem_with = [&](const bool is_crystal) {
      const auto material = [&](const Material &plain) {
        return is_crystal ? stretched(plain, factors) : plain;
      };
      Mesh mesh = square_with_hole(2e-7);
      add_region(mesh, "first", [](const Vector3 &x) { return x[0] < 3e-8; });
      Problem problem = channel(material(gray(1e-6, 3e-8)),
                                is_crystal ? mesh : squeezed(mesh, factors),
                                1);
      problem.regions = {{"first", material(model_material("light"))}};
      add_walls(problem, {"hole"}, partly_specular_wall(0.7));
      return problem;
    };
    Log                   log;
    const HarmonicResults crystal =
                            solve_harmonic(problem_with(true), 1e8, log),
                          plain = solve_harmonic(problem_with(false), 1e8, log);
    ASSERT_TRUE(crystal.converged() && plain.converged());
    EXPECT_TRUE(is_close(crystal.heat_flow.at("left"),
                         factors[1] * plain.heat_flow.at("left"),
                         1e-7));
    EXPECT_TRUE(is_close(crystal.imaginary.heat_flow.at("left"),
                         factors[1] * plain.imaginary.heat_flow.at("left"),
                         1e-7));
  }

  TEST(Crystals, TurningCrystalAndMeshTogetherChangesNothing)
  {
    for (const Material &material :
         {model_crystal(), stretched(gray(1e-6, 3e-8), {1, 0.3, 0.6})})
      {
        const Mesh mesh  = jiggled(cube(2, 3e-7, 3, simplex), 1e-8),
                   block = cube(3, 3e-7, 2, tensor);
        EXPECT_TRUE(
          is_close(solved(channel(turned_about_z(material, 0.7),
                                  rotated(mesh, {0, 0, 1}, 0.7)))
                     .heat_flow.at("left"),
                   solved(channel(material, mesh)).heat_flow.at("left"),
                   1e-8));

        // A third of a turn about the diagonal takes x to y, and z to x.
        EXPECT_TRUE(
          is_close(solved(channel(turned(material, {0, 0, 1}, {1, 0, 0}),
                                  rotated(block,
                                          normalized({1, 1, 1}),
                                          2 * std::acos(-1.) / 3),
                                  1))
                     .heat_flow.at("left"),
                   solved(channel(material, block, 1)).heat_flow.at("left"),
                   1e-8));
      }
  }

  // Between insulated sides no heat flows across, so a long strip conducts as 1 / (kappa^-1)_xx.
  TEST(Crystals, ThickSampleFollowsFouriersLawWithATiltedTensor)
  {
    const Material material = turned_about_z(model_crystal(0.4), 0.5);
    const auto     kappa    = conductivity_tensor(material);
    Problem        strip = small_problem(material, cube(2, 1e-2, 2, tensor), 3);
    strip.solver.tolerance    = 1e-8;
    strip.fourier_comparison  = true;
    strip.boundaries.periodic = {{"left", "right", 1}};
    add_walls(strip, {"bottom", "top"}, diffuse_wall());
    const Results results = solved(strip);
    const double  exact = kappa[0][0] - kappa[0][1] * kappa[0][1] / kappa[1][1];
    EXPECT_TRUE(
      is_close(results.fourier.value().kappa_effective.value(), exact, 1e-9));
    EXPECT_TRUE(is_close(results.kappa_effective.value(), exact, 1e-3));

    // T = T0 + (kappa_xy x^2 - kappa_xx x y) / (kappa_xx L^2) solves Fourier's equation.
    const auto temperature = [&](const Vector3 &x) {
      return 300 + 1e4 * (kappa[0][1] / kappa[0][0] * x[0] - x[1]) * x[0];
    };
    Problem square = small_problem(material, cube(2, 1e-2, 4, simplex), 3);
    square.solver.tolerance = 1e-8;
    add_walls(
      square, {"left", "right", "bottom", "top"}, isothermal_wall(temperature));
    const Results inside = solved(square);
    EXPECT_NEAR(
      inside.fields.sample("temperature", {{4e-3, 6e-3}})[0].value()[0],
      temperature({4e-3, 6e-3}),
      1e-4);
    EXPECT_LE(inside.sweeps(), 30U);
  }

  TEST(Crystals, WallsAndInterfacesConserveEnergyAndAreReciprocal)
  {
    const Material crystal = make_material(model_phonons(), 8, true);
    for (const Material &other :
         {model_material("light"), turned(crystal, {0, 0, 1}, {1, 0, 0})})
      {
        const auto with_warm = [&](const std::vector<double> &rises) {
          Problem problem = bicrystal(crystal, other);
          for (const auto &[wall, rise] : {std::pair{"left", rises[0]},
                                           {"right", rises[1]},
                                           {"bottom", rises[2]}})
            add_walls(problem, {wall}, isothermal_wall(300 + rise));
          add_walls(problem, {"top"}, rough_wall(1e-10));
          return problem;
        };
        const Results from_left  = solved(with_warm({1, 0, 0})),
                      from_right = solved(with_warm({0, 1, 0}));
        EXPECT_LT(std::abs(from_left.energy_imbalance), 1e-9);
        EXPECT_TRUE(is_close(from_left.heat_flow.at("right"),
                             from_right.heat_flow.at("left"),
                             1e-8));

        // In a step of time nothing takes the uniform temperature out beforehand.
        Log                    log;
        const TransientResults uniform =
          solve_transient(with_warm({1, 1, 1}),
                          {1e-10, 1, [](const Vector3 &) { return 301; }},
                          {},
                          log);
        EXPECT_NEAR(uniform.temperature.min, 301, 1e-6);
        EXPECT_NEAR(uniform.temperature.max, 301, 1e-6);
      }
  }

  TEST(Crystals, FastSweepIsTheMeshWorkerSweep)
  {
    for (const auto &[first, second] :
         {std::pair{turned_about_z(model_crystal(0.4, 9), 0.3),
                    gray(1e-7, 1e-7)},
          {stretched(gray(1e-6, 3e-8), {1, 0.3, 1}),
           turned_about_z(model_crystal(0.4, 2), 1)}})
      for (const double frequency : {0., 1e9})
        {
          Problem problem         = bicrystal(first, second);
          problem.degree          = 1;
          problem.heat_generation = [](const Vector3 &x) {
            return 1e22 * x[1];
          };
          problem.solver.maximum_sweeps = 4;
          add_hot_and_cold_ends(problem);
          add_walls(problem, {"bottom", "top"}, diffuse_wall());
          Log           log;
          const Results fast   = solve_harmonic(problem, frequency, log);
          problem.solver.sweep = SweepMethod::meshworker;
          EXPECT_LT(largest_difference(fast,
                                       solve_harmonic(problem, frequency, log),
                                       "temperature",
                                       random_points(problem.mesh, 20)),
                    1e-9);
        }
  }

  TEST(Crystals, MirrorIsAPlaneOfSymmetry)
  {
    Problem half = channel(model_crystal(), cube(2, 2e-7, 2, tensor));
    Box     box;
    box.size      = {2e-7, 4e-7};
    box.cells     = {{2, 4, 1}};
    box.cell_type = tensor;
    Problem whole = small_problem(half.material, make_mesh(box));
    add_hot_and_cold_ends(whole);
    add_walls(whole, {"bottom", "top"}, diffuse_wall());
    EXPECT_TRUE(is_close(2 * solved(half).heat_flow.at("left"),
                         solved(whole).heat_flow.at("left"),
                         1e-8));

    // The diagonal of a square crystal is a mirror too. A film between two such planes is infinite.
    Problem film = periodic_cell(
      turned(
        make_material(model_phonons(0, {1, 1, 0.1}), 5), {1, 1, 0}, {-1, 1, 0}),
      2);
    film.boundaries.periodic.pop_back();
    add_walls(film, {"bottom", "top"}, specular_wall());
    const Results results = solved(film);
    EXPECT_TRUE(is_close(
      results.kappa_effective.value(), results.kappa_bulk.value(), 1e-6));
  }

  TEST(Crystals, WhatIsNoSymmetryIsRefused)
  {
    const auto error_with = [](const Material &material) {
      return input_error_of(
        [&] { solve(channel(material, cube(2, 1e-7, 1, tensor))); });
    };
    EXPECT_TRUE(
      mentions(error_with(model_crystal(0.4)), {"(0, 1)", "no mirror plane"}));

    // This one conducts alike in all directions of the plane.
    EXPECT_TRUE(mentions(error_with(turned_about_z(
                           make_material(model_phonons(0, {1, 1, 1}), 5), 0.4)),
                         {"no mirror plane"}));
    EXPECT_TRUE(
      mentions(error_with(turned(model_crystal(0.4), {1, 0, 0}, {0, 0, 1})),
               {"2D mesh is no mirror plane", "3D mesh"}));
    EXPECT_TRUE(
      mentions(error_with(turned(
                 stretched(gray(1e-7), {1, 1, 0.5}), {1, 0, 1}, {0, 1, 0})),
               {"2D mesh is no mirror plane"}));
    EXPECT_TRUE(
      mentions(error_with(turned(
                 stretched(graphene(2), {1, 0.5, 1}), {1, 0, 0}, {0, 0, 1})),
               {"sheet does not lie"}));
    EXPECT_TRUE(mentions(input_error_of([] {
                           turned(model_crystal(), {1, 0, 0}, {1, 1, 0});
                         }),
                         {"right angles"}));
  }
} // namespace PhononGSIS::Testing
