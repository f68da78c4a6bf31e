// Formulas are integrated, not sampled; and they may have units.

#include "input/formula.h"
#include "input/quantity.h"
#include "program_fixture.h"
#include "support/constants.h"
#include "support/text.h"

#include <random>

namespace PhononGSIS::Testing
{
  using namespace detail;

  namespace
  {
    class Formulas : public ProgramTest
    {
    protected:
      /**
       * A gray square or cube of 1 um, cooled from below, with cells of 250 nm.
       */
      int
      run_box(const unsigned int dimension, std::vector<std::string> settings)
      {
        settings.insert(settings.begin(),
                        {concat("Dimension=", dimension),
                         "Material/Model=gray",
                         "Mesh/Cells=4",
                         "Discretization/Degree=1",
                         "Discretization/Directions=4",
                         "Discretization/Polar levels=1",
                         "Discretization/Estimate error=false",
                         "Boundaries/Isothermal=bottom: T0",
                         dimension == 2 ?
                           "Boundaries/Diffuse=left, right" :
                           "Boundaries/Diffuse=left, right, back, front",
                         "Boundaries/Heat flux=top: 0"});
        return run("", settings);
      }

      /**
       * The square of the distance from a random point, over the given axes.
       */
      std::string
      distance_squared(const std::string &axes)
      {
        std::vector<std::string> terms;
        for (const char axis : axes)
          terms.push_back(concat('(', axis, " - ", place(), ")^2"));
        return '(' + join(terms, " + ") + ')';
      }

      double
      place()
      {
        return std::uniform_real_distribution<>(0.2e-6, 0.8e-6)(random);
      }

      std::mt19937 random{5};
    };
  } // namespace

  TEST_F(Formulas, NarrowAndSharpSourcesPutInTheirTotal)
  {
    for (const unsigned int dimension : {2, 3})
      for (const char *const type :
           {"Mesh/Cell type=simplex", "Mesh/Cell type=tensor"})
        {
          const double      w    = dimension == 2 ? 5e-9 : 12.5e-9;
          const double      rest = std::pow(1e-6, dimension - 1);
          const std::string axes = dimension == 2 ? "xy" : "xyz";
          for (const auto &[shape, volume] :
               std::vector<std::pair<std::string, double>>{
                 {concat(
                    "exp(-", distance_squared(axes), " / ", w * w / 4, ')'),
                  std::pow(pi * w * w / 4, dimension / 2.)},
                 {concat('(', distance_squared(axes), " < ", w * w / 4, ')'),
                  dimension == 2 ? pi * w * w / 4 : pi * w * w * w / 6},
                 {concat("if(abs(y - ", place(), ") < ", w / 2, ", 1, 0)"),
                  w * rest},
                 {concat("(abs(x - 0.3 * y - 0.33e-6) < ", w / 2, " ? 1 : 0)"),
                  w * rest},
                 {"(x > 0.31e-6 && x < 0.62e-6) * y / 1e-6", 0.155e-6 * rest},
                 {concat("exp(-(1e-6 - y) / ", w, ')'), w * rest},
                 {concat("max(0, 1 - abs(x - ", place(), ") / ", w, ')'),
                  w * rest}})
            {
              ASSERT_EQ(
                run_box(dimension,
                        {type, "Source/Heat generation=1e15 * " + shape}),
                0)
                << errors;
              EXPECT_TRUE(
                is_close(summary("heat_generation"), 1e15 * volume, 1e-3))
                << shape << type;
              EXPECT_TRUE(
                is_close(summary("heat_flow/bottom"), -1e15 * volume, 1e-3))
                << shape << type;
            }
        }
  }

  TEST_F(Formulas, PartialHeatersPutInTheirTotal)
  {
    for (const char *const degree :
         {"Discretization/Degree=1", "Discretization/Degree=3"})
      {
        ASSERT_EQ(run_box(2,
                          {degree,
                           "Boundaries/Heat flux=top: if(abs(x - 0.41 um) < "
                           "2.5 nm, 1e8, 0)"}),
                  0)
          << errors;
        EXPECT_TRUE(is_close(summary("heat_flow/top"), 0.5, 1e-5));
        EXPECT_TRUE(
          mentions(out, {"cannot resolve the heat flux through \"top\""}));
        for (const char *const type :
             {"Mesh/Cell type=simplex", "Mesh/Cell type=tensor"})
          {
            ASSERT_EQ(run_box(3,
                              {degree,
                               type,
                               "Mesh/Cells=2",
                               "Boundaries/Heat flux=top: 1e8 * (" +
                                 distance_squared("xz") + " < (12 nm)^2)"}),
                      0)
              << errors;
            EXPECT_TRUE(
              is_close(summary("heat_flow/top"), 1e8 * pi * 144e-18, 1e-3));
          }
      }
  }

