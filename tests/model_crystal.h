#pragma once

#include <phonon_gsis/material/crystal.h>

#include <cmath>

namespace PhononGSIS::Testing
{
  /**
   * A phonon of a model crystal with one atom in a cube of 0.4 nm, at the wave vector 2 pi @p q over that. The
   * springs along x, y and z differ, and one along the diagonal of the x-y plane has this @p shear
   * stiffness, which leaves only z as a mirror.
   */
  inline Phonon
  model_phonon(const Vector3 &q, const Vector3 &springs, const double shear = 0)
  {
    const double spacing = 0.4e-9, unit = 2e13, two_pi = 2 * std::acos(-1.);
    double       square = shear * (1 - std::cos(two_pi * (q[0] + q[1])));
    Vector3      gradient =
      shear * std::sin(two_pi * (q[0] + q[1])) * Vector3(1, 1, 0);
    for (unsigned int d = 0; d < 3; ++d)
      {
        square += springs[d] * (1 - std::cos(two_pi * q[d]));
        gradient[d] += springs[d] * std::sin(two_pi * q[d]);
      }
    const double omega = unit * std::sqrt(square);
    return {1e3,
            unit * spacing / (2 * std::sqrt(square)) * gradient,
            two_pi / (spacing * omega) * q,
            1e9 + 4e9 * square,
            3e10 * std::sqrt(square),
            omega};
  }

  /** On a mesh of 10 x 10 x 10 points that avoids the zone's centre and surface. Free paths are about 100 nm. */
  inline std::vector<Phonon>
  model_phonons(const double shear = 0, const Vector3 &springs = {1, 0.5, 0.1})
  {
    std::vector<Phonon> phonons;
    for (unsigned int i = 0; i < 1000; ++i)
      phonons.push_back(
        model_phonon(0.1 * Vector3(i % 10, (i / 10) % 10, (i / 100) % 10) -
                       Vector3(0.45, 0.45, 0.45),
                     springs,
                     shear));
    return phonons;
  }
} // namespace PhononGSIS::Testing
