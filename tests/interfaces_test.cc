// Interfaces, losses and partly specular walls, against independent values and
// closed forms.

#include "support.h"
#include "support/constants.h"

#include <fstream>

namespace PhononGSIS::Testing
{
  using detail::pi;

  namespace
  {
    Results
    converged(const Problem &problem)
    {
      Results results = solve(problem);
      EXPECT_TRUE(results.converged());
      return results;
    }

    /** The heat flux through a stack, in W/m^2. */
    double
    flux_through(const Problem &problem, const Thermal &results)
    {
      return results.heat_flow.at("left") / problem.mesh.bounding_box()[1][1] /
             (problem.material.dimension == 2 ? problem.material.thickness : 1);
    }

    /** A gray material of this conductivity and free path. */
    Material
    conductor(const double kappa, const double path)
    {
      Material material               = gray(path);
      material.modes[0].heat_capacity = 3 * kappa / (1000 * path);
      return material;
    }

  } // namespace

  // The values are those of an independent solver for layers.
  TEST(Interfaces, TwoLayersMatchAnIndependentSolver)
  {
    struct Row
    {
      bool   is_graphene;
      double first, second, conductance, flux, mean_first, mean_second;
    };
    for (const Row &row : std::vector<Row>{
           {false, 1e-8, 1e-8, 0, 5.7101e7, 0.384716, -0.475059},
           {false, 1e-7, 1e-7, 0, 4.65148e7, 0.310431, -0.459315},
           {false, 1e-6, 1e-6, 0, 1.94916e7, 0.192069, -0.398415},
           {false, 1e-4, 1e-4, 0, 381860, 0.138339, -0.363561},
           {false, 2e-8, 1e-6, 0, 4.12128e7, 0.407404, -0.27702},
           {false, 1e-7, 1e-7, 1e8, 5.38742e7, 0.292128, -0.404669},
           {false, 1e-5, 1e-5, 2e7, 2.95515e6, 0.189534, -0.380363},
           {true, 1e-6, 1e-6, 5e9, 8.17546e8, 0.244505, -0.244505},
           {true, 2e-7, 1e-5, 5e9, 2.8297e8, 0.452987, -0.0432098}})
      {
        SCOPED_TRACE(row.flux);
        Problem problem = stack_of({{"a", row.first}, {"b", row.second}}, 20);
        if (row.is_graphene)
          problem.material = graphene();
        else
          problem.regions = {{"a", model_material("heavy")},
                             {"b", model_material("light")}};
        if (row.conductance > 0)
          problem.interfaces = {
            {"a", "b", conductance_interface(row.conductance)}};

        const Results results = converged(problem);
        EXPECT_TRUE(is_close(flux_through(problem, results), row.flux, 1e-4));
        EXPECT_TRUE(is_close(results.interfaces.at("a -> b").heat_flow,
                             results.heat_flow.at("left"),
                             1e-6));
        EXPECT_NEAR(
          results.region_temperature.at("a").mean - 300, row.mean_first, 1e-4);
        EXPECT_NEAR(
          results.region_temperature.at("b").mean - 300, row.mean_second, 1e-4);
        EXPECT_LE(results.sweeps(), 40);
      }
  }

  // Ran and others, J. Comput. Phys. 399, 108920 (2019), as GiftBTE ships them.
  TEST(Interfaces, GermaniumOnSiliconMatchesThePublishedProfiles)
  {
    const auto folder = public_data("giftbte");
    if (!folder)
      GTEST_SKIP() << "PHONON_GSIS_DATA has no giftbte/";

    // Row i of both tables is the same frequency, and rows of ones are padding.
    const auto read = [&](const std::string &name) {
      Material      material;
      std::ifstream file(*folder / name);
      double        row = 0;
      for (std::string line; std::getline(file, line); ++row)
        if (double v = 0, tau = 0, C = 0;
            std::istringstream(line) >> v >> tau >> C && tau != 1)
          material.modes.push_back(
            {C, v, 1 / v, 1 / tau, 0, 0, "", row, row + 1});
      return material;
    };
    for (const auto &[nanometres, flux] :
         {std::pair{20, 5.92632e7}, {50, 5.63328e7}})
      {
        Problem problem = stack_of(
          {{"Ge", nanometres * 0.5e-9}, {"Si", nanometres * 0.5e-9}}, 8);
        problem.regions       = {{"Ge", read("Ge_ran.dat")},
                                 {"Si", read("Si_ran.dat")}};
        problem.degree        = 2;
        const Results results = converged(problem);
        EXPECT_TRUE(is_close(flux_through(problem, results), flux, 1e-4));

        std::ifstream profile(
          *folder / ("Tempcell_ref_" + std::to_string(nanometres) + ".dat"));
        unsigned int n_points = 0;
        for (double x = 0, y = 0, z = 0, rise = 0;
             profile >> x >> y >> z >> rise;
             ++n_points)
          EXPECT_NEAR(
            results.fields.sample("temperature_resistive", {{x, 1e-9}})[0]
                .value()[0] -
              299.5,
            rise,
            2e-3);
        EXPECT_GE(n_points, 20);
      }
  }