  // Between mirrors, the mean temperature of a hot wall alone sets the flow.
  TEST_F(Formulas, WallTemperatureKeepsItsMean)
  {
    const auto flow = [&](const std::string &top) {
      EXPECT_EQ(run_box(2,
                        {"Mesh/Cell type=tensor",
                         "Boundaries/Heat flux=",
                         "Boundaries/Diffuse=",
                         "Boundaries/Specular=left, right",
                         "Boundaries/Isothermal=bottom: T0, top: T0 + " + top}),
                0)
        << errors;
      return summary("heat_flow/top");
    };
    const double uniform = flow("1");
    EXPECT_TRUE(
      is_close(flow("(abs(x - 0.41e-6) < 2.5e-9)"), 0.005 * uniform, 1e-4));
    EXPECT_TRUE(is_close(flow("(x < 0.3e-6)"), 0.3 * uniform, 1e-4));
  }

  // The first moment of a source decides how its heat divides between two
  // walls.
  TEST_F(Formulas, HeatGoesWhereItIsPut)
  {
    for (const unsigned int dimension : {2, 3})
      for (const char *const type :
           {"Mesh/Cell type=simplex", "Mesh/Cell type=tensor"})
        {
          const std::vector<std::string> slab = {
            type,
            "Material/Gray/Resistive relaxation time=1e-16",
            "Boundaries/Isothermal=left: T0, right: T0",
            dimension == 2 ? "Boundaries/Diffuse=bottom" :
                             "Boundaries/Diffuse=bottom, back, front"};
          for (const char *const drive :
               {"Source/Heat generation=1e9 * (abs(x - 0.31e-6) < 1e-8)",
                "Boundaries/Heat flux=top: 1e3 * (abs(x - 0.31e-6) < 1e-8)"})
            {
              std::vector<std::string> settings = slab;
              settings.emplace_back(drive);
              ASSERT_EQ(run_box(dimension, settings), 0) << errors;
              EXPECT_TRUE(
                is_close(summary("heat_flow/right") / summary("heat_flow/left"),
                         0.31 / 0.69,
                         1e-3))
                << drive << type << dimension;
            }
        }
  }

  TEST_F(Formulas, FunctionsOfOnesOwnAreIntegratedToo)
  {
    Problem problem = small_problem(gray(1e-7), cube(2, 1e-6, 4, simplex), 1);
    add_walls(problem, {"left", "right", "bottom"}, isothermal_wall(300));
    add_walls(problem, {"top"}, heat_flux_wall([](const Vector3 &x) {
                return std::abs(x[0] - 0.41e-6) < 2.5e-9 ? 1e8 : 0;
              }));
    problem.heat_generation = [](const Vector3 &x) {
      return norm(x - Vector3(0.52e-6, 0.33e-6)) < 2.5e-9 ? 1e17 : 0;
    };
    const Results results = solve(problem);
    EXPECT_TRUE(is_close(results.heat_flow.at("top"), 0.5, 1e-3));
    EXPECT_TRUE(is_close(results.heat_generation, 1e17 * pi * 6.25e-18, 1e-3));
  }

  TEST_F(Formulas, WarningsComeOnlyWhenDue)
  {
    for (const char *const quiet :
         {"0", "1e14", "1e14 * sin(pi * x / 1 um)", "1e14 * (x < 0.5 um)"})
      {
        ASSERT_EQ(run_box(2, {concat("Source/Heat generation=", quiet)}), 0);
        EXPECT_EQ(out.find("Warning"), std::string::npos) << out;
      }
    EXPECT_TRUE(is_close(summary("heat_generation"), 50, 1e-12));

    for (const auto &[setting, warning] :
         {std::pair{"Source/Heat generation=1e15 * (x > 0.5)",
                    "heat generation comes to nothing"},
          {"Source/Heat generation=1e15 * exp(-(x - 20)^2 / 1e-16)",
           "comes to nothing"},
          {"Boundaries/Heat flux=top: 1e8 * (y < 0.5e-6)",
           "\"top\" comes to nothing"},
          {"Source/Heat generation=1e15 * (abs(x - 0.6e-6) < 5e-9)",
           "cannot resolve the heat generation"},
          {"Source/Heat generation=1e14 * cos(z)", "depends on z"}})
      {
        ASSERT_EQ(run_box(2, {setting}), 0) << errors;
        EXPECT_TRUE(mentions(contents(output / "log.txt"), {warning}));
      }
  }

