// The error estimate and Discretization/Accuracy, with the program's other
// features. check_accuracy.py holds both against many more known answers.

#include <phonon_gsis/base/errors.h>

#include "meshes/geometry.h"
#include "meshes/refinement.h"
#include "meshes/topology.h"
#include "meshes/validation.h"
#include "process.h"
#include "support/text.h"

#include <algorithm>
#include <random>

namespace PhononGSIS::Testing
{
  using namespace detail;

  namespace
  {
    class Accuracy : public ProcessTest
    {
    protected:
      /** A gray film one free path thick, and Fuchs and Sondheimer's conductivity for it. */
      const std::string       film       = R"(subsection Material
  set Model = gray
end
subsection Mesh
  set Length = 1 um
end
subsection Boundaries
  set Periodic = left -> right: 1
  set Diffuse = bottom, top
end
)";
      static constexpr double film_kappa = 0.68386 * 1000 / 3;

      /** A hot spot in silicon. Monte Carlo gives its peak a rise of 6.508 K. */
      const std::string spot =
        "subsection Material\n set Model = table\n set File = " +
        source_path("prm/materials/model_silicon.csv").string() + R"(
end
subsection Source
  set Heat generation = 2e17 * exp(-(x^2 + (y - 500e-9)^2) / (20e-9)^2)
end
subsection Mesh
  set Length = 500 nm
  set Cell type = tensor
end
subsection Boundaries
  set Isothermal = bottom: T0
  set Diffuse = top
  set Specular = left, right
end
)";

