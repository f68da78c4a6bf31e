// Steps in time, against independent values and closed forms.

#include <phonon_gsis/driver/time.h>

#include "process.h"
#include "support/constants.h"

#include <csignal>

namespace PhononGSIS::Testing
{
  using detail::pi;

  namespace
  {
    /** The results at 0 and at each output. */
    std::vector<TransientResults>
    course_of(const Problem &problem, const TimeSettings &settings)
    {
      Log                           silent;
      std::vector<TransientResults> course;
      EXPECT_EQ(solve_transient(
                  problem,
                  settings,
                  [&](const TransientResults &now) { course.push_back(now); },
                  silent)
                  .failure,
                "");
      return course;
    }

    /** The amplitudes of a grating that starts at 1, and the run's last results. */
    std::pair<std::vector<double>, TransientResults>
    decay_of(const Material      &material,
             const double         period,
             TimeSettings         settings,
             const AngleSettings &angles)
    {
      Problem problem;
      problem.material = material;
      problem.mesh   = make_mesh(Box{2, {period, period}, {{8, 1, 1}}, tensor});
      problem.angles = angles;
      problem.boundaries.periodic = {{"left", "right"}, {"bottom", "top"}};
      problem.signal.weight       = [=](const Vector3 &x) {
        return std::cos(2 * pi * x[0] / period);
      };
      settings.initial_temperature = [&](const Vector3 &x) {
        return material.reference_temperature + problem.signal.weight(x);
      };

      const std::vector<TransientResults> course = course_of(problem, settings);
      std::vector<double>                 amplitudes;
      amplitudes.reserve(course.size());
      for (const TransientResults &now : course)
        amplitudes.push_back(now.signal.value() / (pi / 4));
      return {amplitudes, course.back()};
    }

    class Transient : public ProcessTest
    {
    protected:
      const std::string timed =
        small_case + "set Task = transient\nsubsection Time\n set End = 2 ns\n "
                     "set Outputs = 4\nend\n";

      double
      last(const std::string &column) const
      {
        return std::stod(table("history.csv").back().at(column));
      }
    };
  } // namespace

  // The values are those of an independent solver in Fourier space.
  TEST_F(Transient, GratingsMatchAnIndependentSolver)
  {
    struct Row
    {
      Material              material;
      double                period, end;
      std::array<double, 5> amplitudes;
    };
    for (const Row &row : std::vector<Row>{
           {gray(1e-6),
            6e-6,
            8e-9,
            {{0.871678, 0.646094, 0.446954, 0.202746, 0.0618281}}},
           {gray(1e-4, 1e-7),
            1e-5,
            3.2e-8,
            {{0.141473, -0.888822, -0.33386, 0.47755, 0.398387}}},
           {model_material("light"),
            1e-6,
            1.6e-9,
            {{0.647891, 0.410305, 0.259788, 0.104263, 0.0265029}}},
           {model_material("light"),
            2e-5,
            4e-7,
            {{0.534303, 0.285237, 0.152274, 0.0433973, 0.00660266}}},
           {graphene(),
            1e-5,
            4e-9,
            {{0.59107, 0.335775, 0.190413, 0.0612012, 0.0111571}}},
           {graphene(8, 100),
            5e-6,
            1.6e-9,
            {{0.313514, -0.0109331, -0.226724, -0.0987294, 0.0368992}}}})
      {
        SCOPED_TRACE(row.amplitudes[0]);
        const auto [amplitudes, results] =
          decay_of(row.material, row.period, {row.end}, {32, 4});
        for (unsigned int i = 0; i < 5; ++i)
          EXPECT_NEAR(amplitudes.at(std::array<int, 5>{{5, 10, 15, 25, 40}}[i]),
                      row.amplitudes[i],
                      1e-3);
        EXPECT_LE(results.sweeps(), 1500);
      }
  }

  // Without scattering, each direction carries the grating along unchanged.
  TEST_F(Transient, TheOrderIsFive)
  {
    const auto error = [](const unsigned int n_steps) {
      Problem problem =
        small_problem(gray(infinite, infinite, 2),
                      make_mesh(Box{2, {1e-6, 1e-6}, {{8, 1, 1}}, tensor}),
                      4);
      problem.angles              = {4};
      problem.boundaries.periodic = {{"left", "right"}, {"bottom", "top"}};
      const auto wave             = [](const Vector3 &x) {
        return std::cos(2 * pi * x[0] / 1e-6);
      };
      problem.signal.weight = wave;

      const auto course =
        course_of(problem,
                  {0.7e-9,
                   n_steps,
                   [&](const Vector3 &x) { return 300 + wave(x); },
                   0.1});
      EXPECT_EQ(course.back().steps, n_steps);
      return std::abs(course.back().signal.value() / course[0].signal.value() -
                      std::cos(2 * pi * 0.7 / std::sqrt(2)));
    };
    EXPECT_NEAR(std::log2(error(4) / error(8)), 5, 0.6);
  }