  TEST(Interfaces, ATransparentOneWithinOneMaterialChangesNothing)
  {
    for (const unsigned int dimension : {2, 3})
      {
        Material material  = graphene(2);
        material.dimension = dimension;
        Problem problem    = small_problem(
          material,
          jiggled(cube(dimension, 1e-6, dimension == 2 ? 5 : 3, simplex), 4e-8),
          4 - dimension);
        problem.boundaries.periodic = {{"left", "right", 1}};
        add_walls(problem,
                  dimension == 2 ?
                    std::vector<std::string>{"bottom", "top"} :
                    std::vector<std::string>{"bottom", "top", "back", "front"},
                  diffuse_wall());
        const Results whole = converged(problem);

        add_region(problem.mesh, "corner", [](const Vector3 &x) {
          return x[0] + x[1] < 0.8e-6;
        });
        problem.regions = {{"corner", material}};
        add_region(problem.mesh, "rest", [](const Vector3 &x) {
          return x[0] + x[1] >= 0.8e-6;
        });
        problem.interfaces    = {{"corner", "rest", transparent_interface()}};
        const Results divided = converged(problem);
        EXPECT_TRUE(is_close(divided.kappa_effective.value(),
                             whole.kappa_effective.value(),
                             1e-8));
        EXPECT_LT(
          largest_difference(
            divided, whole, "temperature", random_points(problem.mesh, 30)),
          1e-8);
        EXPECT_NEAR(divided.interfaces.at("corner -> rest").heat_flow,
                    0,
                    1e-8 * whole.heat_flow.at("left"));
      }
  }

  TEST(Interfaces, ThickLayersAreResistancesInSeries)
  {
    Problem problem    = stack_of({{"a", 1e-4}, {"b", 2e-4}, {"c", 1e-4}}, 4);
    problem.regions    = {{"a", conductor(100, 2e-9)},
                          {"b", conductor(30, 1e-9)},
                          {"c", conductor(5, 1e-9)}};
    problem.interfaces = {{"a", "b", conductance_interface(1e6)},
                          {"c", "b", conductance_interface(3e5)}};
    problem.boundaries.walls[1].condition =
      heat_transfer_wall([](const Vector3 &) { return 2e5; });
    problem.fourier_comparison = true;

    const double flux =
      0.5 / (1e-6 + 1e-6 + 2e-4 / 30 + 1 / 3e5 + 2e-5 + 1 / 2e5);
    const Results results = converged(problem);
    for (const auto &[thermal, tolerance] :
         {std::pair<Thermal, double>{results, 1e-4},
          {results.fourier.value(), 1e-8}})
      {
        EXPECT_TRUE(is_close(flux_through(problem, thermal), flux, tolerance));
        EXPECT_TRUE(
          is_close(thermal.heat_flow.at("right"), -flux * 1e-4, tolerance));
        EXPECT_TRUE(is_close(thermal.interfaces.at("c -> b").temperature_jump,
                             -flux / 3e5,
                             5 * tolerance));
        EXPECT_TRUE(
          is_close(thermal.interfaces.at("a -> b").conductance.value(),
                   1e6,
                   5 * tolerance));
        EXPECT_TRUE(is_close(thermal.boundary_temperature.at("right") - 300,
                             flux / 2e5,
                             5 * tolerance));
      }
  }

