// Regions and interfaces in parameter files.

#include "program_fixture.h"

namespace PhononGSIS::Testing
{
  namespace
  {
    class Regions : public ProgramTest
    {
    protected:
      const std::string stack = small_case + R"(subsection Mesh
  set Layers = film: 20 nm, substrate: 100 nm
end
subsection Region film
  set Model = table
  set File  = )" + source_path("prm/materials/model_heavy.csv").string() +
                                R"(
end
subsection Region substrate
  set Model             = gray
  set Gray/Conductivity = 1.4
end
)";
    };
  } // namespace

  TEST_F(Regions, ResultsGoByRegionInterfaceAndBoundary)
  {
    const std::vector<std::string> settings = {
      "Interfaces/Conductance=substrate -> FILM: 50 MW/(m^2 K)",
      "Region film/Heat generation=1e16",
      "Source/Heat generation=1e15",
      "Mesh/Width=1 um"};
    ASSERT_EQ(run(stack, settings), 0) << errors;
    EXPECT_TRUE(is_close(summary("heat_generation"),
                         (1e16 * 20e-9 + 1e15 * 120e-9) * 1e-6,
                         1e-10));
    EXPECT_TRUE(is_close(summary("regions/substrate/kappa_bulk"), 1.4, 1e-12));
    EXPECT_TRUE(is_close(
      summary("interfaces/substrate -> film/nominal_conductance"), 5e7, 1e-12));
    EXPECT_TRUE(is_close(summary("interfaces/substrate -> film/heat_flow"),
                         summary("heat_flow/right") + 100,
                         1e-6));
    EXPECT_TRUE(is_close(summary("temperature/mean"),
                         (summary("regions/film/temperature/mean") +
                          5 * summary("regions/substrate/temperature/mean")) /
                           6,
                         1e-12));
    EXPECT_GT(summary("boundary_temperature/left"), 300.5);
    EXPECT_EQ(table("mode_flux.csv").size(), 8 + 1);
    EXPECT_TRUE(mentions(contents(output / "solution.vtu"),
                         {"<CellData>", "\"region\""}));

    const double peak = summary("temperature/max");
    ASSERT_EQ(run(contents(output / "parameters.prm")), 0) << errors;
    EXPECT_EQ(summary("temperature/max"), peak);

    ASSERT_EQ(run(stack, {settings[0], "--check"}), 0);
    EXPECT_TRUE(mentions(out,
                         {"substrate -> film",
                          "5e+07 W/(m^2 K)",
                          "1.4 W/(m K)",
                          "Mesh/Length has no effect",
                          "Frequency nodes has no effect"}));
  }

  TEST_F(Regions, ARegionWithoutAModelStartsFromMaterial)
  {
    const std::vector<std::string> layers = {
      "Mesh/Layers=a: 50%, b: 50%", "Mesh/Periods=2", "Mesh/Length=1 um"};
    ASSERT_EQ(run(small_case, {"Mesh/Cells=12, 2"}), 0);
    const double kappa = summary("kappa_effective");
    ASSERT_EQ(run(small_case, layers), 0);
    EXPECT_TRUE(is_close(summary("kappa_effective"), kappa, 1e-7));
    EXPECT_TRUE(mentions(out, {"2 groups of cells are one material"}));

    std::vector<std::string> settings = layers;
    settings.insert(settings.end(),
                    {"Interfaces/Transparent=a -> b",
                     "Region b/Graphene/Isotope mass variance=1e-3"});
    ASSERT_EQ(run(small_case, settings), 0) << errors;
    EXPECT_LT(summary("regions/b/kappa_bulk"),
              0.9 * summary("regions/a/kappa_bulk"));
    EXPECT_LT(summary("kappa_effective"), kappa);

    settings.emplace_back("Region b/Frequency nodes=3");
    EXPECT_TRUE(is_refused(run(small_case, settings),
                           {"Interfaces/Transparent", "same heat capacities"}));
  }

  TEST_F(Regions, EverySchemeAndTraceSolverAgree)
  {
    const auto flow = [&](const std::string &setting) {
      EXPECT_EQ(run(stack,
                    {setting,
                     "Solver/Tolerance=1e-10",
                     "Region substrate/Gray/Conductivity=30",
                     "Region substrate/Gray/Normal relaxation time=1e-10",
                     "Boundaries/Diffuse=bottom",
                     "Boundaries/Heat transfer=top: 1e8",
                     "Discretization/Polar levels=1"}),
                0)
        << setting << errors;
      return summary("interfaces/film -> substrate/heat_flow");
    };
    const double expected = flow("Solver/Scheme=cis");
    for (const char *const setting : {"Solver/Scheme=gsis",
                                      "Solver/Trace solver=direct",
                                      "Solver/Trace solver=amg",
                                      "Solver/Trace solver=trilinos",
                                      "Solver/Sweep=meshworker"})
      EXPECT_TRUE(is_close(flow(setting), expected, 1e-7)) << setting;
  }

  TEST_F(Regions, StudiesResumingAndTheAccuracyCheckKnowThem)
  {
    ASSERT_EQ(run(stack, {"Region substrate/Gray/Conductivity=14"}), 0);
    const double kappa = summary("kappa_effective"), sweeps = summary("sweeps");
    ASSERT_EQ(run(stack,
                  {"Study/Vary=Interfaces/Conductance: film -> substrate: 1e7, "
                   "(); Region substrate/Gray/Conductivity: 1.4, 14"}),
              0)
      << errors;
    EXPECT_TRUE(is_close(
      std::stod(table("study.csv").at(3).at("kappa_effective")), kappa, 1e-9));

    const auto stop_and_resume = [&](const std::string &setting) {
      EXPECT_EQ(run(stack,
                    {"Region substrate/Gray/Conductivity=14",
                     "Solver/Maximum sweeps=8"}),
                2);
      return run(
        stack, {"Region substrate/Gray/Conductivity=14", setting, "--resume"});
    };
    ASSERT_EQ(stop_and_resume("Solver/Maximum sweeps=100"), 0);
    EXPECT_TRUE(is_close(summary("kappa_effective"), kappa, 1e-6));
    EXPECT_LT(summary("sweeps"), sweeps + 8);
    EXPECT_TRUE(is_refused(
      stop_and_resume("Interfaces/Conductance=film -> substrate: 1e7"),
      {"another problem"}));
    EXPECT_TRUE(is_refused(stop_and_resume("Region film/Heat generation=1"),
                           {"another problem"}));

    ASSERT_EQ(run(small_case,
                  {"Mesh/Layers=a: 1 um, b: 1 um",
                   "Region b/Frequency nodes=3",
                   "Discretization/Check accuracy=true"}),
              0)
      << errors;
    EXPECT_EQ(table("accuracy.csv").size(), 3);
  }

  TEST_F(Regions, BadInputNamesTheCause)
  {
    for (const auto &[setting, parts] :
         std::vector<std::pair<std::string, std::vector<std::string>>>{
           {"Region flim/Model=gray", {"Region flim", "Did you mean \"film\""}},
           {"Region 0/Model=gray", {"defined twice"}},
           {"Region film/Reference temperature=200",
            {"no entry", "Material/Reference temperature"}},
           {"Region film/File=missing.csv",
            {"Region film/File", "does not exist"}},
           {"Region substrate/Model=graphene",
            {"sheet", "solid", "Substrate conductance"}},
           {"Source/Substrate conductance=1e7", {"only a sheet"}},
           {"Mesh/Layers=", {"no region", "Mesh/Layers"}},
           {"Mesh/Layers=film, substrate", {"no thickness"}},
           {"Interfaces/Mismatch=film -> film", {"itself"}},
           {"Interfaces/Mismatch=film -> substrate, substrate -> film",
            {"two conditions"}},
           {"Interfaces/Mismatch=film -> substrate: 1", {"take no value"}},
           {"Interfaces/Conductance=film -> substrate", {"no value"}},
           {"Interfaces/Conductance=film -> substrate: 1e12",
            {"cannot be reached", "W/(m^2 K)"}},
           {"Interfaces/Conductance=film -> substrate: -1", {"negative"}},
           {"Interfaces/Transmission=film -> substrate: 1.2", {"from 0 to 1"}},
           {"Interfaces/Transmission=film -> substrate: x", {"omega in rad/s"}},
           {"Interfaces/Transmission=film -> substrate: exp(-omega / 1e13)",
            {"no frequencies"}}})
      EXPECT_TRUE(is_refused(run(stack, {setting}), parts)) << setting;

    EXPECT_TRUE(
      is_refused(run(stack,
                     {"Mesh/Layers=film: 1 nm, b: 1 nm, substrate: 1 nm",
                      "Material/Model=gray",
                      "Interfaces/Mismatch=film -> substrate"}),
                 {"no face in common"}));
    for (const auto &[setting, part] :
         {std::pair{"Partly specular=top: 2", "from 0 to 1"},
          {"Rough=top: 1 nm", "no frequencies"},
          {"Heat transfer=top: -1", "negative"}})
      EXPECT_TRUE(is_refused(run(stack,
                                 {"Boundaries/Diffuse=bottom",
                                  std::string("Boundaries/") + setting}),
                             {part}));
  }

  TEST_F(Regions, GmshGroupsMustNotOverlapOrComeApart)
  {
    const auto run_script = [&](const std::string &more,
                                const std::string &second) {
      write("two.geo",
            "SetFactory(\"OpenCASCADE\"); Rectangle(1) = {0, 0, 0, 1, 1}; "
            "Rectangle(2) = {1, 0, 0, 1, 1}; Mesh.MeshSizeMin = 0.5;\n" +
              more +
              "Physical Surface(\"a\") = {1}; Physical Surface(\"b\") = {2}; "
              "Physical Surface(\"all\") = {1, 2};\n");
      return run(
        small_case,
        {"Mesh/Geometry=file",
         "Mesh/File=two.geo",
         "Mesh/Scale=1 um",
         "Boundaries/By position=rest: 1, left: x < 1 nm, right: x > 1999 nm",
         "Boundaries/Diffuse=rest",
         "Region a/Frequency nodes=3",
         second});
    };
    ASSERT_EQ(run_script("Coherence;", "Mesh/Geometry=file"), 0) << errors;
    EXPECT_TRUE(is_close(
      summary("interfaces/a -> b/heat_flow"), summary("heat_flow/left"), 1e-6));
    EXPECT_TRUE(
      is_refused(run_script("Coherence;", "Region all/Frequency nodes=1"),
                 {"\"a\" and \"all\" share cells"}));
    EXPECT_TRUE(is_refused(run_script("", "Region b/Frequency nodes=1"),
                           {"without sharing their nodes", "Coherence"}));
  }

  TEST_F(Regions, MergedFirstPrinciplesModesKeepTheConductance)
  {
    const auto silicon = public_data("shengbte-silicon"),
               oxide   = public_data("licoo2");
    if (!silicon || !oxide)
      GTEST_SKIP() << "PHONON_GSIS_DATA lacks shengbte-silicon/ or licoo2/";

    const auto conductance = [&](const std::string &bands) {
      EXPECT_EQ(run(small_case,
                    {"Mesh/Layers=a: 50 nm, b: 50 nm",
                     "Material/Model=shengbte",
                     "Material/Bands=" + bands,
                     "Material/File=" + silicon->string(),
                     "Region b/File=" + oxide->string(),
                     "Boundaries/Diffuse=",
                     "Boundaries/Periodic=bottom -> top",
                     "Mesh/Cells=4, 1",
                     "Discretization/Polar levels=2"}),
                0)
        << errors;
      return summary("interfaces/a -> b/conductance");
    };
    const double merged = conductance("16"), flow = summary("heat_flow/left");
    EXPECT_TRUE(is_close(merged, conductance("10000"), 0.02));
    EXPECT_TRUE(is_close(flow, summary("heat_flow/left"), 0.02));
  }
} // namespace PhononGSIS::Testing
