#pragma once

#include <cstddef>
#include <cstdint>

// The interface of the cell kernel, which is compiled once for each instruction
// set. It holds plain data only: an inline function from any shared header
// might be compiled there with instructions that the linker then hands to
// everyone.
namespace PhononGSIS::detail::Kernel
{
  /** Rows of modes and of coefficients are padded to a multiple of this. */
  constexpr unsigned int widest_vector = 8;

  constexpr int most_packs_at_once = 4;

  /** Beyond this many unknowns, a matrix for each lane outgrows the cache. */
  constexpr int largest_dense_cell_for_sets = 27;

  /**
   * The most faces of a cell whose shape has @p n_faces. Only hypercubes have
   * subfaces.
   */
  template <int dim, int n_faces>
  constexpr int most_faces =
    n_faces == 2 * dim ? n_faces << (dim - 1) : n_faces;

  /**
   * The rows of a region's table in Job::modes, which are its Medium's in the job's direction. One row
   * for each moment follows.
   */
  enum ModeRow : unsigned int
  {
    direction_row, ///< s_x, s_y and s_z; for a single direction, in the first lane
    weight_row = direction_row + 3, ///< the direction's weight, likewise
    extinction_row,                 ///< (r + p) / v, or its imaginary part
    exchange_row,                   ///< r_N / v
    drift_row,                      ///< a r_N / v; see Job::is_drift_by_axis
    heating_row = drift_row + 3,    ///< 1 / (v sum of C)
    slowness_row,                   ///< 1 / v
    first_moment_row
  };

  /** A parallelogram is a parallelepiped. Any other hypercube, and any with subfaces, counts as distorted. */
  enum class CellShape : unsigned char
  {
    triangle,
    tetrahedron,
    parallelepiped,
    distorted
  };

  struct Cell
  {
    /**
     * Rows of coefficients, unpadded: the gradient of theta, the drift, the
     * exchange and the heating. Then theta's jump at each face point. A
     * triangle has three such views, whose faces count from their base.
     */
    const double *sources;

    /** The length of all padded rows of one field before this cell's. */
    std::size_t first_sum;

    /** Where its values start in a Distribution. */
    std::size_t first_kept;

    /** The integral of the first basis function. */
    double first_integral;
    /** The cell's region, and how many modes that has. */
    unsigned int region, n_modes;

    CellShape shape;

    /** For a triangle: TriangleBasis::is_reversed. */
    bool is_reversed[3];

    /** With each subface of a hanging face counted. */
    int n_faces;

    /** n dS over the volume, vector after vector: of a simplex's first three faces, or a parallelepiped's upper ones. */
    double face_normals[9];

    /** For each face of a parallelepiped: its points in the order of the cell's axes, the lower axis fastest. */
    const unsigned char *point_order;

    /** A SharedTable, and CellOperators::area_normals. */
    double        axes[3][3];
    double        trace_factor;
    const double *table;
    const double *area_normals;
  };

  /**
   * Those of a TriangleBasis. With F_0 and F_1 the fluxes s.n dS out of the
   * base and the next face, over the area, the matrix for inflow through the
   * base is F_1 along - F_0 across. Each row starts at its diagonal block.
   */
  struct TriangleTables
  {
    const double *across, *along;

    /** By face, point and function: values, and those times the weights. */
    const double *traces, *lifts;
  };

  /**
 * Those of a LineBasis, row by row. The first three are in Legendre's
 * polynomials; the next lead from those to the Gauss points, back, and to the
 * two ends.
 */
  struct LineTables
  {
    const double *to_schur, *from_schur, *schur_form;
    const double *at_points, *projection, *at_ends;
  };

  /** One visit of an angle set to a cell. Its members' sets are bit masks. */
  struct AngleSetStep
  {
    std::uint32_t cell;
    unsigned char members;
    unsigned char n_copies;
  };

  struct AngleSetFace
  {
    std::uint32_t buffer;
    unsigned char inflow, outflow;
  };

  /** One member's values, to copy between a face flux and a face's buffer. */
  struct StoredCopy
  {
    std::uint32_t stored;
    unsigned char face, member;
    bool          is_inflow;
  };

  /**
   * The sweep of one direction or angle set, and the memory of the thread that
   * does it.
   */
  struct Job
  {
    unsigned int   dimension;
    unsigned int   degree;
    const Cell    *cells;
    TriangleTables triangle;
    LineTables     line;

    /** See tetrahedron_tables(). */
    const double *tetrahedron;

    const std::uint32_t *steps;
    std::size_t          n_steps;
    unsigned int         step_size;

    /** For an angle set instead. */
    const AngleSetStep *set_steps;
    const AngleSetFace *set_faces;
    const StoredCopy   *stored_copies;

    const double *lane_masks;

    /** Media::width, and that padded; and a table of modes for each region. */
    unsigned int  width;
    unsigned int  mode_stride;
    const double *modes;
    std::size_t   table_size;

    bool has_normal_scattering;
    bool has_heating;

    /** Whether each component of a has a drift row of its own. Otherwise a lies along s. */
    bool is_drift_by_axis;

    unsigned int         n_moments;
    const unsigned char *is_directional;
    unsigned int         n_fields;

    double *face_fluxes;

    /**
 * For a step in time, each null or one direction of a Distribution: the source
 * gains rate earlier / v, and kept = base + kept_share g.
 */
    const double *earlier, *base;
    double       *kept;
    double        rate, kept_share;

    /** The job of the imaginary part, if there is one. It needs single directions. */
    const Job *imaginary;

    /**
     * The buffers, each a row of modes for each point; and one for each face.
     */
    double *wavefront;
    double *face_buffers;

    /**
     * A cell's solution for all modes, and its factored matrix for a few packs.
     */
    double *solutions;
    double *factors;

    /**
 * Added to: a padded row for each cell, view and field; and a row of modes for
 * each region.
 */
    double *sums;
    double *mode_sums;
  };

  namespace portable
  {
    void
    sweep(const Job &job);
  }
  namespace avx2
  {
    void
    sweep(const Job &job);
  }
  namespace avx512
  {
    void
    sweep(const Job &job);
  }
} // namespace PhononGSIS::detail::Kernel
