#include "program_fixture.h"

namespace PhononGSIS::Testing
{
  using Bulk = ProgramTest;

  TEST_F(Bulk, CoefficientsHaveThePapersDigits)
  {
    ASSERT_EQ(run_file(source_path("prm/paper_coefficients.prm")), 0) << errors;
    const std::map<std::string, double> printed = {{"C_V", 3.426e-4},
                                                   {"C_tau_R", 1.610e7},
                                                   {"C_tau_N", 4.837e7},
                                                   {"C1_tau_N", 1.463e1},
                                                   {"C1_tau_R", 3.633e-1},
                                                   {"C_vk", 5.273e-4},
                                                   {"C_k", 1.508e-11},
                                                   {"kappa_N", 1.250e-6},
                                                   {"eta", 1.901e-4},
                                                   {"mu1_N", 7.207e-13},
                                                   {"mu2_N", 1.712e-12},
                                                   {"gamma", -4.204e-10}};
    for (const auto &[name, value] : printed)
      EXPECT_NEAR(summary("coefficients/" + name),
                  value,
                  0.5e-3 *
                    std::pow(10., std::floor(std::log10(std::abs(value)))))
        << name;
    EXPECT_NEAR(summary("mean_relaxation_length"), 0.378e-6, 0.0005e-6);
  }

  // From an independent code.
  TEST_F(Bulk, ConductivityAgainstTemperature)
  {
    const std::vector<std::array<double, 4>> rows = {
      {{100, 30931.07, 2437.304, 33368.38}},
      {{200, 7255.729, 938.4898, 8194.219}},
      {{300, 3067.563, 711.1247, 3778.688}},
      {{400, 1648.96, 614.956, 2263.916}},
      {{500, 1002.2, 549.4215, 1551.622}},
      {{600, 657.0511, 496.222, 1153.273}},
      {{700, 454.1657, 450.8547, 905.0204}},
      {{800, 326.6968, 411.6544, 738.3512}}};
    for (const auto &[temperature, smrt, collective, bulk] : rows)
      {
        ASSERT_EQ(run("set Task = bulk",
                      {"Material/Reference temperature=" +
                       std::to_string(temperature)}),
                  0)
          << errors;
        EXPECT_TRUE(is_close(summary("kappa_smrt"), smrt, 1e-6));
        EXPECT_TRUE(is_close(summary("kappa_collective"), collective, 1e-6));
        EXPECT_TRUE(is_close(summary("kappa_bulk"), bulk, 1e-6));
      }
  }

  TEST_F(Bulk, ModesAccumulateTheConductivityByFreePath)
  {
    ASSERT_EQ(run("set Task = bulk"), 0);
    const Table modes = table("modes.csv");
    ASSERT_EQ(modes.size(), 24U);
    for (std::size_t m = 1; m < modes.size(); ++m)
      EXPECT_LT(std::stod(modes[m - 1].at("mean_free_path")),
                std::stod(modes[m].at("mean_free_path")));
    EXPECT_TRUE(is_close(
      std::stod(modes.back().at("kappa_accumulated")), 3778.688, 1e-6));
  }

  TEST_F(Bulk, GrayConductivityIgnoresNormalScattering)
  {
    const std::string gray =
      "set Task = bulk\nsubsection Material\nset Model = gray\nend";
    for (const std::string time : {"inf", "1e-11"})
      {
        ASSERT_EQ(run(gray, {"Material/Gray/Normal relaxation time=" + time}),
                  0)
          << errors;
        EXPECT_TRUE(
          is_close(summary("kappa_bulk"), 1e6 * 1000 * 1000 * 1e-9 / 3, 1e-13));
      }
    ASSERT_EQ(run(gray,
                  {"Material/Gray/Normal relaxation time=1e-9",
                   "Material/Gray/Resistive relaxation time=inf"}),
              0);
    EXPECT_EQ(summary_text("kappa_bulk"), "null");
  }
} // namespace PhononGSIS::Testing