  // Hasselman and Johnson, J. Compos. Mater. 21, 508 (1987): a cylinder acts as
  // one of the conductivity 1 / (1 / kappa + 1 / (G radius)) without a
  // resistance.
  TEST(Interfaces, AThickInclusionFollowsMaxwell)
  {
    // The rings of cells around the centre are bent into circles.
    const double  size = 1e-4, radius = size / 6;
    Mesh          mesh = cube(2, size, 24, simplex);
    const Vector3 middle(size / 2, size / 2);
    const auto    ring = [&](const Vector3 &x) {
      return std::max(std::abs(x[0] - middle[0]), std::abs(x[1] - middle[1]));
    };
    add_region(
      mesh, "inclusion", [&](const Vector3 &x) { return ring(x) < radius; });
    add_region(
      mesh, "matrix", [&](const Vector3 &x) { return ring(x) > radius; });
    for (Vector3 &x : mesh.vertices)
      if (const double r = ring(x),
          roundness      = std::min((size / 2 - r) / (size / 2 - radius), 1.);
          r > 1e-9 * size && roundness > 1e-9)
        x =
          middle + (1 + roundness * (r / norm(x - middle) - 1)) * (x - middle);

    Problem problem             = small_problem(conductor(10, 1e-9), mesh);
    problem.solver.tolerance    = 1e-8;
    problem.boundaries.periodic = {{"left", "right", 1}, {"bottom", "top"}};
    problem.regions             = {{"inclusion", conductor(80, 1e-9)}};
    for (const double conductance : {1e5, 1e7})
      {
        problem.interfaces = {
          {"inclusion", "matrix", conductance_interface(conductance)}};
        const double inner = 1 / (1. / 80 + 1 / (conductance * radius));
        const double share =
          pi * radius * radius / (size * size) * (inner - 10) / (inner + 10);
        EXPECT_TRUE(is_close(converged(problem).kappa_effective.value() - 10,
                             10 * (1 + share) / (1 - share) - 10,
                             0.015));
      }
  }

  TEST(Interfaces, ATransmissionIsTheShareOfTheFirstSideThatPasses)
  {
    // Without scattering the flux is t. Each side has one mode, and they
    // overlap from 2e13 to 4e13 rad/s.
    Problem  problem = stack_of({{"a", 1e-8}, {"b", 1e-8}}, 1);
    Material first = gray(infinite), second = first;
    first.modes[0].frequency_high  = 4e13;
    second.modes[0].frequency_low  = 2e13;
    second.modes[0].frequency_high = 5e13;
    problem.regions                = {{"a", first}, {"b", second}};
    const double ballistic         = 1e9 / 4;

    problem.interfaces = {
      {"a", "b", transmission_interface([](const double omega) {
         return omega < 2e13 ? 0 : omega / 1e14;
       })}};
    Log log;
    EXPECT_TRUE(is_close(
      flux_through(problem, solve(problem, log)), 0.3 * ballistic / 2, 1e-5));
    EXPECT_TRUE(log.warnings().empty());

    problem.interfaces = {
      {"b", "a", transmission_interface([](double) { return 1.; })}};
    EXPECT_TRUE(is_close(
      flux_through(problem, solve(problem, log)), ballistic / 2, 1e-5));
    EXPECT_TRUE(mentions(log.text(), {"caps the transmission", "50%"}));
  }

  TEST(Interfaces, OneThatIsClosedLeavesAPartWithoutATemperature)
  {
    Problem problem    = stack_of({{"a", 1e-7}, {"b", 1e-7}, {"a", 1e-7}}, 2);
    problem.material   = gray(1e-7);
    problem.interfaces = {{"a", "b", conductance_interface(0)}};
    problem.fourier_comparison = true;
    const Results results      = converged(problem);
    EXPECT_NEAR(flux_through(problem, results), 0, 1e-7 * 2.5e8);
    EXPECT_NEAR(results.region_temperature.at("b").max, 300, 1e-9);
    EXPECT_NEAR(results.fourier->region_temperature.at("a").max, 300.5, 1e-9);

    problem.regions = {{"b", gray(1e-7), [](const Vector3 &) { return 1e15; }}};
    EXPECT_TRUE(
      mentions(input_error_of([&] { solve(problem); }), {"no steady state"}));
  }

