// Crystals from other projects' files, read where PHONON_GSIS_DATA says; see
// doc/verification.md. The values for graphite are an independent code's, which
// takes it mode by mode with nothing merged.

#include "program_fixture.h"
#include "support/text.h"

namespace PhononGSIS::Testing
{
  using detail::concat;

  namespace
  {
    class PublicCrystals : public ProgramTest
    {
    protected:
      void
      SetUp() override
      {
        if (!public_data("graphite/BTE.omega"))
          GTEST_SKIP() << "PHONON_GSIS_DATA names no folder of public files";
      }

      static std::vector<std::string>
      crystal(const std::string       &model,
              const std::string       &file,
              std::vector<std::string> more = {})
      {
        more.insert(more.begin(),
                    {"Material/Model=" + model,
                     "Material/File=" + public_data(file).value().string(),
                     "Material/Anisotropy=full"});
        return more;
      }

      /** With 8,192 directions times bands over the sphere. */
      int
      run_graphite(const std::string       &text,
                   const int                temperature,
                   const std::string       &axes,
                   std::vector<std::string> more)
      {
        more.insert(more.end(),
                    {"Material/Rates=split",
                     "Material/Bands=32",
                     concat("Material/Reference temperature=", temperature),
                     "Material/Axes=" + axes});
        return run(text, crystal("shengbte", "graphite", more));
      }

      const std::string basal     = "(1, 0, 0), (0, 1, 0)",
                        c_along_x = "(0, 0, 1), (1, 0, 0)",
                        c_along_y = "(1, 0, 0), (0, 0, 1)";

      const std::string across = R"(
        subsection Mesh
          set Cells = 12, 1
          set Cell type = tensor
          set Grading = 4, 0
        end
        subsection Boundaries
          set Isothermal = left: T0 + 0.5, right: T0 - 0.5
          set Periodic = bottom -> top
        end)";

