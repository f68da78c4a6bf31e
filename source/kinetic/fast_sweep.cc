#include "base/parallel.h"
#include "kinetic/bundles.h"
#include "kinetic/kernel_cells.h"
#include "kinetic/port_exchange.h"

#include <algorithm>
#include <numeric>

namespace PhononGSIS::detail
{
  namespace
  {
    /**
     * Shares the directions among the threads and runs the kernel. Each thread
     * has a fixed set of directions and sums of its own, which are added in
     * order, so a run gives the same bits every time.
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
        /** By stage: single directions, or else bundles. */
        std::vector<std::vector<Stage::Piece>> pieces;
        std::vector<std::vector<Bundle>>       bundles;

        AlignedArray front, port_slots, solutions, factors, mode_sums;

        /** Zero between sweeps. The thread unpacks them while they are in its
         * cache. */
        LargeArray          sums;
        std::vector<double> fields;

        std::vector<Vector3> mode_currents;
      };

      void
      prepare(std::size_t thread);
      AlignedArray
      mode_table(const std::vector<Moment> &moments) const;
      void
      sweep_stage(Kernel::Job job, std::size_t stage, Worker &worker) const;
      void
      sweep_bundle(Kernel::Job job, const Bundle &bundle, Worker &worker) const;

      SweepResult
      add_up(const std::vector<Moment> &moments) const;

      /** Run a job whose lanes hold @p count directions from @p first. */
      void
      run_kernel(const Kernel::Job &job,
                 unsigned int       first,
                 unsigned int       count,
                 Worker            &worker) const;

      const PhaseSpace     phase_space;
      const Grid          &grid;
      const SweepOrder    &order;
      const InstructionSet set;
      KernelCells          cells;
      const unsigned int   bundle_size;
      const unsigned int   mode_stride;

      /** For each set of a bundle's directions: 1 in its lanes, else 0. */
      AlignedArray lane_masks;

