#pragma once

#include "kinetic/kernel/elimination.h"
#include "kinetic/kernel/kernel.h"

namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
{
  /** 1 in the lanes of the directions in a bit mask, else 0. */
  PHONON_GSIS_INLINE Pack
  lane_mask(const Job &job, const unsigned int members)
  {
    return load(job.lane_masks + members * lanes);
  }

  /**
   * One cell, for a few modes of a few directions: the equations of CellSolver,
   * but each lane has a direction of its own, and so its own matrix.
   */
  template <int dim, int n, int n_faces, int n_points>
  class BundleSolver
  {
  public:
    PHONON_GSIS_INLINE
    BundleSolver(const Job        &job,
                 const BundleStep &step,
                 const BundleFace *faces,
                 const PortCopy   *copies)
      : job(job)
      , step(step)
      , cell(job.cells[step.cell])
      , faces(faces)
      , copies(copies)
    {
      for (int d = 0; d < dim; ++d)
        s[d] = load(job.lane_directions + d * lanes);
    }

    PHONON_GSIS_INLINE void
    run()
    {
      copy_ports(true);
      assemble_interior();
      for (int face = 0; face < n_faces; ++face)
        if (faces[face].inflow != 0)
          assemble_inflow(face);

      // An idle lane lacks its inflow terms; a shift keeps it regular.
      const Pack active = lane_mask(job, step.members),
                 shift  = mode_row(extinction_row) + 1e30 * (1 - active);
      auto &upper       = *reinterpret_cast<Triangle<n> *>(job.factors);
      eliminate<n, n>(matrix[0], 1, &shift, x, &upper, [](int /*row*/) {});
      substitute_back(upper, x);

      for (int face = 0; face < n_faces; ++face)
        if (faces[face].outflow != 0)
          write_outflow(face);
      copy_ports(false);
      add_moments(active);
    }

  private:
    static constexpr int padded = (n + lanes - 1) / lanes * lanes;

    PHONON_GSIS_INLINE Pack
    mode_row(const unsigned int row) const
    {
      return load(job.modes + row * lanes);
    }

    PHONON_GSIS_INLINE const double *
    trace(const int face, const int k) const
    {
      return cell.table + (dim * n + face * n_points + k) * n;
    }

    PHONON_GSIS_INLINE double *
    slot(const int face, const int k) const
    {
      return job.front + (std::size_t(faces[face].slot) * n_points + k) * lanes;
    }

    PHONON_GSIS_INLINE void
    copy_ports(const bool inflow) const
    {
      for (const PortCopy *copy = copies; copy != copies + step.n_copies;
           ++copy)
        for (unsigned int m = 0; copy->is_inflow == inflow && m < job.n_modes;
             ++m)
          for (int k = 0; k < n_points; ++k)
            {
              double &port =
                job.ports[(std::size_t(copy->port) * n_points + k) *
                            job.n_modes +
                          m];
              double &lane =
                slot(copy->face, k)[copy->member * job.n_modes + m];
              (inflow ? lane : port) = inflow ? port : lane;
            }
    }

    static PHONON_GSIS_INLINE Pack
    along(const Pack *direction, const double *entry, const int distance)
    {
      Pack sum = direction[0] * entry[0];
      for (int d = 1; d < dim; ++d)
        sum += direction[d] * entry[d * distance];
      return sum;
    }

    PHONON_GSIS_INLINE void
    assemble_interior()
    {
      Pack mapped[dim];
      for (int e = 0; e < dim; ++e)
        mapped[e] = along(s, &cell.axes[0][e], 3);
      for (int i = 0; i < n; ++i)
        {
          PHONON_GSIS_UNROLL
          for (int j = 0; j < n; ++j)
            matrix[i][j] = along(
              mapped, cell.table + i * n + j, n * n); // (psi_i, s.grad psi_j)
          x[i] = mode_row(drift_row) * along(s, cell.sources + dim * n + i, n) -
                 along(s, cell.sources + i, n) +
                 mode_row(exchange_row) * cell.sources[2 * dim * n + i] +
                 mode_row(heating_row) * cell.sources[(2 * dim + 1) * n + i];
        }
    }

    PHONON_GSIS_INLINE void
    assemble_inflow(const int face)
    {
      const Pack entering =
        cell.trace_factor * lane_mask(job, faces[face].inflow);
      const double *const jumps =
                            cell.sources + (2 * dim + 2) * n + face * n_points,
                          *const psi = trace(face, 0);
      Pack                       flux[n_points], inflow[n_points];
      PHONON_GSIS_UNROLL
      for (int k = 0; k < n_points; ++k)
        {
          flux[k] =
            -entering * along(s,
                              cell.area_normals + 3 * (face * n_points + k),
                              1); // |s.n| dS
          inflow[k] = flux[k] * (load(slot(face, k)) + jumps[k]);
          flux[k] *= cell.trace_factor;
        }

      for (int i = 0; i < n; ++i)
        {
          forget_memory();
          Pack lift[n_points];
          PHONON_GSIS_UNROLL
          for (int k = 0; k < n_points; ++k)
            {
              lift[k] = flux[k] * psi[k * n + i];
              x[i] += inflow[k] * psi[k * n + i];
            }
#pragma GCC unroll 10
          for (int j = 0; j < n; ++j)
            {
              Pack sum = matrix[i][j];
              PHONON_GSIS_UNROLL
              for (int k = 0; k < n_points; ++k)
                sum += lift[k] * psi[k * n + j]; // <psi_i |s.n|, psi_j>
              matrix[i][j] = sum;
            }
        }
    }

    PHONON_GSIS_INLINE void
    write_outflow(const int face) const
    {
      const Pack leaving = lane_mask(job, faces[face].outflow);
#pragma GCC unroll 6
      for (int k = 0; k < n_points; ++k)
        {
          Pack value = {};
          PHONON_GSIS_UNROLL
          for (int j = 0; j < n; ++j)
            value += trace(face, k)[j] * x[j];
          store(leaving != 0 ? cell.trace_factor * value : load(slot(face, k)),
                slot(face, k));
        }
    }

    PHONON_GSIS_INLINE void
    add_moments(const Pack active) const
    {
      const Pack weight = active * load(job.lane_directions + 3 * lanes);
      double    *sums   = job.sums + cell.first_sum * job.n_fields;
      for (unsigned int m = 0; m < job.n_moments; ++m)
        for (int d = 0; d < (job.is_directional[m] != 0 ? dim : 1);
             ++d, sums += padded)
          {
            const Pack factor =
              weight * mode_row(first_moment_row + m) *
              (job.is_directional[m] != 0 ? s[d] : broadcast(1.));
            Pack weighted[n];
            PHONON_GSIS_UNROLL
            for (int i = 0; i < n; ++i)
              weighted[i] = factor * x[i];
            PHONON_GSIS_UNROLL
            for (int j = 0; j < padded; j += lanes)
              store(load(sums + j) + lane_sums_from<n>(weighted, j), sums + j);
          }
      store(load(job.mode_sums) + cell.root_volume * active * x[0],
            job.mode_sums);
    }

    const Job              &job;
    const BundleStep       &step;
    const Cell             &cell;
    const BundleFace *const faces;
    const PortCopy *const   copies;

    Pack s[dim];
    Pack matrix[n][n];
    Pack x[n];
  };
} // namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