      const std::string along = R"(
        subsection Mesh
          set Cells = 1, 12
          set Cell type = tensor
          set Grading = 0, 4
        end
        subsection Boundaries
          set Periodic = left -> right: 1
          set Diffuse = bottom, top
        end)";
    };
  } // namespace

  TEST_F(PublicCrystals, TensorsAreThoseThatTheFilesState)
  {
    for (const auto &[settings, in_plane, normal] :
         {std::tuple{crystal("shengbte", "licoo2", {"Material/Rates=rta"}),
                     9.2482,
                     1.3616},
          {crystal("shengbte", "shengbte-silicon", {"Material/Rates=rta"}),
           121.44,
           121.44},
          {crystal("phono3py", "phono3py/silicon-normal/si_nu.hdf5"),
           110.26,
           110.26}})
      {
        std::vector<std::string> turned = settings;
        turned.emplace_back("Material/Axes=(0.6, 0, 0.8), (-0.8, 0, 0.6)");
        ASSERT_EQ(run("set Task = bulk", turned), 0) << errors;
        EXPECT_TRUE(is_close(summary("kappa_smrt_tensor/xx"),
                             0.36 * in_plane + 0.64 * normal,
                             1e-3));
        EXPECT_TRUE(is_close(summary("kappa_smrt_tensor/yy"),
                             0.64 * in_plane + 0.36 * normal,
                             1e-3));
        EXPECT_TRUE(is_close(summary("kappa_smrt_tensor/zz"), in_plane, 1e-3));
        EXPECT_NEAR(summary("kappa_smrt_tensor/xy"),
                    0.48 * (normal - in_plane),
                    1e-3 * normal);
        EXPECT_NEAR(summary("kappa_smrt_tensor/xz"), 0, 1e-6 * normal);
        EXPECT_EQ(out.find("Warning"), std::string::npos) << out;
      }
    EXPECT_TRUE(is_close(summary("kappa_tensor/xx"), 115.13, 1e-3));

    EXPECT_TRUE(is_refused(
      run("set Task = bulk",
          crystal("phono3py", "phono3py/kappa-m111111_si_pbesol.hdf5")),
      {"symmetry", "phono3py.yaml"}));
  }

  TEST_F(PublicCrystals, BulkGraphite)
  {
    for (const auto &[temperature, flights, total] :
         {std::tuple{
            100, std::vector{626.493, 28.302}, std::vector{984.857, 45.1297}},
          {300, {644.205, 16.7683}, {822.509, 17.0409}}})
      {
        ASSERT_EQ(run_graphite("set Task = bulk", temperature, c_along_y, {}),
                  0)
          << errors;
        for (const unsigned int i : {0, 1})
          {
            EXPECT_TRUE(is_close(
              summary(i == 0 ? "kappa_smrt_tensor/xx" : "kappa_smrt_tensor/yy"),
              flights[i],
              1e-5));
            EXPECT_TRUE(
              is_close(summary(i == 0 ? "kappa_tensor/xx" : "kappa_tensor/yy"),
                       total[i],
                       1e-3));
          }
      }
  }

  TEST_F(PublicCrystals, GraphiteFilms)
  {
    const std::array<double, 3> sizes = {{1e-7, 1e-6, 1e-5}};
    for (const auto &[temperature, axes, values] :
         {std::tuple{100, basal, std::vector{56.4596, 341.426, 805.57}},
          {100, c_along_x, {12.4047, 33.7959, 43.5695}},
          {300, c_along_y, {216.726, 603.757, 791.521}},
          {300, c_along_x, {12.666, 16.3819, 16.9715}}})
      for (unsigned int i = 0; i < sizes.size(); ++i)
        {
          ASSERT_EQ(
            run_graphite(
              across, temperature, axes, {concat("Mesh/Length=", sizes[i])}),
            0)
            << errors;
          EXPECT_TRUE(is_close(summary("kappa_effective"), values[i], 0.03))
            << temperature << " K, " << axes;
          EXPECT_LE(summary("sweeps"), 50);
        }
  }

  TEST_F(PublicCrystals, GraphiteRibbons)
  {
    for (const auto &[temperature, axes, width, kappa] :
         {std::tuple{100, basal, 2e-6, 735.295},
          {100, c_along_y, 2e-6, 946.809},
          {100, basal, 1e-5, 917.466},
          {100, c_along_y, 1e-5, 977.247},
          {300, basal, 2e-6, 771.095},
          {300, c_along_y, 2e-6, 819.046},
          {300, basal, 1e-5, 811.906},
          {300, c_along_y, 1e-5, 821.816}})
      {
        ASSERT_EQ(run_graphite(
                    along, temperature, axes, {concat("Mesh/Length=", width)}),
                  0)
          << errors;
        EXPECT_TRUE(is_close(summary("kappa_effective"), kappa, 0.03))
          << temperature << " K, " << axes;
        EXPECT_LE(summary("sweeps"), 50);
      }
  }

  TEST_F(PublicCrystals, GraphiteGratings)
  {
    const std::string grating = R"(
      set Task = transient
      subsection Time
        set End = 0.8 ns
        set Outputs = 16
        set Tolerance = 1e-3
        set Initial temperature = T0 + cos(2 * pi * x / 4 um)
      end
      subsection Mesh
        set Length = 4 um
        set Cells = 4, 1
        set Cell type = tensor
      end
      subsection Boundaries
        set Periodic = left -> right, bottom -> top
      end
      subsection Output
        set Signal = sample: cos(2 * pi * x / 4 um)
      end)";
    for (const auto &[temperature, amplitudes] :
         {std::pair{100,
                    std::vector{0.633138, 0.299334, 0.0682292, -0.00538579}},
          {300, {0.865093, 0.737129, 0.5955, 0.432414}}})
      {
        ASSERT_EQ(run_graphite(grating, temperature, basal, {}), 0) << errors;
        const Table history = table("history.csv");
        for (const auto &[i, row] : {std::pair{0, 3}, {1, 6}, {2, 10}, {3, 16}})
          EXPECT_NEAR(std::stod(history.at(row).at("signal")) /
                        std::stod(history[0].at("signal")),
                      amplitudes[i],
                      0.01);
      }
  }
} // namespace PhononGSIS::Testing
