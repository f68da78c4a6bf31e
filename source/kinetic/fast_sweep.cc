#include "base/parallel.h"
#include "kinetic/port_exchange.h"
#include "kinetic/sweep.h"

#include <boost/align/aligned_allocator.hpp>

#include <numeric>

namespace PhononGSIS::detail
{
  namespace
  {
    using AlignedArray =
      std::vector<double, boost::alignment::aligned_allocator<double, 64>>;

    /**
     * Lays the data out for the kernel and shares the directions among the
     * threads. Each thread has a fixed set of directions and sums of its own,
     * which are added in order, so a run gives the same bits every time.
     */
    class FastSweep : public Sweep
    {
    public:
      FastSweep(const PhaseSpace &phase_space, InstructionSet set);

      SweepResult
      run(const SweepSources        &sources,
          const std::vector<Moment> &moments,
          std::vector<double>       &ports) override;

    private:
      struct Worker
      {
        AlignedArray front, port_slots, solutions, factors, sums, mode_sums;
        std::vector<Vector3> mode_currents;
      };

      unsigned int
      padded(const unsigned int n) const
      {
        return (n + set.lanes - 1) / set.lanes * set.lanes;
      }

      AlignedArray
      mode_table(const std::vector<Moment> &moments) const;

      void
      pack_sources(const SweepSources &sources, unsigned int cell);

      void
      sweep_directions(Kernel::Job job, const Stage &stage, std::size_t worker);

      void
      collect_sums(unsigned int cell,
                   unsigned int n_fields,
                   SweepResult &result) const;

      const PhaseSpace     phase_space;
      const Grid          &grid;
      const InstructionSet set;
      const unsigned int   mode_stride;

      std::vector<Kernel::Cell> cells;
      std::vector<std::size_t>  first_source;
      AlignedArray              packed_sources;
      std::size_t               field_size = 0;
      std::vector<Worker>       workers;
    };

    FastSweep::FastSweep(const PhaseSpace &phase_space,
                         InstructionSet    instruction_set)
      : phase_space(phase_space)
      , grid(phase_space.grid)
      , set(std::move(instruction_set))
      , mode_stride(padded(phase_space.n_modes()))
      , workers(phase_space.order.shares.n_threads)
    {
      std::size_t n_sources = 0, most_dofs = 0;
      for (unsigned int c = 0; c < grid.cells.size(); ++c)
        {
          const CellOperators &ops = grid.operators_of(c);
          cells.push_back({ops.table.row(0),
                           ops.area_normals[0].components.data(),
                           nullptr,
                           field_size,
                           std::sqrt(ops.volume),
                           ops.n_faces == grid.dimension + 1});
          first_source.push_back(n_sources);
          n_sources += (2 * grid.dimension + 2) * ops.n_dofs +
                       ops.n_faces * ops.n_face_points;
          field_size += padded(ops.n_dofs);
          most_dofs = std::max<std::size_t>(most_dofs, ops.n_dofs);
        }
      packed_sources.resize(n_sources + Kernel::widest_vector);
      for (unsigned int c = 0; c < cells.size(); ++c)
        cells[c].sources = &packed_sources[first_source[c]];

      const std::size_t slot_size =
        std::size_t(grid.n_face_points) * mode_stride;
      for (Worker &worker : workers)
        {
          worker.front.resize(phase_space.order.n_slots * slot_size);
          worker.port_slots.resize(max_faces * slot_size);
          worker.solutions.resize(most_dofs * mode_stride);
          worker.factors.resize(most_dofs * (most_dofs + 1) * set.lanes);
        }
    }

    /** Spare lanes solve a harmless problem whose result has no weight. */
    AlignedArray
    FastSweep::mode_table(const std::vector<Moment> &moments) const
    {
      AlignedArray table((Kernel::first_moment_row + moments.size()) *
                         mode_stride);
      std::fill_n(
        &table[Kernel::extinction_row * mode_stride], mode_stride, 1.);
      for (unsigned int m = 0; m < phase_space.n_modes(); ++m)
        {
          const Mode &mode = phase_space.material.modes[m];
          table[Kernel::extinction_row * mode_stride + m] =
            mode.rate() / mode.velocity;
          table[Kernel::exchange_row * mode_stride + m] =
            mode.normal_rate / mode.velocity;
          table[Kernel::drift_row * mode_stride + m] =
            mode.slowness * mode.normal_rate / mode.velocity;
          table[Kernel::heating_row * mode_stride + m] = 1 / mode.velocity;
          for (std::size_t i = 0; i < moments.size(); ++i)
            table[(Kernel::first_moment_row + i) * mode_stride + m] =
              moments[i].weights[m];
        }
      return table;
    }

