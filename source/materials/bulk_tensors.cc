#include "materials/bulk_tensors.h"
#include "materials/coefficients.h"
#include "support/constants.h"
#include "support/gauss_rule.h"

namespace PhononGSIS::detail
{
  namespace
  {
    /** Axes that are typed with three digits are this far from a symmetry. */
    constexpr double mirror_tolerance = 2e-3;

    Tensor3
    diagonal(const Vector3 &entries)
    {
      return Eigen::Vector3d(entries[0], entries[1], entries[2]).asDiagonal();
    }

    /**
     * Compare, band by band, the flux-weighted moments (t.s)^6 of the unstretched directions s for a few
     * vectors t and for their images. No lower order can tell a hexagonal crystal from a round one.
     */
    bool
    has_symmetric_bands(const Material &material,
                        const Tensor3  &shape,
                        const Tensor3  &mirror)
    {
      const std::array<Vector3, 4> probes    = {{{0.96, 0.22, 0.17},
                                                 {0.27, 0.9, -0.34},
                                                 {0.51, -0.37, 0.78},
                                                 {0.66, 0.14, -0.74}}};
      const Tensor3                to_sphere = power(shape, -1);
      Matrix differences = Matrix::Zero(material.modes.size(), probes.size());
      double total       = 0;
      for (const Phonon &phonon : material.crystal->phonons)
        if (const Vector3 v = to_sphere * phonon.velocity; norm(v) > 0)
          for (std::size_t i = 0; i < probes.size(); ++i)
            for (const double sign : {1., -1.})
              {
                const double cosine =
                               dot(probes[i], sign > 0 ? v : mirror * v) /
                               norm(v),
                             cube = cosine * cosine * cosine;
                const double moment =
                  phonon.heat_capacity * norm(v) * cube * cube;
                differences(phonon.mode, i) += sign * moment;
                total += moment;
              }
      return differences.cwiseAbs().sum() <= mirror_tolerance * total;
    }
  } // namespace

  Tensor3
  to_mesh_frame(const Material &material)
  {
    const auto &[x, y] = material.axes;
    return from_rows({{x, y, cross(x, y)}});
  }

  std::vector<Phonon>
  phonons_of(const Material &material)
  {
    std::vector<Phonon> phonons = material.crystal->phonons;
    std::vector<double> capacities(material.modes.size());
    for (const Phonon &phonon : phonons)
      capacities[phonon.mode] += phonon.heat_capacity;
    for (Phonon &phonon : phonons)
      if (phonon.heat_capacity > 0)
        phonon.heat_capacity *=
          material.modes[phonon.mode].heat_capacity / capacities[phonon.mode];
    return phonons;
  }

  Material
  averaged(Material material)
  {
    if (material.crystal && !has_phonons(material))
      {
        // The mean length of the stretched unit vectors, over one octant.
        const Vector3 &factors = material.crystal->stretch;
        double         gain    = 0;
        for (const auto &[azimuth, weight] : gauss_legendre(24, pi / 2))
          for (const auto &[z, ring] : material.dimension == 3 ?
                                         gauss_legendre(24, 1) :
                                         std::vector<QuadratureNode>{{0, 1}})
            gain += weight * ring / (pi / 2) *
                    std::hypot(std::sqrt(1 - z * z) *
                                 std::hypot(factors[0] * std::cos(azimuth),
                                            factors[1] * std::sin(azimuth)),
                               factors[2] * z);
        for (Mode &mode : material.modes)
          {
            mode.velocity *= gain;
            mode.slowness /= gain;
          }
      }
    material.crystal.reset();
    return material;
  }

  BulkTensors::BulkTensors(const std::vector<Phonon> &phonons)
  {
    for (const auto &[C, v, a, r_R, r_N, omega, mode] : phonons)
      if (r_R + r_N > 0)
        {
          const double tau = 1 / (r_R + r_N), beta = r_N * tau;
          kappa += C * tau * outer(v, v);
          b += C * beta * outer(v, a);
          gamma += C * r_R * beta * outer(a, a);
        }
      else if (C * norm(v) > 0)
        kappa.fill(infinity);
  }

  BulkTensors::BulkTensors(const Material &material)
  {
    if (has_phonons(material))
      *this = BulkTensors(phonons_of(material));
    else
      {
        const CombinedCoefficients scalars(material);
        for (unsigned int d = 0; d < material.dimension; ++d)
          std::tie(kappa(d, d), b(d, d), gamma(d, d)) =
            std::tie(scalars.kappa, scalars.b, scalars.gamma);
      }
    if (material.crystal)
      transform(to_mesh_frame(material) * diagonal(material.crystal->stretch));
    if (material.crystal && material.dimension == 2)
      for (Tensor3 *const tensor : {&kappa, &b, &gamma})
        if (tensor->allFinite())
          *tensor = mapped(projection(2), *tensor);
  }

  void
  BulkTensors::transform(const Tensor3 &map)
  {
    const Tensor3 dual = inverse_map(map).transpose();
    if (kappa.allFinite())
      kappa = mapped(map, kappa);
    b     = map * b * dual.transpose();
    gamma = mapped(dual, gamma);
  }

  Tensor3
  BulkTensors::collective_conductivity() const
  {
    // Nothing resists a drift that lies outside the range of gamma.
    const Tensor3 inverse = power(gamma, -1);
    if ((b * inverse * gamma - b).norm() > 1e-6 * b.norm())
      return Tensor3::Constant(infinity);
    return mapped(b, inverse);
  }

  Tensor3
  BulkTensors::conductivity() const
  {
    return kappa + collective_conductivity();
  }

  double
  mean_conductivity(const Material &material)
  {
    return BulkTensors(material).conductivity().trace() / material.dimension;
  }

  Tensor3
  shape_of(const std::vector<Phonon> &phonons)
  {
    Tensor3 square = BulkTensors(phonons).kappa;
    if (!square.allFinite())
      {
        square.setZero();
        for (const Phonon &phonon : phonons)
          square +=
            phonon.heat_capacity * outer(phonon.velocity, phonon.velocity);
      }
    return power(square / principal_values(square)[0], 0.5);
  }

  bool
  is_mirror_plane(const Material &material, const Vector3 &normal)
  {
    if (!material.crystal)
      return true;
    const Tensor3 mirror =
      mirror_in(Tensor3(to_mesh_frame(material).transpose()) * normal);
    const Tensor3 shape = has_phonons(material) ?
                            shape_of(material.crystal->phonons) :
                            diagonal(material.crystal->stretch);
    return (power(shape, -1) * (mapped(mirror, shape) - shape)).norm() <=
             5 * mirror_tolerance &&
           (!has_phonons(material) ||
            has_symmetric_bands(material, shape, mirror));
  }
} // namespace PhononGSIS::detail