      std::vector<Worker> workers;
    };

    FastSweep::FastSweep(const PhaseSpace &phase_space,
                         InstructionSet    instruction_set)
      : phase_space(phase_space)
      , grid(phase_space.grid)
      , order(phase_space.order)
      , set(std::move(instruction_set))
      , cells(grid, set.lanes)
      , bundle_size(std::gcd(
          order.shares.bundle_size,
          bundle_size_for(phase_space.n_modes(), set.lanes, cells.most_dofs)))
      , mode_stride(cells.padded(phase_space.n_modes()))
      , workers(order.shares.n_threads)
    {
      for (unsigned int members = 0; members < 1U << bundle_size; ++members)
        for (unsigned int lane = 0; lane < set.lanes; ++lane)
          lane_masks.push_back(members >> lane / phase_space.n_modes() & 1U);
      parallel_for(workers.size(),
                   [&](const std::size_t thread) { prepare(thread); });
    }

    void
    FastSweep::prepare(const std::size_t thread)
    {
      Worker     &worker  = workers[thread];
      std::size_t n_slots = order.n_slots;
      for (const Stage &stage : order.stages)
        {
          std::map<unsigned int, std::vector<Stage::Piece>> by_bundle;
          std::vector<Stage::Piece> &pieces = worker.pieces.emplace_back();
          for (const Stage::Piece &piece : stage.pieces)
            if (order.shares.thread(piece.direction) == thread)
              (bundle_size > 1 ? by_bundle[piece.direction / bundle_size] :
                                 pieces)
                .push_back(piece);

          std::vector<Bundle> &bundles = worker.bundles.emplace_back();
          for (const auto &members : by_bundle)
            n_slots = std::max<std::size_t>(
              n_slots,
              bundles.emplace_back(grid, order, members.second, bundle_size)
                .n_slots);
        }

      const std::size_t slot_size =
                          std::size_t(grid.n_face_points) * mode_stride,
                        n = cells.most_dofs;
      worker.front.resize(n_slots * slot_size);
      worker.port_slots.resize(max_faces * slot_size);
      worker.solutions.resize(n * mode_stride);
      worker.factors.resize(n * (n + 1) / 2 * set.lanes *
                            Kernel::most_packs_at_once);
      worker.mode_sums.resize(mode_stride);
    }

    /** Spare lanes solve a harmless problem whose result has no weight. */
    AlignedArray
    FastSweep::mode_table(const std::vector<Moment> &moments) const
    {
      AlignedArray table((Kernel::first_moment_row + moments.size()) *
                         mode_stride);
      std::fill_n(
        &table[Kernel::extinction_row * mode_stride], mode_stride, 1.);
      for (unsigned int lane = 0; lane < bundle_size * phase_space.n_modes();
           ++lane)
        {
          const unsigned int m    = lane % phase_space.n_modes();
          const Mode        &mode = phase_space.material.modes[m];
          table[Kernel::extinction_row * mode_stride + lane] =
            mode.rate() / mode.velocity;
          table[Kernel::exchange_row * mode_stride + lane] =
            mode.normal_rate / mode.velocity;
          table[Kernel::drift_row * mode_stride + lane] =
            mode.slowness * mode.normal_rate / mode.velocity;
          table[Kernel::heating_row * mode_stride + lane] = 1 / mode.velocity;
          for (std::size_t i = 0; i < moments.size(); ++i)
            table[(Kernel::first_moment_row + i) * mode_stride + lane] =
              moments[i].weights[m];
        }
      return table;
    }

    void
    FastSweep::run_kernel(const Kernel::Job &job,
                          const unsigned int first,
                          const unsigned int count,
                          Worker            &worker) const
    {
      std::fill(worker.mode_sums.begin(), worker.mode_sums.end(), 0.);
      set.sweep(job);
      for (unsigned int lane = 0; lane < count * job.n_modes; ++lane)
        {
          const auto &[s, weight] =
            phase_space.directions[first + lane / job.n_modes];
          for (unsigned int d = 0; d < grid.dimension; ++d)
            worker.mode_currents[lane % job.n_modes][d] +=
              weight * s[d] * worker.mode_sums[lane];
        }
    }

    void
    FastSweep::sweep_bundle(Kernel::Job   job,
                            const Bundle &bundle,
                            Worker       &worker) const
    {
      const unsigned int count = std::min<std::size_t>(
        bundle_size, phase_space.directions.size() - bundle.first_direction);
      AlignedArray lane_directions(4 * set.lanes);
      for (unsigned int lane = 0; lane < count * job.n_modes; ++lane)
        {
          const auto &[s, weight] =
            phase_space.directions[bundle.first_direction + lane / job.n_modes];
          for (unsigned int row = 0; row < 4; ++row)
            lane_directions[row * set.lanes + lane] = row < 3 ? s[row] : weight;
        }
      job.lane_directions = lane_directions.data();
      job.lane_masks      = lane_masks.data();
      job.bundle_steps    = bundle.steps.data();
      job.bundle_faces    = bundle.faces.data();
      job.port_copies     = bundle.copies.data();
      job.n_steps         = bundle.steps.size();
      run_kernel(job, bundle.first_direction, count, worker);
    }

    void
    FastSweep::sweep_stage(Kernel::Job       job,
                           const std::size_t stage,
                           Worker           &worker) const
    {
      if (stage == 0)
        {
          const std::size_t n_sums = cells.field_size * job.n_fields;
          if (worker.sums.size() < n_sums)
            worker.sums = LargeArray(n_sums);

          worker.mode_currents.assign(job.n_modes, Vector3());
        }
      job.front      = worker.front.data();
      job.port_slots = worker.port_slots.data();
      job.solutions  = worker.solutions.data();
      job.factors    = worker.factors.data();
      job.sums       = worker.sums.data();
      job.mode_sums  = worker.mode_sums.data();

      for (const Bundle &bundle : worker.bundles[stage])
        sweep_bundle(job, bundle, worker);
      for (const auto &[j, first, count] : worker.pieces[stage])
        {
          std::copy_n(phase_space.directions[j].s.components.begin(), 3, job.s);
          job.weight  = phase_space.directions[j].weight;
          job.steps   = &order.steps[j][first * job.step_size];
          job.n_steps = count;
          run_kernel(job, j, 1, worker);
        }
      if (stage + 1 == order.stages.size())
        cells.unpack_sums(worker.sums.data(), job.n_fields, worker.fields);
    }

    SweepResult
    FastSweep::add_up(const std::vector<Moment> &moments) const
    {
      SweepResult           result = empty_result(phase_space, moments);
      std::vector<double *> fields;
      for (std::vector<double> &moment : result.moments)
        for (std::size_t first = 0; first < moment.size(); first += grid.n_dofs)
          fields.push_back(&moment[first]);

      const std::size_t chunk    = 4096,
                        n_chunks = (grid.n_dofs + chunk - 1) / chunk;
      parallel_for(fields.size() * n_chunks, [&](const std::size_t task) {
        const std::size_t f = task / n_chunks, first = task % n_chunks * chunk,
                          end = std::min(first + chunk, grid.n_dofs);
        for (const Worker &worker : workers)
          for (std::size_t i = first; i < end; ++i)
            fields[f][i] += worker.fields[f * grid.n_dofs + i];
      });
      for (const Worker &worker : workers)
        for (unsigned int m = 0; m < phase_space.n_modes(); ++m)
          result.mode_currents[m] += worker.mode_currents[m];
      return result;
    }

    SweepResult
    FastSweep::run(const SweepSources        &sources,
                   const std::vector<Moment> &moments,
                   std::vector<double>       &ports)
    {
      cells.pack_sources(sources);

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
      job.cells     = cells.cells.data();
      if (cells.triangle_basis)
        job.triangle = cells.triangle_basis->tables();
      job.step_size   = order.step_size;
      job.n_modes     = phase_space.n_modes();
      job.mode_stride = mode_stride;
      job.modes       = modes.data();
      job.has_normal_scattering =
        sources.exchange != nullptr || sources.drift != nullptr;
      job.has_heating    = sources.heating != nullptr;
      job.n_moments      = moments.size();
      job.is_directional = is_directional.data();
      job.ports          = ports.data();
      for (std::size_t stage = 0; stage < order.stages.size(); ++stage)
        {
          parallel_for(workers.size(), [&](const std::size_t thread) {
            sweep_stage(job, stage, workers[thread]);
          });
          exchange_ports(phase_space, order.stages[stage], ports);
        }

      SweepResult result = add_up(moments);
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
