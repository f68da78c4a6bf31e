#include "process.h"

namespace PhononGSIS::Testing
{
  namespace
  {
    class Ranks : public ProcessTest
    {
    protected:
      void
      SetUp() override
      {
        write("case.prm",
              small_case + "subsection Solver\n set Tolerance = 1e-11\nend\n");
      }

      /**
       * Compare runs on several ranks, each with settings of its own, with one
       * on one.
       */
      void
      expect_agreement(
        const std::vector<std::string>                          &settings,
        const std::vector<std::pair<unsigned int, std::string>> &runs,
        const std::vector<std::string>                          &keys)
      {
        ASSERT_EQ(run_file(directory.path / "case.prm", settings), 0) << errors;
        const double                  sweeps = summary("sweeps");
        std::map<std::string, double> expected;
        for (const std::string &key : keys)
          expected[key] = summary(key);

        for (const auto &[n_ranks, setting] : runs)
          {
            SCOPED_TRACE(testing::Message()
                         << n_ranks << " ranks, " << setting);
            std::vector<std::string> all = settings;
            all.push_back(setting);
            ASSERT_EQ(launch(mpirun(n_ranks), all), 0) << errors;
            EXPECT_NEAR(summary("sweeps"), sweeps, 0.1 * sweeps);
            for (const auto &[key, value] : expected)
              EXPECT_TRUE(is_close(
                summary(key),
                value,
                key.find("temperature") == std::string::npos ? 1e-8 : 1e-11))
                << key;
            EXPECT_TRUE(exists(output / "solution.pvtu") &&
                        !exists(output / "solution.vtu"));
          }
      }

      std::size_t
      count(const std::string &word) const
      {
        std::size_t n = 0;
        for (std::size_t at = errors.find(word); at != std::string::npos;
             at             = errors.find(word, at + 1))
          ++n;
        return n;
      }

      const std::string              subdomains = "Solver/Direction groups=1";
      const std::vector<std::string> porous     = {
            "Mesh/Geometry=file",
            "Mesh/File=" + source_path("meshes/square_with_hole.msh").string(),
            "Mesh/Scale=300 nm",
            "Boundaries/Isothermal=",
            "Boundaries/Diffuse=hole",
            "Boundaries/Periodic=left -> right: 1, bottom -> top"};
    };
  } // namespace

  TEST_F(Ranks, PeriodicAndDiffuseBoundariesAgreeOnOneToFour)
  {
    std::vector<std::string> settings = porous;
    settings.insert(settings.end(),
                    {"Output/Fourier comparison=true",
                     "Output/Probes=across: (0%, 10%) -> (100%, 90%)"});
    expect_agreement(settings,
                     {{2, subdomains},
                      {3, subdomains},
                      {4, "Solver/Direction groups=2"},
                      {4, subdomains}},
                     {"kappa_effective",
                      "heat_flow/left",
                      "temperature/max",
                      "temperature/mean",
                      "unknowns",
                      "fourier/kappa_effective"});

    const Table shared = table("probe_across.csv");
    EXPECT_TRUE(
      mentions(contents(output / "solution.pvtu"), {"solution-4.vtu"}));
    ASSERT_EQ(run_file(directory.path / "case.prm", settings), 0);
    EXPECT_FALSE(exists(output / "solution-4.vtu"));
    const Table alone = table("probe_across.csv");
    for (std::size_t i = 0; i < alone.size(); ++i)
      EXPECT_NEAR(std::atof(shared.at(i).at("temperature").c_str()),
                  std::atof(alone[i].at("temperature").c_str()),
                  1e-8);
  }

  // Two ranks meet at an interface, and four have it run through their
  // subdomains.
  TEST_F(Ranks, RegionsAndInterfacesAgree)
  {
    expect_agreement(
      {"Mesh/Layers=a: 100 nm, b: 50 nm, c: 50 nm, d: 200 nm",
       "Mesh/Width=390 nm",
       "Mesh/Cells=2, 6",
       "Region a/Frequency nodes=3",
       "Region b/Heat generation=0",
       "Interfaces/Transparent=b -> c",
       "Interfaces/Conductance=c -> d: 1e9",
       "Boundaries/Isothermal=",
       "Boundaries/Periodic=left -> right: 1",
       "Output/Fourier comparison=true"},
      {{2, subdomains}, {4, "Solver/Direction groups=2"}, {3, subdomains}},
      {"kappa_effective",
       "interfaces/a -> d/heat_flow",
       "interfaces/b -> c/heat_flow",
       "interfaces/a -> d/conductance",
       "regions/c/temperature/max",
       "boundary_temperature/top",
       "fourier/kappa_effective"});
  }