  TEST(Interfaces, StacksNeedFewSweeps)
  {
    const auto sweeps = [](const std::vector<Box::Layer> &layers,
                           const Material                &first,
                           const Material                &second) {
      Problem problem = stack_of(layers, layers.size() > 2 ? 3 : 12);
      problem.angles  = {16, 2};
      problem.degree  = 2;
      problem.regions = {{"a", first}, {"b", second}};
      return converged(problem).sweeps();
    };
    const Material light = model_material("light"),
                   heavy = model_material("heavy");
    for (const double size : {1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3})
      {
        SCOPED_TRACE(size);
        EXPECT_LE(sweeps({{"a", size / 2}, {"b", size / 2}}, heavy, light), 40);
        EXPECT_LE(sweeps({{"a", size / 2}, {"b", size / 2}},
                         conductor(0.15, 4e-10),
                         light),
                  40);

        std::vector<Box::Layer> superlattice;
        for (unsigned int layer = 0; layer < 40; ++layer)
          superlattice.push_back({layer % 2 == 0 ? "a" : "b", size / 4});
        EXPECT_LE(sweeps(superlattice, heavy, light), 40);
      }
  }

  // The fin equation has the decay length sqrt(kappa thickness / G).
  TEST(Losses, SupportedGrapheneDecaysOverTheFinLength)
  {
    Problem problem = stack_of({{"sheet", 0.1}}, 40);
    problem.mesh = make_mesh(Box{2, {0.1, 0.1}, {{40, 1, 1}}, tensor, {2, 0}});
    problem.material                      = graphene(4);
    problem.angles                        = {8, 1};
    problem.substrate_conductance         = 0.01;
    problem.fourier_comparison            = true;
    problem.boundaries.walls[1].condition = diffuse_wall();

    const Results results = converged(problem);
    const double  length =
      std::sqrt(results.kappa_bulk.value() * problem.material.thickness / 0.01);
    for (const auto &[field, tolerance] :
         {std::pair{"temperature", 2e-3}, {"temperature_fourier", 1e-4}})
      {
        const auto values =
          results.fields.sample(field, {{length, 0.05}, {2 * length, 0.05}});
        EXPECT_TRUE(is_close(values[1].value()[0] - 300,
                             (values[0].value()[0] - 300) / std::exp(1),
                             tolerance));
      }
    EXPECT_TRUE(is_close(results.substrate_heat_flow.value(),
                         -results.heat_flow.at("left"),
                         1e-6));
    EXPECT_LE(results.sweeps(), 40);
  }

  TEST(Losses, PartlySpecularFilmsFollowFuchsAndSondheimer)
  {
    Problem problem = small_problem(
      gray(1e-6),
      make_mesh(Box{2, {1e-6, 3e-7}, {{1, 16, 1}}, tensor, {0, 3}}),
      3);
    problem.material.modes[0].frequency = 1e12;
    problem.angles              = {64, 6, AngleSettings::Quadrature::gauss};
    problem.solver.tolerance    = 1e-7;
    problem.boundaries.periodic = {{"left", "right", 1}};

    // The wave number is 1 / nm. Soffer, J. Appl. Phys. 38, 1710 (1967), lets p
    // depend on the angle.
    for (const auto &[wall, share] : std::vector<
           std::pair<BoundaryConditionPointer, std::function<double(double)>>>{
           {partly_specular_wall(0), [](double) { return 0; }},
           {partly_specular_wall(0.7), [](double) { return 0.7; }},
           {rough_wall(1e-9),
            [](const double mu) { return std::exp(-4 * mu * mu); }}})
      {
        const unsigned int n        = 10000;
        double             integral = 0;
        for (unsigned int i = 0; i < n; ++i)
          {
            const double mu = (i + 0.5) / n, survival = std::exp(-0.3 / mu),
                         p = share(mu);
            integral += (1 - p) * (mu - mu * mu * mu) * (1 - survival) /
                        (1 - p * survival) / n;
          }
        problem.boundaries.walls = {{"bottom", wall}, {"top", wall}};
        const Results results    = converged(problem);
        EXPECT_TRUE(
          is_close(results.kappa_effective.value(),
                   results.kappa_bulk.value() * (1 - 1.5 / 0.3 * integral),
                   1e-3));
      }
  }
} // namespace PhononGSIS::Testing
