// The response to one frequency, against independent values and closed forms.

#include <phonon_gsis/driver/time.h>

#include "program_fixture.h"
#include "support/constants.h"

namespace PhononGSIS::Testing
{
  using detail::pi;
  using Complex = std::complex<double>;

  namespace
  {
    /** Layers whose first wall oscillates by 1 K, while the other is at T0. */
    Problem
    slab(const std::vector<Box::Layer> &layers, const unsigned int cells)
    {
      Problem problem          = stack_of(layers, cells);
      problem.boundaries.walls = {{"left", isothermal_wall(301)},
                                  {"right", isothermal_wall(300)}};
      return problem;
    }

    HarmonicResults
    converged(const Problem &problem, const double frequency)
    {
      Log             silent;
      HarmonicResults results = solve_harmonic(problem, frequency, silent);
      EXPECT_TRUE(results.converged());
      EXPECT_LT(results.energy_imbalance, 1e-5);
      return results;
    }

    Complex
    flow_at(const std::string &wall,
            const Thermal     &real,
            const Thermal     &imaginary)
    {
      return {real.heat_flow.at(wall), imaginary.heat_flow.at(wall)};
    }

    Complex
    from_degrees(const double amplitude, const double phase)
    {
      return std::polar(amplitude, phase * pi / 180);
    }
  } // namespace

  using Harmonic = ProgramTest;

  // The values are those of an independent solver for layers.
  TEST_F(Harmonic, SlabsMatchAnIndependentSolver)
  {
    struct Row
    {
      Material material;
      double   first, second, frequency;
      Complex  flux, mean;
    };
    const Material light = model_material("light");
    for (const Row &row : std::vector<Row>{{light,
                                            1e-6,
                                            0,
                                            1e6,
                                            from_degrees(8.08583e7, 1.29556),
                                            from_degrees(0.499968, -0.594147)},
                                           {light,
                                            1e-6,
                                            0,
                                            1e8,
                                            from_degrees(1.88943e8, 33.3765),
                                            from_degrees(0.335649, -43.0039)},
                                           {light,
                                            1e-7,
                                            0,
                                            2e9,
                                            from_degrees(4.40557e8, 16.1177),
                                            from_degrees(0.33178, -47.084)},
                                           {light,
                                            1e-4,
                                            0,
                                            1e4,
                                            from_degrees(2.59936e6, 43.0676),
                                            from_degrees(0.458753, -19.7798)},
                                           {graphene(),
                                            5e-6,
                                            0,
                                            1e8,
                                            from_degrees(1.17211e9, 37.0216),
                                            from_degrees(0.399989, -33.9742)},
                                           {gray(1e-4, 1e-7),
                                            5e-6,
                                            0,
                                            6e7,
                                            from_degrees(2.39111e8, 1.2258),
                                            from_degrees(0.239613, -92.6504)},
                                           {light,
                                            5e-8,
                                            1e-6,
                                            1e8,
                                            from_degrees(5.73168e7, 24.7234),
                                            from_degrees(0.843996, -5.59389)}})
      {
        SCOPED_TRACE(std::abs(row.flux));
        Problem problem  = row.second > 0 ?
                             slab({{"a", row.first}, {"b", row.second}}, 16) :
                             slab({{"a", row.first}}, 16);
        problem.material = row.material;
        problem.angles   = {32, 4, AngleSettings::Quadrature::gauss};
        if (row.second > 0)
          {
            problem.regions = {{"a", model_material("heavy")}};
            problem.signal  = {"a"};
          }

        const HarmonicResults results = converged(problem, row.frequency);
        const double          area =
          row.first *
          (row.material.dimension == 2 ? row.material.thickness : 1);
        EXPECT_LT(
          std::abs(
            flow_at("left", results, results.imaginary) / area / row.flux - 1.),
          1e-3);
        EXPECT_LT(std::abs(results.complex_signal() / row.mean - 1.), 1e-3);
        EXPECT_LE(results.sweeps(), 45);
      }
  }

  // theta = sinh(k (L - x)) / sinh(k L), with k^2 = i omega C / kappa.
  TEST_F(Harmonic, CellsOfManyFreePathsCarryFouriersThermalWave)
  {
    const double length = 1e-3, kappa = 1e9 * 1e-8 / 3, frequency = 10;
    Problem      problem = slab({{"a", length}}, 10);
    problem.mesh = make_mesh(Box{2, {length, length}, {{10, 1, 1}}, simplex});
    problem.material           = gray(1e-8);
    problem.angles             = {8, 2};
    problem.fourier_comparison = true;

    const HarmonicResults results = converged(problem, frequency);
    const Complex k = std::sqrt(Complex(0, 2 * pi * frequency * 1e6 / kappa));
    const Complex flow   = kappa * k * length / std::tanh(k * length),
                  inside = std::sinh(0.67 * k * length) / std::sinh(k * length);
    EXPECT_LT(std::abs(flow_at("left", results, results.imaginary) / flow - 1.),
              1e-4);
    EXPECT_LT(
      std::abs(flow_at("left", *results.fourier, *results.imaginary_fourier) /
                 flow -
               1.),
      1e-5);
    for (const std::string field : {"temperature", "temperature_fourier"})
      {
        const auto at = [&](const std::string &name) {
          return results.fields.sample(name, {{0.33 * length, 0.4 * length}})[0]
            .value()[0];
        };
        EXPECT_LT(std::abs(from_degrees(at(field + "_amplitude"),
                                        at(field + "_phase")) -
                           inside),
                  1e-4);
      }
  }

