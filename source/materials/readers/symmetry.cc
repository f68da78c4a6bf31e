#include <phonon_gsis/base/errors.h>

#include "materials/readers/symmetry.h"
#include "support/constants.h"
#include "support/text.h"

#include <algorithm>
#include <map>
#include <set>

extern "C" {
#include <spglib.h>
}

namespace PhononGSIS::detail
{
  namespace
  {
    /** A wave vector's place in the zone, to five digits. */
    using Place = std::array<long, 3>;

    Place
    place_of(const Vector3 &fractions)
    {
      // The offset keeps simple fractions away from where the rounding jumps.
      const long n = 100000;
      Place      place;
      for (unsigned int d = 0; d < 3; ++d)
        place[d] = (std::lround(fractions[d] * n + 0.1234) % n + n) % n;
      return place;
    }

    Tensor3
    lattice_of(const UnitCell &cell)
    {
      return from_rows(cell.vectors).transpose();
    }

    /** The proper rotations of the Laue group, as they act on fractions of the reciprocal vectors. */
    std::vector<Tensor3>
    laue_group(const UnitCell &cell, const std::vector<UnitCell::Atom> &atoms)
    {
      using Rows = double(*)[3];
      Eigen::Matrix<double, 3, 3, Eigen::RowMajor> lattice =
        lattice_of(cell) / angstrom;
      std::vector<double> positions;
      std::vector<int>    kinds;
      for (const auto &[position, kind] : atoms)
        {
          positions.insert(positions.end(),
                           position.components.begin(),
                           position.components.end());
          kinds.push_back(kind);
        }

      const int           most = 48 * atoms.size();
      std::vector<int>    matrices(9 * most);
      std::vector<double> translations(3 * most);
      const int           count =
        spg_get_symmetry(reinterpret_cast<int(*)[3][3]>(matrices.data()),
                         reinterpret_cast<Rows>(translations.data()),
                         most,
                         reinterpret_cast<Rows>(lattice.data()),
                         reinterpret_cast<Rows>(positions.data()),
                         kinds.data(),
                         kinds.size(),
                         1e-3);

      // The transpose acts on wave vectors.
      std::vector<Tensor3> group;
      for (int i = 0; i < count; ++i)
        {
          Tensor3 rotation =
            Eigen::Map<Eigen::Matrix3i>(&matrices[9 * i]).cast<double>();
          rotation *= dot(
            rotation * Vector3(1, 0, 0),
            cross(rotation * Vector3(0, 1, 0), rotation * Vector3(0, 0, 1)));
          if (std::find(group.begin(), group.end(), rotation) == group.end())
            group.push_back(rotation);
        }
      return group;
    }

    /** Whether a rotation takes each irreducible point to a point of the mesh that it stands for. */
    bool
    respects(const Tensor3                       &rotation,
             const WaveVectorMesh                &mesh,
             const std::map<Place, unsigned int> &owners)
    {
      for (unsigned int q = 0; q < mesh.points.size(); ++q)
        {
          const Vector3 image = rotation * mesh.points[q];
          if (const auto owner = owners.find(place_of(image));
              !owners.empty() && (owner == owners.end() || owner->second != q))
            return false;
          for (unsigned int d = 0; mesh.divisions && d < 3; ++d)
            if (std::abs(std::remainder(
                  (image[d] - mesh.points[q][d]) * (*mesh.divisions)[d], 1.)) >
                1e-3)
              return false;
        }
      return true;
    }

    /** The first point whose number of images is not its weight, or else the number of points. */
    std::size_t
    first_misfit(const std::vector<Tensor3> &group, const WaveVectorMesh &mesh)
    {
      std::size_t q = 0;
      for (; q < mesh.points.size(); ++q)
        {
          std::set<Place> star;
          for (const Tensor3 &rotation : group)
            for (const double sign : {1., -1.})
              star.insert(place_of(sign * (rotation * mesh.points[q])));
          if (star.size() != mesh.weights[q])
            break;
        }
      return q;
    }
  } // namespace

  std::vector<Tensor3>
  find_rotations(const UnitCell &cell, const WaveVectorMesh &mesh)
  {
    // A run that used no symmetry, or only the reversal of time, has nothing to unfold.
    std::vector<Tensor3> group = {Tensor3::Identity()};
    if (as_vector(mesh.weights).maxCoeff() == 1 ||
        first_misfit(group, mesh) == mesh.points.size())
      return group;
    if (mesh.whole.empty() && cell.atoms.empty())
      return {};

    // The whole mesh tells which rotations of the bare lattice the run has used.
    std::map<Place, unsigned int> owners;
    for (const auto &[point, owner] : mesh.whole)
      owners[place_of(point)] = owner;
    group = laue_group(
      cell, owners.empty() ? cell.atoms : std::vector<UnitCell::Atom>(1));
    group.erase(std::remove_if(group.begin(),
                               group.end(),
                               [&](const Tensor3 &rotation) {
                                 return !respects(rotation, mesh, owners);
                               }),
                group.end());
    if (const std::size_t q = first_misfit(group, mesh); q < mesh.points.size())
      throw InputError(
        "Material/Anisotropy",
        concat("the crystal's symmetry does not give the weight ",
               mesh.weights[q],
               " that the data has for the wave vector ",
               point_text(mesh.points[q], 3),
               ". Take all files from one run, or repeat that run without "
               "symmetry."));

    // A lattice that was rounded makes the rotations slightly skew.
    const Tensor3 reciprocal = lattice_of(cell.reciprocal());
    for (Tensor3 &rotation : group)
      {
        rotation = reciprocal * rotation * inverse_map(reciprocal);
        rotation = rotation * power(rotation.transpose() * rotation, -0.5);
      }
    return group;
  }
} // namespace PhononGSIS::detail
