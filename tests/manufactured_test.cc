// Orders of convergence, against solutions made to fit.

#include "acceleration/synthetic_law.h"
#include "hdg/hdg_system.h"
#include "solvers/discretized_problem.h"
#include "support.h"
#include "transport/transport_operator.h"
#include "triangulations.h"

#include <algorithm>
#include <numeric>

namespace PhononGSIS::Testing
{
  using namespace detail;

  namespace
  {
    /**
     * sin(k.x + phase). The sample has size 1, so metres are the solver's unit.
     */
    struct Wave
    {
      double
      operator()(const Vector3 &x) const
      {
        return std::sin(dot(k, x) + phase);
      }

      Vector3
      gradient(const Vector3 &x) const
      {
        return std::cos(dot(k, x) + phase) * k;
      }

      /** The derivative along axes @p d and @p e. */
      double
      second(const Vector3 &x, const unsigned int d, const unsigned int e) const
      {
        return -k[d] * k[e] * (*this)(x);
      }

      Vector3 k;
      double  phase;
    };

    const Wave                theta = {{2.5, 1.5}, 0.3};
    const std::array<Wave, 2> drift = {{{{-1, 2}, 1}, {{2, 1}, -0.5}}};

    Problem
    unit_square(const Box::CellType type,
                const unsigned int  degree,
                const unsigned int  cells)
    {
      Problem problem =
        small_problem(gray(2, 0.5, 2), bent(cube(2, 1, cells, type)), degree);
      add_walls(
        problem,
        {"left", "right", "bottom", "top"},
        isothermal_wall([](const Vector3 &x) { return 300 + theta(x); }));
      return problem;
    }

    void
    project(const DiscretizedProblem &p,
            const ScalarFunction     &function,
            double                   *field)
    {
      std::vector<unsigned int> cells(p.grid.cells.size());
      std::iota(cells.begin(), cells.end(), 0);
      std::copy_n(
        p.grid.from_integrals(p.discretization.integrate(function, cells))
          .begin(),
        p.grid.n_dofs,
        field);
    }

    double
    rms_error(const DiscretizedProblem &p,
              const double             *field,
              const ScalarFunction     &exact)
    {
      const std::vector<Vector3> points =
        random_points(cube(2, 1, 1, tensor), 2000);
      const auto values = Fields{p.geometry->space->discretization,
                                 {{"field", {p.grid.to_nodal(field)}}}}
                            .sample("field", points);
      double sum = 0;
      for (std::size_t i = 0; i < points.size(); ++i)
        sum += std::pow(values[i].value()[0] - exact(points[i]), 2);
      return std::sqrt(sum / points.size());
    }

    /** f = theta solves the kinetic equation if a beta U = l grad theta. */
    double
    sweep_error(const DiscretizedProblem &p)
    {
      TransportOperator transport = p.transport_operator();
      const Mode       &mode      = p.media[0].modes[0];
      const auto        exact     = [&](const Vector3 &x) {
        return 300 + theta(x) - p.walls.base_temperature;
      };

      State x(transport.layout.size()), r;
      project(p, exact, x.data());
      project(p, exact, &x[transport.layout.theta_normal()]);
      for (unsigned int d = 0; d < 2; ++d)
        project(
          p,
          [&](const Vector3 &at) {
            return mode.velocity / (mode.slowness * mode.normal_rate) *
                   theta.gradient(at)[d];
          },
          &x[transport.layout.drift(d)]);
      return rms_error(
        p, transport.residual(x, r, false)[0].theta.data(), exact);
    }

    /** F.n and S n. */
    std::array<double, 3>
    normal_fluxes(const ClosureCoefficients &c,
                  const Vector3             &x,
                  const Vector3             &n)
    {
      std::array<double, 3> flux = {
        {-dot(c.kappa * theta.gradient(x), n), 0, 0}};
      for (unsigned int i = 0; i < 2; ++i)
        for (unsigned int j = 0; j < 2; ++j)
          {
            flux[0] += c.b(j, i) * drift[i](x) * n[j];
            flux[1 + i] += c.b(j, i) * theta(x) * n[j];
            for (unsigned int kl = 0; kl < 4; ++kl)
              flux[1 + i] -= c.mu(3 * i + j, kl / 2 * 3 + kl % 2) *
                             drift[kl / 2].gradient(x)[kl % 2] * n[j];
          }
      return flux;
    }