  TEST_F(Ranks, TurnedCrystalsAgree)
  {
    expect_agreement(
      {"Material/Model=gray",
       "Material/Gray/Group velocity=3000, 500, 1000",
       "Material/Gray/Normal relaxation time=1e-10",
       "Material/Axes=(2, 1, 0), (-1, 2, 0)",
       "Region b/Axes=(1, 3, 0), (-3, 1, 0)",
       "Mesh/Layers=a: 100 nm, b: 100 nm",
       "Mesh/Cells=3, 6",
       "Discretization/Polar levels=2",
       "Boundaries/Isothermal=",
       "Boundaries/Periodic=left -> right: 1",
       "Output/Fourier comparison=true"},
      {{2, subdomains}, {4, "Solver/Direction groups=2"}, {3, subdomains}},
      {"kappa_effective",
       "interfaces/a -> b/nominal_conductance",
       "fourier/kappa_effective"});
  }

  TEST_F(Ranks, SubdomainsInTilesAgree)
  {
    std::vector<std::string> settings = porous;
    settings.emplace_back("Solver/Tolerance=1e-10");
    expect_agreement(settings, {{2, "--threads=12"}}, {"kappa_effective"});
  }

  TEST_F(Ranks, HarmonicResponsesAgree)
  {
    std::vector<std::string> settings = porous;
    settings.insert(settings.end(),
                    {"Task=harmonic",
                     "Time/Frequency=1 GHz",
                     "Output/Signal=hole: x / 1 um",
                     "Output/Fourier comparison=true"});
    expect_agreement(settings,
                     {{3, subdomains}, {4, "Solver/Direction groups=2"}},
                     {"amplitude/signal",
                      "phase/signal",
                      "phase/heat_flow/left",
                      "fourier/phase/signal"});
  }

  TEST_F(Ranks, SolidWithSourcesMirrorsAndMultigrid)
  {
    expect_agreement({"Dimension=3",
                      "Material/Model=gray",
                      "Material/Gray/Normal relaxation time=1e-9",
                      "Mesh/Cells=3, 2, 2",
                      "Discretization/Degree=1",
                      "Discretization/Polar levels=2",
                      "Boundaries/Specular=back",
                      "Boundaries/Heat flux=front: 1e7",
                      "Source/Heat generation=1e19 * x"},
                     {{3, subdomains}, {2, "Solver/Trace solver=amg"}},
                     {"heat_flow/left",
                      "heat_generation",
                      "thermal_resistance",
                      "temperature/max"});
    EXPECT_GT(summary("trace_iterations"), 0);
  }

  TEST_F(Ranks, SourceIterationOnQuadrilateralsAndOnFewerCellsThanRanks)
  {
    expect_agreement(
      {"Solver/Scheme=gsis", "Mesh/Cell type=tensor", "Mesh/Cells=5, 4"},
      {{4, subdomains}},
      {"kappa_effective"});
    expect_agreement(
      {"Solver/Scheme=cis", "Mesh/Length=10 nm", "Mesh/Cells=1, 1"},
      {{3, "Solver/Direction groups=0"}},
      {"kappa_effective"});
  }

  TEST_F(Ranks, QuadrilateralsAndHexahedraWithEverySweepAndTraceSolver)
  {
    expect_agreement({"Mesh/Cell type=tensor",
                      "Mesh/Cells=16, 8",
                      "Mesh/Grading=0, 1.5",
                      "Boundaries/Isothermal=",
                      "Boundaries/Periodic=left -> right: 1"},
                     {{2, "Solver/Sweep=meshworker"},
                      {3, "Solver/Trace solver=trilinos"},
                      {4, "Solver/Direction groups=2"}},
                     {"kappa_effective", "temperature/max"});

    expect_agreement({"Dimension=3",
                      "Material/Model=gray",
                      "Mesh/Cell type=tensor",
                      "Mesh/Cells=8, 4, 4",
                      "Discretization/Degree=1",
                      "Discretization/Polar levels=2",
                      "Boundaries/Periodic=back -> front"},
                     {{4, subdomains}},
                     {"kappa_effective", "temperature/mean"});
  }

