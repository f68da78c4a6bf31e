// What must hold for any mesh, material and boundaries, on seeded random ones.

#include "support.h"

#include <algorithm>
#include <numeric>
#include <set>

namespace PhononGSIS::Testing
{
  namespace
  {
    const double size = 1e-6;

    /** Three black walls at temperatures that the test sets, and others of any
     * kind. */
    class RandomCase
    {
    public:
      explicit RandomCase(const unsigned int seed)
        : random(seed)
      {
        const unsigned int dimension = seed % 4 == 0 ? 3 : 2,
                           cells     = 2 + pick(dimension == 2 ? 3 : 1);
        const Mesh mesh =
          jiggled(cube(dimension, size, cells, pick(2) == 0 ? simplex : tensor),
                  0.15 * size / cells,
                  seed);
        base        = small_problem(material(dimension),
                             rotated(mesh, {0, 0, 1}, uniform(0, 3)),
                             1 + pick(dimension == 2 ? 4 : 2));
        base.angles = {4 + 4 * pick(3),
                       1 + pick(2),
                       pick(2) == 0 ? AngleSettings::Quadrature::gauss :
                                      AngleSettings::Quadrature::midpoint};

        const std::array<BoundaryConditionPointer, 3> walls = {
          {diffuse_wall(), thermalizing_wall(), specular_wall()}};
        add_walls(base, {"top"}, walls[pick(3)]);
        if (dimension == 3 && pick(2) == 0)
          base.boundaries.periodic = {{"back", "front"}};
        else if (dimension == 3)
          add_walls(base, {"back", "front"}, walls[pick(3)]);
      }

      /** Scatter the cells among three regions, with interfaces of any kind. */
      void
      add_regions()
      {
        base.mesh.regions = {{"a", 1, {}}, {"b", 2, {}}, {"c", 3, {}}};
        for (unsigned int cell = 0; cell < base.mesh.cells.size(); ++cell)
          base.mesh.regions[pick(3)].cells.push_back(cell);

        // The pairs that get a condition must touch.
        const auto touch = [&](const unsigned int first,
                               const unsigned int second) {
          for (const unsigned int a : base.mesh.regions[first].cells)
            for (const unsigned int b : base.mesh.regions[second].cells)
              {
                std::set<unsigned int> both(base.mesh.cells[a].begin(),
                                            base.mesh.cells[a].end());
                both.insert(base.mesh.cells[b].begin(),
                            base.mesh.cells[b].end());
                if (2 * base.mesh.cells[a].size() - both.size() >=
                    base.mesh.dimension)
                  return true;
              }
          return false;
        };
        if (!touch(0, 1) || !touch(1, 2))
          return add_regions();

        for (const char *const name : {"a", "b"})
          {
            Material own  = material(base.material.dimension);
            own.dimension = base.material.dimension;
            base.regions.push_back({name, own});
          }
        base.material = base.regions[1].material;
        for (Mode &mode : base.material.modes)
          std::swap(mode.resistive_rate, mode.normal_rate);

        const std::array<InterfaceConditionPointer, 4> kinds = {
          {mismatch_interface(),
           conductance_interface(1e5),
           transmission_interface(
             [](const double omega) { return std::exp(-omega / 3e13); }),
           transparent_interface()}};
        base.interfaces = {{"a", "b", kinds[pick(3)]},
                           {"c", "b", kinds[pick(4)]}};
        if (pick(2) == 0)
          base.boundaries.walls[0].condition =
            partly_specular_wall(uniform(0, 1));
      }

      /** The same with the top's heat going to T0. */
      void
      add_heat_transfer()
      {
        base.boundaries.walls[0].condition = heat_transfer_wall(
          [](const Vector3 &x) { return 1e7 * (2 + x[0] / size); });
      }

      Problem
      with(const Vector3 &rises, const double generation = 0) const
      {
        Problem problem = base;
        for (unsigned int i = 0; i < 3; ++i)
          add_walls(problem,
                    {std::vector{"left", "right", "bottom"}[i]},
                    isothermal_wall(300 + rises[i]));
        if (generation != 0)
          problem.heat_generation = [=](const Vector3 &x) {
            return generation * (2 + std::sin(3 * x[0] / size));
          };
        return problem;
      }

      /** The same mesh with its vertices and cells in another order, and its
       * cells turned. */
      Mesh
      renumbered()
      {
        Mesh                      mesh = base.mesh;
        std::vector<unsigned int> numbers(mesh.vertices.size());
        std::iota(numbers.begin(), numbers.end(), 0);
        std::shuffle(numbers.begin(), numbers.end(), random);
        for (std::size_t v = 0; v < numbers.size(); ++v)
          mesh.vertices[numbers[v]] = base.mesh.vertices[v];

        const auto renumber = [&](std::vector<Mesh::Vertices> &lists) {
          for (Mesh::Vertices &list : lists)
            for (unsigned int &v : list)
              v = numbers[v];
          std::shuffle(lists.begin(), lists.end(), random);
        };
        renumber(mesh.cells);
        for (Mesh::Boundary &boundary : mesh.boundaries)
          renumber(boundary.faces);
        for (Mesh::Vertices &c : mesh.cells)
          for (unsigned int turns = pick(3); turns > 0; --turns)
            if (c.size() == mesh.dimension + 1)
              std::rotate(c.begin(), c.begin() + 1, c.begin() + 3);
            else
              for (std::size_t i = 0; i < c.size(); i += 4)
                std::tie(c[i], c[i + 1], c[i + 2], c[i + 3]) =
                  std::tuple(c[i + 1], c[i + 3], c[i], c[i + 2]);
        return mesh;
      }

