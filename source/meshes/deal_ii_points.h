#pragma once

#include <phonon_gsis/base/vector3.h>

#include <deal.II/base/point.h>

namespace PhononGSIS::detail
{
  template <int dim>
  Vector3
  to_vector3(const dealii::Tensor<1, dim> &tensor)
  {
    Vector3 vector;
    for (unsigned int d = 0; d < dim; ++d)
      vector[d] = tensor[d];
    return vector;
  }

  template <int dim>
  dealii::Point<dim>
  to_point(const Vector3 &vector)
  {
    dealii::Point<dim> point;
    for (unsigned int d = 0; d < dim; ++d)
      point[d] = vector[d];
    return point;
  }

  /** The vertices of a cell or face of a triangulation. */
  template <typename Iterator>
  std::vector<Vector3>
  vertices_of(const Iterator &object)
  {
    std::vector<Vector3> vertices(object->n_vertices());
    for (const unsigned int v : object->vertex_indices())
      vertices[v] = to_vector3(object->vertex(v));
    return vertices;
  }
} // namespace PhononGSIS::detail