  // A wall that turns warm fills the directions whose speed across has reached
  // x.
  TEST_F(Transient, ABallisticFrontMovesAtTheSpeedOfThePhonons)
  {
    Problem problem = small_problem(
      gray(infinite), make_mesh(Box{2, {1e-6, 1e-6}, {{20, 1, 1}}, tensor}), 2);
    problem.angles              = {32, 6};
    problem.solver.tolerance    = 1e-7;
    problem.boundaries.periodic = {{"bottom", "top"}};
    problem.boundaries.walls    = {{"left", isothermal_wall(301)},
                                   {"right", isothermal_wall(300)}};

    const auto course = course_of(problem, {0.7e-9, 1, {}, 1e-2});
    for (const double x : {0.1e-6, 0.3e-6, 0.5e-6, 0.85e-6})
      EXPECT_NEAR(course.back()
                      .fields.sample("temperature", {{x, 0.5e-6}})[0]
                      .value()[0] -
                    300,
                  std::max(1 - x / 0.7e-6, 0.) / 2,
                  x > 0.7e-6 ? 1e-3 : 1.5e-2);
    for (const TransientResults &now : course)
      EXPECT_TRUE(is_close(now.heat_flow.at("left"), 2.5e8 * 1e-6, 2e-3));
  }

  // The mean of a slab whose one wall is raised is 1/2 - 4/pi^2 sum of exp(-n^2
  // pi^2 D t / L^2) / n^2, over odd n.
  TEST_F(Transient, StepsAreBoundByNeitherCollisionsNorCells)
  {
    Problem problem            = stack_of({{"a", 1e-3}}, 12);
    problem.material           = gray(1e-9);
    problem.angles             = {8, 2};
    problem.boundaries.walls   = {{"left", isothermal_wall(301)},
                                  {"right", isothermal_wall(300)}};
    problem.fourier_comparison = true;

    const auto course = course_of(problem, {1, 10});
    for (std::size_t i = 1; i < course.size(); ++i)
      {
        double mean = 0.5;
        for (int n = 1; n < 40; n += 2)
          mean -= 4 / (pi * pi * n * n) *
                  std::exp(-n * n * pi * pi * course[i].time / 3);
        EXPECT_NEAR(course[i].signal.value(), mean, 1e-5);
        EXPECT_NEAR(course[i].fourier->signal.value(), mean, 1e-5);
      }
    EXPECT_LT(course.back().steps, 100);
    EXPECT_LT(course.back().factorizations, course.back().steps / 2);
  }

  TEST_F(Transient, PulsesDeliverTheirEnergy)
  {
    const double volume = 4e-12 * 0.335e-9;
    for (const auto &[setting, energy] :
         std::vector<std::pair<std::string, double>>{
           {"Source/Heat generation=1e20 * (t > 0.7 ns && t < 0.70001 ns)",
            1e20 * 1e-14 * volume},
           {"Source/Heat generation=1e19 * exp(-((t - 1.23 ns) / 0.1 ps)^2) * "
            "(x < 0.5 um)",
            1e19 * 1e-13 * std::sqrt(pi) * volume / 4},
           {"Source/Heat generation=1e15 * min(t / 0.3 ns, 1) * (t <= 1 ns)",
            1e15 * 0.85e-9 * volume},
           {"Boundaries/Heat flux=right: 1e10 * (abs(t - 0.4 ns) < 1 ps)",
            1e10 * 2e-12 * volume / 2e-6}})
      {
        const bool is_flux = setting[0] == 'B';
        ASSERT_EQ(run(timed,
                      {setting,
                       "Boundaries/Isothermal=",
                       is_flux ? "Boundaries/Specular=left" :
                                 "Boundaries/Specular=left, right",
                       "Time/Write fields=false"}),
                  0)
          << errors;
        EXPECT_TRUE(is_close(last("stored_energy"), energy, 2e-5)) << setting;
        EXPECT_LT(summary("steps"), 150) << setting;
      }

    ASSERT_EQ(run(timed,
                  {"Source/Heat generation=exp(-((t - 1 ns) / 0.1 ns)^2)",
                   "Source/Power=1 mW"}),
              0)
      << errors;
    EXPECT_TRUE(is_close(
      std::stod(table("history.csv").at(2).at("heat_generation")), 1e-3, 1e-9));
  }