    /** div F, and div S + gamma U - eta grad theta. */
    std::array<double, 3>
    volume_sources(const ClosureCoefficients &c, const Vector3 &x)
    {
      std::array<double, 3> source = {};
      for (unsigned int i = 0; i < 2; ++i)
        {
          source[1 + i] = -c.eta * theta.gradient(x)[i];
          for (unsigned int j = 0; j < 2; ++j)
            {
              source[0] += c.b(j, i) * drift[i].gradient(x)[j] -
                           c.kappa(i, j) * theta.second(x, i, j);
              source[1 + i] += c.b(j, i) * theta.gradient(x)[j] +
                               c.gamma(i, j).real() * drift[j](x);
              for (unsigned int kl = 0; kl < 4; ++kl)
                source[1 + i] -= c.mu(3 * i + j, kl / 2 * 3 + kl % 2) *
                                 drift[kl / 2].second(x, j, kl % 2);
            }
        }
      return source;
    }

    double
    hdg_error(const DiscretizedProblem &p)
    {
      ClosureCoefficients closure(Closure::combined, p.media[0]);
      closure.eta = 0.1;
      closure.mu(0, 0) *= 1.5;
      closure.b(0, 1)     = 0.2 * closure.b(0, 0);
      closure.kappa(0, 1) = closure.kappa(1, 0) = 0.3 * closure.kappa(0, 0);
      const ConservationLaw law                 = synthetic_law(
        closure, p.media[0], 2, p.phase_space, p.walls, p.interfaces);
      const std::array<Wave, 3> exact = {{theta, drift[0], drift[1]}};

      std::vector<HdgFields> fields;
      HdgFields             &sources = fields.emplace_back(p.grid, 3);
      for (unsigned int a = 0; a < 3; ++a)
        project(
          p,
          [&](const Vector3 &x) { return volume_sources(closure, x)[a]; },
          &sources.cells[a * p.grid.n_dofs]);
      for (const unsigned int face : p.order.wall_faces)
        for (unsigned int k = 0; k < p.grid.n_face_points; ++k)
          for (unsigned int a = 0; a < 3; ++a)
            {
              const auto &[x, normal, weight] = p.grid.point(face, k);
              double &g                       = sources.faces(face, k)[a];
              g = -normal_fluxes(closure, x, normal)[a];
              for (unsigned int b = 0; b < 3; ++b)
                g += law.stabilization(normal)(a, b) * exact[b](x);
            }

      HdgSystem(p.grid, {law}).solve_all(fields);
      const HdgFields &solution = fields[0];
      double           error    = 0;
      for (unsigned int a = 0; a < 3; ++a)
        error += rms_error(p, &solution.cells[a * p.grid.n_dofs], exact[a]);
      return error;
    }

    using Error = double (*)(const DiscretizedProblem &);

    /** Every third cell is refined, so that the hanging faces stay as dense. */
    double
    with_hanging_faces(const Error        error,
                       const unsigned int degree,
                       const unsigned int cells)
    {
      const auto triangulation = std::make_shared<dealii::Triangulation<2>>();
      dealii::GridGenerator::subdivided_hyper_cube(*triangulation, cells);
      refine_where(*triangulation, [&](const dealii::Point<2> &x) {
        return (int(x[0] * cells) + int(x[1] * cells)) % 3 == 0;
      });
      Problem problem          = unit_square(tensor, degree, 1);
      problem.boundaries.walls = {{"0", problem.boundaries.walls[0].condition}};
      return error(DiscretizedProblem(
        problem,
        {},
        {Domain::from_triangulation(
           std::shared_ptr<const dealii::Triangulation<2>>(triangulation),
           problem,
           {}),
         nullptr}));
    }

    void
    expect_full_order(const Error error)
    {
      for (unsigned int degree = 1; degree <= 4; ++degree)
        {
          for (const Box::CellType type : {simplex, tensor})
            EXPECT_GT(
              std::log2(
                error(DiscretizedProblem(unit_square(type, degree, 10))) /
                error(DiscretizedProblem(unit_square(type, degree, 20)))),
              degree + 0.8)
              << (type == simplex ? "triangles" : "quadrilaterals")
              << " of degree " << degree;
          EXPECT_GT(std::log2(with_hanging_faces(error, degree, 9) /
                              with_hanging_faces(error, degree, 18)),
                    degree + 0.8)
            << "hanging faces of degree " << degree;
        }
    }
  } // namespace

  TEST(Manufactured, SweepConvergesAtOrderDegreePlusOne)
  {
    expect_full_order(sweep_error);
  }

  TEST(Manufactured, HdgConvergesAtOrderDegreePlusOne)
  {
    expect_full_order(hdg_error);
  }
} // namespace PhononGSIS::Testing
