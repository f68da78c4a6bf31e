#include <phonon_gsis/output/vtu.h>

#include "output/csv.h"
#include "program_fixture.h"
#include "support/text.h"

namespace PhononGSIS::Testing
{
  namespace
  {
    /** The solver's own values at points inside the cells. */
    std::string
    expected_values(const Fields &fields, const std::vector<Vector3> &points)
    {
      detail::Csv table({"field", "x", "y", "z", "0", "1", "2"});
      for (const std::string &name : fields.names())
        {
          const auto values = fields.sample(name, points);
          for (std::size_t i = 0; i < points.size(); ++i)
            table.add_row({name,
                           points[i][0],
                           points[i][1],
                           points[i][2],
                           (*values[i])[0],
                           (*values[i])[1],
                           (*values[i])[2]});
        }
      return table.text;
    }
  } // namespace

  using ParaView = ProgramTest;

  TEST_F(ParaView, FindsTheSolversValuesInsideCells)
  {
    if (std::system("command -v pvpython > /dev/null") != 0)
      GTEST_SKIP() << "ParaView's pvpython is not installed";

    for (const unsigned int dimension : {2, 3})
      for (const Box::CellType type : {simplex, tensor})
        for (unsigned int degree = 1; degree <= 4; ++degree)
          {
            const unsigned int cells = dimension == 2 ? 3 : 1;
            Problem            problem =
              small_problem(gray(1e-6, 2e-7, dimension),
                            jiggled(cube(dimension, 1e-6, cells, type), 5e-8),
                            degree);
            problem.angles           = {4, 1};
            problem.solver.tolerance = 1e-3;
            for (const Mesh::Boundary &boundary : problem.mesh.boundaries)
              add_walls(
                problem, {boundary.name}, isothermal_wall([](const Vector3 &x) {
                  return 300 + std::sin(dot(x, {4e6, 7e6, 3e6}));
                }));

            const Fields      fields = solve(problem).fields;
            const std::string name =
              detail::concat(dimension,
                             "d_",
                             type == simplex ? "simplex_" : "tensor_",
                             degree);
            write_vtu(fields, directory.path / (name + ".vtu"));
            write(name + ".csv",
                  expected_values(fields, random_points(problem.mesh, 40)));
          }

    // pvpython embeds the system's Python, which must be the first on the path.
    const std::string command =
      detail::concat("PATH=/usr/bin:$PATH pvpython ",
                     source_path("tests/probe_with_paraview.py"),
                     ' ',
                     directory.path,
                     " 16");
    EXPECT_EQ(std::system(command.c_str()), 0);
  }
} // namespace PhononGSIS::Testing