  TEST_F(Transient, ExtremeScalesOfTimeAreRightOrFail)
  {
    const auto run_insulated = [&](std::vector<std::string> settings) {
      settings.insert(settings.begin(),
                      {"Material/Model=gray",
                       "Material/Gray/Resistive relaxation time=10 ps",
                       "Mesh/Cells=2, 1",
                       "Discretization/Polar levels=1",
                       "Boundaries/Isothermal=",
                       "Boundaries/Specular=left, right",
                       "Time/Outputs=2"});
      return run(timed, settings);
    };
    ASSERT_EQ(
      run_insulated(
        {"Time/End=1 ms",
         "Source/Heat generation=1e18 * (t > 0.3 ms) * (t < 0.3 ms + 1 ps)",
         "Output/Signal=sample: t < 0.7 ms"}),
      0)
      << errors;
    EXPECT_NEAR(last("temperature.mean"), 301, 1e-4);
    EXPECT_EQ(summary_text("signal"), "null");

    for (const std::string end : {"1e2", "1e4", "1e6", "1e8"})
      if (run_insulated({"Time/End=" + end,
                         "Source/Heat generation=1e6 / " + end,
                         "Output/Fourier comparison=true"}) == 0)
        EXPECT_NEAR(last("fourier.signal"), 1, 1e-4) << end;
      else
        EXPECT_TRUE(mentions(errors, {"Shorten Time/End"}));

    // This wave is wholly out of phase with its heating.
    ASSERT_EQ(run_insulated({"Task=harmonic",
                             "Time/Frequency=1 MHz",
                             "Source/Heat generation=1e15"}),
              0)
      << errors;
    EXPECT_TRUE(mentions(out, {"strays 159 K"}));
  }

  TEST_F(Transient, StoredEnergyIsWhatCameInWithEveryKindOfBoundary)
  {
    const std::vector<std::string> device = {
      "Mesh/Layers=a: 1 um, b: 0.5 um, c: 0.5 um",
      "Mesh/Cells=2, 2",
      "Region a/Frequency nodes=3",
      "Region a/Heat generation=1e15 * (t < 1.1 ns)",
      "Interfaces/Transparent=b -> c",
      "Source/Substrate conductance=1e5",
      "Boundaries/Isothermal=left: T0 + sin(t / 1 ns)",
      "Boundaries/Heat transfer=right: 1e8",
      "Boundaries/Diffuse=",
      "Boundaries/Rough=top: 0.1 nm",
      "Boundaries/Heat flux=bottom: 1e8 * t / 1 ns",
      "Time/Initial temperature=T0 + x / 2 um",
      "Output/Fourier comparison=true",
      "Solver/Tolerance=1e-11",
      "Time/Tolerance=1e-2",
      "Discretization/Degree=1"};
    ASSERT_EQ(run(timed, device), 0) << errors;
    for (const auto &row : table("history.csv"))
      for (const std::string model : {"", "fourier."})
        EXPECT_NEAR(std::stod(row.at(model + "stored_energy")),
                    std::stod(row.at(model + "energy_in")),
                    1e-8 * std::abs(last(model + "energy_in")));
    EXPECT_TRUE(mentions(contents(output / "solution.pvd"),
                         {"timestep=\"2e-09\" file=\"time-0004.vtu\""}));

    const double             signal   = last("signal");
    std::vector<std::string> settings = device;
    settings.emplace_back("Solver/Sweep=meshworker");
    ASSERT_EQ(run(timed, settings), 0) << errors;
    EXPECT_NEAR(last("signal"), signal, 1e-8);
  }

