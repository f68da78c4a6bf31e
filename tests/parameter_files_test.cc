#include "program_fixture.h"

#include <boost/algorithm/string.hpp>

namespace PhononGSIS::Testing
{
  using ParameterFiles = ProgramTest;
  using boost::replace_all_copy;

  TEST_F(ParameterFiles, OrdinaryFormsGiveTheSameResult)
  {
    ASSERT_EQ(run(small_case), 0);
    const std::string kappa = summary_text("kappa_effective");

    std::string little = "\xFF\xFE", big;
    for (const char c : replace_all_copy(small_case, "um", "\xB5m"))
      {
        little += {c, '\0'};
        big += {'\0', c};
      }
    write("sub folder/part.prm", small_case);
    for (const std::string &form :
         {"\xEF\xBB\xBF" + small_case,
          little,
          big,
          replace_all_copy(small_case, "um", "\xB5m"),
          replace_all_copy(small_case, "um", "\u03bcm"),
          replace_all_copy(small_case, "\n", "\r\n"),
          replace_all_copy(small_case, "\n", "\r"),
          replace_all_copy(small_case, " ", "\t "),
          replace_all_copy(small_case, " ", "\u00a0"),
          replace_all_copy(boost::to_upper_copy(small_case), "0.5", "5.0D-1"),
          boost::to_lower_copy(small_case),
          replace_all_copy(small_case, "2 um", "2.0D-6 # metres"),
          replace_all_copy(small_case, "bottom, ", "bottom, \\\n  "),
          std::string("include sub folder/part.prm")})
      {
        ASSERT_EQ(run(form), 0) << errors << form;
        EXPECT_EQ(summary_text("kappa_effective"), kappa) << form;
      }
  }

  TEST_F(ParameterFiles, JsonGivesTheSameResult)
  {
    ASSERT_EQ(run(small_case), 0);
    const std::string kappa = summary_text("kappa_effective");
    const std::string json =
      R"({"Material": {"Frequency_20nodes": {"value": "2", "default_value": "8"}},
      "Mesh": {"length": "2 um", "Cells": [3, 2]},
      "Boundaries": {"Isothermal": "left: T0 + 0.5, right: T0 - 0.5", "Diffuse": ["bottom", "top"]},
      "Discretization": {"Degree": 2, "Directions": "8"}})";
    const auto run_json = [&](const std::string &from, const std::string &to) {
      return run_file(write("case.json", replace_all_copy(json, from, to)));
    };
    ASSERT_EQ(run_json("\n", "\r\n"), 0) << errors;
    EXPECT_EQ(summary_text("kappa_effective"), kappa);

    EXPECT_TRUE(
      is_refused(run_json("Degree", "Degre"),
                 {"case.json", "Did you mean \"Discretization/Degree\""}));
    EXPECT_TRUE(is_refused(run_json(": 2,", ": 7,"),
                           {"case.json", "Discretization/Degree"}));
    EXPECT_TRUE(
      is_refused(run_json("Directions", "Degree"), {"case.json", "twice"}));
    EXPECT_TRUE(
      is_refused(run_json("]},", "]}"), {"case.json", "not JSON", "line 3"}));
  }

  TEST_F(ParameterFiles, FaultsAreNamedWithTheirLine)
  {
    const auto with = [&](const std::string &from, const std::string &to) {
      return run(replace_all_copy(small_case, from, to));
    };
    EXPECT_TRUE(is_refused(
      with("bottom,", "botom,"),
      {"case.prm, line 10", "\"botom\"", "Did you mean \"bottom\""}));
    EXPECT_TRUE(is_refused(with("subsection Mesh", "subsection Mseh"),
                           {"line 4", "Did you mean \"Mesh\""}));
    EXPECT_TRUE(is_refused(with("set Length", "set Degree"),
                           {"line 5", "Discretization/Degree"}));
    EXPECT_TRUE(
      is_refused(with("set Length", "Length"), {"line 5", "set NAME = VALUE"}));
    EXPECT_TRUE(
      is_refused(with("2 um", "2,5 um"), {"line 5", "point, not a comma"}));
    EXPECT_TRUE(is_refused(with("2 um", "nan"), {"line 5", "nan", "finite"}));
    EXPECT_TRUE(is_refused(with("T0 + 0.5", "300,5"),
                           {"line 9", "\"5\"", "decimal points"}));
    EXPECT_TRUE(
      is_refused(with("T0 - 0.5", "-0.5"), {"line 9", "-0.5 K", "positive"}));
    EXPECT_TRUE(is_refused(with("T0 - 0.5", "T0 + log(y - 1e-6)"),
                           {"line 9", "not finite at (2e-06, "}));
    EXPECT_TRUE(is_refused(run(small_case + "end\n"),
                           {"line 17", "closes no subsection"}));
    EXPECT_TRUE(is_refused(run(small_case + "subsection Mesh\n"),
                           {"\"Mesh\" is not closed"}));
    EXPECT_TRUE(is_refused(run(small_case, {"Mesh/Grading=1,5, 0"}),
                           {"3 values", "2 axes"}));
    EXPECT_TRUE(is_refused(
      run(small_case, {"Material/Gray/Normal relaxation time=-1e-9"}),
      {"Normal relaxation time", "positive"}));
    EXPECT_TRUE(
      is_refused(run(small_case, {"Material/Reference temperature=-300"}),
                 {"Reference temperature", "positive"}));
    EXPECT_TRUE(is_refused(run(small_case, {"Solver/Scheme=gisis"}),
                           {"Did you mean \"gsis\""}));
    EXPECT_TRUE(is_refused(run(std::string("\x7f"
                                           "ELF\0\0\0\1",
                                           8)),
                           {"not a text file"}));
  }

  TEST_F(ParameterFiles, LargeDifferencesAreWarnedOf)
  {
    ASSERT_EQ(
      run(small_case,
          {"Boundaries/Isothermal=left: 400, right: 300", "Mesh/Length=1 nm"}),
      0);
    EXPECT_TRUE(mentions(contents(output / "summary.json"), {"linearized"}));
  }

  TEST_F(ParameterFiles, LimitsAreRefusedWithWhatToReduce)
  {
    EXPECT_TRUE(is_refused(run("include case.prm"), {"include itself"}));
    EXPECT_TRUE(is_refused(
      run(small_case, {"Discretization/Directions=100000"}), {"4 to 16384"}));
    EXPECT_TRUE(is_refused(run(small_case, {"Material/Frequency nodes=1e9"}),
                           {"1 to 1000"}));
    EXPECT_TRUE(is_refused(run(small_case, {"Mesh/Cells=1000000"}),
                           {"memory", "Reduce the Cells"}));
    EXPECT_TRUE(
      is_refused(run(small_case,
                     {"Source/Heat generation=" + std::string(3000, '(') + '1' +
                      std::string(3000, ')')}),
                 {"nest"}));
    std::filesystem::resize_file(write("huge.prm", ""), 1'000'000'000);
    EXPECT_TRUE(is_refused(run_file(directory.path / "huge.prm"),
                           {"larger than the limit"}));
  }
} // namespace PhononGSIS::Testing
