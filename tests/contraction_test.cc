#include "acceleration/contraction.h"
#include "program_fixture.h"
#include "support/constants.h"

namespace PhononGSIS::Testing
{
  using Contraction = ProgramTest;

  TEST_F(Contraction, TableHasThePapersDigits)
  {
    // The two factors and the two sweep counts; the large counts have three
    // digits.
    const std::vector<std::array<double, 4>> printed = {
      {{0.1770, 0.1769, 14, 14}},
      {{0.9596, 0.9290, 558, 313}},
      {{0.9843, 0.5876, 1452, 44}},
      {{0.9851, 0.5886, 1537, 44}},
      {{0.9936, 0.4143, 3607, 27}},
      {{0.9992, 0.4088, 3.07e4, 26}},
      {{0.9999, 0.4089, 3.11e5, 26}},
      {{1.0000, 0.4089, 2.97e7, 26}},
      {{1.0000, 0.4089, 2.97e9, 26}}};

    ASSERT_EQ(run_file(source_path("prm/paper_contraction.prm")), 0) << errors;
    const Table rows = table("study.csv");
    ASSERT_EQ(rows.size(), printed.size());
    for (std::size_t i = 0; i < rows.size(); ++i)
      {
        const auto &[cis, gsis, cis_sweeps, gsis_sweeps] = printed[i];
        EXPECT_NEAR(std::stod(rows[i].at("rho_cis")), cis, 0.5e-4);
        EXPECT_NEAR(std::stod(rows[i].at("rho_gsis")), gsis, 0.5e-4);
        EXPECT_NEAR(std::stod(rows[i].at("sweeps_cis")),
                    cis_sweeps,
                    cis_sweeps < 1e4 ?
                      0 :
                      0.5e-2 *
                        std::pow(10., std::floor(std::log10(cis_sweeps))));
        EXPECT_EQ(std::stod(rows[i].at("sweeps_gsis")), gsis_sweeps);
      }
  }

  // Source iteration has the factor atan(t)/t, and diffusion synthetic
  // acceleration at worst 0.2247: Adams and Larsen, Prog. Nucl. Energy 40, 3
  // (2002).
  TEST_F(Contraction, GrayMaterialHasTheClassicalFactors)
  {
    for (const double t : {1e-3, 0.09, 0.11, 5.})
      EXPECT_TRUE(is_close(detail::contraction_at(gray(1e-6),
                                                  Closure::combined,
                                                  2 * detail::pi * 1e-6 / t)
                             .log_cis,
                           std::log(std::atan(t) / t),
                           1e-8));
    EXPECT_NEAR(
      std::exp(
        detail::worst_contraction(gray(1e-6), Closure::combined).log_gsis),
      0.2247,
      2e-3);
  }

  TEST_F(Contraction, CombinedClosureContractsWhereThePublishedOneDoesNot)
  {
    for (const double temperature : {10, 50, 100, 300, 800})
      EXPECT_LT(
        detail::worst_contraction(graphene(8, temperature), Closure::combined)
          .log_gsis,
        0)
        << temperature;
    for (const double normal_path : {1e-9, 1e-6, 1e-5, 1e-3})
      EXPECT_LT(std::exp(detail::worst_contraction(gray(1e-6, normal_path, 2),
                                                   Closure::combined)
                           .log_gsis),
                0.44);
    EXPECT_LT(std::exp(detail::worst_contraction(gray(infinite, 1e-6),
                                                 Closure::combined)
                         .log_gsis),
              0.5);
    EXPECT_NEAR(
      std::exp(
        detail::worst_contraction(graphene(8, 100), Closure::normal).log_gsis),
      3.4,
      0.1);
  }

  TEST_F(Contraction, RunWarnsOfAClosureThatCanDiverge)
  {
    std::vector<std::string> settings = {"Material/Frequency nodes=8",
                                         "Solver/Scheme=gsis",
                                         "Solver/Closure=normal",
                                         "Mesh/Length=300 um"};
    EXPECT_EQ(run(small_case, settings), 0);
    EXPECT_EQ(out.find("Warning"), std::string::npos);

    settings.emplace_back("Material/Reference temperature=50");
    EXPECT_EQ(run(small_case, settings), 2);
    EXPECT_TRUE(mentions(out.substr(0, out.find("residual")),
                         {"Warning", "can diverge", "Closure = combined"}));
    EXPECT_TRUE(mentions(errors, {"diverged", "Closure = combined"}));
    EXPECT_LT(summary("sweeps"), 200);
  }
} // namespace PhononGSIS::Testing