  TEST_F(Ranks, MixedCellsAndARefinedAccuracyCheck)
  {
    const std::string script = write("mixed.geo", R"(
      Point(1) = {0, 0, 0, 0.3}; Point(2) = {1, 0, 0, 0.3}; Point(3) = {2, 0, 0, 0.3};
      Point(4) = {2, 1, 0, 0.3}; Point(5) = {1, 1, 0, 0.3}; Point(6) = {0, 1, 0, 0.3};
      For i In {1:6}
        Line(i) = {i, i % 6 + 1};
      EndFor
      Line(7) = {2, 5};
      Curve Loop(1) = {1, 7, 5, 6}; Plane Surface(1) = {1}; Recombine Surface{1};
      Curve Loop(2) = {2, 3, 4, -7}; Plane Surface(2) = {2};
      Physical Surface(1) = {1, 2};
      Physical Curve("left") = {6}; Physical Curve("right") = {3};
      Physical Curve("bottom") = {1, 2}; Physical Curve("top") = {4, 5};
      )");
    expect_agreement({"Mesh/Geometry=file",
                      "Mesh/File=" + script,
                      "Mesh/Scale=1 um",
                      "Discretization/Check accuracy=true"},
                     {{3, subdomains}},
                     {"kappa_effective"});
    EXPECT_TRUE(mentions(out, {"quadrilaterals and", "fully distributed"}));
    EXPECT_LT(std::abs(summary("accuracy/space")), 0.02);
  }

  // Long flights need the wall diffusion, and the second point the first one's
  // factorization.
  TEST_F(Ranks, NarrowRibbonInAStudy)
  {
    const std::vector<std::string> settings = {
      "Mesh/Length=100 um",
      "Mesh/Width=1 um",
      "Material/Reference temperature=50",
      "Mesh/Cells=8, 4"};
    expect_agreement(settings, {{3, subdomains}}, {"kappa_effective"});
    const double flow = summary("heat_flow/left");

    std::vector<std::string> study = settings;
    study.emplace_back("Study/Vary=Solver/Tolerance: 1e-4, 1e-11");
    ASSERT_EQ(launch(mpirun(2), study), 0) << errors;
    EXPECT_TRUE(is_close(summary("heat_flow/left", "point-0002"), flow, 1e-8));
  }

  // Gmsh's tetrahedra have cycles within the subdomains and across them.
  TEST_F(Ranks, UnstructuredTetrahedra)
  {
    expect_agreement({"Dimension=3",
                      "Material/Model=gray",
                      "Mesh/Geometry=file",
                      "Mesh/File=" + source_path("meshes/fin.geo").string(),
                      "Mesh/Scale=100 nm",
                      "Discretization/Degree=1",
                      "Discretization/Polar levels=2",
                      "Boundaries/Isothermal=channel: T0 + 1, sink: T0",
                      "Boundaries/Diffuse=oxide, symmetry"},
                     {{3, subdomains}},
                     {"heat_flow/sink", "temperature/mean"});
  }

  TEST_F(Ranks, AnErrorOnOneRankEndsAllWithOneMessage)
  {
    EXPECT_EQ(launch(mpirun(2),
                     {subdomains, "Source/Heat generation=sqrt(1.8e-6 - x)"}),
              1);
    EXPECT_EQ(count("is not finite"), 1U) << errors;
    EXPECT_EQ(launch(mpirun(2), {"Mesh/Lenght=1"}), 1);
    EXPECT_EQ(count("Error"), 1U) << errors;

    output = write("a file", "") / "out";
    EXPECT_EQ(launch(mpirun(2), {}), 3);
    EXPECT_EQ(count("cannot write"), 1U) << errors;
  }

  // The second rank alone lacks its file, and leaves the first waiting for it.
  TEST_F(Ranks, ARankThatFailsUnexpectedlyDoesNotHangTheOthers)
  {
    std::vector<std::string> launcher = mpirun(2);
    launcher.insert(launcher.end(),
                    {"sh",
                     "-c",
                     R"([ "$OMPI_COMM_WORLD_RANK" = 0 ] ||
         set -- "$@" --set Material/Model=table --set Material/File=absent.csv
       exec "$@")",
                     "sh"});
    EXPECT_EQ(launch(launcher, {}), 1);
    EXPECT_EQ(count("absent.csv does not exist"), 1U) << errors;
  }

  TEST_F(Ranks, CheckpointsAndStudiesMoveBetweenRankCounts)
  {
    ASSERT_EQ(run_file(directory.path / "case.prm", porous), 0);
    const double kappa = summary("kappa_effective"), sweeps = summary("sweeps");

    std::vector<std::string> settings = porous;
    settings.insert(
      settings.end(),
      {"Study/Vary=Discretization/Degree: 1, 2", "Solver/Maximum sweeps=20"});
    ASSERT_EQ(launch(mpirun(3), settings), 2) << errors;
    settings.back() = "--resume";
    ASSERT_EQ(launch(mpirun(2), settings), 0) << errors;
    EXPECT_TRUE(
      is_close(summary("kappa_effective", "point-0002"), kappa, 1e-8));
    EXPECT_LT(summary("sweeps", "point-0002"), sweeps + 10);
    EXPECT_TRUE(
      mentions(contents(output / "study.pvd"), {"point-0002/solution.pvtu"}));
  }
} // namespace PhononGSIS::Testing
