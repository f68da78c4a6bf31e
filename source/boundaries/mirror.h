#pragma once

#include <phonon_gsis/angle/directions.h>

namespace PhononGSIS::detail
{
  /** The part that one outgoing direction has in an incoming one. */
  struct MirrorShare
  {
    unsigned int direction;
    double       share;
  };

  using MirrorTable = std::vector<std::vector<MirrorShare>>;

  /**
   * Specular reflection at a wall: for each of the @p incoming directions, the
   * @p outgoing ones that feed it.
   *
   * Where the mirror images are in the set, each direction has one feeder.
   * Otherwise the outgoing flux is handed to the incoming directions nearest
   * its image, so that the shares of each add up to 1, which keeps a uniform
   * temperature uniform, and each outgoing flux is used up, which conserves
   * energy.
   */
  MirrorTable
  make_mirror_table(const std::vector<Direction>    &directions,
                    const Vector3                   &normal,
                    const std::vector<unsigned int> &incoming,
                    const std::vector<unsigned int> &outgoing);
} // namespace PhononGSIS::detail
