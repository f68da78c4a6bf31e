// The square with a hole as people save it. Gmsh makes the variants from its
// script.

#include "program_fixture.h"
#include "support/child_process.h"

#include <boost/algorithm/string/replace.hpp>
#include <gmsh.h>

#include <regex>

namespace PhononGSIS::Testing
{
  namespace
  {
    class MeshFiles : public ProgramTest
    {
    protected:
      const std::string script =
        contents(source_path("meshes/square_with_hole.geo"));
      const std::string ungrouped = script.substr(0, script.find("Physical"));

      /** The mesh file that Gmsh saves from a script. */
      std::string
      saved(const std::string &text, const std::string &ending = ".msh") const
      {
        const std::filesystem::path file = write("source.geo", text),
                                    mesh = directory.path / ("source" + ending);
        detail::run_in_child_process([&] {
          gmsh::initialize(0, nullptr, false);
          gmsh::open(file);
          if (ending != ".step")
            gmsh::model::mesh::generate(3);
          gmsh::write(mesh);
          return "";
        });
        return contents(mesh);
      }

      int
      run_mesh(const std::string &bytes, std::vector<std::string> settings = {})
      {
        write("mesh \u00e9.msh", bytes);
        settings.insert(settings.begin(),
                        {"Mesh/Geometry=file",
                         "Mesh/File=mesh \u00e9.msh",
                         "Mesh/Scale=1 um",
                         "Boundaries/Diffuse=bottom, top, hole",
                         "Solver/Tolerance=1e-10"});
        return run(small_case, settings);
      }

      double
      kappa_of(const std::string              &bytes,
               const std::vector<std::string> &settings = {})
      {
        EXPECT_EQ(run_mesh(bytes, settings), 0) << errors;
        return summary("kappa_effective");
      }

      /**
       * A mesh of format 2.2 from rows of coordinates and of triangles' nodes.
       */
      static std::string
      triangles(const std::vector<std::string> &nodes,
                const std::vector<std::string> &cells)
      {
        std::ostringstream text;
        text << "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n"
             << nodes.size() << '\n';
        for (std::size_t i = 0; i < nodes.size(); ++i)
          text << i + 1 << ' ' << nodes[i] << '\n';
        text << "$EndNodes\n$Elements\n" << cells.size() << '\n';
        for (std::size_t i = 0; i < cells.size(); ++i)
          text << i + 1 << " 2 2 0 1 " << cells[i] << '\n';
        return text.str() + "$EndElements\n";
      }
    };
  } // namespace