  TEST_F(Formulas, SharpSourcesMayBalanceEachOther)
  {
    ASSERT_EQ(
      run_box(2,
              {"Boundaries/Isothermal=",
               "Boundaries/Heat flux=top: 0, bottom: -1e15 * pi * 0.01e-6",
               "Source/Heat generation=1e15 * (" + distance_squared("xy") +
                 " < 0.01e-12)"}),
      0)
      << errors;
    EXPECT_LT(std::abs(summary("energy_imbalance")), 1e-6);
  }

  TEST_F(Formulas, PowerScalesTheSource)
  {
    const std::string spot =
      "Source/Heat generation=exp(-" + distance_squared("xy") + " / (5 nm)^2)";
    ASSERT_EQ(run_box(2, {spot, "Source/Power=2 mW/um"}), 0) << errors;
    EXPECT_TRUE(is_close(summary("heat_generation"), 2000, 1e-12));
    ASSERT_EQ(run_box(3, {spot, "Source/Power=3 uW"}), 0) << errors;
    EXPECT_TRUE(is_close(summary("heat_flow/bottom"), -3e-6, 1e-6));
    ASSERT_EQ(run(small_case, {spot, "Source/Power=1e-7"}), 0) << errors;
    EXPECT_TRUE(is_close(summary("heat_generation"), 1e-7, 1e-12));

    EXPECT_TRUE(is_refused(run_box(2, {spot, "Source/Power=2 mW"}),
                           {"Source/Power", "W/m"}));
    EXPECT_TRUE(is_refused(run_box(2, {"Source/Power=1"}),
                           {"Source/Power", "1 is uniform"}));
  }

  TEST_F(Formulas, SlipsThatWouldHaveAMeaningAreRefused)
  {
    EXPECT_TRUE(is_refused(
      run_box(2, {"Source/Heat generation=if(0.4e-6 < x < 0.6e-6, 1e15, 0)"}),
      {"&&"}));
    EXPECT_TRUE(is_refused(
      run_box(2, {"Boundaries/Heat flux=top: 1e8 * (1e-6 >= x + y >= 0)"}),
      {"&&"}));
    EXPECT_TRUE(is_refused(
      run_box(2, {"Source/Heat generation=if(x = 0, 1e15, 0)"}), {"=="}));
  }

  TEST_F(Formulas, EnclosuresHoldEveryValue)
  {
    const std::vector<std::string>                 forms = {"(A + B)",
                                                            "(A - B)",
                                                            "A * B",
                                                            "A / (2 + (B)^2)",
                                                            "(-(A)^2)",
                                                            "(A)^3",
                                                            "2^(-abs(A))",
                                                            "sin(3 * A)",
                                                            "cos(A)",
                                                            "exp(-abs(A))",
                                                            "tanh(A)",
                                                            "sqrt(abs(A))",
                                                            "min(A, B)",
                                                            "max(A, B, 0.2)",
                                                            "if(A, B, 1)",
                                                            "(A < B)",
                                                            "(A >= B || A < 0)",
                                                            "((A) & (B))",
                                                            "(A > 0 ? B : 2)",
                                                            "floor(2 * A)",
                                                            "(int(A) == 0)",
                                                            "sign(A)",
                                                            "log(1 + abs(A))",
                                                            "pow(abs(A), 1.5)",
                                                            "erfc(A)",
                                                            "atan(A)"};
    const std::function<std::string(unsigned int)> make =
      [&](const unsigned int depth) {
        if (depth == 0)
          return std::vector<std::string>{
            "x", "y", "z", "0.7", "x"}[random() % 5];
        std::string text;
        for (const char c : forms[random() % forms.size()])
          text +=
            c == 'A' || c == 'B' ? make(random() % depth) : std::string(1, c);
        return text;
      };

    std::uniform_real_distribution<> unit;
    for (unsigned int trial = 0; trial < 400; ++trial)
      {
        const std::string text = make(4);
        const Formula     formula(text, "", 300, "");
        const Vector3     low(
          4 * unit(random) - 2, 4 * unit(random) - 2, unit(random));
        const double    size   = std::pow(10, -2 * unit(random));
        const Enclosure bounds = formula.expression->enclose(
          low, low + Vector3(size, size, size), {0, 0});
        ASSERT_TRUE(bounds.is_bounded()) << text;
        for (unsigned int i = 0; i < 20; ++i)
          {
            const double value = formula(
              low + size * Vector3(unit(random), unit(random), unit(random)));
            ASSERT_GE(value, bounds.low - 1e-12 * (1 + std::abs(value)))
              << text;
            ASSERT_LE(value, bounds.high + 1e-12 * (1 + std::abs(value)))
              << text;
          }
      }
  }