    void
    FastSweep::pack_sources(const SweepSources &sources, const unsigned int c)
    {
      const Grid::Cell    &cell  = grid.cells[c];
      const CellOperators &ops   = grid.operators_of(c);
      const double *const  theta = sources.theta + cell.first_dof;
      double              *out   = &packed_sources[first_source[c]];
      const auto append = [&](const double *field, const std::size_t offset) {
        out = field != nullptr ?
                std::copy_n(field + offset + cell.first_dof, ops.n_dofs, out) :
                std::fill_n(out, ops.n_dofs, 0.);
      };

      for (unsigned int d = 0; d < grid.dimension; ++d)
        for (unsigned int i = 0; i < ops.n_dofs; ++i)
          *out++ = std::inner_product(
            theta, theta + ops.n_dofs, ops.derivative(d, i), 0.);
      for (unsigned int d = 0; d < grid.dimension; ++d)
        append(sources.drift, d * grid.n_dofs);
      append(sources.exchange, 0);
      append(sources.heating, 0);

      for (unsigned int f = 0; f < ops.n_faces; ++f)
        for (unsigned int k = 0; k < ops.n_face_points; ++k)
          {
            const double jump = sources.faces->jump(cell.face[f], k);
            *out++            = cell.side[f] == 0 ? jump : -jump;
          }
    }

    void
    FastSweep::sweep_directions(Kernel::Job       job,
                                const Stage      &stage,
                                const std::size_t index)
    {
      Worker &worker = workers[index];
      if (&stage == &phase_space.order.stages.front())
        {
          worker.sums.assign(field_size * job.n_fields, 0);
          worker.mode_currents.assign(job.n_modes, Vector3());
        }
      job.front      = worker.front.data();
      job.port_slots = worker.port_slots.data();
      job.solutions  = worker.solutions.data();
      job.factors    = worker.factors.data();
      job.sums       = worker.sums.data();

      for (const auto &[j, first, count] : stage.pieces)
        {
          if (phase_space.order.shares.thread(j) != index)
            continue;
          const auto &[s, weight] = phase_space.directions[j];
          std::copy_n(s.components.begin(), 3, job.s);
          job.weight  = weight;
          job.steps   = &phase_space.order.steps[j][first * job.step_size];
          job.n_steps = count;
          worker.mode_sums.assign(mode_stride, 0);
          job.mode_sums = worker.mode_sums.data();
          set.sweep(job);
          for (unsigned int m = 0; m < job.n_modes; ++m)
            for (unsigned int d = 0; d < grid.dimension; ++d)
              worker.mode_currents[m][d] += weight * s[d] * worker.mode_sums[m];
        }
    }

    void
    FastSweep::collect_sums(const unsigned int cell,
                            const unsigned int n_fields,
                            SweepResult       &result) const
    {
      const unsigned int n   = grid.operators_of(cell).n_dofs;
      std::size_t        row = cells[cell].first_sum * n_fields;
      for (std::vector<double> &moment : result.moments)
        for (std::size_t first = grid.cells[cell].first_dof;
             first < moment.size();
             first += grid.n_dofs, row += padded(n))
          for (const Worker &worker : workers)
            for (unsigned int i = 0; i < n; ++i)
              moment[first + i] += worker.sums[row + i];
    }

    SweepResult
    FastSweep::run(const SweepSources        &sources,
                   const std::vector<Moment> &moments,
                   std::vector<double>       &ports)
    {
      parallel_for(cells.size(), [&](const std::size_t cell) {
        pack_sources(sources, cell);
      });

      const AlignedArray         modes = mode_table(moments);
      std::vector<unsigned char> is_directional;
      Kernel::Job                job{};
      for (const Moment &moment : moments)
        {
          is_directional.push_back(moment.directional ? 1 : 0);
          job.n_fields += moment.directional ? grid.dimension : 1;
        }
      job.dimension = grid.dimension;
      job.degree    = grid.degree;
      job.cells     = cells.data();

      job.step_size   = phase_space.order.step_size;
      job.n_modes     = phase_space.n_modes();
      job.mode_stride = mode_stride;
      job.modes       = modes.data();
      job.has_normal_scattering =
        sources.exchange != nullptr || sources.drift != nullptr;
      job.has_heating    = sources.heating != nullptr;
      job.n_moments      = moments.size();
      job.is_directional = is_directional.data();
      job.ports          = ports.data();
      for (const Stage &stage : phase_space.order.stages)
        {
          parallel_for(workers.size(), [&](const std::size_t worker) {
            sweep_directions(job, stage, worker);
          });
          exchange_ports(phase_space, stage, ports);
        }

      SweepResult result = empty_result(phase_space, moments);
      parallel_for(cells.size(), [&](const std::size_t cell) {
        collect_sums(cell, job.n_fields, result);
      });
      for (const Worker &worker : workers)
        for (unsigned int m = 0; m < job.n_modes; ++m)
          result.mode_currents[m] += worker.mode_currents[m];
      join_direction_groups(phase_space, result, ports);
      return result;
    }
  } // namespace

  std::unique_ptr<Sweep>
  make_fast_sweep(const PhaseSpace &phase_space, const InstructionSet &set)
  {
    return std::make_unique<FastSweep>(phase_space, set);
  }
} // namespace PhononGSIS::detail