  TEST_F(MeshFiles, OrdinaryWaysOfSavingGiveTheSameResult)
  {
    const std::string clean = saved(script);
    const double      kappa = kappa_of(clean);
    for (const std::string option :
         {"Mesh.MshFileVersion = 2.2;",
          "Mesh.Binary = 1;",
          "Mesh.Binary = 1; Mesh.MshFileVersion = 2.2;",
          "ReverseMesh Surface{1};",
          "Mesh.SaveAll = 1;",
          "Physical Curve(\"all walls\") = {1, 3, 5:8}; Physical "
          "Surface(\"again\") = {1}; Mesh.MshFileVersion = 2.2;",
          "Mesh.ElementOrder = 2;"})
      EXPECT_TRUE(
        is_close(kappa_of(saved(script + option + '\n')), kappa, 1e-9))
        << option;
    EXPECT_TRUE(mentions(out, {"corner nodes"}));

    EXPECT_TRUE(is_close(
      kappa_of("\xEF\xBB\xBF" + boost::replace_all_copy(clean, "\n", "\r\n")),
      kappa,
      1e-9));
    EXPECT_TRUE(is_close(
      kappa_of(boost::replace_all_copy(clean, "\"hole\"", "\"The hole\""),
               {"Boundaries/Diffuse=bottom, 14, the  HOLE"}),
      kappa,
      1e-9));
    EXPECT_TRUE(is_close(kappa_of(saved(std::regex_replace(
                                    script, std::regex("\"[a-z]+\", "), "")),
                                  {"Boundaries/Isothermal=11: 300.5, 12: 299.5",
                                   "Boundaries/Diffuse=13, 14, 15"}),
                         kappa,
                         1e-9));
    EXPECT_TRUE(is_close(kappa_of(saved(ungrouped),
                                  {"Boundaries/Isothermal=4: 300.5, 2: 299.5",
                                   "Boundaries/Diffuse=1, 3, 5, 6, 7, 8"}),
                         kappa,
                         1e-9));
    write("direct.geo", script);
    EXPECT_TRUE(is_close(kappa_of("", {"Mesh/File=direct.geo"}), kappa, 1e-9));

    EXPECT_TRUE(is_close(
      kappa_of(saved(script + "Line(9) = {1, 8}; Curve{9} In Surface{1}; "
                              "Physical Curve(\"probe\") = {9};\n")),
      kappa,
      2e-3));
    EXPECT_TRUE(is_close(
      kappa_of(saved(
        script + "Recombine Surface{1}; Mesh.RecombinationAlgorithm = 0;\n")),
      kappa,
      2e-3));
    EXPECT_TRUE(mentions(out, {"quadrilaterals and", "triangles"}));
    const double mixed = summary("kappa_effective");
    EXPECT_TRUE(is_close(kappa_of(contents(directory.path / "source.msh"),
                                  {"Solver/Sweep=meshworker",
                                   "Solver/Trace solver=trilinos",
                                   "Solver/Tolerance=1e-8"}),
                         mixed,
                         1e-7));
  }

  TEST_F(MeshFiles, OtherFormatsOfTheSameMeshGiveTheSameResult)
  {
    const std::string by_position =
      "Boundaries/By position=rest: 1, left: x < 1e-15, right: x > 0.999999 um";
    const std::string quadrilaterals =
      script + "Recombine Surface{1}; Mesh.SubdivisionAlgorithm = 1; "
               "Mesh.MeshSizeFactor = 3;\n";
    for (const auto &[text, ending] :
         {std::pair<std::string, std::string>{script, ".inp"},
          {script + "Mesh.ElementOrder = 2; Mesh.SecondOrderLinear = 1; "
                    "Mesh.SaveGroupsOfNodes = 1;\n",
           ".inp"},
          {quadrilaterals, ".inp"},
          {script, ".vtk"},
          {quadrilaterals, ".vtk"}})
      {
        SCOPED_TRACE(ending + text.substr(script.size()));
        const double kappa = kappa_of(saved(text));
        // GridIn takes no VTK file that lists faces before its cells.
        write("other" + ending,
              saved(text + (ending == ".vtk" ?
                              "Delete Physicals; Physical Surface(1) = {1};\n" :
                              ""),
                    ending));
        EXPECT_TRUE(is_close(ending == ".inp" ?
                               kappa_of("", {"Mesh/File=other.inp"}) :
                               kappa_of("",
                                        {"Mesh/File=other" + ending,
                                         by_position,
                                         "Boundaries/Diffuse=rest"}),
                             kappa,
                             1e-8));
      }
  }