  TEST_F(Harmonic, SecondSoundTravelsAtTheSpeedOverTheRootOfTheDimension)
  {
    for (const unsigned int dimension : {2, 3})
      {
        // A ring one wavelength long resonates: its temperature is then in
        // phase with a heating that varies along it.
        const double length    = 1e-5,
                     resonance = 1000 / std::sqrt(dimension) / length;
        Problem problem        = small_problem(
          gray(1e-3, 1e-8, dimension),
          make_mesh(Box{2, {length, length}, {{8, 1, 1}}, tensor}),
          3);
        problem.solver.tolerance    = 1e-7;
        problem.boundaries.periodic = {{"left", "right"}, {"bottom", "top"}};
        problem.signal.weight       = [=](const Vector3 &x) {
          return std::cos(2 * pi * x[0] / length);
        };
        problem.heat_generation = problem.signal.weight;
        EXPECT_GT(
          std::arg(converged(problem, 0.999 * resonance).complex_signal()), 0);
        EXPECT_LT(
          std::arg(converged(problem, 1.001 * resonance).complex_signal()), 0);
      }
  }

  TEST_F(Harmonic, CaseDNeedsFewSweepsAtAnyFrequency)
  {
    Problem problem = paper_case("D", 1e-6);
    problem.mesh    = make_mesh(Box{2, {1e-6, 1.5e-6}, {{6, 6, 1}}});
    for (const double frequency : {1e3, 1e7, 1e8, 1e9, 1e10})
      EXPECT_LE(converged(problem, frequency).sweeps(), 45) << frequency;
  }

  TEST_F(Harmonic, AFrequencyOfZeroIsTheSteadySolve)
  {
    std::vector<std::string> settings = {
      "Boundaries/Isothermal=left: T0 + 2, right: T0 - 0.5",
      "Output/Signal=top: x / 1 um",
      "Solver/Tolerance=1e-10"};
    ASSERT_EQ(run(small_case, settings), 0) << errors;
    const double flow = summary("heat_flow/left"), signal = summary("signal");

    settings.insert(
      settings.end(),
      {"Task=harmonic", "Study/Vary=Time/Frequency: 0, 1 mHz, 2 mHz"});
    ASSERT_EQ(run(small_case, settings), 0) << errors;
    const Table points = table("study.csv");
    for (const auto &point : points)
      {
        EXPECT_TRUE(is_close(
          std::stod(point.at("amplitude.heat_flow.right")), flow, 1e-8));
        EXPECT_TRUE(
          is_close(std::stod(point.at("amplitude.signal")), signal, 1e-8));
        EXPECT_NEAR(
          std::abs(std::stod(point.at("phase.heat_flow.right"))), 180, 1e-6);
      }

    // The last point starts from the one before.
    EXPECT_LT(2 * std::stod(points.at(2).at("sweeps")),
              std::stod(points.at(1).at("sweeps")));
  }

  TEST_F(Harmonic, ResumingAndOtherSolversAgree)
  {
    const auto run_with = [&](std::vector<std::string> settings) {
      settings.insert(
        settings.begin(),
        {"Task=harmonic", "Time/Frequency=300 MHz", "Solver/Tolerance=1e-10"});
      return run(small_case, settings);
    };
    ASSERT_EQ(run_with({}), 0) << errors;
    const double phase = summary("phase/heat_flow/left");
    for (const char *const setting : {"Solver/Trace solver=trilinos",
                                      "Solver/Sweep=meshworker",
                                      "--resume"})
      {
        ASSERT_EQ(run_with({"Solver/Maximum sweeps=9"}), 2);
        EXPECT_TRUE(is_refused(run_with({"Time/Frequency=1 GHz", "--resume"}),
                               {"another problem"}));
        EXPECT_TRUE(is_refused(run_with({"Task=solve", "--resume"}),
                               {"another problem"}));
        ASSERT_EQ(run_with({setting}), 0) << errors;
        EXPECT_NEAR(summary("phase/heat_flow/left"), phase, 1e-6);
      }

    for (const auto &[setting, part] :
         {std::pair{"Time/Frequency=", "needs a frequency"},
          {"Time/Frequency=-1", "out of range"},
          {"Source/Heat generation=1e15 * sin(1e9 * t)", "give the amplitude"},
          {"Solver/Scheme=cis", "gsis-gmres"},
          {"Solver/Trace solver=amg", "direct"},
          {"Discretization/Check accuracy=true", "Task = solve only"},
          {"Output/Signal=middle", "The places are"},
          {"Output/Signal=sample: 0", "comes to nothing"}})
      EXPECT_TRUE(is_refused(run_with({setting}), {part})) << setting;
  }
} // namespace PhononGSIS::Testing
