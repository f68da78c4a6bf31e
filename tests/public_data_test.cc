// Files of other projects, read where PHONON_GSIS_DATA says; see
// doc/verification.md.

#include "input/text_file.h"
#include "materials/readers/table.h"
#include "program_fixture.h"

namespace PhononGSIS::Testing
{
  namespace
  {
    class PublicData : public ProgramTest
    {
    protected:
      void
      SetUp() override
      {
        if (!public_data("giftbte/Si_15.dat"))
          GTEST_SKIP() << "PHONON_GSIS_DATA names no folder of public files";
      }

      static std::vector<std::string>
      material(const std::string       &model,
               const std::string       &file,
               std::vector<std::string> more = {})
      {
        more.insert(more.end(),
                    {"Material/Model=" + model,
                     "Material/File=" + public_data(file).value().string()});
        return more;
      }

      const std::string phono3py = "phono3py/kappa-m111111_si_pbesol.hdf5";
      const std::filesystem::path film =
        source_path("prm/film_cross_plane.prm");
    };
  } // namespace

  TEST_F(PublicData, BulkValuesAreThoseThatTheFilesState)
  {
    for (const auto &[temperature, kappa] : {std::pair{"100", 841.295},
                                             {"200", 196.870},
                                             {"300", 110.542},
                                             {"400", 78.049},
                                             {"500", 60.733}})
      {
        ASSERT_EQ(run("set Task = bulk",
                      material("phono3py",
                               phono3py,
                               {std::string("Material/Reference temperature=") +
                                temperature})),
                  0)
          << errors;
        EXPECT_TRUE(is_close(summary("kappa_bulk"), kappa, 1e-3));
        EXPECT_EQ(out.find("Warning"), std::string::npos) << out;
      }
    for (const auto &[rates, kappa] :
         {std::pair{"rta", 121.44}, {"best", 124.0}})
      {
        ASSERT_EQ(run("set Task = bulk",
                      material("shengbte",
                               "shengbte-silicon",
                               {std::string("Material/Rates=") + rates})),
                  0)
          << errors;
        EXPECT_TRUE(is_close(summary("kappa_bulk"), kappa, 1e-3));
        EXPECT_TRUE(is_close(summary("heat_capacity"), 1.694e6, 1e-3));
        EXPECT_EQ(out.find("Warning"), std::string::npos) << out;
      }
    ASSERT_EQ(run("set Task = bulk", material("table", "giftbte/Si_15.dat")), 0)
      << errors;
    EXPECT_TRUE(is_close(summary("kappa_bulk"), 151.7959, 1e-6));
  }

  // From an independent one-dimensional solver, converged in space and angle.
  TEST_F(PublicData, SiliconFilms)
  {
    for (const auto &[thickness, kappa] : {std::pair{"1e-8", 8.352386},
                                           {"1e-7", 42.22729},
                                           {"1e-6", 97.04738},
                                           {"1e-5", 135.2770},
                                           {"1e-4", 149.5833}})
      {
        ASSERT_EQ(run_file(film,
                           material("table",
                                    "giftbte/Si_15.dat",
                                    {std::string("Mesh/Length=") + thickness,
                                     "Mesh/Cells=30, 1",
                                     "Mesh/Grading=5, 0"})),
                  0)
          << errors;
        EXPECT_TRUE(is_close(summary("kappa_effective"), kappa, 1e-4));
      }
  }

  TEST_F(PublicData, SixteenBandsAreEnoughForFilms)
  {
    const std::vector<std::string> study = {
      "Study/Vary=Mesh/Length: logspace(10 nm, 100 um, 5); Material/Bands: 16, "
      "200",
      "Discretization/Degree=2",
      "Discretization/Directions=16",
      "Discretization/Polar levels=3",
      "Solver/Tolerance=1e-5"};
    for (const auto &settings :
         {material("phono3py", phono3py, study),
          material("shengbte", "shengbte-silicon", study)})
      {
        ASSERT_EQ(run_file(film, settings), 0) << errors;
        const Table rows = table("study.csv");
        for (std::size_t i = 0; i < 10; i += 2)
          EXPECT_TRUE(is_close(std::stod(rows.at(i).at("kappa_effective")),
                               std::stod(rows.at(i + 1).at("kappa_effective")),
                               0.01));
      }
  }

