#pragma once

#include "meshes/patches.h"
#include "meshes/regions.h"
#include "support/communicator.h"
#include "support/constants.h"
#include "support/face_array.h"
#include "support/matrix.h"

#include <boost/container/small_vector.hpp>

namespace PhononGSIS::detail
{
  /**
   * All that the solvers need of a cell's geometry, in a basis psi that is
   * orthonormal on the cell and starts with the constant. Cells that differ
   * only by a translation share one of these.
   */
  struct CellOperators
  {
    /** The matrix (psi_i, d psi_j / dx_d). */
    auto
    derivative(const unsigned int d) const
    {
      return table.middleRows(d * n_dofs, n_dofs);
    }

    /** The values of psi (columns) at the points of a face (rows). */
    auto
    trace(const unsigned int face) const
    {
      return table.middleRows(first_trace_row + face * n_face_points,
                              n_face_points);
    }

    /** The outward normal times the quadrature weight: n dS. */
    const Vector3 &
    area_normal(const unsigned int face, const unsigned int k) const
    {
      AssertIndexRange(face, n_faces);
      AssertIndexRange(k, n_face_points);
      return area_normals[face * n_face_points + k];
    }

    /** Make point @p order[k] of a face its point k. */
    void
    reorder_points(unsigned int face, const std::vector<unsigned int> &order);

    unsigned int n_dofs          = 0;
    unsigned int n_faces         = 0;
    unsigned int n_face_points   = 0;
    unsigned int first_trace_row = 0;
    double       volume          = 0;

    /**
     * The derivatives, the traces, and spare rows for vector loads to overrun.
     */
    Matrix table;

    std::vector<Vector3> area_normals;

    /** From coefficients of psi to the finite element's nodal values. */
    Matrix to_nodal;
  };

  /**
   * A face between two cells, or a wall, which has side 0 only. The two faces
   * of a periodic pair are one Face. At a hanging face each subface is a Face,
   * so the coarse cell has more faces than its shape.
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

    /** Whether phonons fly on through it. */
    bool
    is_open() const
    {
      return !is_wall() && !is_diffuse;
    }

    /**
 * Whether its inflow is lagged in all directions. At a transparent interface
 * that keeps the values from which its heat flow is found.
 */
    bool
    is_always_lagged() const
    {
      return is_open() && (is_periodic() || interface != no_index);
    }

    /**
     * For each side: the cell, the Face's place in it, and the patch if any.
     */
    std::array<unsigned int, 2> cell  = {{no_index, no_index}};
    std::array<unsigned int, 2> local = {{no_index, no_index}};
    std::array<unsigned int, 2> patch = {{no_index, no_index}};

    /**
     * For each side: deal.II's number of the face, and which part of it this
     * is.
     */
    std::array<unsigned int, 2> face_no = {{no_index, no_index}};
    std::array<unsigned int, 2> subface = {{no_index, no_index}};

    /**
     * The mean normal, out of side 0. Only a hexahedron's face may be warped.
     */
    Vector3 normal;
    bool    is_warped = false;

    /** Whether it is part of an interface that sends out phonons diffusely. */
    bool is_diffuse = false;

    /** Its place in RegionLayout::interfaces, if it is part of one. */
    unsigned int interface = no_index;

    /** For each side: the region, and any place in Grid::diffuse_sides. */
    std::array<unsigned int, 2> region       = {};
    std::array<unsigned int, 2> diffuse_side = {{no_index, no_index}};