  TEST_F(Transient, LongRunsEndAtTheSteadyAndTheHarmonicSolution)
  {
    const std::vector<std::string> solid = {
      "Dimension=3",
      "Material/Model=gray",
      "Material/Gray/Normal relaxation time=1 ns",
      "Mesh/Cells=2, 1, 1",
      "Discretization/Degree=1",
      "Discretization/Polar levels=1",
      "Boundaries/Periodic=back -> front",
      "Output/Signal=top",
      "Time/Write fields=false"};
    const auto run_solid = [&](std::vector<std::string> settings) {
      settings.insert(settings.begin(), solid.begin(), solid.end());
      return run(timed, settings);
    };
    const std::string walls = "Boundaries/Isothermal=right: T0, left: T0 + ";
    ASSERT_EQ(run_solid({walls + "1", "Task=solve"}), 0) << errors;
    const double flow = summary("heat_flow/left");
    ASSERT_EQ(run_solid({walls + "1", "Time/End=1 us"}), 0) << errors;
    EXPECT_TRUE(is_close(last("heat_flow.left"), flow, 1e-6));

    ASSERT_EQ(
      run_solid({walls + "1", "Task=harmonic", "Time/Frequency=20 MHz"}), 0)
      << errors;
    const double amplitude = summary("amplitude/signal"),
                 phase     = summary("phase/signal") * pi / 180;
    ASSERT_EQ(
      run_solid({walls + "cos(2 * pi * 20 MHz * t)", "Time/End=0.16 us"}), 0)
      << errors;
    EXPECT_NEAR(
      last("signal"), amplitude * std::cos(2 * pi * 3.2 + phase), 1e-4);
  }

  TEST_F(Transient, ARunResumesAfterItIsKilledOnOtherRanks)
  {
    write("case.prm", timed);
    std::vector<std::string> settings = {"Mesh/Cells=6, 6",
                                         "Mesh/Layers=a: 1 um, b: 1 um",
                                         "Region b/Frequency nodes=1",
                                         "Time/Outputs=12",
                                         "Time/Tolerance=1e-3",
                                         "Discretization/Degree=1",
                                         "Output/Fourier comparison=true",
                                         "Output/Checkpoint interval=0"};
    ASSERT_EQ(run_file(directory.path / "case.prm", settings), 0) << errors;
    const Table whole = table("history.csv");

    remove_all(output);
    start({}, settings);
    await_file("time-0003.vtu");
    send(SIGKILL);
    ASSERT_EQ(wait(), -SIGKILL);
    settings.insert(settings.end(), {"--resume", "Solver/Direction groups=1"});
    ASSERT_EQ(launch(mpirun(2), settings), 0) << errors;

    const Table resumed = table("history.csv");
    ASSERT_EQ(resumed.size(), whole.size());
    for (std::size_t i = 0; i < whole.size(); ++i)
      for (const char *const column : {"time",
                                       "temperature.max",
                                       "fourier.temperature.max",
                                       "regions.b.temperature.mean"})
        EXPECT_TRUE(is_close(std::stod(resumed[i].at(column)),
                             std::stod(whole[i].at(column)),
                             1e-8));
    EXPECT_TRUE(exists(output / "time-0001.vtu") &&
                exists(output / "time-0012.pvtu") &&
                !exists(output / "checkpoint.bin"));
  }

  TEST_F(Transient, BadInputIsNamedAndAFailedStepKeepsWhatWasWritten)
  {
    for (const auto &[setting, parts] :
         std::vector<std::pair<std::string, std::vector<std::string>>>{
           {"Time/End=", {"needs an end"}},
           {"Time/End=-1 ns", {"Time/End", "out of range"}},
           {"Time/Outputs=1000000000", {"Time/Outputs", "disk"}},
           {"Time/Initial temperature=cos(x / 1 um)",
            {"Initial temperature", "absolute"}},
           {"Source/Heat generation=sqrt(1 ns - t)", {"not finite", "t = "}},
           {"Source/Heat generation=1 / (t - 1.234 ns)",
            {"not finite", "t = 1.234e-09"}},
           {"Source/Heat generation=1e15 * T", {"T is not known"}}})
      EXPECT_TRUE(is_refused(run(timed, {setting}), parts)) << setting;
    EXPECT_TRUE(is_refused(
      run(small_case, {"Boundaries/Isothermal=left: T0 + t, right: T0"}),
      {"Boundaries/Isothermal", "Task = transient"}));
    EXPECT_TRUE(is_refused(
      run(timed,
          {"Boundaries/Diffuse=top", "Boundaries/Heat transfer=bottom: t"}),
      {"Heat transfer", "has the time t"}));

    EXPECT_EQ(
      run(timed,
          {"Boundaries/Isothermal=left: T0 - 400 * (t > 1.2 ns), right: T0"}),
      2);
    EXPECT_TRUE(mentions(
      errors, {"the step from t = 1.2e-09 s failed", "must be positive"}));
    EXPECT_EQ(summary_text("converged"), "false");
    EXPECT_EQ(table("history.csv").size(), 3);
    EXPECT_TRUE(exists(output / "time-0002.vtu"));
  }
} // namespace PhononGSIS::Testing
