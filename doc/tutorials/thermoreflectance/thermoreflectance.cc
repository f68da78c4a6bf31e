// Frequency-domain thermoreflectance: the phase of a metal film's temperature
// under a modulated Gaussian beam.

#include <phonon_gsis/phonon_gsis.h>

#include <deal.II/base/quadrature_lib.h>

#include <iomanip>
#include <iostream>

namespace
{
  using namespace PhononGSIS;
  using Complex       = std::complex<double>;
  constexpr double pi = dealii::numbers::PI;

  // Each material is its heat capacity, speed and relaxation time. The metal
  // has 100 W/(m K) and free paths of 5 nm; the substrate has 800 W/(m K) and
  // 1 um.
  constexpr Gray metal            = {2.4e6, 2.5e4, 2e-13},
                 substrate        = {1.6e6, 1500, 1e-6 / 1500};
  constexpr double film_thickness = 50e-9, conductance = 4e8, frequency = 2e7;

  double
  conductivity(const Gray &gray)
  {
    return gray.heat_capacity * gray.group_velocity * gray.group_velocity *
           gray.resistive_relaxation_time / 3;
  }

  // By Fourier's law a wave cos(k y) fades with depth as exp(-u x), where u^2 =
  // k^2 + i omega C / kappa.
  Complex
  decay_rate(const Gray &gray, const double k)
  {
    return std::sqrt(Complex(
      k * k, 2 * pi * frequency * gray.heat_capacity / conductivity(gray)));
  }

  // The surface temperature for a unit flux. A layer turns the impedance Z
  // under it into (Z + z tanh(u d)) / (1 + Z tanh(u d) / z), with z = 1 /
  // (kappa u).
  Complex
  closed_form(const double k)
  {
    const Complex below = 1 / conductance + 1. / (conductivity(substrate) *
                                                  decay_rate(substrate, k)),
                  u = decay_rate(metal, k), z = 1. / (conductivity(metal) * u),
                  t = std::tanh(u * film_thickness);
    return (below + z * t) / (1. + below * t / z);
  }

  // The same from a strip between mirrors, half a wavelength wide: by the
  // kinetic equation, and by Fourier's law.
  std::array<Complex, 2>
  solve_strip(const double k)
  {
    // Cells double in size with depth, until the wave has died out.
    Box box{2, {0, pi / k}, {{1, 3}}, Box::CellType::tensor};
    box.layers         = {{"metal", film_thickness}};
    const double depth = 4 / decay_rate(substrate, k).real() + 2e-6;
    for (int level = 7; level >= 0; --level)
      box.layers.push_back({"substrate", std::ldexp(depth, -level)});

    const auto wave = [k](const Vector3 &x) { return std::cos(k * x[1]); };

    Problem problem;
    problem.mesh       = make_mesh(box);
    problem.material   = make_material(substrate);
    problem.regions    = {{"metal", make_material(metal)}};
    problem.interfaces = {
      {"metal", "substrate", conductance_interface(conductance)}};
    problem.angles             = {16, 3, AngleSettings::Quadrature::gauss};
    problem.boundaries.walls   = {{"left", heat_flux_wall(wave)},
                                  {"right", isothermal_wall(300)},
                                  {"bottom", specular_wall()},
                                  {"top", specular_wall()}};
    problem.signal             = {"left", wave};
    problem.fourier_comparison = true;

    Log                   silent;
    const HarmonicResults results = solve_harmonic(problem, frequency, silent);
    if (!results.converged())
      throw std::runtime_error("A strip did not converge.");

    // The signal of the temperature cos(k y) is pi / 4.
    return {{4 / pi * results.complex_signal(),
             4 / pi *
               Complex(results.fourier.value().signal.value(),
                       results.imaginary_fourier.value().signal.value())}};
  }

  // The wave numbers and weights of the integral of k exp(-k^2 w^2 / 4) G(k) /
  // (2 pi). With k = 6 t^2 / w they crowd where G changes fastest.
  std::vector<std::pair<double, double>>
  hankel_rule(const double radius, const unsigned int n_points)
  {
    const dealii::QGauss<1>                gauss(n_points);
    std::vector<std::pair<double, double>> rule;
    for (unsigned int q = 0; q < n_points; ++q)
      {
        const double t = gauss.point(q)[0], k = 6 * t * t / radius;
        rule.emplace_back(k,
                          gauss.weight(q) * 12 * t / radius * k *
                            std::exp(-k * k * radius * radius / 4) / (2 * pi));
      }
    return rule;
  }
} // namespace

int
main()
try
  {
    std::cout
      << "radius (um)   phase in degrees: closed form   Fourier   kinetic\n"
      << std::fixed << std::setprecision(2);
    double worst = 0;
    for (const double radius : {50e-6, 5e-6, 2e-6, 1e-6, 0.5e-6})
      {
        Complex exact, fourier, kinetic;
        for (const auto &[k, weight] : hankel_rule(radius, 100))
          exact += weight * closed_form(k);
        for (const auto &[k, weight] : hankel_rule(radius, 14))
          {
            const std::array<Complex, 2> strip = solve_strip(k);
            kinetic += weight * strip[0];
            fourier += weight * strip[1];
          }

        worst = std::max(worst, std::abs(fourier / exact - 1.));
        std::cout << std::setw(11) << radius * 1e6 << std::setw(32)
                  << std::arg(exact) * 180 / pi << std::setw(10)
                  << std::arg(fourier) * 180 / pi << std::setw(10)
                  << std::arg(kinetic) * 180 / pi << '\n';
      }

    std::cout << "Fourier's law " << (worst < 1e-3 ? "agrees with" : "misses")
              << " its closed form, to " << std::scientific << worst << ".\n";
    return worst < 1e-3 ? 0 : 1;
  }
catch (const std::exception &error)
  {
    std::cerr << error.what() << '\n';
    return 1;
  }
