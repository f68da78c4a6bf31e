#include "meshes/deal_ii_points.h"
#include "meshes/geometry.h"

#include <deal.II/numerics/rtree.h>

#include <algorithm>

namespace PhononGSIS::detail
{
  namespace
  {
    using Leaf = std::pair<dealii::Point<3>, unsigned int>;
  } // namespace

  struct PointFinder::Tree
  {
    std::vector<Vector3> points;
    dealii::RTree<Leaf>  leaves;
  };

  PointFinder::PointFinder(const std::vector<Vector3> &points)
  {
    std::vector<Leaf> leaves;
    leaves.reserve(points.size());
    for (const Vector3 &point : points)
      leaves.emplace_back(to_point<3>(point), leaves.size());
    tree =
      std::make_shared<const Tree>(Tree{points, dealii::pack_rtree(leaves)});
  }

  std::vector<unsigned int>
  PointFinder::within(const std::array<Vector3, 2> &box) const
  {
    std::vector<Leaf> leaves;
    tree->leaves.query(
      boost::geometry::index::intersects(
        dealii::BoundingBox<3>({to_point<3>(box[0]), to_point<3>(box[1])})),
      std::back_inserter(leaves));
    std::vector<unsigned int> found;
    found.reserve(leaves.size());
    for (const Leaf &leaf : leaves)
      found.push_back(leaf.second);
    std::sort(found.begin(), found.end());
    return found;
  }

  std::vector<unsigned int>
  PointFinder::near(const Vector3 &point, const double distance) const
  {
    const Vector3             reach(distance, distance, distance);
    std::vector<unsigned int> found;
    for (const unsigned int i : within({{point - reach, point + reach}}))
      if (norm(tree->points[i] - point) <= distance)
        found.push_back(i);
    return found;
  }

  unsigned int
  PointFinder::nearest(const Vector3 &point) const
  {
    Leaf leaf;
    tree->leaves.query(boost::geometry::index::nearest(to_point<3>(point), 1),
                       &leaf);
    return leaf.second;
  }
} // namespace PhononGSIS::detail