  TEST_F(PublicData, SiliconSquareTakesFewSweeps)
  {
    const Material silicon{
      detail::parse_mode_table(
        detail::read_lines(*public_data("giftbte/Si_15.dat")))
        .modes};
    for (const double size : {1e-8, 1e-7, 1e-6, 1e-5, 1e-4})
      {
        const Results results = solve(square_with_one_hot_wall(silicon, size));
        EXPECT_TRUE(results.converged());
        EXPECT_LE(results.sweeps(), 35U) << size;
      }
  }

  TEST_F(PublicData, SiliconWithNormalScatteringAndFromAlamode)
  {
    ASSERT_EQ(run("set Task = bulk",
                  material("phono3py", "phono3py/silicon-normal/si_nu.hdf5")),
              0)
      << errors;
    EXPECT_NEAR(summary("kappa_smrt"), 110.26, 0.005);
    EXPECT_NEAR(summary("kappa_collective"), 4.87, 0.005);
    ASSERT_EQ(
      run("set Task = bulk", material("alamode", "alamode/tau300K_pure.dat")),
      0)
      << errors;
    EXPECT_NEAR(summary("kappa_bulk"), 143.29, 0.005);
    EXPECT_EQ(out.find("Warning"), std::string::npos) << out;
  }

  // The areas are the sums over the files' cells by the shoelace formula.
  TEST_F(PublicData, MeshesSolve)
  {
    const auto mesh = [](const std::string &file) {
      return "Mesh/File=" + public_data(file).value().string();
    };
    std::vector<std::string> settings = {"Mesh/Geometry=file",
                                         mesh("giftbte/gms2685.msh"),
                                         "Mesh/Scale=500 nm",
                                         "Boundaries/Isothermal=",
                                         "Boundaries/Periodic=5 -> 1: 1",
                                         "Boundaries/Specular=2, 4, 6, 8",
                                         "Boundaries/Diffuse=3, 7, 9, 10, 11"};
    ASSERT_EQ(run(small_case, settings), 0) << errors;
    EXPECT_TRUE(
      is_close(summary("heat_flow/5"), -summary("heat_flow/1"), 1e-6));
    EXPECT_GT(summary("kappa_effective"), 0);
    EXPECT_LT(summary("kappa_effective"), summary("kappa_bulk"));

    const auto expect_area = [&](const double       area,
                                 const std::string &first,
                                 const std::string &second) {
      settings.emplace_back("Source/Heat generation=1e15");
      ASSERT_EQ(run(small_case, settings), 0) << errors;
      EXPECT_TRUE(
        is_close(summary("heat_flow/" + first) + summary("heat_flow/" + second),
                 -1e15 * area * 0.335e-9,
                 1e-4));
    };
    settings.insert(
      settings.end(),
      {"Boundaries/Periodic=", "Boundaries/Isothermal=5: T0, 1: T0"});
    expect_area(0.87616154 * 25e-14, "5", "1");
    settings = {"Mesh/Geometry=file",
                mesh("agefem/porous_1.msh"),
                "Mesh/Scale=1 um",
                "Boundaries/Diffuse=bottom concave, bottom left, top left, top "
                "concave, top right, bottom right, hole 1, hole 2, Hole  3"};
    expect_area(3.59171841e-12, "left", "right");
    settings = {"Mesh/Geometry=file",
                mesh("giftbte/tworegin_2D_y.mphtxt"),
                "Mesh/Scale=1 um",
                "Boundaries/Isothermal=1: T0, 4: T0",
                "Boundaries/Diffuse=0, 2, 5, 6"};
    expect_area(800 * 25e-9 * 25e-9, "1", "4");
  }
} // namespace PhononGSIS::Testing
