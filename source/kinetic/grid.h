#pragma once

#include "base/constants.h"
#include "base/matrix.h"
#include "fe/space.h"
#include "mesh/subdomain.h"

namespace PhononGSIS::detail
{
  /**
   * All that the solvers need of a cell's geometry, in a basis psi that is
   * orthonormal on the cell and starts with the constant. Cells that differ
   * only by a translation share one of these.
   */
  struct CellOperators
  {
    /** Row i of the matrix (psi_i, d psi_j / dx_d). */
    const double *
    derivative(const unsigned int d, const unsigned int i = 0) const
    {
      return table.row(d * n_dofs + i);
    }

    /** The values of psi at point @p k of a face. */
    const double *
    trace(const unsigned int face, const unsigned int k = 0) const
    {
      return table.row(first_trace_row + face * n_face_points + k);
    }

    /** Make point @p order[k] of a face its point k. */
    void
    reorder_points(unsigned int face, const std::vector<unsigned int> &order);

    unsigned int n_dofs          = 0;
    unsigned int n_faces         = 0;
    unsigned int n_face_points   = 0;
    unsigned int first_trace_row = 0;
    double       volume          = 0;

    /** The rows above, and a few more so that vector loads may overrun. */
    Matrix table;

    /** The outward normal times the quadrature weight, by face and point. */
    std::vector<Vector3> area_normals;

    /** From coefficients of psi to the finite element's nodal values. */
    Matrix to_nodal;
  };

  /**
   * A face between two cells, or a wall, which has side 0 only. The two faces
   * of a periodic pair are one Face.
   */
  struct Face
  {
    bool
    is_wall() const
    {
      return !has_cell(1) && !is_shared();
    }

    /** Whether another rank has one of the sides. */
    bool
    is_shared() const
    {
      return neighbor != no_index;
    }

    bool
    has_cell(const unsigned int side) const
    {
      return cell[side] != no_index;
    }

    bool
    is_periodic() const
    {
      return patch[1] != no_index;
    }

    /** For each side: the cell, the face's number in it, and the patch if any.
     */
    std::array<unsigned int, 2> cell  = {{no_index, no_index}};
    std::array<unsigned int, 2> local = {{no_index, no_index}};
    std::array<unsigned int, 2> patch = {{no_index, no_index}};

    /** The mean normal, out of side 0. Only a hexahedron's face may be warped.
     */
    Vector3 normal;
    bool    is_warped = false;

    /** What a phonon's temperature gains as it enters side 0. */
    double drop = 0;

    /** The way, in metres, from side 0 of a periodic face to side 1. */
    Vector3 translation;

    /** For a shared face: its places in Grid::neighbors and Grid::shared_faces.
     */
    unsigned int neighbor     = no_index;
    unsigned int shared_index = no_index;
  };

  /** A quadrature point of a face, as side 0 sees it. The position is in
   * metres. */
  struct FacePoint
  {
    Vector3 position;
    Vector3 normal;
    double  weight;
  };

  /** This rank's subdomain as plain arrays of cells, faces and their matrices.
   */
  struct Grid
  {
    struct Cell
    {
      unsigned int operators;
      std::size_t  first_dof;

      /** Each of the cell's faces, and which side of it the cell is. */
      std::array<unsigned int, max_faces>  face;
      std::array<unsigned char, max_faces> side;
    };

    /** One side of a face that is a wall, or is periodic. */
    struct BoundaryFace
    {
      unsigned int face, side, patch;
    };

    const CellOperators &
    operators_of(const unsigned int cell) const
    {
      return operators[cells[cell].operators];
    }

    const FacePoint &
    point(const unsigned int face, const unsigned int k) const
    {
      return face_points[std::size_t(face) * n_face_points + k];
    }

    /** The value of a field at a point of a face, from one side. */
    double
    trace(const double *field,
          unsigned int  face,
          unsigned int  side,
          unsigned int  k) const;

    /** Add the other rank's values on each shared face. Each face has equally
     * many. */
    void
    add_across(std::vector<double> &values) const;

    /** The integral of a field over one cell. */
    double
    integral(const double *field, unsigned int cell) const;

    /** Add a constant to a field on one cell. */
    void
    add_constant(double constant, double *field, unsigned int cell) const;

    std::vector<double>
    to_nodal(const double *field) const;

    /** The field with these integrals against the nodal shape functions. */
    std::vector<double>
    from_integrals(const std::vector<double> &integrals) const;

    unsigned int dimension     = 0;
    unsigned int degree        = 0;
    unsigned int n_face_points = 0;
    std::size_t  n_dofs        = 0;

    /** Of the whole sample. */
    double volume = 0;

    /** No other grid of this process has the same. */
    std::size_t serial_number = 0;

    /** In metres. */
    double length_unit = 0;

    std::vector<Cell>          cells;
    std::vector<CellOperators> operators;
    std::vector<Face>          faces;
    std::vector<FacePoint>     face_points;
    std::vector<BoundaryFace>  boundary;

    /** The trace element's functions (columns) at a face's points (rows). */
    Matrix trace_basis;

    /** The ranks that have the subdomains; those next to this one, and their
     * faces. */
    Communicator                           ranks;
    std::vector<unsigned int>              neighbors;
    std::vector<std::vector<unsigned int>> shared_faces;
  };

  Grid
  assemble_grid(const Space              &space,
                const Subdomain          &subdomain,
                const std::vector<Patch> &patches);

  /**
   * For each of @p wanted, the index of the same point in @p given, which may
   * be shifted as a whole. deal.II does not order a face's points alike from
   * both sides.
   */
  std::vector<unsigned int>
  match_points(const std::vector<Vector3> &wanted,
               const std::vector<Vector3> &given);
} // namespace PhononGSIS::detail
