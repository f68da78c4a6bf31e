#pragma once

#include <phonon_gsis/mesh/mesh.h>

#include <memory>

namespace PhononGSIS::detail
{
  std::vector<Vector3>
  positions(const Mesh &mesh, const Mesh::Vertices &vertices);

  std::array<Vector3, 2>
  bounding_box(const std::vector<Vector3> &points);

  /** The mean of the points. */
  Vector3
  centre(const std::vector<Vector3> &points);

  /** The largest distance of a point from their centre. */
  double
  radius(const std::vector<Vector3> &points);

  /** The mean normal of a face, to either side, times the face's area. */
  Vector3
  area_vector(const std::vector<Vector3> &corners);

  /**
   * The mapping's Jacobian determinant at the corners of a cell, each divided
   * by the lengths of the edges there: 1 for a right angle.
   */
  std::vector<double>
  corner_jacobians(const Mesh &mesh, const Mesh::Vertices &cell);

  /** Mirror the numbering of @p cell if it is inside out. */
  void
  orient(const Mesh &mesh, Mesh::Vertices &cell);

  /** Finds which of many points lie near a given one, through an R-tree. */
  class PointFinder
  {
  public:
    explicit PointFinder(const std::vector<Vector3> &points);

    /** In ascending order. */
    std::vector<unsigned int>
    near(const Vector3 &point, double distance) const;

    /** Those in the box between two corners, in ascending order. */
    std::vector<unsigned int>
    within(const std::array<Vector3, 2> &box) const;

    unsigned int
    nearest(const Vector3 &point) const;

  private:
    struct Tree;
    std::shared_ptr<const Tree> tree;
  };
} // namespace PhononGSIS::detail
