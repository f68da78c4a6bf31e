#include <phonon_gsis/phonon_gsis.h>

#include <iostream>

int
main()
{
  using namespace PhononGSIS;
  const double width = 1e-6;

  // The material is a list of modes: here 8 frequencies on each of 3 branches.
  Problem problem;
  problem.material = make_material(Graphene());

  // Nothing varies along the ribbon, so one cell will do there. Across it, the
  // cells crowd towards the edges, where the distribution changes fastest.
  problem.mesh =
    make_mesh(Box{2, {width, width}, {{1, 16}}, Box::CellType::tensor, {0, 2}});
  problem.degree            = 3;
  problem.angles.directions = 96;

  // What leaves on the right comes back on the left, 1 K warmer.
  problem.boundaries.periodic = {{"left", "right", 1.}};
  problem.boundaries.walls    = {{"bottom", diffuse_wall()},
                                 {"top", diffuse_wall()}};

  const Results results = solve(problem);
  if (!results.converged())
    return 2;
  std::cout << "kappa = " << *results.kappa_effective << " W/(m K) after "
            << results.sweeps() << " sweeps\n";

  for (const double y : {0., 0.1, 0.5})
    std::cout << "q at y = " << y << " um: "
              << (*results.fields.sample("heat_flux",
                                         {{width / 2, y * width}})[0])[0]
              << " W/m^2\n";
  write_vtu(results.fields, "ribbon.vtu");
}
