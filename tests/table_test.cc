#include "program_fixture.h"
#include "support/text.h"

namespace PhononGSIS::Testing
{
  namespace
  {
    const std::string header = "heat_capacity,velocity,resistive_time\n";

    class ModeTable : public ProgramTest
    {
    protected:
      int
      run_table(const std::string &bytes)
      {
        write("modes.txt", bytes);
        return run("set Task = bulk",
                   {"Material/Model=table", "Material/File=modes.txt"});
      }
    };
  } // namespace

  TEST_F(ModeTable, EveryOrdinaryFormGivesTheSameMaterial)
  {
    const double kappa =
      (1.5e6 * 2000 * 2000 * 1e-11 + 500 * 6000.5 * 6000.5 * 2.5e-9) / 3;
    std::string utf16 = "\xFF\xFE";
    for (const char c : header + "1.5e6,2000,1e-11\r\n500,6000.5,2.5e-9")
      utf16 += {c, '\0'};

    for (const std::string &form : std::vector<std::string>{
           header + "1.5e6,2000,1e-11\n500,6000.5,2.5e-9\n",
           utf16,
           "\xEF\xBB\xBF" + header +
             "1.5D6,2000,1.0d-11\r\r,,\r500,6000.5,2.5E-9,\r",
           "Silicium \xE0 300 K;;\n\nVelocity (km/s);Heat Capacity [J/(m^3 "
           "K)];Relaxation time (ps)\n2;1,5e6;10\n;;\n6,0005;500;2500\n",
           "# velocity and heat_capacity by band, as computed in May\n# tau_R  "
           "v  C\n 1e-11\t2000  1.5e6\n# the long flights\n2.5e-9 6000.5 500",
           "\"velocity\",\"heat_capacity\",\"resistive_time\",normal_"
           "time\n2000,\"1,5e6\",1e-11,inf\n\"6000,5\",500,\"2,5e-9\",\n",
           "2000 1e-11 1.5e6 0.9 0.99967 \n6000.5 2.5e-9 500 0.1 0.00033 \n",
           "2000 1e-11 1.5e6 0.9999987\n6000.5 2.5e-9 500 1.3e-6\n",
           "\"2000\",\"1e-11\",\"1.5e6\",\"0.9999987\",\n\"6000.5\",\"2.5e-9\","
           "\"500\",\"1.3e-6\",\n",
           "2000;1e-11;1.5e6;1;0.99967;\n6000.5;2.5e-9;500;0;0.00033;\n",
           "Bands of silicon\n2000 1e-11 1.5e6 0.9 0.99967\n6000.5 2.5e-9 500 "
           "0.1 0.00033\n"})
      {
        ASSERT_EQ(run_table(form), 0) << errors << form;
        EXPECT_TRUE(is_close(summary("kappa_bulk"), kappa, 1e-13)) << form;
      }
  }

  TEST_F(ModeTable, FaultsAreNamedWithTheirLine)
  {
    for (const std::string error : {"#N/A", "#DIV/0!", "#WERT!", "#####"})
      EXPECT_TRUE(is_refused(
        run_table(detail::concat(header, "1,2,3\n", error, ",2,3\n")),
        {"line 3", "heat_capacity", error}));
    EXPECT_EQ(run_table(header + "1,2,3\n#10,2,3\n# N/A,2,3\n#####\n"), 0)
      << errors;
    EXPECT_TRUE(is_refused(run_table(header + "1,2,3\n1,NaN,3\n"),
                           {"modes.txt", "line 3", "velocity", "NaN"}));
    EXPECT_TRUE(is_refused(run_table(header + "1,2,-3\n"),
                           {"line 2", "resistive_time", "positive"}));
    EXPECT_TRUE(is_refused(run_table(header + "1,2\n"),
                           {"line 2", "resistive_time is missing"}));
    EXPECT_TRUE(is_refused(run_table(header + "1,5,2000,1e-9\n"),
                           {"4 values for 3 columns", "semicolons"}));
    EXPECT_TRUE(is_refused(run_table("C;v;tau\n1,500;2000;1\n"),
                           {"\"1,500\"", "thousands"}));
    EXPECT_TRUE(is_refused(run_table("C;v;tau\n1.500;2000;1,5e-9\n"),
                           {"both commas", "points"}));
    EXPECT_TRUE(is_refused(run_table("C,v,tau,normal_tmie\n1,2,3,4\n"),
                           {"normal_tmie", "\"normal_time\""}));
    EXPECT_TRUE(
      is_refused(run_table("C,v,tau (hours)\n1,2,3\n"), {"unit", "hours"}));
    EXPECT_TRUE(
      is_refused(run_table("C,v\n1,2\n"), {"no column resistive_time"}));
    EXPECT_TRUE(
      is_refused(run_table("cap vel life a b\n1e6 1000 1e-9 1e-10 1e-3\n"),
                 {"not GiftBTE's"}));
    EXPECT_TRUE(is_refused(run_table("1 2 3\n"), {"no header"}));
    EXPECT_TRUE(is_refused(run_table(header), {"no rows"}));
  }

  TEST_F(ModeTable, BulkTasksTableReadsBack)
  {
    ASSERT_EQ(run(small_case, {"Material/Thickness=1 nm"}), 0);
    const double kappa = summary("kappa_effective"),
                 flow  = summary("heat_flow/left");
    ASSERT_EQ(run(small_case, {"Material/Thickness=1 nm", "Task=bulk"}), 0);
    write("modes.csv", contents(output / "modes.csv"));

    ASSERT_EQ(
      run(small_case, {"Material/Model=table", "Material/File=modes.csv"}), 0)
      << errors;
    EXPECT_EQ(out.find("Warning"), out.rfind("Warning"));
    EXPECT_TRUE(mentions(out, {"Frequency nodes has no effect"}));
    EXPECT_TRUE(is_close(summary("kappa_effective"), kappa, 1e-12));
    EXPECT_TRUE(is_close(summary("heat_flow/left"), flow, 1e-12));
    EXPECT_TRUE(is_refused(run(small_case,
                               {"Material/Model=table",
                                "Material/File=modes.csv",
                                "Material/Dimension=3"}),
                           {"Material/Dimension", "made for 2"}));
  }

  TEST_F(ModeTable, UsersTextStaysText)
  {
    ASSERT_EQ(run_table("branch,C,v,tau\n\"=HYPERLINK(\"\"x\"\",1)\",1e6,1000,"
                        "1e-9\n<&>,1e6,1000,2e-9\n"),
              0)
      << errors;
    EXPECT_EQ(table("modes.csv").at(0).at("branch"), "'=HYPERLINK(\"x\",1)");
    ASSERT_EQ(run(small_case,
                  {"Material/Model=table",
                   "Material/File=modes.txt",
                   "Output/Flux by branch=true"}),
              0)
      << errors;
    EXPECT_TRUE(mentions(contents(output / "solution.vtu"),
                         {"Name=\"heat_flux_&#60;&#38;&#62;\""}));
  }
} // namespace PhononGSIS::Testing