      void
      expect_repeatable(const std::string &key)
      {
        const double                found = summary(key);
        const std::filesystem::path recorded =
          std::exchange(output, directory.path / "again");
        ASSERT_EQ(run_file(recorded / "parameters.prm"), 0) << errors;
        EXPECT_FALSE(exists(output / "stages.csv"));
        EXPECT_TRUE(is_close(summary(key), found, 3e-4));
      }
    };

    double
    boundary_area(const Mesh &mesh, const std::vector<Mesh::Vertices> &faces)
    {
      double area = 0;
      for (const Mesh::Vertices &face : faces)
        area += norm(area_vector(positions(mesh, face)));
      return area;
    }
  } // namespace

  TEST_F(Accuracy, EstimateCoversTheErrorAndLeavesTheResult)
  {
    std::vector<std::string> coarse = {"Mesh/Cells=1, 6",
                                       "Discretization/Directions=8",
                                       "Discretization/Polar levels=2"};
    ASSERT_EQ(run(film, coarse), 0) << errors;
    const double kappa = summary("kappa_effective"), sweeps = summary("sweeps"),
                 error = std::abs(kappa / film_kappa - 1);
    ASSERT_GT(error, 0.02);
    EXPECT_TRUE(is_close(summary("error_estimate/total"), error, 0.3));
    EXPECT_GT(summary("error_estimate/directions"),
              10 * summary("error_estimate/space"));
    EXPECT_EQ(summary_text("error_estimate/quantity"), "kappa_effective");
    EXPECT_TRUE(mentions(out + errors,
                         {" ± ", "may be off", "Discretization/Directions"}));

    coarse.emplace_back("Discretization/Estimate error=false");
    ASSERT_EQ(run(film, coarse), 0) << errors;
    EXPECT_EQ(summary("kappa_effective"), kappa);
    EXPECT_EQ(summary("sweeps"), sweeps);
    EXPECT_EQ(contents(output / "summary.json").find("error_estimate"),
              std::string::npos);
  }

  // An independent code gives 169.4 for this ribbon with eight nodes; two are far too few.
  TEST_F(Accuracy, TooFewModesAreFoundAndRaised)
  {
    const std::vector<std::string> ribbon = {"Study/Vary=",
                                             "Mesh/Length=10 nm",
                                             "Mesh/Cells=1, 4",
                                             "Material/Frequency nodes=2",
                                             "Discretization/Degree=2",
                                             "Discretization/Quadrature=gauss"};
    ASSERT_EQ(run_file(source_path("prm/paper_c.prm"), ribbon), 0) << errors;
    EXPECT_GT(summary("error_estimate/modes"), 0.02);
    EXPECT_TRUE(mentions(out + errors, {"Frequency nodes"}));

    std::vector<std::string> accurate = ribbon;
    accurate.emplace_back("Discretization/Accuracy=1%");
    ASSERT_EQ(run_file(source_path("prm/paper_c.prm"), accurate), 0) << errors;
    EXPECT_GT(std::stod(table("stages.csv").back().at("modes")), 6);
    expect_repeatable("kappa_effective");
  }

  TEST_F(Accuracy, LargePercentagesHaveNoExponent)
  {
    EXPECT_EQ(detail::rounded(143.7, 2), "140");
    EXPECT_EQ(detail::rounded(99.7, 2), "100");
    EXPECT_EQ(detail::rounded(-2.649, 2), "-2.6");
    EXPECT_EQ(detail::rounded(3.1e7, 2), "3.1e+07");
  }

  TEST_F(Accuracy, ACheckStillWarnsOfTheInput)
  {
    ASSERT_EQ(run(small_case,
                  {"--check",
                   "Discretization/Estimate error=true",
                   "Discretization/Accuracy=1%",
                   "Material/Frequency nodes=8",
                   "Material/Reference temperature=50",
                   "Solver/Scheme=gsis",
                   "Solver/Closure=normal"}),
              0)
      << errors;
    EXPECT_TRUE(mentions(out + errors, {"can diverge"}));
  }

  TEST_F(Accuracy, TheLibraryEstimatesOnlyWhenAsked)
  {
    Problem problem = small_problem(gray(1e-6), cube(2, 1e-6, 3, tensor));
    problem.boundaries.periodic = {{"left", "right", 1}};
    add_walls(problem, {"bottom", "top"}, diffuse_wall());
    EXPECT_FALSE(solve(problem).error_estimate);

    problem.estimate_error = true;
    const Results results  = solve(problem);
    EXPECT_TRUE(
      is_close(results.error_estimate.value().total,
               std::abs(results.kappa_effective.value() / film_kappa - 1),
               0.4));
  }

  TEST_F(Accuracy, FilmIsDeliveredAndCanBeRepeated)
  {
    ASSERT_EQ(run(film, {"Discretization/Accuracy=0.1%"}), 0) << errors;
    EXPECT_TRUE(is_close(summary("kappa_effective"), film_kappa, 1e-3));
    EXPECT_GT(table("stages.csv").size(), 1U);
    expect_repeatable("kappa_effective");
  }

  // On the way lies a mesh on which degrees 2 and 3 agree at the peak, and are both 1.3% low.
  TEST_F(Accuracy, HotSpotIsRefinedLocally)
  {
    ASSERT_EQ(run(spot, {"Discretization/Accuracy=1%"}), 0) << errors;
    EXPECT_TRUE(is_close(summary("temperature/max") - 300, 6.508, 0.01));
    EXPECT_LT(std::stod(table("stages.csv").back().at("cells")), 400);
    EXPECT_EQ((out + errors).find("cannot resolve"), std::string::npos);
    expect_repeatable("thermal_resistance");
  }

  TEST_F(Accuracy, RanksRefineAlike)
  {
    ASSERT_EQ(run(spot, {"Discretization/Accuracy=3%"}), 0) << errors;
    const double      resistance = summary("thermal_resistance");
    const std::string cells      = table("stages.csv").back().at("cells");
    ASSERT_EQ(
      launch(mpirun(2),
             {"Discretization/Accuracy=3%", "Solver/Direction groups=1"}),
      0)
      << errors;
    EXPECT_EQ(table("stages.csv").back().at("cells"), cells);
    EXPECT_TRUE(is_close(summary("thermal_resistance"), resistance, 2e-3));
  }

  // Rayleigh's array, per area of solid. The first polygon has a tenth less area than the circle.
  TEST_F(Accuracy, HolesBecomeRound)
  {
    const std::string script = write("hole.geo", R"(
  SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 1, 1}; Disk(2) = {0.5, 0.5, 0, 0.25};
  BooleanDifference{Surface{1}; Delete;}{Surface{2}; Delete;}
  Transfinite Curve{:} = 9; Physical Surface(1) = {1}; Physical Curve("hole") = {5};
  e = 0.01;
  Physical Curve("left") = Curve In BoundingBox{-e, -e, -e, e, 2, e};
  Physical Curve("right") = Curve In BoundingBox{1 - e, -e, -e, 2, 2, e};
  Physical Curve("bottom") = Curve In BoundingBox{-e, -e, -e, 2, e, e};
  Physical Curve("top") = Curve In BoundingBox{-e, 1 - e, -e, 2, 2, e};
)");
    const double      f      = std::acos(-1.) / 16,
                 kappa       = 1000. / 3 *
                         (1 - 2 * f / (1 + f - 0.3058 * std::pow(f, 4))) /
                         (1 - f);
    std::vector<std::string> pores = {
      "Mesh/Geometry=file",
      "Mesh/File=" + script,
      "Mesh/Scale=4 cm",
      "Boundaries/Periodic=left -> right: 1, bottom -> top",
      "Boundaries/Diffuse=hole",
      "Discretization/Directions=8",
      "Discretization/Polar levels=2"};
    ASSERT_EQ(run(film, pores), 0) << errors;
    const double error = std::abs(summary("kappa_effective") / kappa - 1);
    ASSERT_GT(error, 2e-3);
    EXPECT_GT(2 * summary("error_estimate/space"), error);

    pores.emplace_back("Discretization/Accuracy=0.1%");
    ASSERT_EQ(run(film, pores), 0) << errors;
    EXPECT_TRUE(is_close(summary("kappa_effective"), kappa, 1e-3));
  }

  TEST_F(Accuracy, EachPointOfAStudyHasItsOwn)
  {
    const std::vector<std::string> study = {
      "Discretization/Accuracy=1%", "Study/Vary=Mesh/Length: 30 nm, 1 um"};
    ASSERT_EQ(run(film, study), 0) << errors;
    const Table rows = table("study.csv");
    EXPECT_TRUE(
      is_close(std::stod(rows.at(1).at("kappa_effective")), film_kappa, 0.01));
    EXPECT_GT(std::stod(rows[0].at("unknowns")),
              std::stod(rows[1].at("unknowns")));
    for (const auto &row : rows)
      EXPECT_LT(std::stod(row.at("error_estimate.total")), 0.01);
  }

  TEST_F(Accuracy, MemoryLimitLeavesTheBestStage)
  {
    write("case.prm", film);
    ASSERT_EQ(launch({"prlimit", "--data=900000000"},
                     {"Mesh/Length=10 nm",
                      "Mesh/Cells=40",
                      "Discretization/Accuracy=1e-6",
                      "Solver/Tolerance=2e-8",
                      "--threads=2"}),
              2)
      << errors;
    EXPECT_TRUE(
      mentions(out + errors, {"was not reached", "best stage", "memory"}));
    EXPECT_EQ(summary_text("converged"), "false");
    EXPECT_GT(summary("error_estimate/total"), 1e-6);
    EXPECT_TRUE(exists(output / "solution.vtu"));
  }

  TEST_F(Accuracy, BadEntriesAreRefused)
  {
    EXPECT_TRUE(
      is_refused(run(film, {"Discretization/Accuracy=1"}), {"Accuracy", "1%"}));
    EXPECT_TRUE(is_refused(run(small_case, {"Discretization/Accuracy=1%"}),
                           {"Estimate error", "needs the estimate"}));
    EXPECT_TRUE(is_refused(
      run(small_case, {"Discretization/Quadrature=fitted"}), {"at least 12"}));
  }

  TEST(FittedDirections, HaveExactMomentsAtAnyAzimuths)
  {
    std::mt19937 random(5);
    for (unsigned int trial = 0; trial < 40; ++trial)
      {
        AngleSettings angles{
          12 + 2 * trial, 2, AngleSettings::Quadrature::fitted};
        for (unsigned int i = 0; i <= trial % 4; ++i)
          angles.azimuths.push_back(
            std::uniform_real_distribution<double>(-4, 4)(random));
        Vector3 moments;
        for (const auto &[s, weight] : make_directions(angles, 3, 2))
          {
            EXPECT_GT(weight, 0);
            moments += weight * Vector3(1, s[0] * s[0], s[0] * s[1]);
          }
        EXPECT_LT(norm(moments - Vector3(1, 1. / 3, 0)), 1e-13);
      }
  }

  // A face that did not conform would count as a further piece of the boundary.
  TEST(HalvedEdges, KeepTheMeshConformingAndPeriodic)
  {
    std::mt19937 random(7);
    for (const unsigned int dimension : {2, 3})
      for (const Box::CellType type : {simplex, tensor})
        {
          Mesh mesh = jiggled(cube(dimension, 1, 2, type), 0.1);
          for (unsigned int round = 0; round < 4; ++round)
            {
              std::vector<Edge> edges;
              for (unsigned int i = 0; i < 2; ++i)
                {
                  const Mesh::Vertices &cell =
                    mesh.cells[random() % mesh.cells.size()];
                  const std::vector<Edge> own =
                    local_edges(cell.size(), dimension);
                  const auto [a, b] = own[random() % own.size()];
                  edges.emplace_back(std::minmax(cell[a], cell[b]));
                }
              const std::size_t before = mesh.cells.size();
              mesh = with_edges_halved(mesh, edges, {{"left", "right"}});
              EXPECT_GT(mesh.cells.size(), before);
              EXPECT_NO_THROW(check_mesh(mesh));
              EXPECT_NEAR(boundary_area(mesh, boundary_faces(mesh)),
                          2 * dimension,
                          1e-12);
              for (const auto &[from, to] :
                   periodic_images(mesh, {"left", "right"}))
                EXPECT_LT(norm(mesh.vertices[to] - mesh.vertices[from] -
                               Vector3(1, 0, 0)),
                          1e-14);
            }
        }
  }
} // namespace PhononGSIS::Testing