  TEST(Units, QuantitiesAreReadInSiUnits)
  {
    for (const auto &[text, unit, value] :
         std::vector<std::tuple<std::string, std::string, double>>{
           {"300 K", "K", 300},
           {"500mK", "K", 0.5},
           {"300 k", "K", 300},
           {"1 ns", "s", 1e-9},
           {"2 min", "s", 120},
           {"10 MHz", "Hz", 1e7},
           {"3 1/ps", "Hz", 3e12},
           {"1e8 W/m^2", "W/m^2", 1e8},
           {"-2 MW/cm2", "W/m^2", -2e10},
           {"1 mW \u00b5m\u207b\u00b2", "W/m^2", 1e9},
           {"5 W m-2", "W/m^2", 5},
           {"1.6 MJ/(m^3 K)", "J/(m^3 K)", 1.6e6},
           {"1.6 J/cm^3/K", "J/(m^3 K)", 1.6e6},
           {"2 J/m3K", "J/(m^3 K)", 2},
           {"148 W/mK", "W/(m K)", 148},
           {"148 W/m-K", "W/(m K)", 148},
           {"6.4 km/s", "m/s", 6400},
           {"3.35 \u00c5", "m", 3.35e-10},
           {"2 MM", "m", 2e-3},
           {"2 Mm", "m", 2e-3},
           {"1.0D0 UM", "m", 1e-6}})
      EXPECT_DOUBLE_EQ(parse_quantity(text, unit), value) << text;

    EXPECT_EQ(without_units("T0 + 5 mK * x / 2 mm - y / 1 MM", "K"),
              "T0 + 0.005 * x / 0.002 - y / 0.001");
    EXPECT_EQ(without_units("150 W/mK * 1 K/um*min(1, 2)", "W/m^2"),
              "150 * 1000000*min(1, 2)");

    for (const auto &[text, unit] : {std::pair{"1 ns", "K"},
                                     {"1 W/m^3", "W/m^2"},
                                     {"1 mw", "W"},
                                     {"27 C", "K"},
                                     {"K", "K"},
                                     {"", "K"},
                                     {"1 m)", "m"},
                                     {"1 (m", "m"},
                                     {"1e999 m", "m"},
                                     {"1 m", ""}})
      EXPECT_FALSE(to_quantity(text, unit)) << text;
  }

  TEST_F(Formulas, EntriesTakeUnits)
  {
    const auto flows = [&](const std::vector<std::string> &settings) {
      EXPECT_EQ(run_box(2, settings), 0) << errors;
      return summary_text("temperature/max");
    };
    EXPECT_EQ(flows({"Material/Reference temperature=250 K",
                     "Material/Gray/Heat capacity=2 MJ/(m^3 K)",
                     "Material/Gray/Group velocity=3 km/s",
                     "Material/Gray/Resistive relaxation time=100 ps",
                     "Boundaries/Isothermal=bottom: T0 + 500 mK",
                     "Boundaries/Heat flux=top: 10 kW/cm^2",
                     "Source/Heat generation=(1 + x / 1 um) uW/um^3",
                     "Output/Checkpoint interval=2 min"}),
              flows({"Material/Reference temperature=250",
                     "Material/Gray/Heat capacity=2e6",
                     "Material/Gray/Group velocity=3000",
                     "Material/Gray/Resistive relaxation time=1e-10",
                     "Boundaries/Isothermal=bottom: T0 + 0.5",
                     "Boundaries/Heat flux=top: 1e8",
                     "Source/Heat generation=(1 + x / 1e-6) * 1e12"}));

    ASSERT_EQ(run("set Task = bulk",
                  {"Material/Model=gray",
                   "Study/Vary=Material/Gray/Resistive relaxation time: "
                   "logspace(1 ps, 1 ns, 2), 2 ns"}),
              0)
      << errors;
    EXPECT_EQ(
      std::stod(
        table("study.csv").at(2).at("Material/Gray/Resistive relaxation time")),
      2e-9);
    EXPECT_TRUE(is_close(
      std::stod(table("study.csv").at(0).at("kappa_bulk")), 1. / 3, 1e-12));

    EXPECT_TRUE(
      is_refused(run_box(2, {"Material/Reference temperature=300 nm"}),
                 {"not a value in K"}));
    EXPECT_TRUE(is_refused(run_box(2, {"Boundaries/Heat flux=top: 1e8 W/m^3"}),
                           {"\"W/m^3\"", "W/m^2"}));
    EXPECT_TRUE(is_refused(
      run_box(2, {"Boundaries/Isothermal=bottom: T0 + 1 ns"}), {"\"ns\""}));
  }
} // namespace PhononGSIS::Testing