  // Each file is the box of small_case with two cells, one of which runs
  // clockwise.
  TEST_F(MeshFiles, ComsolAbaqusAndUcdKeepTheirBoundaries)
  {
    ASSERT_EQ(run(small_case,
                  {"Mesh/Cell type=tensor",
                   "Mesh/Cells=2, 1",
                   "Boundaries/Diffuse=top",
                   "Boundaries/Specular=bottom",
                   "Solver/Tolerance=1e-10"}),
              0);
    const double                             kappa = summary("kappa_effective");
    const std::map<std::string, std::string> files = {
      {"box.mphtxt",
       "# Created by COMSOL Multiphysics.\n0 1\n1 # number of tags\n5 mesh1\n1 "
       "# number of types\n3 obj\n0 0 1\n4 Mesh # class\n4 # version\n2 # "
       "sdim\n"
       "6 # number of mesh vertices\n0 # lowest mesh vertex index\n0 0\n1 0\n2 "
       "0\n0 2\n1 2\n2 2\n2 # number of element types\n"
       "3 edg # type name\n2\n7\n0 3\n2 5\n0 1\n1 2\n3 4\n4 5\n1 "
       "4\n7\n1\n2\n3\n3\n4\n4\n5\n"
       "4 quad # type name\n4\n2\n0 1 3 4\n1 4 2 5\n2\n1\n2\n"},
      {"box.inp",
       "*Heading\n** a comment\n*Part, name=P\n*Node\n1, 0., 0.\n2, 1., 0.\n3, "
       "2., 0.\n14, 0., 2.\n15, 1., 2.\n16, 2., 2.\n"
       "*Element, type=DC2D4\n70, 2, 15, 16, 3\n5, 1, 2, 15, 14\n*Elset, "
       "elset=_A, internal\n5,\n*Nset, nset=Set-3, generate\n1, 3, 1\n"
       "*Surface, type=ELEMENT, name=SS1\n_A, S4\n*Surface, type=ELEMENT, "
       "name=SS2\n70, S3\n"
       "*Surface, type=ELEMENT, name=SS4\n70, S2\n5, S3\n*End Part\n"},
      {"box.ucd",
       "6 8 0 0 0\n1 0 0 0\n2 1 0 0\n3 2 0 0\n4 0 2 0\n5 1 2 0\n6 2 2 0\n1 1 "
       "quad 1 2 5 4\n2 2 quad 2 3 6 5\n"
       "3 1 line 1 4\n4 2 line 3 6\n5 3 line 1 2\n6 3 line 2 3\n7 4 line 4 "
       "5\n8 4 line 5 6\n"}};
    for (const auto &[name, text] : files)
      {
        SCOPED_TRACE(name);
        const std::vector<std::string> settings = {
          "Mesh/File=" + name,
          "Boundaries/Isothermal=1: 300.5, 2: 299.5",
          "Boundaries/Diffuse=4",
          "Boundaries/Specular=3"};
        write(name, text);
        EXPECT_TRUE(is_close(kappa_of("", settings), kappa, 1e-8));
        write(name,
              text.substr(0,
                          text.find(name == "box.inp" ? ", 16, 3" :
                                    name == "box.ucd" ? " 6 5\n" :
                                                        "2 2\n")));
        EXPECT_TRUE(is_refused(run_mesh("", settings), {name}));
      }
  }

  // The heat that a uniform source puts in tells the volume, and so the unit.
  TEST_F(MeshFiles, StepFilesAreMeshedInTheirOwnUnit)
  {
    write("bar.step",
          saved("SetFactory(\"OpenCASCADE\"); Box(1) = {0, 0, 0, 1, 1, 1}; "
                "Box(2) = {1, 0, 0, 2, 1, 1};\n",
                ".step"));
    std::vector<std::string> settings = {"Dimension=3",
                                         "Material/Model=gray",
                                         "Mesh/Geometry=file",
                                         "Mesh/File=bar.step",
                                         "Discretization/Degree=1",
                                         "Discretization/Polar levels=1",
                                         "Boundaries/By position=all: 1",
                                         "Boundaries/Isothermal=all: T0",
                                         "Boundaries/Diffuse=",
                                         "Source/Heat generation=1e6",
                                         "Mesh/Cell size=1 mm"};
    ASSERT_EQ(run(small_case, settings), 0) << errors;
    EXPECT_TRUE(is_close(summary("heat_generation"), 3e-3, 1e-10));
    const double coarse = summary("unknowns");

    settings.insert(settings.end(),
                    {"Mesh/Scale=1 um", "Mesh/Cell size=0.35 um"});
    ASSERT_EQ(run(small_case, settings), 0) << errors;
    EXPECT_TRUE(is_close(summary("heat_generation"), 3e-12, 1e-10));
    EXPECT_GT(summary("unknowns"), 2 * coarse);
  }

