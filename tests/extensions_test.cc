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

    /** A share of what the weaker side carries passes. */
    class Leaky : public InterfaceCondition
    {
      Type
      type() const override
      {
        return Type::inelastic;
      }

      double
      transmitted(const Bin &bin) const override
      {
        return 0.1 * std::min(bin.first, bin.second);
      }
    };

    const bool has_leaky = interface_models().add(
      "Leaky",
      [](Parameters &prm) {
        prm.declare("Interfaces/Leaky", "", Pattern::text(), "A tenth passes.");
      },
      [](const Parameters & /*prm*/, const std::string & /*argument*/) {
        return std::make_shared<Leaky>();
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

  TEST_F(Extensions, OwnInterface)
  {
    ASSERT_EQ(run(small_case,
                  {"Material/Model=gray",
                   "Mesh/Layers=a: 1 um, b: 1 um",
                   "Interfaces/Leaky=a -> b"}),
              0)
      << errors;
    EXPECT_TRUE(is_close(summary("interfaces/a -> b/nominal_conductance"),
                         2.5e8 / (10 - 1),
                         1e-12));
  }

  TEST_F(Extensions, OwnPostprocessorCannotWriteOutsideTheDirectory)
  {
    EXPECT_EQ(run(small_case, {"Output/Stray table=true"}), 3);
    EXPECT_TRUE(mentions(errors, {"leads out of the output directory"}));
    EXPECT_FALSE(exists(directory.path / "rise.csv"));
  }
} // namespace PhononGSIS::Testing
