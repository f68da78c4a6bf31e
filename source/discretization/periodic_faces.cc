#include "discretization/periodic_faces.h"
#include "meshes/periodicity.h"
#include "support/text.h"

namespace PhononGSIS::detail
{
  namespace
  {
    /**
     * The integral of x over a face, and its area. Both are exact for a flat
     * one.
     */
    std::pair<Vector3, double>
    moments_of(const std::vector<Vector3> &x)
    {
      if (x.size() < 4)
        return {norm(area_vector(x)) * centre(x), norm(area_vector(x))};
      const auto first  = moments_of({x[0], x[1], x[2]}),
                 second = moments_of({x[3], x[2], x[1]});
      return {first.first + second.first, first.second + second.second};
    }

    /** The centre of the part of a line or quadrilateral at its vertex @p v. */
    Vector3
    subface_centre(const std::vector<Vector3> &x, const unsigned int v)
    {
      Vector3 sum;
      for (unsigned int w = 0; w < x.size(); ++w)
        sum += ((v ^ w) & 1U ? 0.25 : 0.75) *
               (x.size() == 2 ? 1 :
                (v ^ w) & 2U  ? 0.25 :
                                0.75) *
               x[w];
      return sum;
    }
  } // namespace

  PeriodicFaces::PeriodicFaces(const std::vector<OwnFace> &own,
                               const Communicator         &ranks,
                               std::vector<Patch>         &patches)
    : patches(patches)
    , candidates(patches.size())
  {
    // By patch: the integral of x, and the area.
    std::vector<double> sums(4 * patches.size()), rows;
    for (const auto &[patch, number, x] : own)
      {
        const auto [moment, area] = moments_of(x);
        const Vector3 middle      = centre(x);
        as_vector(&sums[4 * patch], 4) +=
          as_vector({moment[0], moment[1], moment[2], area});
        for (unsigned int part = 0; part <= (x.size() == 3 ? 0 : x.size());
             ++part)
          {
            const Vector3 at = part == 0 ? middle : subface_centre(x, part - 1);
            rows.insert(rows.end(),
                        {double(patch),
                         double(number),
                         double(ranks.rank()),
                         at[0],
                         at[1],
                         at[2],
                         double(part)});
          }
      }
    ranks.sum(sums);
    rows = ranks.all_gather(rows);
    for (const double *row = rows.data(); row != rows.data() + rows.size();
         row += 7)
      candidates[std::size_t(row[0])].push_back(
        {{std::size_t(row[1]), unsigned(row[2])},
         {row[3], row[4], row[5]},
         row[6] == 0});

    for (const std::vector<Candidate> &of_patch : candidates)
      {
        std::vector<Vector3> centres;
        centres.reserve(of_patch.size());
        for (const Candidate &candidate : of_patch)
          centres.push_back(candidate.centre);
        finders.emplace_back(centres);
      }

    // The centroids give the translation however the two sides are refined, but
    // only roughly if the faces are warped. The image of one face makes it
    // exact.
    const auto centroid = [&](const unsigned int p) {
      return 1 / sums[4 * p + 3] *
             Vector3(sums[4 * p], sums[4 * p + 1], sums[4 * p + 2]);
    };
    for (unsigned int p = 0; p < patches.size(); ++p)
      if (patches[p].partner > p)
        {
          const unsigned int q     = *patches[p].partner;
          const Vector3      rough = centroid(q) - centroid(p);
          Vector3            best  = infinity * Vector3(1, 1, 1);
          for (const Candidate &face : candidates[p])
            if (const Vector3 exact =
                  candidates[q][finders[q].nearest(face.centre + rough)]
                    .centre -
                  face.centre;
                norm(exact - rough) < norm(best - rough))
              best = exact;
          patches[p].translation = best;
          patches[q].translation = -1 * best;
        }
  }

  const PeriodicFaces::Candidate *
  PeriodicFaces::find(const OwnFace &face, const Vector3 &centre) const
  {
    const Patch     &patch = patches[face.patch];
    const Vector3    image = centre + patch.translation;
    const Candidate &nearest =
      candidates[*patch.partner][finders[*patch.partner].nearest(image)];
    return norm(nearest.centre - image) <
               1e-7 * radius(face.vertices) +
                 1e-13 * (norm(image) + norm(centre)) ?
             &nearest :
             nullptr;
  }

  std::optional<FaceIdentity>
  PeriodicFaces::image_of(const OwnFace &face) const
  {
    const Candidate *const image = find(face, centre(face.vertices));
    if (image == nullptr)
      return std::nullopt;
    return FaceIdentity{image->is_whole ?
                          std::min(face.number, image->identity.number) :
                          face.number,
                        image->identity.other_rank};
  }

  FaceIdentity
  PeriodicFaces::image_of_subface(const OwnFace &face,
                                  const Vector3 &centre) const
  {
    const Candidate *const image = find(face, centre);
    if (image == nullptr || !image->is_whole)
      refuse_periodic_pair(
        patches[face.patch].name,
        patches[*patches[face.patch].partner].name,
        "the face at " + point_text(centre, face.vertices.size() == 2 ? 2 : 3) +
          " m has no counterpart within one level of refinement");
    return image->identity;
  }
} // namespace PhononGSIS::detail