  TEST_F(MeshFiles, UnusableFilesAreRefusedWithCauseAndRemedy)
  {
    const std::string clean = saved(script);
    EXPECT_TRUE(is_refused(run_mesh(clean.substr(0, clean.size() * 3 / 4)),
                           {"truncated", "save it again"}));
    EXPECT_TRUE(is_refused(
      run_mesh(saved(script.substr(0, script.find("Physical Surface")))),
      {"no cells", "Physical Surface"}));
    EXPECT_TRUE(
      is_refused(run_mesh(clean, {"Dimension=3", "Material/Model=gray"}),
                 {"wrong dimension", "Dimension = 2"}));
    EXPECT_TRUE(
      is_refused(run_mesh(saved("SetFactory(\"OpenCASCADE\"); Box(1) = {0, 0, "
                                "0, 1, 1, 1}; Mesh.MeshSizeMin = 1;\n")),
                 {"wrong dimension", "Dimension = 3"}));
    EXPECT_TRUE(is_refused(
      run_mesh(
        saved(script + "Transfinite Curve{2} = 14 Using Progression 1.1;\n"),
        {"Boundaries/Isothermal=", "Boundaries/Periodic=left -> right: 1"}),
      {"do not match", "Periodic Curve"}));
    EXPECT_TRUE(
      is_refused(run_mesh(clean, {"Boundaries/Diffuse=bottom, top, hloe"}),
                 {"\"hloe\"", "Did you mean \"hole\""}));
    EXPECT_TRUE(is_refused(
      run_mesh(clean.substr(0, clean.size() / 2) + "\n$EndElements\n"),
      {"mesh \u00e9.msh", "damaged"}));

    EXPECT_TRUE(
      is_refused(run_mesh(triangles({"0 0 0", "1 0 0", "2 0 0"}, {"1 2 3"})),
                 {"degenerate"}));
    EXPECT_TRUE(
      is_refused(run_mesh(triangles({"0 0 0", "1 0 0", "0 1 0.1"}, {"1 2 3"})),
                 {"not flat"}));
    EXPECT_TRUE(
      is_refused(run_mesh(triangles({"0 0 0", "1 0 0", "0 1 0", "0.2 0.3 0"},
                                    {"1 2 3", "1 2 4"})),
                 {"overlapping"}));
    EXPECT_TRUE(is_refused(
      run_mesh(triangles({"0 0 0", "1 0 0", "0 1 0", "1 1 0", "0.5 0.5 0"},
                         {"1 2 3", "2 4 5", "5 4 3"})),
      {"non-conforming", "Coherence"}));
  }

  TEST_F(MeshFiles, OpeningAMeshRunsNothing)
  {
    const std::filesystem::path trace = directory.path / "ran";
    const std::string           command =
                        "Printf(\"ran\") > \"" + trace.string() + "\";\n",
                      clean = saved(script);
    write("mesh \u00e9.msh.opt", command);
    EXPECT_EQ(run_mesh(clean), 0) << errors;
    EXPECT_TRUE(is_refused(run_mesh(command + clean), {"not a Gmsh mesh"}));
    run_mesh(clean + command);
    EXPECT_FALSE(exists(trace));

    write("script.geo", script + command);
    EXPECT_EQ(run_mesh("", {"Mesh/File=script.geo"}), 0);
    EXPECT_TRUE(exists(trace));
  }

  TEST_F(MeshFiles, CheckListsBoundariesAndNoticesAForgottenScale)
  {
    ASSERT_EQ(run_mesh(contents(source_path("meshes/square_with_hole.msh")),
                       {"Mesh/Scale=1", "--check"}),
              0);
    EXPECT_TRUE(mentions(out, {"Warning", "Mesh/Scale"}));
    EXPECT_TRUE(std::regex_search(
      out, std::regex("hole +15 +24 +Diffuse +x = 300 mm to 700 mm")))
      << out;
  }
} // namespace PhononGSIS::Testing
