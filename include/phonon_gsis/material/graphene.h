#pragma once

#include <phonon_gsis/material/material.h>

namespace PhononGSIS
{
  /**
   * Suspended monolayer graphene: three acoustic branches with Umklapp, isotope
   * and normal scattering. The defaults are those of Shen, Liu and Su, who take
   * them from Guo and Wang, Phys. Rev. B 96, 134312 (2017).
   */
  struct Graphene
  {
    struct Branch
    {
      /** c in omega = c k (m/s), or for ZA in omega = c k^2 (m^2/s). */
      double dispersion;
      double gruneisen_parameter;
      double debye_temperature;
    };

    double reference_temperature = 300;

    /** Gauss-Legendre nodes on each branch. */
    unsigned int frequency_nodes = 8;

    double thickness = 0.335e-9;

    /** The isotopes' mass variance; the default is for natural carbon. */
    double mass_variance = 7.541e-5;

    Branch la = {2.13e4, 2., 1826.39};
    Branch ta = {1.36e4, 2. / 3., 1126.18};
    Branch za = {6.2e-7, -1.5, 623.62};
  };

  Material
  make_material(const Graphene &graphene);
} // namespace PhononGSIS
