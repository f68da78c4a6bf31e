#pragma once

#include "discretization/grid_builder.h"
#include "meshes/geometry.h"

namespace PhononGSIS::detail
{
  /**
   * Finds the images of periodic faces, on whichever rank they are. An image
   * may be one level finer or coarser.
   *
   * deal.II's collect_periodic_faces has an absolute tolerance of 1e-10, which
   * is an atom's size in metres, and in 9.4 it knows no triangular faces.
   */
  class PeriodicFaces
  {
  public:
    /** One of this rank's faces on a periodic patch. */
    struct OwnFace
    {
      unsigned int         patch;
      std::size_t          number;
      std::vector<Vector3> vertices;
    };

    /**
     * All @p ranks do this together. It sets the translations of the
     * @p patches.
     */
    PeriodicFaces(const std::vector<OwnFace> &own,
                  const Communicator         &ranks,
                  std::vector<Patch>         &patches);

    /** The image of a whole face, if it is no finer. */
    std::optional<FaceIdentity>
    image_of(const OwnFace &face) const;

    /** The finer image of the subface with this centre, or an InputError. */
    FaceIdentity
    image_of_subface(const OwnFace &face, const Vector3 &centre) const;

  private:
    /**
     * A face or, if it is not whole, a part of one that a finer face may meet.
     */
    struct Candidate
    {
      FaceIdentity identity;
      Vector3      centre;
      bool         is_whole;
    };

    const Candidate *
    find(const OwnFace &face, const Vector3 &centre) const;

    const std::vector<Patch> &patches;

    /** By patch. */
    std::vector<std::vector<Candidate>> candidates;
    std::vector<PointFinder>            finders;
  };
} // namespace PhononGSIS::detail
