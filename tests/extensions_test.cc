// A heat source and a postprocessor as a user would add them. The tutorials add
// a material and a wall.

#include <phonon_gsis/phonon_gsis.h>

#include "program_fixture.h"

namespace PhononGSIS::Testing
{
  namespace
  {
    const bool has_laser = heat_source_models().add(
      "laser",
      [](Parameters &prm) {
        prm.declare(
          "Source/Laser/Depth", "1 um", Pattern::length(), "Of absorption.");
      },
      [](const Parameters &prm) {
        return [depth = prm.length("Source/Laser/Depth")](const Vector3 &x) {
          return 1e8 / depth * std::exp(-x[0] / depth);
        };
      });

    const bool has_stray_table = postprocessors().add(
      "stray table",
      [](Parameters &prm) {
        prm.declare("Output/Stray table",
                    "false",
                    Pattern::flag(),
                    "Try to leave the directory.");
      },
      [](const Parameters &prm, const Problem & /*problem*/) -> Postprocessor {
        if (!prm.flag("Output/Stray table"))
          return nullptr;
        return [](const Results & /*results*/, Report &report) {
          report.add_table("../rise", {"kelvin"}, {{1.}});
        };
      });
  } // namespace

  using Extensions = ProgramTest;

  TEST_F(Extensions, OwnHeatSourceWithItsOwnEntry)
  {
    ASSERT_EQ(
      run(small_case, {"Source/Model=laser", "Source/Laser/Depth=2 um"}), 0)
      << errors;
    EXPECT_TRUE(is_close(summary("heat_generation"),
                         1e8 * (1 - std::exp(-1)) * 2e-6 * 0.335e-9,
                         1e-7));
    EXPECT_TRUE(is_refused(run(small_case, {"Source/Laser/Depth=-1"}),
                           {"Source/Laser/Depth", "positive length"}));
  }

  TEST_F(Extensions, OwnPostprocessorCannotWriteOutsideTheDirectory)
  {
    EXPECT_EQ(run(small_case, {"Output/Stray table=true"}), 3);
    EXPECT_TRUE(mentions(errors, {"leads out of the output directory"}));
    EXPECT_FALSE(exists(directory.path / "rise.csv"));
  }
} // namespace PhononGSIS::Testing