    private:
      unsigned int
      pick(const unsigned int n)
      {
        return random() % n;
      }

      double
      uniform(const double low, const double high)
      {
        return std::uniform_real_distribution<double>(low, high)(random);
      }

      Material
      material(const unsigned int mesh_dimension)
      {
        Material result;
        result.dimension          = std::max(mesh_dimension, 2 + pick(2));
        const unsigned int absent = pick(4);
        for (unsigned int m = 1 + pick(10); m > 0; --m)
          {
            const double v    = std::pow(10, uniform(2, 4));
            const auto   rate = [&] {
              return v / size * std::pow(10, uniform(-2, 3));
            };
            result.modes.push_back({std::pow(10, uniform(4, 6)),
                                    v,
                                    uniform(0.5, 2) / v,
                                    absent == 0 ? 0 : rate(),
                                    absent == 1 ? 0 : rate()});
            result.modes.back().frequency_low  = 1e13 * (m % 3);
            result.modes.back().frequency_high = 1e13 * (m % 3) + 3e9 * v;
          }
        return result;
      }

      std::mt19937 random;
      Problem      base;
    };

    Results
    converged(const Problem &problem)
    {
      Results results = solve(problem);
      EXPECT_TRUE(results.converged());
      EXPECT_LT(std::abs(results.energy_imbalance), 1e-8);
      return results;
    }
  } // namespace

  TEST(Properties, EnergyLinearityReciprocityAndRenumbering)
  {
    for (unsigned int seed = 1; seed <= 24; ++seed)
      {
        SCOPED_TRACE(seed);
        RandomCase    random(seed);
        const Results left   = converged(random.with({1, 0, 0})),
                      right  = converged(random.with({0, 1, 0})),
                      heated = converged(random.with({}, 1e15));
        const double scale   = left.heat_flow.at("left");
        EXPECT_GT(scale, 0);

        // Onsager: a rise at one wall drives as much through another as the
        // reverse.
        EXPECT_NEAR(
          left.heat_flow.at("right"), right.heat_flow.at("left"), 1e-8 * scale);

        const Results all      = converged(random.with({2, -3, 0}, 1e15));
        const auto    combined = [&](const auto &of) {
          return 2 * of(left) - 3 * of(right) + of(heated);
        };
        EXPECT_NEAR(
          all.temperature.mean - 300,
          combined([](const Results &r) { return r.temperature.mean - 300; }),
          1e-8 * (all.temperature.max - all.temperature.min));
        EXPECT_NEAR(
          all.heat_flow.at("bottom"),
          combined([](const Results &r) { return r.heat_flow.at("bottom"); }),
          1e-8 * (scale + heated.heat_generation));

        Problem shuffled = random.with({1, 0, 0});
        shuffled.mesh    = random.renumbered();
        EXPECT_LT(largest_difference(converged(shuffled),
                                     left,
                                     "temperature",
                                     random_points(shuffled.mesh, 30)),
                  1e-8);
      }
  }

  TEST(Properties, RegionsConserveEnergyStayUniformAndAreReciprocal)
  {
    for (unsigned int seed = 1; seed <= 16; ++seed)
      {
        SCOPED_TRACE(seed);
        RandomCase random(seed);
        random.add_regions();

        // The walls' mean is the solver's zero. A part far away has another
        // temperature, so that the uniform one is not that.
        Problem uniform = random.with({1, 1, 1});
        if (seed % 3 == 0)
          random.add_heat_transfer();
        const Results left  = converged(random.with({1, 0, 0})),
                      right = converged(random.with({0, 1, 0}));
        const double scale  = left.heat_flow.at("left");
        EXPECT_NEAR(
          left.heat_flow.at("right"), right.heat_flow.at("left"), 1e-8 * scale);
        converged(random.with({}, 1e15));

        Mesh      &mesh = uniform.mesh;
        const Mesh island =
          cube(mesh.dimension,
               size,
               1,
               mesh.cells[0].size() == mesh.dimension + 1 ? simplex : tensor);
        const auto shifted =
          [first = unsigned(mesh.vertices.size())](Mesh::Vertices vertices) {
            for (unsigned int &vertex : vertices)
              vertex += first;
            return vertices;
          };
        for (const Vector3 &x : island.vertices)
          mesh.vertices.push_back(x + Vector3(3 * size, 0));
        for (const Mesh::Vertices &cell : island.cells)
          mesh.cells.push_back(shifted(cell));
        mesh.boundaries.push_back({"shore", 9, {}});
        for (const Mesh::Boundary &side : island.boundaries)
          for (const Mesh::Vertices &face : side.faces)
            mesh.boundaries.back().faces.push_back(shifted(face));
        add_walls(uniform, {"shore"}, isothermal_wall(299));

        const Results results = solve(uniform);
        for (const char *const name : {"a", "b", "c"})
          {
            EXPECT_NEAR(results.region_temperature.at(name).min, 301, 1e-8);
            EXPECT_NEAR(results.region_temperature.at(name).max, 301, 1e-8);
          }
      }
  }
} // namespace PhononGSIS::Testing
