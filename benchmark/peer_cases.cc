#include "peer_cases.h"
#include "support/child_process.h"
#include "support/text.h"

#include <gmsh.h>

#include <fstream>

namespace PhononGSIS::Benchmark
{
  using namespace detail;
  namespace fs = std::filesystem;

  namespace
  {
    fs::path
    run_gmsh(const std::string &script, const fs::path &mesh)
    {
      const fs::path file = fs::path(mesh).replace_extension(".geo");
      std::ofstream(file) << script << '\n';
      run_in_child_process([&] {
        gmsh::initialize(0, nullptr, false);
        gmsh::open(file);
        gmsh::model::mesh::generate(2);
        gmsh::write(mesh);
        return "";
      });
      return mesh;
    }

    /** The unit square, graded towards the film's two faces. */
    fs::path
    mesh_film(const fs::path    &folder,
              const unsigned int across,
              const unsigned int along)
    {
      return run_gmsh(concat("across = ", across, "; along = ", along, R"(;
        Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0};
        Point(3) = {1, 1, 0}; Point(4) = {0, 1, 0};
        Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
        Curve Loop(1) = {1:4}; Plane Surface(1) = {1}; Transfinite Surface{1};
        Transfinite Curve{1, 3} = across + 1 Using Bump 0.2;
        Transfinite Curve{2, 4} = along + 1;)"),
                      folder / concat("film", across, 'x', along, ".msh"));
    }

    const std::string hot_and_cold = "Boundaries/Isothermal=4: 301, 2: 300";
  } // namespace

  PeerCase
  square_film(const fs::path &folder)
  {
    return {mesh_film(folder, 20, 20),
            1e-7,
            4,
            "Synthetic",
            "4\nindex type value\n\n1 3 0\n2 1 300\n3 3 0\n4 1 301\n",
            {hot_and_cold, "Boundaries/Specular=1, 3", "Boundaries/Periodic="}};
  }

  PeerCase
  strip_of_film(const fs::path &folder, const unsigned int cells)
  {
    return {mesh_film(folder, cells, 1),
            1e-7,
            3,
            "Sequential",
            "4\nindex type value\n\n1 -3 0\n2 1 300\n3 -1 0\n4 1 301\n",
            {hot_and_cold, "Boundaries/Periodic=1 -> 3"}};
  }

  PeerCase
  porous_cell(const fs::path &mesh)
  {
    return {mesh,
            5e-7,
            2,
            "Sequential",
            "11\nindex type value\n\n1 -5 0\n2 3 0\n3 2 0\n4 3 0\n5 -1 1\n6 3 "
            "0\n7 2 0\n8 3 0\n9 2 0\n10 2 0\n11 2 0\n",
            {"Boundaries/Isothermal=",
             "Boundaries/Periodic=5 -> 1: 1",
             "Boundaries/Specular=2, 4, 6, 8",
             "Boundaries/Diffuse=3, 7, 9, 10, 11"}};
  }

  // The centres of the half pores lie just outside, which selects their arcs.
  fs::path
  mesh_pores(const fs::path &folder, const unsigned int edges)
  {
    return run_gmsh(concat("n = ", edges, R"(;
      SetFactory("OpenCASCADE");
      r = 0.1 * Sqrt(2 * Pi / n / Sin(2 * Pi / n));
      Point(1) = {1, 0, 0}; Point(2) = {1, 1, 0};
      Point(3) = {0.75 + r, 0, 0}; Point(4) = {0.75 - r, 0, 0};
      Point(5) = {0, 0, 0}; Point(6) = {0, 1, 0};
      Point(7) = {0.75 - r, 1, 0}; Point(8) = {0.75 + r, 1, 0};
      Line(1) = {1, 2}; Line(2) = {3, 1}; Line(4) = {5, 4};
      Line(5) = {6, 5}; Line(6) = {7, 6}; Line(8) = {2, 8};
      Point(20) = {0.75, -1e-5, 0}; Point(21) = {0.75, 1 + 1e-5, 0};
      Circle(3) = {4, 20, 3}; Circle(7) = {8, 21, 7}; Delete {Point{20, 21};}
      Circle(9) = {0.25, 0.25, 0, r}; Circle(10) = {0.25, 0.75, 0, r};
      Circle(11) = {0.75, 0.5, 0, r};
      Curve Loop(1) = {1, 8, 7, 6, 5, 4, 3, 2};
      Curve Loop(2) = {9}; Curve Loop(3) = {10}; Curve Loop(4) = {11};
      Plane Surface(1) = {1:4};
      Transfinite Curve{9:11} = n + 1; Transfinite Curve{1, 3, 5, 7} = n / 2 + 1;
      Mesh.MeshSizeMax = 2 / n;)"),
                    folder / concat("pores", edges, ".msh"));
  }
} // namespace PhononGSIS::Benchmark