    /**
     * For a shared face: its places in Grid::neighbors and Grid::shared_faces.
     */
    unsigned int neighbor     = no_index;
    unsigned int shared_index = no_index;
  };

  /**
   * A quadrature point of a face, as side 0 sees it. The position is in metres.
   */
  struct FacePoint
  {
    Vector3 position;
    Vector3 normal;
    double  weight;
  };

  /**
   * This rank's cells, faces and their matrices as plain arrays, in the
   * solver's unit of length. It is a cache: all of it comes from the
   * Discretization, whose cells and degrees of freedom it keeps in order.
   *
   * A field is the coefficients of psi, cell after cell.
   */
  struct Grid
  {
    // NOLINTNEXTLINE(bugprone-exception-escape): moving never allocates here.
    struct Cell
    {
      unsigned int operators;
      std::size_t  first_dof;

      unsigned int region;

      /** Each of the cell's faces, and which side of it the cell is. */
      boost::container::small_vector<unsigned int, 6>  face;
      boost::container::small_vector<unsigned char, 8> side;
    };

    struct FaceSide
    {
      unsigned int face, side;
    };

    /**
 * One side of a face whose heat flow is reported. The accounts are the
 * patches, and then the two ends of each interface.
 */
    struct AccountedSide
    {
      unsigned int face, side, account;
    };

    unsigned int
    account_of(const unsigned int interface, const unsigned int end) const
    {
      return patches.size() + 2 * interface + end;
    }

    unsigned int
    n_accounts() const
    {
      return account_of(layout.interfaces.size(), 0);
    }

    /** At an interface: 0 for the side of its first region, and 1 for the other. */
    unsigned int
    end_of(const Face &face, const unsigned int side) const
    {
      return face.region[side] == layout.interfaces[face.interface].regions[0] ?
               0 :
               1;
    }

    const CellOperators &
    operators_of(const unsigned int cell) const
    {
      AssertIndexRange(cell, cells.size());
      return operators[cells[cell].operators];
    }

    const FacePoint &
    point(const unsigned int face, const unsigned int k) const
    {
      AssertIndexRange(face, faces.size());
      AssertIndexRange(k, n_face_points);
      return face_points[std::size_t(face) * n_face_points + k];
    }

    /**
     * Where one side has the points of a face. The sides of a periodic one
     * differ.
     */
    std::vector<Vector3>
    positions(unsigned int face, unsigned int side) const;

    double
    area(unsigned int face) const;

    /** The integral over a face of values at its points that lie @p stride apart. */
    double
    face_integral(unsigned int  face,
                  const double *values,
                  std::size_t   stride = 1) const;

    /** What a phonon's temperature gains as it enters side 0 of a face. */
    double
    drop(const unsigned int face) const
    {
      return faces[face].is_periodic() ? patches[faces[face].patch[0]].drop : 0;
    }

    /**
     * Add the other rank's values on each shared face. Each face has equally
     * many.
     */
    void
    add_across(std::vector<double> &values) const;

    /** A field's coefficients on one cell. */
    template <typename Number>
    auto
    on_cell(Number *field, const unsigned int cell) const
    {
      return as_vector(field + cells[cell].first_dof,
                       operators_of(cell).n_dofs);
    }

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
    unsigned int most_faces    = 0;
    std::size_t  n_dofs        = 0;

    /** Of the whole sample. */
    double volume = 0;

    /**
     * No other grid of this process has the same, so a Cache can tell them
     * apart.
     */
    std::size_t serial_number = 0;

    /** In metres. */
    double length_unit = 0;

    std::vector<Cell>          cells;
    std::vector<CellOperators> operators;
    std::vector<Face>          faces;
    std::vector<FacePoint>     face_points;
    std::vector<Patch>         patches;

    /** With every interface, listed or not. */
    RegionLayout layout;

    /** The walls and periodic sides; and those followed by the interfaces' sides. */
    std::vector<AccountedSide> boundary, accounted;

    /** This rank's sides of the diffuse interfaces. */
    std::vector<FaceSide> diffuse_sides;

    /** The trace element's functions (columns) at a face's points (rows). */
    Matrix trace_basis;

    /**
     * The ranks that have the subdomains; those next to this one, and their
     * faces.
     */
    Communicator                           ranks;
    std::vector<unsigned int>              neighbors;
    std::vector<std::vector<unsigned int>> shared_faces;
  };

  /**
   * For each of @p wanted, the index of the same point in @p given. deal.II
   * does not order a face's points alike from both sides.
   */
  std::vector<unsigned int>
  match_points(const std::vector<Vector3> &wanted,
               const std::vector<Vector3> &given);
} // namespace PhononGSIS::detail
